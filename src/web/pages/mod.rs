//! The learner's pages.

mod bill;
mod frame;
mod qr;
mod receipt;
mod screen;

use askama::Template;
use axum::{
    http::{
        StatusCode,
        header::{CONTENT_DISPOSITION, CONTENT_TYPE},
    },
    response::{IntoResponse, Redirect, Response},
};

use self::{
    bill::Bill,
    qr::Code,
    receipt::Receipt,
    screen::{Mark, Screen, Step, WayBack},
};
use super::{Problem, request_id::request_id};
use crate::{
    app::App,
    cornerstone::Outcome,
    flows::checkout::Checkout,
    money::SignedAmount,
    state::{Earlier, Handoff, PaymentState, Purchase},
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
    bill: Bill,
    receipt: Option<Receipt>,
    total: String,
    url: String,
    phase: String,
    seconds_left: i64,
    /// The provider that is left is then named, even if it is the only one.
    was_refused: bool,
}

impl CheckoutPage<'_> {
    const SCRIPT: &'static str = include_str!("../../../assets/checkout.js");

    fn figure(&self, figure: &SignedAmount) -> String {
        self.frame.language.figure(*figure, self.purchase.currency)
    }

    /// The order comes before the button that pays for it, and is the body of a receipt.
    fn is_one_column(&self) -> bool {
        self.receipt.is_some()
            || matches!(self.screen, Screen::Paying(paying) if matches!(paying.step, Step::Choose(_) | Step::Stuck))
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

pub fn onward_url(app: &App, token: &str) -> String {
    checkout_url(app, token) + "/onward"
}

pub fn checkout(app: &App, checkout: &Checkout) -> Response {
    let purchase = &*checkout.payment.purchase;
    let (frame, screen) = (Frame::for_checkout(app, checkout), Screen::of(app, checkout));
    let page = CheckoutPage {
        frame: &frame,
        screen: &screen,
        purchase,
        bill: Bill::of(purchase),
        receipt: matches!(
            checkout.payment.standing.state,
            PaymentState::Paid | PaymentState::TooLate
        )
        .then(|| Receipt::of(&checkout.payment, app.settings.server.time_zone)),
        total: frame.language.money(purchase.money()),
        url: checkout_url(app, &purchase.token),
        phase: phase(&checkout.payment),
        was_refused: checkout.payment.orders.iter().any(|order| order.refused_for.is_some()),
        seconds_left: (purchase.window().cutoff() - app.now()).num_seconds().max(0),
    };
    frame.respond(StatusCode::OK, &page, screen.script())
}

/// For a payment app on the same phone, which can read a code only from a saved picture.
pub fn saved_code(checkout: &Checkout) -> Result<Response, Problem> {
    let order = checkout.payment.live_order().filter(|_| !checkout.payment.is_undecided());
    let picture = match order.and_then(|order| order.handoff.as_ref()) {
        Some(Handoff::Qr { image, .. }) => qr::picture(image),
        _ => None,
    };
    let (kind, bytes) = picture.ok_or(Problem::NotFound("code"))?;
    let name = format!("attachment; filename=\"{}.{kind}\"", checkout.payment.purchase.reference);
    Ok(([(CONTENT_TYPE, format!("image/{kind}")), (CONTENT_DISPOSITION, name)], bytes)
        .into_response())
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
#[template(path = "checkout/onward.html")]
struct OnwardPage<'a> {
    frame: &'a Frame<'a>,
    url: &'a str,
    fields: &'a [(String, String)],
}

/// The provider's form, if the learner may pay by one now. It has a page of its own, whose policy
/// can name its target alone.
pub fn onward(app: &App, checkout: &Checkout) -> Option<Response> {
    let payment = &checkout.payment;
    let may_pay = payment.standing.state == PaymentState::Open
        && !payment.is_undecided()
        && app.now() < payment.purchase.window().cutoff();
    let Handoff::Form { url, fields } =
        payment.live_order().filter(|_| may_pay)?.handoff.as_ref()?
    else {
        return None;
    };
    let frame =
        Frame { form_target: Some(url.parse().ok()?), ..Frame::for_checkout(app, checkout) };
    Some(frame.respond(StatusCode::OK, &OnwardPage { frame: &frame, url, fields }, None))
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
    };
    frame.respond(status, &page, None)
}
