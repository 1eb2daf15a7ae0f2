//! Sums over very many payments take seconds. A page shows the last ones at once, with their
//! time, while new ones are counted.

use std::{
    collections::HashMap,
    sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use chrono::TimeDelta;

use crate::{
    state::Time,
    store::{self, now},
};

/// Fewer are counted afresh for each view.
const MANY_PAYMENTS: u64 = 20_000;
const COUNT_AGAIN_AFTER: TimeDelta = TimeDelta::seconds(30);
pub const COUNT_AHEAD_EVERY: Duration = Duration::from_secs(900);
const MOST_KEPT: usize = 32;

pub trait Tally: Send + Sync + 'static {
    fn payments(&self) -> u64;
}

pub struct Counted<T> {
    pub sums: Arc<T>,
    /// `None` if they are of this moment.
    pub at: Option<Time>,
}

struct Kept<T> {
    sums: Arc<T>,
    at: Time,
    asked_at: Time,
}

pub struct Tallies<T>(LazyLock<Mutex<HashMap<String, Kept<T>>>>);

impl<T: Tally> Tallies<T> {
    pub const fn new() -> Self {
        Self(LazyLock::new(Mutex::default))
    }

    fn kept(&self) -> MutexGuard<'_, HashMap<String, Kept<T>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `key` says what `count` counts.
    pub async fn get(
        &'static self,
        key: String,
        count: impl Future<Output = store::Result<T>> + Send + 'static,
    ) -> store::Result<Counted<T>> {
        let (began, own_key) = (now(), key.clone());
        let count = async move {
            let sums = Arc::new(count.await?);
            let mut kept = self.kept();
            kept.remove(&own_key);
            if sums.payments() >= MANY_PAYMENTS {
                if kept.len() >= MOST_KEPT {
                    kept.clear();
                }
                kept.insert(own_key, Kept { sums: sums.clone(), at: began, asked_at: now() });
            }
            Ok(Counted { sums, at: None })
        };
        if let Some(kept) = self.kept().get_mut(&key) {
            if began > kept.asked_at + COUNT_AGAIN_AFTER {
                kept.asked_at = began;
                tokio::spawn(count);
            }
            return Ok(Counted { sums: kept.sums.clone(), at: Some(kept.at) });
        }
        count.await
    }
}
