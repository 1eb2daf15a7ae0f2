//! Compares one payment with another book's lines for it. No I/O.

use std::ops::Range;

use super::{
    lines::{Line, LineKind},
    report::{Kind, Totals},
};
use crate::{
    money::{Amount, Currency, Money},
    state::{DisputeState, Origin, PaymentState, Refund, RefundState, Time},
    store::{Booked, BookedOrder},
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

/// Any that is not the `expected` one.
fn currency_of(lines: &[&Line], expected: Currency) -> Currency {
    lines
        .iter()
        .filter_map(|line| line.currency)
        .find(|shown| *shown != expected)
        .unwrap_or(expected)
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

pub fn with_cornerstone(payment: &Booked, lines: &[Line], scope: &Scope) -> Comparison {
    let (mut found, currency) = (Comparison::default(), payment.currency);
    let price = Money { amount: payment.amount, currency };
    let (rows, refund_rows, is_marked_refunded) = purchases_and_refunds(lines, payment, scope);
    let (is_paid, is_of_period) =
        (payment.state == PaymentState::Paid, scope.period.contains(&payment.created_at));
    let live = || {
        payment.refunds.iter().filter(|r| {
            r.state != RefundState::Failed
                && payment.paid_order.as_ref() == Some(&r.order_reference)
        })
    };
    let returned: Amount = live().map(|refund| refund.amount).sum();
    let asked: Vec<_> = live().filter(|refund| refund.origin == Origin::Cornerstone).collect();
    let asked_in_period: Vec<_> =
        asked.iter().filter(|refund| scope.period.contains(&refund.created_at)).collect();

    // A report by course may repeat the order's total on each row.
    let repeats = rows.len() > 1
        && rows.iter().all(|row| row.amount == price.amount)
        && !price.amount.is_zero();
    let is_total_by_course = repeats && rows.len() == payment.courses;
    let shown_in = currency_of(&rows, currency);
    let shown = Money {
        amount: if is_total_by_course { price.amount } else { sum(&rows) },
        currency: shown_in,
    };
    let counts = is_of_period && !rows.is_empty() || rows.iter().any(|row| row.may_be_in_period());
    found.in_quoin.paid.extend((is_paid && is_of_period).then_some(price));
    found.theirs.paid.extend(counts.then_some(shown));

    let net = price.amount.saturating_sub(asked.iter().map(|refund| refund.amount).sum());
    if counts && !is_paid {
        found.differs(
            Kind::EnrolledUnpaid,
            "",
            shown,
            format!("The report has {shown} as paid. In Quoin the payment is {}.", payment.state),
        );
    } else if counts && repeats && !is_total_by_course {
        found.differs(
            Kind::Duplicate,
            "",
            price,
            format!("The report has {price} {} times. It was paid once.", rows.len()),
        );
    } else if counts
        && is_of_period
        && shown != price
        && (shown_in, shown.amount) != (currency, net)
    {
        found.differs(
            Kind::Amount,
            "",
            price,
            format!("The report has {shown}, and {price} was paid."),
        );
    } else if rows.is_empty()
        && payment.paid_order.is_some()
        && is_of_period
        && returned < price.amount
    {
        found.lacks(
            Kind::MissingAtCornerstone,
            "",
            price,
            payment.created_at,
            format!("{price} was paid. The report has no completed order for it."),
        );
    }

    let refunded =
        Money { amount: sum(&refund_rows), currency: currency_of(&refund_rows, currency) };
    if scope.has_refunds {
        found.in_quoin.refunded.extend(asked_in_period.iter().map(|refund| refund.money()));
        found.theirs.refunded.extend(
            refund_rows.iter().filter(|row| row.may_be_in_period()).map(|row| money(row, currency)),
        );
    }
    let expected: Amount = asked_in_period.iter().map(|refund| refund.amount).sum();
    if is_paid
        && (refunded.amount > returned
            || refunded.currency != currency
            || is_marked_refunded && returned.is_zero())
    {
        let stake = if refunded.amount.is_zero() { price } else { refunded };
        found.differs(
            Kind::Refund,
            "",
            stake,
            format!("The report has {stake} as refunded, and {currency} {returned} has gone back."),
        );
    } else if let Some(last) = asked_in_period.iter().map(|refund| refund.created_at).max()
        && scope.has_refunds
        && refunded.amount < expected
        && !is_marked_refunded
        && if rows.is_empty() { !is_of_period } else { shown.amount != net }
    {
        let stake = Money { amount: expected, currency };
        found.lacks(
            Kind::Refund,
            "",
            stake,
            last,
            format!("{stake} was refunded, and the report has {refunded}."),
        );
    }
    found
}

/// Adds to `found`, since a payment may have several orders at one provider.
pub fn with_provider(
    found: &mut Comparison,
    payment: &Booked,
    order: &BookedOrder,
    lines: &[Line],
    scope: &Scope,
) {
    let (charges, refunds, is_marked_refunded) = purchases_and_refunds(lines, payment, scope);
    let is_live = |refund: &Refund| {
        refund.order_reference == order.reference && refund.state != RefundState::Failed
    };
    if let Some(paid) =
        order.paid.filter(|_| is_marked_refunded && !payment.refunds.iter().any(is_live))
    {
        let detail = format!(
            "Order {} is marked as refunded there, and has no refund in Quoin.",
            order.reference
        );
        found.differs(Kind::Refund, &order.reference, paid, detail);
    }
    compare_charges(found, payment, order, &charges, scope);
    compare_refunds(found, payment, order, refunds, lines, scope);
    compare_disputes(found, payment, order, lines, scope);
}

fn compare_charges(
    found: &mut Comparison,
    payment: &Booked,
    order: &BookedOrder,
    lines: &[&Line],
    scope: &Scope,
) {
    let (reference, currency) = (&order.reference, payment.currency);
    let is_of_period = scope.period.contains(&payment.created_at);
    if !is_of_period && !lines.iter().any(|line| line.may_be_in_period()) {
        return;
    }
    let charges: Vec<_> =
        payment.charges.iter().filter(|charge| charge.order_reference == *reference).collect();
    let extra: Vec<_> = charges.iter().filter(|charge| !charge.surplus.is_zero()).collect();
    if is_of_period {
        found
            .in_quoin
            .paid
            .extend(order.paid.into_iter().chain(extra.iter().map(|charge| charge.money())));
        found.theirs.paid.extend(lines.iter().enumerate().map(|(place, line)| {
            match line.order_amount.filter(|_| place == 0) {
                Some(amount) => Money { amount, currency },
                None => money(line, currency),
            }
        }));
    }
    let booked = usize::from(order.paid.is_some()) + extra.len();
    let (Some(paid), Some(first)) = (order.paid, lines.first()) else {
        let since = charges.first().map_or(payment.created_at, |charge| charge.created_at);
        if let Some(paid) = order.paid {
            found.lacks(
                Kind::MissingAtProvider,
                reference,
                paid,
                since,
                format!("Quoin has {paid} as paid for order {reference}."),
            );
        } else if let Some(taken) = lines.get(booked).map(|line| money(line, currency)) {
            found.differs(
                Kind::MissingInQuoin,
                reference,
                taken,
                format!("{taken} was taken for order {reference}, which Quoin has as unpaid."),
            );
        }
        return;
    };
    let agrees = |line: &Line| {
        let taken = money(line, currency);
        let is_of_order = line.order_amount.is_none_or(|amount| {
            amount == paid.amount || amount == payment.amount && taken == paid
        });
        // An order from before charges were recorded may have had an offer.
        let may_be_an_offer =
            charges.is_empty() && line.order_amount.is_some() && taken.currency == paid.currency;
        is_of_order
            && (taken == paid
                || may_be_an_offer
                || charges.iter().any(|charge| charge.money() == taken))
    };
    if lines.len() > booked {
        let detail =
            format!("Order {reference} was charged {} times, and Quoin has {booked}.", lines.len());
        found.differs(
            Kind::Duplicate,
            &format!("{reference}/{}", lines.len()),
            money(first, currency),
            detail,
        );
    } else if let Some(odd) = lines.iter().find(|line| !agrees(line)) {
        let taken = Money {
            amount: odd.order_amount.filter(|amount| *amount != paid.amount).unwrap_or(odd.amount),
            ..money(odd, currency)
        };
        found.differs(
            Kind::Amount,
            reference,
            paid,
            format!("{taken} was taken for order {reference}, and Quoin has {paid}."),
        );
    } else if let Some(last) =
        extra.last().filter(|_| lines.len() < booked && is_of_period && scope.has_disputes)
    {
        // Only a full listing shows each charge, and one that was returned unasked may not be in it.
        if !payment.refunds.iter().any(|refund| refund.origin == Origin::Provider) {
            let detail = format!(
                "Quoin has {booked} charges for order {reference}, and the provider {}.",
                lines.len()
            );
            found.lacks(Kind::MissingAtProvider, &last.id, last.money(), last.created_at, detail);
        }
    }
}

fn compare_refunds<'a>(
    found: &mut Comparison,
    payment: &Booked,
    order: &BookedOrder,
    mut listed: Vec<&'a Line>,
    lines: &'a [Line],
    scope: &Scope,
) {
    listed.extend(of_kind(lines, LineKind::PendingRefund));
    for reversal in of_kind(lines, LineKind::RefundReversal) {
        let undone = listed
            .iter()
            .position(|line| line.id == reversal.id)
            .or(listed.iter().position(|line| line.amount == reversal.amount));
        undone.map(|place| listed.remove(place));
    }
    let is_named = |line: &Line, refund: &Refund| {
        [Some(&refund.reference), refund.provider_id.as_ref()]
            .iter()
            .flatten()
            .any(|id| line.id.as_deref() == Some(id))
    };
    let own: Vec<_> =
        payment.refunds.iter().filter(|refund| refund.order_reference == order.reference).collect();
    let mut unmatched: Vec<_> =
        own.iter().copied().filter(|refund| refund.state != RefundState::Failed).collect();
    let is_of_period = |refund: &Refund| scope.period.contains(&refund.created_at);
    if scope.has_refunds {
        found.in_quoin.refunded.extend(
            unmatched
                .iter()
                .filter(|r| r.state == RefundState::Succeeded && is_of_period(r))
                .map(|r| r.money()),
        );
    }
    // By id first, so that a match by amount cannot take another's refund.
    listed.sort_by_key(|line| !own.iter().any(|refund| is_named(line, refund)));
    for line in listed {
        let (taken, id) = (money(line, payment.currency), line.id.as_deref().unwrap_or_default());
        let by_amount = || {
            unmatched
                .iter()
                .position(|r| r.money() == taken)
                .filter(|_| !own.iter().any(|r| is_named(line, r)))
        };
        let matched = unmatched
            .iter()
            .position(|refund| is_named(line, refund))
            .or_else(by_amount)
            .map(|place| unmatched.remove(place));
        let counts = matched.map_or(line.may_be_in_period(), is_of_period);
        found
            .theirs
            .refunded
            .extend((counts && line.kind != LineKind::PendingRefund).then_some(taken));
        match matched {
            Some(refund) if refund.money() != taken => {
                found.differs(
                    Kind::Refund,
                    &refund.reference,
                    taken,
                    format!(
                        "Refund {} is {taken} there, and {} in Quoin.",
                        refund.reference,
                        refund.money()
                    ),
                );
            }
            None if counts => {
                found.differs(
                    Kind::Refund,
                    &format!("{id}/{}", taken.amount),
                    taken,
                    format!(
                        "{taken} of order {} was refunded there, and not in Quoin.",
                        order.reference
                    ),
                );
            }
            _ => {}
        }
    }
    for refund in unmatched
        .into_iter()
        .filter(|r| scope.has_refunds && r.state == RefundState::Succeeded && is_of_period(r))
    {
        let detail = format!(
            "Quoin has refund {} of {} as done, and the provider does not.",
            refund.reference,
            refund.money()
        );
        found.lacks(Kind::Refund, &refund.reference, refund.money(), refund.created_at, detail);
    }
}

/// Money may be debited while a dispute is open, and a dispute may cost more than the order.
fn compare_disputes(
    found: &mut Comparison,
    payment: &Booked,
    order: &BookedOrder,
    lines: &[Line],
    scope: &Scope,
) {
    if !scope.has_disputes {
        return;
    }
    let (reference, debits) = (&order.reference, of_kind(lines, LineKind::Dispute));
    let currency =
        debits.first().map_or(payment.currency, |line| money(line, payment.currency).currency);
    let debited = Money {
        amount: sum(&debits).saturating_sub(sum(&of_kind(lines, LineKind::DisputeReversal))),
        currency,
    };
    let own: Vec<_> =
        payment.disputes.iter().filter(|dispute| dispute.order_reference == *reference).collect();
    let in_state = |state| own.iter().filter(move |dispute| dispute.state == state);
    let lost: Amount = in_state(DisputeState::Lost).map(|dispute| dispute.amount).sum();
    let lost_in_period = || {
        in_state(DisputeState::Lost).filter(|dispute| scope.period.contains(&dispute.created_at))
    };
    let is_debited = !debited.amount.is_zero() && debits.iter().any(|line| line.may_be_in_period());
    found.in_quoin.disputed.extend(lost_in_period().map(|dispute| dispute.money()));
    found.theirs.disputed.extend(is_debited.then_some(debited));

    let has_fees = debited.amount > payment.amount && !lost.is_zero();
    let is_explained =
        in_state(DisputeState::Open).next().is_some() || debited.amount == lost || has_fees;
    if is_debited && !is_explained && (own.is_empty() || !lost.is_zero() || scope.is_current) {
        found.differs(Kind::Dispute, reference, debited, format!("{debited} of order {reference} was taken back in a dispute. Quoin has {lost} as lost."));
    } else if let Some(dispute) = lost_in_period().find(|_| debited.amount.is_zero()) {
        let detail = format!(
            "Quoin has {} of order {reference} as lost in a dispute, and the provider has taken none.",
            dispute.money()
        );
        found.lacks(
            Kind::Dispute,
            reference,
            dispute.money(),
            dispute.updated_at.unwrap_or(dispute.created_at),
            detail,
        );
    }
}
