//! Cashfree and Telr, against a stand-in that keeps state.

mod notices;
mod orders;
mod refunds;

use crate::support::{Shop, mishap::Mishap};

const MISHAPS: [Mishap; 9] = [
    Mishap::Unauthorised,
    Mishap::RateLimited { seconds: 1 },
    Mishap::ServerError,
    Mishap::HtmlPage(200),
    Mishap::HtmlPage(400),
    Mishap::HtmlPage(404),
    Mishap::HtmlPage(502),
    Mishap::EndlessAnswer,
    Mishap::Hang,
];
