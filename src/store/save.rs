//! Commits a change: the state, its history, its cases and its webhooks, or none of them.

use serde::Serialize;
use sqlx::{Postgres, QueryBuilder, types::Json};

use super::{Error, Result, Store};
use crate::state::{Effects, Payment, Time};

#[derive(Debug, PartialEq, Eq)]
pub enum Saved {
    Yes,
    NothingChanged,
    /// Someone else changed the payment first. Load it and decide again.
    Stale,
    /// A new refund request's `unique_id` belongs to a request about another payment.
    RequestIdTaken,
}

/// One part of the statement. It writes only if `p`, the versioned update, found its row.
/// The rows, as JSON, go between `before` and `after`.
struct Part {
    before: &'static str,
    after: &'static str,
}

const NEW_OR_CHANGED_ORDERS: Part = Part {
    before: "orders_ AS (INSERT INTO orders SELECT o.reference, p.reference, o.provider, o.abilities,
            o.state, o.declined, o.handoff, o.provider_id, o.charge_id, o.paid_amount,
            o.paid_currency, o.tries, o.created_at, o.check_at, o.watch
        FROM p, jsonb_populate_recordset(NULL::orders, ",
    after: ") o ON CONFLICT (reference) DO UPDATE SET
        (state, declined, handoff, provider_id, charge_id, paid_amount, paid_currency, tries, check_at,
            watch)
        = (excluded.state, excluded.declined, excluded.handoff, excluded.provider_id,
            excluded.charge_id, excluded.paid_amount, excluded.paid_currency, excluded.tries,
            excluded.check_at, excluded.watch))",
};
const NEW_OR_CHANGED_REFUNDS: Part = Part {
    before: "refunds_ AS (INSERT INTO refunds SELECT r.reference, p.reference, r.order_reference,
            r.origin, r.cause, r.amount, r.currency, r.state, r.provider_id, r.tries, r.created_at,
            r.check_at, r.released
        FROM p, jsonb_populate_recordset(NULL::refunds, ",
    after: ") r ON CONFLICT (reference) DO UPDATE SET (state, provider_id, tries, check_at, released)
        = (excluded.state, excluded.provider_id, excluded.tries, excluded.check_at, excluded.released)
        WHERE refunds.payment = excluded.payment)",
};
const NEW_CHARGES: Part = Part {
    before:
        "charges_ AS (INSERT INTO charges SELECT c.order_reference, c.id, p.reference, c.amount,
            c.currency, c.surplus, c.is_extra, c.created_at
        FROM p, jsonb_populate_recordset(NULL::charges, ",
    after: ") c)",
};
const NEW_OR_CHANGED_DISPUTES: Part = Part {
    before:
        "disputes_ AS (INSERT INTO disputes SELECT d.order_reference, d.id, p.reference, d.stage,
            d.state, d.amount, d.currency, d.respond_by, d.updated_at, d.created_at
        FROM p, jsonb_populate_recordset(NULL::disputes, ",
    after: ") d ON CONFLICT (payment, order_reference, id) DO UPDATE SET
        (stage, state, amount, currency, respond_by, updated_at) = (excluded.stage, excluded.state,
            excluded.amount, excluded.currency, excluded.respond_by, excluded.updated_at))",
};
const NEW_REQUESTS: Part = Part {
    before:
        "new_requests AS (INSERT INTO refund_requests SELECT q.unique_id, q.account, p.reference,
            q.fingerprint, q.key_id, q.amount, q.currency, q.state, q.refund, q.failure, q.answered,
            q.answered_success_in_time, q.created_at, q.deadline, q.check_at, q.answer_by
        FROM p, jsonb_populate_recordset(NULL::refund_requests, ",
    after: ") q)",
};
const CHANGED_REQUESTS: Part = Part {
    before: "changed_requests AS (UPDATE refund_requests stored
        SET (state, refund, failure, answered, answered_success_in_time, check_at, answer_by)
            = (q.state, q.refund, q.failure, q.answered, q.answered_success_in_time, q.check_at, q.answer_by)
        FROM jsonb_populate_recordset(NULL::refund_requests, ",
    after: ") q WHERE stored.payment = (SELECT reference FROM p) AND stored.unique_id = q.unique_id)",
};
const HISTORY: Part = Part {
    before: "history_ AS (INSERT INTO history (payment, at, actor, summary, body)
        SELECT p.reference, e.at, e.actor, e.summary, e.body
        FROM p, jsonb_populate_recordset(NULL::history, ",
    after: ") e)",
};
const NEW_CASES: Part = Part {
    before: "new_cases AS (INSERT INTO cases (payment, kind, subject, detail, opened_at)
        SELECT p.reference, c.kind, c.subject, c.detail, p.now
        FROM p, jsonb_populate_recordset(NULL::cases, ",
    after: ") c ON CONFLICT DO NOTHING)",
};
const RECURRING_CASES: Part = Part {
    before: "recurring_cases AS (INSERT INTO cases AS stored (payment, kind, subject, detail, opened_at)
        SELECT p.reference, c.kind, c.subject, c.detail, p.now
        FROM p, jsonb_populate_recordset(NULL::cases, ",
    after: ") c ON CONFLICT (kind, subject) DO UPDATE
        SET (detail, opened_at, closed_at, closed_by, note) = (excluded.detail, excluded.opened_at, NULL, NULL, NULL),
            evidence = stored.evidence || concat('Closed once before by ', stored.closed_by, ': ', stored.note)
        WHERE stored.closed_at IS NOT NULL)",
};

const CLOSED_CASES: Part = Part {
    before: "closed_cases AS (UPDATE cases stored
        SET (closed_at, closed_by, note) = ((SELECT now FROM p), c.closed_by, c.note)
        FROM jsonb_populate_recordset(NULL::cases, ",
    after: ") c WHERE stored.payment = (SELECT reference FROM p) AND stored.closed_at IS NULL
        AND (stored.kind, stored.subject) = (c.kind, c.subject))",
};
const EVIDENCE: Part = Part {
    before: "evidence AS (UPDATE cases stored SET evidence = stored.evidence || c.detail
        FROM jsonb_populate_recordset(NULL::cases, ",
    after: ") c WHERE stored.payment = (SELECT reference FROM p)
        AND (stored.kind, stored.subject) = (c.kind, c.subject) AND c.detail <> ALL (stored.evidence))",
};
const NEW_WEBHOOKS: Part = Part {
    before: "new_webhooks AS (INSERT INTO webhooks (payment, account, event, unique_id, key_id,
            outcome, created_at, deadline, queued_at, due_at)
        SELECT p.reference, p.account, w.event, w.unique_id, w.key_id, w.outcome, w.created_at,
            w.deadline, p.now, w.due_at
        FROM p, jsonb_populate_recordset(NULL::webhooks, ",
    after: ") w)",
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
    parts: usize,
}

impl Statement {
    fn add<T: Serialize>(&mut self, part: &Part, rows: &[T]) {
        if !rows.is_empty() {
            self.sql.push(", ").push(part.before).push_bind(Json(rows)).push(part.after);
            self.parts += 1;
        }
    }
}

/// Rows are only ever appended, so equal places hold the same row.
fn differing<'a, T: PartialEq>(before: &[T], after: &'a [T]) -> Vec<&'a T> {
    let differs = |(place, row): (usize, &'a T)| (before.get(place) != Some(row)).then_some(row);
    after.iter().enumerate().filter_map(differs).collect()
}

impl Store {
    /// `even_if_unchanged` ends a worker's claim, by writing the true due time back.
    pub async fn save(
        &self,
        before: &Payment,
        after: &Payment,
        effects: &Effects,
        now: Time,
        even_if_unchanged: bool,
    ) -> Result<Saved> {
        let mut statement = Statement { sql: QueryBuilder::new(""), parts: 0 };
        (statement.sql)
            .push(
                "WITH p AS (UPDATE payments SET (state, failure, paid_order, returned) = (
                    SELECT state, failure, paid_order, returned
                    FROM jsonb_populate_record(NULL::payments, ",
            )
            .push_bind(Json(&after.standing))
            .push(")), version = version + 1, due_at = ")
            .push_bind(after.due_at())
            .push(" WHERE reference = ")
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
        let (recurring, once): (Vec<_>, Vec<_>) =
            effects.cases.iter().partition(|case| case.kind.recurs());
        statement.add(&NEW_CASES, &once);
        statement.add(&RECURRING_CASES, &recurring);
        statement.add(&CLOSED_CASES, &effects.closed_cases);
        statement.add(&EVIDENCE, &effects.evidence);
        statement.add(&RESENT_WEBHOOKS, &effects.resent_webhooks);
        statement.add(&NEW_WEBHOOKS, &effects.webhooks);
        statement.add(&CANCELLED_WEBHOOKS, &effects.cancelled_webhooks);
        if statement.parts == 0 && before.standing == after.standing && !even_if_unchanged {
            return Ok(Saved::NothingChanged);
        }
        match self.run(statement.sql.push(" SELECT true FROM p").build()).await {
            Ok(rows) => Ok(if rows.is_empty() { Saved::Stale } else { Saved::Yes }),
            Err(Error::Refused(sqlx::Error::Database(error)))
                if error.constraint() == Some("refund_requests_pkey") =>
            {
                Ok(Saved::RequestIdTaken)
            }
            Err(error) => Err(error),
        }
    }
}
