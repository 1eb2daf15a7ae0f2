//! Sends a request to Razorpay, and sorts its answer by what it proves.

use async_trait::async_trait;
use chrono::TimeDelta;
use reqwest::{Method, RequestBuilder, StatusCode};
use secrecy::{ExposeSecret, SecretString};
use serde::{
    Deserialize,
    de::{DeserializeOwned, IgnoredAny},
};
use serde_json::Value;

use crate::{
    config::WebUrl,
    outbound::Reply,
    providers::{
        Call, Fault, Probing,
        call::{Pace, USUAL_WAIT},
        json,
        listing::every_page,
    },
    state::{Ground, Order, Time},
};

/// The most that a collection gives at once. Unasked, it gives ten.
pub const PAGE: usize = 100;

pub struct Api {
    pub url: WebUrl,
    pub key_id: SecretString,
    pub key_secret: SecretString,
    pub pace: Pace,
}

/// Razorpay's own "no". Nearly all have one status and one code, so only the words tell them apart.
pub struct Rejection {
    status: StatusCode,
    words: String,
}

impl Rejection {
    const KNOWN: [&str; 9] = [
        "already",
        "duplicate",
        "in progress",
        "does not exist",
        "currency",
        "balance",
        "amount",
        "timestamp",
        "not found",
    ];

    /// It may mean only that an earlier try got there first, or is still running.
    pub fn may_be_duplicate(&self) -> bool {
        let phrases = ["already exists", "already attempted", "duplicate", "in progress"];
        self.status == StatusCode::CONFLICT || phrases.iter().any(|part| self.words.contains(part))
    }

    pub fn finds_too_little_left(&self) -> bool {
        ["fully refunded", "greater than"].iter().any(|part| self.words.contains(part))
    }

    /// The words themselves are in the payment's history, and stay out of logs.
    fn cause(&self) -> String {
        let about = Self::KNOWN.iter().find(|part| self.words.contains(*part));
        let about = about.map(|part| format!(", saying \"{part}\"")).unwrap_or_default();
        format!("HTTP {}{about}", self.status.as_u16())
    }

    pub fn refusing_order(self) -> Fault {
        Fault::refusing_order(&self.words, self.cause())
    }

    pub fn refusing_refund(self) -> Fault {
        Fault::refusing_refund(&self.words, self.cause())
    }

    /// For a call that names something of the order's.
    pub fn about(self, order: &Order) -> Fault {
        if self.words.contains("does not exist") {
            Fault::no_such(order, self.cause())
        } else {
            self.unknown()
        }
    }

    pub fn unknown(self) -> Fault {
        Fault::Unknown(self.cause())
    }
}

#[derive(Deserialize)]
pub struct Collection<T> {
    pub items: Vec<T>,
}

/// Unix seconds, where 0 means that it is not set.
pub fn time(seconds: Option<i64>) -> Option<Time> {
    Time::from_timestamp(seconds?, 0).filter(json::is_set)
}

pub type Answer<T> = Result<Result<T, Rejection>, Fault>;

impl Api {
    pub async fn get<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        operation: &'static str,
        path: &str,
    ) -> Answer<T> {
        self.send(call, operation, call.request(Method::GET, &self.url.join(path))).await
    }

    /// For a call to which no refusal is an answer.
    pub async fn read<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        operation: &'static str,
        path: &str,
    ) -> Result<T, Fault> {
        self.get(call, operation, path).await?.map_err(Rejection::unknown)
    }

    /// Every page of a collection.
    pub async fn all<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        operation: &'static str,
        path: &str,
    ) -> Result<Vec<T>, Fault> {
        let page = |skip| async move {
            let path = format!("{path}?count={PAGE}&skip={skip}");
            self.read(call, operation, &path).await.map(|Collection { items }| items)
        };
        every_page(PAGE, page).await
    }

    pub fn post(&self, call: &Call, path: &str, body: &Value) -> RequestBuilder {
        json::body(call.request(Method::POST, &self.url.join(path)), body)
    }

    pub async fn send<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        operation: &'static str,
        request: RequestBuilder,
    ) -> Answer<T> {
        let request = self.with_keys(request);
        sorted(&call.send_judging(operation, self.pace.limit(call), request, wait_after).await?)
    }

    fn with_keys(&self, request: RequestBuilder) -> RequestBuilder {
        request.basic_auth(self.key_id.expose_secret(), Some(self.key_secret.expose_secret()))
    }
}

/// `None` unless the body is an error of Razorpay's.
fn words_of(reply: &Reply) -> Option<String> {
    let body: Value = serde_json::from_slice(&reply.body).ok()?;
    let error = body.get("error").filter(|error| error["code"].is_string())?;
    Some(error["description"].as_str().unwrap_or_default().to_lowercase())
}

pub fn sorted<T: DeserializeOwned>(reply: &Reply) -> Answer<T> {
    let (status, unclear) = (reply.status, || Fault::from(reply.status));
    if status.is_success() {
        return serde_json::from_slice(&reply.body).map(Ok).map_err(|_| unclear());
    }
    let words = words_of(reply).ok_or_else(unclear)?;
    match status.as_u16() {
        400 | 404 | 409 => Ok(Err(Rejection { status, words })),
        401 => Err(Fault::KeysRefused("HTTP 401: check key_id and key_secret".into())),
        _ => Err(unclear()),
    }
}

/// No wait helps once test mode's links are used up.
pub fn wait_after(reply: &Reply) -> Result<TimeDelta, Fault> {
    match words_of(reply) {
        Some(words) if words.contains("test mode") => Err(Fault::Declined(
            Ground::Account,
            "Razorpay's test mode allows only 30 links in all, and they are used up: ask its support for more".into(),
        )),
        _ => Ok(USUAL_WAIT),
    }
}

#[async_trait]
impl Probing for Api {
    async fn probe(&self, call: &Call) -> Result<(), Fault> {
        let request = call.request(Method::GET, &self.url.join("/payments?count=1"));
        let reply = call.send("probe", None, self.with_keys(request)).await?;
        sorted::<Collection<IgnoredAny>>(&reply)?.map(drop).map_err(Rejection::unknown)
    }
}
