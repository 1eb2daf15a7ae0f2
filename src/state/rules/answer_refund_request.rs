//! The rules for what Cornerstone is told of a refund request, and for when it is told too late.

use crate::{
    cornerstone::{Failure, Outcome},
    state::{
        Arrival, CaseKind, Change, Lifecycle, Payment, RefundState, RequestRecord, RequestState,
        UnsettledRefund, change::WebhookTopic,
    },
};

impl Payment {
    pub fn request_outcome(&self, unique_id: &str) -> Option<Outcome> {
        let request = self.request(unique_id)?;
        if let Some(failure) = request.failure {
            return Some(Outcome::Failure(failure));
        }
        let refund = self.refund(request.refund.as_deref()?)?;
        let reference = refund.reference.clone();
        Some(
            if request.state == RequestState::Confirmed || refund.state == RefundState::Succeeded {
                Outcome::Success { reference, amount: request.amount }
            } else {
                Outcome::Pending { reference }
            },
        )
    }
}

impl Change<'_> {
    /// Records and gives the answer to a request that has been admitted.
    pub fn answer_refund_request(&mut self, unique_id: &str) -> Option<Outcome> {
        self.follow_refunds();
        let outcome = self.payment.request_outcome(unique_id)?;
        let request =
            self.payment.requests.iter_mut().find(|known| known.unique_id == unique_id)?;
        if matches!(outcome, Outcome::Success { .. }) && self.now < request.deadline {
            (request.answered_success_in_time, request.check_at) = (true, None);
        }
        if request.answered.replace(outcome.clone()).as_ref() != Some(&outcome) {
            self.note(format!("Answered refund request {unique_id} with {outcome}"));
        }
        Some(outcome)
    }

    /// For when the answer on record is not the one that Cornerstone got: it got `told`, or none.
    pub fn correct_refund_answer(&mut self, arrival: &Arrival, told: Option<&Outcome>) {
        let (id, now) = (&arrival.request.unique_id, self.now);
        let earlier = arrival.earlier.iter().find(|known| known.unique_id == *id);
        let Some(request) = self.payment.requests.iter_mut().find(|known| known.unique_id == *id)
        else {
            return;
        };
        request.answered = told.or(earlier.and_then(|known| known.answered.as_ref())).cloned();
        request.answered_success_in_time =
            earlier.is_some_and(|known| known.answered_success_in_time);
        request.answer_by = Some(now);
        if request.is_active() && !request.answered_success_in_time {
            request.check_at.get_or_insert(request.deadline);
        }
        let request = request.clone();
        self.note(match told {
            Some(told) => {
                format!("Answered refund request {id} with {told}, as the database stalled")
            }
            None => format!("Refund request {id} was left without an answer"),
        });
        if let Some(failure) = request.failure.filter(|_| told.is_some() && now < request.deadline)
        {
            let (window, outcome) = (request.window(), Outcome::Failure(failure));
            self.queue_webhook(WebhookTopic::of(&request), request.key_id, window, outcome);
        }
    }

    /// Moves each request on, as far as its refund and the clock allow.
    pub(super) fn review_requests(&mut self) {
        for index in 0..self.payment.requests.len() {
            if self.payment.requests[index].is_active() {
                let mut request = self.payment.requests[index].clone();
                self.review(&mut request);
                self.payment.requests[index] = request;
            }
        }
    }

    fn review(&mut self, request: &mut RequestRecord) {
        let Some(refund) = request.refund.as_deref().and_then(|r| self.payment.refund(r)) else {
            return;
        };
        let (reference, state, money) = (refund.reference.clone(), refund.state, refund.money());
        let (id, window) = (request.unique_id.clone(), request.window());
        let subject = format!("{reference}/{id}");
        let in_time = self.now < window.deadline;
        let presumed = state == RefundState::Accepted
            && self.now >= window.cutoff()
            && self.policy.unsettled_refund == UnsettledRefund::Confirm;

        let mut final_word = None;
        if state == RefundState::Failed {
            let failure = request.failure.unwrap_or(Failure::ProviderRefused);
            let was_confirmed = request.state == RequestState::Confirmed;
            // The requests that this one took over count too.
            let was_reported = |known: &RequestRecord| {
                known.refund == request.refund && known.may_have_heard_success()
            };
            if was_confirmed || self.payment.requests.iter().any(was_reported) {
                let detail =
                    format!("Refund {reference} of {money} was reported as done, then failed.");
                self.open_case_over(money, CaseKind::RefundReversed, &reference, detail);
            }
            if was_confirmed {
                self.cancel_webhooks(WebhookTopic::of(request));
            } else {
                self.close_case(CaseKind::RefundLapsed, &subject, "The refund failed after all.");
                final_word = request.answered.as_ref().map(|_| Outcome::Failure(failure));
            }
            *request = request.clone().refused(failure);
        } else if in_time
            && (state == RefundState::Succeeded || presumed)
            && request.state.advance(RequestState::Confirmed)
        {
            if presumed {
                self.note(format!(
                    "Refund {reference} is accepted but unsettled: reporting success"
                ));
            }
            final_word = Some(Outcome::Success { reference, amount: request.amount });
        }
        if let Some(outcome) = final_word.filter(|_| in_time) {
            self.queue_webhook(WebhookTopic::of(request), request.key_id.clone(), window, outcome);
        }

        if request.check_at.is_some_and(|at| at <= self.now) {
            request.check_at = in_time.then_some(window.deadline);
            if request.has_lapsed(self.now) {
                self.note(format!(
                    "Refund request {id} ran out of time: no success was sent in time"
                ));
                let detail = format!("Request {id} for {money} got no success in time.");
                self.open_case_over(money, CaseKind::RefundLapsed, &subject, detail);
            }
        }
    }
}
