//! The rules for what a provider's word on an order means: money in time, money that is late, or none.

use crate::{
    cornerstone::Failure,
    money::Money,
    state::{
        Attempt, CaseKind, Cause, ChargeReport, Claim, LatePayment, Lifecycle, OnOrder, Order,
        OrderReport, OrderState, Origin, PaymentState, Phase, Subject,
    },
};

impl OnOrder<'_> {
    /// For a provider that cannot be asked, whose notice is the only word on an order.
    pub fn believe_notice(&mut self, report: &OrderReport) {
        self.observe_order(report);
        self.schedule_order();
    }

    pub(super) fn observe_order(&mut self, report: &OrderReport) {
        let reference = &self.order().reference.clone();
        match report {
            OrderReport::Paid { money, charges } => self.take_money(*money, charges),
            OrderReport::Closed => {
                if self.order_mut().state.advance(OrderState::Closed) {
                    self.note(format!("Order {reference} is closed, unpaid"));
                    for kind in [CaseKind::PaymentUnresolved, CaseKind::NotCaptured] {
                        self.close_case(kind, reference, "It closed unpaid.");
                    }
                }
            }
            OrderReport::Unpaid(Attempt::Unseen) => {}
            OrderReport::Unpaid(attempt) => self.observe_attempt(*attempt),
        }
        self.fail_if_nothing_is_payable();
    }

    fn observe_attempt(&mut self, attempt: Attempt) {
        let (now, money) = (self.now, self.payment.purchase.money());
        let past_cutoff = now >= self.payment.purchase.window().cutoff();
        let reference = &self.order().reference.clone();
        let order = self.order_mut();
        if order.state == OrderState::Paid {
            return;
        }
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
            let subject = if is_live {
                reference.into()
            } else {
                Subject::order_when(reference, Phase::Closed)
            };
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
            self.open_case(
                CaseKind::NotCaptured,
                Subject::order_when(reference, Phase::Paid),
                detail,
            );
        }
    }

    fn take_money(&mut self, money: Money, charges: &[ChargeReport]) {
        let order = self.order_mut();
        if order.state.advance(OrderState::Paid) {
            (order.paid_amount, order.paid_currency) = (Some(money.amount), Some(money.currency));
            let (reference, provider) = (&order.reference.clone(), order.provider.clone());
            self.note(format!("Order {reference} is paid: {money}"));
            for (kind, subject) in [
                (CaseKind::PaymentUnresolved, reference.into()),
                (CaseKind::PaymentUnresolved, Subject::order_when(reference, Phase::Claimed)),
                (CaseKind::UnknownPayment, Subject::unknown_order(&provider, reference)),
                (CaseKind::NotCaptured, reference.into()),
                (CaseKind::NotCaptured, Subject::order_when(reference, Phase::Closed)),
            ] {
                self.close_case(kind, subject, "It turned out to be paid.");
            }
            self.abandon_unshown_orders();
            self.credit(money);
            self.hurry_live_order();
        }
        let paid = self.order().paid().unwrap_or(money);
        charges.iter().for_each(|charge| self.book_charge(paid, charge));
    }

    /// Decides what newly arrived money means for the purchase.
    fn credit(&mut self, money: Money) {
        let (purchase, reference) =
            (self.payment.purchase.clone(), &self.order().reference.clone());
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
        self.payment.standing.paid_order = Some(reference.clone());
        let reported_failed = self.payment.standing.state == PaymentState::Failed;
        if !reported_failed && self.now < purchase.deadline {
            self.payment.standing.failure = None;
            return self.conclude(PaymentState::Paid);
        }
        self.effects.cancel_webhooks(purchase.topic());
        self.payment.standing.failure = Some(Failure::TooLate);
        match self.policy.late_payment {
            LatePayment::Review => {
                let when = if reported_failed { "a failure was reported" } else { "the deadline" };
                let detail = format!("{money} was confirmed after {when}.");
                self.open_case(CaseKind::LatePayment, reference, detail);
                self.conclude(PaymentState::Paid);
            }
            LatePayment::Refund => {
                self.refund_the_rest(Origin::LatePayment, Cause::LatePayment);
                self.conclude(PaymentState::TooLate);
            }
        }
    }

    /// A day of asking is over and the order never closed.
    pub(super) fn stop_watching(&mut self, in_doubt: bool) {
        let reference = &self.order().reference.clone();
        if in_doubt {
            let detail = format!("The provider has not said how order {reference} ended.");
            self.open_case(CaseKind::PaymentUnresolved, reference, detail);
        } else if self.order_mut().state.advance(OrderState::Closed) {
            self.note(format!("Stopped watching order {reference}, which is unpaid"));
            self.fail_if_nothing_is_payable();
        }
    }
}
