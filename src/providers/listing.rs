//! What a provider lists of its whole account, by date.

use std::ops::Range;

use async_trait::async_trait;
use chrono::TimeDelta;

use super::{Call, Fault};
use crate::{
    money::{Amount, Money, SignedAmount},
    state::Time,
    store::Settlement,
};

#[async_trait]
pub trait Listing: Sync {
    /// The most that one listing should span.
    fn longest_period(&self) -> TimeDelta;

    /// `cursor` is the previous page's. It leaves out what failed, and fails on what it cannot read.
    async fn list(
        &self,
        call: &Call,
        period: &Range<Time>,
        cursor: Option<&str>,
    ) -> Result<ListedPage, Fault>;
}

#[derive(Default)]
pub struct ListedPage {
    pub movements: Vec<Movement>,
    pub payouts: Vec<Settlement>,
    pub cursor: Option<String>,
}

pub struct Movement {
    /// The same each time that it is listed, and no other movement's.
    pub key: String,
    pub kind: MovementKind,
    pub order: String,
    /// For a refund: the id that it was asked for under, or else the provider's.
    pub id: String,
    pub money: Money,
    pub order_amount: Option<Amount>,
    pub at: Time,
    pub costs: Costs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum MovementKind {
    Charge,
    Refund,
    PendingRefund,
    RefundReversal,
    Dispute,
    DisputeReversal,
}

/// Each part is `None` if the provider has not said.
#[derive(Default)]
pub struct Costs {
    pub fee: Option<SignedAmount>,
    pub tax: Option<SignedAmount>,
    /// What it adds to a payout, or takes from it.
    pub net: Option<SignedAmount>,
    pub payout: Option<String>,
    pub bank_reference: Option<String>,
}
