//! Making outside text safe to store, and the text that names things.

use chrono::{DateTime, Utc};
use rand::RngExt;
use sha2::{Digest, Sha256};

/// Capitals and digits without I, L, O and U, which are misread over the phone.
const ALPHABET: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";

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

/// A reference that is the same whenever `parts` are, also after the database was restored.
/// Cornerstone's ids begin with the time, so that part of `unique_id` keeps new rows together.
pub fn reference(mark: char, unique_id: &str, parts: &[&str]) -> String {
    let digest = Sha256::digest(parts.join("\n"));
    let word = |at: usize| u64::from_be_bytes(std::array::from_fn(|place| digest[at + place]));
    let clock = unique_id.get(..14).and_then(|digits| digits.parse().ok());
    format!("{mark}{}{}", encode(clock.unwrap_or(word(8)), 7), encode(word(0), 12))
}

pub fn is_reference(mark: char, text: &str) -> bool {
    let rest = text.strip_prefix(mark).unwrap_or_default();
    rest.len() == 19 && rest.bytes().all(|b| ALPHABET.contains(&b))
}

/// The lowest five bits of `value` for each character.
fn encode(value: u64, length: u32) -> String {
    (0..length)
        .rev()
        .map(|place| char::from(ALPHABET[(value >> (5 * place)) as usize % 32]))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// If this changed, a request repeated across an upgrade and a restore would be paid twice.
    #[test]
    fn a_reference_never_changes() {
        let made = reference('R', "20250120102030123000", &["acme", "fingerprint"]);
        assert_eq!(made, "RBCKE84EQ7634V4X665W");
        assert!(is_reference('R', &made) && !is_reference('P', &made));
    }
}
