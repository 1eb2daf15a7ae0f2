//! Opens a file as a workbook or as text, within limits, and says what it is if it is neither.

use std::{
    fs::File,
    io::{self, BufReader, Read, Seek},
};

use anyhow::{Context, Result, bail, ensure};
use calamine::{Reader, Xlsx};
use encoding_rs::{self as encodings, DecoderResult, Encoding};
use zip::ZipArchive;

const MEGABYTE: u64 = 1_000_000;
pub const LARGEST_FILE: u64 = 500 * MEGABYTE;
/// For a workbook's texts in the process that takes payments. They are held in memory whole.
pub const LARGEST_TEXTS_IN_SERVICE: u64 = 30 * MEGABYTE;
/// A sheet's XML is several times as long as its text.
const LARGEST_UNPACKED: u64 = 2000 * MEGABYTE;
pub(super) const MOST_ROWS: usize = 2_000_000;
const CHUNK: usize = 64 * 1024;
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

/// By how they begin.
const OTHER_FORMATS: [(&[u8], &str); 9] = [
    (b"\xD0\xCF", "it is an old .xls file, or has a password: save it as XLSX or CSV, with none"),
    (b"\x1F\x8B", "it is compressed with gzip: unpack it first"),
    (b"7z\xBC\xAF", "it is a 7-Zip archive: unpack it first"),
    (b"Rar!", "it is a RAR archive: unpack it first"),
    (b"%PDF", "it is a PDF: export the report as XLSX or CSV"),
    (b"\x89PNG", "it is a picture: export the report as XLSX or CSV"),
    (b"\xFF\xD8\xFF", "it is a picture: export the report as XLSX or CSV"),
    (b"-----BEGIN PGP", "it is encrypted with PGP: decrypt it first"),
    (b"{\\rtf", "it is a text document: export the report as XLSX or CSV"),
];

/// By a part that they have.
const OTHER_ARCHIVES: [(&str, &str); 4] = [
    ("xl/workbook.bin", "it is a binary workbook (.xlsb): save it as XLSX or CSV"),
    ("word/document.xml", "it is a Word document: export the report as XLSX or CSV"),
    ("content.xml", "it is an OpenDocument file (.ods): save it as XLSX or CSV"),
    ("Index/Document.iwa", "it is a Numbers file: export it as XLSX or CSV"),
];

pub enum Source {
    Workbook(Box<Xlsx<BufReader<File>>>),
    /// With its possible encodings, the likeliest first.
    Text(File, Vec<&'static Encoding>),
}

impl Source {
    /// `largest_texts` is for those of a workbook.
    pub fn open(mut file: File, largest_texts: u64) -> Result<Self> {
        ensure!(file.metadata()?.len() <= LARGEST_FILE, too_large(LARGEST_FILE));
        match start_of(&mut file)?.starts_with(b"PK\x03\x04") {
            true => Self::unpack(file, largest_texts),
            false => Self::text(file),
        }
    }

    fn text(mut file: File) -> Result<Self> {
        let start = start_of(&mut file)?;
        if let Some((_, what)) = OTHER_FORMATS.iter().find(|(mark, _)| start.starts_with(mark)) {
            bail!(*what);
        }
        let declared = match (Encoding::for_bom(&start), &start[..]) {
            (Some((marked, _)), _) => Some(marked),
            (None, [0, 1..=255, ..]) => Some(encodings::UTF_16BE),
            (None, [1..=255, 0, ..]) => Some(encodings::UTF_16LE),
            _ => None,
        };
        let (text, _) = declared.unwrap_or(encodings::UTF_8).decode_with_bom_removal(&start);
        expect_a_table(&text.trim_start().to_lowercase())?;
        let encodings = match (scan(&mut file)?, declared) {
            (_, Some(declared)) => vec![declared],
            (true, None) => vec![encodings::UTF_8],
            (false, None) => [&CODE_PAGES[..], &[encodings::UTF_8]].concat(),
        };
        Ok(Self::Text(file, encodings))
    }

    fn unpack(file: File, largest_texts: u64) -> Result<Self> {
        let mut archive =
            ZipArchive::new(BufReader::new(file)).context("it is a damaged workbook")?;
        let mut sizes = Vec::new();
        for place in 0..archive.len() {
            sizes.push(archive.by_index_raw(place)?.size());
        }
        let total = sizes.iter().fold(0, |total: u64, size| total.saturating_add(*size));
        ensure!(total <= LARGEST_UNPACKED, "unpacked, {}", too_large(LARGEST_UNPACKED));
        let has = |part: &str| archive.index_for_name(part).is_some();
        if let Some((_, what)) = OTHER_ARCHIVES.iter().find(|(part, _)| has(part)) {
            bail!(*what);
        }
        if !has("[Content_Types].xml") {
            ensure!(
                sizes.len() == 1,
                "it is neither XLSX nor one zipped CSV file: save it as XLSX or CSV"
            );
            ensure!(total <= LARGEST_FILE, "unpacked, {}", too_large(LARGEST_FILE));
            let mut unpacked = tempfile::tempfile()?;
            let only =
                archive.by_index(0).context("it is an archive with a password, or damaged")?;
            let size = io::copy(&mut only.take(total + 1), &mut unpacked)?;
            ensure!(size <= total, "it is larger unpacked than it says");
            ensure!(
                !start_of(&mut unpacked)?.starts_with(b"PK"),
                "it is a zipped workbook: unpack it first"
            );
            return Self::text(unpacked);
        }
        // The reader would believe the sizes.
        let mut texts = 0;
        for (place, size) in sizes.into_iter().enumerate() {
            let part = archive.by_index(place)?;
            let name = format!("{:?}", part.name());
            texts += if name.contains("worksheets/") || name.contains("media/") { 0 } else { size };
            ensure!(
                texts <= largest_texts,
                "the workbook's texts are over the limit of {} MB: save it as CSV",
                largest_texts / MEGABYTE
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
}

fn start_of(file: &mut File) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    file.rewind()?;
    file.take(1024).read_to_end(&mut start)?;
    file.rewind()?;
    Ok(start)
}

/// `start` is in lower case.
fn expect_a_table(start: &str) -> Result<()> {
    let begins = |marks: &[&str]| marks.iter().any(|mark| start.starts_with(mark));
    let is_binary = |c: &char| c.is_control() && !c.is_whitespace();
    match () {
        () if start.is_empty() => bail!("it is empty"),
        () if begins(&[
            "<!doctype html",
            "<html",
            "<table",
            "<head",
            "<meta",
            "<div",
            "mime-version",
        ]) =>
        {
            bail!(
                "it is a web page, whatever its name. If Excel opens it as a table, save it as XLSX or CSV"
            )
        }
        () if begins(&["<?xml", "<workbook"]) => bail!("it is XML: save it as XLSX or CSV"),
        () if begins(&["{", "[{", "[\n", "[\r"]) => {
            bail!("it is JSON: export the report as XLSX or CSV")
        }
        () if start.chars().filter(is_binary).count() * 16 > start.len() => {
            bail!("it is neither text nor a workbook: export the report as XLSX or CSV")
        }
        () => Ok(()),
    }
}

/// Counts its lines against the limit, and says whether it is UTF-8 throughout.
fn scan(file: &mut File) -> Result<bool> {
    let mut decoder = encodings::UTF_8.new_decoder_without_bom_handling();
    let (mut chunk, mut decoded) = (vec![0; CHUNK], vec![0; CHUNK + 16]);
    let (mut ends, mut is_utf8) = ([0; 2], true);
    loop {
        let length = file.read(&mut chunk)?;
        let bytes = &chunk[..length];
        for (count, end) in ends.iter_mut().zip(b"\n\r") {
            *count += bytes.iter().filter(|byte| *byte == end).count();
            ensure!(*count <= MOST_ROWS, too_many_rows());
        }
        is_utf8 = is_utf8
            && decoder.decode_to_utf8_without_replacement(bytes, &mut decoded, length == 0).0
                == DecoderResult::InputEmpty;
        if length == 0 {
            return Ok(is_utf8);
        }
    }
}

fn too_large(limit: u64) -> String {
    format!("it is over the limit of {} MB: take fewer days or columns", limit / MEGABYTE)
}

pub(super) fn too_many_rows() -> String {
    format!("it has over {MOST_ROWS} rows, which is the limit: take fewer days")
}
