//! The rules for whether and when a refund goes to the provider, and when it is asked about.

use crate::{
    cornerstone::Failure,
    state::{
        Answer, Ask, CaseKind, Change, Claim, Ground, Lifecycle, OnRefund, Origin, Part, Payment,
        Refund, RefundState, Setback, Task, Time, Urgency, Window,
    },
};

/// Why a refund may not go out. It is judged afresh before every try.
#[derive(Clone, Copy, PartialEq, Eq, strum::Display)]
enum Bar {
    #[strum(to_string = "Cornerstone gave up on it first")]
    GivenUp,
    #[strum(to_string = "its money went back another way first")]
    Overdrawn,
    #[strum(to_string = "its money is disputed")]
    Disputed,
    /// It may be the same money, refunded in the dashboard.
    #[strum(to_string = "a notice of another refund has yet to be confirmed")]
    Unread,
}

impl Bar {
    fn may_lift(self) -> bool {
        matches!(self, Self::Disputed | Self::Unread)
    }
}

impl Payment {
    /// Whether it is waiting for a dispute to end, or for an operator to send it regardless.
    pub fn withholds(&self, refund: &Refund) -> bool {
        let Some(order) = self.order(&refund.order_reference) else { return false };
        let balance = self.balance(order);
        let unread_dispute = order.watch.claims.iter().any(|(claim, _)| {
            matches!(claim, Claim::Dispute { .. }) && self.is_worse_than_known(order, claim)
                || claim.is_change_to(Part::Dispute)
        });
        refund.state.is_unconfirmed()
            && !refund.released
            && (balance.disputed > balance.refundable || unread_dispute)
    }
}

impl Change {
    pub(in crate::state) fn review_unsent_refunds(&mut self) {
        // Where the money does not reach for all, the latest goes without.
        self.each_order(|mut on| on.each_refund_newest_first(|mut on| on.review_if_unsent()));
    }
}

impl OnRefund<'_> {
    fn bar(&self) -> Option<Bar> {
        let refund = self.refund();
        if refund.origin == Origin::Cornerstone && !self.payment.awaits(refund, self.now) {
            Some(Bar::GivenUp)
        } else if self.payment.balance(self.order()).is_overdrawn {
            Some(Bar::Overdrawn)
        } else if self.payment.withholds(refund) {
            Some(Bar::Disputed)
        } else {
            let is_unread = |(claim, _): &(Claim, Time)| {
                matches!(claim, Claim::Refund { state, .. } if *state != RefundState::Failed)
                    && !self.payment.has_record_of(self.order(), claim)
                    || claim.is_change_to(Part::Refund)
            };
            let may_be_equal =
                refund.origin == Origin::Cornerstone && refund.state == RefundState::Queued;
            (may_be_equal && self.order().watch.claims.iter().any(is_unread)).then_some(Bar::Unread)
        }
    }

    fn may_be_sent(&self) -> bool {
        self.refund().state.is_unconfirmed() && self.bar().is_none()
    }

    /// Calls off, holds back or lets go a refund that is certainly not at the provider.
    fn review_if_unsent(&mut self) {
        if self.refund().state != RefundState::Queued {
            return;
        }
        match (self.bar(), self.refund().check_at) {
            (None, Some(_)) | (Some(Bar::Disputed | Bar::Unread), None) => {}
            (None, None) => self.refund_mut().check_at = Some(self.now),
            // The lookup that a notice prompts may clear it before then.
            (Some(Bar::Disputed), Some(at))
                if at > self.now && self.payment.balance(self.order()).disputed.is_zero() => {}
            (Some(bar), Some(_)) if bar.may_lift() => {
                self.refund_mut().check_at = None;
                let note = format!("Refund {} waits: {bar}", self.refund().reference);
                self.note(note);
                if bar == Bar::Disputed {
                    self.raise(CaseKind::RefundWithheld, "needs disputed money");
                }
            }
            (Some(bar), _) => self.give_up(bar),
        }
    }

    fn give_up(&mut self, bar: Bar) {
        self.call_off(&bar.to_string());
        let until_then = match self.refund().held_at {
            Some(_) => format!(", and until then {}", Ground::Balance),
            None => String::new(),
        };
        self.raise(CaseKind::RefundNotSent, &format!("was not sent: {bar}{until_then}"));
    }

    /// Frees the amount of a refund that the provider does not have.
    pub(super) fn call_off(&mut self, why: &str) {
        let reference = &self.refund().reference.clone();
        self.refund_mut().state.advance(RefundState::Failed);
        // One more look, since it may have gone out after the backup that was restored.
        self.refund_mut().check_at = self.order().abilities.refund.then_some(self.now);
        self.note(format!("Refund {reference} is not sent: {why}"));
        for kind in [
            CaseKind::RefundWithheld,
            CaseKind::RefundUnresolved,
            CaseKind::RefundOnHold,
            CaseKind::ManualRefund,
        ] {
            self.close_case(kind, reference, "It is not sent.");
        }
        let waiting = self.payment.requests.iter_mut().filter(|request| request.is_for(reference));
        waiting.for_each(|request| request.failure = Some(Failure::NotSent));
    }

    pub(super) fn refund_urgency(&self) -> Urgency {
        if self.may_be_sent() { Urgency::Urgent } else { self.look_urgency() }
    }

    /// `None` unless it is due, and there is something to send or to ask.
    pub fn take_refund_task(&mut self) -> Option<Task> {
        let (now, lease) = (self.now, self.policy.lease);
        let (order, may_send, urgency) =
            (self.order().clone(), self.may_be_sent(), self.refund_urgency());
        let refund = self.refund_mut();
        let is_barred = refund.state == RefundState::Queued && !may_send;
        refund.check_at.filter(|at| *at <= now && !is_barred)?;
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
        // A later try may be on its way, and then it has the last word.
        let is_in_doubt = self.refund().state == RefundState::Sent;
        if is_in_doubt && self.refund().tries != asked.tries && !matches!(answer, Answer::Refund(_))
        {
            return;
        }
        match answer {
            Answer::Refund(report) => return self.observe_refund(report),
            Answer::Setback(setback) => return self.refund_setback(only_try, setback),
            Answer::RefundRefused if is_in_doubt => self.settle(RefundState::Failed),
            Answer::RefundAbsent if is_in_doubt => {
                // Until a try that is still on its way must have landed, it can be taken over.
                let window = self.window();
                let landed = window.deadline + (window.length() / 10).max(self.policy.lease * 4);
                if let Some(bar) = self.bar().filter(|bar| !bar.may_lift() && self.now >= landed) {
                    self.give_up(bar);
                }
            }
            Answer::RefundRefused | Answer::RefundAbsent | Answer::Statement(_) => {}
        }
        self.schedule_refund();
    }

    fn refund_setback(&mut self, only_try: bool, setback: &Setback) {
        let (now, window) = (self.now, self.window());
        self.schedule_refund();
        let refund = self.refund();
        let is_trying = refund.state == RefundState::Sent;
        let planned = match refund.check_at {
            _ if is_trying && setback.lacks_funds => {
                Some(window.next_try(now, window.length() / 20))
            }
            _ if is_trying => Some(window.next_try(now, window.backoff(refund.tries))),
            // Its last look found no answer.
            None if refund.state == RefundState::Failed => {
                Some(window.next_try(now, window.length() / 10))
            }
            planned => planned,
        };
        let next = planned.map(|planned| match setback.not_before {
            Some(lifts) if !is_trying => self.turn_after_limit(lifts, planned),
            _ => setback.delay(planned),
        });
        let refund = self.refund_mut();
        refund.check_at = next;
        if is_trying && only_try && setback.never_sent {
            refund.state.advance(RefundState::Queued);
        }
        if is_trying && setback.lacks_funds && refund.held_at.is_none() {
            refund.held_at = Some(now);
            let note = format!("Refund {} waits: {}", refund.reference, Ground::Balance);
            self.note(note);
            self.raise(CaseKind::RefundOnHold, &format!("cannot be sent: {}", Ground::Balance));
        } else if is_trying && refund.tries <= 3 && now < window.deadline {
            let note =
                format!("Refund {} will be tried again: {}", refund.reference, setback.cause);
            self.note(note);
        }
    }

    /// Plans the next look at the refund, just after news of it.
    pub(super) fn schedule_refund(&mut self) {
        let (now, window) = (self.now, self.window());
        if self.refund().state.is_open() && now >= window.watch_end() {
            self.raise(CaseKind::RefundUnresolved, "has not settled");
        }
        self.refund_mut().check_at = next_look(self.refund(), window, now);
    }

    /// That of the latest request that waits for it, so that a takeover renews the urgency.
    pub(super) fn window(&self) -> Window {
        let refund = self.refund();
        let waiting = self.payment.request_for(&refund.reference);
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
