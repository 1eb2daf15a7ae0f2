//! The ledger's sums, from the table that has them by day.

use chrono::NaiveDate;
use serde::Deserialize;

use super::{Closing, JournalEntry, lines};
use crate::{
    money::SignedAmount,
    state::{Lines, PostingKind, Till},
    store::{Result, Selection, Store},
};

/// Of one moment.
#[derive(Deserialize)]
pub struct Books {
    /// In the order of their tills.
    pub sums: Vec<Sum>,
    pub payouts: Vec<PayoutShare>,
    /// Newest first.
    pub closings: Vec<Closing>,
}

#[derive(Clone, Deserialize)]
pub struct Sum {
    #[serde(flatten)]
    pub till: Till,
    pub kind: PostingKind,
    /// It is of the days before those that were asked for.
    pub is_earlier: bool,
    /// The first day of the closed month that it corrects.
    pub concerns: Option<NaiveDate>,
    /// That month begins before the days that were asked for.
    pub concerns_earlier: bool,
    pub tally: i64,
    pub lines: Lines,
}

/// What the days that were asked for have of one payout.
#[derive(Deserialize)]
pub struct PayoutShare {
    #[serde(flatten)]
    pub till: Till,
    pub id: String,
    pub day: NaiveDate,
    pub share: Option<SignedAmount>,
    pub bank_reference: Option<String>,
    pub whole: Option<SignedAmount>,
    /// What the provider charged on the whole of it, with the tax.
    pub charge: Option<SignedAmount>,
    pub paid_on: Option<String>,
}

/// The rows of the account in `$1`, up to the day in `$3`. Either may be null.
macro_rules! days {
    () => {
        "SELECT *, coalesce(day < $2, false) AS is_earlier FROM ledger_days
         WHERE account = coalesce($1, account) AND day <= coalesce($3, day)"
    };
}

impl Store {
    pub async fn books(&self, selection: &Selection) -> Result<Books> {
        let select = sqlx::query(concat!(
            "WITH days AS (",
            days!(),
            ") SELECT json_build_object(
                 'sums', ARRAY(SELECT to_json(s) FROM (
                     SELECT account, currency, mode, provider_name, kind, is_earlier, concerns,
                         coalesce(concerns < $2, false) AS concerns_earlier, sum(tally) AS tally, ",
            lines!(json "sum(" ")"),
            " AS lines FROM days GROUP BY 1, 2, 3, 4, 5, 6, 7 ORDER BY 1, 2, 3, 4, 5, 6, 7) s),
                 'payouts', ARRAY(SELECT to_json(p) FROM (
                     SELECT d.*, s.bank_reference, s.settled_on AS paid_on,
                         CASE WHEN s.currency = d.currency THEN s.settled END AS whole,
                         CASE WHEN s.currency = d.currency THEN nullif(s.payout_charge + coalesce(s.payout_tax, 0), 0) END AS charge
                     FROM (SELECT account, currency, mode, provider_name, payout AS id, min(day) AS day,
                               CASE WHEN sum(tally) <= 0 THEN sum(bank) END AS share
                           FROM days WHERE payout IS NOT NULL AND NOT is_earlier GROUP BY 1, 2, 3, 4, 5) d
                     LEFT JOIN settlements s ON (s.provider, s.id) = (d.provider_name, d.id)
                     ORDER BY d.account, d.day, d.id) p),
                 'closings', ARRAY(SELECT c FROM closings c WHERE account = coalesce($1, account) ORDER BY through DESC))"
        ));
        let Selection { account, from, to, .. } = selection;
        self.patient().one(select.bind(account).bind(from).bind(to)).await
    }

    /// One entry for each day, till and kind. Each payout, and each month that is corrected, has its own.
    pub async fn entries_by_day(&self, selection: &Selection) -> Result<Vec<JournalEntry>> {
        let select = sqlx::query(concat!(
            "SELECT to_json(d) FROM (
                 SELECT day, account, currency, mode, provider_name, kind, payout, concerns, sum(tally) AS tally, ",
            lines!(json "sum(" ")"),
            " AS lines, coalesce(payout, kind) AS reference, 0 AS id,
                     (SELECT bank_reference FROM settlements s WHERE (s.provider, s.id) = (provider_name, payout)) AS bank_reference
                 FROM (",
            days!(),
            ") days WHERE NOT is_earlier GROUP BY 1, 2, 3, 4, 5, 6, 7, 8 ORDER BY 1, 2, 3, 4, 5, 6 DESC, 7, 8) d"
        ));
        let Selection { account, from, to, .. } = selection;
        self.patient().all(select.bind(account).bind(from).bind(to)).await
    }

    /// Makes one row of those that differ only in their sums. No sum changes.
    pub async fn merge_ledger_days(&self) -> Result<()> {
        let merge = sqlx::query(concat!(
            "WITH parts AS (DELETE FROM ledger_days WHERE id = ANY (ARRAY(
                 SELECT id FROM ledger_days WHERE day IN (SELECT day FROM ledger_days WHERE NOT is_merged)
                 FOR UPDATE SKIP LOCKED)) RETURNING *)
             INSERT INTO ledger_days (is_merged, day, account, currency, mode, provider_name, kind, payout, concerns, tally, ",
            lines!(list "" ""),
            ") SELECT true, day, account, currency, mode, provider_name, kind, payout, concerns, sum(tally), ",
            lines!(list "sum(" ")"),
            " FROM parts GROUP BY day, account, currency, mode, provider_name, kind, payout, concerns"
        ));
        self.patient().execute(merge).await
    }
}
