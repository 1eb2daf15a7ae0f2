//! The way back from a provider that shows its return address to strangers. The address has only
//! the reference, and a cookie holds the checkout token. No parameter of a return is read.

use axum::{
    extract::{Path, State},
    http::HeaderMap,
    response::{IntoResponse, Redirect, Response},
};

use super::{
    Problem, Shared,
    checkout::{browser_locale, or_error_page},
    pages::{self, Frame},
    return_cookie,
};
use crate::{
    flows::checkout::open_return_url,
    ids::{OrderRef, PaymentRef},
    store::Lookup,
};

/// Browsers leave the cookie out of another site's post, and send it with the GET that follows.
pub async fn posted(
    State(app): Shared,
    Path(reference): Path<PaymentRef>,
    headers: HeaderMap,
) -> Response {
    let onward = OrderRef::from(reference.as_str()).payment().ok_or(Problem::NotFound("payment"));
    let onward =
        onward.map(|reference| Redirect::to(&open_return_url(&app, &reference)).into_response());
    or_error_page(&app, "", &headers, onward)
}

pub async fn come_back(
    State(app): Shared,
    Path(reference): Path<PaymentRef>,
    headers: HeaderMap,
) -> Response {
    let shown = async {
        let purchase = app.payment(Lookup::Reference(&reference)).await?.purchase;
        if return_cookie::holds(&headers, &purchase.token) {
            let own = pages::checkout_url(&app, &purchase.token) + "/return";
            return Ok(Redirect::to(&own).into_response());
        }
        // Notices and polls settle the payment, and its webhook enrols the learner.
        let account = app.account(&purchase.account)?;
        Ok(pages::elsewhere(&Frame::new(&app, Some(account), browser_locale(&headers))))
    };
    or_error_page(&app, "", &headers, shown.await)
}
