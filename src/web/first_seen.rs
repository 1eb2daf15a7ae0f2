//! The cookie that says when a request was first turned away by an outage, so that another instance
//! counts the learner's time from then. It needs no signature, since it can only shorten that time.

use axum::http::{HeaderMap, HeaderValue};

use crate::{app::App, ids::PaymentRef, state::Time};

const WEEK: u32 = 7 * 86_400;

fn name(payment: &PaymentRef) -> String {
    format!("quoin_seen_{payment}")
}

pub fn read(headers: &HeaderMap, payment: &PaymentRef) -> Option<Time> {
    let name = name(payment);
    super::cookies(headers, &name)
        .filter_map(|at| Time::from_timestamp_millis(at.parse().ok()?))
        .min()
}

/// A reload posts the portal's form again, and only `SameSite=None` goes with that.
pub fn cookie(app: &App, payment: &PaymentRef, at: Time) -> Option<HeaderValue> {
    let url = &app.settings.server.public_url;
    let (path, site) =
        (url.path_prefix(), if url.is_https() { "; SameSite=None; Secure" } else { "" });
    let (name, at) = (name(payment), at.timestamp_millis());
    format!("{name}={at}; Path={path}/accounts; Max-Age={WEEK}; HttpOnly{site}").try_into().ok()
}
