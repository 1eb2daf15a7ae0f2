//! Money off the expected paths: it moves once, it is booked, and those who paid do not wait.

mod allowance;
mod books;
mod classes;
mod disputes;
mod gone_back;
mod one_cart;
mod refunded_once;
mod refusals;
mod restores;
mod settings_changes;
mod surroundings;

use std::collections::HashMap;

use crate::support::{
    Shop,
    operator::{OPERATORS, Operator},
};

const NOTHING_LEFT: &str = "The amount is more than is left to refund";

/// A shop whose refunds succeed at once, with an operator.
async fn shop(account: &str) -> (Shop, Operator) {
    let shop = Shop::with(account, &OPERATORS).await;
    shop.cashfree.inner().books.new_refunds = "SUCCESS";
    let operator = Operator::log_in(&shop.world, "acting").await;
    (shop, operator)
}

/// The named cells of the export's rows of one type.
fn exported(shop: &Shop, kind: &str, columns: &str) -> Vec<String> {
    let out = shop.world.quoin.run(&["export"], b"").out;
    let mut rows = csv::Reader::from_reader(out.as_bytes());
    let rows = rows.deserialize::<HashMap<String, String>>().map(Result::unwrap);
    let cells = |row: HashMap<_, String>| {
        columns.split(' ').map(|name| row[name].as_str()).collect::<Vec<_>>().join(" ")
    };
    rows.filter(|row| row["type"] == kind).map(cells).collect()
}
