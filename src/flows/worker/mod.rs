//! Work that nobody is waiting on. Deadlines, polls, retries and webhooks are rows in Postgres,
//! claimed under a lease, so any instance can carry on where another stopped. Beside those run the
//! watch for trouble, the daily reconciliation, the ledger and housekeeping.

mod daily;
mod housekeeping;
mod ledger;
mod payments;
mod probes;
pub mod queue;
mod survey;
mod watch;
mod webhooks;

use std::sync::Arc;

use tokio_util::sync::CancellationToken;

use crate::{
    app::App,
    store::{self, DuePayment},
};

pub fn start(app: &Arc<App>, stop: &CancellationToken) {
    app.tasks.spawn(watch::run(app.clone(), stop.clone()));
    app.tasks.spawn(daily::run(app.clone(), stop.clone()));
    app.tasks.spawn(ledger::run(app.clone(), stop.clone()));
    app.tasks.spawn(housekeeping::run(app.clone(), stop.clone()));
    app.tasks.spawn(queue::drain::<DuePayment>(app.clone(), stop.clone()));
    app.tasks.spawn(queue::drain::<store::Webhook>(app.clone(), stop.clone()));
}
