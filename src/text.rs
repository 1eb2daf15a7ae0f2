//! Making outside text safe to store, and random text that names things.

use chrono::Utc;
use rand::RngExt;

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
pub fn time_ordered(random_length: usize) -> String {
    let seconds = Utc::now().timestamp();
    let clock = (0..7).rev().map(|place| ALPHABET[(seconds >> (5 * place)) as usize % 32]);
    clock.map(char::from).collect::<String>() + &random(random_length)
}
