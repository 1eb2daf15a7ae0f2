//! What both kinds of request share: finding the signed pairs, verifying them, reading values.
//!
//! The signed text has no delimiters, so one signature also fits other cuts of the same text.
//! Verifying is therefore half of the check. The other half is the strict layout that
//! `payment_request` and `refund_request` demand, built from the shapes here.

use std::collections::{HashMap, HashSet};

use sha2::{Digest, Sha256};

use super::{Pairs, Refusal, Vocabulary, pairs};
use crate::{
    money::{Amount, Currency},
    signing::{Keyring, signed_text},
    text,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transport {
    Query,
    Form,
}

/// A request taken apart, and not yet trusted.
pub struct Envelope {
    pub pairs: Pairs,
    pub signature: Option<String>,
}

impl Envelope {
    pub fn open(
        encoded: &[u8],
        transport: Transport,
        vocabulary: &Vocabulary,
    ) -> Result<Self, Refusal> {
        let mut pairs = pairs::decode(encoded)?;
        if transport == Transport::Query {
            // These come from the configured URL, and are not signed.
            let leading = pairs.iter().take_while(|(name, _)| !vocabulary.knows(name)).count();
            pairs.drain(..leading);
        }
        let mut seen = HashSet::new();
        for (name, _) in &pairs {
            if name.is_empty() || name.contains('=') {
                return Err(Refusal::MalformedName);
            }
            if !seen.insert(name) {
                return Err(Refusal::RepeatedField(name.as_str().into()));
            }
        }
        let place = pairs.iter().position(|(name, _)| name == vocabulary.name("signature"));
        let signature = place.map(|place| pairs.remove(place).1);
        Ok(Self { pairs, signature })
    }

    pub(super) fn verify<'a>(
        self,
        keyring: &Keyring,
        vocabulary: &'a Vocabulary,
    ) -> Result<Verified<'a>, Refusal> {
        let key_id = match keyring {
            Keyring::Unsigned => None,
            Keyring::Signed { .. } => {
                let missing = || Refusal::MissingSignature(vocabulary.name("signature").into());
                let signature = self.signature.as_deref().ok_or_else(missing)?;
                let as_sent = signed_text(None, &self.pairs);
                let signer = |text: &str| keyring.keys().find(|key| key.verifies(text, signature));
                // Browsers post every line break as CRLF, perhaps after it was signed as LF.
                let key = signer(&as_sent).or_else(|| signer(&as_sent.replace("\r\n", "\n")));
                Some(key.ok_or(Refusal::BadSignature)?.id().to_owned())
            }
        };
        let fingerprint = fingerprint(&self.pairs);
        let pairs: Pairs = (self.pairs.iter())
            .map(|(name, value)| (text::storable(name), text::storable(value)))
            .collect();
        let places =
            pairs.iter().enumerate().map(|(place, pair)| (pair.0.clone(), place)).collect();
        Ok(Verified { pairs, key_id, fingerprint, places, vocabulary })
    }
}

/// Equal for equal fields, whatever happened to their line breaks on the way.
fn fingerprint(pairs: &Pairs) -> String {
    let mut hash = Sha256::new();
    for part in pairs.iter().flat_map(|(name, value)| [name, value]) {
        let part = part.replace("\r\n", "\n");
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
    places: HashMap<String, usize>,
    vocabulary: &'a Vocabulary,
}

impl Verified<'_> {
    pub fn place(&self, field: &str) -> Result<usize, Refusal> {
        let name = self.vocabulary.name(field);
        self.places.get(name).copied().ok_or_else(|| Refusal::MissingField(name.into()))
    }

    /// The field's value, unless it is absent or empty.
    pub fn text(&self, field: &str) -> Option<&str> {
        let (_, value) = &self.pairs[*self.places.get(self.vocabulary.name(field))?];
        Some(value.as_str()).filter(|value| !value.is_empty())
    }

    pub fn optional<T>(&self, field: &str, shape: Shape<T>) -> Result<Option<T>, Refusal> {
        let malformed = || Refusal::MalformedField(self.vocabulary.name(field).into(), shape.rule);
        self.text(field).map(|value| (shape.parse)(value).ok_or_else(malformed)).transpose()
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
pub(super) const WITHOUT_EQUALS: Shape<()> = Shape {
    parse: |value| (!value.contains('=')).then_some(()),
    rule: "free of equals signs when it comes before return_url",
};
