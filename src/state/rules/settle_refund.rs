//! The rules for money going back, whoever asked for it.

use crate::{
    money::Money,
    state::{
        CaseKind, Change, Lifecycle, Origin, ProviderRefund, Refund, RefundReport, RefundState,
        RefundStatus,
    },
    text,
};

impl Change<'_> {
    /// Reserves `money`, which the caller has found to be refundable, and gives the reference.
    pub(super) fn start_refund(
        &mut self,
        order: &str,
        money: Money,
        origin: Origin,
        cause: &str,
    ) -> String {
        let by_hand = !self.payment.order(order).is_some_and(|order| order.abilities.refund);
        let state = if by_hand { RefundState::Manual } else { RefundState::Queued };
        let reference = self.add_refund(order, money, origin, cause, state).reference.clone();
        self.note(format!("Reserved {money} as refund {reference}"));
        if by_hand {
            let detail = format!("{money} of order {order} is to be refunded.");
            self.open_case(CaseKind::ManualRefund, &reference, detail);
        }
        self.follow_refunds();
        reference
    }

    /// Refunds whatever is left of an order's money, once for each `cause`.
    pub(super) fn refund_the_rest(&mut self, order: &str, origin: Origin, cause: &str) -> bool {
        let rest = self.payment.order(order).and_then(|order| {
            Some(Money { amount: self.payment.refundable(order), currency: order.paid_currency? })
        });
        let rest = rest.filter(|rest| !rest.amount.is_zero() && self.caused_by(cause).is_none());
        rest.map(|rest| self.start_refund(order, rest, origin, cause)).is_some()
    }

    pub(super) fn add_refund(
        &mut self,
        order: &str,
        money: Money,
        origin: Origin,
        cause: &str,
        state: RefundState,
    ) -> &mut Refund {
        self.payment.refunds.push_mut(Refund {
            reference: format!("R{}", text::time_ordered(12)),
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
        })
    }

    /// The one path for everything a provider says of a refund that Quoin asked for.
    pub fn observe_refund(&mut self, reference: &str, report: &RefundReport) {
        let Some(refund) = self.refund_mut(reference) else { return };
        let (order, asked) = (refund.order_reference.clone(), refund.money());
        let is_live = report.status != RefundStatus::Failed;
        let written_off = refund.state == RefundState::Failed && refund.provider_id.is_none();
        if written_off || (is_live && report.money != asked) {
            // It is not the refund on record, so it is booked as the provider's own.
            self.settle_refund(reference, RefundState::Failed);
            let report = report.clone();
            self.observe_provider_refund(&order, &ProviderRefund { report, charge_id: None });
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

    /// The provider refused this try, and a lookup found nothing under the reference.
    pub fn refund_refused(&mut self, tried: &Refund) {
        // A later try may be on its way, and then it has the last word.
        let stored = self.payment.refund(&tried.reference);
        if stored.is_some_and(|r| r.state == RefundState::Sent && r.tries == tried.tries) {
            self.settle_refund(&tried.reference, RefundState::Failed);
            self.schedule_refund(&tried.reference);
        }
    }

    /// Always recorded, even beyond what is left: the money has already moved.
    pub fn observe_provider_refund(&mut self, order: &str, refund: &ProviderRefund) {
        let RefundReport { status, provider_id, money } = &refund.report;
        let cause = format!("provider/{provider_id}");
        if let Some(known) = self.caused_by(&cause) {
            return self.settle_refund(&known, (*status).into());
        }
        let Some(charged) = self.payment.order(order).map(|order| &order.charge_id) else { return };
        let subject = format!("{order}/{provider_id}");
        if let Some(charge) = refund.charge_id.as_ref().filter(|id| Some(*id) != charged.as_ref()) {
            let detail = format!(
                "The provider is returning {money} of charge {charge}, which is not known to have \
                 paid for the purchase. It does not count against the payment."
            );
            return self.open_case(CaseKind::ProviderRefund, &subject, detail);
        }
        let added = self.add_refund(order, *money, Origin::Provider, &cause, (*status).into());
        added.provider_id = Some(provider_id.clone());
        let summary = format!("The provider reports its own refund of {money}: {}", added.state);
        self.note(summary);
        if *status != RefundStatus::Failed {
            let detail = format!("{money} of order {order} was refunded at the provider.");
            self.open_case(CaseKind::ProviderRefund, &subject, detail);
        }
        self.follow_refunds();
    }

    pub(super) fn settle_refund(&mut self, reference: &str, state: RefundState) {
        let Some(refund) = self.refund_mut(reference) else { return };
        let before = refund.state;
        if !refund.state.advance(state) {
            return;
        }
        let (money, origin) = (refund.money(), refund.origin);
        self.note(format!("Refund {reference} of {money}: {state}"));
        if state != RefundState::Accepted {
            self.close_case(CaseKind::RefundUnresolved, reference, &format!("It has {state}."));
        }
        if state == RefundState::Failed && before == RefundState::Succeeded {
            let detail = format!("Refund {reference} of {money} succeeded and was then reversed.");
            self.open_case(CaseKind::RefundReversed, reference, detail);
        } else if state == RefundState::Failed && origin != Origin::Cornerstone {
            let detail = format!("Refund {reference} of {money} failed.");
            self.open_case(CaseKind::RefundFailed, reference, detail);
        }
        self.follow_refunds();
    }

    /// Brings what Cornerstone will hear into line with the refunds.
    pub(super) fn follow_refunds(&mut self) {
        if self.is_fully_refunded() {
            self.cancel_webhooks(self.payment_topic());
        }
        self.review_requests();
    }

    pub(super) fn caused_by(&self, cause: &str) -> Option<String> {
        self.payment.refunds.iter().find(|r| r.cause == cause).map(|r| r.reference.clone())
    }

    pub(super) fn refund_mut(&mut self, reference: &str) -> Option<&mut Refund> {
        self.payment.refunds.iter_mut().find(|refund| refund.reference == reference)
    }
}
