//! Quoin's own book, a page at a time, and the record of each reconciliation.

use std::{collections::HashMap, ops::Range};

use chrono::{NaiveDate, TimeDelta};
use serde::{Serialize, de::DeserializeOwned};
use sqlx::types::Json;

use super::{Result, Store};
use crate::{
    books::Booked,
    config::Columns,
    ids::{AccountName, OrderRef, PaymentRef, ProviderName},
    state::Time,
};

/// When an account was last compared with Cornerstone's book.
#[derive(serde::Deserialize)]
pub struct PortalComparison {
    pub compared_at: Option<Time>,
    /// Of those that may be live.
    pub first_payment_since: Option<Time>,
}

impl PortalComparison {
    /// The first payment that is still to be compared, once a month has passed.
    pub fn overdue_since(&self, now: Time) -> Option<Time> {
        let first = self.first_payment_since?;
        (self.compared_at.unwrap_or(first) + TimeDelta::days(31) < now).then_some(first)
    }
}

macro_rules! booked {
    ($rest:literal) => {
        concat!(
            "SELECT to_json(b) FROM (
                 SELECT reference, account, unique_id, cart_id, state, amount, currency, tax, fee, json_array_length(items) AS courses,
                     paid_order, created_at, deadline,
                     ARRAY(SELECT json_build_object('reference', o.reference, 'provider', provider, 'provider_id', provider_id, 'charge_id', charge_id, 'mode', abilities -> 'mode',
                               'paid', CASE WHEN paid_amount IS NOT NULL THEN json_build_object('amount', paid_amount, 'currency', paid_currency) END)
                           FROM orders o WHERE payment = p.reference) AS orders,
                     ARRAY(SELECT c FROM charges c WHERE payment = p.reference) AS charges,
                     ARRAY(SELECT r FROM refunds r WHERE payment = p.reference) AS refunds,
                     ARRAY(SELECT d FROM disputes d WHERE payment = p.reference) AS disputes,
                     ARRAY(SELECT unique_id FROM refund_requests WHERE payment = p.reference) AS refund_requests,
                     ARRAY(SELECT json_build_object('refund', refund, 'amount', amount, 'created_at', created_at) FROM refund_requests
                           WHERE payment = p.reference AND state IN ('waiting', 'confirmed') AND refund IS NOT NULL) AS asked
                 FROM payments p WHERE ", $rest, ") b"
        )
    };
}

impl Store {
    /// Oldest first, and empty at the end.
    pub async fn booked_page(
        &self,
        account: &AccountName,
        period: &Range<Time>,
        after: Option<(Time, PaymentRef)>,
    ) -> Result<Vec<Booked>> {
        let select = sqlx::query(booked!(
            "account = $1 AND created_at >= $2 AND created_at < $3 AND (created_at > $2 OR reference > $4)
             ORDER BY created_at, reference LIMIT 2000"
        ));
        let (start, last) = after.unwrap_or((period.start, "".into()));
        self.patient()
            .all(select.bind(account).bind(start).bind(period.end).bind(last).persistent(false))
            .await
    }

    /// Earlier payments whose money went back within the period.
    pub async fn earlier_with_outgoings(
        &self,
        account: &AccountName,
        period: &Range<Time>,
    ) -> Result<Vec<String>> {
        let select = sqlx::query(
            "SELECT to_json(reference) FROM payments WHERE account = $1 AND created_at < $2 AND reference = ANY (ARRAY(
                 SELECT payment FROM refunds WHERE created_at >= $2 AND created_at < $3
                 UNION SELECT payment FROM disputes WHERE created_at >= $2 AND created_at < $3))",
        );
        self.patient().all(select.bind(account).bind(period.start).bind(period.end)).await
    }

    pub async fn providers_used(
        &self,
        account: &AccountName,
        period: &Range<Time>,
    ) -> Result<Vec<ProviderName>> {
        let select = sqlx::query(
            "SELECT to_json(provider) FROM payments p JOIN orders ON payment = p.reference
             WHERE account = $1 AND p.created_at >= $2 AND p.created_at < $3 GROUP BY provider",
        );
        self.patient().all(select.bind(account).bind(period.start).bind(period.end)).await
    }

    /// Of any account and day, by any of their ids.
    pub async fn booked_by_ids(&self, ids: &[String]) -> Result<Vec<Booked>> {
        let select = sqlx::query(booked!(
            "reference = ANY ($1 || ARRAY(
                 SELECT reference FROM payments WHERE unique_id = ANY ($1) OR cart_id = ANY ($1)
                 UNION ALL SELECT payment FROM orders WHERE reference = ANY ($1) OR provider_id = ANY ($1) OR charge_id = ANY ($1)
                 UNION ALL SELECT payment FROM refunds WHERE reference = ANY ($1) OR provider_id = ANY ($1)
                 UNION ALL SELECT payment FROM charges WHERE id = ANY ($1) AND surplus > 0
                 UNION ALL SELECT payment FROM refund_requests WHERE unique_id = ANY ($1)))
             ORDER BY state = 'paid' DESC, created_at DESC"
        ));
        self.patient().all(select.bind(ids).persistent(false)).await
    }

    /// By the provider's id for a charge or a dispute.
    pub async fn orders_known_by(
        &self,
        provider: &ProviderName,
        ids: &[&str],
    ) -> Result<HashMap<String, OrderRef>> {
        if ids.is_empty() {
            return Ok(HashMap::new());
        }
        let select = sqlx::query(
            "SELECT json_build_array(charge_id, reference) FROM orders WHERE provider = $1 AND charge_id = ANY ($2)
             UNION ALL SELECT json_build_array(id, reference) FROM charges JOIN orders ON reference = order_reference
                 WHERE provider = $1 AND id = ANY ($2) AND surplus > 0
             UNION ALL SELECT json_build_array(id, reference) FROM disputes JOIN orders ON reference = order_reference
                 WHERE provider = $1 AND id = ANY ($2)",
        );
        let pairs: Vec<(String, OrderRef)> =
            self.patient().all(select.bind(provider).bind(ids)).await?;
        Ok(pairs.into_iter().collect())
    }

    /// Which of these bought training units. It is not known once the request has been erased.
    pub async fn unit_purchases(&self, payments: &[&str]) -> Result<Vec<String>> {
        let select = sqlx::query(
            "SELECT to_json(payment) FROM personal_data WHERE payment = ANY ($1) AND EXISTS (
                 SELECT FROM json_array_elements(fields) field WHERE field ->> 0 = 'tu_purchase' AND lower(field ->> 1) = 'true')",
        );
        self.patient().all(select.bind(payments)).await
    }

    /// Takes the account's daily run until `until`, if it is due and the account had a payment
    /// before `settled`. Gives the last day that was checked, if any was.
    pub async fn claim_daily(
        &self,
        account: &AccountName,
        settled: Time,
        until: Time,
        now: Time,
    ) -> Result<Option<Option<NaiveDate>>> {
        let claim = sqlx::query(
            "INSERT INTO daily_reconciliations AS d (account, due_at)
             SELECT $1, $3 WHERE EXISTS (SELECT FROM payments WHERE account = $1 AND created_at < $2)
             ON CONFLICT (account) DO UPDATE SET due_at = $3 WHERE d.due_at <= $4
             RETURNING coalesce(to_json(checked_through), 'null')",
        );
        self.optional(claim.bind(account).bind(settled).bind(until).bind(now)).await
    }

    pub async fn plan_daily(
        &self,
        account: &AccountName,
        due_at: Time,
        checked_through: Option<NaiveDate>,
    ) -> Result<()> {
        let plan = sqlx::query(
            "UPDATE daily_reconciliations SET (due_at, checked_through) = ($2, coalesce($3, checked_through)) WHERE account = $1",
        );
        self.execute(plan.bind(account).bind(due_at).bind(checked_through)).await
    }

    pub async fn keep_reconciliation(
        &self,
        account: &AccountName,
        origin: &str,
        result: &impl Serialize,
        now: Time,
    ) -> Result<()> {
        let keep = sqlx::query(
            "INSERT INTO reconciliations (account, origin, ran_at, result) VALUES ($1, $2, $3, $4)
             ON CONFLICT (account, origin) DO UPDATE SET (ran_at, result) = (excluded.ran_at, excluded.result)",
        );
        self.execute(keep.bind(account).bind(origin).bind(now).bind(Json(result))).await
    }

    /// Each with its origin and time, newest first.
    pub async fn reconciliations<T: DeserializeOwned>(&self) -> Result<Vec<(String, Time, T)>> {
        self.all(sqlx::query("SELECT json_build_array(origin, ran_at, result) FROM reconciliations ORDER BY ran_at DESC")).await
    }

    /// The clerk's choice for a book of the account.
    pub async fn column_map(&self, account: &AccountName, book: &str) -> Result<Option<Columns>> {
        let select =
            sqlx::query("SELECT columns FROM column_maps WHERE (account, book) = ($1, $2)");
        self.optional(select.bind(account).bind(book)).await
    }

    pub async fn keep_column_map(
        &self,
        account: &AccountName,
        book: &str,
        columns: &Columns,
        chosen_by: &str,
    ) -> Result<()> {
        let keep = sqlx::query(
            "INSERT INTO column_maps (account, book, columns, chosen_by, chosen_at) VALUES ($1, $2, $3, $4, now())
             ON CONFLICT (account, book) DO UPDATE
             SET (columns, chosen_by, chosen_at) = (excluded.columns, excluded.chosen_by, excluded.chosen_at)",
        );
        self.execute(keep.bind(account).bind(book).bind(Json(columns)).bind(chosen_by)).await
    }

    pub async fn mark_portal_compared(&self, account: &AccountName, now: Time) -> Result<()> {
        let mark = sqlx::query(
            "INSERT INTO portal_comparisons (account, compared_at) VALUES ($1, $2)
             ON CONFLICT (account) DO UPDATE SET compared_at = excluded.compared_at",
        );
        self.execute(mark.bind(account).bind(now)).await
    }

    pub async fn portal_comparison(&self, account: &AccountName) -> Result<PortalComparison> {
        let select = sqlx::query(
            "SELECT json_build_object('compared_at', compared_at, 'first_payment_since', (
                 SELECT created_at FROM payments WHERE account = $1 AND created_at > coalesce(compared_at, '-infinity')
                     AND mode IS DISTINCT FROM 'test' ORDER BY created_at LIMIT 1))
             FROM (SELECT max(compared_at) AS compared_at FROM portal_comparisons WHERE account = $1) last",
        );
        self.patient().one(select.bind(account)).await
    }
}
