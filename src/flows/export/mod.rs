//! Every movement of money, the journal, or a list of cases, as CSV or a workbook that Excel opens
//! without damage or danger.

mod cells;
mod courses;
mod journal;
mod movements;
mod sheets;
mod workbook;

pub use self::{
    journal::{Detail, Journal},
    movements::{cases_csv, csv},
    workbook::workbook,
};

use crate::store::Selection;

/// Such as `quoin-journal-acme-2026-11-01-to-2026-11-30.csv`. It is safe in a header.
pub fn file_name(stem: &str, selection: &Selection, extension: &str) -> String {
    let is_plain = |c: &char| c.is_ascii_alphanumeric() || "-_.".contains(*c);
    let account = selection
        .account
        .as_ref()
        .map_or("all-accounts".to_owned(), |account| account.chars().filter(is_plain).collect());
    let days = match (selection.from, selection.to) {
        (Some(from), Some(to)) => format!("{from}-to-{to}"),
        (Some(from), None) => format!("from-{from}"),
        (None, Some(to)) => format!("to-{to}"),
        (None, None) => "all-days".to_owned(),
    };
    format!("{stem}-{account}-{days}.{extension}")
}
