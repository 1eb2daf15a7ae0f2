//! Looks for new cases and for trouble once a second, and has them told. One instance keeps the
//! watch at a time, and another takes it up within seconds.

use std::{
    collections::HashMap,
    sync::Arc,
    time::{Duration, Instant},
};

use chrono::TimeDelta;
use tokio_util::{sync::CancellationToken, task::AbortOnDropHandle};

use super::{probes::Probes, survey::Survey};
use crate::{
    app::{App, Current},
    flows::{checkout, health, notify, setup},
    state::{Time, Trouble, TroubleKind},
    store::{self, Vitals},
};

const PAUSE: Duration = Duration::from_secs(1);
const LEASE: TimeDelta = TimeDelta::seconds(3);
/// A restart of Postgres, or the backlog after it, is over by then.
const BLIP: TimeDelta = TimeDelta::seconds(5);
/// With no database to agree through, the others give the keeper this long to have spoken. They
/// then speak too, since it may have gone down with the database.
const WAIT_FOR_THE_KEEPER: TimeDelta = TimeDelta::minutes(5);

struct Watch {
    app: Arc<App>,
    name: String,
    is_keeper: bool,
    overdue_since: Option<Instant>,
    probes: Probes,
    survey: Survey,
    /// By channel.
    deliveries: HashMap<&'static str, tokio::task::JoinHandle<()>>,
    /// These end with the outage.
    alarms: Vec<AbortOnDropHandle<()>>,
}

pub async fn run(current: Current, stop: CancellationToken) {
    let app = current.get();
    app.tasks.spawn(setup::upkeep::run(current.clone(), stop.clone()));
    // The same after a restart, which then leaves no gap in the watch.
    let host = nix::unistd::gethostname().unwrap_or_default();
    let mut watch = Watch {
        name: format!("{}/{}", host.display(), app.settings.server.listen),
        is_keeper: false,
        overdue_since: None,
        probes: Probes::default(),
        survey: Survey::default(),
        deliveries: HashMap::new(),
        alarms: Vec::new(),
        app,
    };
    while stop.run_until_cancelled(watch.round()).await.is_some() {
        stop.run_until_cancelled(tokio::time::sleep(PAUSE)).await;
        watch.app = current.get();
    }
    // The checklist has no other record of these.
    let last = watch.app.signals.take();
    if !last.is_empty() {
        let _ = tokio::time::timeout(PAUSE, watch.app.store.merge_signals(&last)).await;
    }
}

impl Watch {
    async fn round(&mut self) {
        let began = self.app.now();
        // Those noted in an outage are dropped: they are of the outage, not of their subjects.
        let signals = self.app.signals.take();
        let own = health::served(&self.app.settings);
        let mut vitals;
        match self.app.store.keep_watch(&self.name, LEASE, &own, began).await {
            Ok(kept) => (self.is_keeper, vitals) = kept,
            Err(error) => return self.suffer_outage(began, &error),
        }
        self.app.payments_due.confirm(vitals.first_payment_due);
        self.app.webhooks_due.confirm(vitals.first_webhook_due);
        let looked = async {
            let was_down = self.end_outage().await?;
            checkout::record_turned_away(&self.app).await?;
            if !was_down && !signals.is_empty() {
                self.app.store.merge_signals(&signals).await?;
            }
            if self.is_keeper && (was_down || !signals.is_empty()) {
                vitals = health::vitals(&self.app).await?;
            }
            if self.is_keeper { self.look(vitals).await } else { Ok(()) }
        };
        if let Err(error) = looked.await {
            tracing::warn!(%error, "the watch is left for the next round");
        }
    }

    fn suffer_outage(&mut self, began: Time, error: &store::Error) {
        let earlier = self.app.signals.outage();
        let since = earlier.as_ref().map_or(began, |outage| outage.since);
        let outage = health::outage_since(since, error);
        if earlier.is_none_or(|earlier| earlier.cause != outage.cause) {
            tracing::error!(%error, "the database cannot be written to");
        }
        self.app.signals.set_outage(Some(outage.clone()));
        self.overdue_since = None;
        if self.alarms.is_empty()
            && self.app.now() >= since + if self.is_keeper { BLIP } else { WAIT_FOR_THE_KEEPER }
        {
            for place in 0..self.app.settings.channels.len() {
                let (app, outage) = (self.app.clone(), outage.clone());
                let alarm = async move {
                    notify::announce_outage(&app, &app.settings.channels[place], &outage).await
                };
                self.alarms.push(AbortOnDropHandle::new(tokio::spawn(alarm)));
            }
        }
    }

    /// Says whether there was one.
    async fn end_outage(&mut self) -> store::Result<bool> {
        let Some(outage) = self.app.signals.outage() else { return Ok(false) };
        self.alarms.clear();
        if self.app.now() >= outage.since + BLIP {
            notify::announce_trouble(
                &self.app,
                &Trouble { ended_at: Some(self.app.now()), ..outage },
            )
            .await?;
        }
        self.app.signals.set_outage(None);
        Ok(true)
    }

    async fn look(&mut self, vitals: Vitals) -> store::Result<()> {
        // What is queued in this round waits for the next, and so gathers with what follows it.
        self.deliver(&vitals.channels_with_news);
        if vitals.has_unannounced_cases {
            notify::announce_cases(&self.app).await?;
        }
        for trouble in self.changed_troubles(&vitals) {
            notify::announce_trouble(&self.app, &trouble).await?;
        }
        self.probes.start_due(&self.app, &vitals);
        notify::remind_if_due(&self.app, &vitals).await?;
        self.survey.round(&self.app, &vitals).await
    }

    /// Those that have ended, and then those that have begun.
    fn changed_troubles(&mut self, vitals: &Vitals) -> Vec<Trouble> {
        let current = health::troubles(&self.app.settings, vitals, self.app.now());
        let is_overdue = current.iter().any(|trouble| trouble.kind == TroubleKind::WorkOverdue);
        self.overdue_since = is_overdue.then(|| self.overdue_since.unwrap_or_else(Instant::now));
        let has_lasted = self
            .overdue_since
            .is_some_and(|since| since.elapsed() >= BLIP.to_std().unwrap_or_default());

        let told: Vec<_> = vitals.troubles.iter().filter(|told| told.ended_at.is_none()).collect();
        let ended = told.iter().filter(|told| !current.iter().any(|trouble| trouble.is_same(told)));
        let begun = current.iter().filter(|trouble| {
            !told.iter().any(|told| told.is_same(trouble))
                && (trouble.kind != TroubleKind::WorkOverdue || has_lasted)
        });
        ended
            .map(|told| Trouble { ended_at: Some(self.app.now()), ..Trouble::clone(told) })
            .chain(begun.cloned())
            .collect()
    }

    fn deliver(&mut self, channels_with_news: &[String]) {
        self.deliveries.retain(|_, delivery| !delivery.is_finished());
        for (place, channel) in self.app.settings.channels.iter().enumerate() {
            if channels_with_news.iter().any(|name| name == channel.name()) {
                let app = self.app.clone();
                self.deliveries.entry(channel.name()).or_insert_with(|| {
                    self.app.tasks.spawn(async move {
                        if let Err(error) =
                            notify::deliver(&app, &app.settings.channels[place]).await
                        {
                            tracing::warn!(%error, "notifications are left for later");
                        }
                    })
                });
            }
        }
    }
}
