//! A payout with its rows, whoever's they are.

use serde::Deserialize;

use super::posting;
use crate::{
    ids::{AccountName, PaymentRef, ProviderName},
    money::SignedAmount,
    state::{MovementKind, Payout, Time},
    store::{PAGE_SIZE, Result, Store},
};

#[derive(Deserialize)]
pub struct PayoutRow {
    pub kind: MovementKind,
    pub at: Time,
    pub id: String,
    /// `None` if it is not Quoin's.
    pub payment: Option<PaymentRef>,
    pub account: Option<AccountName>,
    pub is_orderless: bool,
    pub fee: Option<SignedAmount>,
    pub tax: Option<SignedAmount>,
    pub net: Option<SignedAmount>,
}

/// The rows of Quoin's orders in the payout `$2` of the provider `$1`.
macro_rules! own_rows {
    () => {
        "SELECT l.*, o.payment, p.account, coalesce(o.abilities ->> 'mode', p.mode) AS mode,
             coalesce(l.settled_in, l.currency) <> coalesce(o.paid_currency, p.currency) AS is_converted
         FROM listed l, LATERAL (SELECT * FROM orders WHERE reference = l.order_reference OFFSET 0) o,
             LATERAL (SELECT * FROM payments WHERE reference = o.payment OFFSET 0) p
         WHERE l.payout = $2 AND o.provider = $1"
    };
}

impl Store {
    pub async fn payout(&self, provider: &ProviderName, id: &str) -> Result<Option<Payout>> {
        let select = sqlx::query(concat!(
            "WITH own AS (",
            own_rows!(),
            "), apart AS (SELECT * FROM listed_apart WHERE (provider, payout) = ($1, $2))
             SELECT to_json(payout) FROM (
                 SELECT provider, id, bank_reference, status, currency, settled, payout_charge, payout_tax, adjustment, coalesce(version, 0) AS version,
                     coalesce((SELECT max(paid_out_at) FROM own), CASE WHEN status IS NOT NULL THEN reported_at END,
                         (SELECT max(at) FROM own), reported_at) AS paid_out_at,
                     ARRAY(SELECT json_build_object('account', account, 'mode', mode, 'is_converted', bool_or(is_converted),
                             'rows', json_build_object('count', count(*), 'net', coalesce(sum(net), 0)))
                         FROM own GROUP BY account, mode ORDER BY account, mode) AS shares,
                     (SELECT json_build_object('count', count(*), 'net', coalesce(sum(net), 0))
                         FROM apart WHERE is_orderless) AS orderless,
                     (SELECT json_build_object('count', count(*), 'net', coalesce(sum(net), 0))
                         FROM apart WHERE NOT is_orderless) AS foreign,
                     ARRAY(SELECT to_json(posted) FROM (SELECT ",
            posting!(),
            "FROM ledger l WHERE payment IS NULL AND (payout, provider_name) = ($2, $1) ORDER BY l.id) posted) AS posted
                 FROM settlements WHERE (provider, id) = ($1, $2)) payout"
        ));
        self.patient().optional(select.bind(provider).bind(id)).await
    }

    /// Those that are not Quoin's come last. A page, and one more to show that there is a next.
    pub async fn payout_rows(
        &self,
        provider: &ProviderName,
        id: &str,
        skip: u32,
    ) -> Result<Vec<PayoutRow>> {
        let select = sqlx::query(concat!(
            "SELECT to_json(rows) FROM (
                 SELECT kind, at, id, payment, account, false AS is_orderless, fee, tax, net FROM (",
            own_rows!(),
            ") own UNION ALL
                 SELECT kind, at, id, NULL, NULL, is_orderless, NULL, NULL, net
                 FROM listed_apart WHERE (provider, payout) = ($1, $2)) rows
             ORDER BY payment IS NULL, NOT is_orderless, at, id OFFSET $3 LIMIT $4"
        ));
        let select = select.bind(provider).bind(id).bind(i64::from(skip));
        self.patient().all(select.bind(PAGE_SIZE as i64 + 1)).await
    }
}
