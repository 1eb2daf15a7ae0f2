//! Hyperswitch's webhooks, each of which holds one of the API's objects.

use serde::{Deserialize, de::DeserializeOwned};
use serde_json::value::RawValue;

use super::{disputes::DisputeEntity, refunds::RefundEntity, status::PaymentEntity};
use crate::{
    providers::{Incoming, News, Notice, json::Text},
    state::Claim,
};

#[derive(Deserialize)]
struct Event {
    event_type: Option<Text>,
    content: Option<Content>,
}

#[derive(Deserialize)]
struct Content {
    #[serde(rename = "type")]
    kind: String,
    object: Box<RawValue>,
}

pub fn read(incoming: &Incoming) -> Notice {
    let Ok(Event { event_type, content }) = serde_json::from_slice(incoming.body) else {
        return Notice::unreadable();
    };
    let news = content.map_or(Some(News::Nothing), |content| content.news());
    let summary = format!("Webhook {}", Text::given(event_type).unwrap_or_default());
    Notice { summary, news: news.unwrap_or(News::Unreadable) }
}

impl Content {
    fn object<T: DeserializeOwned>(&self) -> Option<T> {
        serde_json::from_str(self.object.get()).ok()
    }

    fn news(&self) -> Option<News> {
        let (Text(order), claim) = match self.kind.as_str() {
            "payment_details" => {
                let payment: PaymentEntity = self.object()?;
                let id = payment.payment_id.0.clone();
                let claim = match () {
                    () if payment.is_taken() => Some(Claim::Charge { id }),
                    () => payment.is_voided().then_some(Claim::Void { id }),
                };
                (payment.payment_id, claim)
            }
            "refund_details" => {
                let refund: RefundEntity = self.object()?;
                let report = refund.report();
                (
                    refund.payment_id,
                    Some(Claim::Refund { id: report.provider_id, state: report.status.into() }),
                )
            }
            "dispute_details" => {
                let dispute: DisputeEntity = self.object()?;
                let claim =
                    Claim::Dispute { id: dispute.dispute_id.to_string(), state: dispute.state() };
                (dispute.payment_id, Some(claim))
            }
            _ => return Some(News::Nothing),
        };
        Some(News::Order { order: Some(order.into()), charge_id: None, provider_id: None, claim })
    }
}
