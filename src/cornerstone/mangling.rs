//! What can happen to a request's text between its signing and its capture.

use encoding_rs::{Encoding, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use percent_encoding::percent_decode_str;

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
            sent.replace("%26amp%3B", "%26").replace("%26amp%3b", "%26"),
            "its values were escaped for HTML after signing.",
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

/// The bytes that may have been signed, each with what that would mean.
pub fn texts(sent: Vec<u8>) -> Vec<(Vec<u8>, Option<String>)> {
    let not_utf8 = |how: &str| {
        Some(format!(
            "{how}, and Quoin reads only UTF-8. Ask Cornerstone about the portal's encoding."
        ))
    };
    let Ok(text) = std::str::from_utf8(&sent) else {
        let decoded = LEGACY_ENCODINGS.map(|encoding| {
            let text = encoding.decode_without_bom_handling(&sent).0.into_owned();
            (
                text.into_bytes(),
                not_utf8(&format!("it was sent in the encoding {}", encoding.name())),
            )
        });
        return decoded
            .into_iter()
            .chain([(sent, not_utf8("it was signed and sent in a legacy encoding"))])
            .collect();
    };
    let lf = text.replace("\r\n", "\n");
    let mut readings = vec![(sent.clone(), None), (lf.clone().into_bytes(), None)];
    let changed =
        "its line breaks were changed after signing, perhaps by a proxy or in copying it.";
    let lf = lf.replace('\r', "\n");
    readings.extend(
        ["\n", "\r\n", "\r", "", " "]
            .map(|ending| (lf.replace('\n', ending).into_bytes(), Some(changed.to_owned()))),
    );
    for encoding in LEGACY_ENCODINGS {
        readings.push((
            encoding.encode(text).0.into_owned(),
            not_utf8(&format!("it was signed in the encoding {}", encoding.name())),
        ));
    }
    let ascii = text
        .encode_utf16()
        .map(|unit| u8::try_from(unit).ok().filter(u8::is_ascii).unwrap_or(b'?'));
    readings.push((ascii.collect(), not_utf8("it was signed in the encoding ASCII")));
    readings.push((
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        not_utf8("it was signed in the encoding UTF-16"),
    ));
    readings
}
