//! Reconciles each account once a day with the books that can be fetched, and reminds a person of
//! one that cannot.

use std::{ops::RangeInclusive, time::Duration};

use anyhow::{Context, Result};
use chrono::{Days, NaiveDate, TimeDelta};
use tokio_util::sync::CancellationToken;

use crate::{
    app::{App, Current, actor},
    books::report::{CORNERSTONE, Standing},
    config::Account,
    flows::reconcile::{Files, Job},
    ids::{AccountName, ProviderName},
    state::{CaseKind, Mode, NewCase, Subject},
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

pub async fn run(current: Current, stop: CancellationToken) {
    let round = async || {
        let app = current.get();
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
    let has_books = !providers.is_empty() || account.report.api.is_some();
    if !has_books && account.mode == Mode::Test {
        return Ok(());
    }
    while let Some(checked) =
        store.claim_daily(name, app.now() - QUIET_HOUR, app.now() + LEASE, app.now()).await?
    {
        let today = app.now().with_timezone(&zone).date_naive();
        let from = checked.unwrap_or(today).min(today) - LOOK_BACK;
        let to = today.min(from + LONGEST_RUN);
        remind_of_the_report(app, account).await?;
        let run = async {
            if !has_books {
                return Ok(true);
            }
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

async fn remind_of_the_report(app: &App, account: &Account) -> Result<()> {
    let last = app.store.portal_comparison(&account.name).await?;
    let is_wanted = account.mode == Mode::Live && account.report.api.is_none();
    if let Some(since) = last.overdue_since(app.now()).filter(|_| is_wanted) {
        let (since, what) =
            (app.calendar().day(since), "Only Cornerstone's book shows a forged success");
        let detail =
            format!("{what}, and the payments from {since} on have not been compared with it.");
        let subject = Subject::reminder(&account.name, CORNERSTONE, since);
        let case = NewCase::new(CaseKind::NotReconciled, subject, detail);
        app.store.open_cases(&[("", case)], app.now()).await?;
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

/// Says whether all were checked. There is one case for each book and spell of failure, which
/// `checked`, the last day of the last good run, tells apart.
async fn reconcile(
    app: &App,
    account: &Account,
    providers: &[ProviderName],
    days: RangeInclusive<NaiveDate>,
    checked: Option<NaiveDate>,
) -> Result<bool> {
    let (from, to) = days.into_inner();
    let turn = app.desk.turn().await.context("the service is stopping")?;
    let job =
        Job { app, account, from, to, now: app.now(), writes: true, progress: turn.progress() };
    let report = job.run(providers, &Files::default()).await;
    if let Ok(report) = &report {
        job.keep("daily", report).await?;
    }
    let mut is_checked = true;
    let portal = account.report.api.as_ref().map(|_| CORNERSTONE);
    for name in providers.iter().map(ProviderName::as_str).chain(portal) {
        let failure = match &report {
            Err(error) => Some(error.to_string()),
            Ok(report) => (report.books.iter())
                .find(|book| name == book.name && book.standing == Standing::CouldNotCheck)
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
