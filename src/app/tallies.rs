//! Sums over very many payments take seconds. A page shows the last ones at once, with their
//! time, while new ones are counted.

use std::{
    any::Any,
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use chrono::TimeDelta;

use crate::{
    state::Time,
    store::{self, Clock},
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

struct Kept {
    sums: Arc<dyn Any + Send + Sync>,
    at: Time,
    asked_at: Time,
}

#[derive(Clone)]
pub struct Tallies {
    kept: Arc<Mutex<HashMap<String, Kept>>>,
    clock: Clock,
}

impl Tallies {
    pub fn new(clock: Clock) -> Self {
        Self { kept: Arc::default(), clock }
    }

    fn kept(&self) -> MutexGuard<'_, HashMap<String, Kept>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `key` says what `count` counts.
    pub async fn get<T: Tally>(
        &self,
        key: String,
        count: impl Future<Output = store::Result<T>> + Send + 'static,
    ) -> store::Result<Counted<T>> {
        let (began, own_key, own) = (self.clock.now(), key.clone(), self.clone());
        let count = async move {
            let sums = Arc::new(count.await?);
            let mut kept = own.kept();
            kept.remove(&own_key);
            if sums.payments() >= MANY_PAYMENTS {
                if kept.len() >= MOST_KEPT {
                    kept.clear();
                }
                kept.insert(
                    own_key,
                    Kept { sums: sums.clone(), at: began, asked_at: own.clock.now() },
                );
            }
            Ok(Counted { sums, at: None })
        };
        if let Some(kept) = self.kept().get_mut(&key)
            && let Ok(sums) = kept.sums.clone().downcast()
        {
            if began > kept.asked_at + COUNT_AGAIN_AFTER {
                kept.asked_at = began;
                tokio::spawn(count);
            }
            return Ok(Counted { sums, at: Some(kept.at) });
        }
        count.await
    }
}
