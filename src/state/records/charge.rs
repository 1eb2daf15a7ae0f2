//! A charge: money that a provider took from the learner. An order normally has one.

use serde::{Deserialize, Serialize};

use crate::{
    ids::OrderRef,
    money::{Amount, Currency, Money},
    state::Time,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Charge {
    pub order_reference: OrderRef,
    /// The provider's.
    pub id: String,
    /// What the learner paid, which an offer or a surcharge makes differ from the order.
    pub amount: Amount,
    pub currency: Currency,
    /// What it adds beyond paying for the order, in the order's currency. Zero for the first.
    pub surplus: Amount,
    /// The payment had been charged before, for this order or another.
    pub is_extra: bool,
    pub created_at: Time,
}

impl Charge {
    pub fn money(&self) -> Money {
        Money { amount: self.amount, currency: self.currency }
    }
}

/// What a provider says of a charge.
#[derive(Clone, Debug, PartialEq)]
pub struct ChargeReport {
    pub id: String,
    pub money: Money,
}
