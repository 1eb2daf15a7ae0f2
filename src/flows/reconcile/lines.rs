//! Another party's book as plain lines, each under the id by which it names a payment.

use std::collections::HashMap;

use chrono::NaiveDate;

use crate::{
    ids::{OrderRef, RefundRef},
    money::{Amount, Currency, SignedAmount},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineKind {
    Charge,
    /// By its status. It is a purchase that has been refunded, or the refund of one.
    Refunded,
    Refund,
    PendingRefund,
    RefundReversal,
    Dispute,
    DisputeReversal,
    Unpaid,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub kind: LineKind,
    pub amount: Amount,
    pub currency: Option<Currency>,
    /// The order's, where an offer or a surcharge can make `amount` differ from it.
    pub order_amount: Option<Amount>,
    /// A refund's.
    pub id: Option<Box<str>>,
    /// `None` if it has no date.
    pub is_in_period: Option<bool>,
    pub stated: Option<Box<Stated>>,
}

/// What a statement's row says of its costs and its payout.
#[derive(Clone, Debug)]
pub struct Stated {
    pub fee: Option<SignedAmount>,
    pub tax: Option<SignedAmount>,
    pub payout: Option<String>,
    pub paid_out_on: Option<NaiveDate>,
    pub day: Option<NaiveDate>,
}

impl Line {
    pub fn new(kind: LineKind, amount: Amount) -> Self {
        Self {
            kind,
            amount,
            currency: None,
            order_amount: None,
            id: None,
            is_in_period: None,
            stated: None,
        }
    }

    pub fn may_be_in_period(&self) -> bool {
        self.is_in_period != Some(false)
    }
}

#[derive(Default)]
pub struct Lines {
    pub by_key: HashMap<String, Vec<Line>>,
    pub count: usize,
    /// Titles, totals, and rows with no id or of another payment method, shop or account.
    pub skipped: usize,
    /// A file is not empty just because its mapping left every row out.
    pub has_amounts: bool,
}

pub fn is_quoins(key: &str) -> bool {
    OrderRef::parse(key).is_some() || RefundRef::parse(key).is_some()
}

/// A reference is the same in any letter case. Other ids may not be.
pub fn key_of(id: &str) -> String {
    Some(id.to_ascii_uppercase()).filter(|upper| is_quoins(upper)).unwrap_or_else(|| id.to_owned())
}

impl Lines {
    pub fn add(&mut self, id: &str, line: Line) {
        self.count += 1;
        self.by_key.entry(key_of(id)).or_insert_with(|| Vec::with_capacity(1)).push(line);
    }

    /// Those under any of `ids`. Under one of `refund_ids`, any line of money is that refund.
    pub fn take<'a>(
        &mut self,
        ids: impl IntoIterator<Item = &'a str>,
        refund_ids: impl IntoIterator<Item = &'a str>,
    ) -> Vec<Line> {
        let mut taken: Vec<_> =
            ids.into_iter().filter_map(|id| self.by_key.remove(id)).flatten().collect();
        for id in refund_ids {
            taken.extend(self.by_key.remove(id).into_iter().flatten().map(
                |line| match line.kind {
                    LineKind::Charge | LineKind::Refunded | LineKind::Refund => {
                        Line { kind: LineKind::Refund, id: Some(id.into()), ..line }
                    }
                    _ => line,
                },
            ));
        }
        taken
    }
}
