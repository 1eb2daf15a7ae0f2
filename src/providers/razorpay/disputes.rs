//! Disputes, which can be listed only for the whole account.

use async_trait::async_trait;
use serde::Deserialize;

use super::{
    UNITS,
    api::{Api, time},
};
use crate::{
    money::{Currency, Money},
    providers::{Call, Disputes, Fault, json::Id, units::Units},
    state::{DisputeReport, DisputeState, Order},
};

#[derive(Deserialize)]
pub struct DisputeEntity {
    pub id: Id,
    pub payment_id: Id,
    amount: Units,
    amount_deducted: Option<Units>,
    currency: Currency,
    status: String,
    phase: Option<Id>,
    respond_by: Option<i64>,
    pub created_at: Option<i64>,
}

impl DisputeEntity {
    fn deducted(&self) -> Option<Units> {
        self.amount_deducted.filter(|units| *units != Units::default())
    }

    pub fn state(&self) -> DisputeState {
        match self.status.as_str() {
            "lost" => DisputeState::Lost,
            "closed" if self.deducted().is_some() => DisputeState::Lost,
            "won" | "closed" => DisputeState::Won,
            _ => DisputeState::Open,
        }
    }

    /// Only part of it may have been lost.
    pub fn money(&self) -> Money {
        let lost = self.deducted().filter(|_| self.state() == DisputeState::Lost);
        UNITS.money(lost.unwrap_or(self.amount), self.currency)
    }

    fn report(&self) -> DisputeReport {
        DisputeReport {
            id: self.id.to_string(),
            stage: self.phase.as_ref().map_or("dispute".to_owned(), Id::to_string),
            state: self.state(),
            amount: self.money().amount,
            currency: Some(self.currency),
            respond_by: time(self.respond_by),
            updated_at: None,
        }
    }
}

#[async_trait]
impl Disputes for Api {
    async fn disputes_of(&self, call: &Call, order: &Order) -> Result<Vec<DisputeReport>, Fault> {
        let payments = self.payment_ids(call, order).await?;
        let all: Vec<DisputeEntity> = self.all(call, "get_disputes", "/disputes").await?;
        let own = all.iter().filter(|dispute| payments.contains(&dispute.payment_id.to_string()));
        Ok(own.map(DisputeEntity::report).collect())
    }
}
