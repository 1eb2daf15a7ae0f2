//! The export as a workbook, whose cells have types, so that it reads the same in every language.

use std::{fs::File, io::Seek};

use anyhow::Result;
use chrono::NaiveDateTime;
use chrono_tz::Tz;
use rust_xlsxwriter::{Format, Workbook, Worksheet};
use tokio::runtime::Handle;

use crate::{
    money::{Amount, SignedAmount},
    state::Time,
    store::{Bridge, ExportRow, MonthEnd, Selection, Store},
    text,
};

/// A sheet's limit, less its header.
const ROWS_A_SHEET: u32 = 1_048_575;
const LONGEST_CELL: usize = 16_000;
const COLUMNS: &str = "type created account reference payment_reference unique_id cart_id state currency amount \
    paid_currency paid_amount provider provider_id refund_origin email reason charged_currency charged_amount \
    respond_by learner courses mode";
const PAYOUT_COLUMNS: [&str; 8] = [
    "Account",
    "Provider",
    "Payout",
    "Bank reference",
    "Currency",
    "From these days",
    "Whole payout",
    "Paid (provider's time)",
];

enum Cell<'a> {
    Empty,
    Text(&'a str),
    Count(u64),
    Sum(SignedAmount),
    Time(NaiveDateTime),
}

const UNKNOWN: Cell = Cell::Text("unknown");

struct Formats {
    header: Format,
    sum: Format,
    time: Format,
}

/// Rows go to a temporary file as they are read, so memory does not grow with them.
pub async fn workbook(store: Store, selection: Selection) -> Result<File> {
    let month = store.month_end(&selection).await?;
    tokio::task::spawn_blocking(move || {
        let formats = Formats {
            header: Format::new().set_bold(),
            sum: Format::new().set_num_format("#,##0.00#"),
            time: Format::new().set_num_format("yyyy-mm-dd hh:mm:ss"),
        };
        let mut book = Workbook::new();
        movements(&mut book, &formats, &store, &selection)?;
        totals(&mut book, &formats, &month, &selection)?;
        let mut file = tempfile::tempfile()?;
        book.save_to_writer(&mut file)?;
        file.rewind()?;
        Ok(file)
    })
    .await?
}

fn add_sheet<'a>(
    book: &'a mut Workbook,
    formats: &Formats,
    name: &str,
    header: &[&str],
) -> Result<&'a mut Worksheet> {
    let sheet =
        book.add_worksheet_with_constant_memory()?.set_name(name)?.set_freeze_panes(1, 0)?;
    sheet.set_column_range_width(0, u16::try_from(header.len())? - 1, 23)?;
    Ok(sheet.write_row_with_format(0, 0, header.iter().copied(), &formats.header)?)
}

fn write<'a>(
    sheet: &mut Worksheet,
    formats: &Formats,
    row: u32,
    cells: impl IntoIterator<Item = Cell<'a>>,
) -> Result<()> {
    for (cell, column) in cells.into_iter().zip(0..) {
        match cell {
            Cell::Empty => continue,
            Cell::Text(words) => {
                sheet.write_string(row, column, text::truncated(words, LONGEST_CELL))
            }
            Cell::Count(count) => sheet.write_number(row, column, count as f64),
            Cell::Sum(sum) => {
                sheet.write_number_with_format(row, column, sum.as_float(), &formats.sum)
            }
            Cell::Time(time) => sheet.write_datetime_with_format(row, column, time, &formats.time),
        }?;
    }
    Ok(())
}

fn movements(
    book: &mut Workbook,
    formats: &Formats,
    store: &Store,
    selection: &Selection,
) -> Result<()> {
    let header: Vec<_> = COLUMNS.split_whitespace().collect();
    let mut sheet = add_sheet(book, formats, "Movements", &header)?;
    let (mut last, mut written) = (None, 0);
    loop {
        let mut page = Handle::current().block_on(store.export_page(selection, last.as_ref()))?;
        for row in &page {
            if written > 0 && written % ROWS_A_SHEET == 0 {
                sheet = add_sheet(
                    book,
                    formats,
                    &format!("Movements {}", written / ROWS_A_SHEET + 1),
                    &header,
                )?;
            }
            write(sheet, formats, written % ROWS_A_SHEET + 1, cells(row, selection.zone))?;
            written += 1;
        }
        last = page.pop();
        if last.is_none() {
            return Ok(());
        }
    }
}

fn cells(row: &ExportRow, zone: Tz) -> [Cell<'_>; 23] {
    fn words(value: Option<&str>) -> Cell<'_> {
        value.map_or(Cell::Empty, Cell::Text)
    }
    let time = |time: Time| Cell::Time(time.with_timezone(&zone).naive_local());
    let sum =
        |amount: Option<Amount>| amount.map_or(Cell::Empty, |amount| Cell::Sum(amount.into()));
    [
        Cell::Text(&row.kind),
        time(row.created_at),
        Cell::Text(&row.account),
        Cell::Text(&row.reference),
        Cell::Text(&row.payment),
        words(row.unique_id.as_deref()),
        words(row.cart_id.as_deref()),
        Cell::Text(&row.state),
        Cell::Text(row.currency.code()),
        sum(Some(row.amount)),
        words(row.paid_currency.as_ref().map(|currency| currency.code())),
        sum(row.paid_amount),
        words(row.provider.as_deref()),
        words(row.provider_id.as_deref()),
        words(row.origin.as_deref()),
        words(row.email.as_deref()),
        words(row.failure.as_deref()),
        words(row.charged_currency.as_ref().map(|currency| currency.code())),
        sum(row.charged_amount),
        row.respond_by.map_or(Cell::Empty, time),
        words(row.learner.as_deref()),
        words(row.courses.as_deref()),
        Cell::Text(&row.mode),
    ]
}

fn totals(
    book: &mut Workbook,
    formats: &Formats,
    month: &MonthEnd,
    selection: &Selection,
) -> Result<()> {
    let figure = |figure: Option<SignedAmount>| figure.map_or(UNKNOWN, Cell::Sum);
    let header = [
        &["Account", "Currency", "Sales"][..],
        &Bridge::STEPS,
        &["Sales of unknown fee", "Known fees", "Known tax", "Time zone"],
    ]
    .concat();
    let sheet = add_sheet(book, formats, "Totals", &header)?;
    for (bridge, row) in month.bridges.iter().zip(1..) {
        let start = [
            Cell::Text(&bridge.account),
            Cell::Text(bridge.currency.code()),
            Cell::Count(bridge.sales),
        ];
        let end = [
            Cell::Count(bridge.sales_of_unknown_fee),
            Cell::Sum(bridge.fees),
            Cell::Sum(bridge.tax),
            Cell::Text(selection.zone.name()),
        ];
        write(
            sheet,
            formats,
            row,
            start.into_iter().chain(bridge.figures().map(figure)).chain(end),
        )?;
    }
    let sheet = add_sheet(book, formats, "Payouts", &PAYOUT_COLUMNS)?;
    for (payout, row) in month.payouts.iter().zip(1..) {
        let cells = [
            Cell::Text(&payout.account),
            Cell::Text(&payout.provider),
            Cell::Text(&payout.id),
            payout.bank_reference.as_deref().map_or(UNKNOWN, Cell::Text),
            Cell::Text(payout.currency.code()),
            figure(payout.share),
            figure(payout.whole),
            payout.paid_on.as_deref().map_or(UNKNOWN, Cell::Text),
        ];
        write(sheet, formats, row, cells)?;
    }
    Ok(())
}
