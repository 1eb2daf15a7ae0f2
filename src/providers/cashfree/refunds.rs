//! Refunds, always under Quoin's own reference as `refund_id`.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use super::api::{Api, Operation, Rejection};
use crate::{
    money::{Amount, Currency, Money},
    providers::{
        Call, Fault, Refunds,
        json::{self, Text},
    },
    state::{Order, Refund, RefundReport, RefundStatus},
};

/// It has no `refund_note`: the reason may be a learner's words, and in Cashfree's sandbox
/// certain words there force the outcome.
#[derive(Serialize)]
struct CreateRefund<'a> {
    #[serde(serialize_with = "json::number")]
    refund_amount: Amount,
    refund_id: &'a str,
}

/// The same in answers and in webhooks.
#[derive(Deserialize)]
pub struct RefundEntity {
    pub refund_id: Option<Text>,
    pub order_id: Option<Text>,
    pub cf_payment_id: Option<Text>,
    cf_refund_id: Text,
    refund_amount: Amount,
    refund_currency: Currency,
    refund_status: Text,
}

impl RefundEntity {
    pub fn report(&self) -> RefundReport {
        RefundReport {
            status: match self.refund_status.0.as_str() {
                "SUCCESS" => RefundStatus::Succeeded,
                "CANCELLED" | "FAILED" => RefundStatus::Failed,
                // PENDING, ONHOLD, and whatever else may be added.
                _ => RefundStatus::Accepted,
            },
            provider_id: self.cf_refund_id.0.clone(),
            money: Money { amount: self.refund_amount, currency: self.refund_currency },
        }
    }

    fn is(&self, refund: &Refund) -> bool {
        self.refund_id.as_ref().is_some_and(|id| id.0 == refund.reference)
    }

    fn report_on(&self, refund: &Refund) -> Result<RefundReport, Fault> {
        self.is(refund)
            .then(|| self.report())
            .ok_or_else(|| Fault::Unknown("the answer is about another refund".into()))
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
        let body = CreateRefund { refund_amount: refund.amount, refund_id: &refund.reference };
        let path = format!("/orders/{}/refunds", order.reference);
        match self
            .post::<RefundEntity>(call, Operation::CreateRefund, &path, &body, refund.tries)
            .await?
        {
            Ok(entity) => entity.report_on(refund),
            Err(rejection) if rejection.may_be_duplicate() => Err(rejection.unknown()),
            Err(rejection) => Err(rejection.refused()),
        }
    }

    async fn look_up_refund(
        &self,
        call: &Call,
        order: &Order,
        refund: &Refund,
    ) -> Result<Option<RefundReport>, Fault> {
        let all = format!("/orders/{}/refunds", order.reference);
        match self
            .get::<RefundEntity>(call, Operation::GetRefund, &format!("{all}/{}", refund.reference))
            .await?
        {
            Ok(entity) => entity.report_on(refund).map(Some),
            Err(rejection) if rejection.is_not_found() => Ok(None),
            // An unknown refund may get a 400 with some other code. The list settles it.
            Err(_) => {
                let listed: Vec<RefundEntity> = self
                    .get(call, Operation::GetRefund, &all)
                    .await?
                    .map_err(Rejection::unknown)?;
                Ok(listed.iter().find(|entity| entity.is(refund)).map(RefundEntity::report))
            }
        }
    }
}
