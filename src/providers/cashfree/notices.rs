//! Cashfree's webhooks.

use base64::{Engine, engine::general_purpose::STANDARD};
use secrecy::SecretString;
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::value::RawValue;

use super::{disputes::DisputeEntity, refunds::RefundEntity, time};
use crate::{
    ids::ProviderName,
    money::SignedAmount,
    providers::{BadNotice, Documents, Incoming, News, Notice, json::Text},
    signing::{hmac_sha256, same_secret},
    state::{Claim, DisputeReport, RefundReport, Time},
    store::{Settlement, Verification},
};

/// The timestamp runs straight into the raw body: the dot in Cashfree's pseudo-code means
/// concatenation. Its age is not checked, since a retry may keep it and a replay does no harm.
pub fn verify(secrets: &[SecretString], incoming: &Incoming) -> Result<(), BadNotice> {
    let header =
        |name| incoming.headers.get(name).map(|value| value.as_bytes()).ok_or(BadNotice::Forged);
    let (timestamp, signature) = (header("x-webhook-timestamp")?, header("x-webhook-signature")?);
    let signs = |secret| {
        same_secret(STANDARD.encode(hmac_sha256(secret, &[timestamp, incoming.body])), signature)
    };
    // Otherwise the start of the body could be moved into the timestamp.
    let is_number = timestamp.iter().all(u8::is_ascii_digit);
    (is_number && secrets.iter().any(signs)).then_some(()).ok_or(BadNotice::Forged)
}

#[derive(Deserialize)]
struct Event<'a> {
    #[serde(rename = "type")]
    kind: Option<Text>,
    event_time: Option<Text>,
    #[serde(borrow)]
    data: Option<&'a RawValue>,
}

pub fn read(incoming: &Incoming) -> Notice {
    let Ok(event) = serde_json::from_slice::<Event>(incoming.body) else {
        return Notice::unreadable();
    };
    let kind = Text::given(event.kind.clone()).unwrap_or_default();
    let news = match kind.as_str() {
        "PAYMENT_SUCCESS_WEBHOOK" | "PAYMENT_FAILED_WEBHOOK" | "PAYMENT_USER_DROPPED_WEBHOOK" => {
            event.data().map(|data| payment(data, &kind))
        }
        "REFUND_STATUS_WEBHOOK" | "AUTO_REFUND_STATUS_WEBHOOK" => event.data().and_then(refund),
        "DISPUTE_CREATED" | "DISPUTE_UPDATED" | "DISPUTE_CLOSED" => event.data().and_then(dispute),
        "PAYMENT_VERIFICATION_UPDATE" => {
            event.data().map(|data| verification(data, incoming.provider, event.time(incoming)))
        }
        "ICA_SETTLEMENT_UPDATE" => {
            event.data().map(|data| settlement(data, incoming.provider, event.time(incoming)))
        }
        _ => Some(News::Nothing),
    };
    Notice { summary: format!("Webhook {kind}"), news: news.unwrap_or(News::Unreadable) }
}

impl Event<'_> {
    fn data<T: DeserializeOwned>(&self) -> Option<T> {
        serde_json::from_str(self.data?.get()).ok()
    }

    fn time(&self, incoming: &Incoming) -> Time {
        time(&self.event_time).unwrap_or(incoming.at)
    }
}

#[derive(Deserialize)]
struct PaymentData {
    order: OrderPart,
    payment: Option<PaymentPart>,
}

#[derive(Deserialize)]
struct OrderPart {
    order_id: Text,
}

#[derive(Deserialize)]
struct PaymentPart {
    cf_payment_id: Option<Text>,
    payment_status: Option<String>,
}

fn payment(data: PaymentData, kind: &str) -> News {
    let succeeded = |payment: &PaymentPart| {
        kind == "PAYMENT_SUCCESS_WEBHOOK" && payment.payment_status.as_deref() == Some("SUCCESS")
    };
    let paid =
        data.payment.filter(succeeded).and_then(|payment| Text::given(payment.cf_payment_id));
    let claim = paid.map(|id| Claim::Charge { id });
    News::Order {
        order: Some(data.order.order_id.0.into()),
        charge_id: None,
        provider_id: None,
        claim,
    }
}

#[derive(Deserialize)]
struct RefundData {
    refund: Option<RefundEntity>,
    auto_refund: Option<RefundEntity>,
}

fn refund(data: RefundData) -> Option<News> {
    let entity = data.refund.or(data.auto_refund)?;
    let RefundReport { provider_id: id, status, charge_id, .. } = entity.report();
    let claim = Some(Claim::Refund { id, state: status.into() });
    Some(News::Order { order: Text::id(entity.order_id), charge_id, provider_id: None, claim })
}

#[derive(Deserialize)]
struct DisputeData {
    dispute: Box<RawValue>,
    order_details: Option<DisputedOrder>,
}

#[derive(Deserialize)]
struct DisputedOrder {
    order_id: Option<Text>,
    cf_payment_id: Option<Text>,
}

/// A webhook has the order beside the dispute, and the API has it inside.
fn dispute(data: DisputeData) -> Option<News> {
    #[derive(Deserialize)]
    struct Inside {
        order_details: DisputedOrder,
    }
    let inside =
        || serde_json::from_str::<Inside>(data.dispute.get()).ok().map(|d| d.order_details);
    let DisputedOrder { order_id, cf_payment_id } = data.order_details.or_else(inside)?;
    let DisputeReport { id, state, .. } =
        serde_json::from_str::<DisputeEntity>(data.dispute.get()).ok()?.report();
    Some(News::Order {
        order: Text::id(order_id),
        charge_id: Text::given(cf_payment_id),
        provider_id: None,
        claim: Some(Claim::Dispute { id, state }),
    })
}

#[derive(Deserialize)]
struct VerificationData {
    cf_payment_id: Text,
    order_id: Option<Text>,
    payment_verification_status: Text,
    payment_verification_expiry: Option<Text>,
    required_details: Option<Vec<Document>>,
}

#[derive(Deserialize)]
struct Document {
    doc_name: Text,
    doc_status: Option<String>,
}

fn verification(data: VerificationData, provider: &ProviderName, reported_at: Time) -> News {
    const WANTED: &str = "ACTION_REQUIRED";
    let wanted: Vec<_> = (data.required_details.into_iter().flatten())
        .filter(|document| document.doc_status.as_deref() == Some(WANTED))
        .map(|document| document.doc_name.0)
        .collect();
    News::Verification {
        order: Text::id(data.order_id),
        documents: match data.payment_verification_status.0.as_str() {
            status if status == WANTED || !wanted.is_empty() => Documents::Wanted,
            "IN_REVIEW" | "VERIFIED" => Documents::Received,
            _ => Documents::Unstated,
        },
        verification: Verification {
            provider: provider.clone(),
            charge_id: data.cf_payment_id.0,
            payment: None,
            reported_at,
            status: data.payment_verification_status.0,
            deadline: Text::given(data.payment_verification_expiry),
            wanted,
        },
    }
}

#[derive(Deserialize)]
struct SettlementData {
    settlement_id: Text,
    status: Option<Text>,
    settlement_utr: Option<Text>,
    payment_from: Option<Text>,
    payment_till: Option<Text>,
    initiated_on: Option<Text>,
    settled_on: Option<Text>,
    collection_amount_inr: Option<SignedAmount>,
    adjustment_amount_inr: Option<SignedAmount>,
    service_charge_inr: Option<SignedAmount>,
    service_tax_inr: Option<SignedAmount>,
    settlement_charges_inr: Option<SignedAmount>,
    settlement_tax_inr: Option<SignedAmount>,
    settlement_amount_inr: Option<SignedAmount>,
    settlement_foreign_currency_details: Option<Foreign>,
}

#[derive(Default, Deserialize)]
struct Foreign {
    settlement_currency: Option<Text>,
    settlement_amount_fcy: Option<SignedAmount>,
    settlement_forex_rate: Option<SignedAmount>,
}

fn settlement(data: SettlementData, provider: &ProviderName, reported_at: Time) -> News {
    let foreign = data.settlement_foreign_currency_details.unwrap_or_default();
    News::Settlement(Box::new(Settlement {
        provider: provider.clone(),
        id: data.settlement_id.0,
        reported_at,
        status: Text::given(data.status),
        bank_reference: Text::given(data.settlement_utr),
        payments_from: Text::given(data.payment_from),
        payments_until: Text::given(data.payment_till),
        initiated_on: Text::given(data.initiated_on),
        settled_on: Text::given(data.settled_on),
        currency: "INR".to_owned(),
        collected: data.collection_amount_inr,
        adjustment: data.adjustment_amount_inr,
        service_charge: data.service_charge_inr,
        service_tax: data.service_tax_inr,
        payout_charge: data.settlement_charges_inr,
        payout_tax: data.settlement_tax_inr,
        settled: data.settlement_amount_inr,
        foreign_currency: Text::given(foreign.settlement_currency),
        foreign_amount: foreign.settlement_amount_fcy,
        exchange_rate: foreign.settlement_forex_rate,
    }))
}
