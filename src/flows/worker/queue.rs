//! Claims due rows and works on them side by side, with separate room for each account.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;

use crate::{
    app::{App, Current, Result, alarm::Alarm},
    ids::AccountName,
    state::Time,
    store::{self, Claimed, Quota},
};

/// An account whose portal hangs fills only its own slots.
const SLOTS_PER_ACCOUNT: usize = 64;
/// The least times between two claims, by what came of the first.
const IDLE_PAUSE: Duration = Duration::from_millis(100);
const BUSY_PAUSE: Duration = Duration::from_millis(20);
const OUTAGE_PAUSE: Duration = Duration::from_millis(500);

pub trait Queue: Sized + Send + 'static {
    const NAME: &str;

    fn claim(
        app: &App,
        quotas: &[Quota],
        now: Time,
    ) -> impl Future<Output = store::Result<Claimed<Self>>> + Send;

    fn alarm(app: &App) -> &Alarm;

    fn account(&self) -> &AccountName;

    /// After an error the lease runs out, and the row is claimed again.
    fn work(self, app: &Arc<App>) -> impl Future<Output = Result<()>> + Send;
}

/// The room that each account has left.
#[derive(Default)]
pub struct Room(Mutex<BTreeMap<AccountName, Arc<Semaphore>>>);

impl Room {
    fn of(&self, account: &AccountName) -> Arc<Semaphore> {
        let mut room = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let slots = || Semaphore::new(SLOTS_PER_ACCOUNT).into();
        room.entry(account.clone()).or_insert_with(slots).clone()
    }

    /// Claims what is due and starts work on it. Says whether there was any.
    pub async fn step<Q: Queue>(&self, app: &Arc<App>) -> store::Result<bool> {
        let now = app.now();
        let quota = |account: &AccountName| Quota {
            account: account.clone(),
            most: self.of(account).available_permits(),
            until: now + app.policy(account).lease,
        };
        let quotas: Vec<_> = app.settings.accounts.keys().map(quota).collect();
        let claimed = Q::claim(app, &quotas, now).await?;
        let is_busy = !claimed.rows.is_empty();
        Q::alarm(app).expect_work(claimed.next_due);
        for row in claimed.rows {
            let slot = self.of(row.account()).try_acquire_owned();
            let worker = app.clone();
            app.tasks.spawn(async move {
                if let Err(error) = row.work(&worker).await {
                    tracing::warn!(queue = Q::NAME, %error, "work is left for later");
                }
                drop(slot);
            });
        }
        Ok(is_busy)
    }
}

pub async fn drain<Q: Queue>(current: Current, stop: CancellationToken) {
    let (room, mut failing) = (Room::default(), false);
    let step = async || {
        Q::alarm(&current.get()).sleep_until_due().await;
        room.step::<Q>(&current.get()).await
    };
    while let Some(stepped) = stop.run_until_cancelled(step()).await {
        let was_failing = std::mem::replace(&mut failing, stepped.is_err());
        let pause = match stepped {
            Ok(true) => BUSY_PAUSE,
            Ok(false) => IDLE_PAUSE,
            Err(error) => {
                if !was_failing {
                    tracing::error!(queue = Q::NAME, %error, "cannot claim work");
                }
                OUTAGE_PAUSE
            }
        };
        stop.run_until_cancelled(tokio::time::sleep(pause)).await;
    }
}
