//! Keeps the fees, payouts and adjustments that a listing or a statement brings, for the ledger.

use std::collections::{BTreeMap, HashMap, HashSet};

use anyhow::Result;

use crate::{
    books::{Booked, BookedOrder, Line, LineKind, Stated, is_quoins},
    ids::{OrderRef, ProviderName},
    money::SignedAmount,
    providers::{ListedPage, Movement, Owner, Report},
    state::{Costs, MovementKind},
    store::{ListedRow, Settlement, Store, start_of},
};

/// For the pages of one listing.
pub struct Keeper<'a> {
    store: &'a Store,
    provider: &'a ProviderName,
    writes: bool,
    /// Those that the listing has shown, which Quoin may not have booked yet.
    disputes: HashMap<String, OrderRef>,
    /// Each as the sum of its rows so far.
    payouts: BTreeMap<String, Settlement>,
    summed: HashSet<String>,
    has_gaps: bool,
}

/// A movement, with its order if that may be Quoin's.
type Owned = (Option<OrderRef>, Movement);

impl<'a> Keeper<'a> {
    pub fn new(store: &'a Store, provider: &'a ProviderName, writes: bool) -> Self {
        let (disputes, payouts, summed) = Default::default();
        Self { store, provider, writes, disputes, payouts, summed, has_gaps: false }
    }

    /// Gives the page's movements.
    pub async fn keep(&mut self, page: ListedPage) -> Result<Vec<Owned>> {
        let movements = self.with_orders(page.movements).await?;
        if !self.writes {
            return Ok(movements);
        }
        for (order, Movement { id, .. }) in
            movements.iter().filter(|(_, movement)| movement.kind == MovementKind::Dispute)
        {
            self.disputes.extend(order.clone().map(|order| (id.clone(), order)));
        }
        self.has_gaps |= page.report == Report::WithGaps;
        if page.report == Report::Whole {
            page.settled.iter().for_each(|movement| self.add_to_payout(movement));
        }
        for payout in &page.payouts {
            self.store.add_settlement(payout).await?;
        }
        let settled = self.with_orders(page.settled).await?;
        let done = movements.iter().chain(&settled);
        let rows: Vec<_> =
            done.filter(|(_, m)| m.kind != MovementKind::PendingRefund).map(listed).collect();
        self.store.record_listed(self.provider, &rows).await?;
        Ok(movements)
    }

    /// Only after the last page is a payout's sum its whole.
    pub async fn finish(&self) -> Result<()> {
        for payout in self.payouts.values().filter(|_| !self.has_gaps) {
            self.store.add_settlement(payout).await?;
        }
        Ok(())
    }

    fn add_to_payout(&mut self, Movement { key, money, at, costs, .. }: &Movement) {
        let Some(id) = costs.payout.as_ref().filter(|_| self.summed.insert(key.clone())) else {
            return;
        };
        let payout = self.payouts.entry(id.clone()).or_insert_with(|| Settlement {
            provider: self.provider.clone(),
            id: id.clone(),
            reported_at: costs.paid_out_at.unwrap_or(*at),
            bank_reference: costs.bank_reference.clone(),
            settled_on: costs.paid_out_at.map(|at| at.to_rfc3339()),
            currency: costs.settled_in.unwrap_or(money.currency).to_string(),
            settled: Some(SignedAmount::default()),
            ..Settlement::default()
        });
        payout.settled = payout.settled.zip(costs.net).map(|(sum, net)| sum + net);
    }

    async fn with_orders(&self, movements: Vec<Movement>) -> Result<Vec<Owned>> {
        let ids = movements.iter().filter_map(|movement| match &movement.owner {
            Owner::Charge(id) | Owner::Dispute(id) => Some(id.as_str()),
            Owner::Order(_) | Owner::Nobody => None,
        });
        let orders = self.store.orders_known_by(self.provider, &ids.collect::<Vec<_>>()).await?;
        let with_order = |movement: Movement| {
            let order = match &movement.owner {
                Owner::Order(order) => Some(order).filter(|order| is_quoins(order)),
                Owner::Charge(id) => orders.get(id),
                Owner::Dispute(id) => orders.get(id).or(self.disputes.get(id)),
                Owner::Nobody => None,
            };
            (order.cloned(), movement)
        };
        Ok(movements.into_iter().map(with_order).collect())
    }
}

fn listed((order, Movement { key, id, kind, owner, money, at, costs, .. }): &Owned) -> ListedRow {
    let is_debit = kind.is_debit() || costs.net.is_some_and(SignedAmount::is_negative);
    ListedRow {
        order_reference: order.clone(),
        is_orderless: *owner == Owner::Nobody,
        id: key.clone(),
        movement: Some(id.clone()),
        kind: *kind,
        at: *at,
        currency: money.currency,
        amount: if is_debit { -money.amount.signed() } else { money.amount.signed() },
        costs: costs.clone(),
    }
}

/// A statement's rows for one order. They have no ids, so equal ones are numbered, and the same
/// rows in another file are the same again.
pub fn stated(
    payment: &Booked,
    order: &BookedOrder,
    lines: &[Line],
    zone: chrono_tz::Tz,
) -> Vec<ListedRow> {
    let has_charge = lines.iter().any(|line| line.kind == LineKind::Charge);
    let mut rows: Vec<ListedRow> = Vec::new();
    for line in lines {
        let (Some(stated), Some(paid)) = (line.stated(), order.paid) else { continue };
        let (Stated { fee, tax, payout, paid_out_on }, day) = (stated.clone(), line.day);
        let (kind, amount) = match line.kind {
            LineKind::Charge => (MovementKind::Charge, line.amount.signed()),
            LineKind::Refunded if !has_charge && line.amount == paid.amount => {
                (MovementKind::Charge, line.amount.signed())
            }
            LineKind::Dispute => (MovementKind::Dispute, -line.amount.signed()),
            LineKind::Minus if payment.is_only_disputed(order, line.amount) => {
                (MovementKind::Dispute, -line.amount.signed())
            }
            LineKind::Refund | LineKind::Refunded | LineKind::Minus => {
                (MovementKind::Refund, -line.amount.signed())
            }
            LineKind::RefundReversal => (MovementKind::RefundReversal, line.amount.signed()),
            LineKind::DisputeReversal => (MovementKind::DisputeReversal, line.amount.signed()),
            _ => continue,
        };
        let dated = day.filter(|_| kind != MovementKind::Charge).unwrap_or_default();
        let name = format!(
            "{}{}/{kind}/{}/{dated}/",
            ListedRow::STATED,
            order.reference,
            line.amount.trimmed()
        );
        let number = rows.iter().filter(|row| row.id.starts_with(&name)).count();
        // A refund with no fee has cost nothing. A charge with none has an unknown one.
        let cost = fee.or((kind != MovementKind::Charge).then(SignedAmount::default));
        rows.push(ListedRow {
            order_reference: Some(order.reference.clone()),
            is_orderless: false,
            id: format!("{name}{number}"),
            movement: line.id().map(str::to_owned),
            kind,
            at: day.map_or(payment.created_at, |day| start_of(day, zone)),
            currency: line.currency.unwrap_or(paid.currency),
            amount,
            costs: Costs {
                fee,
                tax,
                net: cost.map(|fee| amount - fee - tax.unwrap_or_default()),
                settled_in: None,
                bank_reference: payout.clone(),
                payout,
                paid_out_at: paid_out_on.map(|day| start_of(day, zone)),
            },
        });
    }
    rows
}
