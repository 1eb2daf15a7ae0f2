//! The export as a workbook: the movements, the month end, its payouts and its sales by course.

use std::{fs::File, io::Seek};

use anyhow::Result;
use chrono_tz::Tz;
use rust_xlsxwriter::Workbook;
use tokio::runtime::Handle;

use super::{
    courses::{self, Course, Sales},
    sheets::{Cell, Formats, UNKNOWN, add_sheet, write},
};
use crate::{
    flows::ledger::month_end::statements,
    money::{Amount, SignedAmount},
    state::{Figure, Mode, Time},
    store::{Books, ExportRow, Selection, Store},
};

/// A sheet's limit, less its header.
const ROWS_A_SHEET: u32 = 1_048_575;
const COLUMNS: &str = "type created account reference payment_reference unique_id cart_id state currency amount \
    paid_currency paid_amount provider provider_id refund_origin email reason charged_currency charged_amount \
    respond_by learner courses mode tax fee fee_tax payout bank_reference";
const PAYOUT_COLUMNS: [&str; 11] = [
    "Account",
    "Provider",
    "Payout",
    "Bank reference",
    "Currency",
    "From these days",
    "Whole payout",
    "Paid (provider's time)",
    "Day",
    "Charge on the whole payout",
    "Mode",
];
/// Columns keep their places from release to release, so later ones are in `MORE_TOTALS`.
const TOTALS: [Figure; 9] = {
    use Figure::*;
    [Gross, Refunds, LostDisputes, BeforeFees, Fees, TaxOnFees, Net, InPayouts, NotPaidOut]
};
const MORE_TOTALS: [Figure; 7] = {
    use Figure::*;
    [Opening, SalesTax, RefundedTax, OwedBack, Surcharges, Adjustments, Closing]
};

/// The ledger must be whole. Rows go to a temporary file as they are read, so memory does not grow
/// with them.
pub async fn workbook(store: Store, selection: Selection) -> Result<File> {
    let (books, sales) =
        (store.books(&selection).await?, courses::sales(&store, &selection).await?);
    tokio::task::spawn_blocking(move || {
        let (mut book, formats) = (Workbook::new(), Formats::default());
        movements(&mut book, &formats, &store, &selection)?;
        totals(&mut book, &formats, &books, selection.zone)?;
        payouts(&mut book, &formats, &books)?;
        by_course(&mut book, &formats, &sales)?;
        about(&mut book, &formats, &books, &selection, store.clock().now())?;
        let mut file = tempfile::tempfile()?;
        book.save_to_writer(&mut file)?;
        file.rewind()?;
        Ok(file)
    })
    .await?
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

fn cells(row: &ExportRow, zone: Tz) -> [Cell<'_>; 28] {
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
        row.tax.map_or(Cell::Empty, Cell::Sum),
        row.fee.map_or(Cell::Empty, Cell::Sum),
        row.fee_tax.map_or(Cell::Empty, Cell::Sum),
        words(row.payout.as_deref()),
        words(row.bank_reference.as_deref()),
    ]
}

fn or_unknown(figure: Option<SignedAmount>) -> Cell<'static> {
    figure.map_or(UNKNOWN, Cell::Sum)
}

fn totals(book: &mut Workbook, formats: &Formats, books: &Books, zone: Tz) -> Result<()> {
    let header = [
        &["Account", "Currency", "Sales"][..],
        &TOTALS.map(Figure::label),
        &["Sales of unknown fee", "Known fees", "Known tax", "Time zone", "Mode"],
        &MORE_TOTALS.map(Figure::label),
        &["Sales settled in another currency", "Corrections of closed periods"],
    ]
    .concat();
    let sheet = add_sheet(book, formats, "Totals", &header)?;
    for (statement, row) in statements(books).iter().zip(1..) {
        let figure = |figure| or_unknown(statement.figure(figure));
        let mut cells = vec![
            Cell::Text(statement.account),
            Cell::Text(statement.currency.code()),
            Cell::Count(statement.sales()),
        ];
        cells.extend(TOTALS.map(figure));
        cells.extend([
            Cell::Count(statement.sales_of_unknown_fee()),
            Cell::Sum(statement.sum(Figure::Fees)),
            Cell::Sum(statement.sum(Figure::TaxOnFees)),
            Cell::Text(zone.name()),
            Cell::Text(Mode::name(statement.mode)),
        ]);
        cells.extend(MORE_TOTALS.map(figure));
        cells.extend([
            Cell::Count(statement.sales_in_another_currency()),
            Cell::Sum(statement.corrections().into_iter().map(|(_, net)| net).sum()),
        ]);
        write(sheet, formats, row, cells)?;
    }
    Ok(())
}

fn payouts(book: &mut Workbook, formats: &Formats, books: &Books) -> Result<()> {
    let sheet = add_sheet(book, formats, "Payouts", &PAYOUT_COLUMNS)?;
    for (payout, row) in books.payouts.iter().zip(1..) {
        let cells = [
            Cell::Text(&payout.till.account),
            Cell::Text(&payout.till.provider),
            Cell::Text(&payout.id),
            payout.bank_reference.as_deref().map_or(UNKNOWN, Cell::Text),
            Cell::Text(payout.till.currency.code()),
            or_unknown(payout.share),
            or_unknown(payout.whole),
            payout.paid_on.as_deref().map_or(UNKNOWN, Cell::Text),
            Cell::Day(payout.day),
            payout.charge.map_or(Cell::Empty, Cell::Sum),
            Cell::Text(Mode::name(payout.till.mode)),
        ];
        write(sheet, formats, row, cells)?;
    }
    Ok(())
}

fn by_course(book: &mut Workbook, formats: &Formats, sales: &Sales) -> Result<()> {
    let header = ["Account", "Currency", "Mode", "Course", "Course id", "Quantity", "Sales"];
    let sheet = add_sheet(book, formats, "Sales by course", &header)?;
    for (((account, currency, mode, course), sold), row) in sales.iter().zip(1..=ROWS_A_SHEET) {
        let (title, id, quantity) = match course {
            Course::Named { title, id } => {
                (title.as_str(), id.as_deref(), Cell::Count(sold.quantity))
            }
            Course::Rest => ("(On no line of the cart, such as tax and fees)", None, Cell::Empty),
        };
        let cells = [
            Cell::Text(account),
            Cell::Text(currency.code()),
            Cell::Text(Mode::name(*mode)),
            Cell::Text(title),
            id.map_or(Cell::Empty, Cell::Text),
            quantity,
            Cell::Sum(sold.total),
        ];
        write(sheet, formats, row, cells)?;
    }
    Ok(())
}

fn about(
    book: &mut Workbook,
    formats: &Formats,
    books: &Books,
    Selection { account, from, to, zone }: &Selection,
    now: Time,
) -> Result<()> {
    let time = |time: Time| Cell::Time(time.with_timezone(zone).naive_local());
    let day =
        |day: Option<chrono::NaiveDate>, otherwise| day.map_or(otherwise, |day| day.to_string());
    let (from, to) = (day(*from, "the start".into()), day(*to, "today".into()));
    let sheet =
        add_sheet(book, formats, "About", &["Account", "From", "To", "Time zone", "Exported"])?;
    let account = account.as_deref().unwrap_or("all accounts");
    let cells = [account, &from, &to, zone.name()].map(Cell::Text);
    write(sheet, formats, 1, cells.into_iter().chain([time(now)]))?;
    write(sheet, formats, 3, ["Account", "Closed through", "By", "At"].map(Cell::Text))?;
    for (closing, row) in books.closings.iter().zip(4..) {
        let cells = [
            Cell::Text(&closing.account),
            Cell::Day(closing.through),
            Cell::Text(&closing.closed_by),
            time(closing.closed_at),
        ];
        write(sheet, formats, row, cells)?;
    }
    Ok(())
}
