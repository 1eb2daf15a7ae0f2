//! What Hyperswitch calls a payment, which is one of Quoin's orders, and what its status means.

use chrono::TimeDelta;
use serde::Deserialize;

use super::{UNITS, api::time};
use crate::{
    money::{Currency, Money},
    providers::{
        Fault,
        json::{Id, Text},
        units::Units,
    },
    state::{Attempt, ChargeReport, Order, OrderReport, Time},
};

/// Between Hyperswitch's clock and Quoin's.
const CLOCK_MARGIN: TimeDelta = TimeDelta::minutes(1);
/// After the link's end, for a payer who has gone on to their bank's page.
const TIME_AT_THE_BANK: TimeDelta = TimeDelta::minutes(15);

#[derive(Deserialize)]
pub struct PaymentEntity {
    pub payment_id: Text,
    status: String,
    amount: Units,
    pub amount_received: Option<Units>,
    pub net_amount: Option<Units>,
    pub currency: Currency,
    manual_retry_allowed: Option<bool>,
    expires_on: Option<String>,
    pub payment_link: Option<Link>,
    pub disputes: Option<Vec<Disputed>>,
}

#[derive(Deserialize)]
pub struct Link {
    pub link: String,
    pub payment_link_id: Text,
}

#[derive(Deserialize)]
pub struct Disputed {
    pub dispute_id: Id,
}

impl PaymentEntity {
    pub fn checked(self, order: &Order) -> Result<Self, Fault> {
        let other = || Fault::Unknown("the answer is about another payment".into());
        (order.reference == *self.payment_id.0).then_some(self).ok_or_else(other)
    }

    pub fn money(&self) -> Money {
        UNITS.money(self.amount, self.currency)
    }

    pub fn is_untried(&self) -> bool {
        ["requires_payment_method", "requires_confirmation"].contains(&self.status.as_str())
    }

    pub fn is_taken(&self) -> bool {
        ["succeeded", "partially_captured"].contains(&self.status.as_str())
    }

    /// Whether or not it counts as paid.
    pub fn holds_money(&self) -> bool {
        self.is_taken() || !self.is_voided() && self.amount_received > Some(Units::default())
    }

    pub fn is_voided(&self) -> bool {
        self.status == "cancelled_post_capture"
    }

    fn is_held(&self) -> bool {
        self.status.ends_with("requires_capture")
    }

    /// No status shows that the link has ended.
    pub fn link_end(&self, order: &Order) -> Time {
        time(&self.expires_on).unwrap_or(order.created_at + TimeDelta::hours(1))
    }

    /// Cancelling stops no bank: it would only hide that the payer went on to pay.
    pub fn is_safe_to_cancel(&self, order: &Order, now: Time) -> bool {
        let has_left_the_bank = self.status == "requires_customer_action"
            && now > self.link_end(order) + TIME_AT_THE_BANK;
        self.is_untried() || self.is_held() || has_left_the_bank
    }

    pub fn report(&self, order: &Order, now: Time) -> OrderReport {
        let has_ended = now > self.link_end(order) + CLOCK_MARGIN;
        OrderReport::Unpaid(match (self.status.as_str(), self.amount_received) {
            (_, Some(received)) if self.is_taken() => return self.paid(received),
            _ if self.is_untried() && has_ended => return OrderReport::Closed,
            _ if self.is_untried() => Attempt::None,
            _ if self.is_held() => Attempt::Authorised,
            // It cannot be cancelled, and a form that is still open can try again.
            ("failed", _) if self.manual_retry_allowed == Some(true) && !has_ended => {
                Attempt::Running
            }
            ("failed" | "cancelled" | "expired" | "cancelled_post_capture", _) => {
                return OrderReport::Closed;
            }
            ("requires_customer_action" | "processing" | "requires_merchant_action", _) => {
                Attempt::Running
            }
            // `conflicted`, a capture in parts, and whatever else may be added.
            _ => Attempt::Unclear,
        })
    }

    /// A surcharge makes it more than was asked for. One payment has one charge, under its own id.
    fn paid(&self, received: Units) -> OrderReport {
        let charge = ChargeReport {
            id: self.payment_id.0.clone(),
            money: UNITS.money(received, self.currency),
        };
        OrderReport::Paid {
            money: UNITS.money(received.min(self.amount), self.currency),
            charges: vec![charge],
        }
    }
}
