//! Payments, refunds, further charges and disputes as CSV, and cases likewise.

use futures_util::{Stream, stream::try_unfold};

use super::cells::{BYTE_ORDER_MARK, optional, text, writer};
use crate::{
    money::SignedAmount,
    state::Time,
    store::{Case, ExportRow, Selection, Store},
};

const COLUMNS: [&str; 26] = [
    "type",
    "created_utc",
    "account",
    "reference",
    "payment_reference",
    "unique_id",
    "cart_id",
    "state",
    "currency",
    "amount",
    "paid_currency",
    "paid_amount",
    "provider",
    "provider_id",
    "refund_origin",
    "email",
    "reason",
    "charged_currency",
    "charged_amount",
    "respond_by_utc",
    "mode",
    "tax",
    "fee",
    "fee_tax",
    "payout",
    "bank_reference",
];

pub fn csv(store: Store, selection: Selection) -> impl Stream<Item = anyhow::Result<Vec<u8>>> {
    let start = (store, selection, true, None);
    try_unfold(
        start,
        async |(store, selection, is_first, last): (Store, _, _, Option<ExportRow>)| {
            if !is_first && last.is_none() {
                return Ok(None);
            }
            let mut rows = store.export_page(&selection, last.as_ref()).await?;
            let mut writer = writer(if is_first { BYTE_ORDER_MARK } else { "" });
            if is_first {
                writer.write_record(COLUMNS)?;
            }
            for row in &rows {
                writer.write_record(cells(row))?;
            }
            Ok(Some((writer.into_inner()?, (store, selection, false, rows.pop()))))
        },
    )
}

/// With what is needed to find each learner in the portal.
pub fn cases_csv(cases: &[Case]) -> anyhow::Result<Vec<u8>> {
    let mut writer = writer(BYTE_ORDER_MARK);
    writer.write_record(
        "case kind opened_utc account payment_reference unique_id email currency amount detail"
            .split(' '),
    )?;
    for case in cases {
        writer.write_record([
            case.id.to_string(),
            case.kind.to_string(),
            time(case.opened_at),
            text(&case.account),
            optional(&case.payment),
            optional(&case.unique_id),
            optional(&case.email),
            case.at_stake.map(|money| money.currency.to_string()).unwrap_or_default(),
            case.at_stake.map(|money| money.amount.to_string()).unwrap_or_default(),
            text(&case.detail),
        ])?;
    }
    Ok(writer.into_inner()?)
}

fn time(time: Time) -> String {
    time.format("%Y-%m-%d %H:%M:%S").to_string()
}

fn cells(row: &ExportRow) -> [String; COLUMNS.len()] {
    let sum =
        |amount: Option<SignedAmount>| amount.map(|amount| amount.to_string()).unwrap_or_default();
    [
        row.kind.clone(),
        time(row.created_at),
        text(&row.account),
        text(&row.reference),
        text(&row.payment),
        optional(&row.unique_id),
        optional(&row.cart_id),
        row.state.clone(),
        row.currency.to_string(),
        row.amount.to_string(),
        row.paid_currency.map(String::from).unwrap_or_default(),
        row.paid_amount.map(|amount| amount.to_string()).unwrap_or_default(),
        optional(&row.provider),
        optional(&row.provider_id),
        optional(&row.origin),
        optional(&row.email),
        optional(&row.failure),
        row.charged_currency.map(String::from).unwrap_or_default(),
        row.charged_amount.map(|amount| amount.to_string()).unwrap_or_default(),
        row.respond_by.map(time).unwrap_or_default(),
        row.mode.clone(),
        sum(row.tax),
        sum(row.fee),
        sum(row.fee_tax),
        optional(&row.payout),
        optional(&row.bank_reference),
    ]
}
