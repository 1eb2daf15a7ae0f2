//! What every use case shares.

pub mod alarm;
mod commit;
pub mod desk;
mod locks;
pub mod logs;
pub mod signals;
mod slots;
pub mod telemetry;
mod turned_away;

use std::{ops::Deref, sync::Arc};

use tokio::{
    sync::{Semaphore, watch},
    time::Instant,
};
use tokio_util::task::TaskTracker;

use self::{
    alarm::Alarm, desk::Desk, locks::Locks, signals::Signals, slots::Slots, turned_away::TurnedAway,
};
use crate::{
    config::{Account, Settings},
    cornerstone::Refusal,
    ids::{AccountName, PaymentRef, ProviderName, UniqueId},
    outbound::Client,
    providers::{Call, Providers},
    state::{Calendar, Missing, Payment, Policy, Time, Urgency},
    store::{self, Clock, Lookup, Records, Store},
};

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

impl From<Missing> for Error {
    fn from(Missing(what): Missing) -> Self {
        Self::NotFound(what)
    }
}

pub type Result<T> = std::result::Result<T, Error>;

/// An instance under one reading of its settings. A request keeps the one that it began with.
pub struct App {
    pub settings: Arc<Settings>,
    pub providers: Providers,
    pub client: Client,
    instance: Arc<Instance>,
    configured: Instant,
}

/// The newest [`App`], for work that outlives a reload.
#[derive(Clone)]
pub struct Current(watch::Sender<Arc<App>>);

/// What lasts through a reload. Two instances in one process share nothing.
pub struct Instance {
    /// For the flows that move money. All else asks `store`, which is the same database.
    pub records: Arc<dyn Records>,
    pub store: Store,
    pub clock: Clock,
    pub signals: Signals,
    pub payments_due: Alarm,
    pub webhooks_due: Alarm,
    pub slots: Slots,
    pub turns: Turns,
    pub desk: Desk,
    pub turned_away: TurnedAway,
    /// Work that a shutdown waits for.
    pub tasks: TaskTracker,
    /// Keeps a double click behind the first, by checkout token.
    pub clicks: Locks<String>,
    /// Keeps a repeated refund request behind the first.
    pub refund_calls: Locks<(AccountName, UniqueId)>,
    writers: Locks<PaymentRef>,
    started: Instant,
}

/// What an instance reaches outside itself. The simulation puts models here.
pub struct Surroundings {
    pub providers: Providers,
    pub records: Arc<dyn Records>,
    pub store: Store,
    pub client: Client,
    pub clock: Clock,
}

/// For work that takes much memory.
pub struct Turns {
    pub password_checks: Semaphore,
    pub large_bodies: Semaphore,
}

impl Current {
    pub fn new(app: App) -> Self {
        Self(watch::Sender::new(app.into()))
    }

    pub fn get(&self) -> Arc<App> {
        self.0.borrow().clone()
    }

    pub fn replace(&self, app: App) {
        self.0.send_replace(app.into());
    }
}

impl Deref for App {
    type Target = Instance;

    fn deref(&self) -> &Instance {
        &self.instance
    }
}

impl App {
    pub fn new(settings: Settings) -> anyhow::Result<Self> {
        let (providers, store) = (Providers::new(&settings)?, Store::new(&settings.database)?);
        let client = Client::new(settings.server.outbound_timeout.get())?;
        let (records, clock) = (Arc::new(store.clone()), store.clock().clone());
        Ok(Self::amid(settings.into(), Surroundings { providers, records, store, client, clock }))
    }

    pub fn amid(settings: Arc<Settings>, surroundings: Surroundings) -> Self {
        let Surroundings { providers, records, store, client, clock } = surroundings;
        let instance = Instance {
            records,
            store,
            signals: Signals::new(clock.clone()),
            payments_due: Alarm::new(clock.clone()),
            webhooks_due: Alarm::new(clock.clone()),
            slots: Slots::default(),
            turns: Turns { password_checks: Semaphore::new(1), large_bodies: Semaphore::new(8) },
            clock,
            desk: Desk::default(),
            turned_away: TurnedAway::default(),
            tasks: TaskTracker::new(),
            clicks: Locks::default(),
            refund_calls: Locks::default(),
            writers: Locks::default(),
            started: Instant::now(),
        };
        Self { settings, providers, client, instance: instance.into(), configured: Instant::now() }
    }

    /// The same instance, with the same database, under other settings.
    pub fn reconfigured(&self, settings: Settings) -> anyhow::Result<Self> {
        Ok(Self {
            providers: Providers::new(&settings)?,
            client: Client::new(settings.server.outbound_timeout.get())?,
            settings: settings.into(),
            instance: self.instance.clone(),
            configured: Instant::now(),
        })
    }

    pub fn now(&self) -> Time {
        self.clock.now()
    }

    pub fn calendar(&self) -> Calendar {
        Calendar { now: self.now(), zone: self.settings.server.time_zone }
    }

    pub fn started_at(&self) -> Time {
        self.now() - self.started.elapsed()
    }

    pub fn configured_at(&self) -> Time {
        self.now() - self.configured.elapsed()
    }

    pub fn account(&self, name: &AccountName) -> Result<&Account> {
        self.settings.accounts.get(name).ok_or(Error::NotFound("account"))
    }

    pub fn policy(&self, account: &AccountName) -> Policy {
        self.account(account).map_or(Policy::DORMANT, |account| account.policy)
    }

    pub async fn payment(&self, lookup: Lookup<'_>) -> Result<Payment> {
        self.records.payment(lookup).await?.ok_or(Error::NotFound("payment"))
    }

    pub fn call<'a>(&'a self, provider: &'a ProviderName, urgency: Urgency) -> Call<'a> {
        Call::new(provider, &self.store, &self.client, &self.clock, urgency)
    }
}
