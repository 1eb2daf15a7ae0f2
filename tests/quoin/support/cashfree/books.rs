//! Cashfree's rules for orders, refunds and disputes, from its documents. Amounts are in paise.

use std::collections::BTreeMap;

use chrono::{DateTime, TimeDelta, Utc};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

pub type Answer = (u16, Value);

/// What each charge takes beyond its order. Quoin must not mistake it for a wrong amount.
pub const SURCHARGE: i64 = 250;
/// An attempt that only holds the money. It reads as `SUCCESS`, and its order as `PAID`.
pub const HOLD: &str = "HOLD";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Order {
    pub id: String,
    pub status: &'static str,
    pub paise: i64,
    pub currency: String,
    pub request: Value,
    /// Each with its `cf_payment_id` and status.
    pub attempts: Vec<(u64, &'static str)>,
    pub refunds: Vec<Refund>,
    #[serde(default)]
    pub disputes: Vec<Dispute>,
    /// Its new refunds are put on hold.
    #[serde(default)]
    pub short_of_funds: bool,
    /// The time of each of its events in a listing.
    #[serde(default)]
    pub at: DateTime<Utc>,
    /// In place of `SURCHARGE`.
    #[serde(default)]
    pub surcharge: Option<i64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Refund {
    /// Empty for one that Cashfree made by itself.
    pub id: String,
    pub cf_id: u64,
    pub paise: i64,
    pub status: &'static str,
    /// The order's first charge, if none is named.
    #[serde(default)]
    pub charge: Option<u64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Dispute {
    pub id: u64,
    pub paise: i64,
    /// Such as `MERCHANT_LOST`.
    pub ending: &'static str,
    pub updated_at: DateTime<Utc>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Books {
    pub orders: BTreeMap<String, Order>,
    /// The status that a new refund gets.
    pub new_refunds: &'static str,
    pub refuses_refunds: bool,
    /// The most that one order may be.
    #[serde(default)]
    pub most_paise: Option<i64>,
    last_id: u64,
}

pub fn refusal(status: u16, code: &str) -> Answer {
    (
        status,
        json!({ "message": code.replace('_', " "), "code": code, "type": "invalid_request_error" }),
    )
}

fn paise(amount: &Value) -> Option<i64> {
    let exact = amount.as_f64()? * 100.0;
    ((exact - exact.round()).abs() < 1e-6).then_some(exact.round() as i64)
}

fn is_id(id: &str, longest: usize) -> bool {
    (3..=longest).contains(&id.len())
        && id.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c))
}

fn live_sum<'a>(refunds: impl Iterator<Item = &'a Refund>) -> i64 {
    refunds.filter(|r| !["CANCELLED", "FAILED"].contains(&r.status)).map(|r| r.paise).sum()
}

impl Order {
    /// What each of its charges takes.
    pub fn charged(&self) -> i64 {
        self.paise + self.surcharge.unwrap_or(SURCHARGE)
    }

    pub fn entity(&self) -> Value {
        json!({
            "cf_order_id": format!("cf{}", self.id), "order_id": self.id, "entity": "order",
            "order_status": self.status, "order_amount": self.paise as f64 / 100.0,
            "order_currency": self.currency, "payment_session_id": format!("session_{}", self.id),
            "order_meta": self.request["order_meta"], "customer_details": self.request["customer_details"],
        })
    }

    pub fn attempt_entity(&self, (id, status): (u64, &str)) -> Value {
        json!({
            "cf_payment_id": id.to_string(), "order_id": self.id, "entity": "payment",
            "payment_status": if status == HOLD { "SUCCESS" } else { status }, "is_captured": status != HOLD,
            "payment_amount": self.charged() as f64 / 100.0, "payment_currency": self.currency,
        })
    }

    pub fn refund_entity(&self, refund: &Refund) -> Value {
        let mut entity = json!({
            "cf_refund_id": refund.cf_id.to_string(), "cf_payment_id": self.charge_of(refund).to_string(),
            "order_id": self.id, "entity": "refund", "refund_status": refund.status,
            "refund_amount": refund.paise as f64 / 100.0, "refund_currency": self.currency,
            "refund_type": "PAYMENT_AUTO_REFUND",
        });
        if !refund.id.is_empty() {
            (entity["refund_id"], entity["refund_type"]) =
                (json!(refund.id), json!("MERCHANT_INITIATED"));
        }
        entity
    }

    /// As the API gives it: numbers for ids, and India's time with no offset.
    pub fn dispute_entity(&self, dispute: &Dispute) -> Value {
        let updated_at = (dispute.updated_at + TimeDelta::minutes(330)).format("%FT%T").to_string();
        json!({
            "dispute_id": dispute.id, "dispute_type": "CHARGEBACK", "dispute_amount": dispute.paise as f64 / 100.0,
            "dispute_status": format!("CHARGEBACK_{}", dispute.ending), "reason_code": "4855",
            "respond_by": "2031-03-04T00:00:00", "updated_at": updated_at, "resolved_at": "9999-09-09T00:00:00",
            "order_details": { "order_id": self.id, "cf_payment_id": self.charge().to_string() },
        })
    }

    pub fn charges(&self) -> Vec<u64> {
        self.attempts.iter().filter(|(_, status)| *status == "SUCCESS").map(|(id, _)| *id).collect()
    }

    pub fn charge(&self) -> u64 {
        self.charges()[0]
    }

    pub fn charge_of(&self, refund: &Refund) -> u64 {
        refund.charge.unwrap_or_else(|| self.charge())
    }

    pub fn refunded(&self) -> i64 {
        live_sum(self.refunds.iter())
    }

    fn is_busy(&self) -> bool {
        self.attempts.iter().any(|(_, status)| *status == "PENDING")
    }
}

impl Books {
    pub fn new() -> Self {
        // Past what a float holds exactly.
        Self {
            orders: BTreeMap::new(),
            new_refunds: "PENDING",
            refuses_refunds: false,
            most_paise: None,
            last_id: 9_007_199_254_740_992,
        }
    }

    pub fn next_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }

    /// The payer tries to pay, or a pending try ends. Gives the attempt, if the order allows one.
    pub fn attempt(&mut self, order_id: &str, status: &'static str) -> Option<(u64, &'static str)> {
        let new_id = self.next_id();
        let order = self.orders.get_mut(order_id)?;
        let pending = order.attempts.pop_if(|(_, status)| ["PENDING", HOLD].contains(status));
        let id = pending.map(|(id, _)| id).or((order.status == "ACTIVE").then_some(new_id))?;
        order.attempts.push((id, status));
        match (status, order.status) {
            ("SUCCESS" | HOLD, _) => order.status = "PAID",
            ("FAILED", "TERMINATION_REQUESTED") => order.status = "TERMINATED",
            _ => {}
        }
        Some((id, status))
    }

    pub fn answer(&mut self, method: &str, path: &[&str], body: &Value) -> Answer {
        let ["orders", order_id, rest @ ..] = path else { return self.create_order(body) };
        let (cf_id, new_refunds, refuses) =
            (self.next_id(), self.new_refunds, self.refuses_refunds);
        let Some(order) = self.orders.get_mut(*order_id) else {
            return refusal(404, "order_not_found");
        };
        match (method, rest) {
            ("GET", []) => (200, order.entity()),
            ("PATCH", []) if order.status != "ACTIVE" || body["order_status"] != "TERMINATED" => {
                refusal(400, "order_status_invalid")
            }
            ("PATCH", []) => {
                order.status = if order.is_busy() { "TERMINATION_REQUESTED" } else { "TERMINATED" };
                (200, order.entity())
            }
            ("GET", ["payments"]) => {
                (200, order.attempts.iter().map(|attempt| order.attempt_entity(*attempt)).collect())
            }
            ("GET", ["refunds"]) => {
                (200, order.refunds.iter().map(|refund| order.refund_entity(refund)).collect())
            }
            ("GET", ["disputes"]) => {
                (200, order.disputes.iter().map(|dispute| order.dispute_entity(dispute)).collect())
            }
            ("GET", ["refunds", id]) => {
                match order.refunds.iter().find(|refund| refund.id == *id) {
                    Some(refund) => (200, order.refund_entity(refund)),
                    None => refusal(404, "refund_not_found"),
                }
            }
            ("POST", ["refunds"]) => {
                let (id, paise) =
                    (body["refund_id"].as_str().unwrap(), paise(&body["refund_amount"]).unwrap());
                if !is_id(id, 40) || order.refunds.iter().any(|refund| refund.id == id) {
                    return refusal(400, "refund_id_invalid");
                }
                if order.status != "PAID" {
                    return refusal(400, "order_id_not_paid");
                }
                let taken = (order.charges().len() as i64 - 1) * order.charged() + order.paise;
                let of_charges =
                    order.refunds.iter().filter(|r| order.charges().contains(&order.charge_of(r)));
                if refuses || live_sum(of_charges) + paise > taken {
                    return refusal(400, "refund_post_failed");
                }
                let status = if order.short_of_funds { "ONHOLD" } else { new_refunds };
                let refund = Refund { id: id.into(), cf_id, paise, status, charge: None };
                order.refunds.push(refund.clone());
                (200, order.refund_entity(&refund))
            }
            _ => panic!("Cashfree has no {method} {path:?}"),
        }
    }

    fn create_order(&mut self, body: &Value) -> Answer {
        let (id, customer) = (body["order_id"].as_str().unwrap(), &body["customer_details"]);
        let phone = customer["customer_phone"].as_str().unwrap();
        let digits = phone.trim_start_matches('+');
        let expiry: DateTime<Utc> = body["order_expiry_time"].as_str().unwrap().parse().unwrap();
        let faults = [
            (!is_id(id, 45), "order_id_invalid"),
            (
                paise(&body["order_amount"]).is_none_or(|paise| {
                    paise < 100 || self.most_paise.is_some_and(|most| paise > most)
                }),
                "order_amount_invalid",
            ),
            (expiry - Utc::now() <= TimeDelta::minutes(15), "order_expiry_time_invalid"),
            (
                !digits.bytes().all(|b| b.is_ascii_digit())
                    || (digits == phone && digits.len() != 10),
                "customer_details.customer_phone_invalid",
            ),
            (
                customer["customer_name"].as_str().is_some_and(|name| !name.is_ascii()),
                "customer_details.customer_name_invalid",
            ),
        ];
        if let Some((_, code)) = faults.into_iter().find(|(broken, _)| *broken) {
            return refusal(400, code);
        }
        if self.orders.contains_key(id) {
            return refusal(409, "order_already_exists");
        }
        let order = Order {
            id: id.into(),
            status: "ACTIVE",
            paise: paise(&body["order_amount"]).unwrap(),
            currency: body["order_currency"].as_str().unwrap().into(),
            request: body.clone(),
            attempts: vec![],
            surcharge: None,
            refunds: vec![],
            disputes: vec![],
            at: Utc::now(),
            short_of_funds: false,
        };
        (200, self.orders.entry(id.into()).or_insert(order).entity())
    }
}
