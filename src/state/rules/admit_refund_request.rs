//! The rules for admitting Cornerstone's refund requests. One either gets a refund of its own, or
//! takes over the refund of an earlier request that Cornerstone counts as failed.

use chrono::TimeDelta;

use crate::{
    cornerstone::{Failure, Outcome, RefundRequest, encode},
    money::Money,
    state::{
        CaseKind, Change, Lifecycle, Origin, PaymentState, Refund, RefundState, RequestRecord,
        RequestState, Time, Window, change::WebhookTopic,
    },
};

/// Two requests this close are of two courses: neither is Cornerstone's retry of the other.
const TOGETHER: TimeDelta = TimeDelta::milliseconds(500);

/// A request, and what was so when it came.
#[derive(Clone)]
pub struct Arrival {
    pub request: RefundRequest,
    pub at: Time,
    /// The payment's requests at that moment.
    pub earlier: Vec<RequestRecord>,
    /// Whether the provider can move precisely this amount.
    pub is_exact: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Admission {
    /// New or repeated, granted or refused: it has an answer.
    Recorded,
    /// Its `unique_id` belongs to a request with other fields.
    Conflict,
    /// An earlier request for the same amount has no answer yet. If it gets one, this is a second
    /// refund, and if not, a retry. Nothing is recorded until that is known.
    TooSoonToTell,
}

impl Change<'_> {
    /// Unless its answer is recorded before `answer_by`, the request counts as left unanswered.
    pub fn admit_refund_request(&mut self, arrival: &Arrival, answer_by: Time) -> Admission {
        let request = &arrival.request;
        let (id, money) = (&request.unique_id, request.money);
        self.follow_refunds();
        if let Some(known) = self.payment.request(id) {
            let same = known.fingerprint == request.fingerprint;
            return if same { Admission::Recorded } else { Admission::Conflict };
        }
        let account = self.payment.purchase.account.clone();
        let own = Refund::reference_for(&account, request);
        // It is on record with no request only if that was lost in a restore.
        let is_restored = self.payment.refund(&own).is_some();
        let twins = || self.payment.requests.iter().enumerate().filter(|(_, r)| r.money() == money);
        let given_up =
            twins().find(|(_, twin)| twin.was_given_up(self.now)).map(|(place, _)| place);
        let may_be_retried = |twin: &RequestRecord| {
            twin.is_being_answered(self.now)
                && (twin.created_at <= arrival.at - TOGETHER
                    || arrival.earlier.iter().any(|known| known.unique_id == twin.unique_id))
        };
        if !is_restored && given_up.is_none() && twins().any(|(_, twin)| may_be_retried(twin)) {
            return Admission::TooSoonToTell;
        }

        self.record(format!("Refund request {id} for {money}"), Some(&encode(&request.fields)));
        let refund = match given_up {
            _ if is_restored => Ok(self.reclaim(own, id)),
            Some(place) => self.take_over(place, id).ok_or(Failure::NotSent),
            None => self.reserve(own, id, money, arrival.is_exact),
        };
        let record =
            RequestRecord::new(&account, request, Window::starting(arrival.at, self.policy.window));
        self.payment.requests.push(match refund {
            Ok(refund) => {
                RequestRecord { refund: Some(refund), answer_by: Some(answer_by), ..record }
            }
            Err(failure) => record.refused(failure),
        });
        self.follow_refunds();
        Admission::Recorded
    }

    fn reclaim(&mut self, reference: String, id: &str) -> String {
        self.note(format!("Request {id} is the one that refund {reference} was made for"));
        let subject = self.payment.refund(&reference).and_then(|refund| {
            Some(format!("{}/{}", refund.order_reference, refund.provider_id.as_ref()?))
        });
        let note = format!("It was made for request {id}.");
        subject.inspect(|subject| self.close_case(CaseKind::ProviderRefund, subject, &note));
        reference
    }

    fn take_over(&mut self, place: usize, id: &str) -> Option<String> {
        let old = self.payment.requests.get_mut(place)?;
        // A success that came late, or with no answer before it, may or may not have taken effect.
        let may_be_booked_twice = old.state == RequestState::Confirmed
            || matches!(old.answered, Some(Outcome::Success { .. }));
        old.state.advance(RequestState::Superseded);
        (old.failure, old.check_at) = (Some(Failure::Superseded), None);
        let old = old.clone();
        let (refund, old_id) = (old.refund.clone()?, &old.unique_id);
        let subject = format!("{refund}/{old_id}");
        self.cancel_webhooks(WebhookTopic::of(&old));
        self.note(format!("Request {id} takes over refund {refund} from request {old_id}"));
        self.close_case(CaseKind::RefundLapsed, &subject, &format!("Taken over by request {id}."));
        if may_be_booked_twice {
            let detail = format!(
                "{} was paid once, but both request {old_id} and request {id} may have been told \
                 of a success.",
                old.money()
            );
            self.open_case_over(old.money(), CaseKind::RepeatedRefund, &subject, detail);
        }
        // The old request's back-off would outlast the new one's window.
        let now = self.now;
        let open = self.refund_mut(&refund).filter(|r| r.state.is_open() && r.check_at.is_some());
        open.into_iter().for_each(|refund| refund.check_at = Some(now));
        Some(refund)
    }

    fn reserve(
        &mut self,
        reference: String,
        id: &str,
        money: Money,
        exact: bool,
    ) -> Result<String, Failure> {
        if self.payment.standing.state != PaymentState::Paid {
            // Cornerstone believes that it was, which is how a forged success comes to light.
            let detail =
                format!("Request {id} asked for {money} of a payment that never succeeded.");
            let subject = format!("{}/{id}", self.payment.purchase.account);
            self.open_case_over(money, CaseKind::UnknownRefund, &subject, detail);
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
        for twin in self.payment.requests.clone().iter().filter(|twin| twin.money() == money) {
            let refund = twin.refund.as_deref().and_then(|refund| self.payment.refund(refund));
            if twin.is_active() && self.now < twin.deadline {
                let detail = format!(
                    "Requests {} and {id} each asked for {money}, and both were granted.",
                    twin.unique_id
                );
                self.open_case_over(money, CaseKind::RepeatedRefund, &reference, detail);
            } else if let Some(unsent) = refund.filter(|r| r.state == RefundState::Failed).cloned()
            {
                let note = format!("Issued anew as request {id}.");
                self.close_case(CaseKind::RefundNotSent, &unsent.reference, &note);
            }
        }
        self.start_refund(&reference, &order, money, Origin::Cornerstone, &format!("request/{id}"));
        Ok(reference)
    }
}
