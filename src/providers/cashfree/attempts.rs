//! What an order's attempts say of its money. One order takes many, and a successful one may
//! still be only a hold on a card.

use serde::Deserialize;

use super::time;
use crate::{
    money::{Amount, Currency, Money},
    providers::json::Text,
    state::{Attempt, ChargeReport, OrderReport},
};

#[derive(Deserialize)]
pub struct PaymentEntity {
    cf_payment_id: Text,
    payment_status: Option<String>,
    payment_time: Option<Text>,
    payment_amount: Option<Amount>,
    payment_currency: Option<Currency>,
    is_captured: Option<bool>,
    authorization: Option<Authorization>,
}

#[derive(Deserialize)]
struct Authorization {
    action: Option<String>,
    status: Option<String>,
    captured_amount: Option<Amount>,
}

impl PaymentEntity {
    fn authorization(&self, action: &str) -> Option<&Authorization> {
        self.authorization.as_ref().filter(|known| known.action.as_deref() == Some(action))
    }

    /// `None` if it took money. The status comes first, since failures say `is_captured` too.
    fn attempt(&self) -> Option<Attempt> {
        let void = self.authorization("VOID").map(|void| void.status.as_deref() == Some("SUCCESS"));
        Some(match self.payment_status.as_deref() {
            Some("SUCCESS") if void == Some(true) => Attempt::Failed,
            Some("SUCCESS") if void.is_some() || self.is_captured == Some(false) => {
                Attempt::Authorised
            }
            Some("SUCCESS") => return None,
            Some("NOT_ATTEMPTED") => Attempt::None,
            Some("FAILED" | "USER_DROPPED" | "CANCELLED" | "VOID") => Attempt::Failed,
            // PENDING, FLAGGED, and whatever else may be added.
            _ => Attempt::Running,
        })
    }

    /// A capture of part of a hold leaves `payment_amount` whole.
    fn partial_capture(&self, order: Money) -> Option<Amount> {
        let captured = self.authorization("CAPTURE")?.captured_amount?;
        (captured < self.payment_amount.unwrap_or(order.amount)).then_some(captured)
    }

    fn charge(&self, order: Money) -> ChargeReport {
        let amount = self.partial_capture(order).or(self.payment_amount).unwrap_or(order.amount);
        let currency = self.payment_currency.unwrap_or(order.currency);
        ChargeReport { id: self.cf_payment_id.0.clone(), money: Money { amount, currency } }
    }
}

/// For an order that is not paid. A success that it does not show yet is still under way.
pub fn standing(attempts: &[PaymentEntity]) -> Attempt {
    Attempt::gravest(attempts.iter().map(|entity| entity.attempt().unwrap_or(Attempt::Running)))
}

/// For an order that reads as paid. Its own amount counts, since surcharges and offers change
/// that of the attempt; but not if less than that was captured.
pub fn paid(order: Money, mut attempts: Vec<PaymentEntity>) -> OrderReport {
    attempts.sort_by_key(|entity| (time(&entity.payment_time), entity.cf_payment_id.0.clone()));
    let taken: Vec<_> = attempts.iter().filter(|entity| entity.attempt().is_none()).collect();
    let is_voided = |entity: &PaymentEntity| {
        entity.payment_status.as_deref() == Some("VOID") || entity.authorization("VOID").is_some()
    };
    match (taken.first(), standing(&attempts)) {
        (Some(first), _) => OrderReport::Paid {
            money: match first.partial_capture(order) {
                Some(captured) if captured < order.amount => first.charge(order).money,
                _ => order,
            },
            charges: taken.iter().map(|entity| entity.charge(order)).collect(),
        },
        (None, Attempt::Authorised) => OrderReport::Unpaid(Attempt::Authorised),
        (None, Attempt::Failed) if attempts.iter().any(is_voided) => OrderReport::Closed,
        // The list lags behind the order.
        (None, _) => OrderReport::Unpaid(Attempt::Running),
    }
}
