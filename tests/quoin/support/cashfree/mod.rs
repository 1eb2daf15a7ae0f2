//! A stand-in for Cashfree's API, checkout and webhooks. It shares no code with Quoin.

pub mod books;
mod happenings;
pub mod listing;

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard},
    time::Instant,
};

use aws_lc_rs::hmac;
use axum::{
    Form, Json, Router,
    extract::{Path, State},
    http::{HeaderMap, Method, StatusCode},
    response::{Html, IntoResponse, Redirect, Response},
    routing::{any, get, post},
};
use base64::{Engine, engine::general_purpose::STANDARD};
use serde_json::{Value, json};

pub use self::happenings::{SETTLEMENT, event, payment_event};
use self::{
    books::{Answer, Books, Order},
    listing::Listing,
};
use super::{
    Seen, deliver, http,
    mishap::{Mishap, Weather, suffer},
    serve, transcribe,
};

pub const SECRET: &str = "cashfree-secret-one";

/// Does what the real script does: posts the session to Cashfree's checkout.
const SCRIPT: &str = r#"window.Cashfree = ({ mode }) => ({ checkout: async ({ paymentSessionId, redirectTarget }) => {
  const form = Object.assign(document.createElement("form"), { method: "post", target: redirectTarget, action: `ORIGIN/checkout?mode=${mode}` });
  form.append(Object.assign(document.createElement("input"), { name: "session", value: paymentSessionId }));
  document.body.append(form);
  form.submit();
  return { redirect: true };
} });"#;

pub struct Inner {
    pub books: Books,
    pub weather: Weather,
    pub listing: Listing,
    pub calls: Vec<(String, Instant)>,
    pub calls_by_order: HashMap<String, u32>,
    first_answers: HashMap<String, (Value, Answer)>,
}

impl Inner {
    fn mishap(&mut self, operation: &str, order: &str, body: &Value) -> Option<Mishap> {
        let creation = self.books.orders.get(order).map_or(body, |order| &order.request);
        let purchase = creation["order_tags"]["cornerstone_id"].as_str().unwrap_or_default();
        self.weather.meet(operation, purchase)
    }
}

#[derive(Clone)]
pub struct Cashfree {
    pub url: String,
    inner: Arc<Mutex<Inner>>,
}

impl Cashfree {
    pub async fn start() -> Self {
        let inner = Inner {
            books: Books::new(),
            weather: Weather::default(),
            listing: Listing::default(),
            calls: vec![],
            calls_by_order: HashMap::new(),
            first_answers: HashMap::new(),
        };
        let inner = Arc::new(Mutex::new(inner));
        let script = async |headers: HeaderMap| {
            let origin = format!("http://{}", headers["host"].to_str().unwrap());
            ([("content-type", "text/javascript")], SCRIPT.replace("ORIGIN", &origin))
        };
        let router = Router::new()
            .route("/pg/{*path}", any(api))
            .route("/sdk.js", get(script))
            .route("/checkout", post(checkout))
            .with_state(inner.clone());
        Self { url: serve(router).await, inner }
    }

    /// A `[providers.india]` table, to which more keys may be added.
    pub fn settings(&self, kind: &str) -> String {
        format!(
            "[providers.india]\nkind = '{kind}'\nenvironment = 'production'\nclient_id = 'app'\n\
             client_secret = '{SECRET}'\napi_url = '{0}/pg'\nscript_url = '{0}/sdk.js'\n",
            self.url
        )
    }

    pub fn inner(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap()
    }

    pub fn order(&self, id: &str) -> Order {
        self.inner().books.orders[id].clone()
    }

    pub fn change<T>(&self, id: &str, change: impl FnOnce(&mut Order) -> T) -> T {
        change(self.inner().books.orders.get_mut(id).unwrap())
    }

    pub fn calls(&self, operation: &str) -> Vec<Instant> {
        self.inner()
            .calls
            .iter()
            .filter(|(known, _)| known == operation)
            .map(|(_, at)| *at)
            .collect()
    }

    pub fn suffer(&self, prefix: &'static str, mishap: Mishap) {
        self.inner().weather.bring(prefix, mishap);
    }

    pub fn recover(&self) {
        self.inner().weather.clear();
    }
}

pub fn webhook(quoin_url: &str, secret: &str, body: impl Into<Vec<u8>>) -> reqwest::RequestBuilder {
    let (timestamp, body) = (chrono::Utc::now().timestamp_millis().to_string(), body.into());
    let key = hmac::Key::new(hmac::HMAC_SHA256, secret.as_bytes());
    let signature = STANDARD.encode(hmac::sign(&key, &[timestamp.as_bytes(), &body].concat()));
    let request = http().post(format!("{quoin_url}/providers/india/webhook"));
    request
        .header("x-webhook-timestamp", timestamp)
        .header("x-webhook-signature", signature)
        .body(body)
}

/// Sends a webhook that Quoin must take.
pub async fn notify(quoin_url: &str, body: impl ToString) {
    deliver(webhook(quoin_url, SECRET, body.to_string())).await;
}

/// The order that a hand-off page would open.
pub fn order_on(page: &Seen) -> Option<String> {
    Some(page.attributes("#handoff", "data-session").pop()?.strip_prefix("session_")?.into())
}

type Shared = State<Arc<Mutex<Inner>>>;

async fn api(
    State(inner): Shared,
    method: Method,
    Path(path): Path<String>,
    headers: HeaderMap,
    body: String,
) -> Response {
    let operation = format!("{method} {}", path.split('/').step_by(2).take(2).last().unwrap());
    let body: Value = serde_json::from_str(&body).unwrap_or_default();
    let mishap = {
        let mut inner = inner.lock().unwrap();
        inner.calls.push((operation.clone(), Instant::now()));
        let order = path.split('/').nth(1).or(body["order_id"].as_str()).unwrap_or_default();
        *inner.calls_by_order.entry(order.into()).or_default() += 1;
        let known = headers["x-client-id"] == "app" && headers["x-client-secret"] == SECRET;
        if known { inner.mishap(&operation, order, &body) } else { Some(Mishap::Unauthorised) }
    };
    let key = headers.get("x-idempotency-key").map(|key| key.to_str().unwrap().to_owned());
    if let (Some(Mishap::ServerError), Some(key)) = (mishap, &key) {
        // Cashfree stores the first answer to a key even if it was a 500.
        let error = json!({ "message": "Sorry", "type": "api_error", "code": "internal_error" });
        inner
            .lock()
            .unwrap()
            .first_answers
            .entry(key.clone())
            .or_insert((body.clone(), (500, error)));
    }
    suffer(mishap, move || {
        let mut inner = inner.lock().unwrap();
        let (status, answer) = match key.as_ref().and_then(|key| inner.first_answers.get(key)) {
            Some((first, answer)) if *first == body => answer.clone(),
            Some(_) => (422, json!({ "message": "Key reused", "type": "idempotency_error", "code": "request_invalid" })),
            None if path == "recon" && key.is_none() => inner.listing.page(&inner.books, &body),
            None => inner.books.answer(method.as_str(), &path.split('/').collect::<Vec<_>>(), &body),
        };
        if let Some(key) = key {
            inner.first_answers.entry(key).or_insert((body.clone(), (status, answer.clone())));
        }
        let sent: HashMap<_, _> = headers.iter().map(|(name, value)| (name.as_str(), value.to_str().unwrap())).collect();
        transcribe("cashfree", &json!({ "method": method.as_str(), "path": format!("/{path}"), "headers": sent, "body": body, "status": status, "answer": answer }));
        (StatusCode::from_u16(status).unwrap(), Json(answer)).into_response()
    })
    .await
}

async fn checkout(
    State(inner): Shared,
    headers: HeaderMap,
    Form(form): Form<HashMap<String, String>>,
) -> Response {
    let order_id = form["session"].strip_prefix("session_").unwrap();
    let Some(choice) = form.get("choice") else {
        let referrer =
            headers.get("referer").map_or("nobody", |referrer| referrer.to_str().unwrap());
        return Html(format!(
            "<!doctype html><h1>Cashfree</h1><p id=referrer>{referrer}</p><form method=post>\
             <input type=hidden name=session value=session_{order_id}>\
             <button name=choice value=pay>Pay</button><button name=choice value=fail>Fail</button></form>"
        ))
        .into_response();
    };
    let books = &mut inner.lock().unwrap().books;
    books.attempt(order_id, if choice == "pay" { "SUCCESS" } else { "FAILED" });
    let back = books.orders[order_id].request["order_meta"]["return_url"].as_str().unwrap();
    Redirect::to(&format!("{back}?order_id={order_id}")).into_response()
}
