//! The rules for when a payment next needs attention, and what a provider is then asked.

use chrono::TimeDelta;

use crate::state::{
    CaseKind, Change, Lifecycle, Order, OrderState, Payment, PaymentState, Refund, RefundState,
    Time, Window,
};

/// A call to a provider. Each is safe to repeat, and its result comes back as a new change.
#[derive(Clone, Debug)]
pub enum Task {
    LookUp(Order),
    Close(Order),
    /// `in_doubt`: an earlier try may have arrived, so ask before sending.
    SendRefund {
        order: Order,
        refund: Refund,
        in_doubt: bool,
    },
    LookUpRefund {
        order: Order,
        refund: Refund,
    },
}

/// A call that brought no news.
#[derive(Clone, Debug)]
pub struct Setback {
    pub cause: String,
    /// The provider certainly did not act on it.
    pub never_sent: bool,
    /// When a rate limit lifts.
    pub not_before: Option<Time>,
}

impl Setback {
    /// Never sooner than planned: all who wait on a limit would rush at each slot as it frees.
    fn delay(&self, planned: Time) -> Time {
        self.not_before.map_or(planned, |lifts| lifts.max(planned))
    }
}

impl Payment {
    pub fn due_at(&self) -> Option<Time> {
        let open = self.standing.state == PaymentState::Open;
        (open.then(|| self.purchase.window().cutoff()).into_iter())
            .chain(self.orders.iter().filter_map(|order| order.check_at))
            .chain(self.refunds.iter().filter_map(|refund| refund.check_at))
            .chain(self.requests.iter().filter_map(|request| request.check_at))
            .min()
    }
}

impl Change<'_> {
    /// Applies the deadlines that have passed, and takes the calls that are due. Each is put off
    /// by a lease, so that it comes round again if this process dies before it has a result.
    pub fn take_due_tasks(&mut self) -> Vec<Task> {
        self.close_if_expired();
        self.review_requests();
        let now = self.now;
        let due = |at: Option<Time>| at.is_some_and(|at| at <= now);
        let mut tasks = Vec::new();
        for order in self.payment.orders.clone().iter().filter(|order| due(order.check_at)) {
            tasks.extend(self.take_order_task(&order.reference));
        }
        for refund in self.payment.refunds.clone().iter().filter(|refund| due(refund.check_at)) {
            tasks.extend(self.take_refund_task(&refund.reference));
        }
        tasks
    }

    pub fn take_order_task(&mut self, reference: &str) -> Option<Task> {
        let unwanted = self.payment.standing.state != PaymentState::Open;
        let lease_end = self.now + self.policy.lease;
        let order = self.order_mut(reference)?;
        order.check_at = Some(lease_end);
        if unwanted && order.is_live() && order.abilities.close {
            return Some(Task::Close(order.clone()));
        }
        if order.abilities.look_up {
            return Some(Task::LookUp(order.clone()));
        }
        self.schedule_order(reference);
        None
    }

    pub fn take_refund_task(&mut self, reference: &str) -> Option<Task> {
        let order = self.payment.order(&self.payment.refund(reference)?.order_reference)?.clone();
        let (now, lease) = (self.now, self.policy.lease);
        let refund = self.refund_mut(reference)?;
        // A try in doubt makes up to five calls, and a later try would void its result.
        refund.check_at =
            Some(now + if refund.state == RefundState::Sent { lease * 4 } else { lease });
        if !matches!(refund.state, RefundState::Queued | RefundState::Sent) {
            return Some(Task::LookUpRefund { order, refund: refund.clone() });
        }
        // Recorded as sent before it is: after a crash, the next try must ask first.
        let in_doubt = !refund.state.advance(RefundState::Sent);
        refund.tries += 1;
        Some(Task::SendRefund { order, refund: refund.clone(), in_doubt })
    }

    /// Plans the next look at an order, just after news of it.
    pub(super) fn schedule_order(&mut self, reference: &str) {
        let (now, window) = (self.now, self.payment.purchase.window());
        let closing = self.payment.standing.state != PaymentState::Open;
        let Some(order) = self.order_mut(reference) else { return };
        let pause = match order.state {
            OrderState::Paid => return order.check_at = None,
            _ if now >= window.watch_end() => {
                let in_doubt = order.state == OrderState::Processing;
                return self.stop_watching(reference, in_doubt);
            }
            _ if !order.abilities.look_up => {
                return order.check_at = order.is_live().then(|| window.watch_end());
            }
            OrderState::Processing => window.length() / 300,
            OrderState::Payable if closing => window.length() / 300,
            OrderState::Payable => window.length() / 60,
            OrderState::Closed | OrderState::Creating | OrderState::Abandoned => {
                window.length() / 2
            }
        };
        order.check_at = Some(window.next_try(now, pause.max(least_pause(order, window))));
    }

    pub fn order_setback(&mut self, reference: &str, setback: &Setback) {
        let (now, window) = (self.now, self.payment.purchase.window());
        let Some(order) = self.order_mut(reference) else { return };
        if order.state == OrderState::Paid {
            order.check_at = None;
        } else if now >= window.watch_end() && setback.not_before.is_none() {
            let in_doubt = order.is_live();
            self.stop_watching(reference, in_doubt);
        } else {
            let retry = window.next_try(now, window.backoff(2).max(least_pause(order, window)));
            order.check_at = Some(setback.delay(retry));
        }
    }

    /// Has the worker ask about an order soon, whatever becomes of this process.
    pub fn plan_look_at_order(&mut self, reference: &str) {
        let soon = self.now + self.policy.lease;
        if let Some(order) =
            self.order_mut(reference).filter(|order| order.state != OrderState::Paid)
        {
            order.check_at = Some(order.check_at.map_or(soon, |planned| planned.min(soon)));
        }
    }

    pub fn plan_look_at_refund(&mut self, reference: &str) {
        let soon = self.now + self.policy.lease;
        if let Some(refund) = self.refund_mut(reference) {
            refund.check_at = Some(refund.check_at.map_or(soon, |planned| planned.min(soon)));
        }
    }

    /// Plans the next look at a refund, just after news of it.
    pub fn schedule_refund(&mut self, reference: &str) {
        let Some(window) = self.refund_window(reference) else { return };
        let now = self.now;
        let Some(refund) = self.refund_mut(reference) else { return };
        let age = now - window.created_at;
        // A success can be reversed, and an earlier try can land after a later one was refused.
        let rarely = (now < window.watch_end()).then(|| now + (age * 3).max(window.length() * 2));
        refund.check_at = match refund.state {
            RefundState::Queued | RefundState::Sent | RefundState::Accepted => {
                let pause = (age / 2).clamp(window.length() / 200, window.length() / 10);
                Some(window.next_try(now, pause))
            }
            RefundState::Succeeded => rarely,
            RefundState::Failed if refund.tries > 1 && refund.provider_id.is_none() => rarely,
            RefundState::Failed | RefundState::Manual => None,
        };
        self.flag_if_stale(reference, window);
    }

    pub fn refund_setback(&mut self, tried: &Refund, setback: &Setback) {
        let Some(window) = self.refund_window(&tried.reference) else { return };
        let now = self.now;
        let Some(refund) = self.refund_mut(&tried.reference) else { return };
        if refund.state != RefundState::Sent {
            self.schedule_refund(&tried.reference);
            if let Some(refund) = self.refund_mut(&tried.reference) {
                refund.check_at = refund.check_at.map(|planned| setback.delay(planned));
            }
        } else if refund.tries == tried.tries {
            if setback.never_sent {
                refund.state.advance(RefundState::Queued);
            }
            let retry = window.next_try(now, window.backoff(refund.tries));
            refund.check_at = Some(setback.delay(retry));
            if refund.tries <= 3 {
                self.note(format!(
                    "Refund {} will be tried again: {}",
                    tried.reference, setback.cause
                ));
            }
            self.flag_if_stale(&tried.reference, window);
        }
    }

    /// The window of the latest request that waits for it, so that adoption renews the urgency.
    fn refund_window(&self, reference: &str) -> Option<Window> {
        let own = Window::starting(self.payment.refund(reference)?.created_at, self.policy.window);
        let mut requests = self.payment.requests.iter();
        let waiting = requests.find(|r| r.is_active() && r.refund.as_deref() == Some(reference));
        Some(waiting.map_or(own, |request| request.window()))
    }

    fn flag_if_stale(&mut self, reference: &str, window: Window) {
        let open = [RefundState::Queued, RefundState::Sent, RefundState::Accepted];
        let refund = self.payment.refund(reference).filter(|refund| open.contains(&refund.state));
        if let Some(refund) = refund.filter(|_| self.now >= window.watch_end()) {
            let detail = format!("Refund {reference} of {} has not settled.", refund.money());
            self.open_case(CaseKind::RefundUnresolved, reference, detail);
        }
    }
}

fn least_pause(order: &Order, window: Window) -> TimeDelta {
    TimeDelta::seconds(order.abilities.poll_seconds.into()).min(window.length() / 6)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_that_lifts_soon_brings_no_try_forward() {
        let at = |seconds| Time::UNIX_EPOCH + TimeDelta::seconds(seconds);
        let limited =
            |until| Setback { cause: String::new(), never_sent: true, not_before: Some(at(until)) };
        assert_eq!((limited(1).delay(at(5)), limited(60).delay(at(5))), (at(5), at(60)));
    }
}
