//! The signed call that asks for a refund.

use secrecy::ExposeSecret;
use sha2::{Digest, Sha256};

use super::{
    Dialect, Pairs, Refusal, Transport,
    envelope::{AMOUNT, CURRENCY, ID, Verified},
};
use crate::{
    ids::{PaymentRef, UniqueId},
    money::Money,
    signing::same_secret,
};

/// Only `Dialect::read_refund` makes one, so holding one means that it was verified.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RefundRequest {
    pub unique_id: UniqueId,
    pub money: Money,
    pub transaction_id: PaymentRef,
    pub reason: String,
    pub fields: Pairs,
    pub fingerprint: String,
    pub key_id: Option<String>,
}

impl RefundRequest {
    /// Equal for two requests about one payment whose reasons differ only in case and spacing.
    pub fn reason_digest(&self) -> String {
        let words: Vec<_> = self.reason.split_whitespace().map(str::to_lowercase).collect();
        hex::encode(&Sha256::digest(format!("{} {}", self.transaction_id, words.join(" ")))[..4])
    }
}

impl Dialect {
    pub fn check_refund_headers<'a>(
        &self,
        header: impl Fn(&str) -> Option<&'a [u8]>,
    ) -> Result<(), Refusal> {
        for (name, declared) in &self.refund_headers {
            if !header(name).is_some_and(|value| same_secret(value, declared.expose_secret())) {
                return Err(Refusal::WrongHeader(name.as_str().into()));
            }
        }
        Ok(())
    }

    pub fn read_refund(&self, query: &[u8]) -> Result<RefundRequest, Refusal> {
        let vocabulary = &self.refund_request;
        let signed = Verified::open(query, Transport::Query, vocabulary, self)?;
        // Any other name could hide the rest of a payment request that was cut into a refund.
        for (name, value) in &signed.pairs {
            if vocabulary.field(name).is_none() {
                vocabulary.expect_fixed(name, value)?;
            }
        }
        Ok(RefundRequest {
            unique_id: signed.required("unique_id", ID)?.into(),
            money: Money {
                amount: signed.required("refund_amount", AMOUNT)?,
                currency: signed.required("currency", CURRENCY)?,
            },
            transaction_id: signed.required("transaction_id", ID)?.into(),
            reason: signed.text("reason").unwrap_or_default().to_owned(),
            fields: signed.pairs,
            fingerprint: signed.fingerprint,
            key_id: signed.key_id,
        })
    }
}
