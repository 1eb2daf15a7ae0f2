//! When a queue next has work. It sleeps until then only while the watch keeps confirming that,
//! so a watch that is stuck holds nothing up.

use std::time::Duration;

use chrono::TimeDelta;
use tokio::{
    sync::watch,
    time::{Instant, timeout_at},
};

use crate::{state::Time, store::Clock};

/// The watch learns what is due once a second, so these overlap its rounds. Work that is further
/// off is often called off, and the watch tells of it again if it is not.
const LOOK_AHEAD: TimeDelta = TimeDelta::seconds(2);
const TRUST: Duration = Duration::from_secs(2);

#[derive(Clone, Copy)]
struct Setting {
    due: Option<Time>,
    trusted_until: Instant,
}

pub struct Alarm {
    setting: watch::Sender<Setting>,
    clock: Clock,
}

impl Alarm {
    pub fn new(clock: Clock) -> Self {
        Self {
            setting: watch::Sender::new(Setting { due: None, trusted_until: Instant::now() }),
            clock,
        }
    }

    pub fn expect_work(&self, due: Option<Time>) {
        let Some(due) = due.filter(|due| *due < self.clock.now() + LOOK_AHEAD) else { return };
        self.setting.send_if_modified(|setting| {
            let is_sooner = setting.due.is_none_or(|set| due < set);
            setting.due = if is_sooner { Some(due) } else { setting.due };
            is_sooner
        });
    }

    /// `first_due` is of all of the queue's work, whichever instance made it.
    pub fn confirm(&self, first_due: Option<Time>) {
        self.expect_work(first_due);
        self.setting.send_modify(|setting| setting.trusted_until = Instant::now() + TRUST);
    }

    /// It is then unset, since the claim that follows tells what is next.
    pub async fn sleep_until_due(&self) {
        let mut setting = self.setting.subscribe();
        loop {
            let Setting { due, trusted_until } = *setting.borrow_and_update();
            if Instant::now() >= trusted_until || due.is_some_and(|due| due <= self.clock.now()) {
                return self.setting.send_modify(|setting| setting.due = None);
            }
            let wake = due.map_or(trusted_until, |due| self.clock.instant(due).min(trusted_until));
            let _ = timeout_at(wake, setting.changed()).await;
        }
    }
}
