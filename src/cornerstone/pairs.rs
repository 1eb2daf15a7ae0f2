//! Form-encoded pairs, in the order they were sent.

use std::iter::{from_fn, once};

use super::{Refusal, SignedAs, refusal::MOST_FIELDS, windows_1252};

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
    encoded.split(|&b| b == b'&').filter(|pair| !pair.is_empty()).map(move |pair| {
        let mut parts = pair.splitn(2, |&b| b == b'=');
        (unescape(parts.next().unwrap_or_default()), unescape(parts.next().unwrap_or_default()))
    })
}

/// Undoes `+`, `%XX` and ASP.NET's `%uXXXX`. It comes after the split into pairs and makes one
/// pass, so `%u003D` is an `=` just as `%3D` is, and `%25u003D` stays the text `%u003D`.
fn unescape(mut rest: &[u8]) -> Vec<u8> {
    let take_unit = |rest: &mut &[u8]| take_escape(rest, b"%u").map(u16::from_be_bytes);
    let mut bytes = Vec::with_capacity(rest.len());
    while let Some((&first, after)) = rest.split_first() {
        if let Some([byte]) = take_escape(&mut rest, b"%") {
            bytes.push(byte);
        } else if let Some(unit) = take_unit(&mut rest) {
            let units: Vec<_> = once(unit).chain(from_fn(|| take_unit(&mut rest))).collect();
            // A field that was cut short may end in half a pair, which .NET also signs as U+FFFD.
            bytes.extend(String::from_utf16_lossy(&units).bytes());
        } else {
            bytes.push(if first == b'+' { b' ' } else { first });
            rest = after;
        }
    }
    bytes
}

/// Takes `mark` and `N` bytes in hexadecimal off the front, if they are there.
fn take_escape<const N: usize>(rest: &mut &[u8], mark: &[u8]) -> Option<[u8; N]> {
    let (digits, after) = rest.strip_prefix(mark)?.split_at_checked(2 * N)?;
    let mut bytes = [0; N];
    hex::decode_to_slice(digits, &mut bytes).ok()?;
    *rest = after;
    Some(bytes)
}

/// A portal that signs Windows-1252 may send it too.
pub fn as_text<'a>(
    pairs: impl Iterator<Item = &'a RawPair> + Clone,
    signed_as: SignedAs,
) -> Result<Pairs, Refusal> {
    let read = |text: fn(&[u8]) -> Option<String>| -> Option<Pairs> {
        pairs.clone().map(|(name, value)| text(name).zip(text(value))).collect()
    };
    // Lenient decoders put U+FFFD here, which would pass for a wrong key.
    let text = match read(|bytes| String::from_utf8(bytes.to_vec()).ok()) {
        None if signed_as == SignedAs::Windows1252 => read(|it| Some(windows_1252::decode(it))),
        text => text,
    };
    text.ok_or(Refusal::NotUtf8)
}

pub fn encode(pairs: &[(String, String)]) -> String {
    serde_urlencoded::to_string(pairs).expect("pairs of strings always encode")
}
