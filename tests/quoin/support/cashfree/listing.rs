//! Cashfree's listing of events, in either of its shapes.

use chrono::{DateTime, TimeDelta, Utc};
use serde_json::{Value, json};

use super::books::{Answer, Books, Order};

/// Of each charge: 10.00, and 1.80 in tax.
pub const COST: i64 = 1180;

type Rewrite = dyn Fn(&mut Vec<Value>) + Send;

pub struct Listing {
    pub is_nested: bool,
    pub rows_a_page: usize,
    /// Changes the flat rows before they are paged.
    pub rewrite: Box<Rewrite>,
    /// Changes each answer.
    pub garble: fn(&mut Value),
}

impl Default for Listing {
    fn default() -> Self {
        Self { is_nested: false, rows_a_page: 1000, rewrite: Box::new(|_| ()), garble: |_| () }
    }
}

/// Everything is in payout 88.
fn rows(order: &Order) -> Vec<Value> {
    let row = |id: u64, kind: &str, status: &str, paise: i64, cost: i64| {
        let is_credit = kind == "PAYMENT" || kind.ends_with("_REVERSAL");
        json!({
            "event_id": id.to_string(), "event_type": kind, "event_status": status, "sale_type": if is_credit { "CREDIT" } else { "DEBIT" },
            "event_amount": paise as f64 / 100.0, "event_settlement_amount": (paise - cost) as f64 / 100.0, "event_currency": order.currency,
            "event_time": (order.at + TimeDelta::minutes(330)).format("%FT%T+05:30").to_string(),
            "order_id": order.id, "order_amount": order.paise as f64 / 100.0, "customer_email": "payer@example.com",
            "payment_service_charge": 10, "payment_service_tax": 1.8, "cf_settlement_id": "88", "settlement_utr": "UTR88", "refund_id": "null,",
        })
    };
    let status = |status: &'static str| {
        if ["SUCCESS", "FAILED", "CANCELLED"].contains(&status) { status } else { "PENDING" }
    };
    let mut rows: Vec<_> = order
        .attempts
        .iter()
        .map(|(id, how)| row(*id, "PAYMENT", status(how), order.charged(), COST))
        .collect();
    for refund in &order.refunds {
        rows.push_mut(row(refund.cf_id, "REFUND", status(refund.status), refund.paise, 0))["refund_id"] =
            json!(refund.id);
    }
    for dispute in &order.disputes {
        rows.push(row(dispute.id, "CHARGEBACK", "CLOSED", dispute.paise, 0));
        if dispute.ending == "MERCHANT_WON" {
            rows.push(row(dispute.id, "CHARGEBACK_REVERSAL", "CLOSED", dispute.paise, 0));
        }
    }
    rows
}

fn nested(flat: &Value) -> Value {
    let mut row = json!({});
    for (name, value) in flat.as_object().unwrap() {
        let (part, name) = match name.as_str() {
            "settlement_utr" => ("settlement", "utr"),
            "sale_type" => ("event", "sale_type"),
            "cf_settlement_id" | "amount_settled" => ("settlement", name.as_str()),
            other => (other.split('_').next().unwrap(), other),
        };
        row[format!("{part}_details")][name] = value.clone();
    }
    row
}

impl Listing {
    pub fn page(&self, books: &Books, request: &Value) -> Answer {
        let time = |text: &Value| text.as_str().unwrap().parse::<DateTime<Utc>>().unwrap();
        let period =
            time(&request["filters"]["start_date"])..=time(&request["filters"]["end_date"]);
        assert!(*period.end() - *period.start() <= TimeDelta::days(7));
        let mut all: Vec<_> = books.orders.values().flat_map(rows).collect();
        (self.rewrite)(&mut all);
        all.retain(|row| period.contains(&time(&row["event_time"])));
        let limit = self.rows_a_page.min(request["pagination"]["limit"].as_u64().unwrap() as usize);
        let start =
            request["pagination"]["cursor"].as_str().map_or(0, |cursor| cursor.parse().unwrap());
        let data: Vec<_> = all
            .iter()
            .skip(start)
            .take(limit)
            .map(|row| if self.is_nested { nested(row) } else { row.clone() })
            .collect();
        let cursor = (start + limit < all.len()).then(|| (start + limit).to_string());
        let mut answer = json!({ "cursor": cursor, "limit": limit, "data": data });
        (self.garble)(&mut answer);
        (200, answer)
    }
}
