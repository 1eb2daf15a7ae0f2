//! The console's one search box.

use serde::Deserialize;
use sqlx::QueryBuilder;

use super::{Result, Selection, Store};
use crate::{
    cornerstone::Pairs,
    money::{Amount, Currency},
    state::{Entry, PaymentState, Time},
};

pub const PAGE_SIZE: usize = 50;

pub struct Filter<'a> {
    /// An id, a reference or an e-mail address, whole.
    pub text: Option<&'a str>,
    pub state: Option<PaymentState>,
    pub selection: &'a Selection,
    /// The last payment of the previous page.
    pub after: Option<&'a str>,
}

#[derive(Deserialize)]
pub struct Found {
    pub reference: String,
    pub account: String,
    pub unique_id: String,
    pub amount: Amount,
    pub currency: Currency,
    pub state: PaymentState,
    pub created_at: Time,
    pub email: Option<String>,
    pub has_open_case: bool,
}

impl Store {
    /// Newest first: a page, and one more to show that there is a next.
    pub async fn search(&self, filter: &Filter<'_>) -> Result<Vec<Found>> {
        let mut sql = QueryBuilder::new(
            "SELECT to_json(found) FROM (
                SELECT reference, account, unique_id, amount, currency, state, created_at,
                    (SELECT email FROM personal_data WHERE payment = reference) AS email,
                    EXISTS (SELECT FROM cases WHERE payment = reference AND closed_at IS NULL OFFSET 0) AS has_open_case
                FROM payments WHERE true",
        );
        if let Some(text) = filter.text {
            // Each branch is one index lookup, so the cost does not grow with the table.
            sql.push(" AND reference = ANY (ARRAY(SELECT hit FROM (SELECT ");
            sql.push_bind(text).push("::text AS typed, ");
            sql.push_bind(text.to_uppercase()).push("::text AS upper, ");
            sql.push_bind(text.to_lowercase()).push(
                "::text AS lower) t, LATERAL (
                    SELECT upper AS hit
                    UNION ALL SELECT reference FROM payments WHERE unique_id = typed OR cart_id = typed
                    UNION ALL SELECT payment FROM personal_data WHERE email = lower OR shipping_email = lower
                    UNION ALL SELECT payment FROM orders WHERE reference = upper OR provider_id = typed OR charge_id = typed
                    UNION ALL SELECT payment FROM refunds WHERE reference = upper OR provider_id = typed
                    UNION ALL SELECT payment FROM charges WHERE id = typed AND surplus > 0
                    UNION ALL SELECT payment FROM disputes WHERE id = typed
                    UNION ALL SELECT payment FROM refund_requests WHERE unique_id = typed) hits))",
            );
        }
        if let Some(state) = filter.state {
            // Written out, so that the planner can use the index of unusual states.
            sql.push(format_args!(" AND state = '{state}'"));
        }
        filter.selection.push_conditions(&mut sql, "created_at");
        if let Some(after) = filter.after {
            sql.push(" AND (created_at, reference) < (SELECT created_at, reference FROM payments WHERE reference = ");
            sql.push_bind(after).push(")");
        }
        sql.push(format_args!(
            " ORDER BY created_at DESC, reference DESC LIMIT {}) found",
            PAGE_SIZE + 1
        ));
        self.patient().all(sql.build()).await
    }

    /// Every account that has a payment, found by skipping through an index.
    pub async fn accounts(&self) -> Result<Vec<String>> {
        self.all(sqlx::query(
            "WITH RECURSIVE accounts (name) AS (SELECT min(account) FROM payments UNION ALL
                 SELECT (SELECT min(account) FROM payments WHERE account > name) FROM accounts WHERE name IS NOT NULL)
             SELECT to_json(name) FROM accounts WHERE name IS NOT NULL",
        ))
        .await
    }

    /// With no payment, the latest entries that belong to none.
    pub async fn history(&self, payment: Option<&str>) -> Result<Vec<Entry>> {
        self.all(match payment {
            Some(payment) => {
                sqlx::query("SELECT to_json(h) FROM history h WHERE payment = $1 ORDER BY at, id")
                    .bind(payment)
            }
            None => sqlx::query(
                "SELECT to_json(h) FROM history h WHERE payment IS NULL ORDER BY id DESC LIMIT 100",
            ),
        })
        .await
    }

    /// The request as it was signed, unless it has been erased.
    pub async fn request_fields(&self, payment: &str) -> Result<Option<Pairs>> {
        self.optional(
            sqlx::query("SELECT fields FROM personal_data WHERE payment = $1").bind(payment),
        )
        .await
    }
}
