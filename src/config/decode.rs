//! Text as editors save it, and errors about it that quote none of it.

use anyhow::{Result, anyhow};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Reads UTF-8 and UTF-16, with or without a byte-order mark. A legacy code page cannot be told
/// from another, so it is refused instead of guessed.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let (text, damage) = decode_lossily(bytes);
    damage.map_or(Ok(text), Err)
}

/// As `decode`, but what cannot be read does no harm in a comment.
pub fn decode_toml(bytes: &[u8]) -> Result<String> {
    let (text, damage) = decode_lossily(bytes);
    let is_intact = |table: toml::Table| !format!("{table:?}").contains('\u{FFFD}');
    match damage {
        Some(damage) if !text.parse().is_ok_and(is_intact) => Err(damage),
        _ => Ok(text),
    }
}

fn decode_lossily(bytes: &[u8]) -> (String, Option<anyhow::Error>) {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // Saving twice can leave a second mark, and old Mac editors end lines with CR alone.
    let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
    let damage = (damaged || text.contains('\0')).then(|| {
        let lines = text.lines().zip(1..).filter(|(line, _)| line.contains(['\u{FFFD}', '\0']));
        let worst = lines.min_by_key(|(line, _)| line.trim_start().starts_with('#'));
        let line = worst.map_or(1, |(_, number)| number);
        anyhow!("line {line} is not valid {}: save the file as UTF-8", encoding.name())
    });
    (text, damage)
}

/// The parser's own report would print the line, which may hold a secret.
pub fn syntax_error(text: &str, error: &toml::de::Error) -> anyhow::Error {
    let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
    let number = before.matches('\n').count() + 1;
    let line = text.lines().nth(number - 1).unwrap_or_default();
    let key =
        line.split_once(" =").map(|(key, _)| key.trim()).filter(|key| crate::text::is_id(key));
    let hint = if line.contains(['“', '”', '‘', '’']) {
        "; it has curly quotes, where straight ones are needed"
    } else if line.contains('\u{A0}') {
        "; it has a non-breaking space"
    } else if line.contains('\\') {
        "; write a value with backslashes in single quotes"
    } else {
        ""
    };
    let key = key.map(|key| format!(" ({key})")).unwrap_or_default();
    anyhow!("line {number}{key}: {}{hint}", error.message().trim())
}

/// Serde quotes a value of the wrong type, and it may be a secret in the wrong place.
pub fn without_values(message: &str) -> String {
    const ADDRESS: &str = r#"expected an IP address and port, such as "127.0.0.1:8080""#;
    match message.strip_prefix("invalid type: ").and_then(|rest| rest.rsplit_once(", expected ")) {
        Some((_, "a string")) => "expected text in quotes".to_owned(),
        Some((_, "a sequence")) => "expected a list in square brackets".to_owned(),
        Some((_, "a boolean")) => "expected true or false, without quotes".to_owned(),
        Some((_, "socket address")) => ADDRESS.to_owned(),
        None if message.contains("socket address") => ADDRESS.to_owned(),
        Some((_, expected)) => format!("expected {expected}"),
        None => message.to_owned(),
    }
}
