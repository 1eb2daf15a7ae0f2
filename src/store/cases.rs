//! Opening, reading, grouping and closing cases.

use serde::Deserialize;
use sqlx::{Postgres, QueryBuilder, types::Json};

use super::{Result, Store};
use crate::{
    ids::{AccountName, PaymentRef, UniqueId},
    money::{Money, Sums},
    state::{CaseKind, NewCase, Subject, Time},
};

/// Stands for the account of a case that has none.
pub const NO_ACCOUNT: &str = "(none)";

#[derive(Deserialize)]
pub struct Case {
    pub id: i64,
    pub payment: Option<PaymentRef>,
    pub account: AccountName,
    pub kind: CaseKind,
    pub subject: Subject,
    pub detail: String,
    pub at_stake: Option<Money>,
    pub evidence: Vec<String>,
    pub opened_at: Time,
    pub closed_at: Option<Time>,
    pub closed_by: Option<String>,
    pub note: Option<String>,
    /// The payment's.
    pub unique_id: Option<UniqueId>,
    pub email: Option<String>,
}

/// The open cases of one kind and account, which usually have one cause.
#[derive(Deserialize)]
pub struct CaseGroup {
    pub kind: CaseKind,
    pub account: AccountName,
    pub count: u32,
    pub at_stake: Sums,
    pub first_opened_at: Time,
    pub last_id: i64,
}

#[derive(Clone, Default)]
pub struct CaseFilter<'a> {
    pub closed: bool,
    pub kind: Option<CaseKind>,
    pub account: Option<&'a str>,
    /// Only ids below this.
    pub before: Option<i64>,
}

/// Every field of `Case`. Some kinds may have no payment, and have their account in their subject.
const CASES: &str = "(SELECT c.*, p.unique_id, (SELECT email FROM personal_data WHERE payment = p.reference) AS email,
        coalesce(p.account, CASE WHEN kind IN ('unknown_refund', 'enrolled_unpaid', 'missing_in_quoin', 'books_differ', 'not_reconciled')
            THEN split_part(subject, '/', 1) END, '(none)') AS account,
        coalesce(stake, CASE WHEN p.amount IS NOT NULL THEN jsonb_build_object('amount', amount, 'currency', currency) END) AS at_stake
    FROM cases c LEFT JOIN payments p ON p.reference = c.payment) c";

impl CaseFilter<'_> {
    fn select(&self, start: &str) -> QueryBuilder<Postgres> {
        let not = if self.closed { "NOT" } else { "" };
        let mut sql =
            QueryBuilder::new(format!("{start} FROM {CASES} WHERE closed_at IS {not} NULL"));
        if let Some(kind) = self.kind {
            sql.push(" AND kind = ").push_bind(kind.to_string());
        }
        if let Some(account) = self.account {
            sql.push(" AND account = ").push_bind(account);
        }
        if let Some(before) = self.before {
            sql.push(" AND id < ").push_bind(before);
        }
        sql
    }
}

impl Store {
    /// Newest first.
    pub async fn cases(&self, filter: &CaseFilter<'_>, most: usize) -> Result<Vec<Case>> {
        let mut sql = filter.select("SELECT to_json(c)");
        self.patient().all(sql.push(format!(" ORDER BY id DESC LIMIT {most}")).build()).await
    }

    /// The one with the newest case first.
    pub async fn case_groups(&self, filter: &CaseFilter<'_>) -> Result<Vec<CaseGroup>> {
        let mut sql = filter.select(
            "SELECT json_build_object('kind', kind, 'account', account, 'count', count(*), 'last_id', max(id),
                 'first_opened_at', min(opened_at), 'at_stake', json_agg(at_stake) FILTER (WHERE at_stake IS NOT NULL))",
        );
        self.patient().all(sql.push(" GROUP BY kind, account ORDER BY max(id) DESC").build()).await
    }

    pub async fn cases_of(&self, payment: &PaymentRef) -> Result<Vec<Case>> {
        let mut sql = QueryBuilder::new(format!("SELECT to_json(c) FROM {CASES} WHERE payment = "));
        self.all(sql.push_bind(payment).push(" ORDER BY closed_at IS NOT NULL, id").build()).await
    }

    pub async fn cases_by_id(&self, ids: &[i64]) -> Result<Vec<Case>> {
        let mut sql = QueryBuilder::new(format!("SELECT to_json(c) FROM {CASES} WHERE id = ANY ("));
        self.all(sql.push_bind(ids).push(") ORDER BY id DESC").build()).await
    }

    pub async fn unannounced_cases(&self) -> Result<Vec<Case>> {
        let mut sql =
            QueryBuilder::new(format!("SELECT to_json(c) FROM {CASES} WHERE NOT announced"));
        self.all(sql.push(" ORDER BY id LIMIT 1000").build()).await
    }

    /// Gives how many were still open. One waiting for a manual refund ends only with that refund,
    /// or its money would stay reserved with nobody looking.
    pub async fn close_cases(
        &self,
        ids: &[i64],
        operator: &str,
        note: &str,
        now: Time,
    ) -> Result<usize> {
        let close = sqlx::query(
            "WITH closed AS (
                 UPDATE cases SET (closed_at, closed_by, note) = ($2, $3, $4)
                 WHERE id = ANY ($1) AND closed_at IS NULL AND kind <> 'manual_refund' RETURNING id, payment)
             INSERT INTO history (payment, at, actor, summary)
             SELECT payment, $2, $3, 'Closed case ' || id FROM closed RETURNING true",
        );
        Ok(self.patient().run(close.bind(ids).bind(now).bind(operator).bind(note)).await?.len())
    }

    /// Each belongs to the payment beside it, if Quoin has that. One that was raised before stays as it is.
    pub async fn open_cases(&self, cases: &[(&str, NewCase)], now: Time) -> Result<()> {
        let open = sqlx::query(
            "INSERT INTO cases (payment, kind, subject, detail, stake, opened_at)
             SELECT (SELECT reference FROM payments WHERE reference = pair ->> 0), c.kind, c.subject, c.detail, c.stake, $2
             FROM jsonb_array_elements($1) pair, jsonb_populate_record(NULL::cases, pair -> 1) c
             -- Two accounts that share a provider both find money that is neither's.
             WHERE NOT EXISTS (SELECT FROM cases WHERE c.kind = 'missing_in_quoin' AND kind = c.kind
                 AND substring(subject FROM '/.*') = substring(c.subject FROM '/.*'))
             ON CONFLICT DO NOTHING",
        );
        self.patient().execute(open.bind(Json(cases)).bind(now)).await
    }

    pub async fn close_cases_under(
        &self,
        kind: CaseKind,
        prefix: &Subject,
        actor: &str,
        note: &str,
        now: Time,
    ) -> Result<()> {
        let close = sqlx::query(
            "UPDATE cases SET (closed_at, closed_by, note) = ($5, $3, $4) WHERE closed_at IS NULL AND kind = $1 AND starts_with(subject, $2)",
        );
        self.execute(
            close.bind(kind.to_string()).bind(prefix.to_string()).bind(actor).bind(note).bind(now),
        )
        .await
    }
}
