//! Making outside text safe to store, and the text that names things.

use chrono::{DateTime, Utc};
use rand::RngExt;

/// Capitals and digits without I, L, O and U, which are misread over the phone.
pub const ALPHABET: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";

/// Postgres stores any character but NUL.
pub fn storable(text: &str) -> String {
    text.replace('\0', "\u{FFFD}")
}

pub fn storable_bytes(bytes: &[u8]) -> String {
    storable(&String::from_utf8_lossy(bytes))
}

pub fn truncated(text: &str, most_chars: usize) -> String {
    text.chars().take(most_chars).collect()
}

/// These come along when text is copied from a web page.
pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}' | '\u{FEFF}')
}

pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || is_invisible(c)
}

pub fn fits_a_path(id: &str) -> bool {
    is_id(id) && !id.starts_with('.')
}

pub fn with_ascii_digits(text: &str) -> String {
    // Arabic, Persian, those of India's scripts, Thai and full-width.
    const ZEROS: &str = "٠۰०০੦૦୦௦౦೦൦๐０";
    let ascii = |c: char| {
        let mut zeros = ZEROS.chars().filter(|_| !c.is_ascii());
        zeros
            .find_map(|zero| char::from_digit((c as u32).checked_sub(zero as u32)?, 10))
            .unwrap_or(c)
    };
    text.chars().map(ascii).collect()
}

/// A short run of letters, digits, `-`, `_` and `.`.
pub fn is_id(text: &str) -> bool {
    (1..=64).contains(&text.len())
        && text.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_.".contains(&b))
}

/// Five bits of a cryptographic generator per character.
pub fn random(length: usize) -> String {
    let mut rng = rand::rng();
    (0..length).map(|_| char::from(ALPHABET[rng.random_range(0..32)])).collect()
}

/// Seven characters of the clock, then random ones: new rows then land together in an index.
pub fn time_ordered(now: DateTime<Utc>, random_length: usize) -> String {
    encode(now.timestamp().unsigned_abs(), 7) + &random(random_length)
}

/// The lowest five bits of `value` for each character.
pub fn encode(value: u64, length: u32) -> String {
    (0..length)
        .rev()
        .map(|place| char::from(ALPHABET[(value >> (5 * place)) as usize % 32]))
        .collect()
}
