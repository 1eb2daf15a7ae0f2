//! Writing sheets whose cells have types, so that they read the same in every language.

use anyhow::Result;
use chrono::{NaiveDate, NaiveDateTime};
use rust_xlsxwriter::{Format, Workbook, Worksheet};

use crate::{money::SignedAmount, text};

const LONGEST_CELL: usize = 16_000;

pub enum Cell<'a> {
    Empty,
    Text(&'a str),
    Count(u64),
    Sum(SignedAmount),
    Time(NaiveDateTime),
    Day(NaiveDate),
}

pub const UNKNOWN: Cell = Cell::Text("unknown");

pub struct Formats {
    header: Format,
    sum: Format,
    time: Format,
    day: Format,
}

impl Default for Formats {
    fn default() -> Self {
        Self {
            header: Format::new().set_bold(),
            sum: Format::new().set_num_format("#,##0.00#"),
            time: Format::new().set_num_format("yyyy-mm-dd hh:mm:ss"),
            day: Format::new().set_num_format("yyyy-mm-dd"),
        }
    }
}

pub fn add_sheet<'a>(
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

pub fn write<'a>(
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
            Cell::Day(day) => sheet.write_datetime_with_format(row, column, day, &formats.day),
        }?;
    }
    Ok(())
}
