//! The model of what the store reads from beside a payment.

use crate::{
    money::Amount,
    state::{
        CaseKind, Nearby, OrderState, Payment, PaymentState, Refund, RefundState, Subject, Time,
        Twin,
    },
};

/// Each case is given with whether it is open.
pub fn of(
    payment: &Payment,
    all: &[&Payment],
    cases: impl Iterator<Item = (CaseKind, Subject, bool)>,
) -> Nearby {
    let purchase = &payment.purchase;
    let twins = all.iter().copied().filter(|other| {
        other.purchase.reference != purchase.reference
            && (other.purchase.created_at - purchase.created_at).abs().num_hours() < 24
            && other.purchase.key() == purchase.key()
    });
    let open = payment.refunds.iter().filter(|refund| refund.state.is_open());
    let mut reissues: Vec<_> = cases
        .filter(|(kind, subject, _)| {
            matches!(kind, CaseKind::RefundLapsed | CaseKind::RefundNotSent)
                && payment.refunds.iter().any(|r| subject.to_string().starts_with(&*r.reference))
        })
        .collect();
    reissues.sort_by_key(|(_, subject, _)| subject.to_string());
    Nearby {
        twins: twins.map(twin).collect(),
        holds: open.filter_map(|r| Some((r.reference.clone(), hold(payment, r, all)?))).collect(),
        reissues,
    }
}

fn twin(other: &Payment) -> Twin {
    let has_money = other.paid_order().is_some_and(|order| {
        let charged: Amount = other.charges_of(order).map(|charge| charge.amount).sum();
        charged > other.refunds.iter().filter(|r| r.counts_against(order)).map(|r| r.amount).sum()
    });
    let is_undecided = matches!(
        other.standing.state,
        PaymentState::Open | PaymentState::Closing | PaymentState::Held
    );
    Twin {
        reference: other.purchase.reference.clone(),
        paid_at: other
            .paid_at()
            .filter(|_| has_money && other.standing.state == PaymentState::Paid),
        is_under_way: is_undecided
            && other.orders.iter().any(|o| o.is_live() || o.state == OrderState::Paid),
    }
}

fn hold(payment: &Payment, refund: &Refund, all: &[&Payment]) -> Option<Time> {
    let provider = |of: &Payment, refund: &Refund| {
        of.order(&refund.order_reference).map(|o| o.provider.clone())
    };
    let own = provider(payment, refund);
    let others = || {
        let all = all.iter().flat_map(|of| of.refunds.iter().map(move |other| (of, other)));
        all.filter(|(of, other)| other.reference != refund.reference && provider(of, other) == own)
            .map(|(_, other)| other)
    };
    let since =
        others().filter_map(|other| other.held_at).filter(|at| *at >= refund.created_at).min();
    since.or(others().any(|other| other.state == RefundState::OnHold).then_some(refund.created_at))
}
