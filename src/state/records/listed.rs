//! What a provider lists of one movement of an order's money: its costs, and the payout it went into.

use serde::{Deserialize, Serialize};

use crate::{
    ids::OrderRef,
    money::{Currency, SignedAmount},
    state::{RefundStatus, Time},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum MovementKind {
    Charge,
    Refund,
    PendingRefund,
    RefundReversal,
    Dispute,
    DisputeReversal,
    /// Anything else that a provider adds to its balance, or takes from it.
    Adjustment,
}

impl MovementKind {
    pub fn of_refund(status: RefundStatus) -> Option<Self> {
        match status {
            RefundStatus::Succeeded => Some(Self::Refund),
            RefundStatus::Stored | RefundStatus::Accepted | RefundStatus::OnHold => {
                Some(Self::PendingRefund)
            }
            RefundStatus::Failed => None,
        }
    }

    /// An adjustment may go either way.
    pub fn is_debit(self) -> bool {
        matches!(self, Self::Refund | Self::PendingRefund | Self::Dispute)
    }
}

/// Each part is `None` if the provider has not said.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Costs {
    pub fee: Option<SignedAmount>,
    /// On the fee.
    pub tax: Option<SignedAmount>,
    /// What it adds to a payout, or takes from it.
    pub net: Option<SignedAmount>,
    /// The currency of those three, if it is not the movement's.
    pub settled_in: Option<Currency>,
    pub payout: Option<String>,
    pub bank_reference: Option<String>,
    pub paid_out_at: Option<Time>,
}

impl Costs {
    /// What moved before the provider took its part.
    pub fn gross(&self) -> Option<SignedAmount> {
        Some(self.net? + self.fee.unwrap_or_default() + self.tax.unwrap_or_default())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Listed {
    pub order_reference: OrderRef,
    /// The same each time that it is listed, and no other movement's.
    pub id: String,
    pub kind: MovementKind,
    pub at: Time,
    pub currency: Currency,
    /// Negative if it takes from the provider's balance. Earlier releases did not keep it.
    pub amount: Option<SignedAmount>,
    pub costs: Costs,
}

impl Listed {
    pub fn is_settled_in(&self, currency: Currency) -> bool {
        self.costs.settled_in.unwrap_or(self.currency) == currency
    }
}
