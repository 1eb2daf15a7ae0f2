//! Applies each due payment's deadlines, and makes the calls that it is due.

use std::{
    collections::HashMap,
    sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError},
};

use super::queue::Queue;
use crate::{
    app::{App, Result},
    flows::ask_provider,
    state::{Time, Urgency},
    store::{self, DuePayment, Lookup, Quota},
};

/// For each account and provider, so that one that hangs fills only its own.
const SLOTS: usize = 64;
const SLOTS_FOR_ROUTINE_POLLS: usize = 32;

static BUSY: LazyLock<Mutex<HashMap<(String, String), usize>>> = LazyLock::new(Mutex::default);

fn busy() -> MutexGuard<'static, HashMap<(String, String), usize>> {
    BUSY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One call that is under way.
struct Slot((String, String));

impl Slot {
    fn is_free(account: &str, provider: &str, urgency: Urgency) -> bool {
        let taken = busy().get(&(account.to_owned(), provider.to_owned())).copied();
        taken.unwrap_or(0)
            < if urgency == Urgency::Routine { SLOTS_FOR_ROUTINE_POLLS } else { SLOTS }
    }

    fn take(account: &str, provider: &str) -> Self {
        let key = (account.to_owned(), provider.to_owned());
        *busy().entry(key.clone()).or_default() += 1;
        Self(key)
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        busy().entry(self.0.clone()).and_modify(|taken| *taken -= 1);
    }
}

impl Queue for DuePayment {
    const NAME: &str = "payments";

    async fn claim(app: &App, quotas: &[Quota<'_>], now: Time) -> store::Result<Vec<Self>> {
        app.store.claim_payments(quotas, now).await
    }

    fn account(&self) -> &str {
        &self.account
    }

    /// It ends once the calls are started, so the account's own slot waits only for Postgres.
    async fn work(self, app: &Arc<App>) -> Result<()> {
        let mut payment = app.payment(Lookup::Reference(&self.reference)).await?;
        let has_room = |provider: &str, urgency| Slot::is_free(&self.account, provider, urgency);
        for task in
            app.change_claimed(&mut payment, |change| change.take_due_tasks(has_room)).await?
        {
            let slot = Slot::take(&self.account, &task.order.provider);
            let (worker, mut payment) = (app.clone(), payment.clone());
            app.tasks.spawn(async move {
                if let Err(error) = ask_provider::run(&worker, &mut payment, &task).await {
                    tracing::warn!(queue = Self::NAME, %error, "work is left for later");
                }
                drop(slot);
            });
        }
        Ok(())
    }
}
