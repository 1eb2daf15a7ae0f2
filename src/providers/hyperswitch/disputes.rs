//! Disputes. A payment names its own, but only the dispute itself has the amount.

use async_trait::async_trait;
use serde::Deserialize;

use super::{
    UNITS,
    api::{Api, time},
};
use crate::{
    money::{Amount, Currency, Money},
    providers::{
        Call, Disputes, Fault,
        json::{Id, Text},
    },
    state::{Claim, DisputeReport, DisputeState, Order},
};

#[derive(Deserialize)]
pub struct DisputeEntity {
    pub dispute_id: Id,
    pub payment_id: Text,
    amount: Text,
    currency: Currency,
    dispute_stage: Option<Id>,
    dispute_status: String,
    challenge_required_by: Option<String>,
    pub created_at: Option<String>,
}

impl DisputeEntity {
    /// One that expired unanswered counts as lost, so that its money is not also refunded.
    pub fn state(&self) -> DisputeState {
        match self.dispute_status.trim_start_matches("dispute_") {
            "won" | "cancelled" => DisputeState::Won,
            "lost" | "accepted" | "expired" => DisputeState::Lost,
            _ => DisputeState::Open,
        }
    }

    /// Minor units as a string. A processor's own decimal would show by its point.
    pub fn money(&self) -> Result<Money, Fault> {
        let (text, currency) = (&self.amount.0, self.currency);
        let money = Amount::parse(text).and_then(|amount| match text.contains('.') {
            true => Some(Money { amount, currency }),
            false => Some(UNITS.money(amount.try_into().ok()?, currency)),
        });
        money.ok_or_else(|| Fault::Unknown("a dispute's amount cannot be read".into()))
    }

    fn report(&self) -> Result<DisputeReport, Fault> {
        Ok(DisputeReport {
            id: self.dispute_id.to_string(),
            stage: self.dispute_stage.as_ref().map_or("dispute".to_owned(), Id::to_string),
            state: self.state(),
            amount: self.money()?.amount,
            currency: Some(self.currency),
            respond_by: time(&self.challenge_required_by),
            updated_at: None,
        })
    }
}

#[async_trait]
impl Disputes for Api {
    async fn disputes_of(&self, call: &Call, order: &Order) -> Result<Vec<DisputeReport>, Fault> {
        let named = self.payment(call, order).await?.disputes.into_iter().flatten();
        let claimed = order.watch.claims.iter().filter_map(|(claim, _)| match claim {
            Claim::Dispute { id, .. } => Some(id.clone()),
            _ => None,
        });
        let ids: std::collections::BTreeSet<_> =
            named.map(|named| named.dispute_id.to_string()).chain(claimed).collect();
        let mut reports = Vec::new();
        for id in ids {
            match self
                .send::<DisputeEntity>(
                    call,
                    "get_dispute",
                    self.get(call, &format!("/disputes/{id}")),
                )
                .await?
            {
                Ok(dispute) if order.reference == *dispute.payment_id.0 => {
                    reports.push(dispute.report()?)
                }
                Err(rejection) if !rejection.finds_no("") => return Err(rejection.unknown()),
                _ => {}
            }
        }
        Ok(reports)
    }
}
