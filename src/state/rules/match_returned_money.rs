//! The rules for money that has gone back unknown to Cornerstone: a refund that lapsed, one that
//! was left unanswered, or one made in the provider's dashboard. A request for the same amount
//! takes it over, since paying twice cannot be undone. Where it may be another refund, a case asks.

use crate::{
    cornerstone::Failure,
    ids::{RefundRef, UniqueId},
    money::{Amount, Money},
    state::{
        CaseKind, Cause, Change, Declined, DisputeState, Lifecycle, Missing, OnRefund, Origin,
        Payment, PaymentState, Refund, RefundState, RequestRecord, RequestState, Subject,
    },
};

/// After these, a request no longer passes for the repeat of an earlier one.
const DAYS_FOR_A_REPEAT: i32 = 2;

impl Payment {
    pub fn request_for(&self, refund: &RefundRef) -> Option<&RequestRecord> {
        self.requests.iter().find(|request| request.is_for(refund))
    }

    /// A refund of the sale that no request stands for, and that a request for `money` would equal.
    pub(super) fn unclaimed_refund(&self, money: Money) -> Option<&Refund> {
        let order = self.paid_order().filter(|_| self.standing.state == PaymentState::Paid)?;
        let unclaimed = || {
            let live = self.refunds.iter().filter(|refund| refund.counts_against(order));
            live.filter(|refund| self.request_for(&refund.reference).is_none())
        };
        let outside = unclaimed().filter(|refund| refund.origin == Origin::Provider);
        let outside: Amount = outside.map(|refund| refund.amount).sum();
        let surplus: Amount = self.surplus_charges(order).map(|charge| charge.surplus).sum();
        // A dispute that came first has already taken that much of the surplus.
        let of_the_sale = |refund: &Refund| {
            let lost = self.disputes_of(order).filter(|dispute| {
                dispute.state == DisputeState::Lost && dispute.created_at <= refund.created_at
            });
            outside.saturating_sub(surplus.saturating_sub(lost.map(|d| d.amount).sum()))
        };
        let is_of_the_sale = |refund: &&Refund| match refund.cause {
            _ if refund.origin == Origin::Provider => refund.amount <= of_the_sale(refund),
            Cause::Request(_) | Cause::Apart(_) => true,
            Cause::LatePayment | Cause::Form(_) | Cause::Provider(_) => false,
        };
        let is_equal = |refund: &&Refund| {
            let with_offer = Money { amount: refund.amount + self.offer(order), ..refund.money() };
            refund.money() == money || with_offer == money && self.is_fully_refunded()
        };
        unclaimed().filter(is_of_the_sale).find(is_equal)
    }

    /// What it would take to pay the request that has taken this refund over.
    pub fn owed_apart(&self, refund: &RefundRef) -> Option<Money> {
        let (request, taken) = (self.request_for(refund)?, self.refund(refund)?);
        let is_its_own = matches!(&taken.cause, Cause::Request(id) | Cause::Apart(id) if *id == request.unique_id);
        let amount = self.refund_for(self.paid_order()?, request.amount).filter(|_| !is_its_own)?;
        Some(Money { amount, ..request.money() })
    }
}

impl Change {
    /// A refund that is certainly unsent gives way to the same amount that has just been found to
    /// have left by the dashboard.
    pub(in crate::state) fn match_unsent_refunds(&mut self) {
        self.each_order(|mut on| on.each_refund(|mut on| _ = on.give_way()));
    }

    /// For a request that is on record and names `refund`. `earlier` is the one that had it.
    pub(super) fn take_over(
        &mut self,
        refund: &RefundRef,
        request: &RequestRecord,
        earlier: Option<&RequestRecord>,
    ) -> Result<(), Missing> {
        let (id, money) = (&request.unique_id, request.money());
        let was_reported = earlier.is_some_and(|old| old.belief(self.now).may_be_success());
        let doubt = match earlier {
            None => Some("Cornerstone had not been told of it"),
            Some(_) if was_reported => Some("An earlier request may have been told of it too"),
            Some(old) => self.why_no_repeat(old, request, refund),
        };
        match earlier {
            Some(old) => self.supersede(&old.unique_id, id, refund)?,
            None => self.note(format!("Request {id} takes over refund {refund}")),
        }
        let mut on = self.on_refund(refund)?;
        on.answer_for(id);
        match doubt {
            Some(doubt) if on.payment.owed_apart(refund).is_some() => {
                let detail = format!(
                    "Nothing was paid for request {id}: refund {refund} of {money} was already on \
                     record. {doubt}."
                );
                on.open_case_over(money, CaseKind::RefundMatched, refund, detail);
            }
            // Too little is left for it to be another refund, but the portal may count two.
            _ if was_reported => {
                let detail = format!(
                    "{money} was paid once, but both request {id} and an earlier one may have been \
                     told of a success."
                );
                on.raise_repeat(money, detail);
            }
            _ => {}
        }
        Ok(())
    }

    fn why_no_repeat(
        &self,
        old: &RequestRecord,
        new: &RequestRecord,
        refund: &RefundRef,
    ) -> Option<&'static str> {
        let its_case = Subject::request(refund, &old.unique_id);
        if self.payment.nearby.is_open(CaseKind::RefundLapsed, &its_case) == Some(false) {
            Some("The case about it had been closed")
        } else if old.reason_digest.is_some() && old.reason_digest != new.reason_digest {
            Some("It was asked for with another reason")
        } else {
            let is_old = self.now > old.created_at + old.window().day() * DAYS_FOR_A_REPEAT;
            is_old.then_some("It was asked for days earlier")
        }
    }

    fn supersede(
        &mut self,
        old: &UniqueId,
        by: &UniqueId,
        refund: &RefundRef,
    ) -> Result<(), Missing> {
        let mut on = self.on_request(old)?;
        let request = on.request_mut();
        request.state.advance(RequestState::Superseded);
        (request.failure, request.check_at) = (Some(Failure::Superseded), None);
        let topic = request.topic();
        self.effects.cancel_webhooks(topic);
        self.note(format!("Request {by} takes over refund {refund} from request {old}"));
        let note = format!("Taken over by request {by}.");
        self.close_case(CaseKind::RefundLapsed, Subject::request(refund, old), &note);
        Ok(())
    }

    fn point(&mut self, request: &RequestRecord, at: &RefundRef) -> Result<(), Missing> {
        self.on_request(&request.unique_id)?.request_mut().refund = Some(at.clone());
        Ok(())
    }
}

impl OnRefund<'_> {
    /// Cornerstone is about to hear of this refund, and waits for news of it.
    pub(super) fn answer_for(&mut self, request: &UniqueId) {
        let (now, refund) = (self.now, self.refund().clone());
        if let Some(id) = &refund.provider_id {
            let subject = Subject::movement(&refund.order_reference, id);
            self.close_case(
                CaseKind::ProviderRefund,
                subject,
                &format!("Request {request} has it."),
            );
        }
        // Its back-off would outlast the new window.
        match refund.origin {
            _ if !refund.state.is_open() => {}
            Origin::Provider => self.order_mut().check_at = Some(now),
            _ => self.refund_mut().check_at = refund.check_at.map(|_| now),
        }
    }

    fn give_way(&mut self) -> Option<()> {
        let own = self.refund();
        let is_unsent = matches!(own.state, RefundState::Queued | RefundState::Manual)
            && own.origin == Origin::Cornerstone;
        let request = self.payment.request_for(&own.reference);
        let request = request.filter(|_| is_unsent && self.payment.awaits(own, self.now))?.clone();
        let found = self.payment.unclaimed_refund(request.money());
        let found = found.filter(|found| found.origin == Origin::Provider)?.reference.clone();
        self.point(&request, &found).ok()?;
        self.call_off("the same amount has gone back at the provider");
        self.take_over(&found, &request, None).ok()
    }

    /// The operator's answer to the case: the request that took this over was another refund.
    pub fn pay_apart(&mut self) -> Result<(), Declined> {
        let taken = &self.refund().reference.clone();
        let (request, money) = (self.payment.request_for(taken).cloned())
            .zip(self.payment.owed_apart(taken))
            .ok_or(Declined::NotApplicable)?;
        let cause = Cause::Apart(request.unique_id.clone());
        let own = self.refund_reference(&cause);
        if self.payment.refund(&own).is_some() {
            return Err(Declined::NotApplicable);
        }
        self.note(format!("Request {} is a refund of its own", request.unique_id));
        self.start_refund(&own, money, Origin::Operator, cause);
        self.close_case(CaseKind::RefundMatched, taken, "It is paid as a refund of its own.");
        Ok(self.point(&request, &own)?)
    }
}
