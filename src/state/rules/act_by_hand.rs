//! The rules for what people do: refunds paid in a provider's dashboard, and operators' actions.

use crate::{
    cornerstone::{Failure, Outcome, WebhookEvent},
    ids::UniqueId,
    money::{Amount, Money},
    state::{
        Ask, CaseKind, Cause, Change, Lifecycle, Missing, OnOrder, OnRefund, Order, Origin,
        Payment, PaymentState, Refund, RefundState, Resend, Scope, Subject, Task, Urgency,
        effects::Evidence,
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

impl From<Missing> for Declined {
    fn from(_: Missing) -> Self {
        Self::NotApplicable
    }
}

fn only_if(applies: bool) -> Result<(), Declined> {
    applies.then_some(()).ok_or(Declined::NotApplicable)
}

impl Payment {
    /// Whether an order holds money that Cornerstone cannot be relied on to refund: it came late,
    /// twice or in the wrong amount, or its success was not delivered in time.
    pub fn holds_stray_money(&self, order: &Order, success_was_missed: bool) -> bool {
        let pays_for_it = self.standing.paid_order.as_ref() == Some(&order.reference);
        let came_late = self.standing.failure == Some(Failure::TooLate);
        !self.refundable(order).is_zero()
            && (!pays_for_it || came_late || success_was_missed || self.pays_again(order))
    }

    /// Whether refunding this order could leave the learner with a course that is not paid for.
    pub fn may_have_enrolled(&self, order: &Order) -> bool {
        self.standing.state == PaymentState::Paid
            && self.standing.paid_order.as_ref() == Some(&order.reference)
            && !self.pays_again(order)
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
    pub fn stands_by(&self, event: WebhookEvent, unique_id: &UniqueId, outcome: &Outcome) -> bool {
        let current = match event {
            WebhookEvent::Payment => self.outcome(),
            WebhookEvent::Refund => self.request_outcome(unique_id),
        };
        current.as_ref() == Some(outcome)
    }
}

impl Change {
    /// Everything that a provider could still have news of.
    pub fn ask_providers_now(&mut self) -> Vec<Task> {
        self.note("Asked the provider for news");
        let mut tasks = Vec::new();
        self.each_order(|mut on| tasks.extend(on.ask_for_all()));
        tasks
    }

    /// As part of a change, so that it cannot race a refund that makes it untrue.
    pub fn resend_webhook(
        &mut self,
        resend: Resend,
        event: WebhookEvent,
        unique_id: &UniqueId,
        outcome: &Outcome,
    ) -> Result<(), Declined> {
        only_if(self.payment.stands_by(event, unique_id, outcome))?;
        self.note(format!("Resent the {event} webhook for {unique_id}"));
        self.effects.resent_webhooks.push(resend);
        Ok(())
    }
}

impl OnOrder<'_> {
    fn ask_for_all(&mut self) -> Option<Task> {
        let order = self.order().clone();
        let is_paid = order.paid().is_some();
        // A restore may have lost the answer to its creation, and all that followed.
        let may_exist = order.abilities.reopen && self.payment.paid_order().is_none();
        if !((order.is_known_to_exist() || may_exist) && order.abilities.look_up) {
            return None;
        }
        let due = self.take_order_task();
        let close =
            due.is_some_and(|task| matches!(task.ask, Ask::LookUp(Scope { close: true, .. })));
        let all = is_paid || order.handoff.is_none() || !order.watch.claims.is_empty();
        let scope = Scope { close, order: true, refunds: all, disputes: all, ..Scope::default() };
        Some(Task { order, urgency: Urgency::Urgent, ask: Ask::LookUp(scope) })
    }

    /// A refund notice without an amount settles nothing. It is shown to whoever must confirm.
    pub fn weigh_refund_evidence(&mut self, id: &str, succeeded: bool, summary: &str) {
        self.each_refund(|mut on| {
            if on.refund().state == RefundState::Manual {
                let (subject, detail) = ((&on.refund().reference).into(), summary.to_owned());
                on.effects.evidence.push(Evidence {
                    kind: CaseKind::ManualRefund,
                    subject,
                    detail,
                });
            }
        });
        if !succeeded || self.payment.refunds.iter().any(|r| r.provider_id.as_deref() == Some(id)) {
            return;
        }
        // Each refund on record accounts for one notice. A notice beyond those is news.
        match self.refund_where(|r| r.provider_id.is_none() && r.state != RefundState::Failed) {
            Some(mut unmatched) => unmatched.refund_mut().provider_id = Some(id.to_owned()),
            None => {
                let order = &self.order().reference.clone();
                let detail = format!(
                    "The provider reports refund {id} of order {order}, which Quoin did not ask for. \
                     Its amount is not known, so it does not count until it is recorded."
                );
                self.open_case(CaseKind::ProviderRefund, Subject::movement(order, id), detail);
            }
        }
    }

    /// `form` names the form, so that sending it twice refunds once.
    pub fn refund_stray_money(
        &mut self,
        success_was_missed: bool,
        not_enrolled: bool,
        form: &str,
    ) -> Result<(), Declined> {
        only_if(self.payment.holds_stray_money(self.order(), success_was_missed))?;
        if self.payment.may_have_enrolled(self.order()) && !not_enrolled {
            return Err(Declined::Unconfirmed);
        }
        only_if(self.refund_the_rest(Origin::Operator, Cause::Form(form.to_owned())))?;
        if not_enrolled {
            self.note("Confirmed that the learner is not enrolled");
        }
        let order = &self.order().reference.clone();
        for kind in CaseKind::OF_STRAY_MONEY {
            self.close_case(kind, order, "A refund was started.");
        }
        Ok(())
    }

    /// For a refund that was made in the provider's dashboard and that Quoin has not heard of.
    pub fn record_outside_refund(&mut self, amount: Amount, form: &str) -> Result<(), Declined> {
        let cause = Cause::Form(form.to_owned());
        only_if(self.payment.refund_caused_by(&cause).is_none())?;
        let money = Money { amount, ..self.order().paid().ok_or(Declined::NotApplicable)? };
        if amount.is_zero() || !money.is_payable() || amount > self.payment.recordable(self.order())
        {
            return Err(Declined::BadAmount);
        }
        let reference = self.refund_reference(&cause);
        self.book_refund(reference, money, Origin::Provider, cause, RefundState::Succeeded);
        self.note(format!("Recorded a refund of {money} made at the provider"));
        Ok(())
    }
}

impl OnRefund<'_> {
    /// The operator has paid a reserved refund in the provider's dashboard, or will not. One that
    /// the provider holds may still go out, so its amount is never freed.
    pub fn settle_by_hand(&mut self, paid: bool) -> Result<(), Declined> {
        let Refund { reference, state, .. } = self.refund().clone();
        only_if(state == RefundState::Manual || paid && state == RefundState::OnHold)?;
        let (state, note) = match paid {
            true => (RefundState::Succeeded, "Recorded as paid."),
            false => (RefundState::Failed, "Recorded as not to be paid."),
        };
        self.close_case(CaseKind::ManualRefund, &reference, note);
        self.settle(state);
        Ok(())
    }

    /// Only while the provider certainly does not have it.
    pub fn cancel(&mut self) -> Result<(), Declined> {
        only_if(self.refund().state == RefundState::Queued)?;
        self.call_off("an operator cancelled it");
        // Cornerstone hears of its own. Any other leaves money that pays for no course.
        if self.refund().origin != Origin::Cornerstone {
            self.raise(CaseKind::RefundFailed, "was cancelled before it was sent");
        }
        Ok(())
    }

    /// Sends it although its money is disputed.
    pub fn release(&mut self) -> Result<(), Declined> {
        only_if(self.payment.withholds(self.refund()))?;
        self.refund_mut().released = true;
        let note = format!("Let refund {} go in spite of the dispute", self.refund().reference);
        self.note(note);
        Ok(())
    }

    /// For a typing mistake. The record stays, as a refund that failed.
    pub fn undo_record(&mut self) -> Result<(), Declined> {
        only_if(self.payment.can_undo(self.refund()))?;
        let (order, refund) = (self.order().clone(), self.refund().clone());
        let was_returned = self.payment.balance(&order).surplus.is_zero();
        self.refund_mut().state.advance(RefundState::Failed);
        self.raise_if_reported(&refund);
        if was_returned && !self.payment.balance(&order).surplus.is_zero() {
            for charge in self.payment.surplus_charges(&order).cloned().collect::<Vec<_>>() {
                let (order, id) = (&order.reference, &charge.id);
                let detail = format!(
                    "Order {order} was paid again, as {id}. That has not gone back after all."
                );
                self.open_case_over(
                    charge.money(),
                    CaseKind::PaidTwice,
                    Subject::movement(order, id),
                    detail,
                );
            }
        }
        self.note(format!(
            "Took back the record of refund {} of {}",
            refund.reference,
            refund.money()
        ));
        Ok(())
    }
}
