//! Keeps what providers list. A trigger leaves each change to be posted.

use serde::Serialize;
use sqlx::types::Json;

use crate::{
    ids::{OrderRef, ProviderName},
    money::{Currency, SignedAmount},
    state::{Costs, MovementKind, Time},
    store::{Result, Store},
};

#[derive(Clone, Serialize)]
pub struct ListedRow {
    /// `None` if it names no order that could be Quoin's.
    pub order_reference: Option<OrderRef>,
    /// It is of the whole account, and not of anyone's order.
    pub is_orderless: bool,
    pub id: String,
    pub movement: Option<String>,
    pub kind: MovementKind,
    pub at: Time,
    pub currency: Currency,
    pub amount: SignedAmount,
    #[serde(flatten)]
    pub costs: Costs,
}

impl ListedRow {
    /// How the ids of a statement's rows begin.
    pub const STATED: &str = "statement/";
}

impl Store {
    /// For each order and kind, the costs of one source count: the listing's, unless a statement
    /// knows more. Otherwise what was known is never forgotten.
    /// A row of no order of Quoin's is kept only as part of its payout.
    pub async fn record_listed(&self, provider: &ProviderName, rows: &[ListedRow]) -> Result<()> {
        let record = sqlx::query(
            "WITH given AS (
                 SELECT DISTINCT ON (r.id) r.*, (given ->> 'is_orderless')::boolean AS is_orderless,
                     coalesce((SELECT provider = $1 FROM orders WHERE reference = r.order_reference), false) AS is_own
                 FROM jsonb_array_elements($2) given, jsonb_populate_record(NULL::listed, given) r
                 ORDER BY r.id, r.payout),
             best AS (
                 SELECT DISTINCT ON (order_reference, kind) order_reference, kind, starts_with(id, $3) AS is_stated
                 FROM (SELECT order_reference, kind, id, fee, payout FROM given WHERE is_own
                       UNION ALL SELECT order_reference, kind, id, fee, payout FROM listed
                       WHERE order_reference = ANY (ARRAY(SELECT order_reference FROM given WHERE is_own))) known
                 ORDER BY order_reference, kind, payout IS NULL, fee IS NULL, starts_with(id, $3)),
             own AS (
                 INSERT INTO listed AS s (order_reference, id, kind, at, currency, amount, movement,
                     fee, tax, net, settled_in, payout, bank_reference, paid_out_at)
                 SELECT order_reference, id, kind, at, currency, amount, movement,
                     fee, tax, net, settled_in, payout, bank_reference, paid_out_at
                 FROM given JOIN best USING (order_reference, kind) WHERE is_own AND starts_with(id, $3) = is_stated
                 ON CONFLICT (order_reference, id) DO UPDATE
                 SET (amount, movement, fee, tax, net, settled_in, payout, bank_reference, paid_out_at) = (
                     coalesce(s.amount, excluded.amount), coalesce(s.movement, excluded.movement),
                     coalesce(excluded.fee, s.fee), coalesce(excluded.tax, s.tax), coalesce(excluded.net, s.net),
                     coalesce(excluded.settled_in, s.settled_in), coalesce(excluded.payout, s.payout),
                     coalesce(excluded.bank_reference, s.bank_reference), coalesce(excluded.paid_out_at, s.paid_out_at))
                 WHERE s.currency = excluded.currency
                     AND NOT to_jsonb(s) @> (jsonb_strip_nulls(to_jsonb(excluded)) - '{at,amount,movement}'::text[])
                 RETURNING payout),
             replaced AS (
                 UPDATE listed l SET (fee, tax, net, payout, bank_reference) = (NULL, NULL, NULL, NULL, NULL)
                 FROM best WHERE (l.order_reference, l.kind) = (best.order_reference, best.kind)
                     AND starts_with(id, $3) <> is_stated AND num_nonnulls(fee, net, payout) > 0),
             apart AS (
                 INSERT INTO listed_apart AS s (provider, id, payout, kind, at, net, is_orderless)
                 SELECT $1, id, payout, kind, at, net, is_orderless FROM given WHERE NOT is_own AND payout IS NOT NULL
                 ON CONFLICT (provider, id) DO UPDATE
                 SET (payout, net, is_orderless) = (excluded.payout, excluded.net, excluded.is_orderless)
                 WHERE (s.payout, s.net, s.is_orderless) IS DISTINCT FROM (excluded.payout, excluded.net, excluded.is_orderless)
                 RETURNING payout),
             adopted AS (
                 DELETE FROM listed_apart WHERE provider = $1 AND id = ANY (ARRAY(SELECT id FROM given WHERE is_own)))
             INSERT INTO settlements AS s (provider, id, reported_at, currency, bank_reference)
             SELECT $1, payout, min(at), min(coalesce(settled_in, currency)), max(bank_reference)
             FROM given WHERE payout IN (SELECT payout FROM own UNION SELECT payout FROM apart)
             GROUP BY payout ORDER BY payout
             ON CONFLICT (provider, id) DO UPDATE SET bank_reference = coalesce(s.bank_reference, excluded.bank_reference)",
        );
        self.patient().execute(record.bind(provider).bind(Json(rows)).bind(ListedRow::STATED)).await
    }
}
