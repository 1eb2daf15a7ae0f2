//! Writing CSV that a spreadsheet reads as it was meant.

/// Without it Excel reads the file in a legacy code page.
pub const BYTE_ORDER_MARK: &str = "\u{FEFF}";

pub fn writer(start: &str) -> csv::Writer<Vec<u8>> {
    csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::from(start))
}

pub fn optional(value: &Option<impl std::ops::Deref<Target = str>>) -> String {
    text(value.as_deref().unwrap_or_default())
}

/// A leading apostrophe keeps a cell as text. It goes before anything that would run as a formula,
/// and anything that would be changed into a number or a date: Excel keeps only 15 of the 20
/// digits in Cornerstone's ids.
pub fn text(value: &str) -> String {
    let is_small_number =
        value.len() <= 11 && !value.starts_with('0') && value.bytes().all(|b| b.is_ascii_digit());
    let is_safe = value.starts_with(char::is_alphabetic) || is_small_number;
    // Where the list separator is a semicolon, Excel starts a new cell after one, quoted or not.
    let value = value.replace([';', '\t', '\r', '\n'], " ");
    if is_safe { value } else { format!("'{value}") }
}
