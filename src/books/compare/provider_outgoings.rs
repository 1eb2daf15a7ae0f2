//! One order's refunds and disputes, against a provider's lines for it.

use chrono::TimeDelta;

use super::{
    Comparison, Finding, Kind, Line, LineKind, Reason, Scope, Tally, money, of_kind, parts_of, sum,
};
use crate::{
    books::{
        line::Flow::{Disputed, Refunded},
        own::{Booked, BookedOrder},
        scope::Origin,
    },
    config::Habit,
    money::{Amount, Money},
    state::{Dispute, DisputeState, Refund, RefundState},
};

/// A refund can be this much older than its line. An older one must not cover another's.
const TIME_TO_SETTLE: TimeDelta = TimeDelta::days(7);

pub struct Outgoings<'a> {
    pub payment: &'a Booked,
    pub order: &'a BookedOrder,
    pub scope: &'a Scope,
}

fn is_named(line: &Line, refund: &Refund) -> bool {
    line.id()
        .is_some_and(|id| *id == *refund.reference || Some(id) == refund.provider_id.as_deref())
}

impl<'a> Outgoings<'a> {
    fn refunds(&self) -> impl Iterator<Item = &'a Refund> {
        self.payment.refunds.iter().filter(|refund| refund.order_reference == self.order.reference)
    }

    fn disputes(&self) -> impl Iterator<Item = &'a Dispute> {
        self.payment.disputes.iter().filter(|d| d.order_reference == self.order.reference)
    }

    /// It is in Quoin's total.
    fn counts(&self, refund: &Refund) -> bool {
        refund.state == RefundState::Succeeded && self.scope.covers(refund.created_at)
    }

    pub fn settle_debits(&self, lines: &mut [Line]) {
        for line in lines.iter_mut().filter(|line| line.kind == LineKind::Minus) {
            let is_dispute = self.payment.is_only_disputed(self.order, line.amount);
            line.kind = if is_dispute { LineKind::Dispute } else { LineKind::Refund };
        }
    }

    pub fn compare_refunds(&self, found: &mut Comparison, lines: &[Line], is_marked: bool) {
        let Self { order, scope, .. } = self;
        let mut unmatched: Vec<_> =
            self.refunds().filter(|r| r.state != RefundState::Failed).collect();
        unmatched.sort_by_key(|refund| (!self.counts(refund), refund.created_at));
        for refund in unmatched.iter().filter(|refund| self.counts(refund)) {
            found.ours.add(&Tally::more(Refunded, refund.money()));
        }
        if let Some(paid) = order.paid.filter(|_| is_marked && unmatched.is_empty()) {
            let reference = &order.reference;
            let detail = format!(
                "Order {reference} is marked as refunded there, and has no refund in Quoin."
            );
            found.differs(Kind::Refund, reference, paid, detail);
        }
        let mut listed = self.standing_lines(found, lines);
        // By id first, so that a match by amount cannot take another's refund.
        listed.sort_by_key(|line| !self.refunds().any(|refund| is_named(line, refund)));
        if listed.iter().any(|line| line.kind != LineKind::RefundedSoFar) {
            found.against.push(Habit::WithoutRefunds);
        }
        for line in &listed {
            self.match_line(found, line, &mut unmatched);
        }
        let has_purchase = lines.iter().any(|line| line.kind == LineKind::Charge);
        for refund in unmatched.into_iter().filter(|refund| self.counts(refund)) {
            let (reference, money) = (&refund.reference, refund.money());
            let must_show = scope.has_refunds || scope.has_refund_column && has_purchase;
            let detail = format!(
                "Quoin has refund {reference} of {money} as done, and the provider does not."
            );
            let missing = Finding::new(Kind::Refund, reference, money, detail);
            let missing =
                Finding { unless: (!must_show).then_some(Habit::WithoutRefunds), ..missing };
            found.lacks(missing, refund.created_at, Tally::less(Refunded, money));
        }
    }

    /// The refunds' lines, less those that a reversal undoes.
    fn standing_lines<'l>(&self, found: &mut Comparison, lines: &'l [Line]) -> Vec<&'l Line> {
        let kinds = [LineKind::Refund, LineKind::PendingRefund, LineKind::RefundedSoFar];
        let mut listed: Vec<_> = lines.iter().filter(|line| kinds.contains(&line.kind)).collect();
        for reversal in of_kind(lines, LineKind::RefundReversal) {
            let is_equal = |line: &&Line| line.amount == reversal.amount;
            let by_id = listed.iter().position(|line| is_equal(line) && line.id() == reversal.id());
            let has_failed =
                |r: &Refund| r.state == RefundState::Failed && r.amount == reversal.amount;
            let money = money(reversal, self.payment.currency);
            if let Some(place) = by_id.or(listed.iter().position(is_equal)) {
                listed.remove(place);
            } else if !self.scope.may_hold(reversal.day) || self.refunds().any(has_failed) {
                found.name(Reason::OtherDays, Tally::less(Refunded, money));
            } else {
                let order = &self.order.reference;
                let detail = format!(
                    "A refund of {money} of order {order} was reversed there, and not in Quoin."
                );
                found.differs(Kind::Refund, &format!("{order}/-{}", money.amount), money, detail);
            }
        }
        listed
    }

    fn match_line(&self, found: &mut Comparison, line: &Line, unmatched: &mut Vec<&Refund>) {
        let (scope, taken) = (self.scope, money(line, self.payment.currency));
        let is_of_period = scope.may_hold(line.day);
        let could_be = |refund: &Refund| {
            refund.money() == taken
                && (!is_of_period || refund.created_at + TIME_TO_SETTLE >= scope.period.times.start)
        };
        let chosen = if line.kind == LineKind::RefundedSoFar {
            let amounts: Vec<_> = unmatched.iter().map(|refund| refund.amount).collect();
            parts_of(taken.amount, &amounts).unwrap_or_default()
        } else {
            let is_any_named = self.refunds().any(|refund| is_named(line, refund));
            let is_it = |refund: &&Refund| {
                if is_any_named { is_named(line, refund) } else { could_be(refund) }
            };
            let place = unmatched.iter().position(is_it);
            (0..unmatched.len()).map(|own| Some(own) == place).collect()
        };
        let mut chosen = chosen.into_iter();
        let matched: Vec<_> = unmatched.extract_if(.., |_| chosen.next() == Some(true)).collect();
        match matched[..] {
            [] if !is_of_period => found.name(Reason::OtherDays, Tally::more(Refunded, taken)),
            [] => {
                let (id, order) = (line.id().unwrap_or_default(), &self.order.reference);
                let detail =
                    format!("{taken} of order {order} was refunded there, and not in Quoin.");
                found.differs(Kind::Refund, &format!("{id}/{}", taken.amount), taken, detail);
            }
            [refund] if refund.money() != taken => {
                let (reference, own) = (&refund.reference, refund.money());
                let detail = format!("Refund {reference} is {taken} there, and {own} in Quoin.");
                found.differs(Kind::Refund, reference, taken, detail);
            }
            _ => {
                for refund in matched.iter().filter(|refund| !self.counts(refund)) {
                    let is_recent = scope.covers(refund.created_at);
                    let reason =
                        if is_recent { Reason::RefundsUnderWay } else { Reason::OtherDays };
                    found.name(reason, Tally::more(Refunded, refund.money()));
                }
            }
        }
    }

    /// Money may be debited while a dispute is open, and a dispute may cost more than the order.
    pub fn compare_disputes(&self, found: &mut Comparison, lines: &[Line]) {
        let Self { payment, order, scope } = self;
        let in_state = |state| self.disputes().filter(move |dispute| dispute.state == state);
        let lost_in_period = || in_state(DisputeState::Lost).filter(|d| scope.covers(d.created_at));
        let (debits, reversals) =
            (of_kind(lines, LineKind::Dispute), of_kind(lines, LineKind::DisputeReversal));
        let mut gap =
            Tally::of_lines(debits.iter().chain(&reversals).copied(), Some(payment.currency));
        for dispute in lost_in_period() {
            found.ours.add(&Tally::more(Disputed, dispute.money()));
            gap.add(&Tally::less(Disputed, dispute.money()));
        }
        found.against.extend((!debits.is_empty()).then_some(Habit::WithoutDisputes));
        let currency = debits.first().and_then(|line| line.currency).unwrap_or(payment.currency);
        let debited = Money { amount: sum(&debits).saturating_sub(sum(&reversals)), currency };
        let lost: Amount = in_state(DisputeState::Lost).map(|dispute| dispute.amount).sum();
        let open: Amount = in_state(DisputeState::Open).map(|dispute| dispute.amount).sum();
        let is_debited = !debited.amount.is_zero() && debits.iter().any(|l| scope.may_hold(l.day));

        // Only a listing is known to add a dispute's fee to its amount.
        let has_fees = !scope.is_file()
            && (debited.amount > payment.amount && !lost.is_zero() || !open.is_zero());
        let is_explained = has_fees || [lost, open, lost + open].contains(&debited.amount);
        let may_be_won_since =
            !scope.is_current() && lost.is_zero() && self.disputes().next().is_some();
        let reference = &order.reference;
        if is_debited && !is_explained && !may_be_won_since {
            let detail = format!(
                "{debited} of order {reference} was taken back in a dispute. Quoin has {lost} as lost."
            );
            found.differs(Kind::Dispute, reference, debited, detail);
        } else if let Some(dispute) = lost_in_period().find(|_| debited.amount.is_zero()) {
            let money = dispute.money();
            let detail = format!(
                "Quoin has {money} of order {reference} as lost in a dispute, and the provider has taken none."
            );
            let since = dispute.updated_at.unwrap_or(dispute.created_at);
            let unless = (scope.origin != Origin::Listing).then_some(Habit::WithoutDisputes);
            let missing =
                Finding { unless, ..Finding::new(Kind::Dispute, reference, money, detail) };
            found.lacks(missing, since, gap);
        } else {
            found.name(Reason::DisputeDebits, gap);
        }
    }
}
