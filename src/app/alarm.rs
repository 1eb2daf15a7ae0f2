//! Whether any work is about to come due. The queues leave Postgres alone only while the watch
//! has just found that none is, so a watch that is stuck holds nothing up.

use std::time::Duration;

use chrono::TimeDelta;
use tokio::{
    sync::watch,
    time::{Instant, timeout_at},
};

use crate::{state::Time, store::Clock};

/// The watch learns what is due once a second, so these overlap its rounds.
const LOOK_AHEAD: TimeDelta = TimeDelta::seconds(2);
const REST: Duration = Duration::from_secs(2);
const STAY_AWAKE: Duration = Duration::from_secs(3);

#[derive(Clone, Copy)]
struct Spells {
    awake_until: Instant,
    may_rest_until: Instant,
}

pub struct Wakefulness {
    spells: watch::Sender<Spells>,
    clock: Clock,
}

impl Wakefulness {
    pub fn new(clock: Clock) -> Self {
        let now = Instant::now();
        Self { spells: watch::Sender::new(Spells { awake_until: now, may_rest_until: now }), clock }
    }

    pub fn expect_work(&self, due: Option<Time>) {
        if due.is_some_and(|due| due < self.clock.now() + LOOK_AHEAD) {
            self.spells.send_modify(|spells| spells.awake_until = Instant::now() + STAY_AWAKE);
        }
    }

    /// `first_due` is of all work, on any instance.
    pub fn rest_until(&self, first_due: Option<Time>) {
        self.expect_work(first_due);
        self.spells.send_modify(|spells| spells.may_rest_until = Instant::now() + REST);
    }

    pub async fn sleep_while_idle(&self) {
        let mut spells = self.spells.subscribe();
        loop {
            let Spells { awake_until, may_rest_until } = *spells.borrow_and_update();
            if !(awake_until..may_rest_until).contains(&Instant::now()) {
                return;
            }
            let _ = timeout_at(may_rest_until, spells.changed()).await;
        }
    }
}
