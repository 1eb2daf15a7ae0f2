//! A case asks an operator to look, because the money and what Cornerstone was told may disagree.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct NewCase {
    pub kind: CaseKind,
    /// What it is about. One kind and subject make one case, however often it is raised.
    pub subject: String,
    /// Outlives erasure, so it holds no personal data.
    pub detail: String,
}

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum CaseKind {
    LatePayment,
    WrongAmount,
    PaidTwice,
    PaymentUnresolved,
    WebhookUndelivered,
    UnknownRefund,
    RepeatedRefund,
    RefundLapsed,
    RefundReversed,
    RefundFailed,
    RefundUnresolved,
    ManualRefund,
    ProviderRefund,
    OddNotice,
    Verification,
}
