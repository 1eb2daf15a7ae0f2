//! Reading and closing cases.

use serde::Deserialize;

use super::{PAGE_SIZE, Result, Store};
use crate::state::{CaseKind, Time};

#[derive(Deserialize)]
pub struct Case {
    pub id: i64,
    pub payment: Option<String>,
    pub kind: CaseKind,
    pub subject: String,
    pub detail: String,
    pub evidence: Vec<String>,
    pub opened_at: Time,
    pub closed_at: Option<Time>,
    pub closed_by: Option<String>,
    pub note: Option<String>,
}

impl Store {
    /// Newest first: a page, and one more to show that there is a next.
    pub async fn cases(&self, closed: bool, before: Option<i64>) -> Result<Vec<Case>> {
        let select = sqlx::query(match closed {
            false => {
                "SELECT to_json(c) FROM cases c WHERE closed_at IS NULL AND id < $1 ORDER BY id DESC LIMIT $2"
            }
            true => {
                "SELECT to_json(c) FROM cases c WHERE closed_at IS NOT NULL AND id < $1 ORDER BY id DESC LIMIT $2"
            }
        });
        self.all(select.bind(before.unwrap_or(i64::MAX)).bind(PAGE_SIZE as i64 + 1)).await
    }

    pub async fn cases_of(&self, payment: &str) -> Result<Vec<Case>> {
        let select = sqlx::query(
            "SELECT to_json(c) FROM cases c WHERE payment = $1 ORDER BY closed_at IS NOT NULL, id",
        );
        self.all(select.bind(payment)).await
    }

    /// Says whether it was still open. One waiting for a manual refund ends only with that refund,
    /// or its money would stay reserved with nobody looking.
    pub async fn close_case(&self, id: i64, operator: &str, note: &str, now: Time) -> Result<bool> {
        let close = sqlx::query(
            "WITH closed AS (
                UPDATE cases SET (closed_at, closed_by, note) = ($2, $3, $4)
                WHERE id = $1 AND closed_at IS NULL AND kind <> 'manual_refund' RETURNING payment)
             INSERT INTO history (payment, at, actor, summary)
             SELECT payment, $2, $3, 'Closed case ' || $1 FROM closed RETURNING true",
        );
        Ok(!self.run(close.bind(id).bind(now).bind(operator).bind(note)).await?.is_empty())
    }
}
