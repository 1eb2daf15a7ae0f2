//! The health and metrics routes, for load balancers and monitoring.

use std::sync::Arc;

use axum::{
    Router, extract::State, http::header::CONTENT_TYPE, response::IntoResponse, routing::get,
};
use metrics_exporter_prometheus::PrometheusHandle;

use super::{Problem, Shared};
use crate::{
    app::{App, telemetry},
    flows::health,
};

pub fn routes() -> Router<Arc<App>> {
    Router::new().route("/healthz", get(async || "ok\n")).route("/readyz", get(ready))
}

async fn ready(State(app): Shared) -> Result<&'static str, Problem> {
    let pending = app.store.pending_migrations().await?.len();
    if pending > 0 {
        return Err(Problem::Unavailable(format!("{pending} migrations are not applied")));
    }
    app.store.try_writing().await.map_err(|error| Problem::Unavailable(error.to_string()))?;
    Ok("ready\n")
}

pub async fn metrics(State(app): Shared, recorder: PrometheusHandle) -> impl IntoResponse {
    let backlog = app.store.backlog(&health::served(&app.settings).accounts).await;
    telemetry::report_backlog(&app.settings, backlog.ok(), app.now());
    ([(CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], recorder.render())
}
