//! Reconciles each account once a day with the providers that can be asked.

use std::{sync::Arc, time::Duration};

use anyhow::Result;
use chrono::{Days, NaiveDate, TimeDelta};
use tokio_util::sync::CancellationToken;

use crate::{
    app::{App, actor},
    config::Account,
    flows::reconcile::{
        Files, Job,
        report::{Report, Standing},
    },
    state::{CaseKind, NewCase},
    store::{now, start_of},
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
                tracing::warn!(account = account.name, %error, "the daily reconciliation is left for later");
            }
        }
        tokio::time::sleep(LOOK_EVERY).await;
    };
    while stop.run_until_cancelled(round()).await.is_some() {}
}

async fn run_if_due(app: &App, account: &Account) -> Result<()> {
    let (store, name, zone) = (&app.store, &account.name, app.settings.server.time_zone);
    let can_be_asked = |name: &&String| {
        app.providers.get(name).is_some_and(|p| p.listing().is_some() || p.lookups().is_some())
    };
    let providers: Vec<_> =
        account.providers.iter().filter(can_be_asked).map(String::as_str).collect();
    if providers.is_empty() {
        return Ok(());
    }
    while let Some(checked) =
        store.claim_daily(name, now() - QUIET_HOUR, now() + LEASE, now()).await?
    {
        let today = now().with_timezone(&zone).date_naive();
        let from = checked.unwrap_or(today).min(today) - LOOK_BACK;
        let job = Job {
            app,
            account,
            from,
            to: today.min(from + LONGEST_RUN),
            now: now(),
            writes: true,
            progress: &drop,
        };
        let files = Files::default();
        let report = tokio::select! {
            report = job.run(&providers, &files) => report?,
            () = keep_lease(app, name) => return Ok(()),
        };
        job.keep("daily", &report).await?;
        let is_checked = tell_of_failures(app, &providers, checked, &report).await?;
        let due_at = match is_checked {
            false => now() + RETRY_AFTER,
            true if job.to < today => now(),
            true => start_of(today + Days::new(1), zone) + QUIET_HOUR,
        };
        store.plan_daily(name, due_at, is_checked.then_some(job.to)).await?;
        tracing::info!(
            account = name,
            differences = report.differences.len(),
            is_checked,
            "reconciled"
        );
    }
    Ok(())
}

/// Ends only if the lease cannot be renewed.
async fn keep_lease(app: &App, account: &str) {
    loop {
        tokio::time::sleep(LOOK_EVERY).await;
        if app.store.plan_daily(account, now() + LEASE, None).await.is_err() {
            return;
        }
    }
}

/// One case for each provider and spell of failure. Says whether all were checked.
async fn tell_of_failures(
    app: &App,
    providers: &[&str],
    checked: Option<NaiveDate>,
    report: &Report,
) -> Result<bool> {
    let mut is_checked = true;
    for book in report.books.iter().filter(|book| providers.contains(&book.name.as_str())) {
        let (kind, prefix) =
            (CaseKind::NotReconciled, format!("{}/{}/", report.account, book.name));
        if book.standing == Standing::CouldNotCheck {
            let detail = format!(
                "{} could not be checked from {} on: {}",
                book.name,
                report.from,
                book.notes.first().map_or("", String::as_str)
            );
            let subject = format!("{prefix}{}", checked.unwrap_or_default());
            app.store.open_cases(&[("", NewCase::new(kind, subject, detail))], now()).await?;
            is_checked = false;
        } else {
            app.store
                .close_cases_under(kind, &prefix, actor::QUOIN, "A later run checked it.", now())
                .await?;
        }
    }
    Ok(is_checked)
}
