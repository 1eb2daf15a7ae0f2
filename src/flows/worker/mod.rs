//! Work that nobody is waiting on: deadlines, polling, retries and webhooks. It is all rows in
//! Postgres, claimed under a lease, so any instance can carry on where another stopped.

mod housekeeping;
mod queue;
mod webhooks;

use std::sync::Arc;

use futures_util::future::join_all;
use tokio_util::sync::CancellationToken;

use self::queue::Queue;
use crate::{
    app::{App, Result},
    flows::ask_provider,
    providers::Urgency,
    state::{Payment, Task, Time, now},
    store::{self, DuePayment, Lookup, Quota},
};

pub fn start(app: &Arc<App>, stop: &CancellationToken) {
    app.tasks.spawn(housekeeping::run(app.clone(), stop.clone()));
    app.tasks.spawn(queue::drain::<DuePayment>(app.clone(), stop.clone()));
    app.tasks.spawn(queue::drain::<store::Webhook>(app.clone(), stop.clone()));
}

impl Queue for DuePayment {
    const NAME: &str = "payments";

    async fn claim(app: &App, quotas: &[Quota<'_>], now: Time) -> store::Result<Vec<Self>> {
        app.store.claim_payments(quotas, now).await
    }

    fn account(&self) -> &str {
        &self.account
    }

    async fn work(self, app: &App) -> Result<()> {
        let mut payment = app.payment(Lookup::Reference(&self.reference)).await?;
        let due = app.change_claimed(&mut payment, |change| change.take_due_tasks()).await?;
        let run = async |task: &Task| {
            ask_provider::run(app, &mut payment.clone(), task, urgency(&payment, task))
                .await
                .map(drop)
        };
        join_all(due.iter().map(run)).await.into_iter().collect()
    }
}

fn urgency(payment: &Payment, task: &Task) -> Urgency {
    let (now, window) = (now(), payment.purchase.window());
    match task {
        Task::SendRefund { .. } => Urgency::Urgent,
        Task::LookUpRefund { refund, .. } if payment.awaits(refund, now) => Urgency::Timely,
        Task::LookUp(order) | Task::Close(order) if order.is_live() && now < window.deadline => {
            if now >= window.cutoff() {
                Urgency::Urgent
            } else {
                Urgency::Timely
            }
        }
        _ => Urgency::Routine,
    }
}
