//! Webhooks waiting for Cornerstone, and what became of each attempt.

use serde::Deserialize;
use sqlx::{Row, types::Json};

use super::{Claimed, Quota, Result, Store, claims::claim_due};
use crate::{
    cornerstone::{Outcome, WebhookEvent},
    ids::{AccountName, PaymentRef, UniqueId},
    state::{Entry, NewCase, Time, Window},
};

#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Webhook {
    pub id: i64,
    pub payment: PaymentRef,
    pub account: AccountName,
    pub event: WebhookEvent,
    pub unique_id: UniqueId,
    pub key_id: Option<String>,
    pub outcome: Outcome,
    pub created_at: Time,
    pub deadline: Time,
    pub queued_at: Time,
    pub resent_at: Option<Time>,
    pub due_at: Option<Time>,
    pub state: WebhookState,
    pub attempts: u32,
    pub delivered_at: Option<Time>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum WebhookState {
    Queued,
    Delivered,
    /// No longer true, or no longer needed. It is never sent again.
    Cancelled,
    /// Tried for a day in vain.
    Abandoned,
}

impl Webhook {
    /// A failure that never arrives misses nothing: Cornerstone assumes it.
    pub fn missed_its_deadline(&self, now: Time) -> bool {
        matches!(self.outcome, Outcome::Success { .. })
            && self.state != WebhookState::Cancelled
            && self.queued_at < self.deadline
            && self.delivered_at.unwrap_or(now) >= self.deadline
    }

    pub fn is_being_resent(&self) -> bool {
        self.resent_at.is_some() && self.due_at == self.resent_at
    }

    pub fn window(&self) -> Window {
        Window { created_at: self.created_at, deadline: self.deadline }
    }
}

#[derive(Clone, Copy)]
pub enum Delivery {
    Delivered,
    RetryAt(Time),
    Abandoned,
}

#[derive(Clone)]
pub struct WebhookAttempt {
    pub webhook: Webhook,
    pub delivery: Delivery,
    pub entry: Entry,
    pub case: Option<NewCase>,
}

impl Store {
    pub(super) async fn claim_webhooks(
        &self,
        quotas: &[Quota],
        now: Time,
    ) -> Result<Claimed<Webhook>> {
        let claim = claim_due!(
            "webhooks",
            "id",
            ", attempts = attempts + 1",
            "SELECT to_json(claimed) FROM claimed"
        );
        self.claim(claim, quotas, now, |row| Ok(row.try_get::<Json<_>, _>(0)?.0)).await
    }

    pub(super) async fn webhooks_of(&self, payment: &PaymentRef) -> Result<Vec<Webhook>> {
        self.all(
            sqlx::query("SELECT to_json(w) FROM webhooks w WHERE payment = $1 ORDER BY id")
                .bind(payment),
        )
        .await
    }

    pub(super) async fn record_webhook_attempt(&self, attempt: &WebhookAttempt) -> Result<()> {
        let WebhookAttempt { webhook, delivery, entry, case } = attempt;
        let (state, due_at, delivered_at) = match *delivery {
            Delivery::Delivered => (WebhookState::Delivered, None, Some(entry.at)),
            Delivery::RetryAt(at) => (WebhookState::Queued, Some(at), None),
            Delivery::Abandoned => (WebhookState::Abandoned, None, None),
        };
        let record = sqlx::query(
            "WITH webhook AS (
                UPDATE webhooks SET delivered_at = coalesce(delivered_at, $5),
                    state = CASE WHEN state = 'queued' THEN $3 ELSE state END,
                    due_at = CASE WHEN state = 'queued' THEN $4 END
                WHERE id = $1),
            new_case AS (
                INSERT INTO cases (payment, kind, subject, detail, stake, opened_at)
                SELECT $2, c.kind, c.subject, c.detail,
                        (SELECT jsonb_build_object('currency', currency, 'amount', outcome -> 'success' -> 'amount')
                         FROM webhooks JOIN payments ON reference = payment WHERE id = $1), $6
                FROM jsonb_populate_recordset(NULL::cases, $10) c ON CONFLICT DO NOTHING),
             -- The case that waited for it: closed by a delivery in time, and told of a late one.
             its_case AS (
                 UPDATE cases SET (closed_at, closed_by, note, evidence) = (
                     CASE WHEN $5 < w.deadline THEN $6 END, CASE WHEN $5 < w.deadline THEN $7 END,
                     CASE WHEN $5 < w.deadline THEN 'It was delivered in time after all.' END, evidence || $8)
                 FROM webhooks w JOIN payments p ON p.reference = w.payment
                 WHERE $5 IS NOT NULL AND w.id = $1 AND cases.payment = $2 AND closed_at IS NULL AND kind = 'webhook_undelivered'
                   AND subject IN (w.id::text, CASE w.event WHEN 'Payment' THEN p.paid_order END))
             INSERT INTO history (payment, at, actor, summary, body) VALUES ($2, $6, $7, $8, $9)",
        )
        .bind(webhook.id)
        .bind(&webhook.payment)
        .bind(state.to_string())
        .bind(due_at)
        .bind(delivered_at)
        .bind(entry.at)
        .bind(&entry.actor)
        .bind(&entry.summary)
        .bind(&entry.body)
        .bind(Json(case.as_slice()));
        self.execute(record).await
    }
}
