//! Whether any work is about to come due. While none is, the queues leave Postgres alone.

use std::time::Duration;

use chrono::TimeDelta;
use tokio::{sync::watch, time::Instant};

use crate::{state::Time, store::now};

/// The watch learns what is due once a second, so this overlaps its rounds.
const LOOK_AHEAD: TimeDelta = TimeDelta::seconds(2);
const STAY_AWAKE: Duration = Duration::from_secs(3);
/// In case the watch is stuck.
const LONGEST_SLEEP: Duration = Duration::from_secs(30);

pub struct Wakefulness {
    until: watch::Sender<Instant>,
}

impl Default for Wakefulness {
    fn default() -> Self {
        Self { until: watch::Sender::new(Instant::now() + STAY_AWAKE) }
    }
}

impl Wakefulness {
    pub fn expect_work(&self, due: Option<Time>) {
        if due.is_some_and(|due| due < now() + LOOK_AHEAD) {
            self.until.send_replace(Instant::now() + STAY_AWAKE);
        }
    }

    pub async fn sleep_while_idle(&self) {
        let mut until = self.until.subscribe();
        let awake = until.wait_for(|until| Instant::now() < *until);
        let _ = tokio::time::timeout(LONGEST_SLEEP, awake).await;
    }
}
