//! The learner's pages.

mod frame;
mod qr;
mod screen;

use askama::Template;
use axum::{
    http::StatusCode,
    response::{IntoResponse, Redirect, Response},
};

use self::{
    qr::Code,
    screen::{Mark, Screen, Step, WayBack},
};
use super::{Problem, request_id::request_id};
use crate::{
    app::App,
    cornerstone::Outcome,
    flows::checkout::Checkout,
    money::{Amount, Money},
    state::Purchase,
    store::now,
};

pub use frame::Frame;
pub use screen::phase;

const WAITING_REFRESH_SECONDS: i64 = 3;
/// Long enough to scan the code between two reloads.
const QR_REFRESH_SECONDS: i64 = 5;

#[derive(Template)]
#[template(path = "checkout/page.html")]
struct CheckoutPage<'a> {
    frame: &'a Frame<'a>,
    screen: &'a Screen<'a>,
    purchase: &'a Purchase,
    total: String,
    url: String,
    phase: String,
    seconds_left: i64,
}

impl CheckoutPage<'_> {
    const SCRIPT: &'static str = include_str!("../../../assets/checkout.js");

    fn money(&self, amount: &Amount) -> String {
        self.frame.language.money(Money { amount: *amount, currency: self.purchase.currency })
    }

    fn adjustments(&self) -> Vec<(&'static str, Amount)> {
        let discount = self.purchase.items.iter().filter_map(|item| item.discount).sum();
        [("discount", Some(discount)), ("tax", self.purchase.tax), ("fee", self.purchase.fee)]
            .into_iter()
            .filter_map(|(label, amount)| Some((label, amount.filter(|a| !a.is_zero())?)))
            .collect()
    }

    /// When a browser without JavaScript should reload, if the page can still change.
    fn refresh_seconds(&self) -> Option<i64> {
        match self.screen {
            Screen::Waiting { .. } => Some(WAITING_REFRESH_SECONDS),
            Screen::Paying(paying) if matches!(paying.step, Step::Scan { .. }) => {
                Some(QR_REFRESH_SECONDS)
            }
            Screen::Paying(_) => Some(self.seconds_left + 1),
            Screen::Ended { .. } => None,
        }
    }
}

pub fn checkout_url(app: &App, token: &str) -> String {
    app.settings.server.url(&format!("/checkout/{token}"))
}

pub fn checkout(app: &App, checkout: &Checkout) -> Response {
    let purchase = &*checkout.payment.purchase;
    let (frame, screen) = (Frame::for_checkout(app, checkout), Screen::of(app, checkout));
    let page = CheckoutPage {
        frame: &frame,
        screen: &screen,
        purchase,
        total: frame.language.money(purchase.money()),
        url: checkout_url(app, &purchase.token),
        phase: phase(&checkout.payment),
        seconds_left: (purchase.window().cutoff() - now()).num_seconds().max(0),
    };
    frame.respond(StatusCode::OK, &page, screen.script())
}

#[derive(Template)]
#[template(path = "checkout/returning.html")]
struct ReturningPage<'a> {
    frame: &'a Frame<'a>,
    way_back: WayBack,
}

impl ReturningPage<'_> {
    const SCRIPT: &'static str = include_str!("../../../assets/return.js");
}

pub fn send_back(app: &App, checkout: &Checkout, outcome: &Outcome) -> Response {
    match WayBack::with(checkout, Some(outcome)) {
        WayBack::Link(url) => Redirect::to(&url).into_response(),
        way_back @ WayBack::Form { .. } => {
            let frame = Frame::for_checkout(app, checkout);
            frame.respond(StatusCode::OK, &ReturningPage { frame: &frame, way_back }, None)
        }
    }
}

#[derive(Template)]
#[template(path = "checkout/elsewhere.html")]
struct ElsewherePage<'a> {
    frame: &'a Frame<'a>,
}

/// For a browser that is not known to be the learner's. It says nothing of the payment.
pub fn elsewhere(frame: &Frame) -> Response {
    frame.respond(StatusCode::OK, &ElsewherePage { frame }, None)
}

#[derive(Template)]
#[template(path = "checkout/error.html")]
struct ErrorPage<'a> {
    frame: &'a Frame<'a>,
    title: &'static str,
    text: &'static str,
    cause: String,
    request_id: String,
    retry_url: Option<String>,
    portal_url: Option<&'a str>,
}

/// `retry_url` is offered only when the fault is Quoin's.
pub fn error(frame: &Frame, problem: &Problem, retry_url: Option<String>) -> Response {
    problem.log();
    let status = problem.status();
    let (title, text) = match status {
        StatusCode::NOT_FOUND => ("error-missing-title", "error-missing-text"),
        _ if status.is_server_error() => ("error-unavailable-title", "error-unavailable-text"),
        _ => ("error-refused-title", "error-refused-text"),
    };
    let page = ErrorPage {
        frame,
        title,
        text,
        cause: problem.explanation(),
        request_id: request_id(),
        retry_url: retry_url.filter(|_| status.is_server_error()),
        portal_url: frame.portal_url,
    };
    frame.respond(status, &page, None)
}
