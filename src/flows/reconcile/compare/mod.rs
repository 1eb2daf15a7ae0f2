//! Compares one payment with another book's lines for it. No I/O.

mod cornerstone;
mod provider;

use std::ops::Range;

pub use self::{cornerstone::with_cornerstone, provider::with_provider};
use super::{
    lines::{Line, LineKind},
    report::{Kind, Totals},
};
use crate::{
    money::{Amount, Currency, Money},
    state::Time,
    store::Booked,
};

/// What the other book can be expected to show.
#[derive(Clone)]
pub struct Scope {
    pub period: Range<Time>,
    /// It shows nothing that happened after this.
    pub until: Time,
    /// It is of this moment, so a reversal cannot have been left out.
    pub is_current: bool,
    pub has_refunds: bool,
    pub has_disputes: bool,
}

pub struct Finding {
    pub kind: Kind,
    pub about: String,
    pub money: Money,
    pub detail: String,
    /// For something that the other book lacks: when it happened.
    pub lacking_since: Option<Time>,
}

#[derive(Default)]
pub struct Comparison {
    pub findings: Vec<Finding>,
    pub in_quoin: Totals,
    pub theirs: Totals,
}

impl Comparison {
    fn differs(&mut self, kind: Kind, about: &str, money: Money, detail: String) {
        self.findings.push(Finding {
            kind,
            about: about.to_owned(),
            money,
            detail,
            lacking_since: None,
        });
    }

    fn lacks(&mut self, kind: Kind, about: &str, money: Money, since: Time, detail: String) {
        self.findings.push(Finding {
            kind,
            about: about.to_owned(),
            money,
            detail,
            lacking_since: Some(since),
        });
    }
}

fn of_kind(lines: &[Line], kind: LineKind) -> Vec<&Line> {
    lines.iter().filter(|line| line.kind == kind).collect()
}

fn money(line: &Line, otherwise: Currency) -> Money {
    Money { amount: line.amount, currency: line.currency.unwrap_or(otherwise) }
}

fn sum(lines: &[&Line]) -> Amount {
    lines.iter().map(|line| line.amount).sum()
}

/// A row marked as refunded is the purchase, unless that has rows of its own, or is of another
/// period and amount. Also says whether the purchase is so marked.
fn purchases_and_refunds<'a>(
    lines: &'a [Line],
    payment: &Booked,
    scope: &Scope,
) -> (Vec<&'a Line>, Vec<&'a Line>, bool) {
    let (mut paid, mut refunds, marked) = (
        of_kind(lines, LineKind::Charge),
        of_kind(lines, LineKind::Refund),
        of_kind(lines, LineKind::Refunded),
    );
    let is_purchase = !marked.is_empty()
        && sum(&paid) < payment.amount
        && (scope.period.contains(&payment.created_at)
            || sum(&paid) + sum(&marked) >= payment.amount);
    if is_purchase { &mut paid } else { &mut refunds }.extend(marked);
    (paid, refunds, is_purchase)
}
