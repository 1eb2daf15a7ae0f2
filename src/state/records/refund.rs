//! A refund is money going back. A request is Cornerstone asking for one. They are kept apart
//! because a refund can outlive the request that started it, or have none.

use serde::{Deserialize, Serialize};

use crate::{
    cornerstone::{Failure, Outcome, RefundRequest},
    money::{Amount, Currency, Money},
    state::{Order, RefundState, RequestState, Time, Window},
    text,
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
    /// An operator has let it go although its money is disputed.
    pub released: bool,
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
    pub const MARK: char = 'R';

    /// It follows from the whole signed request, so a repeat names the same refund at the provider.
    pub fn reference_for(account: &str, request: &RefundRequest) -> String {
        text::reference(Self::MARK, &request.unique_id, &[account, &request.fingerprint])
    }

    /// An operator typed it in, and has not taken that back.
    pub fn is_recorded_by_hand(&self) -> bool {
        self.origin == Origin::Provider
            && self.cause.starts_with("operator/")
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
    pub reference: Option<String>,
    pub charge_id: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RefundStatus {
    Accepted,
    OnHold,
    Succeeded,
    Failed,
}

impl From<RefundStatus> for RefundState {
    fn from(status: RefundStatus) -> Self {
        match status {
            RefundStatus::Accepted => Self::Accepted,
            RefundStatus::OnHold => Self::OnHold,
            RefundStatus::Succeeded => Self::Succeeded,
            RefundStatus::Failed => Self::Failed,
        }
    }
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
    /// With no answer by then, its caller was left without one.
    pub answer_by: Option<Time>,
    /// Read from the outbox, and never written from here.
    #[serde(skip_serializing)]
    pub success_delivered_in_time: bool,
    /// From the outbox too. An attempt that seemed to fail may still have arrived.
    #[serde(skip_serializing)]
    pub success_posted: bool,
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
            answer_by: None,
            answered_success_in_time: false,
            success_delivered_in_time: false,
            success_posted: false,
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

    pub fn is_for(&self, refund: &str) -> bool {
        self.is_active() && self.refund.as_deref() == Some(refund)
    }

    pub fn money(&self) -> Money {
        Money { amount: self.amount, currency: self.currency }
    }

    pub fn is_being_answered(&self, now: Time) -> bool {
        self.is_active() && self.answered.is_none() && self.answer_by.is_some_and(|by| now < by)
    }

    /// Whether a new request for the same amount is a retry of this one.
    pub fn was_given_up(&self, now: Time) -> bool {
        let unanswered =
            self.is_active() && self.answered.is_none() && !self.is_being_answered(now);
        // Without `answer_by` it is from a release that did not record every answer.
        self.has_lapsed(now) || unanswered && (self.answer_by.is_some() || now < self.deadline)
    }

    pub fn success_sent_in_time(&self) -> bool {
        self.answered_success_in_time || self.success_delivered_in_time
    }

    /// In time or not.
    pub fn may_have_heard_success(&self) -> bool {
        self.success_posted || matches!(self.answered, Some(Outcome::Success { .. }))
    }

    /// Cornerstone counts it as failed, although its money went out or still may.
    pub fn has_lapsed(&self, now: Time) -> bool {
        self.is_active() && now >= self.deadline && !self.success_sent_in_time()
    }
}
