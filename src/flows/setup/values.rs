//! What to enter on Cornerstone's screen and in a provider's dashboard. It holds no secret.

use std::fmt;

use crate::{
    config::{Account, Server},
    ids::ProviderName,
    signing::Keyring,
};

pub enum Value {
    /// To be copied as it stands.
    Exact(String),
    /// What to choose, or where to find it.
    Advice(String),
}

impl Value {
    fn exact(text: impl Into<String>) -> Self {
        match text.into() {
            text if text.is_empty() => Self::advice("(leave empty)"),
            text => Self::Exact(text),
        }
    }

    fn advice(text: impl Into<String>) -> Self {
        Self::Advice(text.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Exact(text) | Self::Advice(text)) = self;
        f.write_str(text)
    }
}

/// Each under the name that its screen gives it.
pub type Fields = Vec<(&'static str, Value)>;

/// In the order of the Payment Account screen.
pub fn for_cornerstone(server: &Server, account: &Account) -> Fields {
    let (dialect, typed) = (&account.dialect, &account.typed);
    let url = |route| Value::exact(server.url(&format!("/accounts/{}/{route}", account.name)));
    let headers: Vec<_> =
        dialect.refund_headers.iter().map(|(name, _)| format!("{name}=(secret)")).collect();
    let headers = match headers.is_empty() {
        true => Value::exact(""),
        false => Value::advice(headers.join(",")),
    };
    let key = match dialect.keyring {
        Keyring::Signed { .. } => Value::advice("(the value of secret_key)"),
        Keyring::Unsigned => Value::exact(""),
    };
    let webhook = account.webhook_url.as_ref().map_or("not set", |_| "set");
    let webhook =
        format!("(shown once you save; copy it to Quoin's webhook_url, which is {webhook})");
    vec![
        ("Payment Redirect URL", url("pay")),
        ("Redirection Type", Value::advice("HttpPost (QueryString also works, for small carts)")),
        ("Payment Redirection Request Parameters", Value::exact(&typed.payment_request_parameters)),
        (
            "Payment Redirection Request Parameter Key Map",
            Value::exact(&typed.payment_request_key_map),
        ),
        (
            "Payment Redirection Response Parameter Key Map",
            Value::exact(&typed.payment_response_key_map),
        ),
        ("Send Billing Address", Value::advice("Yes, so that operators can search by e-mail")),
        ("Billing Address Key Map", Value::exact(&typed.billing_address_key_map)),
        ("Send Shipping Address", Value::advice("No, unless you need it")),
        ("Shipping Address Key Map", Value::exact(&typed.shipping_address_key_map)),
        ("Send Cart Items", Value::advice("Yes, so that the page lists the courses")),
        ("Send Custom Fields", Value::advice("No, unless you need it")),
        ("Refund API URL", url("refund")),
        ("Refund API Header Parameters", headers),
        ("Refund API Request Parameters", Value::exact(&typed.refund_request_parameters)),
        ("Refund Request Parameter Key Map", Value::exact(&typed.refund_request_key_map)),
        ("Refund Response Parameter Key Map", Value::exact(&typed.refund_response_key_map)),
        ("Secret Key", key),
        ("Success Code", Value::exact(&dialect.codes.success)),
        ("Pending Code", Value::exact(dialect.codes.pending.as_deref().unwrap_or_default())),
        ("Web Hook URL", Value::advice(webhook)),
    ]
}

pub fn for_provider(server: &Server, name: &ProviderName) -> Fields {
    vec![
        ("Webhook URL", Value::exact(server.url(&format!("/providers/{name}/webhook")))),
        (
            "Website, if it asks which to allow",
            Value::exact(server.public_url.url().origin().ascii_serialization()),
        ),
    ]
}
