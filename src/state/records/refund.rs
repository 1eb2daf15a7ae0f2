//! A refund is money going back. A request is Cornerstone asking for one. They are kept apart
//! because a refund can outlive the request that started it, or have none.

use serde::{Deserialize, Serialize};

use crate::{
    cornerstone::{Failure, Outcome, RefundRequest},
    money::{Amount, Currency, Money},
    state::{Order, RefundState, RequestState, Time, Window},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refund {
    pub reference: String,
    pub order_reference: String,
    pub origin: Origin,
    /// Names what caused it, so that the same cause never makes a second.
    pub cause: String,
    pub amount: Amount,
    pub currency: Currency,
    pub state: RefundState,
    pub provider_id: Option<String>,
    /// How often it has been handed to the provider.
    pub tries: u32,
    pub created_at: Time,
    pub check_at: Option<Time>,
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RefundStatus {
    Accepted,
    Succeeded,
    Failed,
}

impl From<RefundStatus> for RefundState {
    fn from(status: RefundStatus) -> Self {
        match status {
            RefundStatus::Accepted => Self::Accepted,
            RefundStatus::Succeeded => Self::Succeeded,
            RefundStatus::Failed => Self::Failed,
        }
    }
}

/// A refund that Quoin did not ask for.
#[derive(Clone, Debug)]
pub struct ProviderRefund {
    pub report: RefundReport,
    /// Set when it may concern another charge than the one that paid for the purchase.
    pub charge_id: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RequestRecord {
    pub account: String,
    pub unique_id: String,
    pub fingerprint: String,
    pub key_id: Option<String>,
    pub amount: Amount,
    pub currency: Currency,
    pub state: RequestState,
    pub refund: Option<String>,
    pub failure: Option<Failure>,
    /// The last answer given.
    pub answered: Option<Outcome>,
    pub answered_success_in_time: bool,
    /// Read from the outbox, and never written from here.
    #[serde(skip_serializing)]
    pub success_delivered_in_time: bool,
    pub created_at: Time,
    pub deadline: Time,
    pub check_at: Option<Time>,
}

impl RequestRecord {
    pub fn new(account: &str, request: &RefundRequest, window: Window) -> Self {
        Self {
            account: account.to_owned(),
            unique_id: request.unique_id.clone(),
            fingerprint: request.fingerprint.clone(),
            key_id: request.key_id.clone(),
            amount: request.money.amount,
            currency: request.money.currency,
            state: RequestState::Waiting,
            refund: None,
            failure: None,
            answered: None,
            answered_success_in_time: false,
            success_delivered_in_time: false,
            created_at: window.created_at,
            deadline: window.deadline,
            check_at: Some(window.cutoff()),
        }
    }

    pub fn refused(self, failure: Failure) -> Self {
        Self { state: RequestState::Refused, failure: Some(failure), check_at: None, ..self }
    }

    pub fn window(&self) -> Window {
        Window { created_at: self.created_at, deadline: self.deadline }
    }

    /// Its refund went out or is still open.
    pub fn is_active(&self) -> bool {
        matches!(self.state, RequestState::Waiting | RequestState::Confirmed)
    }

    pub fn success_sent_in_time(&self) -> bool {
        self.answered_success_in_time || self.success_delivered_in_time
    }

    /// Cornerstone counts it as failed, although its money went out or still may.
    pub fn has_lapsed(&self, now: Time) -> bool {
        self.is_active() && now >= self.deadline && !self.success_sent_in_time()
    }
}
