//! Room for the worker's calls to providers. Each account has its own at each provider, so one
//! that hangs fills only its own.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use crate::{
    ids::{AccountName, ProviderName},
    state::Urgency,
};

const SLOTS: usize = 64;
const SLOTS_FOR_ROUTINE_POLLS: usize = 32;

type Key = (AccountName, ProviderName);

#[derive(Clone, Default)]
pub struct Slots(Arc<Mutex<HashMap<Key, usize>>>);

/// One call that is under way.
pub struct Slot(Slots, Key);

impl Slots {
    pub fn has_room(
        &self,
        account: &AccountName,
        provider: &ProviderName,
        urgency: Urgency,
    ) -> bool {
        let most = if urgency == Urgency::Routine { SLOTS_FOR_ROUTINE_POLLS } else { SLOTS };
        self.taken().get(&(account.clone(), provider.clone())).is_none_or(|taken| *taken < most)
    }

    pub fn take(&self, account: &AccountName, provider: &ProviderName) -> Slot {
        let key = (account.clone(), provider.clone());
        *self.taken().entry(key.clone()).or_default() += 1;
        Slot(self.clone(), key)
    }

    fn taken(&self) -> MutexGuard<'_, HashMap<Key, usize>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.0.taken().entry(self.1.clone()).and_modify(|taken| *taken -= 1);
    }
}
