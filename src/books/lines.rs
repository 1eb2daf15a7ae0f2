//! Another party's book as plain lines, each under the id by which it names a payment.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
};

use chrono::NaiveDate;

use super::{
    bridge::{Reason, Span},
    line::{Line, LineKind, More},
};
use crate::{
    ids::{OrderRef, RefundRef},
    money::{Amount, Currency},
};

/// A line in 40 bytes, since a book may have millions.
struct Slot {
    amount: Amount,
    currency: Option<Currency>,
    day: Option<NaiveDate>,
    /// Its key runs from the end of the previous slot's to here.
    key_end: u32,
    /// The previous slot whose key has the same hash, and the place of its `More`. Or `NONE`.
    previous: u32,
    more: u32,
    kind: LineKind,
    is_taken: bool,
}

const NONE: u32 = u32::MAX;

#[derive(Default)]
pub struct Lines {
    slots: Vec<Slot>,
    keys: String,
    mores: Vec<Option<Box<More>>>,
    /// The last slot with each hash.
    last: HashMap<u32, u32>,
    hasher: RandomState,
    /// Of every amount that was added, whatever its kind and currency.
    pub(super) checksum: Amount,
    /// What was left out as it was read.
    pub(super) apart: Span,
    /// Whether it names payments by Quoin's references, so that any other id is another shop's.
    pub(super) uses_references: bool,
}

pub fn is_quoins(key: &str) -> bool {
    OrderRef::parse(key).is_some() || RefundRef::parse(key).is_some()
}

/// A reference is the same in any letter case. Other ids may not be.
pub fn key_of(id: &str) -> String {
    Some(id.to_ascii_uppercase()).filter(|upper| is_quoins(upper)).unwrap_or_else(|| id.to_owned())
}

impl Lines {
    pub fn count(&self) -> usize {
        self.slots.len()
    }

    pub fn add(&mut self, id: &str, Line { kind, amount, currency, day, more }: Line) {
        let key = key_of(id);
        self.uses_references = self.uses_references || is_quoins(&key);
        self.checksum = self.checksum + amount;
        self.keys.push_str(&key);
        let previous = self.last.insert(self.hash(&key), self.slots.len() as u32).unwrap_or(NONE);
        let place = if more.is_some() { self.mores.len() as u32 } else { NONE };
        self.mores.extend(more.map(Some));
        let (key_end, more) = (self.keys.len() as u32, place);
        let is_taken = false;
        self.slots.push(Slot { amount, currency, day, key_end, previous, more, kind, is_taken });
    }

    /// For a row that is not to be compared.
    pub fn leave_out(&mut self, reason: Reason, line: &Line) {
        self.apart.leave_out(reason, line);
    }

    pub(super) fn has(&self, kind: LineKind) -> bool {
        self.slots.iter().any(|slot| slot.kind == kind)
    }

    fn hash(&self, key: &str) -> u32 {
        self.hasher.hash_one(key) as u32
    }

    fn key(&self, place: usize) -> &str {
        let start = place.checked_sub(1).map_or(0, |before| self.slots[before].key_end);
        &self.keys[start as usize..self.slots[place].key_end as usize]
    }

    /// In the order in which they were added.
    pub(super) fn take(&mut self, key: &str) -> Vec<Line> {
        let (mut taken, mut next) = (Vec::new(), self.last.get(&self.hash(key)).copied());
        while let Some(place) = next.filter(|place| *place != NONE).map(|place| place as usize) {
            let is_it = self.key(place) == key;
            let slot = &mut self.slots[place];
            if is_it && !std::mem::replace(&mut slot.is_taken, true) {
                let Slot { kind, amount, currency, day, .. } = *slot;
                let more = self.mores.get_mut(slot.more as usize).and_then(Option::take);
                taken.push(Line { kind, amount, currency, day, more });
            }
            next = Some(slot.previous);
        }
        taken.reverse();
        taken
    }

    /// Those under any of `ids`. Under one of `refund_ids`, any line of money is that refund.
    pub(super) fn take_any<'a>(
        &mut self,
        ids: impl IntoIterator<Item = &'a str>,
        refund_ids: impl IntoIterator<Item = &'a str>,
    ) -> Vec<Line> {
        use LineKind::*;
        let mut taken: Vec<_> = ids.into_iter().flat_map(|id| self.take(id)).collect();
        for id in refund_ids {
            for mut line in self.take(id) {
                if matches!(line.kind, Charge | Refunded | Minus | Refund) {
                    (line.kind, line.more_mut().id) = (Refund, Some(id.into()));
                }
                taken.push(line);
            }
        }
        taken
    }

    /// The key and day of each line from `place` on that has not been taken, with the next place.
    pub(super) fn left(
        &self,
        place: usize,
    ) -> impl Iterator<Item = (&str, Option<NaiveDate>, usize)> {
        let left = (place..self.slots.len()).filter(|place| !self.slots[*place].is_taken);
        left.map(|place| (self.key(place), self.slots[place].day, place + 1))
    }
}
