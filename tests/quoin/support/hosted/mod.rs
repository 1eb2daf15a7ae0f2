//! Stand-ins for Razorpay, Hyperswitch and an adapter: one set of books, behind each one's own
//! rules and wording. They share no code with Quoin.

pub mod adapter;
pub mod books;
pub mod hyperswitch;
mod page;
pub mod razorpay;

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard},
};

use aws_lc_rs::hmac;
use axum::{
    Json, Router,
    extract::{Path, Query, State},
    http::{HeaderMap, Method, StatusCode},
    response::{IntoResponse, Response},
    routing::{any, get, post},
};
use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::Utc;
use serde_json::{Value, json};
use tokio::sync::oneshot;

use self::books::{Answer, Books, Dispute, Order, Refunding, Tried};
use super::{
    Seen, deliver, eventually, http,
    mishap::{Mishap, Weather, suffer},
    transcribe,
};

pub const SECRET: &str = "made-up-webhook-secret-one";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Razorpay,
    Hyperswitch,
    Adapter,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Razorpay, Self::Hyperswitch, Self::Adapter];
}

/// Calls the function of that name in the module of the `kind`.
macro_rules! by_kind {
    ($kind:expr, $function:ident $arguments:tt) => {
        match $kind {
            Kind::Razorpay => razorpay::$function $arguments,
            Kind::Hyperswitch => hyperswitch::$function $arguments,
            Kind::Adapter => adapter::$function $arguments,
        }
    };
}

#[derive(serde::Serialize)]
pub struct Asked {
    method: String,
    path: String,
    query: HashMap<String, String>,
    headers: HashMap<String, String>,
    body: Value,
    origin: String,
}

impl Asked {
    fn parts(&self) -> Vec<&str> {
        self.path.split('/').skip(1).collect()
    }

    fn number(&self, name: &str) -> Option<i64> {
        self.query.get(name).map(|text| text.parse().unwrap())
    }
}

pub type Rewrite = Box<dyn Fn(&mut Value) + Send>;

#[derive(Default)]
pub struct Inner {
    pub books: Books,
    pub weather: Weather,
    /// Given once in place of the true answer to an operation, which is still carried out.
    pub odd_answer: Option<(&'static str, Answer)>,
    /// Changes every true answer to an operation.
    pub rewrite: Option<(&'static str, Rewrite)>,
    /// Every request, as JSON.
    pub heard: Vec<String>,
    held: Option<(&'static str, oneshot::Receiver<()>)>,
}

#[derive(Clone)]
pub struct Hosted {
    pub kind: Kind,
    pub url: String,
    inner: Arc<Mutex<Inner>>,
}

impl Hosted {
    pub async fn start(kind: Kind) -> Self {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let hosted = Self {
            kind,
            url: format!("http://{}", listener.local_addr().unwrap()),
            inner: Arc::default(),
        };
        let router = Router::new()
            .route("/v1/{*path}", any(api))
            .route("/page/{order}", get(page::show).post(page::submit))
            .route("/page/{order}/entry", post(page::enter));
        let router = router.with_state(hosted.clone());
        tokio::spawn(async { axum::serve(listener, router).await });
        hosted
    }

    /// A `[providers.link]` table, to which more keys may be added.
    pub fn settings(&self) -> String {
        let own = match self.kind {
            Kind::Razorpay => {
                "kind = 'razorpay'\nkey_id = 'rzp_test_1'\nkey_secret = 'made-up-key-secret'"
            }
            Kind::Hyperswitch => {
                "kind = 'hyperswitch'\nenvironment = 'sandbox'\napi_key = 'snd_1'\nprofile_id = 'pro_quoin'"
            }
            Kind::Adapter => {
                let (url, secret) = (&self.url, adapter::secret(SECRET));
                return format!(
                    "[providers.link]\nkind = 'adapter'\nurl = '{url}/v1/quoin'\nsecret = '{secret}'\n"
                );
            }
        };
        format!(
            "[providers.link]\n{own}\nwebhook_secret = '{SECRET}'\napi_url = '{}/v1'\n",
            self.url
        )
    }

    pub fn inner(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap()
    }

    /// How many calls had this text.
    pub fn calls_with(&self, text: &str) -> usize {
        self.inner().heard.iter().filter(|call| call.contains(text)).count()
    }

    /// Waits for the next such call. Its answer is then made, and is sent when the result is dropped.
    pub fn hold_answer(
        &self,
        operation: &'static str,
    ) -> impl Future<Output = oneshot::Sender<()>> {
        let (release, released) = oneshot::channel();
        self.inner().held = Some((operation, released));
        async move {
            eventually(operation, async || self.inner().held.is_none().then_some(())).await;
            release
        }
    }

    pub fn order(&self, order: &str) -> Order {
        self.inner().books.orders[order].clone()
    }

    pub fn change<T>(&self, order: &str, change: impl FnOnce(&mut Order) -> T) -> T {
        change(self.inner().books.orders.get_mut(order).unwrap())
    }

    pub fn return_url(&self, order: &str) -> String {
        let name = if self.kind == Kind::Razorpay { "callback_url" } else { "return_url" };
        self.order(order).request[name].as_str().unwrap().into()
    }

    pub fn is_payable(&self, order: &str) -> bool {
        let books = &self.inner().books;
        match self.kind {
            Kind::Razorpay => razorpay::is_payable(&books.orders[order]),
            Kind::Hyperswitch => hyperswitch::is_payable(books, &books.orders[order]),
            Kind::Adapter => adapter::is_payable(&books.orders[order]),
        }
    }

    /// Ends the attempt that is under way, or makes one if the link allows it. Gives its webhook.
    pub fn attempt(&self, order: &str, status: Tried) -> Option<Value> {
        let is_under_way =
            |tried| matches!(tried, Tried::AtTheBank | Tried::Processing | Tried::Held);
        let (is_payable, mut inner) = (self.is_payable(order), self.inner());
        let known = inner.books.orders.get_mut(order).unwrap();
        match known.attempts.last_mut().filter(|attempt| is_under_way(attempt.status)) {
            Some(attempt) => attempt.status = status,
            None if is_payable && !known.is_cancelled => inner.books.add_attempt(order, status),
            None => return None,
        }
        drop(inner);
        Some(self.event_of(order))
    }

    pub fn event_of(&self, order: &str) -> Value {
        let books = &self.inner().books;
        by_kind!(self.kind, attempt_event(books, &books.orders[order]))
    }

    /// By Quoin's reference, or the provider's own id.
    pub fn settle_refund(&self, order: &str, id: &str, status: Refunding) -> Value {
        let refund = self.change(order, |order| {
            let refund = order
                .refunds
                .iter_mut()
                .find(|own| own.id == id || own.reference.as_deref() == Some(id))
                .unwrap();
            refund.status = status;
            refund.clone()
        });
        let books = &self.inner().books;
        by_kind!(self.kind, refund_event(books, &books.orders[order], &refund))
    }

    /// Of the order's last attempt.
    pub fn refund_in_dashboard(&self, order: &str, units: i64) -> Value {
        let attempt = self.order(order).attempts.pop().unwrap().id;
        let id = self.inner().books.add_refund(order, &attempt, None, units, Refunding::Done).id;
        self.settle_refund(order, &id, Refunding::Done)
    }

    /// Opens the order's chargeback, or moves it on.
    pub fn dispute(&self, order: &str, units: i64, status: &'static str) -> Value {
        self.change(order, |order| {
            order.disputes = vec![Dispute { id: format!("disp_{}", order.number), units, status }]
        });
        let books = &self.inner().books;
        by_kind!(
            self.kind,
            dispute_event(books, &books.orders[order], &books.orders[order].disputes[0])
        )
    }

    pub fn webhook(&self, quoin_url: &str, secret: &str, body: String) -> reqwest::RequestBuilder {
        let mac = |algorithm| {
            hex::encode(hmac::sign(&hmac::Key::new(algorithm, secret.as_bytes()), body.as_bytes()))
        };
        let headers = match self.kind {
            Kind::Razorpay => vec![("x-razorpay-signature", mac(hmac::HMAC_SHA256))],
            Kind::Hyperswitch => vec![("x-webhook-signature-512", mac(hmac::HMAC_SHA512))],
            Kind::Adapter => {
                let headers = adapter::sign(secret, &body, Utc::now());
                let notice: Value = body.parse().unwrap();
                // One about no order of its own is wrong on purpose.
                if self.inner().books.orders.keys().any(|order| notice["reference"] == **order) {
                    let named = HashMap::from(headers.clone());
                    transcribe(
                        "adapter",
                        &json!({ "path": "notice", "headers": named, "body": notice }),
                    );
                }
                headers.into()
            }
        };
        let post = http().post(format!("{quoin_url}/providers/link/webhook")).body(body);
        headers.into_iter().fold(post, |post, (name, value)| post.header(name, value))
    }

    /// Sends a webhook that Quoin must take.
    pub async fn notify(&self, quoin_url: &str, body: impl ToString) {
        deliver(self.webhook(quoin_url, SECRET, body.to_string())).await;
    }
}

/// The order that a redirect, or a hand-off page, leads to.
pub fn order_on(seen: &Seen) -> Option<String> {
    let link = seen.attributes("a.primary", "href").pop().unwrap_or(seen.header("location").into());
    Some(link.split_once("/page/")?.1.split('?').next()?.into())
}

async fn api(
    State(hosted): State<Hosted>,
    method: Method,
    Path(path): Path<String>,
    Query(query): Query<HashMap<String, String>>,
    headers: HeaderMap,
    body: String,
) -> Response {
    let has = |header, key: &str| headers.get(header).is_some_and(|given| given == key);
    let is_authorised = match hosted.kind {
        Kind::Razorpay => has(
            "authorization",
            &format!("Basic {}", STANDARD.encode("rzp_test_1:made-up-key-secret")),
        ),
        Kind::Hyperswitch => has("api-key", "snd_1"),
        Kind::Adapter => adapter::is_signed(hosted.inner().books.adapter.key, &headers, &body),
    };
    let headers = headers
        .iter()
        .map(|(name, value)| (name.to_string(), value.to_str().unwrap().into()))
        .collect();
    // Another site than Quoin's, as far as cookies go.
    let origin = hosted.url.replace("127.0.0.1", "localhost");
    let body = serde_json::from_str(&body).unwrap_or_default();
    let asked = Asked {
        method: method.to_string(),
        path: format!("/{path}"),
        query,
        headers,
        body,
        origin,
    };
    let (kind, operation) = (hosted.kind, by_kind!(hosted.kind, operation(&asked)));
    let mishap = {
        let inner = &mut *hosted.inner();
        inner.heard.push(json!(asked).to_string());
        let order = by_kind!(kind, order_of(&inner.books, &asked));
        let named = ["notes", "metadata"]
            .iter()
            .find_map(|part| asked.body[part]["cornerstone_id"].as_str())
            .or(asked.body["customer"]["name"].as_str().filter(|_| kind == Kind::Adapter));
        let purchase =
            order.as_ref().map(|order| inner.books.orders[order].purchase.as_str()).or(named);
        let mishap = inner.weather.meet(operation, purchase.unwrap_or_default());
        if is_authorised { mishap } else { Some(Mishap::Unauthorised) }
    };
    let respond = |(status, answer): Answer| {
        (StatusCode::from_u16(status).unwrap(), Json(answer)).into_response()
    };
    match (kind, mishap) {
        (Kind::Razorpay, Some(Mishap::Unauthorised)) => {
            return respond(razorpay::error(401, "Authentication failed"));
        }
        (Kind::Hyperswitch, Some(Mishap::Unauthorised)) => {
            return respond(hyperswitch::error(401, "IR_01", "API key not provided or invalid"));
        }
        (Kind::Adapter, Some(Mishap::RateLimited { seconds })) => {
            return (StatusCode::TOO_MANY_REQUESTS, [("retry-after", seconds)]).into_response();
        }
        _ => {}
    }
    let own = hosted.clone();
    let response = suffer(mishap, move || {
        let mut inner = own.inner();
        let (status, mut answer) = by_kind!(kind, answer(&mut inner.books, &asked));
        if kind != Kind::Razorpay {
            let mut exchange = json!(asked);
            (exchange["status"], exchange["answer"]) = (status.into(), answer.clone());
            transcribe(&format!("{kind:?}").to_lowercase(), &exchange);
        }
        if let Some((_, rewrite)) = inner.rewrite.as_ref().filter(|(of, _)| *of == operation) {
            rewrite(&mut answer);
        }
        respond(
            inner
                .odd_answer
                .take_if(|(odd, _)| *odd == operation)
                .map_or((status, answer), |(_, odd)| odd),
        )
    })
    .await;
    let held = hosted.inner().held.take_if(|(of, _)| *of == operation);
    if let Some((_, released)) = held {
        let _ = released.await;
    }
    response
}
