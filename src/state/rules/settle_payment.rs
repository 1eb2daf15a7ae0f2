//! The rules for how a payment ends: money in time, money that is late, and closing without any.

use crate::{
    cornerstone::{Failure, Outcome},
    money::Money,
    state::{
        Attempt, CaseKind, Change, LatePayment, Lifecycle, Order, OrderReport, OrderState, Origin,
        PaymentState,
    },
};

impl Change<'_> {
    /// A zero amount needs no provider.
    pub fn grant_if_free(&mut self) {
        if self.payment.purchase.amount.is_zero()
            && self.now < self.payment.purchase.window().cutoff()
            && self.payment.standing.state == PaymentState::Open
        {
            self.note("There is nothing to pay");
            self.conclude(PaymentState::Paid);
        }
    }

    /// The one path for everything a provider says of an order, however it arrived.
    pub fn observe_order(&mut self, reference: &str, report: &OrderReport) {
        let Some(order) = self.order_mut(reference) else { return };
        let before = (order.state, order.declined);
        match report {
            OrderReport::Paid { money, charges } => self.take_money(reference, *money, charges),
            OrderReport::Closed => {
                if order.state.advance(OrderState::Closed) {
                    self.note(format!("Order {reference} is closed, unpaid"));
                    self.close_case(CaseKind::PaymentUnresolved, reference, "It closed unpaid.");
                }
            }
            OrderReport::Unpaid(attempt) if order.is_live() && *attempt != Attempt::Unseen => {
                let running = *attempt == Attempt::Running;
                order.state.advance(if running {
                    OrderState::Processing
                } else {
                    OrderState::Payable
                });
                order.declined |= *attempt == Attempt::Failed;
                if (order.state, order.declined) != before {
                    let how = if running { "has an attempt under way" } else { "is unpaid" };
                    self.note(format!("Order {reference} {how}"));
                }
            }
            OrderReport::Unpaid(_) => {}
        }
        self.schedule_order(reference);
        self.fail_if_nothing_is_payable();
    }

    /// A signed notice spoke of a successful charge, and the provider has since been asked.
    pub fn weigh_claimed_charge(&mut self, reference: &str, charge: &str) {
        match self.payment.order(reference).and_then(Order::paid) {
            // A second charge on a paid order shows up only here.
            Some(money) => self.take_money(reference, money, &[charge.to_owned()]),
            None => {
                let detail = format!(
                    "A notice called order {reference} paid, and no lookup has confirmed it."
                );
                // A subject of its own, so that only money closes it, and not the order closing.
                self.open_case(
                    CaseKind::PaymentUnresolved,
                    &format!("{reference}/claimed"),
                    detail,
                );
            }
        }
    }

    fn take_money(&mut self, reference: &str, money: Money, charges: &[String]) {
        let Some(order) = self.order_mut(reference) else { return };
        let first = order.charge_id.clone().or_else(|| charges.first().cloned());
        order.charge_id.clone_from(&first);
        let is_news = order.state.advance(OrderState::Paid);
        if is_news {
            (order.paid_amount, order.paid_currency) = (Some(money.amount), Some(money.currency));
        }
        for charge in charges.iter().filter(|charge| Some(*charge) != first.as_ref()) {
            let detail = format!("Order {reference} was paid again, as {charge}.");
            self.open_case(CaseKind::PaidTwice, &format!("{reference}/{charge}"), detail);
        }
        if is_news {
            self.note(format!("Order {reference} is paid: {money}"));
            for subject in [reference, &format!("{reference}/claimed")] {
                self.close_case(CaseKind::PaymentUnresolved, subject, "It turned out to be paid.");
            }
            self.abandon_unshown_orders();
            self.credit(reference, money);
            self.hurry_live_order();
        }
    }

    /// Decides what newly arrived money means for the purchase.
    fn credit(&mut self, reference: &str, money: Money) {
        let purchase = self.payment.purchase.clone();
        if money != purchase.money() {
            let detail = format!("Order {reference} took {money}, not {}.", purchase.money());
            self.open_case(CaseKind::WrongAmount, reference, detail);
            self.payment.standing.state.advance(PaymentState::Held);
            return;
        }
        if self.payment.standing.paid_order.is_some() {
            let detail = format!("Order {reference} took {money} for a purchase already paid.");
            return self.open_case(CaseKind::PaidTwice, reference, detail);
        }
        self.payment.standing.paid_order = Some(reference.to_owned());
        if self.policy.is_dormant {
            let detail = format!(
                "{money} came for account {}, which is not in the settings.",
                purchase.account
            );
            self.open_case(CaseKind::WebhookUndelivered, reference, detail);
        }
        let reported_failed = self.payment.standing.state == PaymentState::Failed;
        if !reported_failed && self.now < purchase.deadline {
            self.payment.standing.failure = None;
            return self.conclude(PaymentState::Paid);
        }
        self.cancel_webhooks(self.payment_topic());
        self.payment.standing.failure = Some(Failure::TooLate);
        match self.policy.late_payment {
            LatePayment::Review => {
                let when = if reported_failed { "a failure was reported" } else { "the deadline" };
                let detail = format!("{money} was confirmed after {when}.");
                self.open_case(CaseKind::LatePayment, reference, detail);
                self.conclude(PaymentState::Paid);
            }
            LatePayment::Refund => {
                self.refund_the_rest(reference, Origin::LatePayment, "late");
                self.conclude(PaymentState::TooLate);
            }
        }
    }

    /// Stops the learner paying. It becomes a failure only once no order is payable.
    pub fn close(&mut self, why: Failure) {
        if self.payment.standing.state.advance(PaymentState::Closing) {
            self.payment.standing.failure = Some(why);
            self.note(why.to_string());
            self.abandon_unshown_orders();
            self.hurry_live_order();
            self.fail_if_nothing_is_payable();
        }
    }

    pub fn close_if_expired(&mut self) {
        if self.now >= self.payment.purchase.window().cutoff() {
            self.close(Failure::Expired);
        }
    }

    fn fail_if_nothing_is_payable(&mut self) {
        if self.payment.standing.state == PaymentState::Closing
            && self.payment.live_order().is_none()
        {
            self.conclude(PaymentState::Failed);
        }
    }

    /// Enters a final state, and queues the webhook that reports it.
    fn conclude(&mut self, state: PaymentState) {
        if !self.payment.standing.state.advance(state) {
            return;
        }
        let purchase = self.payment.purchase.clone();
        let outcome = match (state, self.payment.standing.failure) {
            (PaymentState::Paid, _) if !self.is_fully_refunded() => {
                Outcome::Success { reference: purchase.reference.clone(), amount: purchase.amount }
            }
            // After the deadline Cornerstone has failed it by itself.
            (PaymentState::Failed, Some(failure)) if self.now < purchase.deadline => {
                Outcome::Failure(failure)
            }
            _ => return,
        };
        self.queue_webhook(
            self.payment_topic(),
            purchase.key_id.clone(),
            purchase.window(),
            outcome,
        );
    }

    pub(super) fn is_fully_refunded(&self) -> bool {
        self.payment.paid_order().is_some_and(|order| self.payment.refundable(order).is_zero())
    }

    /// A day of asking is over and the order never closed.
    pub(super) fn stop_watching(&mut self, reference: &str, in_doubt: bool) {
        let Some(order) = self.order_mut(reference) else { return };
        order.check_at = None;
        if in_doubt {
            let detail = format!("The provider has not said how order {reference} ended.");
            self.open_case(CaseKind::PaymentUnresolved, reference, detail);
        } else if order.state.advance(OrderState::Closed) {
            self.note(format!("Stopped watching order {reference}, which is unpaid"));
            self.fail_if_nothing_is_payable();
        }
    }

    /// Has the worker close, or at least look at, an order that should no longer be paid.
    fn hurry_live_order(&mut self) {
        for order in self.payment.orders.iter_mut().filter(|order| order.is_live()) {
            if order.abilities.close || order.abilities.look_up {
                order.check_at = Some(self.now);
            }
        }
    }

    pub(super) fn order_mut(&mut self, reference: &str) -> Option<&mut Order> {
        self.payment.orders.iter_mut().find(|order| order.reference == reference)
    }
}
