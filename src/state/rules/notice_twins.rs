//! The rules for one purchase that comes as two requests, from two tabs or the Back button.
//! Neither is ever refused, since it may be meant.

use serde::Deserialize;

use crate::state::{CaseKind, Change, Order, Payment, PaymentState, Time, Twin};

/// What a learner is told of another payment before they pay. A later one is graver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Earlier {
    Nothing,
    UnderWay,
    Paid,
}

impl Payment {
    pub fn earlier(&self) -> Earlier {
        let of = |twin: &Twin| match twin.paid_at {
            Some(_) => Earlier::Paid,
            None if twin.is_under_way => Earlier::UnderWay,
            None => Earlier::Nothing,
        };
        self.nearby.twins.iter().map(of).max().unwrap_or(Earlier::Nothing)
    }

    /// Whether the order pays for what another payment still pays for.
    pub fn pays_again(&self, order: &Order) -> bool {
        self.standing.repeats.is_some()
            && self.paid_order() == Some(order)
            && self.twin_paid_first().is_some()
    }

    /// Both payments judge by the same order of events, so only one of them is the second.
    fn twin_paid_first(&self) -> Option<&Twin> {
        let own = (self.paid_at()?, &self.purchase.reference);
        let mut twins = self.nearby.twins.iter();
        twins.rfind(|twin| twin.paid_at.is_some_and(|at| (at, &twin.reference) < own))
    }
}

impl Change {
    pub(in crate::state) fn review_twins(&mut self) {
        let payment = &self.payment;
        let is_unjudged = payment.standing.state == PaymentState::Paid
            && payment.standing.repeats.is_none()
            && !payment.is_fully_refunded();
        let Some((twin, order)) =
            payment.twin_paid_first().zip(payment.paid_order()).filter(|_| is_unjudged)
        else {
            return;
        };
        let (first, order) = (twin.reference.clone(), order.reference.clone());
        let detail = format!("Payment {first} had already paid for the same learner and cart.");
        self.note(&detail);
        self.open_case(CaseKind::PaidTwice, &order, detail);
        self.payment.standing.repeats = Some(first);
    }

    /// A twin that was paid a moment earlier may not have been committed yet.
    pub(super) fn next_look_at_twins(&self) -> Option<Time> {
        let settled = self.payment.paid_at()? + self.policy.lease;
        let may_be_paid = self.payment.nearby.twins.iter().any(|twin| twin.paid_at.is_none());
        (may_be_paid && self.now < settled).then_some(settled)
    }
}
