//! A provider's rate limits, counted over a sliding minute.

use std::{
    collections::{HashMap, VecDeque},
    time::{Duration, Instant},
};

const MINUTE: Duration = Duration::from_secs(60);

/// By default there are none.
#[derive(Default)]
pub struct Limits {
    pub per_minute: HashMap<&'static str, usize>,
    /// How many calls were answered 429.
    pub exceeded: u32,
    recent: HashMap<String, VecDeque<Instant>>,
}

impl Limits {
    pub fn of_cashfree() -> Self {
        let per_minute = [
            ("POST orders", 200),
            ("GET orders", 400),
            ("GET payments", 100),
            ("POST refunds", 100),
            ("GET refunds", 30),
            ("POST recon", 30),
        ];
        Self { per_minute: per_minute.into(), ..Self::default() }
    }

    /// Counts a call, or gives the seconds that its caller must wait.
    pub fn refuse(&mut self, operation: &str) -> Option<u64> {
        let most = *self.per_minute.get(operation)?;
        let recent = self.recent.entry(operation.into()).or_default();
        recent.retain(|at| at.elapsed() < MINUTE);
        if recent.len() < most {
            recent.push_back(Instant::now());
            return None;
        }
        self.exceeded += 1;
        Some(MINUTE.saturating_sub(recent[0].elapsed()).as_secs() + 1)
    }
}
