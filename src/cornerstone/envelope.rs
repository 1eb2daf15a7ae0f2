//! What both kinds of request share: finding the signed pairs, verifying them, reading values.
//!
//! The signed text has no delimiters, so one signature also fits other cuts of the same text.
//! Verifying is therefore half of the check. The other half is the strict layout that
//! `payment_request` and `refund_request` demand, built from the shapes here.

use std::collections::{HashMap, HashSet};

use sha2::{Digest, Sha256};

use super::{
    Dialect, Pairs, Refusal, SignedAs, Transport, Vocabulary,
    line_breaks::{self, CRLF},
    pairs::{self, RawPair},
    reading::{Reading, readings},
};
use crate::{
    money::{Amount, Currency},
    signing::{Keyring, signed_text},
    text,
};

/// One reading of a request, not yet trusted.
struct Envelope {
    pairs: Pairs,
    signature: Option<String>,
}

impl Envelope {
    fn open(
        all: &[RawPair],
        reading: &Reading,
        vocabulary: &Vocabulary,
        signed_as: SignedAs,
    ) -> Result<Self, Refusal> {
        let mut pairs = pairs::as_text(reading.iter().map(|place| &all[*place]), signed_as)?;
        let mut seen = HashSet::new();
        for (name, _) in &pairs {
            let covered = signed_as.covered(name);
            if covered.is_empty() || covered.contains('=') {
                return Err(Refusal::MalformedName);
            }
            if !seen.insert(covered) {
                return Err(Refusal::RepeatedField(name.as_str().into()));
            }
        }
        let place = pairs.iter().position(|(name, _)| name == vocabulary.name("signature"));
        let signature = place.map(|place| pairs.remove(place).1);
        Ok(Self { pairs, signature })
    }

    fn verify<'a>(
        self,
        dialect: &Dialect,
        vocabulary: &'a Vocabulary,
    ) -> Result<Verified<'a>, Refusal> {
        let (keyring, signed_as) = (&dialect.keyring, dialect.signed_as);
        let (key_id, line_break) = match keyring {
            Keyring::Unsigned => (None, CRLF),
            Keyring::Signed { .. } => {
                let missing = || Refusal::MissingSignature(vocabulary.name("signature").into());
                let signature = self.signature.as_deref().ok_or_else(missing)?.trim();
                let as_sent = signed_text(None, &self.pairs);
                let signer = |line_break: &'static str| {
                    let text = as_sent.replace(CRLF, line_break);
                    let bytes = signed_as.bytes(&text);
                    let key = keyring.keys().find(|key| key.verifies(&bytes, signature))?;
                    Some((Some(key.id().to_owned()), line_break))
                };
                let ways = if as_sent.contains(CRLF) { line_breaks::KINDS.len() } else { 1 };
                line_breaks::KINDS
                    .into_iter()
                    .take(ways)
                    .find_map(signer)
                    .ok_or(Refusal::BadSignature)?
            }
        };
        let fingerprint = fingerprint(&self.pairs, signed_as);
        let pairs: Pairs = (self.pairs.iter())
            .map(|(name, value)| (text::storable(name), text::storable(value)))
            .collect();
        let places =
            pairs.iter().enumerate().map(|(place, pair)| (pair.0.clone(), place)).collect();
        Ok(Verified {
            pairs,
            key_id,
            fingerprint,
            line_break,
            ignored: Vec::new(),
            places,
            signed_as,
            vocabulary,
        })
    }
}

/// Equal for equal fields, whatever happened to their line breaks on the way. References follow
/// from it, so characters that share a signature count as one.
fn fingerprint(pairs: &Pairs, signed_as: SignedAs) -> String {
    let mut hash = Sha256::new();
    for part in pairs.iter().flat_map(|(name, value)| [name, value]) {
        let part = signed_as.covered(part).replace(CRLF, "\n");
        hash.update((part.len() as u64).to_be_bytes());
        hash.update(part);
    }
    hex::encode(&hash.finalize()[..16])
}

/// Pairs whose signature holds.
pub(super) struct Verified<'a> {
    pub pairs: Pairs,
    pub key_id: Option<String>,
    pub fingerprint: String,
    /// What each CRLF was when it was signed.
    pub line_break: &'static str,
    /// The names of the pairs that turned out not to be signed.
    pub ignored: Vec<String>,
    places: HashMap<String, usize>,
    signed_as: SignedAs,
    vocabulary: &'a Vocabulary,
}

fn names_left_out(before: &[u8], all: &[RawPair], reading: &Reading) -> Vec<String> {
    let before = pairs::decode_bytes(before).map(|(name, _)| text::storable_bytes(&name));
    let among = (0..all.len()).filter(|place| reading.binary_search(place).is_err());
    before.chain(among.map(|place| text::storable_bytes(&all[place].0))).collect()
}

impl<'a> Verified<'a> {
    /// By the first reading that verifies. A refusal is that of the likeliest.
    pub fn open(
        encoded: &[u8],
        transport: Transport,
        vocabulary: &'a Vocabulary,
        dialect: &Dialect,
    ) -> Result<Self, Refusal> {
        let rest = pairs::after_own_query(encoded).filter(|_| transport == Transport::Query);
        let mut refusal = None;
        for part in [encoded].into_iter().chain(rest) {
            let (all, mut tried) = (pairs::decode(part)?, Vec::new());
            for reading in readings(&all, transport, vocabulary) {
                if tried.contains(&reading) {
                    continue;
                }
                match Envelope::open(&all, &reading, vocabulary, dialect.signed_as)
                    .and_then(|it| it.verify(dialect, vocabulary))
                {
                    Ok(verified) => {
                        let before = &encoded[..encoded.len() - part.len()];
                        return Ok(Self {
                            ignored: names_left_out(before, &all, &reading),
                            ..verified
                        });
                    }
                    Err(cause) => drop(refusal.get_or_insert(cause)),
                }
                tried.push(reading);
            }
        }
        Err(refusal.unwrap_or(Refusal::BadSignature))
    }

    pub fn place(&self, field: &str) -> Result<usize, Refusal> {
        let name = self.vocabulary.name(field);
        self.places.get(name).copied().ok_or_else(|| Refusal::MissingField(name.into()))
    }

    /// The field's value as it was sent, unless it is absent or empty.
    pub fn text(&self, field: &str) -> Option<&str> {
        let (_, value) = &self.pairs[*self.places.get(self.vocabulary.name_if_sent(field)?)?];
        Some(value.as_str()).filter(|value| !value.is_empty())
    }

    /// Read from what the signature covers, so that no look-alike hides an `=` or spoils a figure.
    pub fn optional<T>(&self, field: &str, shape: Shape<T>) -> Result<Option<T>, Refusal> {
        let malformed = || Refusal::MalformedField(self.vocabulary.name(field).into(), shape.rule);
        let parse = |value| (shape.parse)(&self.signed_as.covered(value)).ok_or_else(malformed);
        self.text(field).map(parse).transpose()
    }

    pub fn required<T>(&self, field: &str, shape: Shape<T>) -> Result<T, Refusal> {
        let missing = || Refusal::MissingField(self.vocabulary.name(field).into());
        self.optional(field, shape)?.ok_or_else(missing)
    }
}

/// A strict shape. None admits `=`, so no value in one can swallow a neighbouring pair.
pub(super) struct Shape<T> {
    parse: fn(&str) -> Option<T>,
    rule: &'static str,
}

pub(super) const ID: Shape<String> = Shape {
    parse: |value| text::is_id(value).then(|| value.to_owned()),
    rule: "up to 64 letters, digits, hyphens, underscores and points",
};
pub(super) const AMOUNT: Shape<Amount> = Shape {
    parse: Amount::parse_strict,
    rule: "up to 15 digits, a point and two or more decimals",
};
pub(super) const CURRENCY: Shape<Currency> =
    Shape { parse: Currency::parse, rule: "three capital letters" };
pub(super) const WITHOUT_EQUALS: Shape<String> = Shape {
    parse: |value| (!value.contains('=')).then(|| value.to_owned()),
    rule: "free of equals signs",
};
