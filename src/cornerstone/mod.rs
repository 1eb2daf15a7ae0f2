//! Cornerstone's Custom Payment Gateway protocol, as pure functions.

mod answer;
mod diagnosis;
mod envelope;
mod fields;
mod line_breaks;
mod mangling;
mod pairs;
mod payment_request;
mod reading;
#[cfg(test)]
mod recut_tests;
mod refund_request;
mod refusal;
mod return_url;
mod signed_as;
mod windows_1252;

pub use answer::{Failure, Outcome, WebhookEvent};
pub use diagnosis::Capture;
pub use fields::{Group, KeyMap, Vocabulary, parse_parameters};
pub use pairs::{Pairs, encode};
pub use payment_request::{Buyer, Item, PaymentRequest};
pub use reading::Transport;
pub use refund_request::RefundRequest;
pub use refusal::Refusal;
pub use return_url::{Hosts, ReturnUrl};
pub use signed_as::SignedAs;

use secrecy::SecretString;

use crate::signing::Keyring;

/// How one Payment Account speaks the protocol: the values on its screen in Cornerstone.
#[derive(Debug)]
pub struct Dialect {
    pub keyring: Keyring,
    pub signed_as: SignedAs,
    pub codes: Codes,
    pub payment_request: Vocabulary,
    pub payment_response: KeyMap,
    pub refund_request: Vocabulary,
    pub refund_response: KeyMap,
    pub refund_headers: Vec<(String, SecretString)>,
    pub return_hosts: Hosts,
}

#[derive(Debug)]
pub struct Codes {
    pub success: String,
    pub pending: Option<String>,
    pub failure: String,
}
