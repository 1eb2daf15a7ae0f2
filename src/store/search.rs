//! The console's one search box.

use chrono::TimeDelta;
use serde::Deserialize;
use sqlx::{Postgres, QueryBuilder};

use super::{Result, Selection, Store};
use crate::{
    money::{Amount, Currency},
    state::{Mode, PaymentState, Time},
};

pub const PAGE_SIZE: usize = 50;

/// A total of more would make the list slow.
pub const MOST_SUMMED: u64 = 10_000;

#[derive(Clone, Copy)]
pub enum Sought<'a> {
    /// An id, a reference or an e-mail address.
    Whole(&'a str),
    /// Of a name, an e-mail address or a course's title.
    Part(&'a str),
}

pub struct Filter<'a> {
    pub sought: Option<Sought<'a>>,
    pub state: Option<PaymentState>,
    pub selection: &'a Selection,
    /// The last payment of the previous page.
    pub after: Option<&'a str>,
}

#[derive(Deserialize)]
pub struct Found {
    pub reference: String,
    pub account: String,
    pub amount: Amount,
    pub currency: Currency,
    pub state: PaymentState,
    pub mode: Option<Mode>,
    /// Less than `amount` if the learner had an offer.
    pub returnable: Amount,
    pub returned: Amount,
    pub created_at: Time,
    pub name: Option<String>,
    pub email: Option<String>,
    pub course: Option<String>,
    pub courses: usize,
    pub has_open_case: bool,
}

/// For one currency.
#[derive(Deserialize)]
pub struct FilterTotal {
    pub currency: Currency,
    pub count: u64,
    pub paid: Amount,
    pub returned: Amount,
}

/// Of the money that paid for `p`. What went back of a second charge does not count.
const RETURNED: &str = "(SELECT CASE WHEN count(*) = 0 THEN 0 ELSE greatest(0, sum(amount)
        - (SELECT coalesce(sum(surplus), 0) FROM charges WHERE payment = p.reference AND order_reference = p.paid_order)) END
    FROM refunds WHERE payment = p.reference AND order_reference = p.paid_order AND state = 'succeeded')";

/// The payments that `search_texts` has yet to take in, with its columns. The upper bound makes the
/// planner expect few.
const UNINDEXED: &str = "SELECT p AS whole, reference, p.created_at, titles, concat_ws(E'\\n', titles, buyer ->> 'name', email, shipping_email) AS text
    FROM payments p LEFT JOIN personal_data ON payment = reference,
         LATERAL (SELECT coalesce(string_agg(item ->> 'title', E'\\n'), '') AS titles FROM json_array_elements(items) item) t
    WHERE p.created_at >= (SELECT coalesce(max(created_at), '-infinity') FROM search_texts) AND p.created_at < 'infinity'
      AND NOT EXISTS (SELECT FROM search_texts WHERE payment = reference OFFSET 0)";

/// Postgres folds the case only of letters that its locale knows, so both forms are spelt out.
fn pattern(part: &str) -> String {
    let letter = |c: char| match (c.to_lowercase().to_string(), c.to_uppercase().to_string()) {
        _ if c.is_ascii_punctuation() => format!("\\{c}"),
        (lower, upper) if !c.is_ascii() && lower != upper => format!("(?:{c}|{lower}|{upper})"),
        _ => c.to_string(),
    };
    part.chars().map(letter).collect()
}

impl Filter<'_> {
    /// `columns` of the newest `most` payments that match, each as `p`.
    fn select(&self, columns: &str, most: u64, after: Option<&str>) -> QueryBuilder<Postgres> {
        let mut sql = QueryBuilder::new(format!("{columns} FROM (SELECT * FROM ("));
        let narrow = |sql: &mut QueryBuilder<Postgres>, time: &'static str, key: &str| {
            if let Some(state) = self.state {
                // Written out, so that the planner can use a partial index. An open payment is
                // always due at some time, and the queue's index finds it.
                sql.push(format_args!(" AND state = '{state}'"));
                sql.push(if state == PaymentState::Open { " AND due_at IS NOT NULL" } else { "" });
            }
            self.selection.push_conditions(sql, time);
            if let Some(after) = after {
                sql.push(format_args!(" AND ({time}, {key}) < (SELECT created_at, reference FROM payments WHERE reference = "));
                sql.push_bind(after).push(")");
            }
            sql.push(format_args!(" ORDER BY {time} DESC, {key} DESC LIMIT {most})"));
        };
        match self.sought {
            None => drop(sql.push("(SELECT * FROM payments p WHERE true")),
            Some(Sought::Whole(text)) => {
                push_whole(sql.push("(SELECT * FROM payments p WHERE "), text)
            }
            Some(Sought::Part(part)) => {
                sql.push("(SELECT p.* FROM search_texts s JOIN payments p ON reference = payment WHERE text ~* ").push_bind(pattern(part));
                narrow(&mut sql, "s.created_at", "payment");
                sql.push(format_args!(" UNION ALL (SELECT * FROM (SELECT (whole).* FROM ({UNINDEXED} OFFSET 0) s WHERE text ~* "));
                sql.push_bind(pattern(part)).push(") p WHERE true");
            }
        }
        narrow(&mut sql, "p.created_at", "reference");
        sql.push(format_args!(
            ") matching ORDER BY created_at DESC, reference DESC LIMIT {most}) p"
        ));
        sql
    }
}

/// Each branch is one index lookup, so the cost does not grow with the table.
fn push_whole(sql: &mut QueryBuilder<Postgres>, text: &str) {
    sql.push("reference = ANY (ARRAY(SELECT hit FROM (SELECT ");
    sql.push_bind(text).push("::text AS typed, ");
    sql.push_bind(text.to_uppercase()).push("::text AS upper, ");
    sql.push_bind(text.to_lowercase()).push(
        "::text AS lower) t, LATERAL (
            SELECT upper AS hit
            UNION ALL SELECT reference FROM payments WHERE unique_id = typed OR cart_id = typed
            UNION ALL SELECT payment FROM personal_data WHERE email = lower OR shipping_email = lower
            UNION ALL SELECT payment FROM orders WHERE reference = upper OR provider_id = typed OR charge_id = typed
            UNION ALL SELECT payment FROM refunds WHERE reference = upper OR provider_id = typed
            UNION ALL SELECT payment FROM charges WHERE id = typed AND surplus > 0
            UNION ALL SELECT payment FROM disputes WHERE id = typed
            UNION ALL SELECT payment FROM refund_requests WHERE unique_id = typed) hits))",
    );
}

impl Store {
    /// Newest first: a page, and one more to show that there is a next.
    pub async fn search(&self, filter: &Filter<'_>) -> Result<Vec<Found>> {
        let columns = format!(
            "SELECT to_json(found) FROM (
                 SELECT reference, account, amount, currency, state, p.created_at, {RETURNED} AS returned,
                        coalesce((SELECT abilities ->> 'mode' FROM orders o WHERE o.payment = p.reference
                            ORDER BY o.reference = p.paid_order DESC, o.state = 'paid' DESC, o.reference DESC LIMIT 1), mode) AS mode,
                        least(amount, (SELECT min(c.amount) FROM charges c WHERE c.surplus = 0
                            AND (c.payment, c.order_reference, c.currency) = (p.reference, p.paid_order, p.currency))) AS returnable,
                        buyer ->> 'name' AS name, email, items -> 0 ->> 'title' AS course, json_array_length(items) AS courses,
                        EXISTS (SELECT FROM cases WHERE payment = reference AND closed_at IS NULL OFFSET 0) AS has_open_case"
        );
        let mut sql = filter.select(&columns, PAGE_SIZE as u64 + 1, filter.after);
        sql.push(" LEFT JOIN personal_data ON payment = reference ORDER BY p.created_at DESC, reference DESC) found");
        // A plan made for one text would be wrong for the next.
        self.patient()
            .all(sql.build().persistent(!matches!(filter.sought, Some(Sought::Part(_)))))
            .await
    }

    /// Of one payment more than `MOST_SUMMED` at most, to show that there are too many.
    pub async fn filter_totals(&self, filter: &Filter<'_>) -> Result<Vec<FilterTotal>> {
        let columns = format!(
            "SELECT json_build_object('currency', currency, 'count', count(*),
                 'paid', coalesce(sum(amount) FILTER (WHERE paid_order IS NOT NULL), 0), 'returned', sum({RETURNED}))"
        );
        let mut sql = filter.select(&columns, MOST_SUMMED + 1, None);
        self.patient()
            .all(sql.push(" GROUP BY currency ORDER BY currency").build().persistent(false))
            .await
    }

    /// Takes in one batch, and says whether there was any. A payment is left alone until all that
    /// came before it must have committed, and the lock keeps an erasure from slipping past.
    pub async fn index_batch(&self, now: Time) -> Result<bool> {
        let mut sql = QueryBuilder::new(format!("WITH batch AS ({UNINDEXED} AND p.created_at < "));
        sql.push_bind(now - TimeDelta::minutes(1)).push(
            " ORDER BY p.created_at LIMIT 2000),
             kept AS (SELECT payment FROM personal_data WHERE payment = ANY (ARRAY(SELECT reference FROM batch)) FOR KEY SHARE)
             INSERT INTO search_texts (payment, created_at, titles, text)
             SELECT reference, created_at, titles, CASE WHEN reference IN (SELECT payment FROM kept) THEN text ELSE titles END
             FROM batch ON CONFLICT DO NOTHING RETURNING true",
        );
        Ok(!self.patient().run(sql.build().persistent(false)).await?.is_empty())
    }
}
