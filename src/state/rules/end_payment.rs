//! The rules for how a payment ends, and for closing one without money.

use crate::{
    cornerstone::{Failure, Outcome},
    state::{Change, Lifecycle, PaymentState},
};

impl Change {
    /// A zero amount needs no provider.
    pub fn grant_if_free(&mut self) {
        if self.payment.purchase.amount.is_zero()
            && self.now < self.payment.purchase.window().cutoff()
            && self.payment.standing.state == PaymentState::Open
        {
            self.note("There is nothing to pay");
            self.conclude(PaymentState::Paid);
        }
    }

    /// Stops the learner paying. It becomes a failure only once no order is payable.
    pub fn close(&mut self, why: Failure) {
        if self.payment.standing.state.advance(PaymentState::Closing) {
            self.payment.standing.failure = Some(why);
            self.note(why.to_string());
            self.abandon_unshown_orders();
            self.hurry_live_order();
            self.fail_if_nothing_is_payable();
        }
    }

    pub fn close_if_expired(&mut self) {
        if self.now >= self.payment.purchase.window().cutoff() {
            self.close(Failure::Expired);
        }
    }

    pub(super) fn fail_if_nothing_is_payable(&mut self) {
        if self.payment.standing.state == PaymentState::Closing
            && self.payment.live_order().is_none()
        {
            self.conclude(PaymentState::Failed);
        }
    }

    /// Enters a final state, and queues the webhook that reports it.
    pub(super) fn conclude(&mut self, state: PaymentState) {
        if !self.payment.standing.state.advance(state) {
            return;
        }
        let purchase = self.payment.purchase.clone();
        let outcome = match (state, self.payment.standing.failure) {
            (PaymentState::Paid, _) if !self.payment.is_fully_refunded() => Outcome::Success {
                reference: purchase.reference.to_string(),
                amount: purchase.amount,
            },
            // After the deadline Cornerstone has failed it by itself.
            (PaymentState::Failed, Some(failure)) if self.now < purchase.deadline => {
                Outcome::Failure(failure)
            }
            _ => return,
        };
        self.queue_webhook(purchase.topic(), purchase.key_id.clone(), purchase.window(), outcome);
    }

    /// Has the worker close, or at least look at, an order that should no longer be paid.
    pub(super) fn hurry_live_order(&mut self) {
        for order in self.payment.orders.iter_mut().filter(|order| order.is_live()) {
            if order.abilities.close || order.abilities.look_up {
                (order.check_at, order.watch.news_at) = (Some(self.now), Some(self.now));
            }
        }
    }
}
