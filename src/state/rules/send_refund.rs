//! The rules for whether and when a refund goes to the provider, and when it is asked about.

use crate::{
    cornerstone::Failure,
    state::{
        Answer, Ask, CaseKind, Change, Claim, Lifecycle, Origin, Payment, Refund, RefundState,
        Setback, Task, Time, Urgency, Window,
    },
};

/// Why a refund may not go out. It is judged afresh before every try.
#[derive(Clone, Copy, PartialEq, Eq, strum::Display)]
enum Bar {
    #[strum(to_string = "Cornerstone gave up on it first")]
    GivenUp,
    #[strum(to_string = "its money went back another way first")]
    Overdrawn,
    /// The only one that may lift.
    #[strum(to_string = "its money is disputed")]
    Disputed,
}

impl Payment {
    /// Whether it is waiting for a dispute to end, or for an operator to send it regardless.
    pub fn withholds(&self, refund: &Refund) -> bool {
        let Some(order) = self.order(&refund.order_reference) else { return false };
        let balance = self.balance(order);
        let unread_dispute = order.watch.claims.iter().any(|(claim, _)| {
            matches!(claim, Claim::Dispute { .. }) && self.is_worse_than_known(order, claim)
        });
        refund.state.is_unconfirmed()
            && !refund.released
            && (balance.disputed > balance.refundable || unread_dispute)
    }
}

impl Change<'_> {
    fn bar_to(&self, refund: &Refund) -> Option<Bar> {
        let order = self.payment.order(&refund.order_reference)?;
        if refund.origin == Origin::Cornerstone && !self.payment.awaits(refund, self.now) {
            Some(Bar::GivenUp)
        } else if self.payment.balance(order).is_overdrawn {
            Some(Bar::Overdrawn)
        } else {
            self.payment.withholds(refund).then_some(Bar::Disputed)
        }
    }

    /// Calls off, holds back or lets go each refund that is certainly not at the provider.
    pub(super) fn review_unsent_refunds(&mut self) {
        for place in (0..self.payment.refunds.len()).rev() {
            let refund = &self.payment.refunds[place];
            if refund.state != RefundState::Queued {
                continue;
            }
            let (reference, money) = (refund.reference.clone(), refund.money());
            match (self.bar_to(refund), refund.check_at) {
                (None, Some(_)) | (Some(Bar::Disputed), None) => {}
                (None, None) => {
                    self.payment.refunds[place].check_at = Some(self.now);
                    self.close_case(CaseKind::RefundWithheld, &reference, "It is being sent.");
                }
                (Some(Bar::Disputed), Some(_)) => {
                    self.payment.refunds[place].check_at = None;
                    self.note(format!("Refund {reference} waits: {}", Bar::Disputed));
                    let detail = format!("Refund {reference} of {money} needs disputed money.");
                    self.open_case(CaseKind::RefundWithheld, &reference, detail);
                }
                (Some(bar), _) => self.give_up_refund(&reference, bar),
            }
        }
    }

    fn give_up_refund(&mut self, reference: &str, bar: Bar) {
        let Some(money) = self.payment.refund(reference).map(Refund::money) else { return };
        self.call_off_refund(reference, &bar.to_string());
        let detail = format!("Refund {reference} of {money} was not sent: {bar}.");
        self.open_case(CaseKind::RefundNotSent, reference, detail);
    }

    /// Frees the amount of a refund that the provider does not have.
    pub(super) fn call_off_refund(&mut self, reference: &str, why: &str) {
        let now = self.now;
        let Some(refund) = self.refund_mut(reference) else { return };
        refund.state.advance(RefundState::Failed);
        // One more look, since it may have gone out after the backup that was restored.
        refund.check_at = Some(now);
        self.note(format!("Refund {reference} is not sent: {why}"));
        for kind in [CaseKind::RefundWithheld, CaseKind::RefundUnresolved] {
            self.close_case(kind, reference, "It is not sent.");
        }
        let waiting = self.payment.requests.iter_mut().filter(|request| request.is_for(reference));
        waiting.for_each(|request| request.failure = Some(Failure::NotSent));
    }

    pub(super) fn refund_urgency(&self, refund: &Refund) -> Urgency {
        if refund.state.is_unconfirmed() && self.bar_to(refund).is_none() {
            Urgency::Urgent
        } else if self.payment.awaits(refund, self.now) {
            Urgency::Timely
        } else {
            Urgency::Routine
        }
    }

    /// `None` unless it is due.
    pub fn take_refund_task(&mut self, reference: &str) -> Option<Task> {
        let (now, lease) = (self.now, self.policy.lease);
        let refund =
            self.payment.refund(reference).filter(|r| r.check_at.is_some_and(|at| at <= now))?;
        let order = self.payment.order(&refund.order_reference)?.clone();
        let may_send = refund.state.is_unconfirmed() && self.bar_to(refund).is_none();
        let urgency = self.refund_urgency(refund);
        let refund = self.refund_mut(reference)?;
        // A try in doubt makes up to five calls, and a later try would void its result.
        let in_doubt = refund.state == RefundState::Sent;
        refund.check_at = Some(now + if in_doubt && may_send { lease * 4 } else { lease });
        if !may_send {
            return Some(Task { order, urgency, ask: Ask::LookUpRefund(refund.clone()) });
        }
        // Recorded as sent before it is: after a crash, the next try must ask first.
        refund.state.advance(RefundState::Sent);
        refund.tries += 1;
        Some(Task { order, urgency, ask: Ask::SendRefund { refund: refund.clone(), in_doubt } })
    }

    /// `only_try`: no other try of it can have reached the provider.
    pub(super) fn hear_of_refund(&mut self, asked: &Refund, only_try: bool, answer: &Answer) {
        let reference = &asked.reference;
        let Some(stored) = self.payment.refund(reference) else { return };
        // A later try may be on its way, and then it has the last word.
        let is_in_doubt = stored.state == RefundState::Sent;
        if is_in_doubt && stored.tries != asked.tries && !matches!(answer, Answer::Refund(_)) {
            return;
        }
        match answer {
            Answer::Refund(report) => return self.observe_refund(reference, report),
            Answer::Setback(setback) => return self.refund_setback(reference, only_try, setback),
            Answer::RefundRefused if is_in_doubt => {
                self.settle_refund(reference, RefundState::Failed)
            }
            Answer::RefundAbsent if is_in_doubt => {
                // Until a try that is still on its way must have landed, it can be taken over.
                let window = self.refund_window(stored);
                let landed = window.deadline + (window.length() / 10).max(self.policy.lease * 4);
                let bar = self.bar_to(stored).filter(|bar| *bar != Bar::Disputed);
                if let Some(bar) = bar.filter(|_| self.now >= landed) {
                    self.give_up_refund(reference, bar);
                }
            }
            Answer::RefundRefused | Answer::RefundAbsent | Answer::Statement(_) => {}
        }
        self.schedule_refund(reference);
    }

    fn refund_setback(&mut self, reference: &str, only_try: bool, setback: &Setback) {
        let Some(window) = self.payment.refund(reference).map(|r| self.refund_window(r)) else {
            return;
        };
        let now = self.now;
        self.schedule_refund(reference);
        let Some(refund) = self.refund_mut(reference) else { return };
        let is_trying = refund.state == RefundState::Sent;
        let planned = match refund.check_at {
            _ if is_trying => Some(window.next_try(now, window.backoff(refund.tries))),
            // Its last look found no answer.
            None if refund.state == RefundState::Failed && now < window.watch_end() => {
                Some(window.next_try(now, window.length() / 10))
            }
            planned => planned,
        };
        refund.check_at = planned.map(|planned| setback.delay(planned));
        if is_trying && only_try && setback.never_sent {
            refund.state.advance(RefundState::Queued);
        }
        if is_trying && refund.tries <= 3 && now < window.deadline {
            self.note(format!("Refund {reference} will be tried again: {}", setback.cause));
        }
    }

    /// Plans the next look at a refund, just after news of it.
    pub(super) fn schedule_refund(&mut self, reference: &str) {
        let Some(refund) = self.payment.refund(reference) else { return };
        let (now, window) = (self.now, self.refund_window(refund));
        if refund.state.is_open() && now >= window.watch_end() {
            let detail = format!("Refund {reference} of {} has not settled.", refund.money());
            self.open_case(CaseKind::RefundUnresolved, reference, detail);
        }
        if let Some(refund) = self.refund_mut(reference) {
            refund.check_at = next_look(refund, window, now);
        }
    }

    /// The window of the latest request that waits for it, so that a takeover renews the urgency.
    fn refund_window(&self, refund: &Refund) -> Window {
        let waiting = self.payment.requests.iter().find(|r| r.is_for(&refund.reference));
        waiting.map_or(Window::starting(refund.created_at, self.policy.window), |r| r.window())
    }
}

fn next_look(refund: &Refund, window: Window, now: Time) -> Option<Time> {
    let age = now - window.created_at;
    // A success can be reversed, and an earlier try can land after a later one was refused.
    let rarely = (now < window.watch_end()).then(|| now + (age * 3).max(window.length() * 2));
    match refund.state {
        // These are followed through their order.
        _ if refund.origin == Origin::Provider => None,
        RefundState::Queued => refund.check_at,
        RefundState::Sent | RefundState::Accepted | RefundState::OnHold => {
            let pause = (age / 2).clamp(window.length() / 200, window.length() / 10);
            Some(window.next_try(now, pause))
        }
        RefundState::Succeeded => rarely,
        RefundState::Failed if refund.tries > 1 && refund.provider_id.is_none() => rarely,
        RefundState::Failed | RefundState::Manual => None,
    }
}
