//! Commits a change: the state, its history, entries, cases and webhooks, or none of them.

use serde::Serialize;
use sqlx::{Postgres, QueryBuilder, Row, types::Json};

use super::{
    Draw, Error, Result, Store,
    ledger::insert_postings,
    sql::{assign, insert},
};
use crate::state::{Effects, Payment, Time};

/// It is written only if `before` is still the stored version.
#[derive(Clone, Copy)]
pub struct Commit<'a> {
    pub before: &'a Payment,
    pub after: &'a Payment,
    pub effects: &'a Effects,
    pub now: Time,
    /// For the call that is made next, so that it costs no statement of its own.
    pub draw: Option<&'a Draw>,
}

impl Commit<'_> {
    /// Whether `due_at` stays as it is stored. Work that is overdue may be under way, with a claim
    /// as its only lease. If any commit ended that, each reload or notice would start it again.
    pub fn leaves_any_claim(&self) -> bool {
        self.after.due_times().eq(self.before.due_times())
            && self.after.due_at().is_some_and(|due| due <= self.now)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Saved {
    Yes {
        /// When the draw will have room, if it has none now.
        wait: Option<Time>,
    },
    /// Someone else changed the payment first. Load it and decide again.
    Stale,
    /// A new refund request's `unique_id` belongs to a request about another payment.
    RequestIdTaken,
}

macro_rules! insert_requests {
    ($payment:literal) => {
        insert!(refund_requests: unique_id account fingerprint key_id amount currency state refund
            failure answered answered_success_in_time created_at deadline check_at answer_by
            reason_digest;
            payment = $payment)
    };
}
pub(super) use insert_requests;

/// One part of the statement. It writes only if `p`, the versioned update, found its row.
/// The rows, as JSON, go between `before` and `after`.
struct Part {
    before: &'static str,
    after: &'static str,
}

const NEW_OR_CHANGED_ORDERS: Part = Part {
    before: concat!(
        "orders_ AS (",
        insert!(orders: reference provider abilities state declined handoff provider_id charge_id
            paid_amount paid_currency tries created_at check_at watch refused_for; payment = "p.reference"),
        "FROM p, jsonb_populate_recordset(NULL::orders, "
    ),
    after: concat!(
        ") r ON CONFLICT (reference) DO UPDATE SET ",
        assign!("excluded." abilities state declined handoff provider_id charge_id paid_amount paid_currency
            tries check_at watch refused_for),
        ")"
    ),
};
const NEW_OR_CHANGED_REFUNDS: Part = Part {
    before: concat!(
        "refunds_ AS (",
        insert!(refunds: reference order_reference origin cause amount currency state provider_id
            tries created_at check_at released looked_at held_at; payment = "p.reference"),
        "FROM p, jsonb_populate_recordset(NULL::refunds, "
    ),
    after: concat!(
        ") r ON CONFLICT (reference) DO UPDATE SET ",
        assign!("excluded." state provider_id tries check_at released looked_at held_at),
        " WHERE stored.payment = excluded.payment)"
    ),
};
const NEW_CHARGES: Part = Part {
    before: concat!(
        "charges_ AS (",
        insert!(charges: order_reference id amount currency surplus is_extra created_at;
            payment = "p.reference"),
        "FROM p, jsonb_populate_recordset(NULL::charges, "
    ),
    after: ") r)",
};
const NEW_OR_CHANGED_DISPUTES: Part = Part {
    before: concat!(
        "disputes_ AS (",
        insert!(disputes: order_reference id stage state amount currency respond_by updated_at
            created_at; payment = "p.reference"),
        "FROM p, jsonb_populate_recordset(NULL::disputes, "
    ),
    after: concat!(
        ") r ON CONFLICT (payment, order_reference, id) DO UPDATE SET ",
        assign!("excluded." stage state amount currency respond_by updated_at),
        ")"
    ),
};
const NEW_REQUESTS: Part = Part {
    before: concat!(
        "new_requests AS (",
        insert_requests!("p.reference"),
        "FROM p, jsonb_populate_recordset(NULL::refund_requests, "
    ),
    after: ") r)",
};
const CHANGED_REQUESTS: Part = Part {
    before: concat!(
        "changed_requests AS (UPDATE refund_requests stored SET ",
        assign!("r." state refund failure answered answered_success_in_time check_at answer_by),
        " FROM jsonb_populate_recordset(NULL::refund_requests, "
    ),
    after: ") r WHERE stored.payment = (SELECT reference FROM p) AND stored.unique_id = r.unique_id)",
};
const HISTORY: Part = Part {
    before: concat!(
        "history_ AS (",
        insert!(history: at actor summary body; payment = "p.reference"),
        "FROM p, jsonb_populate_recordset(NULL::history, "
    ),
    after: ") r)",
};
const POSTINGS: Part = Part {
    before: concat!("postings AS (", insert_postings!(before)),
    after: concat!(insert_postings!(after), "WHERE EXISTS (SELECT FROM p))"),
};
const NEW_CASES: Part = Part {
    before: concat!(
        "new_cases AS (",
        insert!(cases: kind subject detail stake; payment = "p.reference", opened_at = "p.now"),
        "FROM p, jsonb_populate_recordset(NULL::cases, "
    ),
    after: ") r ON CONFLICT DO NOTHING)",
};
const RECURRING_CASES: Part = Part {
    before: concat!(
        "recurring_cases AS (",
        insert!(cases: kind subject detail stake; payment = "p.reference", opened_at = "p.now"),
        "FROM p, jsonb_populate_recordset(NULL::cases, "
    ),
    after: concat!(
        ") r ON CONFLICT (kind, subject) DO UPDATE SET ",
        assign!("excluded." detail stake closed_at closed_by note),
        ", announced = stored.announced AND stored.closed_at IS NULL,
        opened_at = CASE WHEN stored.closed_at IS NULL THEN stored.opened_at ELSE excluded.opened_at END,
        evidence = CASE WHEN stored.closed_at IS NULL THEN stored.evidence
            ELSE stored.evidence || concat('Closed once before by ', stored.closed_by, ': ', stored.note) END)"
    ),
};
const CLOSED_CASES: Part = Part {
    before: "closed_cases AS (UPDATE cases stored
        SET (closed_at, closed_by, note) = ((SELECT now FROM p), c.closed_by, c.note)
        FROM jsonb_populate_recordset(NULL::cases, ",
    after: ") c WHERE stored.closed_at IS NULL AND EXISTS (SELECT FROM p)
        AND (stored.kind, stored.subject) = (c.kind, c.subject))",
};
const CLOSED_WEBHOOK_CASES: Part = Part {
    before: "closed_webhook_cases AS (UPDATE cases stored
        SET (closed_at, closed_by, note) = ((SELECT now FROM p), c.closed_by, c.note)
        FROM jsonb_to_recordset(",
    after: ") c (event text, unique_id text, closed_by text, note text)
        JOIN webhooks w USING (event, unique_id)
        WHERE w.payment = (SELECT reference FROM p) AND stored.closed_at IS NULL
            AND stored.kind = 'webhook_undelivered' AND stored.subject = w.id::text)",
};
const EVIDENCE: Part = Part {
    before: "evidence AS (UPDATE cases stored SET evidence = stored.evidence || c.detail
        FROM jsonb_populate_recordset(NULL::cases, ",
    after: ") c WHERE stored.payment = (SELECT reference FROM p)
        AND (stored.kind, stored.subject) = (c.kind, c.subject) AND c.detail <> ALL (stored.evidence))",
};
const NEW_WEBHOOKS: Part = Part {
    before: concat!(
        "new_webhooks AS (",
        insert!(webhooks: event unique_id key_id outcome created_at deadline due_at;
            payment = "p.reference", account = "p.account", queued_at = "p.now"),
        "FROM p, jsonb_populate_recordset(NULL::webhooks, "
    ),
    after: ") r)",
};
const CANCELLED_WEBHOOKS: Part = Part {
    before: "cancelled_webhooks AS (UPDATE webhooks stored SET state = 'cancelled', due_at = NULL
        FROM jsonb_populate_recordset(NULL::webhooks, ",
    after: ") w WHERE stored.payment = (SELECT reference FROM p)
        AND stored.state IN ('queued', 'abandoned')
        AND (stored.event, stored.unique_id) = (w.event, w.unique_id))",
};

const RESENT_WEBHOOKS: Part = Part {
    before: "resent_webhooks AS (UPDATE webhooks stored
        SET state = 'queued', due_at = (SELECT now FROM p), resent_at = (SELECT now FROM p)
        FROM jsonb_populate_recordset(NULL::webhooks, ",
    after: ") w WHERE stored.payment = (SELECT reference FROM p)
        AND (stored.id, stored.attempts) = (w.id, w.attempts))",
};

struct Statement {
    sql: QueryBuilder<Postgres>,
}

impl Statement {
    fn add<T: Serialize>(&mut self, part: &Part, rows: &[T]) {
        if !rows.is_empty() {
            self.sql.push(", ").push(part.before).push_bind(Json(rows)).push(part.after);
        }
    }
}

/// Rows are only ever appended, so equal places hold the same row.
fn differing<'a, T: PartialEq>(before: &[T], after: &'a [T]) -> Vec<&'a T> {
    let differs = |(place, row): (usize, &'a T)| (before.get(place) != Some(row)).then_some(row);
    after.iter().enumerate().filter_map(differs).collect()
}

impl Store {
    pub(super) async fn save(&self, commit: Commit<'_>) -> Result<Saved> {
        let Commit { before, after, effects, now, draw } = commit;
        let mut statement = Statement { sql: QueryBuilder::new("") };
        (statement.sql)
            .push(
                "WITH p AS (UPDATE payments SET (state, failure, paid_order, returned, repeats) = (
                    SELECT state, failure, paid_order, returned, repeats
                    FROM jsonb_populate_record(NULL::payments, ",
            )
            .push_bind(Json(&after.standing))
            .push(")), version = version + 1, posted_version = version + 1, due_at = CASE WHEN ")
            .push_bind(commit.leaves_any_claim())
            .push(" THEN due_at ELSE ")
            .push_bind(after.due_at())
            .push(" END WHERE reference = ")
            .push_bind(&before.purchase.reference)
            .push(" AND version = ")
            .push_bind(before.version)
            .push(" RETURNING reference, account, ")
            .push_bind(now)
            .push(" AS now)");
        let (known_requests, new_requests) = after.requests.split_at(before.requests.len());
        statement.add(&NEW_OR_CHANGED_ORDERS, &differing(&before.orders, &after.orders));
        statement.add(&NEW_OR_CHANGED_REFUNDS, &differing(&before.refunds, &after.refunds));
        statement.add(&NEW_CHARGES, &differing(&before.charges, &after.charges));
        statement.add(&NEW_OR_CHANGED_DISPUTES, &differing(&before.disputes, &after.disputes));
        statement.add(&NEW_REQUESTS, new_requests);
        statement.add(&CHANGED_REQUESTS, &differing(&before.requests, known_requests));
        statement.add(&HISTORY, &effects.history);
        statement.add(&POSTINGS, &effects.postings);
        let (recurring, once): (Vec<_>, Vec<_>) =
            effects.cases.iter().partition(|case| case.kind.recurs());
        statement.add(&NEW_CASES, &once);
        statement.add(&RECURRING_CASES, &recurring);
        statement.add(&CLOSED_CASES, &effects.closed_cases);
        statement.add(&CLOSED_WEBHOOK_CASES, &effects.closed_webhook_cases);
        statement.add(&EVIDENCE, &effects.evidence);
        statement.add(&RESENT_WEBHOOKS, &effects.resent_webhooks);
        statement.add(&NEW_WEBHOOKS, &effects.webhooks);
        statement.add(&CANCELLED_WEBHOOKS, &effects.cancelled_webhooks);
        match draw {
            Some(draw) => draw.finish(&mut statement.sql, now),
            None => _ = statement.sql.push(" SELECT NULL::timestamptz FROM p"),
        }
        match self.run(statement.sql.build()).await {
            Ok(rows) => match rows.first() {
                Some(row) => Ok(Saved::Yes { wait: row.try_get(0)? }),
                None => Ok(Saved::Stale),
            },
            Err(Error::Refused(sqlx::Error::Database(error)))
                if error.constraint() == Some("refund_requests_pkey") =>
            {
                Ok(Saved::RequestIdTaken)
            }
            Err(error) => Err(error),
        }
    }
}
