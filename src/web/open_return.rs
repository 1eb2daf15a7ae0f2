//! The way back from a provider that shows its return address to strangers. The address has only
//! the reference, and a cookie holds the checkout token. No parameter of a return is read.

use axum::{
    extract::{Path, State},
    http::{
        HeaderMap, HeaderValue,
        header::{COOKIE, SET_COOKIE},
    },
    response::{IntoResponse, Redirect, Response},
};

use super::{
    Problem, Shared,
    checkout::{browser_locale, or_error_page},
    pages::{self, Frame},
};
use crate::{
    app::App,
    flows::checkout::{Checkout, open_return_url},
    signing::same_secret,
    state::Order,
    store::Lookup,
};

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

/// Browsers leave the cookie out of another site's post, and send it with the GET that follows.
pub async fn posted(
    State(app): Shared,
    Path(reference): Path<String>,
    headers: HeaderMap,
) -> Response {
    let onward = Order::payment_of(&reference).ok_or(Problem::NotFound("payment"));
    let onward =
        onward.map(|reference| Redirect::to(&open_return_url(&app, reference)).into_response());
    or_error_page(&app, "", &headers, onward)
}

pub async fn come_back(
    State(app): Shared,
    Path(reference): Path<String>,
    headers: HeaderMap,
) -> Response {
    let shown = async {
        let purchase = app.payment(Lookup::Reference(&reference)).await?.purchase;
        let lines = headers.get_all(COOKIE).iter().filter_map(|line| line.to_str().ok());
        let mut cookies =
            lines.flat_map(|line| line.split(';')).filter_map(|pair| pair.trim().split_once('='));
        if cookies.any(|(name, token)| name == NAME && same_secret(token, &purchase.token)) {
            let own = pages::checkout_url(&app, &purchase.token) + "/return";
            return Ok(Redirect::to(&own).into_response());
        }
        // Notices and polls settle the payment, and its webhook enrols the learner.
        let account = app.account(&purchase.account)?;
        Ok(pages::elsewhere(&Frame::new(&app, Some(account), browser_locale(&headers))))
    };
    or_error_page(&app, "", &headers, shown.await)
}
