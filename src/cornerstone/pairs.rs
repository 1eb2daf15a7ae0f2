//! Form-encoded pairs, in the order they were sent.

use percent_encoding::percent_decode;

use super::{Refusal, refusal::MOST_FIELDS};

pub type Pairs = Vec<(String, String)>;

/// Before it is known to be text.
pub type RawPair = (Vec<u8>, Vec<u8>);

pub fn decode(encoded: &[u8]) -> Result<Vec<RawPair>, Refusal> {
    let pairs: Vec<_> = decode_bytes(encoded).take(MOST_FIELDS + 1).collect();
    (pairs.len() <= MOST_FIELDS).then_some(pairs).ok_or(Refusal::TooManyFields)
}

/// A `?` in place of the `&` after a configured URL's own query is taken for one.
pub fn after_own_query(query: &[u8]) -> Option<&[u8]> {
    Some(&query[query.iter().rposition(|b| *b == b'?')? + 1..])
}

pub fn decode_bytes(encoded: &[u8]) -> impl Iterator<Item = RawPair> {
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
