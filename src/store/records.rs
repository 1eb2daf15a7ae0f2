//! All that the flows which move money need of storage. Postgres provides it, and so does the
//! simulation's model.

use async_trait::async_trait;

use super::{
    Binding, Claimed, Commit, Intake, Lookup, Quota, Result, Saved, Store, Webhook, WebhookAttempt,
};
use crate::{
    cornerstone::Pairs,
    ids::PaymentRef,
    state::{Entry, NewCase, Payment, Purchase, RequestRecord, Time},
};

/// Each is atomic. One that fails as unavailable may still have been carried out.
#[async_trait]
pub trait Records: Send + Sync {
    async fn insert_payment(&self, purchase: &Purchase, fields: &Pairs) -> Result<Intake>;

    async fn payment(&self, lookup: Lookup<'_>) -> Result<Option<Payment>>;

    async fn save(&self, commit: Commit<'_>) -> Result<Saved>;

    /// Keeps a refund request that names no payment, with its case. Gives the fingerprint that
    /// its `unique_id` is stored with, which differs if the id was used before.
    async fn insert_stray_request(
        &self,
        request: &RequestRecord,
        entry: &Entry,
        case: &NewCase,
    ) -> Result<String>;

    /// For history that belongs to no payment.
    async fn record_loose(&self, entry: &Entry, case: Option<&NewCase>) -> Result<()>;

    /// Keeps it unless its id is bound already, and says whether that is what the id is bound to.
    async fn bind_notice(&self, binding: &Binding) -> Result<bool>;

    async fn claim_payments(&self, quotas: &[Quota], now: Time) -> Result<Claimed<Payment>>;

    async fn claim_webhooks(&self, quotas: &[Quota], now: Time) -> Result<Claimed<Webhook>>;

    async fn webhooks_of(&self, payment: &PaymentRef) -> Result<Vec<Webhook>>;

    /// A webhook that was cancelled while this attempt was in flight stays cancelled.
    async fn record_webhook_attempt(&self, attempt: &WebhookAttempt) -> Result<()>;
}

#[async_trait]
impl Records for Store {
    async fn insert_payment(&self, purchase: &Purchase, fields: &Pairs) -> Result<Intake> {
        self.insert_payment(purchase, fields).await
    }

    async fn payment(&self, lookup: Lookup<'_>) -> Result<Option<Payment>> {
        self.payment(lookup).await
    }

    async fn save(&self, commit: Commit<'_>) -> Result<Saved> {
        self.save(commit).await
    }

    async fn insert_stray_request(
        &self,
        request: &RequestRecord,
        entry: &Entry,
        case: &NewCase,
    ) -> Result<String> {
        self.insert_stray_request(request, entry, case).await
    }

    async fn record_loose(&self, entry: &Entry, case: Option<&NewCase>) -> Result<()> {
        self.record_loose(entry, case).await
    }

    async fn bind_notice(&self, binding: &Binding) -> Result<bool> {
        self.bind_notice(binding).await
    }

    async fn claim_payments(&self, quotas: &[Quota], now: Time) -> Result<Claimed<Payment>> {
        self.claim_payments(quotas, now).await
    }

    async fn claim_webhooks(&self, quotas: &[Quota], now: Time) -> Result<Claimed<Webhook>> {
        self.claim_webhooks(quotas, now).await
    }

    async fn webhooks_of(&self, payment: &PaymentRef) -> Result<Vec<Webhook>> {
        self.webhooks_of(payment).await
    }

    async fn record_webhook_attempt(&self, attempt: &WebhookAttempt) -> Result<()> {
        self.record_webhook_attempt(attempt).await
    }
}
