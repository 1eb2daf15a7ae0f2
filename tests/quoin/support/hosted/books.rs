//! What any provider with a hosted link keeps. Amounts are in its own minor units.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::adapter::Setup;

pub type Answer = (u16, Value);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Tried {
    /// The payer is on their bank's page.
    AtTheBank,
    Processing,
    Held,
    Taken,
    /// By card.
    Declined,
    /// In a UPI app, which lets the payer try it again.
    FailedInApp,
    /// Authorised too late, and given back without being captured.
    Returned,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Refunding {
    #[default]
    Pending,
    Done,
    Failed,
    InReview,
    /// The processor never answered.
    TimedOut,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Attempt {
    pub id: String,
    pub status: Tried,
    pub units: i64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Refund {
    pub id: String,
    /// What it was asked for under. One made in the dashboard has none.
    pub reference: Option<String>,
    pub attempt: String,
    pub units: i64,
    pub status: Refunding,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Dispute {
    pub id: String,
    pub units: i64,
    /// Such as `lost`.
    pub status: &'static str,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Order {
    pub reference: String,
    pub number: u64,
    /// Cornerstone's id.
    pub purchase: String,
    pub units: i64,
    pub request: Value,
    pub language: String,
    pub at: DateTime<Utc>,
    pub ends_at: DateTime<Utc>,
    pub is_cancelled: bool,
    pub attempts: Vec<Attempt>,
    pub refunds: Vec<Refund>,
    pub disputes: Vec<Dispute>,
    pub short_of_funds: bool,
    /// In place of the one that follows from the attempts.
    pub odd_status: Option<&'static str>,
    /// The form by which the payer came, if they did.
    #[serde(skip)]
    pub entered_with: Vec<(String, String)>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(bound(deserialize = "'de: 'static"))]
pub struct Books {
    pub orders: BTreeMap<String, Order>,
    pub new_refunds: Refunding,
    /// What each charge takes beyond its order.
    pub surcharge: i64,
    pub searches_lag: bool,
    pub ignores_search_filter: bool,
    pub drops_notes: bool,
    pub forgets_idempotency_keys: bool,
    pub most_links: Option<usize>,
    /// The account's highest amount for one payment.
    #[serde(default)]
    pub most_units: Option<i64>,
    /// What is taken from the payout for no order.
    #[serde(default)]
    pub adjustments: Vec<i64>,
    pub allows_manual_retries: bool,
    pub returns_by_post: bool,
    #[serde(skip)]
    pub adapter: Setup,
    last_id: u64,
}

impl Order {
    pub fn charge(&self) -> Option<&Attempt> {
        self.attempts.iter().find(|attempt| attempt.status == Tried::Taken)
    }

    pub fn refunded(&self) -> i64 {
        let live = self.refunds.iter().filter(|refund| refund.status != Refunding::Failed);
        live.map(|refund| refund.units).sum()
    }

    pub fn last_try(&self) -> Option<Tried> {
        self.attempts.last().map(|attempt| attempt.status)
    }
}

impl Books {
    pub fn next_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }

    pub fn add(
        &mut self,
        reference: &str,
        purchase: &Value,
        request: &Value,
        ends_at: DateTime<Utc>,
    ) -> &mut Order {
        let order = Order {
            reference: reference.into(),
            number: self.next_id(),
            purchase: purchase.as_str().unwrap_or_default().into(),
            units: request["amount"].as_i64().unwrap(),
            request: request.clone(),
            at: Utc::now(),
            ends_at,
            ..Order::default()
        };
        self.orders.entry(reference.into()).or_insert(order)
    }

    pub fn add_attempt(&mut self, order: &str, status: Tried) {
        let id = format!("pay_{:014}", self.next_id());
        let order = self.orders.get_mut(order).unwrap();
        order.attempts.push(Attempt { id, status, units: order.units + self.surcharge });
    }

    pub fn add_refund(
        &mut self,
        order: &str,
        attempt: &str,
        reference: Option<&str>,
        units: i64,
        status: Refunding,
    ) -> Refund {
        let (id, reference) = (format!("rfnd_{:014}", self.next_id()), reference.map(Into::into));
        let refund = Refund { id, reference, attempt: attempt.into(), units, status };
        self.orders.get_mut(order).unwrap().refunds.push(refund.clone());
        refund
    }

    pub fn newest_first(&self) -> Vec<&Order> {
        let mut orders: Vec<_> = self.orders.values().collect();
        orders.sort_by_key(|order| std::cmp::Reverse((order.at, order.number)));
        orders
    }
}
