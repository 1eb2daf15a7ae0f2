//! What Quoin says to Cornerstone. Signed text can be recut, so it holds only Cornerstone's own
//! id, Quoin's references, amounts and the fixed messages below: nothing a learner or provider chose.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{Dialect, KeyMap, Pairs, encode};
use crate::{ids::UniqueId, money::Amount, signing::signed_text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
pub enum Failure {
    #[strum(to_string = "The payment was cancelled")]
    Cancelled,
    #[strum(to_string = "The time to pay ran out")]
    Expired,
    #[strum(to_string = "No payment method takes this currency")]
    UnsupportedCurrency,
    #[strum(to_string = "The provider cannot take this exact amount")]
    UnsupportedAmount,
    #[strum(to_string = "The payment came too late and is being refunded")]
    TooLate,
    #[strum(to_string = "The provider refused the request")]
    ProviderRefused,
    #[strum(to_string = "No such payment")]
    UnknownPayment,
    #[strum(to_string = "The payment was not completed")]
    NotPaid,
    #[strum(to_string = "The currency is not that of the payment")]
    WrongCurrency,
    #[strum(to_string = "The amount is more than is left to refund")]
    ExceedsPayment,
    #[strum(to_string = "The amount is zero")]
    ZeroAmount,
    #[strum(to_string = "A later request took over this refund")]
    Superseded,
    #[strum(to_string = "The refund was not sent")]
    NotSent,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Success { reference: String, amount: Amount },
    Pending { reference: String },
    Failure(Failure),
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Success { reference, amount } => write!(f, "success, {reference}, {amount}"),
            Self::Pending { reference } => write!(f, "pending, {reference}"),
            Self::Failure(failure) => write!(f, "failure: {failure}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
pub enum WebhookEvent {
    Payment,
    Refund,
}

pub struct SignedWebhook {
    pub date: String,
    pub signature: String,
    pub body: String,
}

type Fields = Vec<(&'static str, String)>;

impl Dialect {
    /// `None` for a pending outcome when the account has no Pending Code.
    pub fn payment_response(
        &self,
        unique_id: &UniqueId,
        outcome: &Outcome,
        key_id: Option<&str>,
    ) -> Option<Pairs> {
        let fields = self.fields(unique_id, outcome, "transaction_id", "paid_amount")?;
        Some(self.sign(fields, &self.payment_response, key_id))
    }

    /// `None` for a pending outcome when the account has no Pending Code.
    pub fn refund_response(
        &self,
        unique_id: &UniqueId,
        outcome: &Outcome,
        key_id: Option<&str>,
    ) -> Option<Pairs> {
        let mut fields =
            self.fields(unique_id, outcome, "refund_transaction_id", "refunded_amount")?;
        if matches!(outcome, Outcome::Success { .. }) {
            // As in the guide's example of a success.
            fields.push(("error_msg", String::new()));
        }
        Some(self.sign(fields, &self.refund_response, key_id))
    }

    /// `None` without a key, and for a pending outcome, which Cornerstone would read as a failure.
    pub fn webhook(
        &self,
        event: WebhookEvent,
        unique_id: &UniqueId,
        outcome: &Outcome,
        key_id: Option<&str>,
        now: DateTime<Utc>,
    ) -> Option<SignedWebhook> {
        if matches!(outcome, Outcome::Pending { .. }) {
            return None;
        }
        let mut fields = self.fields(unique_id, outcome, "transaction_id", "amount")?;
        fields.insert(1, ("event_type", event.to_string()));
        let pairs: Pairs = fields.into_iter().map(|(name, value)| (name.into(), value)).collect();
        let date = now.format("%Y-%m-%dT%H:%M:%S%.3f").to_string();
        let text = signed_text(Some(&date), &pairs);
        let signature = self.keyring.answering(key_id)?.sign(self.signed_as.bytes(&text));
        Some(SignedWebhook { date, signature, body: encode(&pairs) })
    }

    fn fields(
        &self,
        unique_id: &UniqueId,
        outcome: &Outcome,
        reference_field: &'static str,
        amount_field: &'static str,
    ) -> Option<Fields> {
        let mut fields = vec![("unique_id", unique_id.to_string())];
        fields.extend(match outcome {
            Outcome::Success { reference, amount } => vec![
                ("status", self.codes.success.clone()),
                (reference_field, reference.clone()),
                (amount_field, amount.to_string()),
            ],
            Outcome::Pending { reference } => {
                vec![("status", self.codes.pending.clone()?), (reference_field, reference.clone())]
            }
            Outcome::Failure(failure) => {
                vec![("status", self.codes.failure.clone()), ("error_msg", failure.to_string())]
            }
        });
        Some(fields)
    }

    fn sign(&self, fields: Fields, map: &KeyMap, key_id: Option<&str>) -> Pairs {
        let named = |(field, value)| Some((map.name(field)?.to_owned(), value));
        let mut pairs: Pairs = fields.into_iter().filter_map(named).collect();
        if let Some(key) = self.keyring.answering(key_id) {
            let signature = key.sign(self.signed_as.bytes(&signed_text(None, &pairs)));
            pairs.extend(named(("signature", signature)));
        }
        pairs
    }
}
