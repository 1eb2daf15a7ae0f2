//! Gives the rows of a CSV file or a workbook, however it was saved.

use std::{
    fs::File,
    io::{self, BufReader, Read, Seek},
    ops::ControlFlow,
};

use anyhow::{Context, Result, bail, ensure};
use calamine::{DataRef, Reader, Xlsx};
use chrono::NaiveDate;
use encoding_rs::{self as encodings, Encoding};
use zip::ZipArchive;

const MEGABYTE: u64 = 1_000_000;
pub const LARGEST_FILE: u64 = 500 * MEGABYTE;
/// A sheet's XML is several times as long as its text.
const LARGEST_UNPACKED: u64 = 2000 * MEGABYTE;
const MOST_ROWS: usize = 2_000_000;
const MOST_COLUMNS: usize = 1000;
/// How much of a text is searched for its header.
const START: usize = 256 * 1024;
/// Tried in turn, until one spells the header as the settings do.
const CODE_PAGES: [&Encoding; 14] = [
    encodings::WINDOWS_1252,
    encodings::WINDOWS_1250,
    encodings::WINDOWS_1251,
    encodings::WINDOWS_1253,
    encodings::WINDOWS_1254,
    encodings::WINDOWS_1255,
    encodings::WINDOWS_1256,
    encodings::WINDOWS_1258,
    encodings::WINDOWS_874,
    encodings::SHIFT_JIS,
    encodings::GBK,
    encodings::BIG5,
    encodings::EUC_KR,
    encodings::MACINTOSH,
];

#[derive(Clone, Debug)]
pub enum Cell {
    Text(String),
    Number(f64),
    Day(NaiveDate),
}

impl Cell {
    /// Without what spreadsheets and exports put around a value to keep it as text.
    pub fn text(&self) -> String {
        match self {
            Self::Text(text) => {
                let text = text.trim_matches(crate::text::is_blank);
                let bare = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
                bare.unwrap_or(text.trim_start_matches('\'')).replace('\0', "")
            }
            Self::Number(number) if number.abs() >= 1e15 => format!("{number:E}"),
            Self::Number(number) => number.to_string(),
            Self::Day(day) => day.to_string(),
        }
    }
}

pub type Row = Vec<Cell>;

/// One way to read a file: a workbook's sheet, or a text's encoding and separator.
#[derive(Clone)]
pub enum Reading {
    Sheet(String),
    Text(&'static Encoding, u8),
}

pub enum Source {
    Workbook(Box<Xlsx<BufReader<File>>>),
    Text(Vec<u8>),
}

impl Source {
    pub fn open(mut file: File) -> Result<Self> {
        ensure!(file.metadata()?.len() <= LARGEST_FILE, too_large(LARGEST_FILE));
        file.rewind()?;
        let mut bytes = Vec::new();
        (&mut file).take(4).read_to_end(&mut bytes)?;
        match bytes[..] {
            [b'P', b'K', 3, 4] => return Self::unpack(file),
            [0xD0, 0xCF, ..] => bail!(
                "it is an old .xls file, or has a password: save it as XLSX or CSV, with none"
            ),
            [0x1F, 0x8B, ..] => bail!("it is compressed with gzip: unpack it first"),
            [b'%', b'P', b'D', b'F'] => bail!("it is a PDF: export the report as XLSX or CSV"),
            _ => file.take(LARGEST_FILE).read_to_end(&mut bytes)?,
        };
        Self::text(bytes)
    }

    fn text(bytes: Vec<u8>) -> Result<Self> {
        ensure!(bytes.len() as u64 <= LARGEST_FILE, too_large(LARGEST_FILE));
        let lines = |end| bytes.iter().filter(|byte| **byte == end).count();
        ensure!(lines(b'\n').max(lines(b'\r')) <= MOST_ROWS, too_many_rows());
        Ok(Self::Text(bytes))
    }

    fn unpack(file: File) -> Result<Self> {
        let mut archive =
            ZipArchive::new(BufReader::new(file)).context("it is a damaged workbook")?;
        let mut sizes = Vec::new();
        for place in 0..archive.len() {
            sizes.push(archive.by_index_raw(place)?.size());
        }
        let total = sizes.iter().fold(0, |total: u64, size| total.saturating_add(*size));
        ensure!(total <= LARGEST_UNPACKED, "unpacked, {}", too_large(LARGEST_UNPACKED));
        if archive.index_for_name("[Content_Types].xml").is_none() {
            ensure!(
                sizes.len() == 1,
                "it is neither XLSX nor one zipped CSV file: save it as XLSX or CSV"
            );
            ensure!(total <= LARGEST_FILE, "unpacked, {}", too_large(LARGEST_FILE));
            let mut bytes = Vec::new();
            archive.by_index(0)?.take(total + 1).read_to_end(&mut bytes)?;
            ensure!(bytes.len() as u64 <= total, "it is larger unpacked than it says");
            return Self::text(bytes);
        }
        // The reader would believe the sizes, and holds all the texts in memory.
        for (place, size) in sizes.into_iter().enumerate() {
            let part = archive.by_index(place)?;
            ensure!(
                size <= LARGEST_FILE || format!("{:?}", part.name()).contains("worksheets/"),
                "unpacked, {}",
                too_large(LARGEST_FILE)
            );
            ensure!(
                io::copy(&mut part.take(size + 1), &mut io::sink())? <= size,
                "it is larger unpacked than it says"
            );
        }
        let mut file = archive.into_inner();
        file.rewind()?;
        Ok(Self::Workbook(Box::new(Xlsx::new(file).context("it is a damaged workbook")?)))
    }

    /// The likeliest first.
    pub fn readings(&self) -> Vec<Reading> {
        let bytes = match self {
            Self::Workbook(book) => {
                return book.sheet_names().into_iter().map(Reading::Sheet).collect();
            }
            Self::Text(bytes) => bytes,
        };
        let encodings = match (Encoding::for_bom(bytes), &bytes[..]) {
            (Some((marked, _)), _) => vec![marked],
            (None, [0, 1..=255, ..]) => vec![encodings::UTF_16BE],
            (None, [1..=255, 0, ..]) => vec![encodings::UTF_16LE],
            (None, _) if str::from_utf8(bytes).is_ok() => vec![encodings::UTF_8],
            (None, _) => [&CODE_PAGES[..], &[encodings::UTF_8]].concat(),
        };
        encodings
            .into_iter()
            .flat_map(|encoding| b",;\t|".map(|separator| Reading::Text(encoding, separator)))
            .collect()
    }

    /// Gives each row that is not empty, with its number, until `take` breaks off.
    pub fn rows(
        &mut self,
        reading: &Reading,
        only_start: bool,
        mut take: impl FnMut(usize, &Row) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let mut give = |number: usize, row: &mut Row| {
            let is_empty =
                row.iter().all(|cell| matches!(cell, Cell::Text(text) if text.trim().is_empty()));
            let flow = if is_empty { ControlFlow::Continue(()) } else { take(number, row)? };
            row.clear();
            anyhow::Ok(flow)
        };
        let mut row = Row::new();
        match (self, reading) {
            (Self::Text(bytes), Reading::Text(encoding, separator)) => {
                let length = if only_start { bytes.len().min(START) } else { bytes.len() };
                let (text, _) = encoding.decode_with_bom_removal(&bytes[..length]);
                let mut reader = csv::ReaderBuilder::new()
                    .has_headers(false)
                    .flexible(true)
                    .delimiter(*separator)
                    .from_reader(text.as_bytes());
                let (mut record, mut count) = (csv::StringRecord::new(), 0);
                while reader.read_record(&mut record)? {
                    row.extend(
                        record.iter().take(MOST_COLUMNS).map(|cell| Cell::Text(cell.to_owned())),
                    );
                    count += 1;
                    let line = record.position().map_or(0, |position| position.line() as usize);
                    if give(line.max(count), &mut row)?.is_break() {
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
                        if give(std::mem::replace(&mut number, down), &mut row)?.is_break() {
                            return Ok(());
                        }
                    }
                    if across < MOST_COLUMNS {
                        row.resize(row.len().max(across + 1), Cell::Text(String::new()));
                        row[across] = typed(cell.get_value());
                    }
                }
                let _ = give(number, &mut row)?;
            }
            _ => {}
        }
        Ok(())
    }
}

fn typed(value: &DataRef) -> Cell {
    match value {
        DataRef::Int(number) => Cell::Text(number.to_string()),
        DataRef::Float(number) => Cell::Number(*number),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::Text(text.clone())
        }
        DataRef::SharedString(text) => Cell::Text((*text).to_owned()),
        DataRef::Bool(value) => Cell::Text(value.to_string()),
        DataRef::DateTime(time) => {
            time.as_datetime().map_or(Cell::Number(time.as_f64()), |time| Cell::Day(time.date()))
        }
        DataRef::Error(error) => Cell::Text(error.to_string()),
        DataRef::Empty => Cell::Text(String::new()),
    }
}

fn too_large(limit: u64) -> String {
    format!("it is over the limit of {} MB: take fewer days or columns", limit / MEGABYTE)
}

fn too_many_rows() -> String {
    format!("it has over {MOST_ROWS} rows, which is the limit: take fewer days")
}
