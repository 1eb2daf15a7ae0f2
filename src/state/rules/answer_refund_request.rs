//! The rules for Cornerstone's refund requests: admitting, answering, lapsing and adopting.

use crate::{
    cornerstone::{Failure, Outcome, RefundRequest, WebhookEvent, encode},
    money::Money,
    state::{
        CaseKind, Change, Lifecycle, Origin, Payment, PaymentState, RefundState, RequestRecord,
        RequestState, UnsettledRefund, Window, change::WebhookTopic,
    },
};

#[derive(Debug, PartialEq, Eq)]
pub enum Admission {
    /// New or repeated, granted or refused: it has an answer.
    Recorded,
    /// Its `unique_id` belongs to a request with other fields.
    Conflict,
}

fn topic(request: &RequestRecord) -> WebhookTopic {
    WebhookTopic { event: WebhookEvent::Refund, unique_id: request.unique_id.clone() }
}

impl Payment {
    pub(super) fn request_outcome(&self, unique_id: &str) -> Option<Outcome> {
        let request = self.requests.iter().find(|known| known.unique_id == unique_id)?;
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
    /// `exact` says whether the provider can move precisely this amount.
    pub fn admit_refund_request(&mut self, request: &RefundRequest, exact: bool) -> Admission {
        let (id, money) = (&request.unique_id, request.money);
        if let Some(known) = self.payment.requests.iter().find(|known| known.unique_id == *id) {
            let same = known.fingerprint == request.fingerprint;
            return if same { Admission::Recorded } else { Admission::Conflict };
        }
        self.record(format!("Refund request {id} for {money}"), Some(&encode(&request.fields)));
        let window = Window::starting(self.now, self.policy.window);
        let record = RequestRecord::new(&self.payment.purchase.account, request, window);
        let record = match self.adopt(id, money).map_or_else(|| self.reserve(id, money, exact), Ok)
        {
            Ok(refund) => RequestRecord { refund: Some(refund), ..record },
            Err(failure) => record.refused(failure),
        };
        self.payment.requests.push(record);
        self.review_requests();
        Admission::Recorded
    }

    /// Takes over the refund of a lapsed request, instead of paying again.
    fn adopt(&mut self, id: &str, money: Money) -> Option<String> {
        let lapsed = self.payment.requests.iter_mut().find(|earlier| {
            earlier.has_lapsed(self.now)
                && (earlier.amount, earlier.currency) == (money.amount, money.currency)
        })?;
        // A late success may or may not have taken effect, which only the portal can show.
        let may_be_booked_twice = lapsed.state == RequestState::Confirmed
            || matches!(lapsed.answered, Some(Outcome::Success { .. }));
        lapsed.state.advance(RequestState::Superseded);
        (lapsed.failure, lapsed.check_at) = (Some(Failure::Superseded), None);
        let lapsed = lapsed.clone();
        let (refund, old_id) = (lapsed.refund.clone()?, &lapsed.unique_id);
        let subject = format!("{refund}/{old_id}");
        self.cancel_webhooks(topic(&lapsed));
        self.note(format!("Request {id} adopts refund {refund} from lapsed request {old_id}"));
        self.close_case(CaseKind::RefundLapsed, &subject, &format!("Adopted by request {id}."));
        if may_be_booked_twice {
            let detail = format!(
                "{money} was paid once, but both request {old_id} and request {id} may have been \
                 told of a success."
            );
            self.open_case(CaseKind::RepeatedRefund, &subject, detail);
        }
        Some(refund)
    }

    fn reserve(&mut self, id: &str, money: Money, exact: bool) -> Result<String, Failure> {
        if self.payment.standing.state != PaymentState::Paid {
            // Cornerstone believes that it was, which is how a forged success comes to light.
            let detail =
                format!("Request {id} asked for {money} of a payment that never succeeded.");
            self.open_case(
                CaseKind::UnknownRefund,
                &format!("{}/{id}", self.payment.purchase.account),
                detail,
            );
            return Err(Failure::NotPaid);
        }
        if money.currency != self.payment.purchase.currency {
            return Err(Failure::WrongCurrency);
        }
        let order = self.payment.paid_order().ok_or(Failure::ExceedsPayment)?;
        if money.amount > self.payment.refundable(order) {
            return Err(Failure::ExceedsPayment);
        }
        if money.amount.is_zero() {
            return Err(Failure::ZeroAmount);
        }
        if !exact {
            return Err(Failure::UnsupportedAmount);
        }
        let order = order.reference.clone();
        let twin = self.payment.requests.iter().find(|earlier| {
            earlier.is_active() && earlier.amount == money.amount && self.now < earlier.deadline
        });
        let detail = twin.map(|twin| {
            format!(
                "Requests {} and {id} each asked for {money}, and both were granted.",
                twin.unique_id
            )
        });
        let refund =
            self.start_refund(&order, money, Origin::Cornerstone, &format!("request/{id}"));
        if let Some(detail) = detail {
            self.open_case(CaseKind::RepeatedRefund, &refund, detail);
        }
        Ok(refund)
    }

    /// Records and gives the answer to a request that has been admitted.
    pub fn answer_refund_request(&mut self, unique_id: &str) -> Option<Outcome> {
        self.review_requests();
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
            if request.state == RequestState::Confirmed {
                self.cancel_webhooks(topic(request));
                let detail =
                    format!("Refund {reference} of {money} was reported as done, then failed.");
                self.open_case(CaseKind::RefundReversed, &reference, detail);
            } else {
                self.close_case(CaseKind::RefundLapsed, &subject, "The refund failed after all.");
                final_word =
                    request.answered.as_ref().map(|_| Outcome::Failure(Failure::ProviderRefused));
            }
            *request = request.clone().refused(Failure::ProviderRefused);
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
            self.queue_webhook(topic(request), request.key_id.clone(), window, outcome);
        }

        if request.check_at.is_some_and(|at| at <= self.now) {
            request.check_at = in_time.then_some(window.deadline);
            if request.has_lapsed(self.now) {
                self.note(format!("Refund request {id} lapsed: no success was sent in time"));
                let detail = format!("Request {id} for {money} got no success in time.");
                self.open_case(CaseKind::RefundLapsed, &subject, detail);
            }
        }
    }
}
