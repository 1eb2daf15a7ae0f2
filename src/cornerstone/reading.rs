//! Which of a request's pairs were signed. A configured URL, a form and a browser all add their own.
//!
//! Leaving a pair out weakens nothing. What remains must verify and have the strict layout by
//! itself, so it could have been sent just so, and nothing that was left out is ever read.

use super::{Vocabulary, pairs::RawPair};

/// How many of the configured URL's pairs may have the protocol's own names.
const MOST_BORROWED_NAMES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transport {
    Query,
    Form,
}

/// The places of the pairs to take as signed, the signature's included.
pub type Reading = Vec<usize>;

#[derive(Clone, Copy)]
enum Unsigned {
    Nothing,
    /// Strangers before the first field and after the signature.
    Ends,
    Strangers,
}

/// The likeliest first. The same one may come twice.
pub fn readings<'a>(
    pairs: &'a [RawPair],
    transport: Transport,
    vocabulary: &'a Vocabulary,
) -> impl Iterator<Item = Reading> + 'a {
    let name = |place: usize| String::from_utf8_lossy(&pairs[place].0);
    let known = move || (0..pairs.len()).filter(move |place| vocabulary.knows(&name(*place)));
    let first = known().next().unwrap_or(pairs.len());
    let starts: Vec<_> = match transport {
        Transport::Query => {
            [first].into_iter().chain(known().skip(1).take(MOST_BORROWED_NAMES)).collect()
        }
        Transport::Form => vec![0],
    };
    let ways = [false, true].into_iter().flat_map(|without_fixed| {
        [Unsigned::Nothing, Unsigned::Ends, Unsigned::Strangers]
            .map(|unsigned| (unsigned, without_fixed))
    });
    ways.flat_map(move |(unsigned, without_fixed)| {
        let last = pairs.iter().rposition(|pair| pair.0 == vocabulary.name("signature").as_bytes());
        let is_stranger =
            move |place: usize| !vocabulary.knows(&name(place)) && !name(place).contains('=');
        let is_signed = move |place: &usize| {
            let is_at_an_end = *place < first || last.is_some_and(|last| *place > last);
            let is_added = match unsigned {
                Unsigned::Nothing => false,
                Unsigned::Ends => is_at_an_end && is_stranger(*place),
                Unsigned::Strangers => {
                    is_stranger(*place) && (is_at_an_end || !is_numbered(&name(*place)))
                }
            };
            // The guide has no example of a payment with fixed parameters.
            let is_fixed = || {
                vocabulary
                    .expect_fixed(&name(*place), &String::from_utf8_lossy(&pairs[*place].1))
                    .is_ok()
            };
            !(is_added || without_fixed && is_fixed())
        };
        starts
            .clone()
            .into_iter()
            .map(move |start| (start..pairs.len()).filter(is_signed).collect())
    })
}

/// As the fields of a cart item are, and custom fields.
fn is_numbered(name: &str) -> bool {
    name.rsplit_once('-').is_some_and(|(_, number)| number.parse::<u32>().is_ok())
}
