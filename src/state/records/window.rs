//! Cornerstone's ten minutes. Every other delay is a share of them, so that tests can shrink all
//! at once; the comments give each value for ten minutes.

use chrono::{DateTime, TimeDelta, Utc};
use serde::{Deserialize, Serialize};

pub type Time = DateTime<Utc>;

const SHORTEST_PAUSE: TimeDelta = TimeDelta::milliseconds(100);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Window {
    pub created_at: Time,
    pub deadline: Time,
}

impl Window {
    pub fn starting(created_at: Time, length: TimeDelta) -> Self {
        Self { created_at, deadline: created_at + length }
    }

    pub fn length(self) -> TimeDelta {
        self.deadline - self.created_at
    }

    /// Nine minutes in: the last minute is kept for getting the result to Cornerstone.
    pub fn cutoff(self) -> Time {
        self.deadline - self.length() / 10
    }

    pub fn day(self) -> TimeDelta {
        self.length() * 144
    }

    pub fn watch_end(self) -> Time {
        self.deadline + self.day()
    }

    /// Three seconds on, so that the learner's browser usually gets there first.
    pub fn webhook_time(self, now: Time) -> Time {
        let left = (self.deadline - now).max(TimeDelta::zero());
        now + (self.length() / 200).min(left / 4)
    }

    /// When to try again: after `pause` inside the window, then ever more rarely.
    pub fn next_try(self, now: Time, pause: TimeDelta) -> Time {
        let pause = if now < self.deadline {
            pause
        } else {
            ((now - self.deadline) / 2).max(self.length() / 20).min(self.length() * 36)
        };
        now + pause.max(SHORTEST_PAUSE)
    }

    /// Two seconds after the first failure, doubling up to twenty.
    pub fn backoff(self, failures: u32) -> TimeDelta {
        let doubled = self.length() / 300 * (1 << failures.saturating_sub(1).min(4));
        doubled.min(self.length() / 30)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ten_minutes_give_the_documented_times() {
        let start = Time::UNIX_EPOCH;
        let window = Window::starting(start, TimeDelta::minutes(10));
        assert_eq!(window.cutoff() - start, TimeDelta::minutes(9));
        assert_eq!(window.watch_end() - window.deadline, TimeDelta::days(1));
        assert_eq!(window.webhook_time(start) - start, TimeDelta::seconds(3));
        assert!(window.webhook_time(window.deadline - TimeDelta::seconds(1)) < window.deadline);
        let pauses = [1, 2, 3, 4, 5, 99].map(|failures| window.backoff(failures).num_seconds());
        assert_eq!(pauses, [2, 4, 8, 16, 20, 20]);
    }
}
