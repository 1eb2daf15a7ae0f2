//! From gross sales to each payout.

use serde::{Deserialize, Serialize};
use sqlx::{QueryBuilder, types::Json};

use super::{Result, Selection, Store};
use crate::{
    ids::{OrderRef, ProviderName},
    money::{Currency, SignedAmount},
    state::Time,
};

/// What a provider lists of one movement, beyond its amount.
#[derive(Serialize)]
pub struct Listed<'a> {
    pub order_reference: &'a OrderRef,
    pub id: &'a str,
    pub kind: &'static str,
    pub at: Time,
    pub currency: Currency,
    pub fee: Option<SignedAmount>,
    pub tax: Option<SignedAmount>,
    pub net: Option<SignedAmount>,
    pub payout: Option<&'a str>,
    pub bank_reference: Option<&'a str>,
}

#[derive(Deserialize)]
pub struct MonthEnd {
    pub bridges: Vec<Bridge>,
    pub payouts: Vec<Payout>,
}

/// For one account and currency. Sales are by the day of their purchase, and all else by its own.
#[derive(Deserialize)]
pub struct Bridge {
    pub account: String,
    pub currency: Currency,
    pub sales: u64,
    pub gross: SignedAmount,
    pub refunds: SignedAmount,
    pub lost_disputes: SignedAmount,
    /// Of the sales whose fee is known.
    pub fees: SignedAmount,
    pub tax: SignedAmount,
    pub sales_of_unknown_fee: u64,
    pub paid_out: SignedAmount,
}

/// The part of one payout that comes from the selection.
#[derive(Deserialize)]
pub struct Payout {
    pub account: String,
    pub provider: String,
    pub id: String,
    pub bank_reference: Option<String>,
    pub currency: Currency,
    pub share: Option<SignedAmount>,
    pub whole: Option<SignedAmount>,
    pub paid_on: Option<String>,
}

impl Bridge {
    pub const STEPS: [&str; 9] = [
        "Gross sales",
        "Refunds",
        "Lost disputes",
        "Before fees",
        "Fees",
        "Tax on fees",
        "Net",
        "In payouts",
        "Not in a known payout",
    ];

    /// A figure for each step. `None` is unknown.
    pub fn figures(&self) -> [Option<SignedAmount>; Self::STEPS.len()] {
        let before_fees = self.gross - self.refunds - self.lost_disputes;
        let known = |figure| (self.sales_of_unknown_fee == 0).then_some(figure);
        let net = before_fees - self.fees - self.tax;
        [
            Some(self.gross),
            Some(self.refunds),
            Some(self.lost_disputes),
            Some(before_fees),
            known(self.fees),
            known(self.tax),
            known(net),
            Some(self.paid_out),
            known(net - self.paid_out),
        ]
    }
}

impl Store {
    /// Those of orders that Quoin does not have are left out. What was known is never forgotten.
    pub async fn record_listed(
        &self,
        provider: &ProviderName,
        listed: &[Listed<'_>],
    ) -> Result<()> {
        let record = sqlx::query(
            "INSERT INTO listed AS s
                 (order_reference, id, kind, at, currency, fee, tax, net, payout, bank_reference)
             SELECT DISTINCT ON (order_reference, id)
                 order_reference, id, kind, at, currency, fee, tax, net, payout, bank_reference
             FROM jsonb_populate_recordset(NULL::listed, $2) l
             JOIN orders ON reference = order_reference AND provider = $1
             ON CONFLICT (order_reference, id) DO UPDATE SET (fee, tax, net, payout, bank_reference) = (
                 coalesce(excluded.fee, s.fee), coalesce(excluded.tax, s.tax), coalesce(excluded.net, s.net),
                 coalesce(excluded.payout, s.payout), coalesce(excluded.bank_reference, s.bank_reference))
             WHERE s.currency = excluded.currency",
        );
        self.patient().execute(record.bind(provider).bind(Json(listed))).await
    }

    pub async fn month_end(&self, selection: &Selection) -> Result<MonthEnd> {
        let mut sql = QueryBuilder::new("");
        for (text, time) in [
            ("WITH sales AS (SELECT account, o.* FROM payments p JOIN orders o ON o.payment = p.reference WHERE o.state = 'paid'", "p.created_at"),
            ("), refunded AS (SELECT account, r.* FROM refunds r JOIN payments p ON p.reference = r.payment WHERE r.state = 'succeeded'", "r.created_at"),
            ("), lost AS (SELECT account, d.* FROM disputes d JOIN payments p ON p.reference = d.payment WHERE d.state = 'lost'", "d.created_at"),
            (
                "), theirs AS (
                     SELECT account, provider, l.* FROM sales JOIN listed l ON order_reference = reference AND kind = 'charge'
                     UNION ALL SELECT account, provider, l.* FROM listed l JOIN orders o ON o.reference = order_reference
                     JOIN payments p ON p.reference = o.payment WHERE kind <> 'charge'",
                "l.at",
            ),
        ] {
            selection.push_conditions(sql.push(text), time);
        }
        sql.push(
            "), moved (account, currency, sales, gross, refunds, lost, fee, tax, unknown, paid_out) AS (
                 SELECT account, paid_currency, 1, paid_amount, 0, 0, 0, 0,
                        (NOT EXISTS (SELECT FROM listed WHERE order_reference = reference AND kind = 'charge' AND fee IS NOT NULL OFFSET 0))::int, 0
                 FROM sales
                 UNION ALL SELECT account, paid_currency, 0, surplus, 0, 0, 0, 0, 0, 0
                     FROM sales JOIN charges c ON c.payment = sales.payment AND order_reference = reference AND surplus > 0
                 UNION ALL SELECT account, currency, 0, 0, amount, 0, 0, 0, 0, 0 FROM refunded
                 UNION ALL SELECT account, currency, 0, 0, 0, amount, 0, 0, 0, 0 FROM lost
                 UNION ALL SELECT account, currency, 0, 0, 0, 0, coalesce(fee, 0), coalesce(tax, 0), 0,
                     CASE WHEN payout IS NULL THEN 0 ELSE coalesce(net, 0) END FROM theirs)
             SELECT json_build_object(
                 'bridges', ARRAY(SELECT to_json(b) FROM (
                     SELECT account, currency, sum(sales) AS sales, sum(gross) AS gross, sum(refunds) AS refunds, sum(lost) AS lost_disputes,
                            sum(fee) AS fees, sum(tax) AS tax, sum(unknown) AS sales_of_unknown_fee, sum(paid_out) AS paid_out
                     FROM moved GROUP BY account, currency ORDER BY account, currency) b),
                 'payouts', ARRAY(SELECT to_json(p) FROM (
                     SELECT account, t.provider, payout AS id, t.currency, coalesce(max(t.bank_reference), max(s.bank_reference)) AS bank_reference,
                            CASE WHEN count(net) = count(*) THEN sum(net) END AS share,
                            max(settled) FILTER (WHERE s.currency = t.currency) AS whole, max(settled_on) AS paid_on
                     FROM theirs t LEFT JOIN settlements s ON (s.provider, s.id) = (t.provider, payout)
                     WHERE payout IS NOT NULL GROUP BY account, t.provider, payout, t.currency ORDER BY account, min(at)) p))"
        );
        self.patient().one(sql.build().persistent(false)).await
    }
}
