//! Sums and lists for the console and for metrics.

use std::collections::HashMap;

use serde::Deserialize;

use super::{PAGE_SIZE, Result, Settlement, Store, Verification};
use crate::{
    ids::AccountName,
    money::{Currency, SignedAmount},
    state::{PaymentState, Time},
};

#[derive(Deserialize)]
pub struct Total {
    pub account: AccountName,
    pub currency: Currency,
    pub payments: u64,
    pub paid: SignedAmount,
    pub refunded: SignedAmount,
    pub net: SignedAmount,
}

#[derive(Deserialize)]
pub struct DayCount {
    /// Its place among the days asked for.
    pub day: usize,
    pub state: PaymentState,
    pub count: u32,
}

#[derive(Deserialize)]
pub struct Backlog {
    pub open_cases: HashMap<String, u32>,
    /// By account.
    pub oldest_webhook: HashMap<AccountName, Time>,
    pub oldest_due: Option<Time>,
}

impl Store {
    /// Money taken and money returned, for each account apart, since some are for tests.
    pub async fn totals(&self, since: Time) -> Result<Vec<Total>> {
        let select = sqlx::query(
            "SELECT to_json(total) FROM (
                SELECT account, currency, sum(payments) AS payments, sum(paid) AS paid,
                    sum(refunded) AS refunded, sum(paid - refunded) AS net
                FROM (
                    SELECT account, o.paid_currency AS currency, 1 AS payments, o.paid_amount AS paid, 0 AS refunded
                    FROM payments p JOIN orders o ON o.payment = p.reference
                    WHERE p.created_at >= $1 AND o.state = 'paid'
                    UNION ALL
                    SELECT account, r.currency, 0, 0, r.amount
                    FROM refunds r JOIN payments p ON p.reference = r.payment
                    WHERE r.created_at >= $1 AND r.state = 'succeeded'
                    UNION ALL
                    SELECT account, coalesce(o.paid_currency, c.currency), 0, c.surplus, 0
                    FROM charges c JOIN payments p ON p.reference = c.payment JOIN orders o ON o.reference = c.order_reference
                    WHERE c.created_at >= $1 AND c.is_extra
                    UNION ALL
                    SELECT account, d.currency, 0, 0, d.amount
                    FROM disputes d JOIN payments p ON p.reference = d.payment
                    WHERE d.created_at >= $1 AND d.state = 'lost') moved
                GROUP BY account, currency ORDER BY account, currency) total",
        );
        self.patient().all(select.bind(since)).await
    }

    pub async fn outcomes_by_day(&self, day_starts: &[Time]) -> Result<Vec<DayCount>> {
        let select = sqlx::query(
            "SELECT to_json(counted) FROM (
                SELECT width_bucket(created_at, $1) - 1 AS day, state, count(*)
                FROM payments WHERE created_at >= $2 GROUP BY 1, 2) counted",
        );
        self.patient().all(select.bind(day_starts).bind(day_starts.first())).await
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

    /// Newest first: a page, and one more to show that there is a next.
    pub async fn settlements(&self, skip: u32) -> Result<Vec<Settlement>> {
        let select = sqlx::query(
            "SELECT to_json(s) FROM settlements s ORDER BY reported_at DESC, id OFFSET $1 LIMIT $2",
        );
        self.all(select.bind(i64::from(skip)).bind(PAGE_SIZE as i64 + 1)).await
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
