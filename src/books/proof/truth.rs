//! A month's true sales, in cents, and Quoin's book of them.

use chrono::{DateTime, TimeDelta};
use rand::{RngExt, rngs::StdRng};
use serde_json::json;

use crate::{books::Booked, state::Time};

pub const PROVIDER: &str = "bank";
/// Days are counted from 1 October 2026, and the period is November.
pub const FIRST_DAY: i64 = 31;
pub const LAST_DAY: i64 = 60;

pub fn at(day: i64) -> Time {
    DateTime::parse_from_rfc3339("2026-10-01T00:00:00Z").unwrap().to_utc() + TimeDelta::days(day)
}

fn noon(day: i64) -> Time {
    at(day) + TimeDelta::hours(12)
}

pub fn decimal(cents: i64) -> String {
    format!("{}{}.{:02}", if cents < 0 { "-" } else { "" }, cents.abs() / 100, cents.abs() % 100)
}

pub fn reference(number: usize) -> String {
    format!("P{number:019}")
}

pub fn unique_id(number: usize) -> String {
    format!("U{number}")
}

pub struct Sale {
    pub number: usize,
    pub day: i64,
    pub is_paid: bool,
    pub items: Vec<i64>,
    pub coupon: i64,
    /// A quarter of the items less the coupon, or nothing.
    pub tax: i64,
    /// Each with its day.
    pub refunds: Vec<(i64, i64)>,
    /// Lost, on the day after the sale.
    pub dispute: i64,
}

/// There are two of each kind, since one row alone cannot show how a file is laid out.
pub fn sales(rng: &mut StdRng) -> Vec<Sale> {
    let sale = |number: usize| {
        let kind = number / 2;
        let count = if kind == 0 { 2 } else { rng.random_range(1..=3) };
        // Multiples of this leave every share of the tax whole.
        let items: Vec<i64> = (0..count).map(|_| rng.random_range(50..900) * 80).collect();
        let coupon = if rng.random_bool(0.3) { rng.random_range(1..40) * 80 } else { 0 };
        let net = items.iter().sum::<i64>() - coupon;
        let tax = if kind == 1 || kind == 2 || rng.random_bool(0.5) { net / 4 } else { 0 };
        let (price, later) = (net + tax, rng.random_range(FIRST_DAY + 20..LAST_DAY - 2));
        let refunds = match kind {
            6 if number.is_multiple_of(2) => vec![(later, price)],
            2 | 6 => vec![(later, price / 4)],
            3 => vec![(later, price)],
            4 => vec![(later, price / 4), (later + 1, price / 4)],
            7 => vec![(12, price / 2)],
            _ => vec![],
        };
        let day = if kind >= 6 { 5 } else { rng.random_range(FIRST_DAY + 2..FIRST_DAY + 18) };
        let dispute = if kind == 1 { price / 2 } else { 0 };
        Sale { number, day, is_paid: kind != 5, items, coupon, tax, refunds, dispute }
    };
    (0..16).map(sale).collect()
}

impl Sale {
    pub fn price(&self) -> i64 {
        self.items.iter().sum::<i64>() - self.coupon + self.tax
    }

    pub fn booked(&self) -> Booked {
        let (own, price) = (reference(self.number), decimal(self.price()));
        let refund = |(place, &(day, cents)): (usize, &(i64, i64))| {
            json!({
                "reference": format!("R{place}{:018}", self.number), "order_reference": own,
                "origin": "cornerstone", "cause": format!("request/{place}"), "state": "succeeded",
                "amount": decimal(cents), "currency": "INR", "tries": 1, "released": false,
                "created_at": noon(day),
            })
        };
        let dispute = json!({
            "order_reference": own, "id": "d", "amount": decimal(self.dispute), "currency": "INR",
            "state": "lost", "stage": "chargeback", "status": "lost", "created_at": noon(self.day + 1),
        });
        let paid = self.is_paid.then(|| json!({ "amount": price, "currency": "INR" }));
        let booked = json!({
            "reference": own, "account": "acme", "unique_id": unique_id(self.number),
            "state": if self.is_paid { "paid" } else { "failed" }, "paid_order": self.is_paid.then_some(&own),
            "amount": price, "currency": "INR", "tax": decimal(self.tax), "courses": self.items.len(),
            "created_at": noon(self.day), "deadline": noon(self.day) + TimeDelta::minutes(10),
            "orders": [{ "reference": own, "provider": PROVIDER, "paid": paid }],
            "refunds": self.refunds.iter().enumerate().map(refund).collect::<Vec<_>>(),
            "disputes": Vec::from_iter((self.dispute > 0).then_some(dispute)),
            "charges": [], "refund_requests": [], "asked": [],
        });
        serde_json::from_str(&booked.to_string()).unwrap()
    }
}
