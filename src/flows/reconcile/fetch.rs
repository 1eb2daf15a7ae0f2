//! Gets a provider's lines by listing or by looking orders up, from spare allowance only.

use std::{collections::HashSet, ops::Range};

use anyhow::{Result, bail, ensure};
use chrono::TimeDelta;

use super::{
    Job,
    costs::Keeper,
    lines::{Line, LineKind, Lines},
};
use crate::{
    app::App,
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
    let (mut lines, mut seen, period) = (Lines::default(), HashSet::new(), job.period());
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
            page.movements.retain(|movement| seen.insert(movement.key.clone()));
            let next = page.cursor.take();
            for (order, movement) in keeper.keep(page).await? {
                match order.zip(line(&movement, &period)) {
                    Some((order, line)) => lines.add(&order, line),
                    None => lines.skipped += 1,
                }
            }
            (job.progress)(format!("Listing {provider}: {} rows", lines.count));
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

fn line(movement: &Movement, period: &Range<Time>) -> Option<Line> {
    let kind = match movement.kind {
        MovementKind::Charge => LineKind::Charge,
        MovementKind::Refund => LineKind::Refund,
        MovementKind::PendingRefund => LineKind::PendingRefund,
        MovementKind::RefundReversal => LineKind::RefundReversal,
        MovementKind::Dispute => LineKind::Dispute,
        MovementKind::DisputeReversal => LineKind::DisputeReversal,
        MovementKind::Adjustment => return None,
    };
    Some(Line {
        currency: Some(movement.money.currency),
        order_amount: movement.order_amount,
        id: (kind != LineKind::Charge).then(|| movement.id.as_str().into()),
        is_in_period: Some(period.contains(&movement.at)),
        ..Line::new(kind, movement.money.amount)
    })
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
