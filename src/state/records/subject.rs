//! What a case is about. One kind and subject make one case, and subjects are stored, so the text
//! of each is written here alone and never changes.

use std::fmt::{self, Display};

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{
    ids::{AccountName, OrderRef, PaymentRef, ProviderName, RefundRef, UniqueId},
    state::{Claim, Dispute, Time},
};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Subject(String);

/// Tells apart the cases of one kind that an order can have in its life.
#[derive(Clone, Copy, strum::Display)]
#[strum(serialize_all = "snake_case")]
pub enum Phase {
    /// Called paid by a notice. Only money closes such a case, and not the order closing.
    Claimed,
    Closed,
    Paid,
}

impl Subject {
    fn of(parts: &[&dyn Display]) -> Self {
        Self(parts.iter().map(ToString::to_string).collect::<Vec<_>>().join("/"))
    }

    pub fn order_when(order: &OrderRef, phase: Phase) -> Self {
        Self::of(&[order, &phase])
    }

    /// A charge or a refund, by the provider's id.
    pub fn movement(order: &OrderRef, id: &str) -> Self {
        Self::of(&[order, &id])
    }

    pub fn claim(order: &OrderRef, claim: &Claim) -> Self {
        Self::of(&[order, claim])
    }

    /// For a further notice about something on record.
    pub fn claim_at(order: &OrderRef, claim: &Claim, came: Time) -> Self {
        Self::of(&[order, claim, &came.timestamp()])
    }

    /// Each stage and deadline needs an answer of its own, and can be lost anew.
    pub fn round_of(dispute: &Dispute) -> Self {
        let due = dispute.respond_by.map_or(0, |due| due.timestamp());
        Self::of(&[&dispute.order_reference, &dispute.id, &dispute.stage, &due])
    }

    pub fn request(refund: &RefundRef, request: &UniqueId) -> Self {
        Self::of(&[refund, request])
    }

    pub fn webhook(id: i64) -> Self {
        Self::of(&[&id])
    }

    /// By the provider's id for the transaction that it tells of.
    pub fn notice(payment: &PaymentRef, id: &str) -> Self {
        Self::of(&[payment, &id])
    }

    pub fn unknown_order(provider: &ProviderName, order: &OrderRef) -> Self {
        Self::of(&[provider, order])
    }

    /// For what has no name but its own words.
    pub fn digest(words: &str) -> Self {
        Self(hex::encode(&Sha256::digest(words)[..12]))
    }
}

/// These cases may have no payment. The store takes their account from before the first slash.
impl Subject {
    pub fn refused_request(account: &AccountName, request: &UniqueId) -> Self {
        Self::of(&[account, request])
    }

    pub fn difference(
        account: &AccountName,
        book: &str,
        kind: impl Display,
        reference: &str,
        about: &str,
    ) -> Self {
        Self::of(&[account, &book, &kind, &reference, &about])
    }

    /// `checked` is the last day of the last good run.
    pub fn failed_runs(account: &AccountName, book: &str, checked: NaiveDate) -> Self {
        Self::of(&[account, &book, &checked])
    }

    /// `since` is the day of the first payment that is still to be compared with the book.
    pub fn reminder(account: &AccountName, book: &str, since: NaiveDate) -> Self {
        Self::of(&[account, &"due", &book, &since])
    }

    /// How each `reminder` begins.
    pub fn any_reminder(account: &AccountName, book: &str) -> Self {
        Self::of(&[account, &"due", &book, &""])
    }

    /// How each of `failed_runs` begins.
    pub fn any_failed_runs(account: &AccountName, book: &str) -> Self {
        Self::of(&[account, &book, &""])
    }
}

impl From<&PaymentRef> for Subject {
    fn from(payment: &PaymentRef) -> Self {
        Self(payment.to_string())
    }
}

impl From<&OrderRef> for Subject {
    fn from(order: &OrderRef) -> Self {
        Self(order.to_string())
    }
}

impl From<&RefundRef> for Subject {
    fn from(refund: &RefundRef) -> Self {
        Self(refund.to_string())
    }
}

impl Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
