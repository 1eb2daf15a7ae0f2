//! The Payment Redirect URL: reads Cornerstone's request, and leads to the checkout page.

use axum::{
    body::Body,
    extract::{Path, State},
    http::{HeaderMap, Method, StatusCode, Uri, header::SET_COOKIE},
    response::{IntoResponse, Redirect, Response},
};

use super::{
    Problem, Shared, body,
    checkout::browser_locale,
    first_seen,
    pages::{self, Frame},
    refused,
};
use crate::{
    cornerstone::Transport,
    flows::{checkout, setup::checklist},
    ids::{AccountName, PaymentRef},
    state::Activity,
    store::MessageKind,
};

pub async fn pay(
    State(app): Shared,
    Path(account): Path<AccountName>,
    method: Method,
    uri: Uri,
    headers: HeaderMap,
    body: Body,
) -> Response {
    let (mut locale, mut cookie) = (None, None);
    let received = async {
        let account = app.account(&account)?;
        let to = (MessageKind::Payment, account.name.as_str());
        let form = body::read(&app, body, body::LARGEST_PAYMENT_REQUEST).await;
        let form = form.inspect_err(|problem| refused::note(&app, to, problem, &[]))?;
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
            let reference =
                PaymentRef::for_request(&account.name, &request.unique_id, &request.fingerprint);
            let (now, seen_at) = (app.now(), first_seen::read(&headers, &reference));
            let token = checkout::receive(&app, account, &request, seen_at).await;
            let token = token.inspect_err(|_| {
                cookie = first_seen::cookie(&app, &reference, seen_at.unwrap_or(now))
            })?;
            checklist::note_accents(&app, account, &request);
            Ok(Redirect::to(&pages::checkout_url(&app, &token)).into_response())
        };
        recorded.await.inspect_err(|problem: &Problem| {
            locale = account.dialect.claimed_locale(encoded);
            match transport {
                _ if encoded.is_empty() => {}
                Transport::Query => refused::note(&app, to, problem, &[b"/pay?", encoded]),
                Transport::Form => refused::note(&app, to, problem, &[encoded]),
            }
        })
    };
    match received.await {
        Ok(response) => response,
        Err(problem) => {
            let locale = locale.as_deref().or(browser_locale(&headers));
            let mut page =
                pages::error(&Frame::new(&app, app.account(&account).ok(), locale), &problem, None);
            let cookie = cookie.filter(|_| page.status().is_server_error());
            page.headers_mut().extend(cookie.map(|cookie| (SET_COOKIE, cookie)));
            page
        }
    }
}
