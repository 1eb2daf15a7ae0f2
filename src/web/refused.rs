//! Notes a refused message for the console's Setup page.

use axum::http::StatusCode;

use super::{Problem, request_id::request_id};
use crate::{
    app::App,
    flows::setup::refusals::{self, Reason},
    store::MessageKind,
};

/// `to` names an account or provider of the settings. A fault of Quoin's own is no refusal, and
/// nor is a sender who gave up.
pub fn note(app: &App, to: (MessageKind, &str), problem: &Problem, capture: &[&[u8]]) {
    let reason = match problem {
        Problem::Refused(refusal) => Reason::Protocol(refusal),
        Problem::Rejected(StatusCode::REQUEST_TIMEOUT, _) => return,
        Problem::Rejected(status, text) if status.is_client_error() => Reason::Fixed(text),
        _ => return,
    };
    refusals::note(app, to, request_id(), reason, capture);
}
