//! One order's charges, against a provider's lines for it.

use chrono::TimeDelta;

use super::{
    Comparison, Finding, Kind, Line, LineKind, Reason, Scope, Tally, money, of_kind,
    provider_outgoings::Outgoings, settle_marked_rows,
};
use crate::{
    books::{
        line::Flow::Paid,
        own::{Booked, BookedOrder},
        scope::Origin as Source,
    },
    money::Money,
    state::{Charge, Origin},
};

/// A statement may date a charge by its payout. One that is later still is another charge.
const TIME_TO_SETTLE: TimeDelta = TimeDelta::days(14);

/// Adds to `found`, since a payment may have several orders at one provider.
pub fn with_provider(
    found: &mut Comparison,
    payment: &Booked,
    order: &BookedOrder,
    lines: &[Line],
    scope: &Scope,
) {
    let (mut lines, outgoings) = (lines.to_vec(), Outgoings { payment, order, scope });
    let is_marked = settle_marked_rows(&mut lines, payment, scope);
    outgoings.settle_debits(&mut lines);
    found.count(&lines, payment.currency);
    compare_charges(found, payment, order, &of_kind(&lines, LineKind::Charge), scope);
    outgoings.compare_refunds(found, &lines, is_marked);
    outgoings.compare_disputes(found, &lines);
}

fn compare_charges(
    found: &mut Comparison,
    payment: &Booked,
    order: &BookedOrder,
    lines: &[&Line],
    scope: &Scope,
) {
    let (reference, currency) = (&order.reference, payment.currency);
    let (is_of_period, mut gap) =
        (scope.covers(payment.created_at), Tally::of_lines(lines.iter().copied(), Some(currency)));
    if !is_of_period && !lines.iter().any(|line| scope.may_hold(line.day)) {
        return found.name(Reason::OtherDays, gap);
    }
    let charges: Vec<_> =
        payment.charges.iter().filter(|charge| charge.order_reference == *reference).collect();
    let extra: Vec<_> = charges.iter().filter(|charge| !charge.surplus.is_zero()).collect();
    let booked: Vec<_> = order.paid.into_iter().chain(extra.iter().map(|c| c.money())).collect();
    for money in booked.iter().filter(|_| is_of_period) {
        found.ours.add(&Tally::more(Paid, *money));
    }
    if let Some(finding) = oddity(payment, order, lines, &charges, booked.len()) {
        return found.findings.push(finding);
    } else if !is_of_period {
        let settled_by = (payment.created_at + TIME_TO_SETTLE).date_naive();
        let is_late = |line: &&&Line| extra.is_empty() && scope.day_of(line) > Some(settled_by);
        let Some(late) = lines.iter().find(is_late) else {
            return found.name(Reason::OtherDays, gap);
        };
        let (taken, day) = (money(late, currency), late.day.unwrap_or_default());
        let detail = format!(
            "{taken} was taken on {day} for order {reference}, which was paid long before."
        );
        return found.differs(Kind::Duplicate, &format!("{reference}/{day}"), taken, detail);
    }
    let (listed, unlisted) = booked.split_at(lines.len());
    listed.iter().for_each(|money| gap.add(&Tally::less(Paid, *money)));
    found.name(Reason::Surcharges, gap);

    // A lookup need not show each charge, nor any book one that was returned unasked.
    let may_be_hidden = scope.origin == Source::Lookups
        || payment.refunds.iter().any(|refund| refund.origin == Origin::Provider);
    for (place, &money) in (lines.len()..).zip(unlisted) {
        let further = place.checked_sub(usize::from(order.paid.is_some())).map(|n| extra[n]);
        let (about, since, detail) = match further {
            Some(_) if may_be_hidden => {
                found.name(Reason::NotShown, Tally::less(Paid, money));
                continue;
            }
            Some(charge) => {
                let (own, theirs) = (booked.len(), lines.len());
                let detail = format!(
                    "Quoin has {own} charges for order {reference}, and the provider {theirs}."
                );
                (charge.id.as_str(), charge.created_at, detail)
            }
            None => {
                let since = charges.first().map_or(payment.created_at, |first| first.created_at);
                (
                    reference.as_str(),
                    since,
                    format!("Quoin has {money} as paid for order {reference}."),
                )
            }
        };
        let missing = Finding::new(Kind::MissingAtProvider, about, money, detail);
        found.lacks(missing, since, Tally::less(Paid, money));
    }
}

/// What is wrong with the lines that are there. Quoin has `booked` charges.
fn oddity(
    payment: &Booked,
    order: &BookedOrder,
    lines: &[&Line],
    charges: &[&Charge],
    booked: usize,
) -> Option<Finding> {
    let (reference, currency) = (&order.reference, payment.currency);
    let Some(paid) = order.paid else {
        let taken = money(lines.get(booked)?, currency);
        let detail = format!("{taken} was taken for order {reference}, which Quoin has as unpaid.");
        return Some(Finding::new(Kind::MissingInQuoin, reference, taken, detail));
    };
    if lines.len() > booked {
        let count = lines.len();
        let detail =
            format!("Order {reference} was charged {count} times, and Quoin has {booked}.");
        let about = format!("{reference}/{count}");
        return Some(Finding::new(Kind::Duplicate, &about, money(lines[0], currency), detail));
    }
    let agrees = |line: &Line| {
        let taken = money(line, currency);
        let is_of_order = line.order_amount().is_none_or(|amount| {
            amount == paid.amount || amount == payment.amount && taken == paid
        });
        // An order from before charges were recorded may have had an offer.
        let may_be_an_offer =
            charges.is_empty() && line.order_amount().is_some() && taken.currency == paid.currency;
        let is_known = taken == paid || charges.iter().any(|charge| charge.money() == taken);
        is_of_order && (is_known || may_be_an_offer)
    };
    let odd = lines.iter().find(|line| !agrees(line))?;
    let amount = odd.order_amount().filter(|amount| *amount != paid.amount).unwrap_or(odd.amount);
    let taken = Money { amount, ..money(odd, currency) };
    let detail = format!("{taken} was taken for order {reference}, and Quoin has {paid}.");
    Some(Finding::new(Kind::Amount, reference, paid, detail))
}
