//! Refunds, always under Quoin's own reference as `refund_id`.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use super::api::{Api, Operation};
use crate::{
    money::{Amount, Currency, Money},
    providers::{
        Call, Fault, Refunds,
        json::{self, Listed, Text},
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
    refund_id: Option<Text>,
    pub order_id: Option<Text>,
    cf_payment_id: Option<Text>,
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
                "CANCELLED" | "FAILED" | "REJECTED" => RefundStatus::Failed,
                "PENDING" | "INITIATED" => RefundStatus::Accepted,
                // ONHOLD, and whatever else may be added: none is presumed to succeed.
                _ => RefundStatus::OnHold,
            },
            provider_id: self.cf_refund_id.0.clone(),
            money: Money { amount: self.refund_amount, currency: self.refund_currency },
            reference: Text::id(self.refund_id.clone()),
            charge_id: Text::given(self.cf_payment_id.clone()),
            lacks_funds: false,
        }
    }
}

fn find(reports: impl IntoIterator<Item = RefundReport>, refund: &Refund) -> Option<RefundReport> {
    reports.into_iter().find(|report| report.reference.as_ref() == Some(&refund.reference))
}

/// The specification has an object here, and its example a list.
fn report_on(
    Listed(entities): Listed<RefundEntity>,
    refund: &Refund,
) -> Result<RefundReport, Fault> {
    find(entities.iter().map(RefundEntity::report), refund)
        .ok_or_else(|| Fault::Unknown("the answer is about another refund".into()))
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
        match self.post(call, Operation::CreateRefund, &path, &body, refund.tries).await? {
            Ok(answer) => report_on(answer, refund),
            Err(rejection) if rejection.may_be_duplicate() => {
                let found = self.look_up_refund(call, order, refund).await;
                found.map_err(Fault::leaving_doubt)?.ok_or_else(|| rejection.unknown())
            }
            Err(rejection) => Err(Fault::refusing_refund(&rejection.words, rejection.to_string())),
        }
    }

    async fn look_up_refund(
        &self,
        call: &Call,
        order: &Order,
        refund: &Refund,
    ) -> Result<Option<RefundReport>, Fault> {
        let path = format!("/orders/{}/refunds/{}", order.reference, refund.reference);
        match self.get(call, Operation::GetRefund, &path).await? {
            Ok(answer) => report_on(answer, refund).map(Some),
            Err(rejection) if rejection.is_not_found() => {
                self.expect(call, order).await.map(|()| None)
            }
            // An unknown refund may get a 400 with some other code. The list settles it.
            Err(_) => Ok(find(self.refunds_of(call, order).await?, refund)),
        }
    }

    async fn refunds_of(&self, call: &Call, order: &Order) -> Result<Vec<RefundReport>, Fault> {
        let listed: Vec<RefundEntity> =
            self.list(call, Operation::GetRefund, order, "refunds").await?;
        Ok(listed.iter().map(RefundEntity::report).collect())
    }
}
