//! A refund: money going back.

use serde::{Deserialize, Serialize};

use crate::{
    ids::{OrderRef, RefundRef},
    money::{Amount, Currency, Money},
    state::{Cause, Order, RefundState, Time},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refund {
    pub reference: RefundRef,
    pub order_reference: OrderRef,
    pub origin: Origin,
    pub cause: Cause,
    pub amount: Amount,
    pub currency: Currency,
    pub state: RefundState,
    pub provider_id: Option<String>,
    /// How often it has been handed to the provider.
    pub tries: u32,
    pub created_at: Time,
    pub check_at: Option<Time>,
    /// An operator has let it go although its money is disputed.
    pub released: bool,
    /// When a lookup last reported it. The answer to sending it is none.
    pub looked_at: Option<Time>,
    /// When the provider was last seen to begin holding it back.
    pub held_at: Option<Time>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Origin {
    Cornerstone,
    LatePayment,
    Operator,
    /// Made at the provider directly, and only recorded here.
    Provider,
}

impl Refund {
    /// An operator typed it in, and has not taken that back.
    pub fn is_recorded_by_hand(&self) -> bool {
        self.origin == Origin::Provider
            && matches!(self.cause, Cause::Form(_))
            && self.state == RefundState::Succeeded
    }

    pub fn money(&self) -> Money {
        Money { amount: self.amount, currency: self.currency }
    }

    pub fn counts_against(&self, order: &Order) -> bool {
        self.order_reference == order.reference && self.state != RefundState::Failed
    }
}

/// What a provider says of a refund.
#[derive(Clone, Debug, PartialEq)]
pub struct RefundReport {
    pub status: RefundStatus,
    pub provider_id: String,
    pub money: Money,
    /// The id that it was asked for under, by Quoin or by anyone else.
    pub reference: Option<RefundRef>,
    pub charge_id: Option<String>,
    /// It failed because the balance is too low.
    pub lacks_funds: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RefundStatus {
    /// Unsettled, and perhaps never passed on. That is no news of a refund that Quoin sent.
    Stored,
    Accepted,
    OnHold,
    Succeeded,
    Failed,
}

impl From<RefundStatus> for RefundState {
    fn from(status: RefundStatus) -> Self {
        match status {
            RefundStatus::Stored | RefundStatus::Accepted => Self::Accepted,
            RefundStatus::OnHold => Self::OnHold,
            RefundStatus::Succeeded => Self::Succeeded,
            RefundStatus::Failed => Self::Failed,
        }
    }
}
