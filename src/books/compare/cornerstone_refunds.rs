//! A purchase's refunds, against their rows in Cornerstone's book.

use super::{
    Comparison, Finding, Kind, Line, LineKind, Reason, Scope, Tally, bases, currency_of, parts_of,
    sum,
};
use crate::{
    books::{line::Flow::Refunded, own::Booked, scope::Origin as Source},
    config::Habit,
    money::{Amount, Money},
    state::{Origin, RefundState, Time},
};

/// A refund as Cornerstone would know it. It has the amount that it asked for, which an offer makes
/// more than went back, and counts money that its request took over as its own.
struct Known {
    amount: Amount,
    at: Time,
    is_asked: bool,
    /// It was asked for in the period, so the book must have it.
    is_due: bool,
}

pub struct Refunds<'a> {
    payment: &'a Booked,
    scope: &'a Scope,
    /// Those that are due first, and each kind oldest first.
    all: Vec<Known>,
}

/// What the book has of them.
pub struct Shown<'a> {
    pub rows: Vec<&'a Line>,
    pub has_purchase: bool,
    /// The purchase's status says that it was refunded.
    pub is_marked: bool,
}

impl<'a> Refunds<'a> {
    pub fn of(payment: &'a Booked, scope: &'a Scope) -> Self {
        let live = payment.refunds.iter().filter(|refund| {
            refund.state != RefundState::Failed
                && payment.paid_order.as_ref() == Some(&refund.order_reference)
        });
        let mut all: Vec<_> = live
            .map(|refund| {
                let asked = payment.asked.iter().find(|asked| asked.refund == refund.reference);
                let is_own = refund.origin == Origin::Cornerstone;
                let at = asked.filter(|_| !is_own).map_or(refund.created_at, |a| a.created_at);
                let (amount, is_asked) =
                    (asked.map_or(refund.amount, |asked| asked.amount), is_own || asked.is_some());
                Known { amount, at, is_asked, is_due: is_asked && scope.covers(at) }
            })
            .collect();
        all.sort_by_key(|refund| (!refund.is_due, !refund.is_asked, refund.at));
        Self { payment, scope, all }
    }

    fn sum(&self, counts: impl Fn(&Known) -> bool) -> Amount {
        self.all.iter().filter(|refund| counts(refund)).map(|refund| refund.amount).sum()
    }

    fn money(&self, amount: Amount) -> Money {
        Money { amount, currency: self.payment.currency }
    }

    pub fn returned(&self) -> Amount {
        self.sum(|_| true)
    }

    pub fn asked(&self) -> Amount {
        self.sum(|refund| refund.is_asked)
    }

    pub fn of_period(&self) -> Tally {
        Tally::more(Refunded, self.money(self.sum(|refund| refund.is_due)))
    }

    pub fn are_whole_in_period(&self) -> bool {
        !self.all.is_empty() && self.sum(|refund| refund.is_due) >= self.payment.amount
    }

    pub fn count_into(&self, found: &mut Comparison) {
        found.ours.add(&self.of_period());
    }

    /// A refund's row may have the date of its order.
    fn is_dated(&self, row: &Line) -> bool {
        self.scope.day_of(row).is_some() && !self.scope.is_dated_near(row, self.payment.created_at)
    }

    pub fn compare(&self, found: &mut Comparison, Shown { rows, has_purchase, is_marked }: Shown) {
        let Self { payment, scope, .. } = self;
        let (rows, others): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| {
            scope.may_hold(row.day) || !self.is_dated(row) && !self.of_period().is_zero()
        });
        found.name(Reason::OtherDays, Tally::of_lines(others, Some(payment.currency)));
        let shown = Money { amount: sum(&rows), currency: currency_of(&rows, payment.currency) };

        // An earlier refund must never cover a row that could be of this period.
        let is_open_ended = rows.iter().any(|row| !self.is_dated(row));
        let has_history = has_purchase || scope.origin == Source::View { is_whole: true };
        let may_be_shown = |refund: &&Known| {
            scope.borders(refund.at)
                || is_open_ended && (has_history || refund.at > scope.period.times.end)
        };
        let candidates: Vec<_> = self.all.iter().filter(may_be_shown).collect();
        let matched =
            bases(payment, Habit::RefundsWithoutTax, scope).into_iter().find_map(|base| {
                let amounts: Vec<_> =
                    candidates.iter().map(|r| payment.scaled(r.amount, base)).collect();
                parts_of(shown.amount, &amounts).filter(|_| shown.currency == payment.currency)
            });
        let odd = || {
            let stake = if shown.amount.is_zero() { self.money(payment.amount) } else { shown };
            let (due, returned) = (self.sum(|refund| refund.is_due), self.money(self.returned()));
            let detail = format!(
                "The report has {stake} as refunded. In all {returned} has gone back, and {due} of that in these days."
            );
            Finding::new(Kind::Refund, "", stake, detail)
        };
        let Some(matched) = matched.filter(|_| !(is_marked && self.all.is_empty())) else {
            return found.findings.push(odd());
        };

        let mut whole = Amount::default();
        for (refund, is_shown) in candidates.into_iter().zip(matched) {
            let money = self.money(refund.amount);
            if is_shown {
                whole = whole + refund.amount;
            }
            match (is_shown, refund.is_due) {
                (true, true) | (false, false) => {}
                (true, false) if refund.is_asked => {
                    found.name(Reason::OtherDays, Tally::more(Refunded, money))
                }
                (true, false) => found.name(Reason::RefundsUnasked, Tally::more(Refunded, money)),
                (false, true) => {
                    let detail = format!("{money} was refunded, and the report has {shown}.");
                    let lacks_mark =
                        scope.marks_refunds && !is_marked && self.are_whole_in_period();
                    let must_show = has_purchase && (scope.has_refund_column || lacks_mark);
                    let unless = (!must_show).then_some(Habit::WithoutRefunds);
                    let missing =
                        Finding { unless, ..Finding::new(Kind::Refund, "", money, detail) };
                    found.lacks(missing, refund.at, Tally::less(Refunded, money));
                }
            }
        }
        if whole != shown.amount {
            let tax = Tally::of(Refunded, payment.currency, shown.amount.signed() - whole.signed());
            found.relies_on(Habit::RefundsWithoutTax, odd(), tax);
        } else if !whole.is_zero() && !payment.without_tax().is_empty() {
            found.against.push(Habit::RefundsWithoutTax);
        }
        if rows.iter().any(|row| row.kind == LineKind::Refund) {
            found.against.push(Habit::WithoutRefunds);
        }
    }
}
