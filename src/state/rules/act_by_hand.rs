//! The rules for what people do: refunds paid in a provider's dashboard, and operators' actions.

use crate::{
    cornerstone::{Failure, Outcome, WebhookEvent},
    money::{Amount, Money},
    state::{
        Ask, CaseKind, Change, Lifecycle, Order, Origin, Payment, PaymentState, Refund,
        RefundState, Resend, Scope, Task, Urgency, change::Evidence,
    },
};

/// Why an operator's action changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declined {
    /// It has already been done, or no longer applies.
    NotApplicable,
    /// They have not confirmed that the learner is not enrolled.
    Unconfirmed,
    BadAmount,
}

impl Payment {
    /// Whether an order holds money that Cornerstone cannot be relied on to refund: it came late,
    /// twice or in the wrong amount, or its success was not delivered in time.
    pub fn holds_stray_money(&self, order: &Order, success_was_missed: bool) -> bool {
        let pays_for_it = self.standing.paid_order.as_ref() == Some(&order.reference);
        let came_late = self.standing.failure == Some(Failure::TooLate);
        !self.refundable(order).is_zero() && (!pays_for_it || came_late || success_was_missed)
    }

    /// Whether refunding this order could leave the learner with a course that is not paid for.
    pub fn may_have_enrolled(&self, order: &Order) -> bool {
        self.standing.state == PaymentState::Paid
            && self.standing.paid_order.as_ref() == Some(&order.reference)
    }

    /// Whether it was typed in, and no lookup has found it at the provider since.
    pub fn can_undo(&self, refund: &Refund) -> bool {
        let can_be_asked = self.order(&refund.order_reference).is_some_and(|o| o.abilities.refund);
        refund.is_recorded_by_hand() && !(can_be_asked && refund.provider_id.is_some())
    }

    /// The most that can have been refunded in the provider's dashboard.
    pub fn recordable(&self, order: &Order) -> Amount {
        let balance = self.balance(order);
        let unsent = self
            .refunds
            .iter()
            .filter(|r| r.counts_against(order) && r.state == RefundState::Queued);
        balance.refundable + balance.surplus + unsent.map(|refund| refund.amount).sum()
    }

    /// Whether a webhook still says something true.
    pub fn stands_by(&self, event: WebhookEvent, unique_id: &str, outcome: &Outcome) -> bool {
        let current = match event {
            WebhookEvent::Payment => self.outcome(),
            WebhookEvent::Refund => self.request_outcome(unique_id),
        };
        current.as_ref() == Some(outcome)
    }
}

impl Change<'_> {
    /// A refund notice without an amount settles nothing. It is shown to whoever must confirm.
    pub fn weigh_refund_evidence(&mut self, order: &str, id: &str, succeeded: bool, summary: &str) {
        let waiting = self
            .payment
            .refunds
            .iter()
            .filter(|r| r.order_reference == order && r.state == RefundState::Manual);
        self.effects.evidence.extend(waiting.map(|refund| Evidence {
            kind: CaseKind::ManualRefund,
            subject: refund.reference.clone(),
            detail: summary.to_owned(),
        }));
        if !succeeded || self.payment.refunds.iter().any(|r| r.provider_id.as_deref() == Some(id)) {
            return;
        }
        // Each refund on record accounts for one notice. A notice beyond those is news.
        let unmatched = self.payment.refunds.iter_mut().find(|r| {
            r.order_reference == order && r.provider_id.is_none() && r.state != RefundState::Failed
        });
        match unmatched {
            Some(refund) => refund.provider_id = Some(id.to_owned()),
            None => {
                let detail = format!(
                    "The provider reports refund {id} of order {order}, which Quoin did not ask for. \
                     Its amount is not known, so it does not count until it is recorded."
                );
                self.open_case(CaseKind::ProviderRefund, &format!("{order}/{id}"), detail);
            }
        }
    }

    /// Everything that a provider could still have news of.
    pub fn ask_providers_now(&mut self) -> Vec<Task> {
        self.note("Asked the provider for news");
        let mut tasks = Vec::new();
        for order in self.payment.orders.clone() {
            let is_known =
                order.handoff.is_some() || order.provider_id.is_some() || order.paid().is_some();
            // A restore may have lost the answer to its creation, and all that followed.
            let may_exist = order.abilities.reopen && self.payment.paid_order().is_none();
            if (is_known || may_exist) && order.abilities.look_up {
                let is_paid = order.paid().is_some();
                let due = self.take_order_task(&order.reference);
                let close = due
                    .is_some_and(|task| matches!(task.ask, Ask::LookUp(Scope { close: true, .. })));
                let all = is_paid || order.handoff.is_none() || !order.watch.claims.is_empty();
                let scope =
                    Scope { close, order: true, refunds: all, disputes: all, ..Scope::default() };
                tasks.push(Task { order, urgency: Urgency::Urgent, ask: Ask::LookUp(scope) });
            }
        }
        tasks
    }

    /// As part of a change, so that it cannot race a refund that makes it untrue.
    pub fn resend_webhook(
        &mut self,
        resend: Resend,
        event: WebhookEvent,
        unique_id: &str,
        outcome: &Outcome,
    ) -> Result<(), Declined> {
        if !self.payment.stands_by(event, unique_id, outcome) {
            return Err(Declined::NotApplicable);
        }
        self.note(format!("Resent the {event} webhook for {unique_id}"));
        self.effects.resent_webhooks.push(resend);
        Ok(())
    }

    /// `once` names the form, so that sending it twice refunds once.
    pub fn refund_stray_money(
        &mut self,
        order: &str,
        success_was_missed: bool,
        not_enrolled: bool,
        once: &str,
    ) -> Result<(), Declined> {
        let stray = self
            .payment
            .order(order)
            .filter(|o| self.payment.holds_stray_money(o, success_was_missed));
        if self.payment.may_have_enrolled(stray.ok_or(Declined::NotApplicable)?) && !not_enrolled {
            return Err(Declined::Unconfirmed);
        }
        if !self.refund_the_rest(order, Origin::Operator, &format!("operator/{once}")) {
            return Err(Declined::NotApplicable);
        }
        if not_enrolled {
            self.note("Confirmed that the learner is not enrolled");
        }
        for kind in [CaseKind::LatePayment, CaseKind::WrongAmount, CaseKind::PaidTwice] {
            self.close_case(kind, order, "A refund was started.");
        }
        Ok(())
    }

    /// The operator has paid a reserved refund in the provider's dashboard, or will not. One that
    /// the provider holds may still go out, so its amount is never freed.
    pub fn settle_by_hand(&mut self, refund: &str, paid: bool) -> Result<(), Declined> {
        self.payment
            .refund(refund)
            .filter(|r| r.state == RefundState::Manual || paid && r.state == RefundState::OnHold)
            .ok_or(Declined::NotApplicable)?;
        let (state, note) = match paid {
            true => (RefundState::Succeeded, "Recorded as paid."),
            false => (RefundState::Failed, "Recorded as not to be paid."),
        };
        self.close_case(CaseKind::ManualRefund, refund, note);
        self.settle_refund(refund, state);
        self.follow_refunds();
        Ok(())
    }

    /// Only while the provider certainly does not have it.
    pub fn cancel_refund(&mut self, refund: &str) -> Result<(), Declined> {
        let unsent = self.payment.refund(refund).filter(|r| r.state == RefundState::Queued);
        let (origin, money) =
            unsent.map(|r| (r.origin, r.money())).ok_or(Declined::NotApplicable)?;
        self.call_off_refund(refund, "an operator cancelled it");
        // Cornerstone hears of its own. Any other leaves money that pays for no course.
        if origin != Origin::Cornerstone {
            let detail = format!("Refund {refund} of {money} was cancelled before it was sent.");
            self.open_case_over(money, CaseKind::RefundFailed, refund, detail);
        }
        self.follow_refunds();
        Ok(())
    }

    /// Sends a refund although its money is disputed.
    pub fn release_refund(&mut self, refund: &str) -> Result<(), Declined> {
        let is_withheld = self.payment.refund(refund).is_some_and(|r| self.payment.withholds(r));
        self.refund_mut(refund).filter(|_| is_withheld).ok_or(Declined::NotApplicable)?.released =
            true;
        self.note(format!("Let refund {refund} go in spite of the dispute"));
        self.follow_refunds();
        Ok(())
    }

    /// For a typing mistake. The record stays, as a refund that failed.
    pub fn undo_recorded_refund(&mut self, refund: &str) -> Result<(), Declined> {
        let recorded = self.payment.refund(refund).filter(|r| self.payment.can_undo(r));
        let (order, money) = recorded
            .map(|r| (r.order_reference.clone(), r.money()))
            .ok_or(Declined::NotApplicable)?;
        let surplus = self.surplus_of(&order);
        self.refund_mut(refund).map(|recorded| recorded.state.advance(RefundState::Failed));
        self.follow_surplus(&order, surplus);
        self.note(format!("Took back the record of refund {refund} of {money}"));
        self.follow_refunds();
        Ok(())
    }

    /// For a refund that was made in the provider's dashboard and that Quoin has not heard of.
    pub fn record_outside_refund(
        &mut self,
        order: &str,
        amount: Amount,
        once: &str,
    ) -> Result<(), Declined> {
        let cause = format!("operator/{once}");
        let paid = self.payment.order(order).filter(|_| self.caused_by(&cause).is_none());
        let (paid, currency) =
            paid.and_then(|o| Some((o, o.paid_currency?))).ok_or(Declined::NotApplicable)?;
        let money = Money { amount, currency };
        if amount.is_zero() || !money.is_payable() || amount > self.payment.recordable(paid) {
            return Err(Declined::BadAmount);
        }
        let (reference, surplus) = (self.refund_reference(&cause), self.surplus_of(order));
        self.add_refund(reference, order, money, Origin::Provider, &cause, RefundState::Succeeded);
        self.follow_surplus(order, surplus);
        self.note(format!("Recorded a refund of {money} made at the provider"));
        self.follow_refunds();
        Ok(())
    }
}
