//! The hosted page and its forms.

use std::net::IpAddr;

use axum::{
    Extension,
    body::Body,
    extract::{Path, State},
    http::{HeaderMap, Method, header::ACCEPT_LANGUAGE},
    response::{IntoResponse, Redirect, Response},
};
use serde::Deserialize;

use super::{
    Problem, Shared, body,
    edge::ClientAddress,
    pages::{self, Frame},
    return_cookie::with_cookie,
};
use crate::{
    app::App,
    flows::checkout::{Action, Checkout},
    ids::ProviderName,
    providers::Simulated,
    state::{Earlier, Handoff},
};

#[derive(Deserialize)]
struct Form {
    action: Button,
    provider: Option<ProviderName>,
    earlier: Option<Earlier>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Button {
    Pay,
    Cancel,
    Leave,
    Approve,
    Decline,
    Delay,
}

impl Form {
    fn action(self, from: IpAddr) -> Action {
        match self.action {
            Button::Pay => Action::Pay { provider: self.provider, from, shown: self.earlier },
            Button::Cancel => Action::Cancel,
            Button::Leave => Action::Leave,
            Button::Approve => Action::Simulate(Simulated::Approve),
            Button::Decline => Action::Simulate(Simulated::Decline),
            Button::Delay => Action::Simulate(Simulated::Delay),
        }
    }
}

/// A link scanner's HEAD, or a browser's prefetch or preview. Nobody may ever see the answer, so
/// it must not count as the learner's return, or change anything else.
fn is_unseen(method: &Method, headers: &HeaderMap) -> bool {
    let purposes = ["sec-purpose", "purpose", "x-purpose", "x-moz"];
    let mut stated = purposes.iter().filter_map(|name| headers.get(*name)?.to_str().ok());
    method == Method::HEAD
        || stated.any(|purpose| purpose.contains("prefetch") || purpose.contains("preview"))
}

pub async fn show(
    State(app): Shared,
    Path(token): Path<String>,
    method: Method,
    headers: HeaderMap,
) -> Response {
    let shown = async {
        let mut checkout = Checkout::load(&app, &token).await?;
        let outcome = if is_unseen(&method, &headers) { None } else { checkout.visit().await? };
        Ok(match outcome {
            Some(outcome) => pages::send_back(&app, &checkout, &outcome),
            None => with_cookie(&app, &checkout, pages::checkout(&app, &checkout)),
        })
    };
    or_error_page(&app, &token, &headers, shown.await)
}

pub async fn submit(
    State(app): Shared,
    Path(token): Path<String>,
    Extension(ClientAddress(from)): Extension<ClientAddress>,
    headers: HeaderMap,
    body: Body,
) -> Response {
    let done =
        async { act(&app, &token, body::form::<Form>(&app, body).await?.action(from)).await };
    or_error_page(&app, &token, &headers, done.await)
}

pub async fn come_back(
    State(app): Shared,
    Path(token): Path<String>,
    method: Method,
    headers: HeaderMap,
) -> Response {
    if is_unseen(&method, &headers) {
        return show(State(app), Path(token), method, headers).await;
    }
    or_error_page(&app, &token, &headers, act(&app, &token, Action::ComeBack).await)
}

pub async fn onward(State(app): Shared, Path(token): Path<String>, headers: HeaderMap) -> Response {
    let shown =
        Checkout::load(&app, &token).await.map(|checkout| match pages::onward(&app, &checkout) {
            Some(page) => with_cookie(&app, &checkout, page),
            None => Redirect::to(&pages::checkout_url(&app, &token)).into_response(),
        });
    or_error_page(&app, &token, &headers, shown.map_err(Into::into))
}

pub async fn status(State(app): Shared, Path(token): Path<String>) -> Result<String, Problem> {
    Ok(pages::phase(&Checkout::load(&app, &token).await?.payment))
}

pub async fn saved_code(
    State(app): Shared,
    Path(token): Path<String>,
    headers: HeaderMap,
) -> Response {
    let saved = async { pages::saved_code(&Checkout::load(&app, &token).await?) };
    or_error_page(&app, &token, &headers, saved.await)
}

pub async fn not_found(State(app): Shared, headers: HeaderMap) -> Response {
    pages::error(
        &Frame::new(&app, None, browser_locale(&headers)),
        &Problem::NotFound("page"),
        None,
    )
}

async fn act(app: &App, token: &str, action: Action) -> Result<Response, Problem> {
    let (checkout, outcome) = Checkout::act(app, token, &action).await?;
    // The order on show may be another provider's, if it could not be closed.
    let chosen = checkout.payment.live_order().filter(|order| match &action {
        Action::Pay { provider, .. } if !checkout.has_news_for(&action) => {
            provider.as_ref().is_none_or(|name| *name == order.provider)
        }
        _ => false,
    });
    Ok(match (outcome, chosen.and_then(|order| order.handoff.as_ref())) {
        (Some(outcome), _) => pages::send_back(app, &checkout, &outcome),
        (None, Some(Handoff::Redirect { url })) if !checkout.payment.is_undecided() => {
            with_cookie(app, &checkout, Redirect::to(url).into_response())
        }
        (None, Some(Handoff::Form { .. })) => {
            Redirect::to(&pages::onward_url(app, token)).into_response()
        }
        _ => Redirect::to(&pages::checkout_url(app, token)).into_response(),
    })
}

pub fn or_error_page(
    app: &App,
    token: &str,
    headers: &HeaderMap,
    result: Result<Response, Problem>,
) -> Response {
    result.unwrap_or_else(|problem| {
        let retry_url = crate::text::is_id(token).then(|| pages::checkout_url(app, token));
        pages::error(&Frame::new(app, None, browser_locale(headers)), &problem, retry_url)
    })
}

/// For pages that have no payment to take a locale from.
pub fn browser_locale(headers: &HeaderMap) -> Option<&str> {
    headers.get(ACCEPT_LANGUAGE)?.to_str().ok()?.split([',', ';']).next()
}
