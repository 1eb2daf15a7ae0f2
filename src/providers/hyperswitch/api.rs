//! Sends a request to Hyperswitch, and sorts its answer by what it proves.

use async_trait::async_trait;
use chrono::TimeDelta;
use reqwest::{Method, RequestBuilder, StatusCode};
use secrecy::{ExposeSecret, SecretString};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::Value;

use crate::{
    config::WebUrl,
    outbound::Reply,
    providers::{Call, Fault, Probing, call::Pace, json},
    state::{Ground, Order, Time},
    text,
};

/// Its limit is by the second, and a 429 may be only a lock on one payment.
const WAIT_AFTER_429: TimeDelta = TimeDelta::seconds(2);

pub struct Api {
    pub url: WebUrl,
    pub key: SecretString,
    pub profile_id: String,
    pub pace: Pace,
    /// `None` leaves it to the profile's own rules.
    pub three_d_secure: Option<bool>,
}

/// A "no" from Hyperswitch, as opposed to a proxy's error page.
pub struct Rejection {
    status: StatusCode,
    code: String,
    message: String,
}

impl Rejection {
    pub fn is_duplicate(&self) -> bool {
        self.code == "HE_01"
    }

    /// The code is that of any missing thing, a profile included.
    pub fn finds_no(&self, thing: &str) -> bool {
        self.status == StatusCode::NOT_FOUND
            && self.code == "HE_02"
            && self.message.starts_with(thing)
    }

    fn cause(&self) -> String {
        let hint = match self.code.as_str() {
            "HE_02" if self.message.to_lowercase().contains("profile") => ": check profile_id",
            "IR_02" => ": check api_url",
            _ => "",
        };
        format!("HTTP {} {}{hint}", self.status.as_u16(), self.code)
    }

    /// A processor's status is passed on, whatever it is, and the call may have been acted on.
    fn is_processors(&self) -> bool {
        self.code.starts_with("CE_")
    }

    pub fn refusing_order(self) -> Fault {
        match self.is_processors() {
            true => self.unknown(),
            false => Fault::refusing_order(&self.message.to_lowercase(), self.cause()),
        }
    }

    /// For a refund that a lookup has not found either.
    pub fn refusing_refund(self) -> Fault {
        match Fault::refusing_refund(&self.message.to_lowercase(), self.cause()) {
            _ if self.is_processors() => self.unknown(),
            Fault::Refused(cause) => Fault::Declined(Ground::Account, cause),
            declined => declined,
        }
    }

    /// For a call that names the order.
    pub fn about(self, order: &Order) -> Fault {
        if self.finds_no("Payment") { Fault::no_such(order, self.cause()) } else { self.unknown() }
    }

    pub fn unknown(self) -> Fault {
        Fault::Unknown(self.cause())
    }
}

/// A time without an offset is in UTC.
pub fn time(text: &Option<String>) -> Option<Time> {
    json::time(text.as_ref()?, "Z")
}

pub type Answer<T> = Result<Result<T, Rejection>, Fault>;

impl Api {
    pub fn get(&self, call: &Call, path: &str) -> RequestBuilder {
        call.request(Method::GET, &self.url.join(path)).header("api-key", self.key.expose_secret())
    }

    pub fn post(&self, call: &Call, path: &str, body: &Value) -> RequestBuilder {
        let request = call.request(Method::POST, &self.url.join(path));
        json::body(request.header("api-key", self.key.expose_secret()), body)
    }

    pub async fn send<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        operation: &'static str,
        request: RequestBuilder,
    ) -> Answer<T> {
        let limit = self.pace.limit(call);
        sorted(&call.send_judging(operation, limit, request, wait_after).await?)
    }

    /// For a call to which no refusal is an answer.
    pub async fn read<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        operation: &'static str,
        path: &str,
    ) -> Result<T, Fault> {
        self.send(call, operation, self.get(call, path)).await?.map_err(Rejection::unknown)
    }
}

fn rejection(reply: &Reply) -> Option<Rejection> {
    let body: Value = serde_json::from_slice(&reply.body).ok()?;
    let code = body["error"]["code"].as_str().filter(|code| text::is_id(code))?.to_owned();
    let message = body["error"]["message"].as_str().unwrap_or_default().to_owned();
    Some(Rejection { status: reply.status, code, message })
}

fn wait_after(reply: &Reply) -> Result<TimeDelta, Fault> {
    rejection(reply)
        .filter(Rejection::is_processors)
        .map_or(Ok(WAIT_AFTER_429), |passed_on| Err(passed_on.unknown()))
}

fn sorted<T: DeserializeOwned>(reply: &Reply) -> Answer<T> {
    let unclear = || Fault::from(reply.status);
    if reply.status.is_success() {
        return serde_json::from_slice(&reply.body).map(Ok).map_err(|_| unclear());
    }
    let rejection = rejection(reply).ok_or_else(unclear)?;
    match reply.status.as_u16() {
        // HE_00 is a crash, or a lock that an earlier try may hold.
        _ if rejection.code == "HE_00" => Err(rejection.unknown()),
        _ if rejection.is_processors() => Ok(Err(rejection)),
        400 | 404 | 422 => Ok(Err(rejection)),
        401 => {
            Err(Fault::KeysRefused(format!("{}: check api_key and environment", rejection.cause())))
        }
        _ => Err(rejection.unknown()),
    }
}

#[async_trait]
impl Probing for Api {
    /// Only Hyperswitch's own "no such payment" shows that the key was accepted.
    async fn probe(&self, call: &Call) -> Result<(), Fault> {
        let request = self.get(call, "/payments/quoin_probe_no_such_payment");
        match sorted::<IgnoredAny>(&call.send("probe", None, request).await?)? {
            Err(rejection) if rejection.finds_no("") => Ok(()),
            Err(rejection) => Err(rejection.unknown()),
            Ok(_) => {
                Err(Fault::Unknown("it has a payment that cannot exist: check api_url".into()))
            }
        }
    }
}
