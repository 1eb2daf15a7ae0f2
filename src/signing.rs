//! Cornerstone's signature, for every direction: HMAC-SHA256 over `name=value` pairs run together.

use hmac::{Hmac, KeyInit, Mac};
use secrecy::{ExposeSecret, SecretString};
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

/// The text that a signature covers. Only webhooks have a `date`.
pub fn signed_text(date: Option<&str>, pairs: &[(String, String)]) -> String {
    let mut text = date.unwrap_or_default().to_owned();
    for (name, value) in pairs {
        text.extend([name, "=", value]);
    }
    text
}

pub fn hmac_sha256(key: &SecretString, parts: &[&[u8]]) -> [u8; 32] {
    let mut mac = keyed::<Hmac<Sha256>>(key);
    parts.iter().for_each(|part| mac.update(part));
    mac.finalize().into_bytes().into()
}

pub fn keyed<M: KeyInit>(key: &SecretString) -> M {
    M::new_from_slice(key.expose_secret().as_bytes()).expect("HMAC takes a key of any length")
}

/// For a key that need not be UTF-8.
pub fn is_signature(key: &[u8], text: &[u8], signature: &str) -> bool {
    let (Ok(mac), Ok(given)) = (Hmac::<Sha256>::new_from_slice(key), hex::decode(signature)) else {
        return false;
    };
    same_secret(given, mac.chain_update(text).finalize().into_bytes())
}

/// Compares in a time that shows neither the contents nor the lengths.
pub fn same_secret(a: impl AsRef<[u8]>, b: impl AsRef<[u8]>) -> bool {
    Sha256::digest(a).ct_eq(&Sha256::digest(b)).into()
}

#[derive(Clone, Debug)]
pub struct Key {
    secret: SecretString,
    id: String,
}

impl Key {
    pub fn new(secret: SecretString) -> Self {
        let id = hex::encode(&hmac_sha256(&secret, &[b"quoin key id"])[..8]);
        Self { secret, id }
    }

    /// Names the key in the database without giving it away.
    pub fn id(&self) -> &str {
        &self.id
    }

    pub fn secret(&self) -> &SecretString {
        &self.secret
    }

    pub fn sign(&self, text: impl AsRef<[u8]>) -> String {
        hex::encode_upper(hmac_sha256(&self.secret, &[text.as_ref()]))
    }

    pub fn verifies(&self, text: impl AsRef<[u8]>, signature: &str) -> bool {
        is_signature(self.secret.expose_secret().as_bytes(), text.as_ref(), signature)
    }
}

/// An account's keys: the current one first, then those still accepted during a rotation.
/// A test account that runs without signatures has none.
#[derive(Clone, Debug)]
pub enum Keyring {
    Signed { current: Key, others: Vec<Key> },
    Unsigned,
}

impl Keyring {
    pub fn keys(&self) -> impl Iterator<Item = &Key> {
        let (current, others) = match self {
            Self::Signed { current, others } => (Some(current), others.as_slice()),
            Self::Unsigned => (None, [].as_slice()),
        };
        current.into_iter().chain(others)
    }

    /// The key that verified a request, or the current one if that has been retired.
    pub fn answering(&self, id: Option<&str>) -> Option<&Key> {
        self.keys().find(|key| Some(key.id()) == id).or_else(|| self.keys().next())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_the_guides_examples_reproduce() {
        let vectors: serde_json::Value =
            serde_json::from_str(include_str!("../tests/vectors/cornerstone.json")).unwrap();
        let key = Key::new(vectors["secret_key"].as_str().unwrap().into());
        let examples = vectors["examples"].as_array().unwrap();
        assert_eq!(examples.len(), 14);
        for example in examples {
            let pairs: Vec<_> = serde_json::from_value(example["pairs"].clone()).unwrap();
            let text = signed_text(example["date"].as_str(), &pairs);
            let signature = example["signature"].as_str().unwrap();
            assert_eq!(key.sign(&text), signature, "{}", example["name"]);
            assert!(key.verifies(&text, &signature.to_lowercase()));
            assert!(!key.verifies(&text, &signature[..62]));
            assert!(!key.verifies(text + " ", signature));
        }
    }
}
