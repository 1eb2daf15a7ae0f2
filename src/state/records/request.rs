//! A request: Cornerstone asking for a refund. The two are kept apart because a refund can outlive
//! the request that started it, or have none.

use serde::{Deserialize, Serialize};

use crate::{
    cornerstone::{Failure, Outcome, RefundRequest, WebhookEvent},
    ids::{AccountName, RefundRef, UniqueId},
    money::{Amount, Currency, Money},
    state::{RequestState, Time, WebhookTopic, Window},
};

/// What Cornerstone believes about a request, as far as Quoin can tell. `in_doubt` means that a
/// success went out all the same, late or unacknowledged, and may have taken effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Belief {
    /// Its call is still open.
    Listening,
    /// It was told "pending", and still waits.
    Pending,
    /// It was sent a success in time.
    Refunded,
    /// Its call ended with no answer, although the money went out or still may.
    Unanswered { in_doubt: bool },
    /// Its time ran out, although the money went out or still may.
    Lapsed { in_doubt: bool },
    /// It was refused, or a later request has its refund.
    Failed { in_doubt: bool },
}

impl Belief {
    pub fn may_be_success(self) -> bool {
        match self {
            Self::Listening | Self::Pending => false,
            Self::Refunded => true,
            Self::Unanswered { in_doubt }
            | Self::Lapsed { in_doubt }
            | Self::Failed { in_doubt } => in_doubt,
        }
    }

    pub fn has_lapsed(self) -> bool {
        matches!(self, Self::Lapsed { .. })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RequestRecord {
    pub account: AccountName,
    pub unique_id: UniqueId,
    pub fingerprint: String,
    pub key_id: Option<String>,
    pub amount: Amount,
    pub currency: Currency,
    /// The reason itself may be personal data.
    pub reason_digest: Option<String>,
    pub state: RequestState,
    pub refund: Option<RefundRef>,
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
    pub fn new(account: &AccountName, request: &RefundRequest, window: Window) -> Self {
        Self {
            account: account.clone(),
            unique_id: request.unique_id.clone(),
            fingerprint: request.fingerprint.clone(),
            key_id: request.key_id.clone(),
            amount: request.money.amount,
            currency: request.money.currency,
            reason_digest: Some(request.reason_digest()),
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

    pub fn money(&self) -> Money {
        Money { amount: self.amount, currency: self.currency }
    }

    pub fn topic(&self) -> WebhookTopic {
        WebhookTopic { event: WebhookEvent::Refund, unique_id: self.unique_id.clone() }
    }

    pub fn is_for(&self, refund: &RefundRef) -> bool {
        self.state.is_active() && self.refund.as_ref() == Some(refund)
    }

    pub fn belief(&self, now: Time) -> Belief {
        let is_over = now >= self.deadline;
        let was_in_time = self.answered_success_in_time || self.success_delivered_in_time;
        let in_doubt = self.state == RequestState::Confirmed
            || self.success_posted
            || matches!(self.answered, Some(Outcome::Success { .. }));
        match (&self.answered, self.answer_by) {
            _ if !self.state.is_active() => Belief::Failed { in_doubt },
            _ if is_over && !was_in_time => Belief::Lapsed { in_doubt },
            (None, Some(answer_by)) if now < answer_by => Belief::Listening,
            // It is from a release that did not record every answer.
            (None, None) if is_over => Belief::Refunded,
            (None, _) => Belief::Unanswered { in_doubt },
            (Some(_), _) if was_in_time => Belief::Refunded,
            (Some(_), _) => Belief::Pending,
        }
    }
}
