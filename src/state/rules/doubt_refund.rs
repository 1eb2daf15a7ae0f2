//! The rules for when an unsettled refund may be presumed to succeed, and so for which refunds get
//! a provider's scarce lookups. The comments give times for a window of ten minutes.

use chrono::TimeDelta;

use crate::state::{Claim, OnRefund, Part, Payment, Refund, RefundState, Time, Urgency, Window};

impl Payment {
    /// Whether anything speaks against its success.
    pub(super) fn doubts(&self, refund: &Refund, window: Window) -> bool {
        self.is_called_unpaid(refund) || self.look_needed_from(refund, window).is_some()
    }

    /// A notice of failure stands until it is borne out, and one of a hold until the next look.
    /// One of a bare change stays on record until a lookup that began after it has been answered.
    fn is_called_unpaid(&self, refund: &Refund) -> bool {
        let mut claims =
            self.order(&refund.order_reference).into_iter().flat_map(|o| &o.watch.claims);
        claims.any(|(claim, came)| match claim {
            Claim::Refund { id, state } if refund.provider_id.as_ref() == Some(id) => {
                *state == RefundState::Failed
                    || *state == RefundState::OnHold && refund.looked_at < Some(*came)
            }
            Claim::Change { part, .. } => *part == Part::Refund,
            _ => false,
        })
    }

    /// What holds one refund back, such as a lack of funds, usually holds the next. Only a later
    /// look clears this one, and none in its first minute, before the provider has got to it.
    fn look_needed_from(&self, refund: &Refund, window: Window) -> Option<Time> {
        let (_, seen) = self.nearby.holds.iter().find(|(of, _)| *of == refund.reference)?;
        let from = (refund.created_at + window.length() / 10).max(*seen);
        (refund.looked_at < Some(from)).then_some(from)
    }
}

impl OnRefund<'_> {
    /// Doubts come first, then refunds that were never looked at, and then repeats.
    pub(super) fn look_urgency(&self) -> Urgency {
        let (payment, refund, window) = (&self.payment, self.refund(), self.window());
        if !payment.awaits(refund, self.now) || refund.state == RefundState::OnHold {
            return Urgency::Routine;
        }
        match payment.look_needed_from(refund, window) {
            _ if payment.is_called_unpaid(refund) => Urgency::Urgent,
            Some(from) if self.now >= from => Urgency::Urgent,
            None if refund.looked_at < Some(window.created_at) => Urgency::Timely,
            _ => Urgency::Routine,
        }
    }

    /// For a look that a rate limit stopped. Each urgency comes back only once those above it have
    /// had their turn, and all come after a refund that is waiting to be sent.
    pub(super) fn turn_after_limit(&self, lifts: Time, planned: Time) -> Time {
        let half_seconds = |count: i32| -> TimeDelta { self.window().length() / 1200 * count };
        let soon = self.now + half_seconds(6);
        match self.look_urgency() {
            Urgency::Urgent => soon.max(lifts + half_seconds(1)),
            Urgency::Timely => soon.max(lifts + half_seconds(8)),
            Urgency::Routine => planned.max(lifts + half_seconds(16)),
        }
    }
}
