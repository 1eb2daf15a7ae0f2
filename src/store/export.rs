//! Payments and refunds by account and date, a page at a time.

use chrono::{Datelike, NaiveDate, NaiveTime};
use serde::Deserialize;
use sqlx::{Postgres, QueryBuilder};

use super::{Result, Store};
use crate::{
    money::{Amount, Currency},
    state::Time,
};

const ROWS_A_PAGE: usize = 1000;

/// Days are in UTC, and both ends are included.
#[derive(Clone, Default)]
pub struct Selection {
    pub account: Option<String>,
    pub from: Option<NaiveDate>,
    pub to: Option<NaiveDate>,
}

impl Selection {
    pub fn day(text: &str) -> std::result::Result<NaiveDate, &'static str> {
        let day = text.parse().ok().filter(|day: &NaiveDate| (1000..=9999).contains(&day.year()));
        day.ok_or("a date is written as 2026-12-31")
    }

    pub(super) fn push_conditions(
        &self,
        sql: &mut QueryBuilder<Postgres>,
        time_column: &'static str,
    ) {
        let midnight = |day: NaiveDate| day.and_time(NaiveTime::MIN).and_utc();
        if let Some(account) = &self.account {
            sql.push(" AND account = ").push_bind(account);
        }
        if let Some(first) = self.from {
            sql.push(format_args!(" AND {time_column} >= ")).push_bind(midnight(first));
        }
        if let Some(next) = self.to.and_then(|last| last.succ_opt()) {
            sql.push(format_args!(" AND {time_column} < ")).push_bind(midnight(next));
        }
    }
}

#[derive(Deserialize)]
pub struct ExportRow {
    pub kind: String,
    pub created_at: Time,
    pub account: String,
    pub reference: String,
    pub payment: String,
    pub unique_id: Option<String>,
    pub cart_id: Option<String>,
    pub state: String,
    pub currency: Currency,
    pub amount: Amount,
    pub paid_currency: Option<Currency>,
    pub paid_amount: Option<Amount>,
    pub provider: Option<String>,
    pub provider_id: Option<String>,
    pub origin: Option<String>,
    pub email: Option<String>,
    pub failure: Option<String>,
}

impl Store {
    /// Oldest first, and empty at the end. No snapshot is held between pages.
    pub async fn export_page(
        &self,
        selection: &Selection,
        after: Option<&ExportRow>,
    ) -> Result<Vec<ExportRow>> {
        let mut sql = QueryBuilder::new("SELECT to_json(page) FROM (");
        let halves = [
            "(SELECT 'payment' AS kind, x.created_at, account, x.reference, x.reference AS payment,
                unique_id, cart_id, x.state, currency, amount, o.paid_currency, o.paid_amount,
                o.provider, coalesce(o.charge_id, o.provider_id) AS provider_id, NULL AS origin,
                (SELECT email FROM personal_data WHERE payment = x.reference) AS email, failure
             FROM payments x LEFT JOIN LATERAL (
                SELECT * FROM orders WHERE payment = x.reference
                ORDER BY reference = x.paid_order DESC, state = 'paid' DESC, reference DESC LIMIT 1) o ON true
             WHERE true",
            " UNION ALL (SELECT 'refund', x.created_at, account, x.reference, x.payment,
                (SELECT unique_id FROM refund_requests q WHERE q.payment = x.payment AND refund = x.reference
                    ORDER BY created_at DESC LIMIT 1),
                cart_id, x.state, x.currency, x.amount, NULL, NULL,
                (SELECT provider FROM orders WHERE reference = order_reference), provider_id, origin,
                (SELECT email FROM personal_data WHERE payment = x.payment), NULL
             FROM refunds x JOIN payments p ON p.reference = x.payment WHERE true",
        ];
        for half in halves {
            selection.push_conditions(sql.push(half), "x.created_at");
            if let Some(last) = after {
                sql.push(" AND (x.created_at, x.reference) > (").push_bind(last.created_at);
                sql.push(", ").push_bind(&last.reference).push(")");
            }
            sql.push(format_args!(" ORDER BY x.created_at, x.reference LIMIT {ROWS_A_PAGE})"));
        }
        sql.push(format_args!(" ORDER BY created_at, reference LIMIT {ROWS_A_PAGE}) page"));
        self.patient().all(sql.build()).await
    }

    pub async fn has_payments_of(&self, account: &str) -> Result<bool> {
        self.one(
            sqlx::query("SELECT to_json(EXISTS (SELECT FROM payments WHERE account = $1))")
                .bind(account),
        )
        .await
    }
}
