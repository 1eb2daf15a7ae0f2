//! The Payment Redirect URL: reads Cornerstone's request, and leads to the checkout page.

use axum::{
    body::Body,
    extract::{Path, State},
    http::{HeaderMap, Method, StatusCode, Uri},
    response::{IntoResponse, Redirect, Response},
};

use super::{
    Problem, Shared, body,
    checkout::browser_locale,
    pages::{self, Frame},
};
use crate::{cornerstone::Transport, flows::checkout, ids::AccountName, state::Activity};

pub async fn pay(
    State(app): Shared,
    Path(account): Path<AccountName>,
    method: Method,
    uri: Uri,
    headers: HeaderMap,
    body: Body,
) -> Response {
    let mut locale = None;
    let received = async {
        let account = app.account(&account)?;
        let form = body::read(&app, body, body::LARGEST_PAYMENT_REQUEST).await?;
        let (encoded, transport) = match form.bytes.trim_ascii_end() {
            [] => (uri.query().unwrap_or_default().as_bytes(), Transport::Query),
            fields => (fields, Transport::Form),
        };
        let recorded = async {
            let request = account.dialect.read_payment(encoded, transport);
            // Someone who only opens the address has shown nothing about the key.
            let request = match encoded {
                [] => request,
                _ => app.signals.verified(&account.name, Activity::PaymentRequests, request),
            }?;
            // A link scanner must not start the learner's ten minutes.
            if method == Method::HEAD {
                return Ok(StatusCode::OK.into_response());
            }
            let token = checkout::receive(&app, account, &request).await?;
            Ok(Redirect::to(&pages::checkout_url(&app, &token)).into_response())
        };
        recorded.await.inspect_err(|_: &Problem| locale = account.dialect.claimed_locale(encoded))
    };
    match received.await {
        Ok(response) => response,
        Err(problem) => {
            let locale = locale.as_deref().or(browser_locale(&headers));
            pages::error(&Frame::new(&app, app.account(&account).ok(), locale), &problem, None)
        }
    }
}
