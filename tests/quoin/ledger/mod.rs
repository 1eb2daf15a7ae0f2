//! The ledger, as the clerk meets it. Every listing and statement here is invented.

mod closing;
mod corrections;
mod guards;
mod journal;
mod payouts;
mod statement;
mod workbook;

use std::collections::HashMap;

use chrono::{TimeDelta, Utc};
use serde_json::{Value, json};

use crate::support::{
    Seen, Shop, World,
    operator::Operator,
    reconcile::{let_time_pass, reconcile},
};

fn ago(days: i64) -> String {
    (Utc::now() - TimeDelta::days(days)).date_naive().to_string()
}

/// From that many days ago through this many.
async fn month_end(world: &World, [from, to]: [i64; 2]) -> Seen {
    let path = format!("/month-end?from={}&to={}", ago(from), ago(to));
    Operator::log_in(world, "reading").await.get(&path).await
}

async fn lately(world: &World) -> Seen {
    month_end(world, [1, -1]).await
}

/// Of a page with one statement, or one payout.
#[track_caller]
fn shows(page: &Seen, expected: &[(&str, &str)]) {
    let labels = page.texts(".bridge th[scope=row]");
    let figures = page.texts(".bridge th[scope=row] + td");
    let figures: Vec<_> = figures.iter().map(|figure| figure.replace(',', "")).collect();
    let shown: HashMap<_, _> = labels.iter().zip(&figures).map(|(l, f)| (&**l, &**f)).collect();
    assert_eq!(shown.len(), labels.len(), "more than one statement");
    for (label, figure) in expected {
        assert_eq!(shown.get(label), Some(figure), "{label} in {shown:#?}");
    }
}

/// Through that many days ago. Gives what it printed.
#[track_caller]
fn close(world: &World, days: i64) -> String {
    let through = ago(days);
    let closed = world.quoin.run(&["close", "--account", "acme", "--through", &through], b"y\n");
    assert!(closed.ok, "{}", closed.err);
    closed.out
}

/// All that has happened so far did so that many days ago, at Cashfree too.
async fn age(shop: &Shop, days: i64) {
    shop.world.outbox_drained().await;
    shop.world.db.age(days).await;
    let books = &mut shop.cashfree.inner().books;
    books.orders.values_mut().for_each(|order| order.at -= TimeDelta::days(days));
}

/// Twice, since reading it again must post nothing more.
async fn read_the_listing(world: &World) {
    let_time_pass(world).await;
    for _ in 0..2 {
        reconcile(world, &["--open-cases", "--from", &ago(45), "--to", &ago(-1)]).await.finds(&[]);
    }
}

/// Cashfree's row for the whole of payout 88.
fn payout_row(like: &Value, settled: f64) -> Value {
    json!({
        "event_id": "88", "event_type": "SETTLEMENT", "event_status": "PAID", "sale_type": "CREDIT",
        "event_time": like["event_time"], "event_amount": settled, "amount_settled": settled, "settlement_utr": "UTR88",
    })
}

/// Each row by its columns' names.
fn table(csv: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}
