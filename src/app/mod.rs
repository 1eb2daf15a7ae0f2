//! What every use case shares, and the one way in which a payment is changed.

mod locks;
pub mod logs;
pub mod signals;
pub mod telemetry;
mod wakefulness;

use std::time::Duration;

use tokio::time::Instant;
use tokio_util::task::TaskTracker;

use self::{locks::Locks, signals::Signals, wakefulness::Wakefulness};
use crate::{
    config::{Account, Settings},
    cornerstone::Refusal,
    outbound::Client,
    providers::{Call, Providers},
    state::{Change, Payment, Policy, Time, Urgency},
    store::{self, Lookup, Saved, Store, now},
};

/// Each lost race means that another change was committed, so this is reached only in a storm.
const MOST_RACES: usize = 200;
const WRITE_PATIENCE: Duration = Duration::from_secs(2);

/// Who a line of history is from, when it is no operator or provider.
pub mod actor {
    pub const CORNERSTONE: &str = "Cornerstone";
    pub const LEARNER: &str = "Learner";
    pub const QUOIN: &str = "Quoin";
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Store(#[from] store::Error),
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error("there is no such {0}")]
    NotFound(&'static str),
    #[error("the caller hung up")]
    HungUp,
}

pub type Result<T> = std::result::Result<T, Error>;

pub struct App {
    pub settings: Settings,
    pub providers: Providers,
    pub store: Store,
    pub client: Client,
    pub signals: Signals,
    pub wakefulness: Wakefulness,
    /// Work that a shutdown waits for.
    pub tasks: TaskTracker,
    /// Keeps a double click, or a repeated call, behind the first.
    pub callers: Locks,
    writers: Locks,
    started: Instant,
}

impl App {
    pub fn new(settings: Settings) -> anyhow::Result<Self> {
        Ok(Self {
            providers: Providers::new(&settings)?,
            store: Store::new(&settings.database)?,
            client: Client::new(settings.server.outbound_timeout.get())?,
            settings,
            signals: Signals::default(),
            wakefulness: Wakefulness::default(),
            tasks: TaskTracker::new(),
            callers: Locks::default(),
            writers: Locks::default(),
            started: Instant::now(),
        })
    }

    pub fn started_at(&self) -> Time {
        now() - self.started.elapsed()
    }

    pub fn account(&self, name: &str) -> Result<&Account> {
        self.settings.accounts.get(name).ok_or(Error::NotFound("account"))
    }

    pub fn policy(&self, account: &str) -> &Policy {
        self.account(account).map_or(&Policy::DORMANT, |account| &account.policy)
    }

    pub async fn payment(&self, lookup: Lookup<'_>) -> Result<Payment> {
        self.store.payment(lookup).await?.ok_or(Error::NotFound("payment"))
    }

    pub fn call<'a>(&'a self, provider: &'a str, urgency: Urgency) -> Call<'a> {
        Call::new(provider, &self.store, &self.client, urgency)
    }

    /// Applies `decide` and commits the result, leaving `payment` as committed. If someone else
    /// got there first, it reloads and decides again, so `decide` must have no other effect.
    pub async fn change<T>(
        &self,
        payment: &mut Payment,
        actor: &str,
        decide: impl Fn(&mut Change) -> T,
    ) -> Result<T> {
        self.commit(payment, actor, false, decide).await
    }

    /// As `change`, and ends the worker's claim even if nothing changes.
    pub async fn change_claimed<T>(
        &self,
        payment: &mut Payment,
        decide: impl Fn(&mut Change) -> T,
    ) -> Result<T> {
        self.commit(payment, actor::QUOIN, true, decide).await
    }

    async fn commit<T>(
        &self,
        payment: &mut Payment,
        actor: &str,
        even_if_unchanged: bool,
        decide: impl Fn(&mut Change) -> T,
    ) -> Result<T> {
        let purchase = payment.purchase.clone();
        let policy = self.policy(&purchase.account);
        let mut lock = None;
        for _ in 0..MOST_RACES {
            let now = now();
            let mut change = Change::new(payment.clone(), policy, actor, now);
            let value = decide(&mut change);
            let (after, effects) = change.finish();
            match self.store.save(payment, &after, &effects, now, even_if_unchanged).await? {
                Saved::Yes => {
                    let due = (effects.webhooks.iter().map(|webhook| webhook.due_at))
                        .chain(effects.resent_webhooks.first().map(|_| now))
                        .chain(after.due_at());
                    self.wakefulness.expect_work(due.min());
                    telemetry::count_changes(payment, &after);
                    *payment = Payment { version: after.version + 1, ..after };
                    return Ok(value);
                }
                Saved::NothingChanged => return Ok(value),
                Saved::RequestIdTaken => return Err(Refusal::ReusedId.into()),
                Saved::Stale => {
                    if lock.is_none() {
                        let turn = self.writers.take_in_turn(&purchase.reference, WRITE_PATIENCE);
                        lock = Some(turn.await);
                    }
                    *payment = self.payment(Lookup::Reference(&purchase.reference)).await?;
                }
            }
        }
        Err(store::Error::Unavailable("too many changes to one payment at once".into()).into())
    }
}
