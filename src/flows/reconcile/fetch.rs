//! Gets a provider's lines by listing or by looking orders up, from spare allowance only.

use std::{
    collections::HashSet,
    hash::{BuildHasher, RandomState},
    ops::Range,
};

use anyhow::{Result, bail, ensure};
use chrono::{NaiveDate, TimeDelta};

use super::{Job, costs::Keeper};
use crate::{
    app::App,
    books::{Line, LineKind, Lines, Reason},
    ids::ProviderName,
    providers::{Call, Fault, Listing, Lookups, Movement},
    state::{MovementKind, Order, OrderReport, Time, Urgency},
};

/// Which of a row's times is filtered, and whether the ends are included, may be unknown.
const OVERLAP: TimeDelta = TimeDelta::days(1);
/// For one call. Past it, the limit is not going to lift.
const LONGEST_WAIT: TimeDelta = TimeDelta::minutes(3);
const MOST_PAGES: usize = 20_000;

/// Waits for a rate limit, and for nothing else.
pub async fn patiently<'a, T, F>(
    app: &'a App,
    provider: &'a ProviderName,
    ask: impl Fn(Call<'a>) -> F,
) -> Result<T, Fault>
where
    F: Future<Output = Result<T, Fault>>,
{
    let give_up = app.now() + LONGEST_WAIT;
    loop {
        match ask(app.call(provider, Urgency::Routine)).await {
            Err(Fault::Limited { until, .. }) if until < give_up => sleep_until(app, until).await,
            other => return other,
        }
    }
}

async fn sleep_until(app: &App, time: Time) {
    tokio::time::sleep(
        (time - app.now()).max(TimeDelta::milliseconds(100)).to_std().unwrap_or_default(),
    )
    .await;
}

/// Every page of `span`, in parts that overlap, with each movement counted once.
pub async fn list(
    job: &Job<'_>,
    provider: &ProviderName,
    listing: &dyn Listing,
    span: Range<Time>,
) -> Result<Lines> {
    let (mut lines, calendar, period) = (Lines::default(), job.app.calendar(), job.period().times);
    // Hashes take a tenth of the room, and two of a million keys share one once in ten million runs.
    let (mut seen, hasher) = (HashSet::new(), RandomState::new());
    let (mut start, mut keeper) = (span.start, Keeper::new(&job.app.store, provider, job.writes));
    loop {
        let part = start..span.end.min(start + listing.longest_period());
        let (mut cursor, mut cursors) = (None::<String>, HashSet::new());
        loop {
            let (part, at) = (&part, cursor.as_deref());
            let mut page =
                patiently(
                    job.app,
                    provider,
                    |call| async move { listing.list(&call, part, at).await },
                )
                .await?;
            page.movements.retain(|movement| seen.insert(hasher.hash_one(&movement.key)));
            let next = page.cursor.take();
            for (order, movement) in keeper.keep(page).await? {
                let is_of_period = period.contains(&movement.at);
                match (order, line(&movement, calendar.day(movement.at))) {
                    (Some(order), Some(line)) => lines.add(&order, line),
                    (None, Some(line)) if is_of_period => lines.leave_out(Reason::OtherShop, &line),
                    (None, Some(line)) => lines.leave_out(Reason::OtherDays, &line),
                    (_, None) => {}
                }
            }
            (job.progress)(format!("Listing {provider}: {} rows", lines.count()));
            let Some(next) = next else { break };
            ensure!(
                cursors.insert(next.clone()) && cursors.len() < MOST_PAGES,
                "its pages never end"
            );
            cursor = Some(next);
        }
        if part.end >= span.end {
            keeper.finish().await?;
            return Ok(lines);
        }
        start = part.end - OVERLAP;
    }
}

/// `None` for an adjustment, which only the ledger takes.
fn line(movement: &Movement, day: NaiveDate) -> Option<Line> {
    let kind = match movement.kind {
        MovementKind::Charge => LineKind::Charge,
        MovementKind::Refund => LineKind::Refund,
        MovementKind::PendingRefund => LineKind::PendingRefund,
        MovementKind::RefundReversal => LineKind::RefundReversal,
        MovementKind::Dispute => LineKind::Dispute,
        MovementKind::DisputeReversal => LineKind::DisputeReversal,
        MovementKind::Adjustment => return None,
    };
    let (currency, day) = (Some(movement.money.currency), Some(day));
    let mut line = Line { currency, day, ..Line::new(kind, movement.money.amount) };
    if kind != LineKind::Charge {
        line.more_mut().id = Some(movement.id.as_str().into());
    } else if movement.order_amount.is_some() {
        line.more_mut().order_amount = movement.order_amount;
    }
    Some(line)
}

pub async fn look_up(app: &App, lookups: &dyn Lookups, order: &Order) -> Result<Vec<Line>> {
    // It never reached a learner, and the provider has no name for it.
    if order.handoff.is_none() && order.provider_id.is_none() {
        return Ok(Vec::new());
    }
    match patiently(app, &order.provider, |call| async move { lookups.look_up(&call, order).await })
        .await
    {
        Ok(OrderReport::Paid { money, charges }) => Ok(vec![
            Line {
                currency: Some(money.currency),
                ..Line::new(LineKind::Charge, money.amount)
            };
            charges.len().max(1)
        ]),
        Ok(_) => Ok(Vec::new()),
        Err(fault) => bail!("order {}: {fault}", order.reference),
    }
}
