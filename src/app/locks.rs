//! Locks by name, within this process. They save wasted work only:
//! correctness rests on Postgres, since other instances hold no part in it.

use std::{
    collections::HashMap,
    hash::Hash,
    pin::pin,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use tokio::{
    sync::{Mutex as Turn, OwnedMutexGuard},
    time::{Instant, timeout, timeout_at},
};

pub trait Key: Clone + Eq + Hash {}

impl<K: Clone + Eq + Hash> Key for K {}

pub struct Locks<K>(Mutex<HashMap<K, Queue>>);

impl<K> Default for Locks<K> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

#[derive(Default)]
struct Queue {
    turn: Arc<Turn<()>>,
    served: u64,
}

pub struct Held<'a, K: Key> {
    locks: &'a Locks<K>,
    key: K,
    guard: Option<OwnedMutexGuard<()>>,
}

impl<K: Key> Locks<K> {
    /// Waits for earlier holders of `key`, but goes ahead regardless at `patience`.
    pub async fn take(&self, key: K, patience: Instant) -> Held<'_, K> {
        let (mut lock, turn) = self.join(key);
        lock.guard = timeout_at(patience, turn.lock_owned()).await.ok();
        lock
    }

    /// Goes ahead only if the queue stands still for `patience`. If all in a long queue gave up,
    /// each would spoil the others' work.
    pub async fn take_in_turn(&self, key: K, patience: Duration) -> Held<'_, K> {
        let (mut lock, turn) = self.join(key.clone());
        let mut waiting = pin!(turn.lock_owned());
        let served = || self.queues().get(&key).map(|queue| queue.served);
        loop {
            let before = served();
            lock.guard = timeout(patience, &mut waiting).await.ok();
            if lock.guard.is_some() || served() == before {
                return lock;
            }
        }
    }

    fn join(&self, key: K) -> (Held<'_, K>, Arc<Turn<()>>) {
        let turn = self.queues().entry(key.clone()).or_default().turn.clone();
        (Held { locks: self, key, guard: None }, turn)
    }

    fn queues(&self) -> MutexGuard<'_, HashMap<K, Queue>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<K: Key> Drop for Held<'_, K> {
    fn drop(&mut self) {
        let had_turn = self.guard.take().is_some();
        let mut queues = self.locks.queues();
        let Some(queue) = queues.get_mut(&self.key) else { return };
        queue.served += u64::from(had_turn);
        if Arc::strong_count(&queue.turn) == 1 {
            queues.remove(&self.key);
        }
    }
}

#[cfg(test)]
mod tests {
    use futures_util::future::join_all;

    use super::*;

    #[tokio::test]
    async fn a_long_queue_that_moves_keeps_its_order() {
        let (locks, inside) = (Locks::default(), Mutex::new(0));
        let visit = async || {
            let _held = locks.take_in_turn("payment", Duration::from_secs(2)).await;
            *inside.lock().unwrap() += 1;
            tokio::time::sleep(Duration::from_millis(50)).await;
            std::mem::take(&mut *inside.lock().unwrap())
        };
        assert_eq!(join_all((0..50).map(|_| visit())).await, [1; 50]);
        assert!(locks.queues().is_empty());
    }

    #[tokio::test]
    async fn a_holder_that_is_stuck_is_passed() {
        let (locks, patience) = (Locks::default(), Duration::from_millis(10));
        let stuck = locks.take_in_turn("payment", patience).await;
        let passing = locks.take_in_turn("payment", patience).await;
        assert!(stuck.guard.is_some() && passing.guard.is_none());
    }
}
