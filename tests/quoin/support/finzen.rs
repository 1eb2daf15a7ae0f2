//! A stand-in for Finzen. It shares no code with Quoin.

use std::{
    sync::{Arc, Mutex, MutexGuard},
    time::Instant,
};

use aws_lc_rs::hmac;
use axum::{
    Json, Router,
    extract::{Path, State},
    http::HeaderMap,
    response::{IntoResponse, Response},
    routing::{get, post},
};
use serde_json::{Value, json};

use super::{
    Seen, World, http,
    mishap::{Weather, payment_of, suffer},
    serve,
};

pub const SECRET: &str = "TESTONLYsecret0123456789abcdefGH";

#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub struct Transaction {
    pub request: Value,
    pub status: &'static str,
    pub link: String,
    #[serde(skip)]
    pub status_calls: Vec<Instant>,
}

#[derive(Default)]
pub struct Books {
    pub transactions: Vec<Transaction>,
    /// Sent in place of the UPI link.
    pub offer: Option<String>,
    pub loses_init_answers: bool,
    pub weather: Weather,
}

#[derive(Clone)]
pub struct Finzen {
    pub url: String,
    books: Arc<Mutex<Books>>,
}

fn values(value: &Value) -> String {
    match value {
        Value::Object(members) => {
            members.iter().filter(|(key, _)| *key != "signature").map(|(_, v)| values(v)).collect()
        }
        Value::String(text) => format!("{text}|"),
        Value::Number(number) => format!("{}|", number.as_f64().unwrap()),
        _ => "|".into(),
    }
}

fn signature(object: &Value) -> String {
    let key = hmac::Key::new(hmac::HMAC_SHA512, SECRET.as_bytes());
    hex::encode(hmac::sign(&key, format!("{}#", values(object)).as_bytes()))
}

impl Transaction {
    pub fn order_id(&self) -> &str {
        self.request["order_id"].as_str().unwrap()
    }

    pub fn signed(&self) -> Value {
        let mut object = json!({
            "payment_id": format!("fz-{}", self.order_id()), "merchant_id": "100000000000001",
            "status": self.status, "status_flag": u8::from(self.status == "Success"), "rrn": null,
            "order": { "order_id": self.order_id(), "gross_amount": self.request["amount"], "gateway_fee": 0.2, "currency": "INR", "tax": 0.036 },
            "customer": { "name": self.request["customer"]["name"], "email_id": self.request["customer"]["email"] },
            "date": "1735732800",
        });
        object["signature"] = signature(&object).into();
        object
    }

    pub async fn call_back(&self) -> Seen {
        let body = json!({ "transaction": self.signed() }).to_string();
        Seen::of(http().post(self.request["callback_url"].as_str().unwrap()).body(body)).await
    }
}

impl Finzen {
    pub async fn start() -> Self {
        let books = Arc::default();
        let router = Router::new()
            .route("/api/v1/payment/transaction/init", post(init))
            .route("/api/v1/payment/transaction/{id}/status", get(status));
        Self { url: serve(router.with_state(Arc::clone(&books))).await, books }
    }

    /// A `[providers.upi]` table, to which more keys may be added.
    pub fn settings(&self) -> String {
        format!(
            "[providers.upi]\nkind = 'finzen'\nmerchant_id = 100000000000001\naccess_token = 'finzen-token'\n\
             api_secret = '{SECRET}'\napi_url = '{}'\n",
            self.url
        )
    }

    pub fn books(&self) -> MutexGuard<'_, Books> {
        self.books.lock().unwrap()
    }

    pub fn latest(&self) -> Transaction {
        self.books().transactions.last().unwrap().clone()
    }

    /// Moves the latest transaction on.
    pub fn set(&self, status: &'static str) -> Transaction {
        self.books().transactions.last_mut().unwrap().status = status;
        self.latest()
    }
}

fn is_known(headers: &HeaderMap) -> bool {
    headers["MerchantId"] == "100000000000001" && headers["AccessToken"] == "finzen-token"
}

async fn init(
    State(books): State<Arc<Mutex<Books>>>,
    headers: HeaderMap,
    Json(request): Json<Value>,
) -> Response {
    let order = request["order_id"].as_str().unwrap();
    let mishap = books.lock().unwrap().weather.meet("POST orders", payment_of(order));
    suffer(mishap, move || open(&mut books.lock().unwrap(), headers, request).into_response()).await
}

fn open(books: &mut Books, headers: HeaderMap, request: Value) -> Json<Value> {
    let id = request["order_id"].as_str().unwrap().to_owned();
    let required = "store_id amount currency payment_mode payment_method product_type product_name customer customer_ip";
    let in_order = is_known(&headers)
        && request["signature"] == signature(&request)
        && (10..=50).contains(&id.len())
        && required.split(' ').all(|field| !request[field].is_null())
        && books.transactions.iter().all(|earlier| earlier.order_id() != id);
    if !in_order {
        return Json(json!({ "status": false, "message": "Invalid request" }));
    }
    let link = format!(
        "upi://pay?pa=academy@examplebank&pn=Academy&tr={id}&am={}&cu=INR",
        request["amount"]
    );
    let link = books.offer.clone().unwrap_or(link);
    let data = json!({ "status": "Initialized", "transaction_id": format!("fz-{id}"), "require_redirect": true, "redirect_url": link });
    books.transactions.push(Transaction {
        request,
        status: "Initialized",
        link,
        status_calls: vec![],
    });
    Json(if books.loses_init_answers {
        json!("lost")
    } else {
        json!({ "status": true, "message": "ok", "data": data })
    })
}

async fn status(
    State(books): State<Arc<Mutex<Books>>>,
    headers: HeaderMap,
    Path(id): Path<String>,
) -> Response {
    let order = id.trim_start_matches("fz-");
    let mishap = books.lock().unwrap().weather.meet("GET orders", payment_of(order));
    suffer(mishap, move || look_up(&mut books.lock().unwrap(), headers, &id).into_response()).await
}

fn look_up(books: &mut Books, headers: HeaderMap, id: &str) -> Json<Value> {
    let order = id.strip_prefix("fz-");
    let found = books.transactions.iter_mut().find(|known| order == Some(known.order_id()));
    let Some(transaction) = found.filter(|_| is_known(&headers)) else {
        return Json(json!({ "status": false, "message": "Not found" }));
    };
    transaction.status_calls.push(Instant::now());
    Json(json!({ "status": true, "message": "ok", "data": transaction.signed() }))
}

/// A `World` that takes its payments at Finzen, with `more` after the provider's keys.
pub async fn shop(more: &str) -> (World, Finzen) {
    let finzen = Finzen::start().await;
    (World::with(&format!("providers = ['upi']\n{}{more}", finzen.settings())).await, finzen)
}
