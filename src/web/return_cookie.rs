//! The cookie by which a browser shows that it has been on a payment's page.

use axum::{
    http::{HeaderMap, HeaderValue, header::SET_COOKIE},
    response::Response,
};

use crate::{app::App, flows::checkout::Checkout, signing::same_secret};

const NAME: &str = "quoin_checkout";
const DAY: u32 = 86_400;

/// Each purchase has its own, since the path is its reference.
pub fn with_cookie(app: &App, checkout: &Checkout, mut response: Response) -> Response {
    let provider =
        checkout.payment.live_order().and_then(|order| app.providers.get(&order.provider));
    let (purchase, url) = (&checkout.payment.purchase, &app.settings.server.public_url);
    let (path, secure) = (url.path_prefix(), if url.is_https() { "; Secure" } else { "" });
    if provider.is_some_and(|provider| provider.profile().reveals_return_url)
        && let Ok(cookie) = HeaderValue::try_from(format!(
            "{NAME}={}; Path={path}/return/{}; Max-Age={DAY}; HttpOnly; SameSite=Lax{secure}",
            purchase.token, purchase.reference
        ))
    {
        response.headers_mut().insert(SET_COOKIE, cookie);
    }
    response
}

pub fn holds(headers: &HeaderMap, token: &str) -> bool {
    super::cookies(headers, NAME).any(|value| same_secret(value, token))
}
