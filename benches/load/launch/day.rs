//! One Quoin with its default limits and its own Cashfree, and what learners do there.

use std::{
    collections::BTreeSet,
    time::{Duration, Instant},
};

use serde_json::Value;

use crate::{
    start,
    support::{
        Learner, Message, World,
        cashfree::{Cashfree, notify, order_on},
        cluster::Cluster,
        limits::Limits,
    },
};

pub const WINDOW: Duration = Duration::from_secs(600);

pub struct Day {
    pub world: World,
    pub cashfree: Cashfree,
}

/// A learner who has reached the provider.
pub struct Visit {
    learner: Learner,
    pub order: String,
    /// Cornerstone's, which begins before Quoin's.
    pub deadline: Instant,
}

impl Visit {
    /// Gives what the learner takes back to the portal, and how long they waited for it.
    pub async fn come_back(&self) -> (Message, Duration) {
        let (returned, seen) = (Instant::now(), self.learner.come_back().await);
        let answer = match seen.carried() {
            Some(_) => seen.answer(),
            None => self.learner.wait_for_answer().await,
        };
        (answer, returned.elapsed())
    }
}

impl Day {
    pub async fn start(cluster: &Cluster) -> Self {
        let (mut world, cashfree) = (start(cluster).await, Cashfree::start().await);
        cashfree.inner().weather.limits = Limits::of_cashfree();
        world
            .reconfigure(&format!("providers = ['india']\n{}", cashfree.settings("cashfree")))
            .await;
        Self { world, cashfree }
    }

    pub async fn visit(&self) -> Visit {
        let deadline = Instant::now() + WINDOW;
        let request = self.world.request().priced("INR", "4999.00");
        let (learner, order) = self.world.hand_off(request, order_on).await;
        Visit { learner, order, deadline }
    }

    /// Gives the notice, which is not sent yet.
    pub fn pay(&self, visit: &Visit) -> Value {
        self.cashfree.attempt(&visit.order, "SUCCESS").expect("an order that is still payable")
    }

    pub async fn notify(&self, notice: &Value) {
        notify(&self.world.quoin.url, notice).await;
    }

    /// Gives how long it took, unless the deadline came first.
    pub async fn wait_for_success_webhook(&self, visit: &Visit) -> Option<Duration> {
        let started = Instant::now();
        loop {
            let is_over = Instant::now() >= visit.deadline;
            let mut hooks = self.world.portal.attempts(visit.learner.id()).into_iter();
            let found =
                hooks.find(|hook| hook.fields.status() == "100" && hook.at < visit.deadline);
            if found.is_some() || is_over {
                return found.map(|hook| hook.at - started);
            }
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
    }

    pub fn calls_for(&self, order: &str) -> u32 {
        self.cashfree.inner().calls_by_order[order]
    }

    /// For each operation, the most calls that fell within one minute.
    pub fn busiest_minutes(&self) -> String {
        let operations: BTreeSet<_> =
            self.cashfree.inner().calls.iter().map(|(operation, _)| operation.clone()).collect();
        let busiest = operations.iter().map(|operation| {
            let calls = self.cashfree.calls(operation);
            let minute_from = |(place, start): (usize, &Instant)| {
                calls[place..].partition_point(|at| *at - *start < Duration::from_secs(60))
            };
            format!("{operation} {}", calls.iter().enumerate().map(minute_from).max().unwrap())
        });
        busiest.collect::<Vec<_>>().join(", ")
    }

    /// Moves the stored times of a payment's first order to each poll in turn, until none is planned.
    pub async fn skip_to_the_end_of(&self, order: &str) {
        let (db, payment) = (&self.world.db, format!("payments WHERE reference = '{order}'"));
        let next = format!(
            "SELECT extract(epoch FROM now() - due_at) FROM {payment} AND due_at IS NOT NULL"
        );
        while let Some(seconds) = db.column(&next).await.pop() {
            // The allowance would have come back meanwhile, and a poll that it stops is not counted.
            db.execute("DELETE FROM rate_limits").await.unwrap();
            db.shift_times(&seconds, Some(order)).await;
            // Further off than a lease, so the poll is over.
            db.wait_for(&format!("{payment} AND coalesce(due_at > now() + '30s', true)")).await;
        }
    }
}
