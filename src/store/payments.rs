//! Finding and claiming payments.

use std::sync::Arc;

use serde::Deserialize;
use sqlx::{Row, ValueRef, postgres::PgRow, types::Json};

use super::{
    Claimed, Quota, Result, Store, claims::claim_due, ledger::posting, save::insert_requests,
    sql::insert,
};
use crate::{
    cornerstone::Pairs,
    ids::{OrderRef, PaymentRef, ProviderName},
    state::{Dispute, Entry, Listed, Nearby, NewCase, Payment, Refund, RequestRecord, Time},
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

/// What most payments lack while they are being paid. Postgres takes longer to prepare for reading
/// these than to load all the rest, so a learner's or a notice's load only asks if there are any.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Extras {
    refunds: Vec<Refund>,
    requests: Vec<RequestRecord>,
    disputes: Vec<Dispute>,
    listed: Vec<Listed>,
    nearby: Nearby,
}

/// One statement, so that the parts are of one moment.
macro_rules! load_payment {
    ($extras:literal, $condition:expr) => {
        concat!(
            "SELECT row_to_json(p) AS payment, p.version, p.reference,
                (SELECT coalesce(json_agg(o ORDER BY length(reference), reference), '[]')
                    FROM orders o WHERE payment = p.reference) AS orders,
                (SELECT coalesce(json_agg(c ORDER BY created_at, id), '[]')
                    FROM charges c WHERE payment = p.reference) AS charges,
                (SELECT coalesce(json_agg(posted), '[]') FROM (SELECT ",
            posting!(),
            "FROM ledger l WHERE l.payment = p.reference ORDER BY l.id) posted) AS posted,",
            include_str!($extras),
            "AS extras FROM (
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
    ($extras:literal, $condition:literal) => {
        load_payment!($extras, concat!(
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
        let whole = |reference: &str| {
            sqlx::query(load_one!("extras.sql", "reference = $1")).bind(reference)
        };
        let query = match lookup {
            Lookup::Reference(_) => whole(key),
            Lookup::Token(_) => sqlx::query(load_one!("no_extras.sql", "token = $1")).bind(key),
            Lookup::Order(_) => sqlx::query(load_one!(
                "no_extras.sql",
                "reference = (SELECT payment FROM orders WHERE orders.reference = $1)"
            ))
            .bind(key),
            Lookup::Charge { provider, .. } => sqlx::query(load_one!(
                "extras.sql",
                "reference = (SELECT payment FROM orders
                    WHERE provider = $2 AND (charge_id = $1 OR orders.reference = ANY (ARRAY(
                        SELECT order_reference FROM charges WHERE id = $1 AND surplus > 0))) LIMIT 1)"
            ))
            .bind(key)
            .bind(provider),
        };
        let mut found = self.run(query).await?.pop();
        if let Some(row) = &found
            && row.try_get_raw("extras")?.is_null()
        {
            found = self.run(whole(row.try_get("reference")?)).await?.pop();
        }
        found.as_ref().map(read_payment).transpose()
    }

    pub async fn payments(&self, references: &[PaymentRef]) -> Result<Vec<Payment>> {
        let select =
            sqlx::query(load_payment!("extras.sql", "reference = ANY ($1)")).bind(references);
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
                load_payment!("extras.sql", "reference = ANY (ARRAY(SELECT key FROM due))"),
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
    let Extras { refunds, requests, disputes, listed, nearby } =
        row.try_get::<Json<_>, _>("extras")?.0;
    Ok(Payment {
        purchase: Arc::new(row.try_get::<Json<_>, _>("payment")?.0),
        standing: row.try_get::<Json<_>, _>("payment")?.0,
        version: row.try_get("version")?,
        orders: row.try_get::<Json<_>, _>("orders")?.0,
        charges: row.try_get::<Json<_>, _>("charges")?.0,
        posted: row.try_get::<Json<_>, _>("posted")?.0,
        refunds,
        requests,
        disputes,
        listed,
        nearby,
    })
}
