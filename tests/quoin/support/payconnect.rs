//! A stand-in for PayConnect, as far as it is known. It shares no code with Quoin.

use std::sync::{Arc, Mutex, MutexGuard};

use aws_lc_rs::hmac;
use axum::{Json, Router, extract::State, http::HeaderMap, response::IntoResponse, routing::post};
use serde_json::{Value, json};

use super::{
    Learner, Seen, World, http,
    mishap::{Weather, payment_of, suffer},
    serve,
};

pub const SECRET: &str = "payconnect-secret";

#[derive(Default)]
pub struct Books {
    pub requests: Vec<Value>,
    /// Sent in place of the QR Ph payload.
    pub offer: Option<String>,
    pub weather: Weather,
}

#[derive(Clone)]
pub struct PayConnect {
    pub url: String,
    books: Arc<Mutex<Books>>,
}

pub fn payload(reference: &str) -> String {
    format!(
        "00020101021228500011ph.ppmi.p2m5204829953036085802PH5907Academy6006Manila62240520{reference}6304ABCD"
    )
}

impl PayConnect {
    pub async fn start() -> Self {
        let generate = async |State(books): State<Arc<Mutex<Books>>>,
                              headers: HeaderMap,
                              Json(request): Json<Value>| {
            assert_eq!(headers["authorization"], "Basic cGF5OmNvbm5lY3Q=");
            let order = request["merchantReferenceNumber"].as_str().unwrap().to_owned();
            let mishap = books.lock().unwrap().weather.meet("POST orders", payment_of(&order));
            suffer(mishap, move || {
                let mut books = books.lock().unwrap();
                books.requests.push(request);
                let code = books.offer.clone().unwrap_or(payload(&order));
                Json(json!({ "data": { "qr": code } })).into_response()
            })
            .await
        };
        let books = Arc::default();
        let router = Router::new().route("/payments/generateqr", post(generate));
        Self { url: serve(router.with_state(Arc::clone(&books))).await, books }
    }

    /// A `[providers.qrph]` table with the given `signature`.
    pub fn settings_signed(&self, signature: &str) -> String {
        format!(
            "[providers.qrph]\nkind = 'payconnect'\napi_url = '{}'\nauthorization = 'Basic cGF5OmNvbm5lY3Q='\n\
             qr_field = '/data/qr'\naccept_unverified_amount = true\nsignature = {{ {signature} }}\n",
            self.url
        )
    }

    pub fn settings(&self) -> String {
        self.settings_signed(&format!("hmac_secret = '{SECRET}'"))
    }

    pub fn books(&self) -> MutexGuard<'_, Books> {
        self.books.lock().unwrap()
    }

    pub fn latest(&self) -> String {
        self.books().requests.last().unwrap()["merchantReferenceNumber"].as_str().unwrap().into()
    }
}

#[derive(Clone)]
pub struct Notice(pub Value);

impl Notice {
    pub fn new(kind: &str, reference: &str, result: &str) -> Self {
        let id = uuid::Builder::from_random_bytes(rand::random()).into_uuid().to_string();
        let fields = json!({
            "result": result, "retrievalReference": id, "authCode": "1648434883535",
            "chargeReference": reference, "timestamp": "20220328103831", "paymentType": kind,
        });
        Self(fields).signed_with(SECRET)
    }

    pub fn signed_text(&self) -> String {
        let signed = ["chargeReference", "authCode", "retrievalReference", "result", "timestamp"];
        signed.map(|field| self.get(field)).concat()
    }

    pub fn signed_with(self, secret: &str) -> Self {
        let tag = hmac::sign(
            &hmac::Key::new(hmac::HMAC_SHA256, secret.as_bytes()),
            self.signed_text().as_bytes(),
        );
        // Both of the page's spellings.
        let prefix = if self.get("paymentType") == "CHARGE" { "hmac256-" } else { "hmac256" };
        self.with("signature", &format!("{prefix}{}", hex::encode(tag)))
    }

    pub fn get(&self, field: &str) -> &str {
        self.0[field].as_str().unwrap()
    }

    pub fn with(mut self, field: &str, value: &str) -> Self {
        self.0[field] = value.into();
        self
    }

    /// Gives the answer's `errorCode`.
    pub async fn send(&self, quoin_url: &str) -> String {
        let seen = Seen::of(
            http().post(format!("{quoin_url}/providers/qrph/webhook")).body(self.0.to_string()),
        )
        .await;
        let answer: Value = serde_json::from_str(&seen.body).unwrap();
        assert!(answer["errorDescription"].is_string());
        assert_eq!(seen.status == 200, answer["errorCode"] == "0000");
        answer["errorCode"].as_str().unwrap().into()
    }
}

/// A `World` that takes its payments at PayConnect, with `more` after the account's keys.
pub async fn shop(more: &str) -> (World, PayConnect) {
    let payconnect = PayConnect::start().await;
    (
        World::with(&format!("providers = ['qrph']\n{more}\n{}", payconnect.settings())).await,
        payconnect,
    )
}

pub async fn scanning(world: &World, payconnect: &PayConnect) -> (Learner, String) {
    (world.paying(world.request().priced("PHP", "500.000")).await, payconnect.latest())
}
