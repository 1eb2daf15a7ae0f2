//! What Razorpay calls a payment: one attempt to pay a link.

use chrono::TimeDelta;
use serde::Deserialize;
use serde_json::Value;

use super::{UNITS, api::time};
use crate::{
    ids::OrderRef,
    money::{Currency, Money},
    providers::{json::Id, units::Units},
    state::{Attempt, Time},
};

/// The note under which a link's payments carry its reference.
pub const ORDER_NOTE: &str = "quoin_order";
/// A failure can turn into a payment for three days, but mostly does so while the payer is still
/// at it. This outlasts Cornerstone's window, so whatever comes later is late money.
const MAY_REVIVE_FOR: TimeDelta = TimeDelta::minutes(15);

#[derive(Deserialize)]
pub struct PaymentEntity {
    pub id: Id,
    amount: Units,
    amount_refunded: Option<Units>,
    pub currency: Currency,
    status: String,
    captured: Option<bool>,
    method: Option<String>,
    error_source: Option<String>,
    /// An object, an empty list or null.
    #[serde(default)]
    notes: Value,
    /// With the tax.
    pub fee: Option<Units>,
    pub tax: Option<Units>,
    created_at: Option<i64>,
}

impl PaymentEntity {
    pub fn money(&self) -> Money {
        UNITS.money(self.amount, self.currency)
    }

    pub fn created_at(&self) -> Option<Time> {
        time(self.created_at)
    }

    pub fn order(&self) -> Option<OrderRef> {
        OrderRef::parse(self.notes[ORDER_NOTE].as_str()?)
    }

    /// Money that was never captured goes back by itself, and then reads as refunded too.
    pub fn is_taken(&self) -> bool {
        self.status == "captured" || self.status == "refunded" && self.captured != Some(false)
    }

    pub fn has_left(&self, money: Money) -> bool {
        let refunded = UNITS.money(self.amount_refunded.unwrap_or_default(), self.currency);
        self.is_taken() && refunded.amount + money.amount <= self.money().amount
    }

    pub fn may_have_outgoings(&self) -> bool {
        ["captured", "refunded"].contains(&self.status.as_str())
    }

    /// A retry in a UPI app, or a bank that answers late, can still make a payment of it.
    fn may_revive(&self, now: Time) -> bool {
        let is_final = self.method.as_deref() != Some("upi")
            && self.error_source.as_deref() == Some("customer");
        !is_final && self.created_at().is_some_and(|at| now < at + MAY_REVIVE_FOR)
    }

    fn attempt(&self, is_link_open: bool, now: Time) -> Attempt {
        match self.status.as_str() {
            "authorized" => Attempt::Authorised,
            "failed" if !is_link_open && self.may_revive(now) => Attempt::Running,
            "failed" | "refunded" => Attempt::Failed,
            // `created`, and whatever else may be added.
            _ => Attempt::Running,
        }
    }
}

/// Of a link none of whose payments took money.
pub fn standing(payments: &[PaymentEntity], is_link_open: bool, now: Time) -> Attempt {
    Attempt::gravest(payments.iter().map(|payment| payment.attempt(is_link_open, now)))
}
