//! What a provider tells Quoin unasked.

use axum::http::HeaderMap;
use hmac::{KeyInit, Mac};
use secrecy::SecretString;

use crate::{
    ids::{OrderRef, ProviderName},
    signing::{keyed, same_secret},
    state::{Claim, Time},
    store::{Settlement, Verification},
};

pub struct Incoming<'a> {
    /// The provider's name in the settings.
    pub provider: &'a ProviderName,
    pub headers: &'a HeaderMap,
    pub body: &'a [u8],
    pub at: Time,
}

impl Incoming<'_> {
    /// For a header that has the hex of the raw body's HMAC.
    pub(super) fn verify<M: Mac + KeyInit>(
        &self,
        header: &str,
        secrets: &[SecretString],
    ) -> Result<(), BadNotice> {
        let given = self.headers.get(header).and_then(|value| hex::decode(value).ok());
        let given = given.ok_or(BadNotice::Forged)?;
        let signs = |secret| {
            same_secret(keyed::<M>(secret).chain_update(self.body).finalize().into_bytes(), &given)
        };
        secrets.iter().any(signs).then_some(()).ok_or(BadNotice::Forged)
    }
}

/// A notice whose signature holds.
pub struct Notice {
    /// For the history. It outlives erasure, so it holds no personal data.
    pub summary: String,
    pub news: News,
}

impl Notice {
    pub(super) fn unreadable() -> Self {
        Self { summary: "A webhook that is not a JSON object".into(), news: News::Unreadable }
    }
}

pub enum News {
    /// A test, or something that Quoin has no use for.
    Nothing,
    /// Of a kind that matters, but not in the documented form.
    Unreadable,
    /// Something happened to an order, named by its reference or by one of its charges.
    /// It is only a prompt to ask the provider what.
    Order {
        order: Option<OrderRef>,
        charge_id: Option<String>,
        provider_id: Option<String>,
        /// What it says of money, if anything.
        claim: Option<Claim>,
    },
    Verification {
        order: Option<OrderRef>,
        verification: Verification,
        documents: Documents,
    },
    Settlement(Box<Settlement>),
    /// The only word there will be on a charge, with no amount. `id` is the provider's.
    ChargeWithoutAmount {
        order: OrderRef,
        id: String,
        verdict: Verdict,
    },
    /// Signed, but with a field whose shape leaves the signed text open to other readings.
    Misshapen {
        order: OrderRef,
    },
    /// Word of some refund of the order, with no amount.
    RefundWithoutAmount {
        order: OrderRef,
        id: String,
        verdict: Verdict,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Documents {
    Wanted,
    Received,
    /// The check has expired, or says nothing of them.
    Unstated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Succeeded,
    Failed,
    Closed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadNotice {
    /// This provider sends no notices.
    Unexpected,
    Malformed,
    Forged,
}
