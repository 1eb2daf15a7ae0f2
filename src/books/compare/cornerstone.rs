//! One purchase, against its rows in Cornerstone's book.

use super::{
    Comparison, Finding, Kind, Line, LineKind, Reading, Reason, Scope, Tally, allowed, bases,
    cornerstone_refunds::{Refunds, Shown},
    currency_of, of_kind, parts_of, settle_marked_rows, sum,
};
use crate::{
    books::{line::Flow::Paid, own::Booked, scope::Origin},
    config::Habit,
    money::{Amount, Money},
    state::PaymentState,
};

/// One way in which a true book may show an order.
#[derive(Clone, Copy)]
struct Form {
    /// The price, or that without its tax.
    base: Amount,
    /// That, or what refunds have left of it.
    net: Amount,
    /// How often it stands there.
    times: u32,
}

struct Purchase<'a> {
    payment: &'a Booked,
    scope: &'a Scope,
    refunds: &'a Refunds<'a>,
    rows: Vec<&'a Line>,
    /// What the rows come to, with any discount.
    shown: Money,
    tally: Tally,
    /// Its refunds have no rows or mark of their own.
    is_bare: bool,
}

pub fn with_cornerstone(payment: &Booked, lines: &[Line], scope: &Scope) -> Comparison {
    let (mut found, mut lines, currency) =
        (Comparison::default(), lines.to_vec(), payment.currency);
    let is_marked = settle_marked_rows(&mut lines, payment, scope);
    settle_negative_rows(&mut lines, payment, scope);
    found.count(&lines, currency);
    let refunds = Refunds::of(payment, scope);
    refunds.count_into(&mut found);

    let (of_order, returned): (Vec<_>, Vec<_>) = lines.iter().partition(|l| l.part().0 == Paid);
    let (rows, discounts) =
        (of_kind(&lines, LineKind::Charge), of_kind(&lines, LineKind::Discount));
    let amount = sum(&rows).saturating_sub(sum(&discounts));
    let purchase = Purchase {
        payment,
        scope,
        refunds: &refunds,
        shown: Money { amount, currency: currency_of(&of_order, currency) },
        tally: Tally::of_lines(of_order, Some(currency)),
        is_bare: returned.is_empty() && !is_marked,
        rows,
    };
    if purchase.compare(&mut found) {
        let has_purchase = !purchase.rows.is_empty();
        refunds.compare(&mut found, Shown { rows: returned, has_purchase, is_marked });
    }
    found
}

/// Negative rows that bring the order's rows down to its price are coupons. The rest are refunds.
fn settle_negative_rows(lines: &mut [Line], payment: &Booked, scope: &Scope) {
    let negative: Vec<_> = of_kind(lines, LineKind::Minus).iter().map(|row| row.amount).collect();
    if negative.is_empty() {
        return;
    }
    let [rows, known] = [LineKind::Charge, LineKind::Discount].map(|k| sum(&of_kind(lines, k)));
    let rows = rows.saturating_sub(known);
    let mut bases =
        bases(payment, Habit::WithoutTax, scope).into_iter().filter(|base| *base <= rows);
    let coupons = bases.find_map(|base| parts_of(rows.saturating_sub(base), &negative));
    // A total that stands on each of two rows is not halved by its refund.
    let charges = of_kind(lines, LineKind::Charge);
    let is_total =
        |row: &&Line| row.amount == payment.amount || payment.without_tax().contains(&row.amount);
    let is_repeated = !payment.refunds.is_empty()
        && charges.len() == payment.courses
        && charges.iter().all(is_total);
    let mut coupons = coupons.filter(|_| !is_repeated).into_iter().flatten();
    for row in lines.iter_mut().filter(|line| line.kind == LineKind::Minus) {
        row.kind = if coupons.next() == Some(true) { LineKind::Discount } else { LineKind::Refund };
    }
}

impl Purchase<'_> {
    fn price(&self) -> Money {
        Money { amount: self.payment.amount, currency: self.payment.currency }
    }

    /// Says whether its refunds are still to be compared.
    fn compare(&self, found: &mut Comparison) -> bool {
        let Self { payment, scope, rows, shown, .. } = self;
        let (is_paid, is_of_period) =
            (payment.state == PaymentState::Paid, scope.covers(payment.created_at));
        if is_paid && is_of_period {
            found.ours.add(&Tally::more(Paid, self.price()));
        }
        let days = || rows.iter().filter(|row| scope.may_hold(row.day));
        if rows.is_empty() {
            return !is_of_period || self.explain_absence(found);
        } else if !is_of_period && days().next().is_none() {
            found.name(Reason::OtherDays, self.tally.clone());
            return true;
        } else if !is_paid {
            let state = payment.state;
            let detail =
                format!("The report has {shown} as paid. In Quoin the payment is {state}.");
            found.differs(Kind::EnrolledUnpaid, "", *shown, detail);
            return false;
        } else if !is_of_period {
            let mut others = days().filter(|row| !scope.is_dated_near(row, payment.created_at));
            if let Some(day) = others.find_map(|row| scope.day_of(row)) {
                let paid_on = payment.created_at.with_timezone(&scope.period.zone).date_naive();
                let detail = format!(
                    "The report has {shown} on {day}, under the id of a payment of {paid_on}."
                );
                found.differs(Kind::EnrolledUnpaid, &day.to_string(), *shown, detail);
                return true;
            }
            // With no date, nothing shows that the row is that payment's and not a forger's copy.
            if scope.borders(payment.created_at)
                || scope.origin == (Origin::View { is_whole: true })
                || rows.iter().all(|row| scope.day_of(row).is_some())
            {
                found.name(Reason::OtherDays, Tally::more(Paid, self.price()));
            }
        }
        self.compare_amount(found)
    }

    fn explain_absence(&self, found: &mut Comparison) -> bool {
        let Self { payment, refunds, .. } = self;
        let (price, is_paid) = (self.price(), payment.state == PaymentState::Paid);
        let mut gap = if is_paid { Tally::less(Paid, price) } else { Tally::default() };
        let detail = format!("{price} was paid. The report has no completed order for it.");
        let missing = Finding::new(Kind::MissingAtCornerstone, "", price, detail);
        if payment.paid_order.is_none() {
            return true;
        } else if refunds.returned() < price.amount || !self.is_bare && !refunds.asked().is_zero() {
            found.lacks(missing, payment.created_at, gap);
            return true;
        } else if refunds.asked().is_zero() {
            found.name(Reason::NeverEnrolled, gap);
            return true;
        }
        gap.subtract(&refunds.of_period());
        let missing = Finding { lacking_since: Some(payment.created_at), ..missing };
        found.relies_on(Habit::WithoutRefundedOrders, missing, gap);
        false
    }

    /// The plainest first.
    fn forms(&self) -> Vec<Form> {
        let Self { payment, scope, refunds, rows, .. } = self;
        let choices = |applies: bool, habit| {
            let [with, without] = allowed(habit, scope);
            [(without || !applies).then_some(false), (with && applies).then_some(true)]
        };
        let left = payment.amount.saturating_sub(refunds.asked());
        let are_equal =
            rows.len() == payment.courses && rows.iter().all(|r| r.amount == rows[0].amount);
        let mut forms = Vec::new();
        for is_repeated in choices(self.may_repeat(), Habit::TotalOnEachRow).into_iter().flatten() {
            for is_net in choices(self.may_net(), Habit::NetOfRefunds).into_iter().flatten() {
                for base in bases(payment, Habit::WithoutTax, scope)
                    .into_iter()
                    .filter(|_| are_equal || !is_repeated)
                {
                    let net = if is_net { payment.scaled(left, base) } else { base };
                    forms.push(Form {
                        base,
                        net,
                        times: if is_repeated { rows.len() as u32 } else { 1 },
                    });
                }
            }
        }
        forms
    }

    fn may_repeat(&self) -> bool {
        self.payment.courses > 1 && !self.payment.amount.is_zero()
    }

    fn may_net(&self) -> bool {
        self.is_bare && !self.refunds.asked().is_zero()
    }

    /// Each habit that the rows could show, with whether they do in that form.
    fn habits_in(&self, Form { base, net, times }: Form) -> Reading {
        let has_tax = !self.payment.without_tax().is_empty() && !net.is_zero();
        let habits = [
            (has_tax, Habit::WithoutTax, base != self.payment.amount),
            (self.may_repeat() && !net.is_zero(), Habit::TotalOnEachRow, times > 1),
            (!self.refunds.of_period().is_zero(), Habit::NetOfRefunds, net != base),
        ];
        habits
            .into_iter()
            .filter_map(|(could, habit, does)| could.then_some((habit, does)))
            .collect()
    }

    fn compare_amount(&self, found: &mut Comparison) -> bool {
        let (Self { rows, shown, refunds, .. }, price) = (self, self.price());
        let twice = || {
            let detail = format!("The report has {price} {} times. It was paid once.", rows.len());
            Finding::new(Kind::Duplicate, "", price, detail)
        };
        let other = || {
            let detail = format!("The report has {shown}, and {price} was paid.");
            Finding::new(Kind::Amount, "", price, detail)
        };
        let mut forms = self.forms();
        forms.retain(|it| {
            it.net.times(it.times) == Some(shown.amount) && shown.currency == price.currency
        });
        let Some(&Form { base, net, times }) = forms.first() else {
            let is_twice = rows.len() > 1 && rows.iter().all(|row| row.amount == price.amount);
            found.findings.push(if is_twice { twice() } else { other() });
            return true;
        };
        let mut readings: Vec<_> = forms.iter().map(|form| self.habits_in(*form)).collect();
        readings.dedup();
        match &readings[..] {
            [only] => {
                found.against.extend(only.iter().filter(|(_, does)| !does).map(|(it, _)| *it))
            }
            _ => found.readings = readings,
        }
        if refunds.are_whole_in_period() {
            found.against.push(Habit::WithoutRefundedOrders);
        }

        let step =
            |from: Amount, to: Amount| Tally::of(Paid, price.currency, to.signed() - from.signed());
        // Nothing shows whether an order that is refunded to zero had its tax.
        let base = if net.is_zero() { price.amount } else { base };
        if base != price.amount {
            found.relies_on(Habit::WithoutTax, other(), step(price.amount, base));
        }
        if times > 1 && !net.is_zero() {
            found.relies_on(Habit::TotalOnEachRow, twice(), step(net, shown.amount));
        }
        if net != base {
            let mut gap = step(base, net);
            gap.subtract(&refunds.of_period());
            found.relies_on(Habit::NetOfRefunds, other(), gap);
        }
        net == base
    }
}
