//! Refunds and disputes.

use async_trait::async_trait;

use super::{
    link::Link,
    protocol::{self, AllDisputes, AllRefunds, Message, OneRefund, Progress, Refusal},
};
use crate::{
    providers::{Call, Disputes, Fault, Refunds},
    state::{DisputeReport, Ground, Order, Refund, RefundReport, RefundStatus},
};

impl protocol::Refund {
    fn report(self, order: &Order) -> Result<RefundReport, Fault> {
        if order.paid_currency.is_some_and(|paid| paid != self.money().currency) {
            return Err(Fault::Unknown("a refund is not in its order's currency".into()));
        }
        Ok(RefundReport {
            status: match self.status {
                Progress::Pending => RefundStatus::Accepted,
                Progress::Succeeded => RefundStatus::Succeeded,
                Progress::Failed => RefundStatus::Failed,
            },
            money: self.money(),
            reference: self.reference(),
            provider_id: self.id.0,
            charge_id: None,
            lacks_funds: false,
        })
    }
}

#[async_trait]
impl Refunds for Link {
    async fn refund(
        &self,
        call: &Call,
        order: &Order,
        refund: &Refund,
    ) -> Result<RefundReport, Fault> {
        let message = Message::refund(&order.reference, &refund.reference, refund.money());
        let message = message.with("id", order.provider_id.clone());
        let answer =
            self.ask(call, order.abilities.mode, message).await.map_err(|fault| match fault {
                // An adapter may pass these on from a later call of its own, with the refund made.
                Fault::KeysRefused(_) | Fault::Limited { imposed: true, .. } => {
                    fault.leaving_doubt()
                }
                other => other,
            })?;
        match answer {
            Ok(OneRefund { refund: made })
                if made.reference().as_ref() == Some(&refund.reference) =>
            {
                made.report(order)
            }
            Ok(_) => Err(Fault::Unknown("the answer is about another refund".into())),
            Err(why @ Refusal::Balance) => Err(Fault::Declined(Ground::Balance, why.cause())),
            Err(Refusal::UnknownOrder) => Err(Fault::WrongKeys),
            // It is believed once the list of refunds agrees.
            Err(why) => Err(Fault::Refused(why.cause())),
        }
    }

    async fn look_up_refund(
        &self,
        call: &Call,
        order: &Order,
        refund: &Refund,
    ) -> Result<Option<RefundReport>, Fault> {
        let is_a_try = |report: &RefundReport| report.reference.as_ref() == Some(&refund.reference);
        let is_it = |report: &RefundReport| match &refund.provider_id {
            Some(id) => *id == report.provider_id,
            None => is_a_try(report),
        };
        let listed = self.refunds_of(call, order).await?;
        let has_failed = |report: &RefundReport| report.status == RefundStatus::Failed;
        let any_try_stands = listed.iter().filter(|it| is_a_try(it)).any(|it| !has_failed(it));
        match listed.into_iter().find(is_it) {
            None if refund.provider_id.is_some() => {
                Err(Fault::Unknown("its list lacks a refund that it has reported".into()))
            }
            Some(found) if has_failed(&found) && any_try_stands => {
                Err(Fault::Unknown("it has made a second refund under one reference".into()))
            }
            found => found.map(|report| report.checked(refund)).transpose(),
        }
    }

    async fn refunds_of(&self, call: &Call, order: &Order) -> Result<Vec<RefundReport>, Fault> {
        let AllRefunds { mut refunds } = self.ask_about(call, "look_up_refunds", order).await?;
        // A failed try must not hide a later one that went through.
        refunds.sort_by_key(|refund| refund.status == Progress::Failed);
        refunds.into_iter().map(|refund| refund.report(order)).collect()
    }
}

#[async_trait]
impl Disputes for Link {
    async fn disputes_of(&self, call: &Call, order: &Order) -> Result<Vec<DisputeReport>, Fault> {
        let AllDisputes { disputes } = self.ask_about(call, "look_up_disputes", order).await?;
        let report = |dispute: protocol::Dispute| DisputeReport {
            amount: dispute.money().amount,
            currency: Some(dispute.money().currency),
            id: dispute.id.0,
            stage: "dispute".to_owned(),
            state: dispute.status,
            respond_by: dispute.respond_by.map(|time| time.0),
            updated_at: None,
        };
        Ok(disputes.into_iter().map(report).collect())
    }
}
