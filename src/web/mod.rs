//! Routes and pages. A handler parses, calls one use case, and renders.

mod body;
mod checkout;
mod console;
mod edge;
mod first_seen;
mod health;
mod intake;
pub mod language;
pub mod listener;
mod notice;
mod open_return;
mod pages;
mod problem;
mod refund_api;
mod refused;
mod request_id;
mod return_cookie;

use std::sync::Arc;

use askama::Template;
use axum::{
    Router,
    http::{HeaderMap, StatusCode, header::COOKIE},
    response::{Html, IntoResponse, Response},
    routing::{get, post},
};
use metrics_exporter_prometheus::PrometheusHandle;

use self::problem::Problem;
use crate::app::App;

type Shared = axum::extract::State<Arc<App>>;

/// A browser may send several of one name.
fn cookies<'a>(headers: &'a HeaderMap, name: &'a str) -> impl Iterator<Item = &'a str> {
    let lines = headers.get_all(COOKIE).iter().filter_map(|line| line.to_str().ok());
    let pairs = lines.flat_map(|line| line.split(';'));
    pairs.filter_map(move |pair| pair.trim().strip_prefix(name)?.strip_prefix('='))
}

/// For learners, Cornerstone and providers.
pub fn public(app: &Arc<App>) -> Router {
    let routes = health::routes()
        .route("/accounts/{account}/pay", get(intake::pay).post(intake::pay))
        .route("/accounts/{account}/refund", post(refund_api::answer))
        .route("/checkout/{token}", get(checkout::show).post(checkout::submit))
        .route("/checkout/{token}/return", get(checkout::come_back).post(checkout::come_back))
        .route("/return/{reference}", get(open_return::come_back).post(open_return::posted))
        .route("/checkout/{token}/onward", get(checkout::onward))
        .route("/checkout/{token}/code", get(checkout::saved_code))
        .route("/checkout/{token}/status", get(checkout::status))
        .route("/providers/{provider}/webhook", post(notice::receive));
    // A proxy may or may not strip the prefix of `public_url`, so both work.
    let routes = match app.settings.server.public_url.path_prefix() {
        "" => routes,
        prefix => routes.clone().nest(prefix, routes),
    };
    edge::guard(routes.fallback(checkout::not_found), app)
}

/// For operators and monitoring only.
pub fn ops(app: &Arc<App>, metrics: PrometheusHandle) -> Router {
    let routes = health::routes()
        .route("/metrics", get(async move |app| health::metrics(app, metrics.clone()).await));
    let routes =
        if app.settings.operators.is_empty() { routes } else { routes.merge(console::routes(app)) };
    edge::guard(routes.fallback(async || Problem::NotFound("page")), app)
}

pub fn html(status: StatusCode, page: &impl Template) -> Response {
    match page.render() {
        Ok(text) => (status, Html(text)).into_response(),
        Err(error) => Problem::Internal(error.to_string()).into_response(),
    }
}
