//! Claims due rows and works on them side by side, with separate room for each account.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;

use crate::{
    app::{App, Result},
    state::Time,
    store::{self, Quota, now},
};

/// An account whose portal hangs fills only its own slots.
const SLOTS_PER_ACCOUNT: usize = 64;
const IDLE_PAUSE: Duration = Duration::from_millis(100);
const BUSY_PAUSE: Duration = Duration::from_millis(20);
const OUTAGE_PAUSE: Duration = Duration::from_millis(500);

pub trait Queue: Sized + Send + 'static {
    const NAME: &str;

    fn claim(
        app: &App,
        quotas: &[Quota<'_>],
        now: Time,
    ) -> impl Future<Output = store::Result<Vec<Self>>> + Send;

    fn account(&self) -> &str;

    /// After an error the lease runs out, and the row is claimed again.
    fn work(self, app: &Arc<App>) -> impl Future<Output = Result<()>> + Send;
}

pub async fn drain<Q: Queue>(app: Arc<App>, stop: CancellationToken) {
    let accounts = &app.settings.accounts;
    let slots: BTreeMap<_, _> = accounts
        .keys()
        .map(|name| (name.as_str(), Arc::new(Semaphore::new(SLOTS_PER_ACCOUNT))))
        .collect();
    let mut failing = false;
    while stop.run_until_cancelled(app.wakefulness.sleep_while_idle()).await.is_some() {
        let now = now();
        let quotas: Vec<_> = (accounts.values().zip(slots.values()))
            .map(|(account, free)| Quota {
                account: &account.name,
                most: free.available_permits(),
                until: now + account.policy.lease,
            })
            .collect();
        let Some(claimed) = stop.run_until_cancelled(Q::claim(&app, &quotas, now)).await else {
            return;
        };
        let pause = match claimed {
            Ok(claimed) => {
                failing = false;
                let pause = if claimed.is_empty() { IDLE_PAUSE } else { BUSY_PAUSE };
                app.wakefulness.expect_work((!claimed.is_empty()).then_some(now));
                for row in claimed {
                    let slot =
                        slots.get(row.account()).map(|free| free.clone().try_acquire_owned());
                    let worker = app.clone();
                    app.tasks.spawn(async move {
                        if let Err(error) = row.work(&worker).await {
                            tracing::warn!(queue = Q::NAME, %error, "work is left for later");
                        }
                        drop(slot);
                    });
                }
                pause
            }
            Err(error) => {
                if !std::mem::replace(&mut failing, true) {
                    tracing::error!(queue = Q::NAME, %error, "cannot claim work");
                }
                OUTAGE_PAUSE
            }
        };
        stop.run_until_cancelled(tokio::time::sleep(pause)).await;
    }
}
