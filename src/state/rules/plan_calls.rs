//! The rules for taking the calls that are due, and the one way in for their answers.

use crate::{
    ids::ProviderName,
    state::{Answer, Ask, Change, Missing, Payment, PaymentState, Task, Time, Urgency},
};

impl Payment {
    pub fn due_at(&self) -> Option<Time> {
        self.due_times().min()
    }

    pub fn due_times(&self) -> impl Iterator<Item = Time> {
        let open = self.standing.state == PaymentState::Open;
        (open.then(|| self.purchase.window().cutoff()).into_iter())
            .chain(self.orders.iter().filter_map(|order| order.check_at))
            .chain(self.refunds.iter().filter_map(|refund| refund.check_at))
            .chain(self.requests.iter().filter_map(|request| request.check_at))
    }

    /// Whether `task` only reads, its lease is all that differs from `before`, and nothing else
    /// comes due within that lease.
    pub fn only_leases(&self, task: &Task, before: &Self) -> bool {
        let mut leased = before.clone();
        let lease = match &task.ask {
            Ask::LookUp(scope) if !scope.close => {
                let mut orders = leased.orders.iter_mut();
                let order = orders.find(|order| order.reference == task.order.reference);
                order.into_iter().for_each(|order| order.check_at = task.order.check_at);
                task.order.check_at
            }
            Ask::LookUpRefund(asked) => {
                let refund =
                    leased.refunds.iter_mut().find(|refund| refund.reference == asked.reference);
                refund.into_iter().for_each(|refund| refund.check_at = asked.check_at);
                asked.check_at
            }
            Ask::LookUp(_) | Ask::SendRefund { .. } => return false,
        };
        leased == *self && self.due_at() == lease
    }
}

impl Change {
    /// Applies the deadlines that have passed, and takes the calls that are due. Each is put off
    /// by a lease, so that it comes round again if this process dies before it has a result.
    /// A call for whose provider there is no room waits a moment, and holds up no other.
    pub fn take_due_tasks(
        &mut self,
        has_room: impl Fn(&ProviderName, Urgency) -> bool,
    ) -> Vec<Task> {
        self.close_if_expired();
        self.catch_up();
        let (now, later) = (self.now, Some(self.now + self.policy.lease / 4));
        let is_due = |at: Option<Time>| at.is_some_and(|at| at <= now);
        let mut tasks = Vec::new();
        self.each_order(|mut on| {
            if is_due(on.order().check_at) {
                match has_room(&on.order().provider, on.order_urgency()) {
                    true => tasks.extend(on.take_order_task()),
                    false => on.order_mut().check_at = later,
                }
            }
            on.each_refund(|mut on| {
                if is_due(on.refund().check_at) {
                    match has_room(&on.order().provider, on.refund_urgency()) {
                        true => tasks.extend(on.take_refund_task()),
                        false => on.refund_mut().check_at = later,
                    }
                }
            });
        });
        tasks
    }

    /// The one path for everything that a provider answers, whoever asked.
    pub fn hear(&mut self, task: &Task, answer: &Answer) -> Result<(), Missing> {
        match &task.ask {
            Ask::LookUp(scope) => {
                self.on_order(&task.order.reference)?.hear_of_order(task, *scope, answer);
            }
            Ask::SendRefund { refund, in_doubt } => {
                self.on_refund(&refund.reference)?.hear_of_refund(refund, !in_doubt, answer);
            }
            Ask::LookUpRefund(refund) => {
                let mut on = self.on_refund(&refund.reference)?;
                if matches!(answer, Answer::Refund(_)) {
                    on.refund_mut().looked_at = Some(on.now);
                }
                on.hear_of_refund(refund, false, answer);
            }
        }
        Ok(())
    }
}
