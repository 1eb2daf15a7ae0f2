//! The rules for reserving a refund, and for booking how it ends.

use crate::{
    money::Money,
    state::{
        CaseKind, Change, Lifecycle, Origin, Refund, RefundReport, RefundState, RefundStatus,
        RequestRecord, RequestState,
    },
    text,
};

impl Change<'_> {
    /// Reserves `money`, which the caller has found to be refundable.
    pub(super) fn start_refund(
        &mut self,
        reference: &str,
        order: &str,
        money: Money,
        origin: Origin,
        cause: &str,
    ) {
        let by_hand = !self.payment.order(order).is_some_and(|order| order.abilities.refund);
        let state = if by_hand { RefundState::Manual } else { RefundState::Queued };
        self.add_refund(reference.to_owned(), order, money, origin, cause, state);
        self.note(format!("Reserved {money} as refund {reference}"));
        if by_hand {
            let detail = format!("{money} of order {order} is to be refunded.");
            self.open_case(CaseKind::ManualRefund, reference, detail);
        }
    }

    /// For a refund that Cornerstone did not ask for.
    pub(super) fn refund_reference(&self, cause: &str) -> String {
        let purchase = &self.payment.purchase;
        text::reference(Refund::MARK, &purchase.unique_id, &[&purchase.reference, cause])
    }

    /// Refunds whatever is left of an order's money, once for each `cause`.
    pub(super) fn refund_the_rest(&mut self, order: &str, origin: Origin, cause: &str) -> bool {
        let rest = self.payment.order(order).and_then(|order| {
            Some(Money { amount: self.payment.refundable(order), currency: order.paid_currency? })
        });
        let rest = rest.filter(|rest| !rest.amount.is_zero() && self.caused_by(cause).is_none());
        let Some(rest) = rest else { return false };
        self.start_refund(&self.refund_reference(cause), order, rest, origin, cause);
        self.follow_refunds();
        true
    }

    pub(super) fn add_refund(
        &mut self,
        reference: String,
        order: &str,
        money: Money,
        origin: Origin,
        cause: &str,
        state: RefundState,
    ) -> &mut Refund {
        self.payment.refunds.push_mut(Refund {
            reference,
            order_reference: order.to_owned(),
            origin,
            cause: cause.to_owned(),
            amount: money.amount,
            currency: money.currency,
            state,
            provider_id: None,
            tries: 0,
            created_at: self.now,
            check_at: (state == RefundState::Queued).then_some(self.now),
            released: false,
        })
    }

    pub(super) fn observe_refund(&mut self, reference: &str, report: &RefundReport) {
        let Some(refund) = self.refund_mut(reference) else { return };
        let (order, asked) = (refund.order_reference.clone(), refund.money());
        let is_live = report.status != RefundStatus::Failed;
        let written_off = refund.state == RefundState::Failed && refund.provider_id.is_none();
        if refund.origin != Origin::Provider && is_live && (written_off || report.money != asked) {
            // It is not the refund on record, so it is booked as the provider's own.
            refund.provider_id = None;
            self.settle_refund(reference, RefundState::Failed);
            self.close_case(CaseKind::RefundNotSent, reference, "The provider has it after all.");
            self.book_provider_refund(&order, report);
            if report.money == asked {
                self.revive_request(reference, &format!("provider/{}", report.provider_id));
            }
        } else {
            refund.provider_id.get_or_insert_with(|| report.provider_id.clone());
            if refund.state == RefundState::Failed && report.status == RefundStatus::Succeeded {
                let detail = format!("Refund {reference} was called both failed and successful.");
                self.open_case(CaseKind::OddNotice, reference, detail);
            }
            self.settle_refund(reference, report.status.into());
        }
        self.schedule_refund(reference);
    }

    /// A request that failed was paid after all. It counts as lapsed, so that a new one for the
    /// amount takes its refund over.
    fn revive_request(&mut self, written_off: &str, cause: &str) {
        let (now, found) = (self.now, self.caused_by(cause));
        let is_its = |request: &&mut RequestRecord| request.refund.as_deref() == Some(written_off);
        if let Some(request) = self.payment.requests.iter_mut().rfind(is_its)
            && now >= request.deadline
            && (request.is_active() || request.state.advance(RequestState::Waiting))
        {
            (request.refund, request.failure) = (found, None);
        }
    }

    pub(super) fn settle_refund(&mut self, reference: &str, state: RefundState) {
        let Some(refund) = self.refund_mut(reference) else { return };
        let before = refund.state;
        if !refund.state.advance(state) {
            return;
        }
        let (money, origin) = (refund.money(), refund.origin);
        self.note(format!("Refund {reference} of {money}: {state}"));
        let note = format!("It is now {state}.");
        if !state.is_open() {
            self.close_case(CaseKind::RefundUnresolved, reference, &note);
        }
        if before == RefundState::OnHold {
            self.close_case(CaseKind::RefundOnHold, reference, &note);
        }
        let (kind, what) = match state {
            RefundState::OnHold => (CaseKind::RefundOnHold, "is on hold"),
            RefundState::Failed if before == RefundState::Succeeded => {
                (CaseKind::RefundReversed, "succeeded and was then reversed")
            }
            RefundState::Failed if origin != Origin::Cornerstone => {
                (CaseKind::RefundFailed, "failed")
            }
            _ => return,
        };
        self.open_case(kind, reference, format!("Refund {reference} of {money} {what}."));
    }

    /// Brings what is sent, and what Cornerstone will hear, into line with the money. Every rule
    /// that is called from outside and can change a refund or a balance ends with it.
    pub(super) fn follow_refunds(&mut self) {
        self.review_unsent_refunds();
        self.review_requests();
        if self.payment.is_fully_refunded() && !self.began_fully_refunded {
            self.cancel_webhooks(self.payment_topic());
        }
    }

    pub(super) fn caused_by(&self, cause: &str) -> Option<String> {
        self.payment.refunds.iter().find(|r| r.cause == cause).map(|r| r.reference.clone())
    }

    pub(super) fn refund_mut(&mut self, reference: &str) -> Option<&mut Refund> {
        self.payment.refunds.iter_mut().find(|refund| refund.reference == reference)
    }
}
