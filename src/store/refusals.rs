//! The latest refused requests and notices.

use serde::{Deserialize, Serialize};
use sqlx::types::Json;

use super::{Result, Store, sql::insert};
use crate::{config::Account, state::Time};

/// Of each kind, for each account or provider.
pub const REFUSALS_KEPT: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
pub enum MessageKind {
    #[strum(to_string = "Payment request")]
    Payment,
    #[strum(to_string = "Refund request")]
    Refund,
    Notice,
}

/// Anyone can cause one, so nothing in it comes from the message.
#[derive(Serialize, Deserialize)]
pub struct Refused {
    pub request_id: String,
    pub kind: MessageKind,
    /// The account, or for a notice the provider.
    pub addressee: String,
    pub at: Time,
    pub reason: String,
    /// `None` until they have been worked out, which may be never.
    pub causes: Option<Vec<String>>,
}

impl Store {
    /// Adds these, and drops those that they make too old to keep.
    pub async fn keep_refusals(&self, refusals: &[Refused]) -> Result<()> {
        let keep = sqlx::query(concat!(
            "WITH ranked AS (
                 SELECT *, row_number() OVER (
                     PARTITION BY kind, addressee ORDER BY at DESC, request_id) <= $2 AS is_kept
                 FROM (TABLE refusals
                       UNION ALL SELECT * FROM jsonb_populate_recordset(NULL::refusals, $1)) known),
             dropped AS (
                 DELETE FROM refusals WHERE request_id IN (
                     SELECT request_id FROM refusals
                     WHERE request_id IN (SELECT request_id FROM ranked WHERE NOT is_kept)
                     FOR UPDATE SKIP LOCKED)) ",
            insert!(refusals: request_id kind addressee at reason causes),
            "FROM ranked r
             WHERE is_kept AND request_id NOT IN (SELECT request_id FROM refusals)"
        ));
        self.execute(keep.bind(Json(refusals)).bind(REFUSALS_KEPT as i64)).await
    }

    pub async fn explain_refusal(&self, request_id: &str, causes: &[String]) -> Result<()> {
        let update = sqlx::query("UPDATE refusals SET causes = $2 WHERE request_id = $1");
        self.execute(update.bind(request_id).bind(causes)).await
    }

    /// Its requests and its providers' notices, newest first.
    pub async fn refusals_of(&self, account: &Account) -> Result<Vec<Refused>> {
        let select = sqlx::query(
            "SELECT to_json(r) FROM refusals r
             WHERE CASE kind WHEN 'notice' THEN addressee = ANY ($2) ELSE addressee = $1 END
             ORDER BY at DESC",
        );
        self.all(select.bind(&account.name).bind(&account.providers)).await
    }
}
