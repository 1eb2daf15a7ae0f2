//! The Refund API URL: reads Cornerstone's request, and signs the answer.

use std::sync::Arc;

use axum::{
    Extension, Json,
    extract::{Path, State},
    http::{HeaderMap, StatusCode, Uri, header::CONTENT_TYPE},
    response::{IntoResponse, Response},
};
use tokio_util::sync::CancellationToken;

use super::{Problem, Shared, edge::HungUp, refused};
use crate::{
    app::App,
    config::{Account, RefundFormat},
    cornerstone::encode,
    flows::refund,
    ids::AccountName,
    state::Activity,
    store::MessageKind,
};

pub async fn answer(
    State(app): Shared,
    Path(account): Path<AccountName>,
    Extension(HungUp(hung_up)): Extension<HungUp>,
    uri: Uri,
    headers: HeaderMap,
) -> Result<Response, Problem> {
    let account = app.account(&account)?;
    let answer = refund_and_sign(&app, account, uri.query(), &headers, &hung_up).await;
    answer.inspect_err(|problem| {
        let capture = [b"/refund?", uri.query().unwrap_or_default().as_bytes()];
        refused::note(&app, (MessageKind::Refund, &account.name), problem, &capture);
    })
}

async fn refund_and_sign(
    app: &Arc<App>,
    account: &Account,
    query: Option<&str>,
    headers: &HeaderMap,
    hung_up: &CancellationToken,
) -> Result<Response, Problem> {
    let dialect = &account.dialect;
    let (signals, name) = (&app.signals, &account.name);
    if let Err(refusal) = dialect.check_refund_headers(|name| Some(headers.get(name)?.as_bytes())) {
        signals.verified(name, Activity::RefundRequests, Err::<(), _>(refusal))?;
    }
    let misplaced =
        Problem::Rejected(StatusCode::BAD_REQUEST, "a refund's fields go in the query string");
    let request = dialect.read_refund(query.ok_or(misplaced)?.as_bytes());
    let request = signals.verified(name, Activity::RefundRequests, request)?;
    let outcome = refund::receive(app, account, &request, hung_up).await?;
    // Any signed status would be untrue.
    let unsayable =
        || Problem::Unavailable("a refund is pending, and there is no pending_code".into());
    let answer = dialect.refund_response(&request.unique_id, &outcome, request.key_id.as_deref());
    let answer = answer.ok_or_else(unsayable)?;
    Ok(match account.refund_format {
        RefundFormat::Form => {
            ([(CONTENT_TYPE, "application/x-www-form-urlencoded")], encode(&answer)).into_response()
        }
        RefundFormat::Json => {
            let in_order = answer.into_iter().map(|(name, value)| (name, value.into()));
            Json(in_order.collect::<serde_json::Map<_, _>>()).into_response()
        }
    })
}
