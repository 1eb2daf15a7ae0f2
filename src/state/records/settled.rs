//! The cases that a payment's records prove settled, whoever settled them.
//!
//! A webhook that arrives late proves nothing, since Cornerstone may take it and enrol nobody.

use crate::{
    money::Amount,
    state::{
        CaseKind, Charge, Ground, Order, Origin, Payment, RefundState, RequestState, Subject,
        WebhookTopic,
    },
};

#[derive(PartialEq)]
pub enum Settled {
    Case(CaseKind, Subject),
    /// The case of any webhook on this topic.
    Webhooks(WebhookTopic),
}

impl Payment {
    /// Each with its proof.
    pub fn settled_cases(&self) -> Vec<(Settled, &'static str)> {
        let mut settled = Vec::new();
        let success = || Settled::Webhooks(self.purchase.topic());
        for order in &self.orders {
            if order.refused_for == Some(Ground::Amount) && self.paid_order().is_some() {
                let refused = Settled::Case(CaseKind::SaleRefused, (&order.reference).into());
                settled.push((refused, "The learner paid another way."));
            }
            if self.is_surplus_returned(order) {
                for charge in self.surplus_charges(order) {
                    let subject = Subject::movement(&order.reference, &charge.id);
                    let proof = "The extra money has gone back.";
                    settled.push((Settled::Case(CaseKind::PaidTwice, subject), proof));
                }
            }
            if order.paid().is_some() && self.returned(order) >= self.returnable(order) {
                let own = CaseKind::OF_STRAY_MONEY
                    .map(|kind| Settled::Case(kind, (&order.reference).into()));
                let failed = self.refunds_of(order).filter(|r| r.state == RefundState::Failed);
                let failed =
                    failed.map(|r| Settled::Case(CaseKind::RefundFailed, (&r.reference).into()));
                let all = own
                    .into_iter()
                    .chain(failed)
                    .chain((self.paid_order() == Some(order)).then(success));
                settled.extend(all.map(|case| (case, "All of its money has gone back.")));
            }
        }
        if let Some(order) =
            self.paid_order().filter(|_| self.requests.iter().any(|r| r.refund.is_some()))
        {
            let proof = "Cornerstone has asked to refund it, and so counts it as paid.";
            let late = Settled::Case(CaseKind::LatePayment, (&order.reference).into());
            settled.extend([(late, proof), (success(), proof)]);
        }
        for request in self.requests.iter().filter(|r| r.state == RequestState::Superseded) {
            let proof = "A later request took over its refund.";
            settled.push((Settled::Webhooks(request.topic()), proof));
        }
        settled
    }

    pub fn surplus_charges(&self, order: &Order) -> impl Iterator<Item = &Charge> {
        self.charges_of(order).filter(|charge| !charge.surplus.is_zero())
    }

    /// A refund from before the further charge does not count: it was taken for the purchase's,
    /// and may have cost the learner the course.
    fn is_surplus_returned(&self, order: &Order) -> bool {
        self.surplus_charges(order).map(|charge| charge.created_at).all(|since| {
            let returns = self.refunds.iter().filter(|refund| {
                refund.counts_against(order)
                    && refund.origin == Origin::Provider
                    && refund.created_at >= since
            });
            let charges = self.surplus_charges(order).filter(|charge| charge.created_at >= since);
            let surplus: Amount = charges.map(|charge| charge.surplus).sum();
            returns.map(|refund| refund.amount).sum::<Amount>() >= surplus
        })
    }
}
