//! An account's choices that the rules depend on.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

/// Whether money is real.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::Display,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Mode {
    Test,
    Live,
}

impl Mode {
    /// `None` is for a payment whose release did not record it.
    pub fn name(mode: Option<Self>) -> &'static str {
        match mode {
            Some(Self::Test) => "test",
            Some(Self::Live) => "live",
            None => "unknown",
        }
    }

    pub fn named(name: &str) -> Result<Option<Self>, &'static str> {
        let all = [Some(Self::Live), Some(Self::Test), None];
        let found = all.into_iter().find(|mode| Self::name(*mode).eq_ignore_ascii_case(name));
        found.ok_or("a mode is live, test or unknown")
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Policy {
    pub window: TimeDelta,
    /// How long work may be in one instance's hands before another takes it up.
    pub lease: TimeDelta,
    pub late_payment: LatePayment,
    pub unsettled_refund: UnsettledRefund,
    /// `None` when the account has no webhook.
    pub webhooks: Option<SuccessWebhook>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LatePayment {
    #[default]
    Review,
    Refund,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum UnsettledRefund {
    #[default]
    Confirm,
    Lapse,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SuccessWebhook {
    #[default]
    Always,
    UnlessReturned,
}

impl Policy {
    /// For a payment whose account is not in this instance's settings. News of its money is still
    /// recorded, and its webhooks wait for an instance that has the account.
    pub const DORMANT: Self = Self {
        window: TimeDelta::minutes(10),
        lease: TimeDelta::seconds(12),
        late_payment: LatePayment::Review,
        unsettled_refund: UnsettledRefund::Lapse,
        webhooks: Some(SuccessWebhook::Always),
    };
}
