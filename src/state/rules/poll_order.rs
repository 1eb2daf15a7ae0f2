//! The rules for when an order is next asked about, what is asked, and how urgently.
//! The comments give times for a window of ten minutes.

use chrono::TimeDelta;

use crate::state::{
    Answer, Ask, Attempt, Claim, DisputeState, OnOrder, OrderReport, OrderState, Origin, Part,
    PaymentState, Refund, Scope, Setback, Statement, Task, Time, Urgency,
};

impl OnOrder<'_> {
    pub(super) fn take_order_task(&mut self) -> Option<Task> {
        let (scope, urgency) = (self.scope(), self.order_urgency());
        if scope == Scope::default() {
            // Another lookup has booked whatever charges are still claimed.
            if self.order().abilities.look_up {
                self.weigh_claims(&self.order().clone(), true);
            }
            self.schedule_order();
            return None;
        }
        self.order_mut().check_at = Some(self.now + self.policy.lease);
        Some(Task { order: self.order().clone(), urgency, ask: Ask::LookUp(scope) })
    }

    fn scope(&self) -> Scope {
        let order = self.order();
        let unpaid = order.state != OrderState::Paid;
        // Made before the database was restored, so anything may have happened to its money.
        let unknown_past = unpaid && order.handoff.is_none();
        let mut scope = Scope {
            close: order.is_live() && order.abilities.close && self.is_unwanted(),
            to_replace: false,
            order: unpaid,
            // Late money may have gone back before it was seen.
            refunds: unknown_past || unpaid && !order.is_live() || self.has_open_outside_refund(),
            disputes: unknown_past || self.has_open_dispute(),
        };
        for (claim, _) in &order.watch.claims {
            // What a new record counts against depends on the order's charges.
            scope.order |= !self.payment.has_record_of(order, claim)
                || matches!(claim, Claim::Void { .. } | Claim::Change { .. });
            // The refund's own lookup may have borne it out already.
            scope.refunds |= matches!(claim, Claim::Refund { .. })
                && !self.payment.bears_out(order, claim)
                || claim.is_change_to(Part::Refund);
            scope.disputes |=
                matches!(claim, Claim::Dispute { .. }) || claim.is_change_to(Part::Dispute);
        }
        if order.abilities.look_up {
            scope
        } else {
            Scope { close: scope.close, ..Scope::default() }
        }
    }

    fn is_unwanted(&self) -> bool {
        let order = self.order();
        self.payment.standing.state != PaymentState::Open || order.handoff.is_none()
    }

    pub(super) fn order_urgency(&self) -> Urgency {
        let order = self.order();
        let window = self.payment.purchase.window();
        let in_time = self.now < window.deadline;
        let to_close = order.abilities.close && self.is_unwanted();
        let learner_waits = order.watch.learner_asked_at.is_some() && in_time;
        if order.is_called_paid() || order.state != OrderState::Paid && learner_waits {
            Urgency::Urgent
        } else if !order.watch.claims.is_empty()
            || order.is_live() && in_time && self.now >= window.cutoff()
            || order.state == OrderState::Payable && to_close
        {
            Urgency::Timely
        } else {
            Urgency::Routine
        }
    }

    pub(super) fn hear_of_order(&mut self, task: &Task, scope: Scope, answer: &Answer) {
        let order = self.order_mut();
        let is_overtaken = order.watch.news_at != task.order.watch.news_at;
        if order.watch.asking_until == task.order.watch.asking_until {
            order.watch.asking_until = None;
        }
        match answer {
            Answer::Statement(Statement { order: report, refunds, disputes }) => {
                if let Some(report) = report {
                    let asked_for = task.order.watch.learner_asked_at;
                    order.watch.learner_asked_at.take_if(|at| Some(*at) == asked_for);
                    order.watch.reads_as_paid = *report == OrderReport::Unpaid(Attempt::Unverified);
                    self.observe_order(report);
                    self.doubt_paid_order(&task.order, report);
                }
                self.observe_refunds(&task.order, refunds);
                disputes.iter().for_each(|report| self.hear_of_dispute(report, is_overtaken));
                self.weigh_claims(&task.order, true);
                self.schedule_order();
            }
            Answer::Setback(setback) => {
                if setback.not_before.is_none() {
                    self.weigh_claims(&task.order, false);
                }
                self.order_setback(task, scope, setback);
            }
            Answer::Refund(_) | Answer::RefundRefused | Answer::RefundAbsent => {}
        }
    }

    fn order_setback(&mut self, task: &Task, scope: Scope, setback: &Setback) {
        let (now, window) = (self.now, self.payment.purchase.window());
        let (is_live, planned) = (self.order().is_live(), self.next_look());
        let pressing = task.urgency > Urgency::Routine && is_live && now < window.deadline;
        let retry = match setback.not_before {
            // Those who wait go first as the limit lifts.
            Some(lifts) if task.urgency == Urgency::Urgent => Some(lifts),
            _ if pressing => Some(now + window.backoff(2).max(self.least_pause())),
            // An order that is still to be closed is not given up for a rate limit.
            Some(lifts) if scope.close => planned.or(Some(lifts)),
            _ => planned,
        };
        self.order_mut().check_at = retry.map(|retry| setback.delay(retry));
        if now >= window.watch_end() && is_live && setback.not_before.is_none() {
            self.stop_watching(true);
        }
    }

    /// Plans the next look at an order, just after news of it.
    pub(super) fn schedule_order(&mut self) {
        if self.order().is_live() && self.now >= self.payment.purchase.window().watch_end() {
            self.stop_watching(self.order().state == OrderState::Processing);
        }
        self.order_mut().check_at =
            self.next_look().into_iter().chain(self.next_look_at_twins()).min();
    }

    fn next_look(&self) -> Option<Time> {
        let order = self.order();
        let (now, window) = (self.now, self.payment.purchase.window());
        if !order.abilities.look_up {
            return (order.is_live() && now < window.watch_end()).then(|| window.watch_end());
        }
        let (length, quiet) =
            (window.length(), now - order.watch.news_at.unwrap_or(order.created_at));
        let after = |pause: TimeDelta| now + pause.max(self.least_pause());
        let for_claims = order
            .watch
            .claims
            .iter()
            .map(|(_, came)| after(((now - *came) / 2).clamp(length / 300, length * 36)));
        // Every six hours, in case the notice of its end is lost.
        let for_open_money = (self.has_open_dispute() || self.has_open_outside_refund())
            .then(|| after(quiet.clamp(length, length * 36)));
        let is_awaited = |r: &Refund| {
            r.origin == Origin::Provider && r.state.is_open() && self.payment.awaits(r, now)
        };
        let for_a_request =
            self.payment.refunds_of(order).any(is_awaited).then(|| after(length / 10));
        let for_payment =
            (order.state != OrderState::Paid && now < window.watch_end()).then(|| {
                let overdue = now - window.deadline;
                let last_chance = window.deadline - length / 30;
                let poll = after(match order.state {
                    _ if order.watch.reads_as_paid => (quiet / 2).clamp(length / 600, length),
                    // After half an hour, about half a day, and a day.
                    _ if !order.is_live() => (overdue * 24).max(length * 3),
                    OrderState::Processing if now >= window.deadline => {
                        (overdue / 2).max(length / 20)
                    }
                    _ if now >= window.deadline => (overdue * 2).max(length / 20),
                    // An older lookup was answered after the learner had asked again.
                    OrderState::Payable if order.watch.learner_asked_at.is_some() => length / 40,
                    // From two seconds to a minute.
                    OrderState::Processing => (quiet / 2).clamp(length / 300, length / 10),
                    // From 15 seconds to two minutes: eight polls, if the learner has walked away.
                    _ => (quiet * 2 / 3).clamp(length / 40, length / 5),
                });
                poll.min(if order.is_live() && now < last_chance {
                    last_chance
                } else {
                    window.watch_end()
                })
            });
        for_claims.chain(for_open_money).chain(for_a_request).chain(for_payment).min()
    }

    fn least_pause(&self) -> TimeDelta {
        let order = self.order();
        let asked = TimeDelta::seconds(order.abilities.poll_seconds.into());
        asked.min(self.payment.purchase.window().length() / 6).max(TimeDelta::milliseconds(100))
    }

    fn has_open_dispute(&self) -> bool {
        let order = self.order();
        self.payment.disputes_of(order).any(|dispute| dispute.state == DisputeState::Open)
    }

    fn has_open_outside_refund(&self) -> bool {
        let order = self.order();
        let mut refunds = self.payment.refunds.iter();
        refunds
            .any(|r| r.counts_against(order) && r.origin == Origin::Provider && r.state.is_open())
    }
}
