//! Gives the rows of a CSV file or a workbook one at a time, however it was saved.

use std::{
    borrow::Cow,
    io::{Read, Seek},
    ops::ControlFlow,
};

use anyhow::{Result, ensure};
use calamine::{DataRef, Reader, SheetType};
use chrono::NaiveDate;
use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::source::{MOST_ROWS, Source, too_many_rows};

const MOST_COLUMNS: usize = 1000;
/// In characters. A workbook can put one long text in any number of cells.
const LONGEST_CELL: usize = 200;
/// In bytes. One quotation mark that is never closed makes the rest of a file one row.
const LONGEST_ROW: u64 = 1024 * 1024;
/// How much of a text is searched for its header.
const START: u64 = 256 * 1024;

#[derive(Clone, Debug)]
pub enum Cell {
    Text(String),
    Number(f64),
    Day(NaiveDate),
}

impl Cell {
    /// Without what spreadsheets and exports put around a value to keep it as text.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => {
                let text = text.trim_matches(crate::text::is_blank);
                let bare = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
                let bare = bare.unwrap_or(text.trim_start_matches('\''));
                if bare.contains('\0') { bare.replace('\0', "").into() } else { bare.into() }
            }
            Self::Number(number) if number.abs() >= 1e15 => format!("{number:E}").into(),
            Self::Number(number) => number.to_string().into(),
            Self::Day(day) => day.to_string().into(),
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Text(_)) && self.text().is_empty()
    }
}

pub type Row = Vec<Cell>;

/// One way to read a file: a workbook's sheet, or a text's encoding and separator.
#[derive(Clone)]
pub enum Reading {
    Sheet(String),
    Text(&'static Encoding, u8),
}

impl Source {
    /// The likeliest first.
    pub(super) fn readings(&self) -> Vec<Reading> {
        match self {
            Self::Workbook(book) => {
                let sheets =
                    book.sheets_metadata().iter().filter(|s| s.typ == SheetType::WorkSheet);
                sheets.map(|sheet| Reading::Sheet(sheet.name.clone())).collect()
            }
            Self::Text(_, encodings) => (encodings.iter())
                .flat_map(|encoding| b",;\t|".map(|separator| Reading::Text(encoding, separator)))
                .collect(),
        }
    }

    /// Gives each row that is not empty, with its number, until `take` breaks off.
    pub(super) fn rows(
        &mut self,
        reading: &Reading,
        only_start: bool,
        mut take: impl FnMut(usize, &Row) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let mut give = |number: usize, row: &Row| match row.iter().all(Cell::is_empty) {
            true => Ok(ControlFlow::Continue(())),
            false => take(number, row),
        };
        let mut row = Row::new();
        match (self, reading) {
            (Self::Text(file, _), Reading::Text(encoding, separator)) => {
                file.rewind()?;
                let bytes = file.take(if only_start { START } else { u64::MAX });
                let mut decoding = DecodeReaderBytesBuilder::new();
                let text = decoding.encoding(Some(encoding)).strip_bom(true).build(bytes);
                let mut reader = csv::ReaderBuilder::new()
                    .has_headers(false)
                    .flexible(true)
                    .delimiter(*separator)
                    .from_reader(text.take(LONGEST_ROW));
                let (mut record, mut count) = (csv::StringRecord::new(), 0);
                loop {
                    let read = reader.read_record(&mut record);
                    count += 1;
                    let line = record.position().map_or(0, |position| position.line() as usize);
                    let number = line.max(count);
                    ensure!(
                        reader.get_ref().limit() > 0,
                        "row {number} never ends, as when a quotation mark is not closed"
                    );
                    reader.get_mut().set_limit(LONGEST_ROW);
                    if !read? || give(number, refill(&mut row, &record))?.is_break() {
                        break;
                    }
                }
            }
            (Self::Workbook(book), Reading::Sheet(name)) => {
                let (mut cells, mut number, mut count) = (book.worksheet_cells_reader(name)?, 0, 0);
                while let Some(cell) = cells.next_cell()? {
                    let (down, across) =
                        (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
                    if down != number {
                        count += 1;
                        ensure!(count.max(down) <= MOST_ROWS, too_many_rows());
                        if give(std::mem::replace(&mut number, down), &row)?.is_break() {
                            return Ok(());
                        }
                        row.clear();
                    }
                    if across < MOST_COLUMNS {
                        row.resize(row.len().max(across + 1), Cell::Text(String::new()));
                        row[across] = typed(cell.get_value());
                    }
                }
                let _ = give(number, &row)?;
            }
            _ => {}
        }
        Ok(())
    }
}

/// Keeps each cell's room from row to row.
fn refill<'a>(row: &'a mut Row, record: &csv::StringRecord) -> &'a Row {
    row.resize(record.len().min(MOST_COLUMNS), Cell::Text(String::new()));
    for (cell, text) in row.iter_mut().zip(record) {
        if let Cell::Text(own) = cell {
            text.clone_into(own);
        }
    }
    row
}

fn typed(value: &DataRef) -> Cell {
    match value {
        DataRef::Int(number) => Cell::Text(number.to_string()),
        DataRef::Float(number) => Cell::Number(*number),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::Text(crate::text::truncated(text, LONGEST_CELL))
        }
        DataRef::SharedString(text) => Cell::Text(crate::text::truncated(text, LONGEST_CELL)),
        DataRef::Bool(value) => Cell::Text(value.to_string()),
        DataRef::DateTime(time) => {
            time.as_datetime().map_or(Cell::Number(time.as_f64()), |time| Cell::Day(time.date()))
        }
        DataRef::Error(error) => Cell::Text(error.to_string()),
        DataRef::Empty => Cell::Text(String::new()),
    }
}
