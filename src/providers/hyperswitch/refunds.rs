//! Refunds, always under Quoin's own reference as `refund_id`.

use async_trait::async_trait;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{UNITS, api::Api};
use crate::{
    money::Currency,
    providers::{
        Call, Fault, Refunds, fault::tells_of_low_balance, json::Text, listing::every_page,
        units::Units,
    },
    state::{Order, Refund, RefundReport, RefundState, RefundStatus},
};

pub const PAGE: usize = 100;

#[derive(Deserialize)]
pub struct RefundEntity {
    refund_id: Text,
    pub payment_id: Text,
    amount: Units,
    currency: Currency,
    status: String,
    error_code: Option<Text>,
    error_message: Option<Text>,
    pub created_at: Option<String>,
}

#[derive(Deserialize)]
struct Page {
    data: Vec<RefundEntity>,
}

impl RefundEntity {
    /// Hyperswitch says `failed` even when the processor crashed or was silent, and may have paid.
    fn is_in_doubt(&self) -> bool {
        let code = Text::given(self.error_code.clone()).unwrap_or_default().to_lowercase();
        let words = ["timeout", "timed_out", "time_out", "server", "internal", "unavailable"];
        matches!(code.parse(), Ok(500..600)) || words.iter().any(|word| code.contains(word))
    }

    pub fn report(&self) -> RefundReport {
        let mut why = [&self.error_code, &self.error_message].into_iter().flatten();
        RefundReport {
            lacks_funds: self.status == "failed"
                && !self.is_in_doubt()
                && why.any(|why| tells_of_low_balance(&why.0.to_lowercase())),
            status: match self.status.as_str() {
                "succeeded" => RefundStatus::Succeeded,
                "failed" if !self.is_in_doubt() => RefundStatus::Failed,
                "pending" => RefundStatus::Stored,
                // `review` too, and whatever else may be added.
                _ => RefundStatus::OnHold,
            },
            provider_id: self.refund_id.0.clone(),
            money: UNITS.money(self.amount, self.currency),
            reference: Some(self.refund_id.0.as_str().into()),
            charge_id: None,
        }
    }
}

/// A refund is stored before the processor is called, so `pending` shows that it got there only in
/// a clean answer to sending it.
fn judged(report: RefundReport, was_passed_on: bool) -> RefundReport {
    let status = match report.status {
        RefundStatus::Stored if was_passed_on => RefundStatus::Accepted,
        RefundStatus::Stored => RefundStatus::OnHold,
        status => status,
    };
    RefundReport { status, ..report }
}

impl Api {
    pub async fn refunds_page(
        &self,
        call: &Call<'_>,
        mut filter: Value,
        offset: usize,
    ) -> Result<Vec<RefundEntity>, Fault> {
        (filter["limit"], filter["offset"]) = (PAGE.into(), offset.into());
        match self.send(call, "list_refunds", self.post(call, "/refunds/list", &filter)).await? {
            Ok(Page { data }) => Ok(data),
            Err(rejection) if rejection.finds_no("Refund") => Ok(Vec::new()),
            Err(rejection) => Err(rejection.unknown()),
        }
    }
}

#[async_trait]
impl Refunds for Api {
    /// A repeat of a full refund is refused as too much. So every error is followed by a lookup.
    async fn refund(
        &self,
        call: &Call,
        order: &Order,
        refund: &Refund,
    ) -> Result<RefundReport, Fault> {
        let body = json!({
            "payment_id": order.reference,
            "refund_id": refund.reference,
            "amount": UNITS.count(refund.money()).ok_or_else(Fault::inexact)?,
            "refund_type": "instant",
        });
        match self
            .send::<RefundEntity>(call, "create_refund", self.post(call, "/refunds", &body))
            .await?
        {
            Ok(entity) => judged(entity.report(), true).checked(refund),
            Err(rejection) => match self
                .look_up_refund(call, order, refund)
                .await
                .map_err(Fault::leaving_doubt)?
            {
                Some(found) => Ok(found),
                None if rejection.is_duplicate() => Err(rejection.unknown()),
                None => Err(rejection.refusing_refund()),
            },
        }
    }

    async fn look_up_refund(
        &self,
        call: &Call,
        order: &Order,
        refund: &Refund,
    ) -> Result<Option<RefundReport>, Fault> {
        let request = self.get(call, &format!("/refunds/{}?force_sync=true", refund.reference));
        match self.send::<RefundEntity>(call, "get_refund", request).await? {
            Ok(entity) => {
                let was_passed_on = refund.state == RefundState::Accepted;
                judged(entity.report(), was_passed_on).checked(refund).map(Some)
            }
            // Another merchant's key is told the same.
            Err(rejection) if rejection.finds_no("Refund") => {
                self.payment(call, order).await.map(|_| None)
            }
            Err(rejection) => Err(rejection.unknown()),
        }
    }

    async fn refunds_of(&self, call: &Call, order: &Order) -> Result<Vec<RefundReport>, Fault> {
        let filter = json!({ "payment_id": order.reference });
        let all =
            every_page(PAGE, |offset| self.refunds_page(call, filter.clone(), offset)).await?;
        Ok(all
            .iter()
            .filter(|own| order.reference == *own.payment_id.0)
            .map(RefundEntity::report)
            .collect())
    }
}
