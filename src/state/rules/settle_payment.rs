//! The rules for how a payment ends: money in time, money that is late, and closing without any.

use crate::{
    cornerstone::{Failure, Outcome},
    money::Money,
    state::{
        Attempt, CaseKind, Change, ChargeReport, Claim, LatePayment, Lifecycle, Order, OrderReport,
        OrderState, Origin, PaymentState,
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

    /// For a provider that cannot be asked, whose notice is the only word on an order.
    pub fn believe_notice(&mut self, reference: &str, report: &OrderReport) {
        self.observe_order(reference, report);
        self.schedule_order(reference);
    }

    pub(super) fn observe_order(&mut self, reference: &str, report: &OrderReport) {
        let Some(order) = self.order_mut(reference) else { return };
        match report {
            OrderReport::Paid { money, charges } => self.take_money(reference, *money, charges),
            OrderReport::Closed => {
                if order.state.advance(OrderState::Closed) {
                    self.note(format!("Order {reference} is closed, unpaid"));
                    for kind in [CaseKind::PaymentUnresolved, CaseKind::NotCaptured] {
                        self.close_case(kind, reference, "It closed unpaid.");
                    }
                }
            }
            OrderReport::Unpaid(Attempt::Unseen) => {}
            OrderReport::Unpaid(attempt) => self.observe_attempt(reference, *attempt),
        }
        self.fail_if_nothing_is_payable();
    }

    fn observe_attempt(&mut self, reference: &str, attempt: Attempt) {
        let (now, money) = (self.now, self.payment.purchase.money());
        let past_cutoff = now >= self.payment.purchase.window().cutoff();
        let Some(order) = self.order_mut(reference).filter(|o| o.state != OrderState::Paid) else {
            return;
        };
        let (is_live, before) = (order.is_live(), (order.state, order.declined));
        let (state, how) = match attempt {
            Attempt::Running | Attempt::Unverified => {
                (OrderState::Processing, "has an attempt under way")
            }
            Attempt::Unclear => (OrderState::Processing, "is in a state that needs a person"),
            Attempt::Authorised => (OrderState::Processing, "is authorised, and not captured"),
            Attempt::Unseen | Attempt::None | Attempt::Failed => (OrderState::Payable, "is unpaid"),
        };
        if is_live {
            order.state.advance(state);
            order.declined |= attempt == Attempt::Failed;
        }
        if attempt == Attempt::Authorised {
            // That is what a notice of success meant.
            order.watch.claims.retain(|(claim, _)| !matches!(claim, Claim::Charge { .. }));
        }
        if (order.state, order.declined) != before {
            order.watch.news_at = Some(now);
            self.note(format!("Order {reference} {how}"));
        }
        if attempt == Attempt::Unclear {
            let detail = format!("The provider calls order {reference} neither paid nor unpaid.");
            self.open_case(CaseKind::PaymentUnresolved, reference, detail);
        }
        if attempt == Attempt::Authorised && (past_cutoff || !is_live) {
            let detail = format!("{money} of order {reference} is authorised, and not captured.");
            // Closing the order closed the case of any earlier hold.
            let subject = if is_live { reference } else { &format!("{reference}/closed") };
            self.open_case(CaseKind::NotCaptured, subject, detail);
        }
    }

    /// `asked` is the order as it was when the lookup began, so a stale answer raises nothing.
    pub(super) fn doubt_paid_order(&mut self, asked: &Order, report: &OrderReport) {
        let is_denied =
            matches!(report, OrderReport::Closed | OrderReport::Unpaid(Attempt::Authorised));
        if let Some(money) = asked.paid().filter(|_| is_denied) {
            let reference = &asked.reference;
            let detail = format!(
                "Order {reference} counts as paid, but the provider has not taken its {money}. The learner may be enrolled."
            );
            self.open_case(CaseKind::NotCaptured, &format!("{reference}/paid"), detail);
        }
    }

    fn take_money(&mut self, reference: &str, money: Money, charges: &[ChargeReport]) {
        let Some(order) = self.order_mut(reference) else { return };
        let is_news = order.state.advance(OrderState::Paid);
        if is_news {
            (order.paid_amount, order.paid_currency) = (Some(money.amount), Some(money.currency));
            let once_unknown = format!("{}/{reference}", order.provider);
            self.note(format!("Order {reference} is paid: {money}"));
            for (kind, subject) in [
                (CaseKind::PaymentUnresolved, reference),
                (CaseKind::PaymentUnresolved, &format!("{reference}/claimed")),
                (CaseKind::UnknownPayment, &once_unknown),
                (CaseKind::NotCaptured, reference),
                (CaseKind::NotCaptured, &format!("{reference}/closed")),
            ] {
                self.close_case(kind, subject, "It turned out to be paid.");
            }
            self.abandon_unshown_orders();
            self.credit(reference, money);
            self.hurry_live_order();
        }
        charges.iter().for_each(|charge| self.book_charge(reference, charge));
    }

    /// Decides what newly arrived money means for the purchase.
    fn credit(&mut self, reference: &str, money: Money) {
        let purchase = self.payment.purchase.clone();
        if money != purchase.money() {
            let detail = format!("Order {reference} took {money}, not {}.", purchase.money());
            self.open_case_over(money, CaseKind::WrongAmount, reference, detail);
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
            (PaymentState::Paid, _) if !self.payment.is_fully_refunded() => {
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

    /// A day of asking is over and the order never closed.
    pub(super) fn stop_watching(&mut self, reference: &str, in_doubt: bool) {
        let Some(order) = self.order_mut(reference) else { return };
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
                (order.check_at, order.watch.news_at) = (Some(self.now), Some(self.now));
            }
        }
    }

    pub(super) fn order_mut(&mut self, reference: &str) -> Option<&mut Order> {
        self.payment.orders.iter_mut().find(|order| order.reference == reference)
    }
}
