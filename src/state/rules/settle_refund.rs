//! The rules for reserving a refund, and for booking how it ends.

use crate::{
    ids::RefundRef,
    money::Money,
    state::{
        CaseKind, Cause, Change, Ground, Lifecycle, OnOrder, OnRefund, Origin, Refund,
        RefundReport, RefundState, RefundStatus, RequestRecord, RequestState,
    },
};

impl Change {
    /// For a refund that Cornerstone did not ask for.
    pub(super) fn refund_reference(&self, cause: &Cause) -> RefundRef {
        let purchase = &self.payment.purchase;
        RefundRef::for_cause(&purchase.reference, &purchase.unique_id, cause)
    }
}

impl OnOrder<'_> {
    /// Reserves `money`, which the caller has found to be refundable.
    pub(super) fn start_refund(
        &mut self,
        reference: &RefundRef,
        money: Money,
        origin: Origin,
        cause: Cause,
    ) {
        let by_hand = !self.order().abilities.refund;
        let state = if by_hand { RefundState::Manual } else { RefundState::Queued };
        self.book_refund(reference.clone(), money, origin, cause, state);
        self.note(format!("Reserved {money} as refund {reference}"));
        if by_hand {
            let detail = format!("{money} of order {} is to be refunded.", self.order().reference);
            self.open_case_over(money, CaseKind::ManualRefund, reference, detail);
        }
    }

    /// Refunds whatever is left of the order's money, once for each `cause`.
    pub(super) fn refund_the_rest(&mut self, origin: Origin, cause: Cause) -> bool {
        let amount = self.payment.refundable(self.order());
        let is_due = !amount.is_zero() && self.payment.refund_caused_by(&cause).is_none();
        let Some(paid) = self.order().paid().filter(|_| is_due) else { return false };
        self.start_refund(&self.refund_reference(&cause), Money { amount, ..paid }, origin, cause);
        true
    }

    pub(super) fn book_refund(
        &mut self,
        reference: RefundRef,
        money: Money,
        origin: Origin,
        cause: Cause,
        state: RefundState,
    ) -> OnRefund<'_> {
        self.add_refund(Refund {
            reference,
            order_reference: self.order().reference.clone(),
            origin,
            cause,
            amount: money.amount,
            currency: money.currency,
            state,
            provider_id: None,
            tries: 0,
            created_at: self.now,
            check_at: (state == RefundState::Queued).then_some(self.now),
            released: false,
            looked_at: None,
            held_at: None,
        })
    }
}

impl OnRefund<'_> {
    pub(super) fn observe_refund(&mut self, report: &RefundReport) {
        let as_providers = self.provider_cause(report);
        let is_booked_apart = self.payment.refund_caused_by(&as_providers).is_some();
        let refund = self.refund_mut();
        let (reference, asked) = (&refund.reference.clone(), refund.money());
        let is_live = report.status != RefundStatus::Failed;
        let written_off = refund.state == RefundState::Failed && refund.provider_id.is_none();
        let is_another = is_booked_apart || is_live && (written_off || report.money != asked);
        if refund.origin != Origin::Provider && is_another {
            // It is not the refund on record, so it is booked as the provider's own.
            refund.provider_id = None;
            self.settle(RefundState::Failed);
            self.close_case(CaseKind::RefundNotSent, reference, "The provider has it after all.");
            self.book_provider_refund(report);
            if report.money == asked {
                self.revive_request(&report.provider_id);
            }
        } else {
            refund.provider_id.get_or_insert_with(|| report.provider_id.clone());
            if refund.state == RefundState::Failed && report.status == RefundStatus::Succeeded {
                let detail = format!("Refund {reference} was called both failed and successful.");
                self.open_case(CaseKind::OddNotice, reference, detail);
            }
            let was_open = self.refund().state.is_open();
            if report.status != RefundStatus::Stored {
                self.settle(report.status.into());
            }
            if was_open && report.lacks_funds {
                self.refund_mut().held_at = Some(self.now);
                self.raise(CaseKind::RefundNotSent, &format!("failed: {}", Ground::Balance));
            }
        }
        self.schedule_refund();
    }

    /// This refund's request failed, and was paid after all. It counts as lapsed, so that a new one
    /// for the amount takes the money over.
    fn revive_request(&mut self, paid_as: &str) {
        let found = self.payment.refund_known_as(self.order(), paid_as);
        let found = found.map(|found| found.reference.clone());
        let (now, written_off) = (self.now, Some(self.refund().reference.clone()));
        let is_its = |request: &&mut RequestRecord| request.refund == written_off;
        if let Some(request) = self.payment.requests.iter_mut().rfind(is_its)
            && found.is_some()
            && now >= request.deadline
            && (request.state.is_active() || request.state.advance(RequestState::Waiting))
        {
            (request.refund, request.failure) = (found, None);
        }
    }

    pub(super) fn settle(&mut self, state: RefundState) {
        let refund = self.refund_mut();
        let before = refund.state;
        if !refund.state.advance(state) {
            return;
        }
        let (reference, money, origin) = (&refund.reference.clone(), refund.money(), refund.origin);
        self.note(format!("Refund {reference} of {money}: {state}"));
        let note = format!("It is now {state}.");
        if before.is_unconfirmed() {
            self.close_case(CaseKind::RefundWithheld, reference, &note);
        }
        if !state.is_open() {
            self.close_case(CaseKind::RefundUnresolved, reference, &note);
        }
        if !state.is_open() || before.is_unconfirmed() && self.refund().held_at.is_some() {
            self.close_case(CaseKind::RefundOnHold, reference, &note);
        }
        let is_asked_for = self.payment.request_for(reference).is_some();
        let was_reported = self.was_reported_done(self.refund());
        match state {
            RefundState::OnHold => {
                self.refund_mut().held_at = Some(self.now);
                self.raise(CaseKind::RefundOnHold, "is on hold");
            }
            RefundState::Failed if before == RefundState::Succeeded => {
                self.raise(CaseKind::RefundReversed, "succeeded and was then reversed");
            }
            // The review of its request deals with it.
            RefundState::Failed if is_asked_for => {}
            RefundState::Failed if origin != Origin::Cornerstone && !was_reported => {
                self.raise(CaseKind::RefundFailed, "failed");
            }
            RefundState::Failed => {
                let refund = self.refund().clone();
                self.raise_if_reported(&refund);
            }
            _ => {}
        }
    }

    /// Opens a case over this refund. `what` ends a sentence about it.
    pub(super) fn raise(&mut self, kind: CaseKind, what: &str) {
        let (reference, money) = (&self.refund().reference.clone(), self.refund().money());
        self.open_case_over(
            money,
            kind,
            reference,
            format!("Refund {reference} of {money} {what}."),
        );
    }
}
