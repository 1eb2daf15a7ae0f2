//! The ledger must have the provider's own balance, and keep out of what is closed.

use std::{collections::HashMap, time::Duration};

use super::Audit;
use crate::{
    faults::{gateway::Gateway, verdict::Finding},
    support::{
        cashfree,
        database::Database,
        hosted::{Kind, adapter, books::Refunding, razorpay},
        process::Quoin,
    },
};

const CLOSED_DAYS: &str = "SELECT concat_ws(' ', count(*), sum(provider), sum(sales), sum(bank))
    FROM ledger JOIN closings USING (account) WHERE day <= through";

/// Closes one account through today while money moves, which only SQL can do. Gives what the closed
/// days then have.
pub async fn close_midway(db: &Database, payments: usize) -> Vec<String> {
    while db.count("payments").await < payments / 2 {
        tokio::time::sleep(Duration::from_millis(250)).await;
    }
    let close = "INSERT INTO closings VALUES ('acme', (now() AT TIME ZONE 'UTC')::date, now(), 'the clerk')";
    db.execute(close).await.unwrap();
    db.column(CLOSED_DAYS).await
}

/// In paise: what the provider holds, and what it has paid out.
fn providers_own(gateway: &Gateway) -> [i64; 2] {
    let (beyond_each_order, pays_out) = match gateway {
        Gateway::Cashfree(_) => (cashfree::books::SURCHARGE - cashfree::listing::COST, true),
        _ if gateway.is(Kind::Razorpay) => (-razorpay::FEE, true),
        _ if gateway.is(Kind::Adapter) => (-adapter::FEE, true),
        _ => (0, false),
    };
    let mut total = 0;
    for order in gateway.orders() {
        let done = order.refunds.iter().filter(|refund| refund.status == Refunding::Done);
        // No fee is more than its charge.
        total += if order.is_paid { (order.paise + beyond_each_order).max(0) } else { 0 };
        total -= done.map(|refund| refund.paise).sum::<i64>();
    }
    if pays_out { [0, total] } else { [total, 0] }
}

impl Audit<'_> {
    /// The provider's listing must have been read.
    pub async fn ledger(&mut self, quoin: &Quoin, db: &Database, when_closed: &[String]) {
        let export = ["export", "--format", "journal"];
        let journal = tokio::task::block_in_place(|| quoin.run(&export, b""));
        assert!(journal.ok, "{}", journal.err);
        let (mut entries, mut balances) = (HashMap::<_, i64>::new(), [0, 0]);
        for row in csv::Reader::from_reader(journal.out.as_bytes()).records().map(Result::unwrap) {
            let paise = |sum: &str| sum.replace('.', "").parse::<i64>().unwrap_or(0);
            let debit = paise(&row[5]) - paise(&row[6]);
            *entries.entry(row[0].to_owned()).or_default() += debit;
            if let Some(place) = ["provider", "bank"].iter().position(|name| *name == &row[2]) {
                balances[place] += debit;
            }
        }
        let (own, closed) = (providers_own(&self.stage.gateway), db.column(CLOSED_DAYS).await);
        let faults = [
            (entries.values().any(|sum| *sum != 0), "an entry does not balance".to_owned()),
            (balances != own, format!("the ledger has {balances:?}, and the provider {own:?}")),
            (closed != when_closed, format!("closed days went from {when_closed:?} to {closed:?}")),
            (
                db.count("ledger WHERE concerns IS NOT NULL").await == 0,
                "nothing was corrected".to_owned(),
            ),
        ];
        let found = faults.into_iter().filter(|(is_so, _)| *is_so);
        self.findings.extend(found.map(|(_, what)| Finding { purchase: None, what }));
    }
}
