//! A dispute: the payer's bank asking for money back.

use serde::{Deserialize, Serialize};

use crate::{
    ids::OrderRef,
    money::{Amount, Currency, Money},
    state::{DisputeState, Time},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dispute {
    pub order_reference: OrderRef,
    /// The provider's.
    pub id: String,
    /// The provider's word for it, such as `chargeback`.
    pub stage: String,
    pub state: DisputeState,
    pub amount: Amount,
    pub currency: Currency,
    pub respond_by: Option<Time>,
    /// By the provider's clock. It puts two answers in order.
    pub updated_at: Option<Time>,
    pub created_at: Time,
}

impl Dispute {
    pub fn money(&self) -> Money {
        Money { amount: self.amount, currency: self.currency }
    }
}

/// What a provider says of a dispute.
#[derive(Clone, Debug, PartialEq)]
pub struct DisputeReport {
    pub id: String,
    pub stage: String,
    pub state: DisputeState,
    pub amount: Amount,
    /// The order's, if none is given.
    pub currency: Option<Currency>,
    pub respond_by: Option<Time>,
    pub updated_at: Option<Time>,
}
