//! The payments and payouts whose records may be ahead of the ledger, and posting them.

use serde::{Deserialize, Serialize};
use sqlx::types::Json;

use super::insert_postings;
use crate::{
    ids::{PaymentRef, ProviderName},
    state::{Payment, Payout, Posting},
    store::{Result, Store},
};

/// Each is read after this, so posting it settles the rows with these `ids`.
#[derive(Deserialize)]
pub struct Unposted {
    pub ids: Vec<i64>,
    pub payments: Vec<PaymentRef>,
    pub payouts: Vec<(ProviderName, String)>,
    /// Nothing else was waiting.
    pub is_last: bool,
}

#[derive(Serialize)]
struct Version<'a> {
    reference: &'a PaymentRef,
    version: i32,
}

impl Store {
    /// The oldest `most`. Stored payments take whatever room is left, so news never waits for them.
    pub async fn unposted(&self, most: u16) -> Result<Unposted> {
        let select = sqlx::query(
            "WITH waiting AS (SELECT * FROM unposted ORDER BY id LIMIT $1),
             upgrade AS (SELECT reached FROM ledger_upgrade WHERE reached IS NOT NULL),
             turn AS (SELECT reached FROM ledger_upgrade
                 WHERE reached IS NOT NULL AND (SELECT count(*) FROM waiting) < $1 FOR UPDATE SKIP LOCKED),
             stored AS (SELECT next.* FROM turn, LATERAL (
                 SELECT DISTINCT payment FROM orders WHERE payment > reached ORDER BY payment LIMIT $1) next),
             moved_on AS (UPDATE ledger_upgrade SET reached = (SELECT max(payment) FROM stored HAVING count(*) = $1)
                 WHERE EXISTS (SELECT FROM turn) RETURNING reached),
             added AS (INSERT INTO unposted (payment) SELECT payment FROM stored s
                 WHERE EXISTS (SELECT FROM orders o WHERE payment = s.payment AND (state = 'paid'
                         OR EXISTS (SELECT FROM listed WHERE order_reference = o.reference OFFSET 0)) OFFSET 0)
                     OR EXISTS (SELECT FROM charges WHERE payment = s.payment OFFSET 0)
                     OR EXISTS (SELECT FROM refunds WHERE payment = s.payment OFFSET 0)
                     OR EXISTS (SELECT FROM disputes WHERE payment = s.payment OFFSET 0)
                 RETURNING *),
             batch AS (TABLE waiting UNION ALL TABLE added)
             SELECT json_build_object(
                 'ids', ARRAY(SELECT id FROM batch),
                 'payments', ARRAY(SELECT DISTINCT payment FROM batch WHERE payment IS NOT NULL),
                 'payouts', ARRAY(SELECT json_build_array(provider, payout) FROM batch
                     WHERE payout IS NOT NULL GROUP BY provider, payout),
                 'is_last', (SELECT count(*) FROM waiting) < $1
                     AND (NOT EXISTS (TABLE upgrade) OR EXISTS (SELECT FROM moved_on WHERE reached IS NULL)))",
        );
        self.patient().one(select.bind(i64::from(most))).await
    }

    /// Whether anything is waiting. It only reads, so a standby can tell too.
    pub async fn has_unposted(&self) -> Result<bool> {
        self.one(sqlx::query(
            "SELECT to_json(EXISTS (SELECT FROM unposted) OR reached IS NOT NULL) FROM ledger_upgrade",
        ))
        .await
    }

    /// Roughly how many payments and payouts are waiting.
    pub async fn count_unposted(&self) -> Result<u64> {
        let count = sqlx::query(
            "SELECT to_json((SELECT count(*) FROM unposted) + (SELECT count(*) FROM orders WHERE payment > reached))
             FROM ledger_upgrade",
        );
        self.patient().one(count).await
    }

    /// Leaves out a payment that has changed since it was read, or is being changed, and says
    /// whether there was none. Every other gets a new version, so a change that began before the
    /// news of it came starts again.
    pub async fn post_for_payments(
        &self,
        payments: &[Payment],
        postings: &[Posting],
        settled: &[i64],
    ) -> Result<bool> {
        let post = sqlx::query(concat!(
            "WITH unchanged AS MATERIALIZED (
                 SELECT locked.reference FROM jsonb_to_recordset($1) AS known (reference text, version int), LATERAL (
                     SELECT reference FROM payments WHERE (reference, version) = (known.reference, known.version)
                     FOR NO KEY UPDATE SKIP LOCKED) locked),
             guarded AS (UPDATE payments SET (version, posted_version) = (version + 1, version + 1)
                 WHERE reference = ANY (ARRAY(TABLE unchanged))),
             posted AS (",
            insert_postings!(before),
            "$2",
            insert_postings!(after),
            "WHERE r.payment IN (TABLE unchanged) ORDER BY place),
             settled AS (DELETE FROM unposted WHERE id = ANY ($3) AND payment IN (TABLE unchanged))
             SELECT to_json(count(*)) FROM unchanged"
        ));
        let versions = payments.iter().map(|payment| Version {
            reference: &payment.purchase.reference,
            version: payment.version,
        });
        let post = post.bind(Json(versions.collect::<Vec<_>>())).bind(Json(postings)).bind(settled);
        Ok(self.patient().one::<usize>(post).await? == payments.len())
    }

    /// As `post_for_payments`.
    pub async fn post_for_payout(
        &self,
        payout: &Payout,
        postings: &[Posting],
        settled: &[i64],
    ) -> Result<bool> {
        let post = sqlx::query(concat!(
            "WITH unchanged AS (UPDATE settlements SET version = $3 + 1
                 WHERE (provider, id) = ($1, $2) AND coalesce(version, 0) = $3 RETURNING true),
             posted AS (",
            insert_postings!(before),
            "$4",
            insert_postings!(after),
            "WHERE EXISTS (TABLE unchanged)),
             settled AS (DELETE FROM unposted
                 WHERE id = ANY ($5) AND (provider, payout) = ($1, $2) AND EXISTS (TABLE unchanged))
             SELECT to_json(EXISTS (TABLE unchanged))"
        ));
        let post = post.bind(&payout.provider).bind(&payout.id).bind(payout.version);
        self.patient().one(post.bind(Json(postings)).bind(settled)).await
    }
}
