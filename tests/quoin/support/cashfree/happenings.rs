//! What happens at Cashfree without Quoin asking. Each gives its webhook, which a test may send
//! or drop.

use chrono::{TimeDelta, Utc};
use serde_json::{Value, json};

use super::{
    Cashfree,
    books::{Dispute, Order, Refund},
};

pub const SETTLEMENT: &str = r#"{"type":"ICA_SETTLEMENT_UPDATE","event_time":"2026-01-03T13:27:36+05:30","data":{
    "settlement_id":12,"status":"SUCCESS","settlement_utr":null,"initiated_on":null,"settled_on":null,
    "payment_from":"2026-01-01T15:43:55","payment_till":"2026-01-02T16:43:13","collection_amount_inr":604854.0,
    "adjustment_amount_inr":-347641.22,"service_charge_inr":null,"settlement_amount_inr":90071992547409.93,
    "settlement_foreign_currency_details":{"settlement_amount_fcy":null,"settlement_currency":"USD","settlement_forex_rate":null}}}"#;

impl Cashfree {
    /// The payer tries to pay, if the order allows it.
    pub fn attempt(&self, order_id: &str, status: &'static str) -> Option<Value> {
        let attempt = self.inner().books.attempt(order_id, status)?;
        Some(payment_event(&self.order(order_id), attempt))
    }

    /// A second attempt at a paid order succeeds too.
    pub fn charge_again(&self, order_id: &str) -> Value {
        let attempt = (self.inner().books.next_id(), "SUCCESS");
        self.change(order_id, |order| order.attempts.push(attempt));
        payment_event(&self.order(order_id), attempt)
    }

    pub fn settle_refund(&self, order_id: &str, refund_id: &str, status: &'static str) -> Value {
        self.change(order_id, |order| {
            let place = order.refunds.iter().position(|refund| refund.id == refund_id).unwrap();
            order.refunds[place].status = status;
            refund_event(order, &order.refunds[place])
        })
    }

    /// Someone refunds a charge in the dashboard.
    pub fn refund_in_dashboard(&self, order_id: &str, charge: u64, paise: i64) -> Value {
        self.refund_unasked(order_id, charge, paise, |cf_id| format!("dashboard_{cf_id}"))
    }

    /// Cashfree returns a charge by itself.
    pub fn auto_refund(&self, order_id: &str, charge: u64, paise: i64) -> Value {
        self.refund_unasked(order_id, charge, paise, |_| String::new())
    }

    fn refund_unasked(
        &self,
        order_id: &str,
        charge: u64,
        paise: i64,
        id: fn(u64) -> String,
    ) -> Value {
        let cf_id = self.inner().books.next_id();
        let refund =
            Refund { id: id(cf_id), cf_id, paise, status: "SUCCESS", charge: Some(charge) };
        self.change(order_id, |order| {
            order.refunds.push(refund.clone());
            refund_event(order, &refund)
        })
    }

    /// Opens the order's chargeback, or moves it on.
    pub fn dispute(&self, order_id: &str, paise: i64, ending: &'static str) -> Value {
        let new_id = self.inner().books.next_id() % 1_000_000;
        self.change(order_id, |order| {
            let (id, updated_at) = match order.disputes.pop() {
                Some(earlier) => (earlier.id, earlier.updated_at + TimeDelta::hours(1)),
                None => (new_id, Utc::now()),
            };
            order.disputes.push(Dispute { id, paise, ending, updated_at });
            // A webhook has the order beside the dispute, and the id as text.
            let mut entity = order.dispute_entity(order.disputes.last().unwrap());
            let details = entity.as_object_mut().unwrap().remove("order_details");
            entity["dispute_id"] = id.to_string().into();
            let kind = match ending {
                "CREATED" => "DISPUTE_CREATED",
                _ if ending.starts_with("MERCHANT") => "DISPUTE_CLOSED",
                _ => "DISPUTE_UPDATED",
            };
            event(kind, json!({ "dispute": entity, "order_details": details }))
        })
    }
}

/// With ids as numbers.
fn refund_event(order: &Order, refund: &Refund) -> Value {
    let mut entity = order.refund_entity(refund);
    (entity["cf_refund_id"], entity["cf_payment_id"]) =
        (refund.cf_id.into(), order.charge_of(refund).into());
    match refund.id.as_str() {
        "" => event("AUTO_REFUND_STATUS_WEBHOOK", json!({ "auto_refund": entity })),
        _ => event("REFUND_STATUS_WEBHOOK", json!({ "refund": entity })),
    }
}

pub fn event(kind: &str, data: Value) -> Value {
    json!({ "data": data, "event_time": "2026-01-01T15:30:07+05:30", "type": kind })
}

pub fn payment_event(order: &Order, attempt: (u64, &str)) -> Value {
    let kind = match attempt.1 {
        "FAILED" => "PAYMENT_FAILED_WEBHOOK",
        "USER_DROPPED" => "PAYMENT_USER_DROPPED_WEBHOOK",
        _ => "PAYMENT_SUCCESS_WEBHOOK",
    };
    let about = json!({ "order_id": order.id, "order_amount": order.paise as f64 / 100.0, "order_currency": order.currency, "order_tags": null });
    event(
        kind,
        json!({ "order": about, "payment": order.attempt_entity(attempt), "customer_details": order.request["customer_details"] }),
    )
}
