//! The rules for what notices claim. A claim is kept, and asked about, until a lookup bears it
//! out. One that no lookup bears out is a case.

use crate::state::{
    CaseKind, Claim, DisputeState, OnOrder, Order, OrderState, Payment, Phase, RefundState, Subject,
};

const MOST_CLAIMS: usize = 32;

impl Payment {
    pub(super) fn has_record_of(&self, order: &Order, claim: &Claim) -> bool {
        match claim {
            Claim::Charge { id } => {
                order.charge_id.as_ref() == Some(id) || self.charges_of(order).any(|c| c.id == *id)
            }
            Claim::Void { .. } | Claim::Change { .. } => true,
            Claim::Refund { id, .. } => self.refund_known_as(order, id).is_some(),
            Claim::Dispute { id, .. } => self.disputes_of(order).any(|known| known.id == *id),
        }
    }

    /// Whether it tells of a loss that the record does not show. Other differences may be stale.
    pub(super) fn is_worse_than_known(&self, order: &Order, claim: &Claim) -> bool {
        match claim {
            Claim::Charge { .. } | Claim::Void { .. } | Claim::Change { .. } => false,
            Claim::Refund { state, .. } => {
                *state == RefundState::Failed && !self.bears_out(order, claim)
            }
            Claim::Dispute { id, state } => {
                let known = self.disputes_of(order).find(|known| known.id == *id);
                known.is_none_or(|known| {
                    ![*state, DisputeState::Lost].contains(&known.state)
                        && *state != DisputeState::Won
                })
            }
        }
    }

    pub(super) fn bears_out(&self, order: &Order, claim: &Claim) -> bool {
        match claim {
            Claim::Charge { .. } | Claim::Void { .. } | Claim::Change { .. } => {
                self.has_record_of(order, claim)
            }
            // Nothing follows a failure, so any other word on it is stale.
            Claim::Refund { id, state } => (self.refund_known_as(order, id))
                .is_some_and(|refund| [*state, RefundState::Failed].contains(&refund.state)),
            Claim::Dispute { id, state } => {
                self.disputes_of(order).any(|known| known.id == *id && known.state == *state)
            }
        }
    }
}

impl OnOrder<'_> {
    /// Has the worker ask about it soon, whatever becomes of this process.
    pub fn note_claim(&mut self, claim: &Claim) {
        let (now, soon) = (self.now, self.now + self.policy.lease);
        // A dispute's amount, stage and deadline can change while its state does not. A void or a
        // bare change has no record to show that it is known.
        let is_old = self.payment.bears_out(self.order(), claim)
            && !matches!(claim, Claim::Dispute { .. } | Claim::Void { .. } | Claim::Change { .. });
        if is_old {
            return;
        }
        let order = self.order_mut();
        let watch = &mut order.watch;
        if watch.claims.iter().all(|(known, _)| known != claim) {
            if let Claim::Change { part, .. } = claim {
                // The newest stands for all, so a run of them never crowds out another part's.
                watch.claims.retain(|(known, _)| !known.is_change_to(*part));
            }
            watch.claims.truncate(MOST_CLAIMS - 1);
            watch.claims.push((claim.clone(), now));
            watch.prompts_paid_until = None;
        }
        order.check_at = Some(order.check_at.map_or(soon, |planned| planned.min(soon)));
    }

    /// `asked` is the order as it was when the lookup began. A later claim waits for the next.
    pub(super) fn weigh_claims(&mut self, asked: &Order, was_answered: bool) {
        let (reference, length) = (&asked.reference, self.payment.purchase.window().length());
        for kept @ (claim, came) in &asked.watch.claims {
            let order = self.order();
            if !order.watch.claims.contains(kept) {
                continue;
            }
            let is_known = self.payment.has_record_of(order, claim);
            let is_borne_out = was_answered && self.payment.bears_out(order, claim);
            // A provider's API can lag behind its notices: two minutes if it answers, else a day.
            let patience =
                if was_answered { length / 5 } else { self.payment.purchase.window().day() };
            let is_spent = self.now >= *came + patience;
            let is_unconfirmed = !was_answered || self.payment.is_worse_than_known(order, claim);
            let (kind, subject) = match claim {
                Claim::Charge { .. } if order.state != OrderState::Paid => {
                    (CaseKind::PaymentUnresolved, Subject::order_when(reference, Phase::Claimed))
                }
                // The case of the first notice about it may have been closed long ago.
                _ if is_known && is_spent && is_unconfirmed => {
                    (CaseKind::OddNotice, Subject::claim_at(reference, claim, *came))
                }
                _ => (CaseKind::OddNotice, Subject::claim(reference, claim)),
            };
            if !is_known || is_spent && is_unconfirmed {
                let detail = format!(
                    "A notice told of {claim} of order {reference}, and no lookup has confirmed it."
                );
                self.open_case(kind, subject, detail);
            } else if !is_unconfirmed {
                self.close_case(kind, subject, "A lookup has confirmed it.");
            }
            // It keeps the refund from being presumed to succeed.
            let is_needed = matches!(claim, Claim::Refund { id, state: RefundState::Failed }
                if self.payment.refund_known_as(self.order(), id).is_some_and(|refund| self.payment.awaits(refund, self.now)));
            if is_borne_out || is_spent && !is_needed {
                self.order_mut().watch.claims.retain(|known| known != kept);
            }
        }
    }
}
