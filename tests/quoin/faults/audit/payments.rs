//! What must hold for each payment, and how it ended.

use super::{Audit, Ending};
use crate::faults::{
    WINDOW,
    gateway::Order,
    purchase::{Purchase, Unpaid},
    transaction::rupees,
};

impl Audit<'_> {
    pub(super) fn payment(&mut self, purchase: &Purchase, orders: &[Order]) -> Ending {
        let (payment, portal) = (&purchase.payment, &self.stage.portal);
        let paid: Vec<_> = orders.iter().filter(|order| order.is_paid).collect();
        let (successes, in_time) = (payment.successes(portal), payment.counts_as_success(portal));
        let subjects = [payment.id.clone(), rupees(payment.paise)];
        let ending = match paid.first() {
            Some(_) if in_time && purchase.is_spared => Ending::SparedAndPaidInTime,
            Some(_) if in_time => Ending::PaidInTime,
            Some(order) if order.refunded() == order.paise => Ending::LateAndRefunded,
            Some(_) if self.has_case(purchase, "manual_refund", &subjects) => {
                Ending::LateAndLeftToAnOperator
            }
            Some(_) => Ending::LateWithCase,
            None => match purchase.unpaid.expect("money, since the learner paid") {
                Unpaid::NoCheckoutPage => Ending::UnpaidNoCheckoutPage,
                Unpaid::NoOrder => Ending::UnpaidNoOrder,
                Unpaid::Cancelled => Ending::UnpaidCancelled,
                Unpaid::OrderClosed(_) => Ending::UnpaidOutOfTime,
                Unpaid::DeclinedOrLeft => Ending::UnpaidDeclinedOrLeft,
            },
        };

        let is_backed = |(reference, paise): &(String, i64)| {
            *paise == payment.paise
                && paid.iter().any(|order| order.id.starts_with(reference) && order.paise == *paise)
        };
        // One that was never shown cannot be paid, and is left to expire.
        let is_left_open = |order: &Order| {
            (self.undertaken.contains(&order.id) || purchase.order.as_ref() == Some(&order.id))
                && !order.is_paid
                && !order.is_closed
                && self.stage.gateway.scanned().is_none()
        };
        let is_flagged = ["late_payment", "webhook_undelivered", "refund_failed"]
            .iter()
            .any(|kind| self.has_case(purchase, kind, &subjects));
        let (cutoff, deadline) = (payment.sent_at + WINDOW * 9 / 10, payment.sent_at + WINDOW);
        let failed_in_time =
            !in_time && payment.final_word(portal).is_some_and(|(at, _)| at < deadline);

        let faults = [
            ("charged twice", paid.len() > 1),
            ("a success without money", !successes.iter().all(is_backed)),
            (
                "a success for refunded money",
                matches!(ending, Ending::LateAndRefunded | Ending::LateAndLeftToAnOperator)
                    && !successes.is_empty(),
            ),
            ("a failure for an order that could still be paid", failed_in_time && !paid.is_empty()),
            (
                "money without a success in time, a refund or a case",
                ending == Ending::LateWithCase && !is_flagged,
            ),
            ("no success in time, though no fault touched it", purchase.is_spared && !in_time),
            ("an unpaid order left open", orders.iter().any(is_left_open)),
            (
                "an order closed before the cutoff",
                matches!(purchase.unpaid, Some(Unpaid::OrderClosed(at)) if at < cutoff),
            ),
        ];
        for (fault, _) in faults.into_iter().filter(|(_, is_found)| *is_found) {
            self.report(fault, purchase, &[payment]);
        }
        ending
    }
}
