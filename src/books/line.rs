//! One amount in another party's book.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use crate::money::{Amount, Currency, SignedAmount};

/// A book has a total for each.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::Display,
)]
#[serde(rename_all = "snake_case")]
pub enum Flow {
    Paid,
    Refunded,
    Disputed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineKind {
    Charge,
    /// Off the charges beside it.
    Discount,
    /// By its status. It is a purchase that has been refunded, or the refund of one.
    Refunded,
    /// Negative, or a debit: a refund, a discount or a dispute.
    Minus,
    Refund,
    /// From a column beside the purchase, which has all of its refunds until the file was made.
    RefundedSoFar,
    PendingRefund,
    RefundReversal,
    Dispute,
    DisputeReversal,
    /// It has no amount, and shows only that the book knows the id.
    Unpaid,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub kind: LineKind,
    pub amount: Amount,
    pub currency: Option<Currency>,
    pub day: Option<NaiveDate>,
    pub more: Option<Box<More>>,
}

/// What most lines lack.
#[derive(Clone, Debug, Default)]
pub struct More {
    /// The order's, where an offer or a surcharge can make the line's differ from it.
    pub order_amount: Option<Amount>,
    /// A refund's.
    pub id: Option<Box<str>>,
    pub stated: Option<Box<Stated>>,
}

/// What a statement's row says of its costs and its payout.
#[derive(Clone, Debug)]
pub struct Stated {
    pub fee: Option<SignedAmount>,
    pub tax: Option<SignedAmount>,
    pub payout: Option<String>,
    pub paid_out_on: Option<NaiveDate>,
}

impl Line {
    pub fn new(kind: LineKind, amount: Amount) -> Self {
        Self { kind, amount, currency: None, day: None, more: None }
    }

    pub fn more_mut(&mut self) -> &mut More {
        self.more.get_or_insert_default()
    }

    pub fn id(&self) -> Option<&str> {
        self.more.as_ref()?.id.as_deref()
    }

    pub fn order_amount(&self) -> Option<Amount> {
        self.more.as_ref()?.order_amount
    }

    pub fn stated(&self) -> Option<&Stated> {
        self.more.as_ref()?.stated.as_deref()
    }

    /// What it adds to which of its book's totals.
    pub(super) fn part(&self) -> (Flow, SignedAmount) {
        use LineKind::*;
        let amount = self.amount.signed();
        match self.kind {
            Charge | Refunded | Unpaid => (Flow::Paid, amount),
            Discount => (Flow::Paid, -amount),
            Minus | Refund | RefundedSoFar | PendingRefund => (Flow::Refunded, amount),
            RefundReversal => (Flow::Refunded, -amount),
            Dispute => (Flow::Disputed, amount),
            DisputeReversal => (Flow::Disputed, -amount),
        }
    }
}
