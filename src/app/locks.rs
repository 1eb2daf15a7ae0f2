//! Lets tasks that share a key take turns within this process. It saves wasted work only:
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
pub struct Turns(Mutex<HashMap<String, Arc<Queue<()>>>>);

pub struct Turn<'a> {
    turns: &'a Turns,
    key: String,
    held: Option<OwnedMutexGuard<()>>,
}

impl Turns {
    /// Waits for earlier holders of `key`, but goes ahead regardless at `patience`.
    pub async fn take(&self, key: &str, patience: Instant) -> Turn<'_> {
        let queue = self.queues().entry(key.to_owned()).or_default().clone();
        let mut turn = Turn { turns: self, key: key.to_owned(), held: None };
        turn.held = timeout_at(patience, queue.lock_owned()).await.ok();
        turn
    }

    fn queues(&self) -> MutexGuard<'_, HashMap<String, Arc<Queue<()>>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.held = None;
        let mut queues = self.turns.queues();
        if queues.get(&self.key).is_some_and(|queue| Arc::strong_count(queue) == 1) {
            queues.remove(&self.key);
        }
    }
}
