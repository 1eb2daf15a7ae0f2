//! An entry in the ledger. Once stored it never changes: news is a further entry on the same matter.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use crate::{
    ids::{AccountName, PaymentRef, ProviderName},
    money::Currency,
    state::{Lines, Mode},
};

/// One account's money at one provider. Only what is in one till is ever posted together.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Till {
    pub account: AccountName,
    pub currency: Currency,
    pub mode: Option<Mode>,
    #[serde(rename = "provider_name")]
    pub provider: ProviderName,
}

/// The comments say what an entry's `tally` counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum PostingKind {
    /// Paid orders.
    Sale,
    /// Paid orders, but not their further charges.
    NoSale,
    Refund,
    Dispute,
    /// Paid orders whose fee has become known, even if it is zero.
    Fee,
    /// Paid orders that were settled in another currency. It has no lines.
    Converted,
    Adjustment,
    /// Movements that are in the payout with an unknown amount.
    Payout,
}

/// What an entry is about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Matter {
    #[serde(flatten)]
    pub till: Till,
    pub kind: PostingKind,
    pub payment: Option<PaymentRef>,
    /// As in the export, or a payout's id.
    pub reference: String,
    /// Tells apart the rows that a provider lists under one reference.
    pub item: Option<String>,
    pub payout: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Posting {
    #[serde(flatten)]
    pub matter: Matter,
    /// If it is closed, Postgres stores the first open day instead.
    pub day: NaiveDate,
    /// The day of the matter's first entry. Postgres keeps it only if that day is closed.
    pub concerns: Option<NaiveDate>,
    pub tally: i64,
    pub lines: Lines,
}

impl Posting {
    /// The day that it would have, if none were closed and nothing had come later.
    pub fn own_day(&self) -> NaiveDate {
        self.concerns.unwrap_or(self.day)
    }
}
