//! Every movement of money, or a list of cases, as CSV or a workbook that Excel opens without
//! damage or danger.

mod workbook;

pub use workbook::workbook;

use futures_util::{Stream, stream::try_unfold};

use crate::{
    state::Time,
    store::{Case, ExportRow, Selection, Store},
};

const COLUMNS: [&str; 21] = [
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
];

/// Without it Excel reads the file in a legacy code page.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";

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

fn writer(start: &str) -> csv::Writer<Vec<u8>> {
    csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::from(start))
}

fn time(time: Time) -> String {
    time.format("%Y-%m-%d %H:%M:%S").to_string()
}

fn optional(value: &Option<impl std::ops::Deref<Target = str>>) -> String {
    text(value.as_deref().unwrap_or_default())
}

fn cells(row: &ExportRow) -> [String; COLUMNS.len()] {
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
    ]
}

/// A leading apostrophe keeps a cell as text. It goes before anything that would run as a formula,
/// and anything that would be changed into a number or a date: Excel keeps only 15 of the 20
/// digits in Cornerstone's ids.
fn text(value: &str) -> String {
    let is_small_number =
        value.len() <= 11 && !value.starts_with('0') && value.bytes().all(|b| b.is_ascii_digit());
    let is_safe = value.starts_with(char::is_alphabetic) || is_small_number;
    // Where the list separator is a semicolon, Excel starts a new cell after one, quoted or not.
    let value = value.replace([';', '\t', '\r', '\n'], " ");
    if is_safe { value } else { format!("'{value}") }
}
