//! Work that nobody is waiting on. Deadlines, polls, retries and webhooks are rows in Postgres,
//! claimed under a lease, so any instance can carry on where another stopped. Beside those run the
//! watch for trouble, the daily reconciliation, the ledger and housekeeping.

mod daily;
mod descriptions;
mod housekeeping;
mod ledger;
mod payments;
mod probes;
pub mod queue;
mod survey;
mod watch;
mod webhooks;

use tokio_util::sync::CancellationToken;

use crate::{app::Current, state::Payment, store};

/// Each takes the current settings at the start of a round, so a reload interrupts nothing.
pub fn start(current: &Current, stop: &CancellationToken) {
    let tasks = &current.get().tasks;
    tasks.spawn(watch::run(current.clone(), stop.clone()));
    tasks.spawn(daily::run(current.clone(), stop.clone()));
    tasks.spawn(descriptions::run(current.clone(), stop.clone()));
    tasks.spawn(ledger::run(current.clone(), stop.clone()));
    tasks.spawn(housekeeping::run(current.clone(), stop.clone()));
    tasks.spawn(queue::drain::<Payment>(current.clone(), stop.clone()));
    tasks.spawn(queue::drain::<store::Webhook>(current.clone(), stop.clone()));
}
