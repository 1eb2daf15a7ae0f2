//! Locks by name, within this process. They save wasted work only:
//! correctness rests on Postgres, since other instances hold no part in it.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use tokio::{
    sync::{Mutex as Queue, OwnedMutexGuard},
    time::{Instant, timeout_at},
};

#[derive(Default)]
pub struct Locks(Mutex<HashMap<String, Arc<Queue<()>>>>);

pub struct Held<'a> {
    locks: &'a Locks,
    key: String,
    guard: Option<OwnedMutexGuard<()>>,
}

impl Locks {
    /// Waits for earlier holders of `key`, but goes ahead regardless at `patience`.
    pub async fn take(&self, key: &str, patience: Instant) -> Held<'_> {
        let queue = self.queues().entry(key.to_owned()).or_default().clone();
        let mut lock = Held { locks: self, key: key.to_owned(), guard: None };
        lock.guard = timeout_at(patience, queue.lock_owned()).await.ok();
        lock
    }

    fn queues(&self) -> MutexGuard<'_, HashMap<String, Arc<Queue<()>>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.guard = None;
        let mut queues = self.locks.queues();
        if queues.get(&self.key).is_some_and(|queue| Arc::strong_count(queue) == 1) {
            queues.remove(&self.key);
        }
    }
}
