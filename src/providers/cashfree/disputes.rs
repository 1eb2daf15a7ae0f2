//! Disputes, from a request for information to arbitration.

use async_trait::async_trait;
use serde::Deserialize;

use super::{
    api::{Api, Operation},
    time,
};
use crate::{
    money::{Amount, Currency},
    providers::{Call, Disputes, Fault, json::Text},
    state::{DisputeReport, DisputeState, Order},
    text,
};

/// The same in answers and in webhooks.
#[derive(Deserialize)]
pub struct DisputeEntity {
    dispute_id: Text,
    dispute_type: Option<Text>,
    dispute_status: Text,
    dispute_amount: Amount,
    dispute_amount_currency: Option<Text>,
    respond_by: Option<Text>,
    updated_at: Option<Text>,
}

impl DisputeEntity {
    pub fn report(self) -> DisputeReport {
        let ends = |ending| self.dispute_status.0.ends_with(ending);
        let stage = Text::given(self.dispute_type).filter(|stage| text::is_id(stage));
        DisputeReport {
            state: match () {
                () if ends("_MERCHANT_WON") => DisputeState::Won,
                () if ends("_MERCHANT_LOST") || ends("_MERCHANT_ACCEPTED") => DisputeState::Lost,
                // INSUFFICIENT_EVIDENCE too: more may be sent.
                () => DisputeState::Open,
            },
            id: self.dispute_id.0,
            stage: stage.map_or("dispute".to_owned(), |stage| stage.to_ascii_lowercase()),
            amount: self.dispute_amount,
            currency: self.dispute_amount_currency.and_then(|code| Currency::parse(&code.0)),
            respond_by: time(&self.respond_by),
            updated_at: time(&self.updated_at),
        }
    }
}

#[async_trait]
impl Disputes for Api {
    async fn disputes_of(&self, call: &Call, order: &Order) -> Result<Vec<DisputeReport>, Fault> {
        let listed = self.list(call, Operation::GetDisputes, order, "disputes").await?;
        Ok(listed.into_iter().map(DisputeEntity::report).collect())
    }
}
