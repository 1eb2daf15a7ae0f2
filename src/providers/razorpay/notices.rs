//! Razorpay's webhooks. They cover the whole account, and only a link's name its reference.

use std::collections::HashMap;

use serde::{Deserialize, de::DeserializeOwned};
use serde_json::value::RawValue;

use super::{
    HOME_CURRENCY, UNITS, api::time, disputes::DisputeEntity, links::LinkEntity,
    payments::PaymentEntity, refunds::RefundEntity,
};
use crate::{
    money::Currency,
    providers::{Incoming, News, Notice, json::Text, units::Units},
    state::Claim,
    store::Settlement,
};

#[derive(Deserialize)]
struct Event {
    event: Text,
    created_at: Option<i64>,
    payload: Option<Box<RawValue>>,
}

#[derive(Deserialize)]
struct SettlementEntity {
    id: Text,
    amount: Units,
    status: Option<Text>,
    utr: Option<Text>,
    /// With the tax.
    fees: Option<Units>,
    tax: Option<Units>,
    created_at: Option<i64>,
}

pub fn read(incoming: &Incoming) -> Notice {
    let Ok(event) = serde_json::from_slice::<Event>(incoming.body) else {
        return Notice::unreadable();
    };
    let news = match event.event.0.split('.').collect::<Vec<_>>()[..] {
        ["payment_link", _] => event.link(),
        ["payment", "authorized" | "captured" | "failed"] => event.payment(),
        ["payment", "dispute", _] => event.dispute(),
        ["refund", _] => event.refund(),
        ["settlement", "processed"] => event.settlement(incoming),
        _ => Some(News::Nothing),
    };
    Notice { summary: format!("Webhook {}", event.event.0), news: news.unwrap_or(News::Unreadable) }
}

fn claim_of(payment: &PaymentEntity) -> Option<Claim> {
    payment.is_taken().then(|| Claim::Charge { id: payment.id.to_string() })
}

impl Event {
    fn entity<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        let member = |object: &RawValue, name| {
            serde_json::from_str::<HashMap<String, Box<RawValue>>>(object.get()).ok()?.remove(name)
        };
        serde_json::from_str(member(&member(self.payload.as_ref()?, name)?, "entity")?.get()).ok()
    }

    fn link(&self) -> Option<News> {
        let link: LinkEntity = self.entity("payment_link")?;
        let claim = self.entity("payment").as_ref().and_then(claim_of);
        let provider_id = Some(link.id.to_string());
        Some(News::Order { order: link.reference(), charge_id: None, provider_id, claim })
    }

    fn payment(&self) -> Option<News> {
        let payment: PaymentEntity = self.entity("payment")?;
        Some(self.about(Some(payment.id.to_string()), claim_of(&payment)))
    }

    fn refund(&self) -> Option<News> {
        let report = self.entity::<RefundEntity>("refund")?.report();
        let claim = Claim::Refund { id: report.provider_id, state: report.status.into() };
        Some(self.about(report.charge_id, Some(claim)))
    }

    fn dispute(&self) -> Option<News> {
        let dispute: DisputeEntity = self.entity("dispute")?;
        let claim = Claim::Dispute { id: dispute.id.to_string(), state: dispute.state() };
        Some(self.about(Some(dispute.payment_id.to_string()), Some(claim)))
    }

    fn about(&self, charge_id: Option<String>, claim: Option<Claim>) -> News {
        let order = self.entity("payment").as_ref().and_then(PaymentEntity::order);
        News::Order { order, charge_id, provider_id: None, claim }
    }

    fn settlement(&self, incoming: &Incoming) -> Option<News> {
        let entity: SettlementEntity = self.entity("settlement")?;
        let money = UNITS.money(entity.amount, Currency::parse(HOME_CURRENCY)?);
        let [fees, tax] = [entity.fees, entity.tax]
            .map(|units| Some(UNITS.money(units?, money.currency).amount.signed()));
        Some(News::Settlement(Box::new(Settlement {
            provider: incoming.provider.clone(),
            id: entity.id.0,
            reported_at: time(self.created_at).unwrap_or(incoming.at),
            status: Text::given(entity.status),
            bank_reference: Text::given(entity.utr),
            settled_on: time(entity.created_at).map(|at| at.to_rfc3339()),
            currency: money.currency.to_string(),
            payout_charge: fees.map(|fees| fees - tax.unwrap_or_default()),
            payout_tax: tax,
            settled: Some(money.amount.into()),
            ..Settlement::default()
        })))
    }
}
