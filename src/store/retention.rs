//! Erasing personal data, and sweeping up short-lived rows. Money records are never touched.

use super::{Result, Store};
use crate::state::Time;

/// What erasing one e-mail address would touch.
#[derive(serde::Deserialize)]
pub struct Erasure {
    pub payments: u64,
    pub names: Vec<String>,
    pub open_cases: Vec<i64>,
}

impl Erasure {
    pub fn warning(&self) -> Option<String> {
        let ids: Vec<_> = self.open_cases.iter().map(i64::to_string).collect();
        (!ids.is_empty()).then(|| {
            format!(
                "This learner has an open case ({}). After erasure, nothing here says whom to enrol or refund.",
                ids.join(", ")
            )
        })
    }
}

impl Store {
    /// `email` is in lower case.
    pub async fn preview_erasure(&self, email: &str) -> Result<Erasure> {
        let select = sqlx::query(
            "WITH theirs AS (SELECT payment, buyer ->> 'name' AS name FROM personal_data WHERE email = $1 OR shipping_email = $1)
             SELECT json_build_object('payments', (SELECT count(*) FROM theirs),
                 'names', ARRAY(SELECT DISTINCT name FROM theirs WHERE name IS NOT NULL LIMIT 5),
                 'open_cases', ARRAY(SELECT id FROM cases JOIN theirs USING (payment) WHERE closed_at IS NULL ORDER BY id))",
        );
        self.one(select.bind(email)).await
    }

    /// Erases one batch of what is older than `cutoff`, and says whether there was any.
    pub async fn erase_batch(&self, cutoff: Time) -> Result<bool> {
        let erase = sqlx::query(
            "WITH people AS (
                DELETE FROM personal_data WHERE payment = ANY (ARRAY(
                    SELECT payment FROM personal_data WHERE created_at < $1
                    ORDER BY created_at LIMIT 500 FOR UPDATE SKIP LOCKED))
                RETURNING true),
             bodies AS (
                UPDATE history SET body = NULL WHERE id = ANY (ARRAY(
                    SELECT id FROM history WHERE body IS NOT NULL AND at < $1
                    ORDER BY at LIMIT 500 FOR NO KEY UPDATE SKIP LOCKED))
                RETURNING true)
             SELECT to_json(EXISTS (SELECT FROM people) OR EXISTS (SELECT FROM bodies))",
        );
        self.patient().one(erase.bind(cutoff)).await
    }

    /// `email` is in lower case. Gives the number of payments.
    pub async fn erase_learner(&self, email: &str, actor: &str, now: Time) -> Result<i64> {
        let erase = sqlx::query(
            "WITH people AS (
                DELETE FROM personal_data WHERE email = $1 OR shipping_email = $1 RETURNING payment),
             bodies AS (
                UPDATE history SET body = NULL
                WHERE body IS NOT NULL AND payment = ANY (ARRAY(SELECT payment FROM people))),
             loose_bodies AS (
                UPDATE history SET body = NULL WHERE payment IS NULL AND strpos(lower(body), $1) > 0),
             entries AS (
                INSERT INTO history (payment, at, actor, summary)
                SELECT payment, $2, $3, 'Personal data erased on request' FROM people)
             SELECT to_json(count(*)) FROM people",
        );
        self.patient().one(erase.bind(email).bind(now).bind(actor)).await
    }

    pub async fn sweep(&self, now: Time) -> Result<()> {
        let sweep = sqlx::query(
            "WITH sessions AS (DELETE FROM console_sessions WHERE expires_at < $1),
             gone AS (DELETE FROM instances WHERE seen_at < $1 - interval '1 day'),
             unsendable AS (DELETE FROM notifications WHERE queued_at < $1 - interval '30 days')
             DELETE FROM rate_limits WHERE used_at < $1 - interval '2 hours'",
        );
        self.patient().execute(sweep.bind(now)).await
    }
}
