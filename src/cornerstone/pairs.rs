//! Form-encoded pairs, in the order they were sent.

use percent_encoding::percent_decode;

use super::{Refusal, refusal::MOST_FIELDS};

pub type Pairs = Vec<(String, String)>;

pub fn decode(encoded: &[u8]) -> Result<Pairs, Refusal> {
    let mut pairs = Pairs::new();
    for (name, value) in decode_bytes(encoded) {
        if pairs.len() == MOST_FIELDS {
            return Err(Refusal::TooManyFields);
        }
        // Lenient decoders put U+FFFD here, which would pass for a wrong key.
        let text = |bytes| String::from_utf8(bytes).map_err(|_| Refusal::NotUtf8);
        pairs.push((text(name)?, text(value)?));
    }
    Ok(pairs)
}

pub fn decode_bytes(encoded: &[u8]) -> impl Iterator<Item = (Vec<u8>, Vec<u8>)> {
    let unescape = |part: Option<&[u8]>| {
        let spaced: Vec<u8> =
            part.unwrap_or_default().iter().map(|&b| if b == b'+' { b' ' } else { b }).collect();
        percent_decode(&spaced).collect()
    };
    encoded.split(|&b| b == b'&').filter(|pair| !pair.is_empty()).map(move |pair| {
        let mut parts = pair.splitn(2, |&b| b == b'=');
        (unescape(parts.next()), unescape(parts.next()))
    })
}

pub fn encode(pairs: &[(String, String)]) -> String {
    serde_urlencoded::to_string(pairs).expect("pairs of strings always encode")
}
