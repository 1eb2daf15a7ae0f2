//! What shows whether the service is well, and who is keeping watch.

use std::ops::Range;

use chrono::TimeDelta;
use serde::Deserialize;
use sqlx::types::Json;

use super::{Result, Served, Store, sql::insert};
use crate::{
    ids::{AccountName, ProviderName},
    money::Sums,
    state::{Signal, Time, Trouble},
};

#[derive(Deserialize)]
pub struct Vitals {
    pub signals: Vec<Signal>,
    pub stuck_webhooks: Vec<StuckWebhooks>,
    /// Of the accounts that were asked about.
    pub first_payment_due: Option<Time>,
    pub first_webhook_due: Option<Time>,
    /// The latest spell of each that has been announced.
    pub troubles: Vec<Trouble>,
    pub watched_at: Option<Time>,
    pub reminded_at: Option<Time>,
    pub oldest_open_case: Option<Time>,
    pub has_unannounced_cases: bool,
    pub channels_with_news: Vec<String>,
    /// By this instance, or by another that has shown itself in the last five seconds.
    pub served: Served,
}

impl Vitals {
    pub fn oldest_due(&self) -> Option<Time> {
        self.first_payment_due.into_iter().chain(self.first_webhook_due).min()
    }
}

/// An account's webhooks that are on their third attempt or later.
#[derive(Deserialize)]
pub struct StuckWebhooks {
    pub account: AccountName,
    pub since: Time,
    pub last_deadline: Time,
}

/// For the instance with the accounts in `$1` and the providers in `$2`, at the time `$3`.
macro_rules! vitals {
    () => {
        "SELECT to_json(vitals) FROM (SELECT
             ARRAY(SELECT s FROM signals s) AS signals,
             ARRAY(SELECT to_json(stuck) FROM (
                 SELECT account, min(coalesce(resent_at, queued_at)) AS since, max(deadline) AS last_deadline
                 FROM webhooks WHERE due_at IS NOT NULL AND attempts >= 3 AND account = ANY ($1)
                 GROUP BY account) stuck) AS stuck_webhooks,
             (SELECT min((SELECT min(due_at) FROM payments WHERE account = name))
              FROM unnest($1) name) AS first_payment_due,
             (SELECT min((SELECT min(due_at) FROM webhooks WHERE account = name))
              FROM unnest($1) name) AS first_webhook_due,
             ARRAY(SELECT t FROM troubles t) AS troubles,
             kept_at AS watched_at, reminded_at,
             (SELECT opened_at FROM cases WHERE closed_at IS NULL ORDER BY id LIMIT 1) AS oldest_open_case,
             EXISTS (SELECT FROM cases WHERE NOT announced) AS has_unannounced_cases,
             ARRAY(SELECT DISTINCT channel FROM notifications) AS channels_with_news,
             json_build_object(
                 'accounts', ARRAY(SELECT unnest($1) UNION SELECT unnest(accounts) FROM instances
                     WHERE seen_at > $3 - interval '5s' ORDER BY 1),
                 'providers', ARRAY(SELECT unnest($2) UNION SELECT unnest(providers) FROM instances
                     WHERE seen_at > $3 - interval '5s' ORDER BY 1)) AS served
         FROM watch) vitals"
    };
}

impl Store {
    /// Takes or renews the watch, and says whether `keeper` has it.
    pub async fn keep_watch(
        &self,
        keeper: &str,
        lease: TimeDelta,
        own: &Served,
        now: Time,
    ) -> Result<(bool, Vitals)> {
        let keep = sqlx::query(concat!(
            "WITH kept AS (UPDATE watch SET (keeper, kept_at) = ($4, $3)
                 WHERE coalesce(keeper = $4 OR kept_at < $3 - $5, true) RETURNING true),
             shown AS (INSERT INTO instances (name, accounts, providers, seen_at) VALUES ($4, $1, $2, $3)
                 ON CONFLICT (name) DO UPDATE SET (accounts, providers, seen_at) = ($1, $2, $3))
             SELECT json_build_array(EXISTS (SELECT FROM kept), (",
            vitals!(),
            "))"
        ));
        self.one(keep.bind(&own.accounts).bind(&own.providers).bind(now).bind(keeper).bind(lease))
            .await
    }

    /// Adds one instance's notes to what all have noted.
    pub async fn merge_signals(&self, signals: &[Signal]) -> Result<()> {
        let merge = sqlx::query(concat!(
            insert!(signals: subject activity first_ok_at ok_at failures failing_since failed_at
                symptom cause),
            "FROM jsonb_populate_recordset(NULL::signals, $1) r
             ON CONFLICT (subject, activity) DO UPDATE SET
                 first_ok_at = least(stored.first_ok_at, excluded.first_ok_at),
                 ok_at = greatest(stored.ok_at, excluded.ok_at),
                 failed_at = greatest(stored.failed_at, excluded.failed_at),
                 symptom = coalesce(excluded.symptom, stored.symptom),
                 cause = coalesce(excluded.cause, stored.cause),
                 (failures, failing_since) = (
                     SELECT excluded.failures + CASE WHEN goes_on THEN stored.failures ELSE 0 END,
                         CASE WHEN goes_on THEN stored.failing_since ELSE excluded.failing_since END
                     FROM (SELECT stored.failures > 0
                         AND coalesce(excluded.ok_at <= stored.failed_at, true)
                         AND coalesce(excluded.failing_since - stored.failed_at
                             < CASE stored.activity WHEN 'allowance' THEN $3 ELSE $2 END, true)
                         AS goes_on) run)",
        ));
        self.execute(merge.bind(Json(signals)).bind(Signal::MEMORY).bind(Signal::ALLOWANCE_MEMORY))
            .await
    }

    pub async fn vitals(&self, own: &Served, now: Time) -> Result<Vitals> {
        self.one(sqlx::query(vitals!()).bind(&own.accounts).bind(&own.providers).bind(now)).await
    }

    /// The successes that an account's portal has yet to take.
    pub async fn money_in_webhooks(&self, account: &str) -> Result<Sums> {
        let select = sqlx::query(
            "SELECT coalesce(json_agg(sums), '[]') FROM (
                 SELECT currency, sum((outcome -> 'success' ->> 'amount')::numeric) AS amount
                 FROM webhooks w JOIN payments ON reference = payment
                 WHERE w.account = $1 AND w.due_at IS NOT NULL AND outcome ? 'success' GROUP BY currency) sums",
        );
        self.one(select.bind(account)).await
    }

    /// The payments and refunds that are under way, at one provider or at any.
    pub async fn money_under_way(&self, provider: Option<&str>) -> Result<Sums> {
        let select = sqlx::query(
            "SELECT coalesce(json_agg(sums), '[]') FROM (
                 SELECT moving.currency, sum(moving.amount) AS amount FROM payments p, LATERAL (
                     SELECT p.currency, p.amount WHERE p.state IN ('open', 'closing') AND EXISTS (
                         SELECT FROM orders WHERE payment = p.reference AND provider = coalesce($1, provider))
                     UNION ALL SELECT r.currency, r.amount FROM refunds r JOIN orders o ON o.reference = order_reference
                     WHERE r.payment = p.reference AND r.state IN ('queued', 'sent', 'accepted', 'on_hold')
                       AND provider = coalesce($1, provider)) moving
                 WHERE p.due_at IS NOT NULL GROUP BY moving.currency) sums",
        );
        self.one(select.bind(provider)).await
    }

    /// How many payments that came within `period` were paid at the provider, up to `most`.
    pub async fn count_paid_at(
        &self,
        provider: &ProviderName,
        period: &Range<Time>,
        most: usize,
    ) -> Result<usize> {
        let count = sqlx::query(
            "SELECT to_json(count(*)) FROM (SELECT FROM payments p WHERE created_at > $2 AND created_at < $3
                 AND (SELECT provider FROM orders WHERE reference = p.paid_order) = $1 LIMIT $4) paid",
        );
        let count = count.bind(provider).bind(period.start).bind(period.end).bind(most as i64);
        self.patient().one(count).await
    }
}
