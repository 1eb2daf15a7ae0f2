//! The rules for what Cornerstone is told of a refund request, and for when it is told too late.

use crate::{
    cornerstone::{Failure, Outcome},
    ids::UniqueId,
    state::{
        Arrival, CaseKind, Change, Lifecycle, OnRequest, Payment, Refund, RefundState,
        RequestState, Subject, UnsettledRefund,
    },
};

impl Payment {
    pub fn request_outcome(&self, unique_id: &UniqueId) -> Option<Outcome> {
        let request = self.request(unique_id)?;
        if let Some(failure) = request.failure {
            return Some(Outcome::Failure(failure));
        }
        let refund = self.refund(request.refund.as_ref()?)?;
        let reference = refund.reference.to_string();
        Some(
            if request.state == RequestState::Confirmed || refund.state == RefundState::Succeeded {
                Outcome::Success { reference, amount: request.amount }
            } else {
                Outcome::Pending { reference }
            },
        )
    }
}

impl Change {
    /// Moves each request on, as far as its refund and the clock allow.
    pub(in crate::state) fn review_requests(&mut self) {
        self.each_request(|mut on| {
            let reference = on.request().refund.as_ref().filter(|_| on.request().state.is_active());
            if let Some(refund) = reference.and_then(|r| on.payment.refund(r)).cloned() {
                on.review(&refund);
            }
        });
    }

    /// Requests that were taken over count too, and may be the only ones left once the last is paid
    /// as a refund of its own.
    pub(super) fn was_reported_done(&self, refund: &Refund) -> bool {
        self.payment.requests.iter().any(|request| {
            request.refund.as_ref() == Some(&refund.reference)
                && (request.state == RequestState::Confirmed
                    || request.belief(self.now).may_be_success())
        })
    }

    /// For a refund that has just failed.
    pub(super) fn raise_if_reported(&mut self, refund: &Refund) {
        if self.was_reported_done(refund) {
            let (reference, money) = (&refund.reference, refund.money());
            let detail =
                format!("Refund {reference} of {money} was reported as done, then failed.");
            self.open_case_over(money, CaseKind::RefundReversed, reference, detail);
        }
    }
}

impl OnRequest<'_> {
    /// Gives the answer, and records it if it `can_be_told`. One on record, however briefly, would
    /// make a repeat a second refund.
    pub fn answer(&mut self, can_be_told: impl Fn(&Outcome) -> bool) -> Option<Outcome> {
        self.catch_up();
        let (now, id) = (self.now, self.request().unique_id.clone());
        let outcome = self.payment.request_outcome(&id)?;
        if !can_be_told(&outcome) {
            return Some(outcome);
        }
        let request = self.request_mut();
        if matches!(outcome, Outcome::Success { .. }) && now < request.deadline {
            (request.answered_success_in_time, request.check_at) = (true, None);
        }
        if request.answered.replace(outcome.clone()).as_ref() != Some(&outcome) {
            self.note(format!("Answered refund request {id} with {outcome}"));
        }
        Some(outcome)
    }

    /// For when the answer on record is not the one that Cornerstone got: it got `told`, or none.
    pub fn correct_answer(&mut self, arrival: &Arrival, told: Option<&Outcome>) {
        let (id, now) = (&arrival.request.unique_id, self.now);
        let earlier = arrival.earlier.iter().find(|known| known.unique_id == *id);
        let request = self.request_mut();
        request.answered = told.or(earlier.and_then(|known| known.answered.as_ref())).cloned();
        request.answered_success_in_time =
            earlier.is_some_and(|known| known.answered_success_in_time);
        request.answer_by = Some(now);
        if request.state.is_active() && !request.answered_success_in_time {
            request.check_at.get_or_insert(request.deadline);
        }
        self.note(match told {
            Some(told) => {
                format!("Answered refund request {id} with {told}, as the database stalled")
            }
            None => format!("Refund request {id} was left without an answer"),
        });
        if let Some(failure) = self.request().failure.filter(|_| told.is_some()) {
            self.report_in_time(Outcome::Failure(failure));
        }
    }

    fn review(&mut self, refund: &Refund) {
        let (reference, window) = (&refund.reference, self.request().window());
        if refund.state == RefundState::Failed {
            return self.refuse(refund);
        }
        let (now, in_time) = (self.now, self.now < window.deadline);
        let presumed = refund.state == RefundState::Accepted
            && now >= window.cutoff()
            && self.policy.unsettled_refund == UnsettledRefund::Confirm
            && !self.payment.doubts(refund, window);
        if in_time
            && (refund.state == RefundState::Succeeded || presumed)
            && self.request_mut().state.advance(RequestState::Confirmed)
        {
            if presumed {
                self.note(format!(
                    "Refund {reference} is accepted but unsettled: reporting success"
                ));
            }
            let amount = self.request().amount;
            self.report_in_time(Outcome::Success { reference: reference.to_string(), amount });
        }

        let request = self.request_mut();
        if request.check_at.is_some_and(|at| at <= now) {
            request.check_at = in_time.then_some(window.deadline);
            if request.belief(now).has_lapsed() {
                let (id, money) = (&request.unique_id.clone(), refund.money());
                self.note(format!(
                    "Refund request {id} ran out of time: no success was sent in time"
                ));
                let detail = format!("Request {id} for {money} got no success in time.");
                self.open_case_over(
                    money,
                    CaseKind::RefundLapsed,
                    Subject::request(reference, id),
                    detail,
                );
            }
        }
    }

    /// Its refund has failed.
    fn refuse(&mut self, refund: &Refund) {
        let (reference, request) = (&refund.reference, self.request().clone());
        let failure = request.failure.unwrap_or(Failure::ProviderRefused);
        let was_confirmed = request.state == RequestState::Confirmed;
        self.raise_if_reported(refund);
        self.close_case(CaseKind::RefundMatched, reference, "The refund failed after all.");
        if was_confirmed {
            self.effects.cancel_webhooks(request.topic());
        } else {
            let subject = Subject::request(reference, &request.unique_id);
            self.close_case(CaseKind::RefundLapsed, subject, "The refund failed after all.");
            if request.answered.is_some() {
                self.report_in_time(Outcome::Failure(failure));
            }
        }
        *self.request_mut() = request.refused(failure);
    }

    /// By webhook, unless Cornerstone has stopped waiting.
    fn report_in_time(&mut self, outcome: Outcome) {
        let request = self.request();
        let (topic, key_id, window) = (request.topic(), request.key_id.clone(), request.window());
        if self.now < window.deadline {
            self.queue_webhook(topic, key_id, window, outcome);
        }
    }
}
