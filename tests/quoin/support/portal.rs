//! A stand-in for Cornerstone, written from its guide. It shares no code with Quoin.

use std::{
    collections::HashSet,
    sync::{
        Arc, LazyLock, Mutex, MutexGuard,
        atomic::{AtomicI64, Ordering},
    },
    time::Instant,
};

use aws_lc_rs::hmac;
use axum::{
    Form, Router,
    extract::State,
    http::{HeaderMap, StatusCode},
    response::{Html, IntoResponse, Redirect, Response},
    routing::{get, post},
};
use chrono::{NaiveDateTime, Utc};

use super::{eventually, serve, vectors};

pub const KEY: &str = "testSecretKey";

pub type Fields = Vec<(String, String)>;

/// Pairs in their order.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Message(pub Fields);

impl Message {
    pub fn of(pairs: &[(&str, &str)]) -> Self {
        Self(pairs.iter().map(|&(name, value)| (name.into(), value.into())).collect())
    }

    pub fn decode(encoded: &str) -> Self {
        Self(url::form_urlencoded::parse(encoded.as_bytes()).into_owned().collect())
    }

    pub fn encode(&self) -> String {
        url::form_urlencoded::Serializer::new(String::new()).extend_pairs(&self.0).finish()
    }

    /// Replaces the field's value, or adds the field at the end.
    pub fn with(mut self, name: &str, value: &str) -> Self {
        match self.0.iter_mut().find(|(known, _)| known == name) {
            Some(field) => field.1 = value.into(),
            None => self.0.push((name.into(), value.into())),
        }
        self
    }

    pub fn without(mut self, name: &str) -> Self {
        self.0.retain(|(known, _)| known != name);
        self
    }

    pub fn renaming(mut self, name: &str, to: &str) -> Self {
        self.0.iter_mut().find(|(known, _)| known == name).unwrap().0 = to.into();
        self
    }

    pub fn priced(self, currency: &str, amount: &str) -> Self {
        self.with("currency", currency).with("amount", amount)
    }

    pub fn get(&self, name: &str) -> &str {
        let field = self.0.iter().find(|(known, _)| known == name);
        &field.unwrap_or_else(|| panic!("no {name} in {self:?}")).1
    }

    pub fn id(&self) -> &str {
        self.get("unique_id")
    }

    pub fn status(&self) -> &str {
        self.get("status")
    }

    pub fn names(&self) -> Vec<&str> {
        self.0.iter().map(|(name, _)| name.as_str()).collect()
    }

    pub fn signature(&self, key: &str, date: &str) -> String {
        let pairs: String = self.0.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let key = hmac::Key::new(hmac::HMAC_SHA256, key.as_bytes());
        hex::encode_upper(hmac::sign(&key, format!("{date}{pairs}").as_bytes()))
    }

    pub fn signed_with(&self, key: &str) -> Self {
        self.clone().with("signature", &self.signature(key, ""))
    }

    /// From `name=value` pairs, which are not encoded.
    pub fn with_all<'a>(self, pairs: impl Iterator<Item = &'a str>) -> Self {
        let pairs = pairs.filter_map(|pair| pair.split_once('='));
        pairs.fold(self, |message, (name, value)| message.with(name, value))
    }

    pub fn signed(&self) -> String {
        self.signed_with(KEY).encode()
    }

    /// The signature of a portal that signs in `encoding`, with no encoder but .NET's own: a value
    /// that is not ASCII must be one of the texts whose bytes were recorded from it.
    pub fn signed_as(&self, encoding: &str) -> Self {
        let bytes = |value: &String| match as_dotnet_wrote(value, encoding) {
            Some(recorded) => hex::decode(recorded).unwrap(),
            None => value.clone().into_bytes(),
        };
        let pairs = self.0.iter().map(|(name, value)| [bytes(name), vec![b'='], bytes(value)]);
        let key = hmac::Key::new(hmac::HMAC_SHA256, KEY.as_bytes());
        let signature = hmac::sign(&key, &pairs.flatten().flatten().collect::<Vec<_>>());
        self.clone().with("signature", &hex::encode_upper(signature))
    }

    /// With `%uXXXX`, as `HttpUtility.UrlEncodeUnicode` writes.
    pub fn encode_as_aspnet(&self) -> String {
        let pair = |(name, value): &(String, String)| match as_dotnet_wrote(value, "escaped") {
            Some(escaped) => format!("{name}={escaped}"),
            None => Self::of(&[(name, value)]).encode(),
        };
        self.0.iter().map(pair).collect::<Vec<_>>().join("&")
    }

    /// Checks and removes the last field, the signature.
    pub fn verified(mut self, key: &str) -> Self {
        let (_, signature) = self.0.pop().unwrap();
        assert_eq!(signature, self.signature(key, ""), "{self:?}");
        self
    }
}

/// `None` for ASCII, which needs no recording.
fn as_dotnet_wrote(text: &str, form: &str) -> Option<String> {
    (!text.is_ascii()).then(|| {
        let vectors = vectors("dotnet");
        let recorded = vectors["texts"].as_array().unwrap().iter().find(|it| it["text"] == text);
        recorded.expect(text)[form].as_str().unwrap().to_owned()
    })
}

pub fn new_id() -> String {
    // From the clock, so that no id is also in the recording of a release.
    static NEXT: LazyLock<AtomicI64> = LazyLock::new(|| Utc::now().timestamp_micros().into());
    format!("2026{:016}", NEXT.fetch_add(1, Ordering::Relaxed))
}

pub fn refund_request(transaction_id: &str, currency: &str, amount: &str) -> Message {
    Message::of(&[
        ("unique_id", &new_id()),
        ("refund_amount", amount),
        ("reason", ""),
        ("transaction_id", transaction_id),
        ("currency", currency),
    ])
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Endpoint {
    Up,
    Down,
    Hanging,
    Redirecting,
    /// Takes the webhook, and answers as if it had not.
    LosingAnswers,
}

#[derive(Clone, Debug)]
pub struct Webhook {
    pub fields: Message,
    pub date: String,
    pub accepted: bool,
    pub at: Instant,
}

pub struct Books {
    pub key: String,
    pub endpoint: Box<dyn FnMut() -> Endpoint + Send>,
    /// Transactions for which the endpoint is always up.
    pub spared: HashSet<String>,
    /// Every attempt whose date and signature held.
    pub webhooks: Vec<Webhook>,
    /// What browsers brought back.
    pub returns: Vec<Message>,
}

#[derive(Clone)]
pub struct Portal {
    pub url: String,
    books: Arc<Mutex<Books>>,
}

impl Portal {
    pub async fn start() -> Self {
        let books = Books {
            key: KEY.into(),
            endpoint: Box::new(|| Endpoint::Up),
            spared: HashSet::new(),
            webhooks: vec![],
            returns: vec![],
        };
        let books = Arc::new(Mutex::new(books));
        // A portal may send the learner on to another origin, such as its sign-on service.
        let landing = async || {
            Html("<!doctype html><html lang=en><title>Portal</title><h1>Back in the portal</h1>")
        };
        let onward = serve(Router::new().fallback(landing)).await.replace("127.0.0.1", "localhost");
        let come_back = async move |State(books): State<Arc<Mutex<Books>>>,
                                    Form(fields): Form<Fields>| {
            books.lock().unwrap().returns.push(Message(fields).without("qs").verified(KEY));
            Redirect::to(&onward)
        };
        let router = Router::new()
            .route("/webhook", post(webhook))
            .route("/return", get(come_back.clone()).post(come_back));
        let url = serve(router.with_state(books.clone())).await;
        Self { url, books }
    }

    pub fn books(&self) -> MutexGuard<'_, Books> {
        self.books.lock().unwrap()
    }

    pub fn set(&self, endpoint: Endpoint) {
        self.books().endpoint = Box::new(move || endpoint);
    }

    pub fn payment_request(&self) -> Message {
        static CARTS: AtomicI64 = AtomicI64::new(1_000_000);
        Message::of(&[
            ("cart_id", &CARTS.fetch_add(1, Ordering::Relaxed).to_string()),
            ("unique_id", &new_id()),
            ("currency", "USD"),
            ("amount", "100.00"),
            ("tax", ""),
            ("fee", "0.00"),
            ("locale", "en-US"),
            ("return_url", &format!("{}/return?qs=a%2fb+c", self.url)),
            ("tu_purchase", "false"),
        ])
    }

    pub fn attempts(&self, unique_id: &str) -> Vec<Webhook> {
        self.books().webhooks.iter().filter(|hook| hook.fields.id() == unique_id).cloned().collect()
    }

    /// The statuses of the webhooks taken for a transaction.
    pub fn heard(&self, unique_id: &str) -> Vec<String> {
        let taken = self.attempts(unique_id).into_iter().filter(|hook| hook.accepted);
        taken.map(|hook| hook.fields.status().to_owned()).collect()
    }

    pub async fn webhook(&self, unique_id: &str, status: &str) -> Message {
        let wanted = |hook: &Webhook| hook.accepted && hook.fields.status() == status;
        let found = async || self.attempts(unique_id).into_iter().find(wanted);
        eventually(("a webhook", unique_id, status), found).await.fields
    }

    pub async fn wait_for_attempts(&self, unique_id: &str, count: usize) {
        let enough = async || (self.attempts(unique_id).len() >= count).then_some(());
        eventually(("webhook attempts", count), enough).await;
    }
}

async fn webhook(
    State(books): State<Arc<Mutex<Books>>>,
    headers: HeaderMap,
    Form(fields): Form<Fields>,
) -> Response {
    let (fields, date) = (Message(fields), headers["x-custom-date"].to_str().unwrap().to_owned());
    let sent = NaiveDateTime::parse_from_str(&date, "%Y-%m-%dT%H:%M:%S%.3f").unwrap().and_utc();
    let endpoint = {
        let mut books = books.lock().unwrap();
        let fresh = date.len() == 23 && (Utc::now() - sent).num_seconds().abs() < 60;
        if !fresh || headers["x-custom-signature"] != fields.signature(&books.key, &date) {
            return StatusCode::FORBIDDEN.into_response();
        }
        let endpoint =
            if books.spared.contains(fields.id()) { Endpoint::Up } else { (books.endpoint)() };
        let accepted = matches!(endpoint, Endpoint::Up | Endpoint::LosingAnswers);
        books.webhooks.push(Webhook { fields, date, accepted, at: Instant::now() });
        endpoint
    };
    match endpoint {
        Endpoint::Up => StatusCode::OK.into_response(),
        Endpoint::Down | Endpoint::LosingAnswers => StatusCode::BAD_GATEWAY.into_response(),
        Endpoint::Hanging => std::future::pending().await,
        // Following it would look like a success.
        Endpoint::Redirecting => {
            (StatusCode::TEMPORARY_REDIRECT, [("location", "/webhook")]).into_response()
        }
    }
}
