//! What can happen to a request's text between its signing and its capture.

use encoding_rs::{Encoding, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use percent_encoding::percent_decode_str;

use super::{
    SignedAs, line_breaks,
    pairs::{decode_bytes, encode},
    windows_1252,
};

const LEGACY_ENCODINGS: [&Encoding; 5] = [WINDOWS_1252, WINDOWS_1250, WINDOWS_1251, SHIFT_JIS, GBK];

/// The request as it was before each mishap, with what that would mean.
pub fn repairs(encoded: &[u8]) -> Vec<(String, &'static str)> {
    let sent = String::from_utf8_lossy(encoded);
    let as_html = "it passed through HTML that was not escaped, or was copied from a page's source. Copy it from the network panel, or send it by HttpPost.";
    let trimmed = sent.split('&').map(|pair| pair.trim_end_matches("%20").trim_end_matches('+'));
    vec![
        (sent.replace("&amp;", "&"), as_html),
        (sent.replace("%C2%A4", "¤").replace("%c2%a4", "¤").replace('¤', "&curren"), as_html),
        (
            with_values(encoded, without_entities),
            "its values were escaped for HTML after signing, with entities such as `&amp;` or `&#235;`.",
        ),
        (
            with_values(encoded, as_dotnet_escapes_html),
            "its values were signed with HTML entities in them, such as `&#235;`, which the browser then decoded.",
        ),
        (
            with_values(encoded, without_second_utf8),
            "its UTF-8 was read as Latin-1 and encoded again, so that `ë` arrives as `Ã«`.",
        ),
        (
            with_latin_1_escapes_as_utf8(&sent),
            "its accents are Latin-1 bytes such as `%EB`, as JavaScript's escape() writes them, beside `%uXXXX` escapes.",
        ),
        (
            sent.replace("%u", "%25u"),
            "its `%uXXXX` escapes were signed as they stand, and not as the characters that they mean.",
        ),
        (
            sent.replace('%', "%25").replace('+', "%2B"),
            "its values were signed after they were encoded for a URL, and not before.",
        ),
        (
            sent.replace('+', "%2B"),
            "a plus sign in it was not encoded, and so reads as a space. A proxy may have decoded the query.",
        ),
        (
            sent.replace("%25", "%").replace("%2B", "+").replace("%2b", "+"),
            "its values are encoded twice, perhaps by a proxy or a redirect.",
        ),
        (
            sent.replace("%25", "%"),
            "its values are encoded twice, perhaps by a proxy or a redirect.",
        ),
        (
            percent_decode_str(&sent).decode_utf8_lossy().into_owned(),
            "the whole of it is encoded once more, perhaps by a redirect or in copying it.",
        ),
        (trimmed.collect::<Vec<_>>().join("&"), "a space was added to a value after signing."),
        (
            sent.replace(['\r', '\n'], ""),
            "the capture is broken over several lines. Give it as one.",
        ),
    ]
}

/// A request that is not UTF-8 stays as it is, since that is another fault.
fn with_values(encoded: &[u8], change: fn(&str) -> String) -> String {
    let changed = |(name, value)| {
        Some((String::from_utf8(name).ok()?, change(&String::from_utf8(value).ok()?)))
    };
    let pairs: Option<Vec<_>> = decode_bytes(encoded).map(changed).collect();
    pairs.map_or_else(|| String::from_utf8_lossy(encoded).into_owned(), |pairs| encode(&pairs))
}

fn without_entities(value: &str) -> String {
    quick_xml::escape::unescape(value).map_or_else(|_| value.to_owned(), Into::into)
}

fn as_dotnet_escapes_html(value: &str) -> String {
    let escape = |character| match character {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '"' => "&quot;".to_owned(),
        '\'' | '\u{A0}'..='\u{FF}' | '\u{10000}'.. => format!("&#{};", u32::from(character)),
        other => other.to_string(),
    };
    value.chars().map(escape).collect()
}

fn without_second_utf8(value: &str) -> String {
    let once = String::from_utf8(SignedAs::Windows1252.bytes(value).into_owned()).ok();
    once.filter(|_| SignedAs::Windows1252.keeps(value)).unwrap_or_else(|| value.to_owned())
}

fn with_latin_1_escapes_as_utf8(sent: &str) -> String {
    if !sent.contains("%u") {
        return sent.to_owned();
    }
    let is_high = |rest: &str| rest.starts_with(|c: char| c.to_digit(16).is_some_and(|it| it >= 8));
    let mut parts = sent.split('%');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |all, rest| all + if is_high(rest) { "%u00" } else { "%" } + rest)
}

/// The bytes that may have been signed, each with what that would mean. None comes twice.
pub fn texts(sent: &[u8], signed_as: SignedAs) -> Vec<(Vec<u8>, Option<String>)> {
    let mut texts = match std::str::from_utf8(sent) {
        Ok(text) => of_text(text, signed_as),
        Err(_) => of_legacy_bytes(sent, signed_as),
    };
    let mut seen = std::collections::HashSet::new();
    texts.retain(|(bytes, _)| seen.insert(bytes.clone()));
    texts
}

fn unsupported(how: &str) -> Option<String> {
    Some(format!("{how}, which Quoin cannot read. Ask Cornerstone about the portal's encoding."))
}

/// As `text` may have been before a browser posted it.
fn with_each_line_break(text: &str) -> [String; 3] {
    line_breaks::KINDS.map(|kind| text.replace(line_breaks::CRLF, kind))
}

fn of_text(text: &str, signed_as: SignedAs) -> Vec<(Vec<u8>, Option<String>)> {
    let mut texts = Vec::new();
    for text in with_each_line_break(text) {
        texts.push((signed_as.bytes(&text).into_owned(), None));
        for other in SignedAs::ALL {
            texts.push((other.bytes(&text).into_owned(), Some(advice(other, &text))));
        }
    }
    let changed =
        "its line breaks were changed after signing, perhaps by a proxy or in copying it.";
    let lf = line_breaks::with_only_lf(text);
    for ending in ["\n", "\r\n", "\r", "", " "] {
        let bytes = signed_as.bytes(&lf.replace('\n', ending)).into_owned();
        texts.push((bytes, Some(changed.to_owned())));
    }
    for encoding in LEGACY_ENCODINGS {
        let (bytes, _, has_lost_some) = encoding.encode(text);
        let fault = unsupported(&format!("it was signed in the encoding {}", encoding.name()));
        texts.extend((!has_lost_some).then(|| (bytes.into_owned(), fault)));
    }
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    texts.push((utf16, unsupported("it was signed in the encoding UTF-16")));
    texts
}

fn advice(signed_as: SignedAs, text: &str) -> String {
    let advice =
        format!("it was signed in the encoding {signed_as}. Set signed_as = \"{signed_as}\".");
    if signed_as == SignedAs::Ascii && signed_as.bytes(text) == SignedAs::Windows1252.bytes(text) {
        return advice
            + " This request also fits \"windows-1252\": one with an é tells them apart.";
    }
    advice
}

fn of_legacy_bytes(sent: &[u8], signed_as: SignedAs) -> Vec<(Vec<u8>, Option<String>)> {
    let as_sent = "it was signed and sent in a legacy encoding. If that is Latin-1 or Windows-1252, set signed_as = \"windows-1252\".";
    let fault = (signed_as != SignedAs::Windows1252).then(|| as_sent.to_owned());
    let western = with_each_line_break(&windows_1252::decode(sent));
    let western = western.map(|text| (SignedAs::Windows1252.bytes(&text).into(), fault.clone()));
    let others = LEGACY_ENCODINGS.map(|encoding| {
        let text = encoding.decode_without_bom_handling(sent).0.into_owned();
        let how = format!("it was sent in the encoding {} but signed as UTF-8", encoding.name());
        (text.into_bytes(), unsupported(&how))
    });
    let ascii = SignedAs::Ascii.bytes(&windows_1252::decode(sent)).into_owned();
    let ascii =
        (ascii, unsupported("it was sent in the encoding windows-1252 but signed as ASCII"));
    western.into_iter().chain(others).chain([ascii]).collect()
}
