//! The rules for taking the calls that are due, and the one way in for their answers.

use crate::state::{Answer, Ask, Change, Payment, PaymentState, Task, Time, Urgency};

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
    /// A call for whose provider there is no room waits a moment, and holds up no other.
    pub fn take_due_tasks(&mut self, has_room: impl Fn(&str, Urgency) -> bool) -> Vec<Task> {
        self.close_if_expired();
        self.follow_refunds();
        let (now, before) = (self.now, self.payment.clone());
        let due = |at: Option<Time>| at.is_some_and(|at| at <= now);
        let later = Some(now + self.policy.lease / 4);
        let mut tasks = Vec::new();
        for order in &before.orders {
            if due(order.check_at) {
                if has_room(&order.provider, self.order_urgency(order)) {
                    tasks.extend(self.take_order_task(&order.reference));
                } else if let Some(order) = self.order_mut(&order.reference) {
                    order.check_at = later;
                }
            }
            let refunds = before.refunds.iter().filter(|r| r.order_reference == order.reference);
            for refund in refunds.filter(|refund| due(refund.check_at)) {
                if has_room(&order.provider, self.refund_urgency(refund)) {
                    tasks.extend(self.take_refund_task(&refund.reference));
                } else if let Some(refund) = self.refund_mut(&refund.reference) {
                    refund.check_at = later;
                }
            }
        }
        tasks
    }

    /// The one path for everything that a provider answers, whoever asked.
    pub fn hear(&mut self, task: &Task, answer: &Answer) {
        match &task.ask {
            Ask::LookUp(scope) => self.hear_of_order(task, *scope, answer),
            Ask::SendRefund { refund, in_doubt } => self.hear_of_refund(refund, !in_doubt, answer),
            Ask::LookUpRefund(refund) => self.hear_of_refund(refund, false, answer),
        }
        self.follow_refunds();
    }
}
