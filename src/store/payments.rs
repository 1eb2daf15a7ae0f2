//! Finding and claiming payments.

use std::sync::Arc;

use sqlx::{Row, postgres::PgRow, types::Json};

use super::{
    Claimed, Quota, Result, Store, claims::claim_due, ledger::posting, save::insert_requests,
    sql::insert,
};
use crate::{
    cornerstone::Pairs,
    ids::{OrderRef, PaymentRef, ProviderName},
    state::{Entry, NewCase, Payment, RequestRecord, Time},
};

#[derive(Clone, Copy)]
pub enum Lookup<'a> {
    Reference(&'a PaymentRef),
    Token(&'a str),
    Order(&'a OrderRef),
    /// By a provider's id for the money taken.
    Charge {
        provider: &'a ProviderName,
        id: &'a str,
    },
}

/// One statement, so that the parts are of one moment.
macro_rules! load_payment {
    ($condition:expr) => {
        concat!(
            "SELECT row_to_json(p), p.version,
                (SELECT coalesce(json_agg(o ORDER BY length(reference), reference), '[]')
                    FROM orders o WHERE payment = p.reference),
                (SELECT coalesce(json_agg(r ORDER BY created_at, reference), '[]')
                    FROM refunds r WHERE payment = p.reference),
                (SELECT coalesce(json_agg(q ORDER BY created_at, unique_id), '[]') FROM (
                    SELECT asked.*, successes.* FROM refund_requests asked, LATERAL (
                        SELECT coalesce(max(w.attempts) > 0, false) AS success_posted,
                            coalesce(min(w.delivered_at) < asked.deadline, false)
                                AS success_delivered_in_time
                        FROM webhooks w WHERE w.payment = p.reference AND w.event = 'Refund'
                            AND w.unique_id = asked.unique_id AND w.outcome ? 'success'
                    ) successes WHERE asked.payment = p.reference) q),
                (SELECT coalesce(json_agg(c ORDER BY created_at, id), '[]')
                    FROM charges c WHERE payment = p.reference),
                (SELECT coalesce(json_agg(d ORDER BY created_at, id), '[]')
                    FROM disputes d WHERE payment = p.reference),",
            include_str!("nearby.sql"),
            ", (SELECT coalesce(json_agg(l ORDER BY order_reference, id COLLATE \"C\"), '[]') FROM (
                SELECT order_reference, id, kind, at, currency, amount, json_build_object(
                    'fee', fee, 'tax', tax, 'net', net, 'settled_in', settled_in, 'payout', payout,
                    'bank_reference', bank_reference, 'paid_out_at', coalesce(paid_out_at, (
                        SELECT reported_at FROM settlements s
                        WHERE (s.provider, s.id) = (o.provider, payout) AND status IS NOT NULL))) AS costs
                FROM orders o, LATERAL (SELECT * FROM listed WHERE order_reference = o.reference OFFSET 0) row
                WHERE o.payment = p.reference) l),
            (SELECT coalesce(json_agg(posted), '[]') FROM (SELECT ",
            posting!(),
            "FROM ledger l WHERE l.payment = p.reference ORDER BY l.id) posted),
            p.reference
            FROM (
                SELECT payments.*, buyer, purchase_key
                FROM payments LEFT JOIN personal_data ON payment = reference WHERE ",
            $condition,
            ") p"
        )
    };
}

/// Planning a load takes ten times as long as running it. Postgres reuses a plan only if that looks
/// no dearer than one made for the given key, and after an `ANALYZE` it can misjudge that for good.
/// The series is never run. It is long only to a planner that knows the key, so reuse always wins.
macro_rules! load_one {
    ($condition:literal) => {
        load_payment!(concat!(
            $condition,
            " AND (version >= 0 OR (SELECT count(*) FROM generate_series(1, 1000000 + length($1))) < 0)"
        ))
    };
}

impl Store {
    pub(super) async fn payment(&self, lookup: Lookup<'_>) -> Result<Option<Payment>> {
        let key: &str = match lookup {
            Lookup::Reference(reference) => reference,
            Lookup::Order(reference) => reference,
            Lookup::Token(key) | Lookup::Charge { id: key, .. } => key,
        };
        if key.contains('\0') {
            return Ok(None);
        }
        let query = match lookup {
            Lookup::Reference(_) => sqlx::query(load_one!("reference = $1")).bind(key),
            Lookup::Token(_) => sqlx::query(load_one!("token = $1")).bind(key),
            Lookup::Order(_) => sqlx::query(load_one!(
                "reference = (SELECT payment FROM orders WHERE orders.reference = $1)"
            ))
            .bind(key),
            Lookup::Charge { provider, .. } => sqlx::query(load_one!(
                "reference = (SELECT payment FROM orders
                    WHERE provider = $2 AND (charge_id = $1 OR orders.reference = ANY (ARRAY(
                        SELECT order_reference FROM charges WHERE id = $1 AND surplus > 0))) LIMIT 1)"
            ))
            .bind(key)
            .bind(provider),
        };
        self.run(query).await?.last().map(read_payment).transpose()
    }

    pub async fn payments(&self, references: &[PaymentRef]) -> Result<Vec<Payment>> {
        let select = sqlx::query(load_payment!("reference = ANY ($1)")).bind(references);
        self.patient().run(select).await?.iter().map(read_payment).collect()
    }

    pub(super) async fn claim_payments(
        &self,
        quotas: &[Quota],
        now: Time,
    ) -> Result<Claimed<Payment>> {
        let claim = claim_due!(
            "payments",
            "reference",
            "",
            concat!(
                "SELECT loaded.*, claimed.version AS claimed_version FROM claimed JOIN (",
                load_payment!("reference = ANY (ARRAY(SELECT key FROM due))"),
                ") loaded USING (reference)"
            )
        );
        let read =
            |row: &PgRow| Ok((read_payment(row)?, row.try_get::<i32, _>("claimed_version")?));
        let Claimed { rows: found, next_due } = self.claim(claim, quotas, now, read).await?;
        let mut rows = Vec::new();
        for (payment, claimed_version) in found {
            // A change that committed during the statement is claimed with it, and was not read.
            match payment.version == claimed_version {
                true => rows.push(payment),
                false => {
                    rows.extend(self.payment(Lookup::Reference(&payment.purchase.reference)).await?)
                }
            }
        }
        Ok(Claimed { rows, next_due })
    }

    pub(super) async fn insert_stray_request(
        &self,
        request: &RequestRecord,
        entry: &Entry,
        case: &NewCase,
    ) -> Result<String> {
        let insert = sqlx::query(concat!(
            "WITH request AS (",
            insert_requests!("NULL"),
            "FROM jsonb_populate_record(NULL::refund_requests, $1) r
                ON CONFLICT DO NOTHING RETURNING created_at),
            entry AS (",
            insert!(history: at actor summary body),
            "FROM request, jsonb_populate_record(NULL::history, $2) r) ",
            insert!(cases: kind subject detail stake; opened_at = "request.created_at"),
            "FROM request, jsonb_populate_record(NULL::cases, $3) r",
        ));
        self.execute(insert.bind(Json(request)).bind(Json(entry)).bind(Json(case))).await?;
        let stored = sqlx::query(
            "SELECT to_json(fingerprint) FROM refund_requests WHERE unique_id = $1 AND account = $2",
        );
        self.one(stored.bind(&request.unique_id).bind(&request.account)).await
    }

    /// With no payment, the latest entries that belong to none.
    pub async fn history(&self, payment: Option<&PaymentRef>) -> Result<Vec<Entry>> {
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
    pub async fn request_fields(&self, payment: &PaymentRef) -> Result<Option<Pairs>> {
        self.optional(
            sqlx::query("SELECT fields FROM personal_data WHERE payment = $1").bind(payment),
        )
        .await
    }
}

fn read_payment(row: &PgRow) -> Result<Payment> {
    Ok(Payment {
        purchase: Arc::new(row.try_get::<Json<_>, _>(0)?.0),
        standing: row.try_get::<Json<_>, _>(0)?.0,
        version: row.try_get(1)?,
        orders: row.try_get::<Json<_>, _>(2)?.0,
        refunds: row.try_get::<Json<_>, _>(3)?.0,
        requests: row.try_get::<Json<_>, _>(4)?.0,
        charges: row.try_get::<Json<_>, _>(5)?.0,
        disputes: row.try_get::<Json<_>, _>(6)?.0,
        nearby: row.try_get::<Json<_>, _>(7)?.0,
        listed: row.try_get::<Json<_>, _>(8)?.0,
        posted: row.try_get::<Json<_>, _>(9)?.0,
    })
}
