//! The cases that a payment's records prove settled, whoever settled them.
//!
//! A webhook that arrives late proves nothing, since Cornerstone may take it and enrol nobody.

use crate::{
    cornerstone::WebhookEvent,
    state::{CaseKind, Order, Payment, RefundState, RequestState},
};

#[derive(PartialEq)]
pub struct Settled {
    pub kind: CaseKind,
    /// For a webhook, its event and `unique_id`.
    pub subject: String,
    pub proof: &'static str,
}

impl Payment {
    pub fn settled_cases(&self) -> Vec<Settled> {
        let mut settled = Vec::new();
        let mut add = |kind, subject: &str, proof| {
            settled.push(Settled { kind, subject: subject.to_owned(), proof })
        };
        let success = || format!("{}/{}", WebhookEvent::Payment, self.purchase.unique_id);

        for order in self.orders.iter().filter(|order| self.is_all_returned(order)) {
            let proof = "All of its money has gone back.";
            for kind in [CaseKind::LatePayment, CaseKind::WrongAmount, CaseKind::PaidTwice] {
                add(kind, &order.reference, proof);
            }
            let refunds =
                self.refunds.iter().filter(|refund| refund.order_reference == order.reference);
            for failed in refunds.filter(|refund| refund.state == RefundState::Failed) {
                add(CaseKind::RefundFailed, &failed.reference, proof);
            }
            if self.paid_order() == Some(order) {
                add(CaseKind::WebhookUndelivered, &success(), proof);
            }
        }
        if let Some(order) =
            self.paid_order().filter(|_| self.requests.iter().any(|r| r.refund.is_some()))
        {
            let proof = "Cornerstone has asked to refund it, and so counts it as paid.";
            add(CaseKind::LatePayment, &order.reference, proof);
            add(CaseKind::WebhookUndelivered, &success(), proof);
        }
        for request in
            self.requests.iter().filter(|request| request.state == RequestState::Superseded)
        {
            let subject = format!("{}/{}", WebhookEvent::Refund, request.unique_id);
            add(CaseKind::WebhookUndelivered, &subject, "A later request took over its refund.");
        }
        settled
    }

    fn is_all_returned(&self, order: &Order) -> bool {
        order.paid_amount.is_some_and(|paid| self.returned(order) >= paid)
    }
}
