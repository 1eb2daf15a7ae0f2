//! Sums and lists for the console and for metrics.

use std::collections::HashMap;

use serde::Deserialize;

use super::{PAGE_SIZE, Result, Settlement, Store, Verification};
use crate::{ids::AccountName, state::Time};

#[derive(Deserialize)]
pub struct DayCount {
    pub all: u32,
    pub failed: u32,
    /// Neither paid nor failed.
    pub undecided: u32,
}

#[derive(Deserialize)]
pub struct Backlog {
    pub open_cases: HashMap<String, u32>,
    /// By account.
    pub oldest_webhook: HashMap<AccountName, Time>,
    pub oldest_due: Option<Time>,
}

impl Store {
    /// Most payments are paid, so those are what is left of a count that needs only an index.
    pub async fn outcomes_by_day(&self, day_starts: &[Time]) -> Result<Vec<DayCount>> {
        let select = sqlx::query(
            "WITH undecided AS MATERIALIZED (
                 SELECT created_at FROM payments WHERE state IN ('closing', 'held', 'too_late') AND created_at >= $1[1]
                 UNION ALL SELECT created_at FROM payments WHERE state = 'open' AND due_at IS NOT NULL)
             SELECT json_build_object(
                 'all', (SELECT count(*) FROM payments WHERE created_at >= start AND created_at < next),
                 'failed', (SELECT count(*) FROM payments WHERE state = 'failed' AND created_at >= start AND created_at < next),
                 'undecided', (SELECT count(*) FROM undecided WHERE created_at >= start AND created_at < next))
             FROM (SELECT start, coalesce(lead(start) OVER (ORDER BY start), 'infinity') AS next FROM unnest($1) start) days
             ORDER BY start",
        );
        self.patient().all(select.bind(day_starts)).await
    }

    /// Only work of `accounts` counts as due, since no other is claimed.
    pub async fn backlog(&self, accounts: &[AccountName]) -> Result<Backlog> {
        let select = sqlx::query(
            "SELECT json_build_object(
                'open_cases', (SELECT coalesce(json_object_agg(kind, count), '{}') FROM (
                    SELECT kind, count(*) FROM cases WHERE closed_at IS NULL GROUP BY kind) open),
                'oldest_webhook', (SELECT coalesce(json_object_agg(account, since), '{}') FROM (
                    SELECT account, min(coalesce(resent_at, queued_at)) AS since
                    FROM webhooks WHERE due_at IS NOT NULL GROUP BY account) waiting),
                'oldest_due', (SELECT min(due_at) FROM payments WHERE due_at IS NOT NULL AND account = ANY ($1)))",
        );
        self.one(select.bind(accounts)).await
    }

    /// Newest first: a page, and one more to show that there is a next. `named` is an id, or a bank
    /// reference as a bank's statement may have it: in any letter case, and among other words.
    pub async fn settlements(&self, named: Option<&str>, skip: u32) -> Result<Vec<Settlement>> {
        let select = sqlx::query(
            "SELECT to_json(s) FROM settlements s
             WHERE $3 IS NULL OR id = $3 OR lower(bank_reference) = lower($3)
                 OR length(bank_reference) >= 8 AND strpos(lower($3), lower(bank_reference)) > 0
             ORDER BY reported_at DESC, id OFFSET $1 LIMIT $2",
        );
        self.all(select.bind(i64::from(skip)).bind(PAGE_SIZE as i64 + 1).bind(named)).await
    }

    /// As `settlements`.
    pub async fn verifications(&self, skip: u32) -> Result<Vec<Verification>> {
        let select = sqlx::query(
            "SELECT to_json(v) FROM verifications v ORDER BY reported_at DESC, charge_id OFFSET $1 LIMIT $2",
        );
        self.all(select.bind(i64::from(skip)).bind(PAGE_SIZE as i64 + 1)).await
    }

    /// Every account that has a payment, found by skipping through an index.
    pub async fn accounts(&self) -> Result<Vec<AccountName>> {
        self.all(sqlx::query(
            "WITH RECURSIVE accounts (name) AS (SELECT min(account) FROM payments UNION ALL
                 SELECT (SELECT min(account) FROM payments WHERE account > name) FROM accounts WHERE name IS NOT NULL)
             SELECT to_json(name) FROM accounts WHERE name IS NOT NULL",
        ))
        .await
    }
}
