//! Reconciles each account once a day with the providers that can be asked.

use std::{ops::RangeInclusive, sync::Arc, time::Duration};

use anyhow::Result;
use chrono::{Days, NaiveDate, TimeDelta};
use tokio_util::sync::CancellationToken;

use crate::{
    app::{App, actor},
    config::Account,
    flows::reconcile::{Files, Job, report::Standing},
    ids::{AccountName, ProviderName},
    state::{CaseKind, NewCase, Subject},
    store::start_of,
};

const LOOK_EVERY: Duration = Duration::from_secs(60);
const LEASE: TimeDelta = TimeDelta::minutes(5);
const RETRY_AFTER: TimeDelta = TimeDelta::hours(1);
/// After midnight. An account's first run also waits until its first payment is this old.
const QUIET_HOUR: TimeDelta = TimeDelta::hours(2);
/// Days are compared again for this long, since payouts and disputes are listed late.
const LOOK_BACK: Days = Days::new(7);
/// After long downtime, it catches up in runs of this length.
const LONGEST_RUN: Days = Days::new(45);

pub async fn run(app: Arc<App>, stop: CancellationToken) {
    let round = async || {
        for account in app.settings.accounts.values() {
            if let Err(error) = run_if_due(&app, account).await {
                tracing::warn!(account = %account.name, %error, "the daily reconciliation is left for later");
            }
        }
        tokio::time::sleep(LOOK_EVERY).await;
    };
    while stop.run_until_cancelled(round()).await.is_some() {}
}

async fn run_if_due(app: &App, account: &Account) -> Result<()> {
    let (store, name, zone) = (&app.store, &account.name, app.settings.server.time_zone);
    let can_be_asked = |name: &&ProviderName| {
        app.providers.get(name).is_some_and(|p| p.listing().is_some() || p.lookups().is_some())
    };
    let providers: Vec<_> = account.providers.iter().filter(can_be_asked).cloned().collect();
    if providers.is_empty() {
        return Ok(());
    }
    while let Some(checked) =
        store.claim_daily(name, app.now() - QUIET_HOUR, app.now() + LEASE, app.now()).await?
    {
        let today = app.now().with_timezone(&zone).date_naive();
        let from = checked.unwrap_or(today).min(today) - LOOK_BACK;
        let to = today.min(from + LONGEST_RUN);
        let run = async {
            let is_checked = reconcile(app, account, &providers, from..=to, checked).await?;
            // One provider that stays broken must not keep the others in the past.
            if !is_checked && to < today {
                reconcile(app, account, &providers, today - LOOK_BACK..=today, checked).await?;
            }
            anyhow::Ok(is_checked)
        };
        let is_checked = tokio::select! {
            is_checked = run => is_checked?,
            () = keep_lease(app, name) => return Ok(()),
        };
        let due_at = match is_checked {
            false => app.now() + RETRY_AFTER,
            true if to < today => app.now(),
            true => start_of(today + Days::new(1), zone) + QUIET_HOUR,
        };
        store.plan_daily(name, due_at, is_checked.then_some(to)).await?;
        tracing::info!(account = %name, is_checked, "reconciled");
    }
    Ok(())
}

/// Ends only if the lease cannot be renewed.
async fn keep_lease(app: &App, account: &AccountName) {
    loop {
        tokio::time::sleep(LOOK_EVERY).await;
        if app.store.plan_daily(account, app.now() + LEASE, None).await.is_err() {
            return;
        }
    }
}

/// Says whether all were checked. There is one case for each provider and spell of failure, which
/// `checked`, the last day of the last good run, tells apart.
async fn reconcile(
    app: &App,
    account: &Account,
    providers: &[ProviderName],
    days: RangeInclusive<NaiveDate>,
    checked: Option<NaiveDate>,
) -> Result<bool> {
    let (from, to) = days.into_inner();
    let job = Job { app, account, from, to, now: app.now(), writes: true, progress: &drop };
    let report = job.run(providers, &Files::default()).await;
    if let Ok(report) = &report {
        job.keep("daily", report).await?;
    }
    let mut is_checked = true;
    for name in providers {
        let failure = match &report {
            Err(error) => Some(error.to_string()),
            Ok(report) => (report.books.iter())
                .find(|book| *name == *book.name && book.standing == Standing::CouldNotCheck)
                .map(|book| book.notes.first().cloned().unwrap_or_default()),
        };
        let (kind, prefix) =
            (CaseKind::NotReconciled, Subject::any_failed_runs(&account.name, name));
        if let Some(failure) = failure {
            let detail = format!("{name} could not be checked from {from} on: {failure}");
            let subject = Subject::failed_runs(&account.name, name, checked.unwrap_or_default());
            app.store.open_cases(&[("", NewCase::new(kind, subject, detail))], app.now()).await?;
            is_checked = false;
        } else if checked.is_none_or(|checked| from <= checked) {
            let note = "A later run checked it.";
            app.store.close_cases_under(kind, &prefix, actor::QUOIN, note, app.now()).await?;
        }
    }
    Ok(is_checked)
}
