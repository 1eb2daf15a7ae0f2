//! Closing an account's books, and what is still open beforehand.

use std::ops::RangeInclusive;

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};
use sqlx::types::Json;

use crate::{
    ids::AccountName,
    money::Sums,
    state::Time,
    store::{Result, Store, sql::insert},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Closing {
    pub account: AccountName,
    pub through: NaiveDate,
    pub closed_at: Time,
    pub closed_by: String,
}

#[derive(Deserialize)]
pub struct LooseEnds {
    pub refunds: (u64, Sums),
    pub disputes: (u64, Sums),
    pub cases: u64,
    /// By book, with each run of days as its first and last.
    pub unreconciled: Vec<(String, Vec<(NaiveDate, NaiveDate)>)>,
}

impl Store {
    pub async fn last_closing(&self, account: &AccountName) -> Result<Option<Closing>> {
        let select = sqlx::query(
            "SELECT to_json(c) FROM closings c WHERE account = $1 ORDER BY through DESC LIMIT 1",
        );
        self.optional(select.bind(account)).await
    }

    /// Says whether it did. A day that is closed stays so.
    pub async fn close_books(&self, closing: &Closing) -> Result<bool> {
        let close = sqlx::query(concat!(
            insert!(closings: account through closed_at closed_by),
            "FROM jsonb_populate_record(NULL::closings, $1) r
             WHERE NOT EXISTS (SELECT FROM closings WHERE account = r.account AND through >= r.through)
             ON CONFLICT DO NOTHING RETURNING true"
        ));
        Ok(!self.run(close.bind(Json(closing))).await?.is_empty())
    }

    /// Of the open days through `through`, which ends at `end`. `own_book` is compared whatever was sold.
    pub async fn loose_ends(
        &self,
        account: &AccountName,
        through: NaiveDate,
        end: Time,
        own_book: &str,
    ) -> Result<LooseEnds> {
        let select = sqlx::query(
            "WITH open_days AS (SELECT day, provider_name FROM ledger_days WHERE account = $1 AND day <= $2
                 AND day > ALL (SELECT through FROM closings WHERE account = $1)),
             first AS (SELECT coalesce((SELECT max(through) + 1 FROM closings WHERE account = $1), min(day)) AS day FROM open_days),
             gaps AS (
                 SELECT book, day, day - row_number() OVER (PARTITION BY book ORDER BY day)::int AS run
                 FROM (SELECT provider_name FROM open_days UNION SELECT $4) books (book),
                     (SELECT day + generate_series(0, $2 - day) FROM first) days (day)
                 WHERE NOT EXISTS (SELECT FROM reconciled r WHERE (r.account, r.book) = ($1, books.book) AND r.days @> day)),
             waiting AS (
                 SELECT 'refund' AS what, payment, amount, currency FROM refunds
                 WHERE state NOT IN ('succeeded', 'failed') AND created_at < $3
                 UNION ALL SELECT 'dispute', payment, amount, currency FROM disputes WHERE state = 'open' AND created_at < $3),
             own AS (SELECT what, json_build_array(count(*), json_agg(json_build_object('amount', amount, 'currency', currency))) AS found
                 FROM waiting WHERE (SELECT account FROM payments WHERE reference = payment) = $1 GROUP BY what)
             SELECT json_build_object(
                 'refunds', coalesce((SELECT found FROM own WHERE what = 'refund'), '[0, null]'),
                 'disputes', coalesce((SELECT found FROM own WHERE what = 'dispute'), '[0, null]'),
                 'cases', (SELECT count(*) FROM cases c LEFT JOIN payments p ON p.reference = c.payment WHERE closed_at IS NULL
                     AND coalesce(p.account = $1 AND p.created_at < $3, starts_with(subject, $1 || '/'))),
                 'unreconciled', ARRAY(SELECT json_build_array(book, json_agg(json_build_array(first, last) ORDER BY first))
                     FROM (SELECT book, min(day) AS first, max(day) AS last FROM gaps GROUP BY book, run) runs
                     GROUP BY book ORDER BY book))",
        );
        self.patient().one(select.bind(account).bind(through).bind(end).bind(own_book)).await
    }

    pub async fn mark_reconciled(
        &self,
        account: &AccountName,
        books: &[&str],
        days: RangeInclusive<NaiveDate>,
    ) -> Result<()> {
        let mark = sqlx::query(
            "INSERT INTO reconciled (account, book, days)
             SELECT $1, book, daterange($3, $4, '[]') FROM unnest($2) book ON CONFLICT DO NOTHING",
        );
        self.execute(mark.bind(account).bind(books).bind(days.start()).bind(days.end())).await
    }
}
