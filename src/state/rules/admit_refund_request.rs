//! The rules for admitting Cornerstone's refund requests. One either gets a refund of its own, or
//! takes over money that has already gone back.

use chrono::TimeDelta;

use crate::{
    cornerstone::{Failure, RefundRequest, encode},
    ids::RefundRef,
    money::Money,
    state::{
        Belief, CaseKind, Cause, Change, Missing, Origin, PaymentState, RefundState, RequestRecord,
        Subject, Time, Window,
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
    fn course(&self, equal: &RequestRecord, now: Time) -> Course {
        let came_together = equal.created_at > self.at - TOGETHER
            && self.earlier.iter().all(|known| known.unique_id != equal.unique_id);
        match equal.belief(now) {
            Belief::Unanswered { .. } | Belief::Lapsed { .. } => Course::TakeOver,
            Belief::Listening if !came_together => Course::Wait,
            Belief::Listening | Belief::Pending => Course::PayAndAsk,
            Belief::Refunded if now < equal.deadline => Course::PayAndAsk,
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
        let window = Window::starting(arrival.at, self.policy.window);
        let record = RequestRecord::new(&account, request, window);
        let equals =
            self.payment.requests.iter().filter(|e| e.money() == money && e.refund.is_some());
        let equals: Vec<_> =
            equals.map(|equal| (arrival.course(equal, self.now), equal.clone())).collect();
        let deciding = (equals.iter().rev())
            .max_by_key(|(course, equal)| (*course, equal.reason_digest == record.reason_digest));
        let (earlier, returned) = match deciding {
            _ if is_restored => (None, None),
            Some((Course::Wait, _)) => return Ok(Admission::TooSoonToTell),
            Some((Course::TakeOver, equal)) => (Some(equal), equal.refund.clone()),
            _ => (None, self.payment.unclaimed_refund(money).map(|found| found.reference.clone())),
        };

        self.record(format!("Refund request {id} for {money}"), Some(&encode(&request.fields)));
        let granted = |refund| RequestRecord {
            refund: Some(refund),
            answer_by: Some(answer_by),
            ..record.clone()
        };
        if is_restored {
            self.payment.requests.push(granted(own.clone()));
            self.note(format!("Request {id} is the one that refund {own} was made for"));
            self.on_refund(&own)?.answer_for(id);
        } else if let Some(refund) = returned {
            self.payment.requests.push(granted(refund.clone()));
            self.take_over(&refund, &record, earlier)?;
        } else if let Err(failure) = self.reserve(&own, arrival) {
            self.payment.requests.push(record.refused(failure));
        } else {
            self.payment.requests.push(granted(own));
            self.tell_of_equals(&record, &equals);
        }
        Ok(Admission::Recorded)
    }

    fn reserve(&mut self, reference: &RefundRef, arrival: &Arrival) -> Result<(), Failure> {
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
        let amount =
            on.payment.refund_for(on.order(), money.amount).ok_or(Failure::ExceedsPayment)?;
        if amount.is_zero() {
            return Err(Failure::ZeroAmount);
        }
        if !arrival.is_exact {
            return Err(Failure::UnsupportedAmount);
        }
        on.start_refund(
            reference,
            Money { amount, ..money },
            Origin::Cornerstone,
            Cause::Request(id.clone()),
        );
        Ok(())
    }

    /// For a request that got a refund of its own beside earlier ones of the same amount.
    fn tell_of_equals(&mut self, request: &RequestRecord, equals: &[(Course, RequestRecord)]) {
        let (id, money) = (&request.unique_id, request.money());
        // Each seat has its own case, and this request is for one of them.
        let failed = equals.iter().filter_map(|(_, e)| self.payment.refund(e.refund.as_ref()?));
        // One that was called off in this very change has no stored case yet.
        let unsent =
            failed.filter(|refund| refund.state == RefundState::Failed).max_by_key(|refund| {
                let stored = self
                    .payment
                    .nearby
                    .is_open(CaseKind::RefundNotSent, &(&refund.reference).into());
                (stored == Some(true), stored.is_none())
            });
        if let Some(unsent) = unsent.map(|refund| refund.reference.clone()) {
            let note = format!("Issued anew as request {id}.");
            self.close_case(CaseKind::RefundNotSent, &unsent, &note);
        }
        let close = equals.iter().filter(|(course, _)| *course == Course::PayAndAsk);
        let close: Vec<_> = close.map(|(_, equal)| equal).collect();
        let detail = match close[..] {
            [] => return,
            [only] => format!(
                "Requests {} and {id} each asked for {money}, and both were granted.",
                only.unique_id
            ),
            [first, ..] => format!(
                "{} requests, from {} to {id}, each asked for {money}, and all were granted.",
                close.len() + 1,
                first.unique_id
            ),
        };
        self.raise_repeat(
            Money { amount: close.iter().map(|equal| equal.amount).sum(), ..money },
            detail,
        );
    }

    /// A payment has one such case, however many seats are refunded.
    pub(super) fn raise_repeat(&mut self, money: Money, detail: String) {
        let payment = &self.payment.purchase.reference.clone();
        self.open_case_over(money, CaseKind::RepeatedRefund, payment, detail);
    }
}
