//! Gets a provider's lines by listing or by looking orders up, from spare allowance only.

use std::{collections::HashSet, ops::Range};

use anyhow::{Result, bail, ensure};
use chrono::TimeDelta;

use super::{
    Job,
    lines::{Line, LineKind, Lines, is_quoins},
};
use crate::{
    app::App,
    ids::{OrderRef, ProviderName},
    providers::{Call, Fault, Listing, Lookups, Movement, MovementKind, Owner},
    state::{Order, OrderReport, Time, Urgency},
    store::Listed,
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
    let mut start = span.start;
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
            let count = page.movements.len();
            let own = with_orders(job.app, provider, page.movements).await?;
            lines.skipped += count - own.len();
            if job.writes {
                let settled = with_orders(job.app, provider, page.settled).await?;
                let done = own
                    .iter()
                    .chain(&settled)
                    .filter(|(_, m)| m.kind != MovementKind::PendingRefund);
                job.app
                    .store
                    .record_listed(provider, &done.map(listed).collect::<Vec<_>>())
                    .await?;
                for payout in &page.payouts {
                    job.app.store.add_settlement(payout).await?;
                }
            }
            own.iter().for_each(|(order, movement)| lines.add(order, line(movement, &period)));
            (job.progress)(format!("Listing {provider}: {} rows", lines.count));
            let Some(next) = page.cursor else { break };
            ensure!(
                cursors.insert(next.clone()) && cursors.len() < MOST_PAGES,
                "its pages never end"
            );
            cursor = Some(next);
        }
        if part.end >= span.end {
            return Ok(lines);
        }
        start = part.end - OVERLAP;
    }
}

/// Each with its order's reference. Those of other shops that share the account are left out.
async fn with_orders(
    app: &App,
    provider: &ProviderName,
    movements: Vec<Movement>,
) -> Result<Vec<(OrderRef, Movement)>> {
    let charges = movements.iter().filter_map(|movement| match &movement.owner {
        Owner::Charge(id) => Some(id.as_str()),
        Owner::Order(_) => None,
    });
    let orders = app.store.orders_of_charges(provider, &charges.collect::<Vec<_>>()).await?;
    let with_order = |movement: Movement| match &movement.owner {
        Owner::Order(order) => {
            Some((Some(order).filter(|order| is_quoins(order))?.clone(), movement))
        }
        Owner::Charge(id) => Some((orders.get(id)?.clone(), movement)),
    };
    Ok(movements.into_iter().filter_map(with_order).collect())
}

fn line(movement: &Movement, period: &Range<Time>) -> Line {
    let kind = match movement.kind {
        MovementKind::Charge => LineKind::Charge,
        MovementKind::Refund => LineKind::Refund,
        MovementKind::PendingRefund => LineKind::PendingRefund,
        MovementKind::RefundReversal => LineKind::RefundReversal,
        MovementKind::Dispute => LineKind::Dispute,
        MovementKind::DisputeReversal => LineKind::DisputeReversal,
    };
    Line {
        currency: Some(movement.money.currency),
        order_amount: movement.order_amount,
        id: (kind != LineKind::Charge).then(|| movement.id.as_str().into()),
        is_in_period: Some(period.contains(&movement.at)),
        ..Line::new(kind, movement.money.amount)
    }
}

fn listed(
    (order, Movement { key, kind, money, at, costs, .. }): &(OrderRef, Movement),
) -> Listed<'_> {
    Listed {
        order_reference: order,
        id: key,
        kind: kind.into(),
        at: *at,
        currency: money.currency,
        fee: costs.fee,
        tax: costs.tax,
        net: costs.net,
        payout: costs.payout.as_deref(),
        bank_reference: costs.bank_reference.as_deref(),
    }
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
