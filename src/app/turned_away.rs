//! Payment requests that came while the database was down. Cornerstone's ten minutes have begun
//! for them, so they are recorded once it is back, with the time at which they came.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use crate::{
    cornerstone::Pairs,
    ids::PaymentRef,
    state::{Purchase, Time},
};

/// Some thousands of usual requests. Beyond that only the learner's cookie has the time.
const MOST_BYTES: usize = 16 << 20;
/// What each field takes beside its text.
const FIELD_OVERHEAD: usize = 128;

pub type Unrecorded = Arc<(Purchase, Pairs)>;

#[derive(Default)]
pub struct TurnedAway(Mutex<Held>);

#[derive(Default)]
struct Held {
    requests: BTreeMap<PaymentRef, Unrecorded>,
    bytes: usize,
}

fn size(fields: &Pairs) -> usize {
    fields.iter().map(|(name, value)| name.len() + value.len() * 2 + FIELD_OVERHEAD).sum()
}

impl TurnedAway {
    pub fn first_seen(&self, reference: &PaymentRef) -> Option<Time> {
        self.held().requests.get(reference).map(|request| request.0.created_at)
    }

    pub fn keep(&self, purchase: &Purchase, fields: &Pairs) {
        let mut held = self.held();
        let bytes = held.bytes + size(fields);
        if bytes <= MOST_BYTES && !held.requests.contains_key(&purchase.reference) {
            held.bytes = bytes;
            held.requests
                .insert(purchase.reference.clone(), (purchase.clone(), fields.clone()).into());
        }
    }

    pub fn some(&self, most: usize) -> Vec<Unrecorded> {
        self.held().requests.values().take(most).cloned().collect()
    }

    pub fn forget(&self, reference: &PaymentRef) {
        let mut held = self.held();
        held.bytes -= held.requests.remove(reference).map_or(0, |request| size(&request.1));
    }

    fn held(&self) -> MutexGuard<'_, Held> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
