//! The rules for admitting Cornerstone's refund requests. One either gets a refund of its own, or
//! takes over the refund of an earlier request that Cornerstone counts as failed.

use chrono::TimeDelta;

use crate::{
    cornerstone::{Failure, RefundRequest, encode},
    ids::{RefundRef, UniqueId},
    state::{
        Belief, CaseKind, Cause, Change, Lifecycle, Missing, OnRequest, Origin, PaymentState,
        RefundState, RequestRecord, RequestState, Subject, Time, Window,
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

/// What a new request does about an earlier one for the same amount. Of several, the last wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Course {
    Pay,
    /// They may be one refund sent twice, so a case asks.
    PayAndAsk,
    Wait,
    TakeOver,
}

impl Arrival {
    fn course(&self, twin: &RequestRecord, now: Time) -> Course {
        let came_together = twin.created_at > self.at - TOGETHER
            && self.earlier.iter().all(|known| known.unique_id != twin.unique_id);
        match twin.belief(now) {
            Belief::Unanswered { .. } | Belief::Lapsed { .. } => Course::TakeOver,
            Belief::Listening if !came_together => Course::Wait,
            Belief::Listening | Belief::Pending => Course::PayAndAsk,
            Belief::Refunded if now < twin.deadline => Course::PayAndAsk,
            Belief::Refunded | Belief::Failed { .. } => Course::Pay,
        }
    }
}

impl Change {
    /// Unless its answer is recorded before `answer_by`, the request counts as left unanswered.
    pub fn admit_refund_request(
        &mut self,
        arrival: &Arrival,
        answer_by: Time,
    ) -> Result<Admission, Missing> {
        let request = &arrival.request;
        let (id, money) = (&request.unique_id, request.money);
        self.catch_up();
        if let Some(known) = self.payment.request(id) {
            let same = known.fingerprint == request.fingerprint;
            return Ok(if same { Admission::Recorded } else { Admission::Conflict });
        }
        let account = self.payment.purchase.account.clone();
        let own = RefundRef::for_request(&account, id, &request.fingerprint);
        // It is on record with no request only if that was lost in a restore.
        let is_restored = self.payment.refund(&own).is_some();
        let twins = self.payment.requests.iter().filter(|twin| twin.money() == money);
        let twins: Vec<_> =
            twins.map(|twin| (arrival.course(twin, self.now), twin.clone())).collect();
        let deciding = twins.iter().rev().max_by_key(|(course, _)| *course);
        if !is_restored && matches!(deciding, Some((Course::Wait, _))) {
            return Ok(Admission::TooSoonToTell);
        }

        self.record(format!("Refund request {id} for {money}"), Some(&encode(&request.fields)));
        let refund = match deciding {
            _ if is_restored => Ok(self.reclaim(own, id)),
            Some((Course::TakeOver, twin)) => {
                Ok(self.on_request(&twin.unique_id)?.hand_over(id)?)
            }
            _ => self.reserve(own, arrival).inspect(|own| self.tell_of_twins(own, id, &twins)),
        };
        let window = Window::starting(arrival.at, self.policy.window);
        let record = RequestRecord::new(&account, request, window);
        self.payment.requests.push(match refund {
            Ok(refund) => {
                RequestRecord { refund: Some(refund), answer_by: Some(answer_by), ..record }
            }
            Err(failure) => record.refused(failure),
        });
        Ok(Admission::Recorded)
    }

    fn reclaim(&mut self, reference: RefundRef, id: &UniqueId) -> RefundRef {
        self.note(format!("Request {id} is the one that refund {reference} was made for"));
        let subject = self.payment.refund(&reference).and_then(|refund| {
            Some(Subject::movement(&refund.order_reference, refund.provider_id.as_ref()?))
        });
        if let Some(subject) = subject {
            self.close_case(
                CaseKind::ProviderRefund,
                subject,
                &format!("It was made for request {id}."),
            );
        }
        reference
    }

    fn reserve(&mut self, reference: RefundRef, arrival: &Arrival) -> Result<RefundRef, Failure> {
        let (id, money) = (&arrival.request.unique_id, arrival.request.money);
        if self.payment.standing.state != PaymentState::Paid {
            // Cornerstone believes that it was, which is how a forged success comes to light.
            let detail =
                format!("Request {id} asked for {money} of a payment that never succeeded.");
            let subject = Subject::refused_request(&self.payment.purchase.account, id);
            self.open_case_over(money, CaseKind::UnknownRefund, subject, detail);
            return Err(Failure::NotPaid);
        }
        if money.currency != self.payment.purchase.currency {
            return Err(Failure::WrongCurrency);
        }
        let paid = self.payment.standing.paid_order.clone();
        let on = self.order_where(|order| Some(&order.reference) == paid.as_ref());
        let mut on = on.ok_or(Failure::ExceedsPayment)?;
        if money.amount > on.payment.refundable(on.order()) {
            return Err(Failure::ExceedsPayment);
        }
        if money.amount.is_zero() {
            return Err(Failure::ZeroAmount);
        }
        if !arrival.is_exact {
            return Err(Failure::UnsupportedAmount);
        }
        on.start_refund(&reference, money, Origin::Cornerstone, Cause::Request(id.clone()));
        Ok(reference)
    }

    /// For a request that got a refund of its own beside earlier ones of the same amount.
    fn tell_of_twins(&mut self, own: &RefundRef, id: &UniqueId, twins: &[(Course, RequestRecord)]) {
        for (course, twin) in twins {
            let refund = twin.refund.as_ref().and_then(|refund| self.payment.refund(refund));
            let failed = refund.filter(|refund| refund.state == RefundState::Failed);
            if *course == Course::PayAndAsk {
                let (twin, money) = (&twin.unique_id, twin.money());
                let detail = format!(
                    "Requests {twin} and {id} each asked for {money}, and both were granted."
                );
                self.open_case_over(money, CaseKind::RepeatedRefund, own, detail);
            } else if let Some(unsent) = failed.map(|refund| refund.reference.clone()) {
                self.close_case(
                    CaseKind::RefundNotSent,
                    &unsent,
                    &format!("Issued anew as request {id}."),
                );
            }
        }
    }
}

impl OnRequest<'_> {
    /// Gives this request's refund to request `id`.
    fn hand_over(&mut self, id: &UniqueId) -> Result<RefundRef, Missing> {
        let (now, old) = (self.now, self.request().clone());
        let (refund, old_id) = (old.refund.clone().ok_or(Missing("refund"))?, &old.unique_id);
        let request = self.request_mut();
        request.state.advance(RequestState::Superseded);
        (request.failure, request.check_at) = (Some(Failure::Superseded), None);
        self.effects.cancel_webhooks(old.topic());
        self.note(format!("Request {id} takes over refund {refund} from request {old_id}"));
        let subject = Subject::request(&refund, old_id);
        self.close_case(
            CaseKind::RefundLapsed,
            subject.clone(),
            &format!("Taken over by request {id}."),
        );
        if old.belief(now).may_be_success() {
            let detail = format!(
                "{} was paid once, but both request {old_id} and request {id} may have been told \
                 of a success.",
                old.money()
            );
            self.open_case_over(old.money(), CaseKind::RepeatedRefund, subject, detail);
        }
        // The old request's back-off would outlast the new one's window.
        let mut on = self.on_refund(&refund)?;
        if on.refund().state.is_open() && on.refund().check_at.is_some() {
            on.refund_mut().check_at = Some(now);
        }
        Ok(refund)
    }
}
