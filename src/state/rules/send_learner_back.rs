//! The rules for the learner's way back: from the provider, and on to the portal.

use crate::{
    cornerstone::Outcome,
    state::{Change, Handoff, Lifecycle, Order, OrderState, SuccessWebhook},
};

impl Change {
    /// The learner is back from the provider with nothing paid.
    pub fn learner_came_back(&mut self, provider_answered: bool) {
        // A learner with a QR code never left, so coming back says nothing about an attempt.
        let visited = |order: &&mut Order| {
            order.is_live() && !matches!(order.handoff, Some(Handoff::Qr { .. }))
        };
        let Some(order) = self.payment.orders.iter_mut().find(visited) else { return };
        if provider_answered {
            order.declined |= order.state == OrderState::Payable;
        } else if order.state.advance(OrderState::Processing) {
            self.note("Back from the provider, which could not be asked for the result");
        }
    }

    /// Records that the browser is being sent back with the current outcome, and gives it.
    pub fn send_learner_back(&mut self) -> Option<Outcome> {
        let outcome = self.payment.outcome()?;
        let earlier = self.payment.standing.returned.replace(outcome.clone());
        if earlier.as_ref() != Some(&outcome) {
            self.note(format!("Sent back to the portal with {outcome}"));
            let window = self.payment.purchase.window();
            // Once told "pending", Cornerstone waits for the webhook.
            let webhook_is_spare = earlier.is_none()
                && match outcome {
                    // In the last minute, the browser may get there after the deadline.
                    Outcome::Success { .. } => {
                        self.policy.webhooks == Some(SuccessWebhook::UnlessReturned)
                            && self.now < window.cutoff()
                    }
                    Outcome::Failure(_) => self.now < window.deadline,
                    Outcome::Pending { .. } => false,
                };
            if webhook_is_spare {
                self.effects.cancel_webhooks(self.payment.purchase.topic());
            }
        }
        Some(outcome)
    }
}
