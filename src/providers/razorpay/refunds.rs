//! Refunds, with Quoin's reference as both their receipt and their idempotency key.

use async_trait::async_trait;
use serde::Deserialize;
use serde_json::json;

use super::{
    UNITS,
    api::{Answer, Api, Rejection},
};
use crate::{
    money::Currency,
    providers::{
        Call, Fault, Refunds,
        json::{Id, Text},
        units::Units,
    },
    state::{Order, Refund, RefundReport, RefundStatus},
};

#[derive(Deserialize)]
pub struct RefundEntity {
    id: Id,
    payment_id: Id,
    amount: Units,
    currency: Currency,
    receipt: Option<Text>,
    status: String,
    pub created_at: Option<i64>,
}

impl RefundEntity {
    pub fn report(&self) -> RefundReport {
        RefundReport {
            status: match self.status.as_str() {
                "processed" => RefundStatus::Succeeded,
                "failed" => RefundStatus::Failed,
                "pending" => RefundStatus::Accepted,
                _ => RefundStatus::OnHold,
            },
            provider_id: self.id.to_string(),
            money: UNITS.money(self.amount, self.currency),
            reference: Text::id(self.receipt.clone()),
            charge_id: Some(self.payment_id.to_string()),
            lacks_funds: false,
        }
    }
}

fn payment_of(order: &Order) -> Result<&str, Fault> {
    order.charge_id.as_deref().ok_or_else(|| Fault::NotSent("the order has no charge".into()))
}

impl Api {
    async fn create_refund(
        &self,
        call: &Call<'_>,
        payment: &str,
        refund: &Refund,
    ) -> Answer<RefundEntity> {
        // With no amount it refunds everything, and the account's default speed may cost a fee.
        let amount = UNITS.count(refund.money()).ok_or_else(Fault::inexact)?;
        let body = json!({ "amount": amount, "speed": "normal", "receipt": refund.reference });
        let request = self.post(call, &format!("/payments/{payment}/refund"), &body);
        self.send(
            call,
            "create_refund",
            request.header("x-refund-idempotency", refund.reference.as_str()),
        )
        .await
    }

    async fn refunds(&self, call: &Call<'_>, payment: &str) -> Result<Vec<RefundReport>, Fault> {
        let all = self.all(call, "get_refunds", &format!("/payments/{payment}/refunds")).await?;
        Ok(all.iter().map(RefundEntity::report).collect())
    }
}

#[async_trait]
impl Refunds for Api {
    async fn refund(
        &self,
        call: &Call,
        order: &Order,
        refund: &Refund,
    ) -> Result<RefundReport, Fault> {
        let mut answer = self.create_refund(call, payment_of(order)?, refund).await?;
        let is_emptied = answer.as_ref().is_err_and(Rejection::finds_too_little_left);
        if is_emptied
            && let Some(other) = self
                .other_payment_with(call, order, refund.money())
                .await
                .map_err(Fault::leaving_doubt)?
        {
            if let Some(found) =
                self.look_up_refund(call, order, refund).await.map_err(Fault::leaving_doubt)?
            {
                return Ok(found);
            }
            answer = self.create_refund(call, &other.to_string(), refund).await?;
        }
        match answer {
            Ok(entity) => entity.report().checked(refund),
            // The list may lag behind an earlier try that took what was left.
            Err(rejection) if rejection.may_be_duplicate() || is_emptied && refund.tries > 1 => {
                let found = self.look_up_refund(call, order, refund).await;
                found.map_err(Fault::leaving_doubt)?.ok_or_else(|| rejection.unknown())
            }
            Err(rejection) => Err(rejection.refusing_refund()),
        }
    }

    async fn look_up_refund(
        &self,
        call: &Call,
        order: &Order,
        refund: &Refund,
    ) -> Result<Option<RefundReport>, Fault> {
        if let Some(id) = &refund.provider_id {
            let entity = self.get(call, "get_refund", &format!("/refunds/{id}")).await?;
            let entity: RefundEntity = entity.map_err(|rejection| rejection.about(order))?;
            return entity.report().checked(refund).map(Some);
        }
        let all = self.refunds_of(call, order).await?;
        Ok(all.into_iter().find(|report| report.reference.as_ref() == Some(&refund.reference)))
    }

    async fn refunds_of(&self, call: &Call, order: &Order) -> Result<Vec<RefundReport>, Fault> {
        let mut all = Vec::new();
        for payment in self.payment_ids(call, order).await? {
            all.extend(self.refunds(call, &payment).await?);
        }
        Ok(all)
    }
}
