//! Payments, refunds, further charges and disputes by account and date, a page at a time.

use serde::Deserialize;
use sqlx::QueryBuilder;

use super::{Result, Selection, Store};
use crate::{
    money::{Amount, Currency, SignedAmount},
    state::Time,
};

const ROWS_A_PAGE: usize = 1000;

#[derive(Deserialize)]
pub struct ExportRow {
    pub kind: String,
    pub created_at: Time,
    pub account: String,
    pub reference: String,
    pub payment: String,
    pub unique_id: Option<String>,
    pub cart_id: Option<String>,
    pub state: String,
    pub currency: Currency,
    pub amount: Amount,
    pub paid_currency: Option<Currency>,
    pub paid_amount: Option<Amount>,
    pub provider: Option<String>,
    pub provider_id: Option<String>,
    pub origin: Option<String>,
    pub email: Option<String>,
    pub failure: Option<String>,
    pub charged_currency: Option<Currency>,
    pub charged_amount: Option<Amount>,
    pub respond_by: Option<Time>,
    pub learner: Option<String>,
    pub courses: Option<String>,
    /// `test`, `live`, or `unknown` for a payment from a release that did not record it.
    pub mode: String,
    /// What Cornerstone sent for a payment, and its share of that for a refund that has succeeded.
    pub tax: Option<SignedAmount>,
    pub fee: Option<SignedAmount>,
    pub fee_tax: Option<SignedAmount>,
    pub payout: Option<String>,
    pub bank_reference: Option<String>,
}

/// The fields of `ExportRow`, for each kind of row.
const ROWS: [&str; 4] = [
    "SELECT 'payment' AS kind, x.created_at, account, x.reference, x.reference AS payment,
        unique_id, cart_id, x.state, x.currency, x.amount, o.paid_currency, o.paid_amount,
        o.provider, coalesce(o.charge_id, o.provider_id) AS provider_id, NULL AS origin,
        (SELECT email FROM personal_data WHERE payment = x.reference) AS email, failure,
        c.currency AS charged_currency, c.amount AS charged_amount, NULL::timestamptz AS respond_by,
        o.reference AS order_reference
     FROM payments x LEFT JOIN LATERAL (
        SELECT * FROM orders WHERE payment = x.reference
        ORDER BY reference = x.paid_order DESC, state = 'paid' DESC, reference DESC LIMIT 1) o ON true
     LEFT JOIN charges c ON (c.payment, c.order_reference, c.id) = (x.reference, o.reference, o.charge_id)",
    "SELECT 'refund', x.created_at, account, x.reference, x.payment,
        (SELECT unique_id FROM refund_requests q WHERE q.payment = x.payment AND refund = x.reference
            ORDER BY created_at DESC LIMIT 1),
        cart_id, x.state, x.currency, x.amount, NULL, NULL::numeric,
        (SELECT provider FROM orders WHERE reference = order_reference), provider_id, origin,
        (SELECT email FROM personal_data WHERE payment = x.payment), NULL,
        NULL, NULL::numeric, NULL::timestamptz, order_reference
     FROM refunds x JOIN payments p ON p.reference = x.payment",
    // Further charges of one order, and of any order but the one in the payment's row.
    "SELECT 'charge', x.created_at, account, o.reference || '/' || x.id AS reference, x.payment,
        unique_id, cart_id, 'surplus', p.currency, 0, coalesce(o.paid_currency, x.currency),
        CASE WHEN x.surplus > 0 THEN x.surplus ELSE o.paid_amount END, o.provider, x.id, NULL,
        (SELECT email FROM personal_data WHERE payment = x.payment), NULL,
        x.currency, x.amount, NULL::timestamptz, order_reference
     FROM charges x JOIN payments p ON p.reference = x.payment JOIN orders o ON o.reference = x.order_reference
     WHERE x.is_extra",
    "SELECT 'dispute', x.created_at, account, x.order_reference || '/' || x.id AS reference, x.payment,
        unique_id, cart_id, x.state, x.currency, x.amount, NULL, NULL::numeric,
        (SELECT provider FROM orders WHERE reference = order_reference), x.id, NULL,
        (SELECT email FROM personal_data WHERE payment = x.payment), x.stage,
        NULL, NULL::numeric, x.respond_by, order_reference
     FROM disputes x JOIN payments p ON p.reference = x.payment",
];

/// What the provider lists of the row `page`. A listed row names its movement, or else has its amount.
const COSTS: &str = "SELECT sum(fee) FILTER (WHERE is_unconverted) AS fee, sum(tax) FILTER (WHERE is_unconverted) AS fee_tax,
        string_agg(DISTINCT payout, ' ') AS payout,
        string_agg(DISTINCT coalesce(bank_reference, (SELECT bank_reference FROM settlements s
            WHERE (s.provider, s.id) = (page.provider, payout))), ' ') AS bank_reference
    FROM (SELECT *, ARRAY[movement, split_part(id, '/', 2)] AS names,
              coalesce(settled_in, currency) = coalesce(page.paid_currency, page.currency) AS is_unconverted
          FROM listed WHERE order_reference = page.order_reference OFFSET 0) l
    WHERE CASE page.kind
        WHEN 'payment' THEN l.kind = 'charge'
            AND NOT EXISTS (SELECT FROM charges c WHERE c.payment = page.payment AND surplus > 0 AND c.id = ANY (names))
        ELSE starts_with(l.kind, page.kind) AND (names && ARRAY[page.reference, page.provider_id]::text[] COLLATE \"default\"
            OR abs(l.amount) = page.amount AND (l.movement IS NULL OR page.kind = 'dispute')) END";

impl Store {
    /// Oldest first, and empty at the end. No snapshot is held between pages.
    pub async fn export_page(
        &self,
        selection: &Selection,
        after: Option<&ExportRow>,
    ) -> Result<Vec<ExportRow>> {
        let mut sql = QueryBuilder::new(
            "SELECT to_json(named) FROM (SELECT page.*,
                 (SELECT buyer ->> 'name' FROM personal_data d WHERE d.payment = page.payment) AS learner,
                 (SELECT string_agg(item ->> 'title', '; ') FROM payments p, json_array_elements(items) item
                  WHERE p.reference = page.payment) AS courses,
                 coalesce((SELECT abilities ->> 'mode' FROM orders WHERE reference = page.order_reference),
                     (SELECT mode FROM payments WHERE reference = page.payment), 'unknown') AS mode,
                 CASE page.kind WHEN 'payment' THEN (SELECT tax FROM payments WHERE reference = page.payment)
                     WHEN 'refund' THEN (SELECT sum(sales_tax) FROM ledger l
                         WHERE l.payment = page.payment AND l.reference = page.reference AND page.state = 'succeeded') END AS tax,
                 costs.*
             FROM (",
        );
        for (place, rows) in ROWS.iter().enumerate() {
            sql.push(if place == 0 { "(" } else { " UNION ALL (" });
            sql.push(format_args!("SELECT * FROM ({rows}) x WHERE true"));
            selection.push_conditions(&mut sql, "created_at");
            if let Some(last) = after {
                sql.push(" AND (created_at, reference) > (").push_bind(last.created_at);
                sql.push(", ").push_bind(&last.reference).push(")");
            }
            sql.push(format_args!(" ORDER BY created_at, reference LIMIT {ROWS_A_PAGE})"));
        }
        sql.push(format_args!(" ORDER BY created_at, reference LIMIT {ROWS_A_PAGE}) page, LATERAL ({COSTS}) costs ORDER BY created_at, reference) named"));
        self.patient().all(sql.build()).await
    }
}
