//! The stand-in Cornerstone portal's pages. It reaches Quoin only over HTTP, as the real one does.

use std::sync::Arc;

use askama::Template;
use axum::{
    Form, Json, Router,
    extract::{Query, State},
    http::{
        HeaderMap, StatusCode,
        header::{CONTENT_DISPOSITION, CONTENT_TYPE},
    },
    response::{IntoResponse, Redirect, Response},
    routing::{get, post},
};
use chrono::Utc;
use serde::Deserialize;
use tokio::sync::Mutex;

use super::books::{Books, COURSES, Fields, Purchase, Status, new_id, value};
use crate::{money::Amount, text, web::html};

const LOCALES: &[&str] = &[
    "en-US", "en-IN", "fr-FR", "de-DE", "es-ES", "it-IT", "pt-BR", "pl-PL", "ru-RU", "ja-JP",
    "zh-CN", "zh-TW", "hi-IN", "fil-PH", "ar-SA",
];

struct Portal {
    url: String,
    client: reqwest::Client,
    books: Mutex<Books>,
}

type Shared = State<Arc<Portal>>;
type Fault = (StatusCode, String);

pub fn routes(books: Books) -> reqwest::Result<Router> {
    let client = reqwest::Client::builder().no_proxy().tls_certs_only([]).build()?;
    Ok(Router::new()
        .route("/", get(home))
        .route("/portal/buy", post(buy))
        .route("/portal/return", get(come_back))
        .route("/portal/refund", post(refund))
        .route("/portal/report.csv", get(report))
        .route("/portal/forge", post(forge))
        .route("/portal/trouble", post(cause_a_case))
        .route("/portal/chat", post(chat))
        .route("/portal/webhook", post(webhook))
        .with_state(Arc::new(Portal { url: books.url.clone(), client, books: Mutex::new(books) })))
}

#[derive(Template)]
#[template(path = "demo/portal.html")]
struct Home<'a> {
    books: &'a Books,
}

impl Home<'_> {
    const STYLE: &'static str = concat!(
        include_str!("../../../assets/base.css"),
        include_str!("../../../assets/portal.css")
    );
    const SCRIPT: &'static str = include_str!("../../../assets/portal.js");
}

async fn home(State(portal): Shared) -> Response {
    html(StatusCode::OK, &Home { books: &*portal.books.lock().await })
}

#[derive(Deserialize)]
struct Choice {
    course: usize,
    locale: Option<String>,
}

async fn buy(State(portal): Shared, Form(choice): Form<Choice>) -> Result<Redirect, Fault> {
    let course = COURSES.get(choice.course).ok_or_else(|| bad("There is no such course."))?;
    let locale = choice.locale.as_deref().unwrap_or("en-US");
    let query = portal.books.lock().await.begin_purchase(course, locale, Utc::now());
    Ok(Redirect::to(&portal.quoin_url("pay", &query)))
}

async fn come_back(State(portal): Shared, Query(mut fields): Query<Fields>) -> Redirect {
    fields.retain(|(name, _)| name != "qs");
    portal.books.lock().await.receive(
        "Payment response, from Quoin",
        "",
        &fields,
        value(&fields, "signature"),
    );
    Redirect::to("/")
}

#[derive(Deserialize)]
struct RefundForm {
    purchase: String,
    amount: String,
}

async fn refund(State(portal): Shared, Form(form): Form<RefundForm>) -> Result<Redirect, Fault> {
    let amount =
        Amount::parse(form.amount.trim()).ok_or_else(|| bad("Type an amount such as 25.00."))?;
    let query =
        portal.books.lock().await.begin_refund(&form.purchase, &amount.to_string(), Utc::now());
    let query = query.ok_or_else(|| bad("There is no such purchase."))?;
    let reply =
        async { portal.client.post(portal.quoin_url("refund", &query)).send().await?.text().await };
    let reply = reply.await.map_err(|error| bad(&error.to_string()))?;
    let answer: serde_json::Map<_, _> = serde_json::from_str(&reply).map_err(|_| bad(&reply))?;
    let answer: Fields = answer
        .into_iter()
        .map(|(name, text)| (name, text.as_str().unwrap_or_default().into()))
        .collect();
    portal.books.lock().await.receive(
        "Refund response, from Quoin",
        "",
        &answer,
        value(&answer, "signature"),
    );
    Ok(Redirect::to("/"))
}

async fn webhook(
    State(portal): Shared,
    headers: HeaderMap,
    Form(fields): Form<Fields>,
) -> StatusCode {
    let header = |name| headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let what = format!("{} webhook, from Quoin", value(&fields, "event_type"));
    let verified = portal.books.lock().await.receive(
        &what,
        header("x-custom-date"),
        &fields,
        header("x-custom-signature"),
    );
    if verified { StatusCode::OK } else { StatusCode::FORBIDDEN }
}

async fn report(State(portal): Shared) -> impl IntoResponse {
    let headers = [
        (CONTENT_TYPE, "text/csv"),
        (CONTENT_DISPOSITION, "attachment; filename=\"transactions.csv\""),
    ];
    (headers, portal.books.lock().await.report())
}

#[derive(Deserialize)]
struct ChatMessage {
    text: String,
}

async fn chat(State(portal): Shared, Json(message): Json<ChatMessage>) {
    portal.books.lock().await.chat.push(message.text);
}

/// Asks for a refund of a purchase that was never paid for.
async fn cause_a_case(State(portal): Shared) -> Result<Redirect, Fault> {
    let purchase = enrol_unpaid(&portal).await;
    refund(State(portal), Form(RefundForm { purchase, amount: "25.00".into() })).await
}

async fn forge(State(portal): Shared) -> Redirect {
    enrol_unpaid(&portal).await;
    Redirect::to("/")
}

/// What a forged success would leave: an enrolment that Quoin never saw. Gives its id.
async fn enrol_unpaid(portal: &Portal) -> String {
    let at = Utc::now();
    let (unique_id, transaction_id) = (new_id(at), format!("FORGED{}", text::random(6)));
    let forged = Purchase {
        unique_id: unique_id.clone(),
        at,
        course: &COURSES[0],
        status: Status::Done,
        transaction_id,
        refunds: Vec::new(),
    };
    portal.books.lock().await.purchases.push(forged);
    unique_id
}

impl Portal {
    fn quoin_url(&self, route: &str, query: &str) -> String {
        format!("{}/accounts/demo/{route}?{query}", self.url)
    }
}

fn bad(cause: &str) -> Fault {
    (StatusCode::BAD_REQUEST, cause.to_owned())
}
