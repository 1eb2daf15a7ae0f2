//! Refused messages on their way to the database. Anyone can send any number, so only the latest
//! few of each kind and addressee are held, and each has its own share of time for diagnosis.

use std::{
    collections::{BTreeMap, VecDeque},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use tokio::time::Instant;

use crate::{
    config::Settings,
    store::{MessageKind, REFUSALS_KEPT, Refused},
};

/// Over time, diagnosis for one kind and addressee gets one part in this many of one processor.
const SHARE: u32 = 20;
/// It may run ahead of that share by two seconds' work, so that a few refusals are explained at once.
const LEEWAY: Duration = Duration::from_secs(2 * SHARE as u64);

/// A refused request, held in memory only, and only until it has been diagnosed.
pub struct Specimen {
    /// Those that refused it.
    pub settings: Arc<Settings>,
    /// As `quoin explain` would be given it.
    pub capture: Vec<u8>,
}

pub struct Undiagnosed {
    pub request_id: String,
    pub kind: MessageKind,
    pub addressee: String,
    pub specimen: Specimen,
}

#[derive(Default)]
pub struct Refusals(Mutex<BTreeMap<(MessageKind, String), Tray>>);

struct Tray {
    unstored: VecDeque<(Refused, Option<Specimen>)>,
    undiagnosed: VecDeque<Undiagnosed>,
    /// When the time spent so far will be within its share.
    paid_at: Instant,
}

fn push_latest<T>(queue: &mut VecDeque<T>, item: T) {
    if queue.len() == REFUSALS_KEPT {
        queue.pop_front();
    }
    queue.push_back(item);
}

impl Refusals {
    /// The addressee is one that the settings name, which bounds their number.
    pub fn note(&self, refused: Refused, specimen: Option<Specimen>) {
        let mut trays = self.trays();
        let tray = trays.entry((refused.kind, refused.addressee.clone())).or_insert_with(|| Tray {
            unstored: VecDeque::new(),
            undiagnosed: VecDeque::new(),
            paid_at: Instant::now(),
        });
        push_latest(&mut tray.unstored, (refused, specimen));
    }

    /// Their specimens then wait for diagnosis.
    pub fn take_unstored(&self) -> Vec<Refused> {
        let mut taken = Vec::new();
        for tray in self.trays().values_mut() {
            for (refused, specimen) in tray.unstored.drain(..) {
                if let Some(specimen) = specimen {
                    let (request_id, kind) = (refused.request_id.clone(), refused.kind);
                    let addressee = refused.addressee.clone();
                    let waiting = Undiagnosed { request_id, kind, addressee, specimen };
                    push_latest(&mut tray.undiagnosed, waiting);
                }
                taken.push(refused);
            }
        }
        taken
    }

    /// The newest of whichever has used the least time, unless all have used their share.
    pub fn next_to_diagnose(&self) -> Option<Undiagnosed> {
        let (mut trays, limit) = (self.trays(), Instant::now() + LEEWAY);
        let ready =
            trays.values_mut().filter(|it| !it.undiagnosed.is_empty() && it.paid_at < limit);
        ready.min_by_key(|tray| tray.paid_at)?.undiagnosed.pop_back()
    }

    pub fn charge(&self, kind: MessageKind, addressee: String, spent: Duration) {
        if let Some(tray) = self.trays().get_mut(&(kind, addressee)) {
            tray.paid_at = tray.paid_at.max(Instant::now()) + spent * SHARE;
        }
    }

    fn trays(&self) -> MutexGuard<'_, BTreeMap<(MessageKind, String), Tray>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
