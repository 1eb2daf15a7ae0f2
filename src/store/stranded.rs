//! Money whose account or provider has left the settings.

use serde::Deserialize;
use sqlx::types::Json;

use super::{
    Result, Store,
    sql::{assign, insert},
};
use crate::{
    ids::{AccountName, PaymentRef, ProviderName},
    money::Sums,
    state::{CaseKind, NewCase, Time},
};

/// The names that one instance has in its settings, or that any has.
#[derive(Clone, PartialEq, Deserialize)]
pub struct Served {
    pub accounts: Vec<AccountName>,
    pub providers: Vec<ProviderName>,
}

/// A payment with money under way that nobody follows.
#[derive(Deserialize)]
pub struct Stranded {
    pub payment: PaymentRef,
    /// Such as `account acme`.
    lacks: String,
    under_way: String,
}

impl std::fmt::Display for Stranded {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { payment, lacks, under_way } = self;
        write!(f, "Without the {lacks}, payment {payment} is left with {under_way}.")
    }
}

/// An account or provider that has left the settings with money still in its care.
#[derive(Deserialize)]
pub struct Leftover {
    /// `account` or `provider`.
    pub what: String,
    pub name: String,
    pub unfinished: u64,
    pub refundable: Sums,
}

impl std::fmt::Display for Leftover {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { what, name, unfinished, refundable } = self;
        write!(
            f,
            "The {what} {name} has left the settings. Payments of its that are still open: {unfinished}."
        )?;
        if !refundable.is_empty() {
            write!(f, " Paid and not refunded: {refundable}.")?;
        }
        write!(f, " Until it is back, none of them can be settled or refunded.")
    }
}

/// Each piece of work that needs an account in `$1` and perhaps a provider in `$2`, and lacks one.
/// An operator who closes its case ends the work that there was until then.
macro_rules! stranded {
    () => {
        "SELECT p.reference AS payment, work.under_way, lacking.*
         FROM (SELECT reference FROM payments WHERE due_at IS NOT NULL
               UNION SELECT payment FROM webhooks WHERE due_at IS NOT NULL) active,
             LATERAL (SELECT * FROM payments WHERE reference = active.reference OFFSET 0) p,
             LATERAL (
                 SELECT provider, 'an order that may be paid' AS under_way, created_at FROM orders
                 WHERE payment = p.reference AND state IN ('payable', 'processing')
                 UNION ALL SELECT (SELECT provider FROM orders WHERE reference = order_reference), 'an unsettled refund', created_at
                 FROM refunds WHERE payment = p.reference AND state IN ('queued', 'sent', 'accepted', 'on_hold')
                 UNION ALL SELECT NULL, 'a success that Cornerstone has not been sent', queued_at FROM webhooks
                 WHERE payment = p.reference AND state = 'queued' AND outcome ? 'success') work,
             LATERAL (SELECT 'account' AS what, p.account::text COLLATE \"C\" AS name WHERE p.account <> ALL ($1)
                 UNION ALL SELECT 'provider', provider WHERE provider <> ALL ($2)) lacking
         WHERE NOT EXISTS (SELECT FROM cases
             WHERE payment = p.reference AND kind = 'stranded' AND closed_by <> 'Quoin' AND closed_at >= work.created_at)"
    };
}

impl Store {
    pub async fn stranded(&self, served: &Served) -> Result<Vec<Stranded>> {
        let select = sqlx::query(concat!(
            "SELECT json_build_object('payment', payment, 'lacks', string_agg(DISTINCT what || ' ' || name, ' and the '),
                 'under_way', string_agg(DISTINCT under_way, ' and '))
             FROM (",
            stranded!(),
            ") stranded GROUP BY payment ORDER BY payment"
        ));
        self.patient().all(select.bind(&served.accounts).bind(&served.providers)).await
    }

    /// Opens a case for each, and closes those of payments that are served again.
    pub async fn tell_of_stranded(&self, served: &Served, now: Time) -> Result<()> {
        let cases: Vec<_> = (self.stranded(served).await?.iter())
            .map(|stranded| {
                let case =
                    NewCase::new(CaseKind::Stranded, &stranded.payment, stranded.to_string());
                (stranded.payment.clone(), case)
            })
            .collect();
        let tell = sqlx::query(concat!(
            "WITH served_again AS (
                 UPDATE cases c SET (closed_at, closed_by, note) = ($4, 'Quoin', 'Its settings are back.')
                 WHERE closed_at IS NULL AND kind = 'stranded'
                     AND (SELECT account FROM payments WHERE reference = c.payment) = ANY ($1)
                     AND NOT EXISTS (SELECT FROM orders WHERE payment = c.payment AND provider <> ALL ($2))) ",
            insert!(cases: kind subject detail; payment = "pair ->> 0", opened_at = "$4"),
            "FROM jsonb_array_elements($3) pair, jsonb_populate_record(NULL::cases, pair -> 1) r
             ON CONFLICT (kind, subject) DO UPDATE SET ",
            assign!("excluded." detail opened_at announced closed_at closed_by note),
            " WHERE stored.closed_at IS NOT NULL"
        ));
        let tell = tell.bind(&served.accounts).bind(&served.providers).bind(Json(cases)).bind(now);
        self.patient().execute(tell).await
    }

    pub async fn has_orders_at(&self, provider: &ProviderName) -> Result<bool> {
        let select = sqlx::query("SELECT to_json(EXISTS (SELECT FROM orders WHERE provider = $1))");
        self.one(select.bind(provider)).await
    }

    /// The names are found by skipping through an index, so only a leftover's own rows are read.
    pub async fn leftovers(&self, served: &Served) -> Result<Vec<Leftover>> {
        let select = sqlx::query(concat!(
            "WITH RECURSIVE accounts (name) AS (SELECT min(account) FROM payments UNION ALL
                 SELECT (SELECT min(account) FROM payments WHERE account > name) FROM accounts WHERE name IS NOT NULL),
             providers (name) AS (SELECT min(provider) FROM orders UNION ALL
                 SELECT (SELECT min(provider) FROM orders WHERE provider > name) FROM providers WHERE name IS NOT NULL),
             theirs AS (
                 SELECT 'account' AS what, name COLLATE \"C\" AS name, mine.* FROM accounts, LATERAL (
                     SELECT p.state = 'open' AND p.deadline > now() AS is_open, p.reference AS payment, o.reference, paid_amount, paid_currency
                     FROM payments p LEFT JOIN LATERAL (SELECT * FROM orders WHERE payment = p.reference OFFSET 0) o ON true
                     WHERE account = name OFFSET 0) mine
                 WHERE name <> ALL ($1)
                 UNION ALL SELECT 'provider', name COLLATE \"C\", mine.* FROM providers, LATERAL (
                     SELECT false, payment, reference, paid_amount, paid_currency
                     FROM orders WHERE provider = name OFFSET 0) mine
                 WHERE name <> ALL ($2)),
             stranded AS (",
            stranded!(),
            "),
             sums AS (
                 SELECT what, name, paid_currency AS currency,
                        count(DISTINCT payment) FILTER (WHERE (what, name, payment) IN (SELECT what, name, payment FROM stranded)
                            OR is_open AND reference IS NULL) AS unfinished,
                        sum(greatest(0, paid_amount - (SELECT coalesce(sum(amount), 0) FROM refunds r
                            WHERE (r.payment, order_reference, state) = (theirs.payment, theirs.reference, 'succeeded')))) AS amount
                 FROM theirs GROUP BY what, name, paid_currency)
             SELECT json_build_object('what', what, 'name', name, 'unfinished', sum(unfinished), 'refundable',
                        json_agg(json_build_object('currency', currency, 'amount', amount)) FILTER (WHERE amount > 0))
             FROM sums GROUP BY what, name HAVING sum(unfinished) > 0 OR sum(amount) > 0 ORDER BY what, name",
        ));
        self.patient().all(select.bind(&served.accounts).bind(&served.providers)).await
    }
}
