//! What is wrong now. Notifications and the console both judge by this, so they agree.

use chrono::TimeDelta;

use crate::{
    app::App,
    config::Settings,
    money::Sums,
    state::{Activity, Signal, Time, Trouble, TroubleKind},
    store::{self, Served, Vitals},
};

const OVERDUE_AFTER: TimeDelta = TimeDelta::seconds(30);

pub fn served(settings: &Settings) -> Served {
    let (accounts, providers) = (settings.accounts.keys(), settings.providers.keys());
    Served { accounts: accounts.cloned().collect(), providers: providers.cloned().collect() }
}

pub async fn vitals(app: &App) -> store::Result<Vitals> {
    app.store.vitals(&served(&app.settings), app.now()).await
}

/// Tried afresh, since the watch may be a moment behind.
pub async fn outage(app: &App) -> Option<Trouble> {
    let error = app.store.try_writing().await.err()?;
    Some(outage_since(app.signals.outage().map_or(app.now(), |known| known.since), &error))
}

pub fn outage_since(since: Time, error: &store::Error) -> Trouble {
    Trouble {
        kind: TroubleKind::DatabaseDown,
        subject: String::new(),
        since,
        cause: error.to_string(),
        ended_at: None,
    }
}

pub async fn stake(
    app: &App,
    Trouble { kind, subject, ended_at, .. }: &Trouble,
) -> store::Result<Sums> {
    Ok(match kind {
        _ if ended_at.is_some() => Sums::default(),
        TroubleKind::WebhooksFailing => app.store.money_in_webhooks(subject).await?,
        TroubleKind::WorkOverdue => app.store.money_under_way(None).await?,
        TroubleKind::ProviderFailing
        | TroubleKind::KeysRefused
        | TroubleKind::OutOfAllowance
        | TroubleKind::NoticesRefused => app.store.money_under_way(Some(subject)).await?,
        TroubleKind::DatabaseDown
        | TroubleKind::SignaturesRefused
        | TroubleKind::NoticesMissing
        | TroubleKind::ChannelFailing => Sums::default(),
    })
}

pub fn troubles(settings: &Settings, vitals: &Vitals, now: Time) -> Vec<Trouble> {
    let overdue =
        vitals.oldest_due().filter(|due| *due + OVERDUE_AFTER < now).map(|since| Trouble {
            kind: TroubleKind::WorkOverdue,
            subject: String::new(),
            since,
            cause: format!("the oldest has waited {} seconds", (now - since).num_seconds()),
            ended_at: None,
        });
    let mut troubles = Vec::from_iter(overdue);
    let mut judge = |subject: &str, activities: &[Activity]| {
        troubles.extend(from_signals(&failing(vitals, subject, activities, now)));
    };
    for provider in settings.providers.keys() {
        judge(provider, &Activity::CALLS);
        judge(provider, &[Activity::Allowance]);
        judge(provider, &[Activity::Notices]);
    }
    for account in settings.accounts.keys() {
        judge(account, &[Activity::PaymentRequests, Activity::RefundRequests]);
    }
    for channel in &settings.channels {
        judge(channel.name(), &[Activity::Notifying]);
    }
    troubles.extend(failing_webhooks(settings, vitals, now));
    troubles
}

pub fn signals_of<'a>(
    vitals: &'a Vitals,
    subject: &str,
    activities: &[Activity],
) -> Vec<&'a Signal> {
    let is_wanted =
        |signal: &&Signal| signal.subject == subject && activities.contains(&signal.activity);
    vitals.signals.iter().filter(is_wanted).collect()
}

/// A probe only stands in for real calls, so one of those that worked since overrules it.
pub fn failing<'a>(
    vitals: &'a Vitals,
    subject: &str,
    activities: &[Activity],
    now: Time,
) -> Vec<&'a Signal> {
    let signals = signals_of(vitals, subject, activities);
    let worked_at = signals.iter().filter_map(|signal| signal.ok_at).max();
    let is_overruled =
        |signal: &Signal| signal.activity == Activity::Probing && worked_at > signal.failing_since;
    signals.into_iter().filter(|signal| signal.is_failing(now) && !is_overruled(signal)).collect()
}

fn from_signals(failing: &[&Signal]) -> Option<Trouble> {
    let gravest =
        |signal: &&&Signal| (signal.symptom == Some(TroubleKind::KeysRefused), signal.failed_at);
    let worst = failing.iter().max_by_key(gravest)?;
    let failures: u64 = failing.iter().map(|signal| signal.failures).sum();
    Some(Trouble {
        kind: worst.symptom.filter(|kind| failures >= kind.least_failures())?,
        subject: worst.subject.clone(),
        since: failing.iter().filter_map(|signal| signal.failing_since).min()?,
        cause: worst.cause.clone()?,
        ended_at: None,
    })
}

/// After a sixtieth of the window, which is ten seconds. Webhooks past their deadline are tried
/// rarely, so those count only until the portal takes another.
fn failing_webhooks(
    settings: &Settings,
    vitals: &Vitals,
    now: Time,
) -> impl Iterator<Item = Trouble> {
    vitals.stuck_webhooks.iter().filter_map(move |stuck| {
        let window = settings.accounts.get(&stuck.account)?.policy.window;
        let signal = signals_of(vitals, &stuck.account, &[Activity::Webhooks]).pop()?;
        let is_failing =
            stuck.since + window / 60 <= now && (now < stuck.last_deadline || signal.failures > 0);
        let cause =
            signal.cause.clone().filter(|_| is_failing && signal.failed_at >= Some(stuck.since))?;
        let (subject, since) = (stuck.account.to_string(), stuck.since);
        Some(Trouble { kind: TroubleKind::WebhooksFailing, subject, since, cause, ended_at: None })
    })
}
