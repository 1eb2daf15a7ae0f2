//! One order, against a provider's lines for it.

use super::{Comparison, Kind, Line, LineKind, Scope, money, of_kind, purchases_and_refunds, sum};
use crate::{
    money::{Amount, Money},
    state::{DisputeState, Origin, Refund, RefundState},
    store::{Booked, BookedOrder},
};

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
        [Some(refund.reference.as_str()), refund.provider_id.as_deref()]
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
