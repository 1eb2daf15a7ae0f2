//! Finzen's signature: HMAC-SHA512 over every value in arrival order, each followed by `|`, then `#`.
//!
//! Finzen does not say how values print. This file holds that guess: as PHP prints decoded JSON,
//! which is what another provider with the same recipe does.

use std::collections::HashSet;

use hmac::{Hmac, Mac};
use secrecy::SecretString;
use serde::{
    Deserialize, Deserializer,
    de::{Error, MapAccess, Visitor},
};
use serde_json::value::RawValue;
use sha2::Sha512;

use crate::signing::{keyed, same_secret};

const DEEPEST: usize = 8;
const PHP_PRECISION: usize = 14;

/// A JSON object, taken apart for signing.
pub struct Signed {
    text: String,
    signature: Option<String>,
}

impl Signed {
    /// `None` for anything but an object of modest depth with no repeated key.
    pub fn parse(object: &str) -> Option<Self> {
        let (mut text, mut signature) = (String::new(), None);
        for (key, value) in serde_json::from_str::<Members>(object).ok()?.0 {
            match key.as_str() {
                "signature" => signature = serde_json::from_str(value.get()).ok(),
                _ => append(&mut text, value, 1)?,
            }
        }
        Some(Self { text: text + "#", signature })
    }

    pub fn sign(&self, secret: &SecretString) -> String {
        hex::encode(keyed::<Hmac<Sha512>>(secret).chain_update(&self.text).finalize().into_bytes())
    }

    pub fn verifies(&self, secrets: &[SecretString]) -> bool {
        let given = self.signature.as_deref().unwrap_or_default().to_ascii_lowercase();
        secrets.iter().any(|secret| same_secret(self.sign(secret), &given))
    }
}

fn append(text: &mut String, value: &RawValue, depth: usize) -> Option<()> {
    let json = value.get();
    let inner: Vec<&RawValue> = match json.as_bytes().first()? {
        b'{' | b'[' if depth >= DEEPEST => return None,
        b'{' => serde_json::from_str::<Members>(json)
            .ok()?
            .0
            .into_iter()
            .map(|member| member.1)
            .collect(),
        b'[' => serde_json::from_str(json).ok()?,
        _ => {
            text.extend([scalar(json)?.as_str(), "|"]);
            return Some(());
        }
    };
    inner.into_iter().try_for_each(|value| append(text, value, depth + 1))
}

fn scalar(json: &str) -> Option<String> {
    Some(match json {
        "null" | "false" => String::new(),
        "true" => "1".to_owned(),
        _ if json.starts_with('"') => serde_json::from_str(json).ok()?,
        _ if json.parse::<i64>().is_ok() => json.to_owned(),
        // Only the signed text passes through a float. The amount is read from the digits.
        _ => php_float(json.parse().ok()?)?,
    })
}

fn php_float(number: f64) -> Option<String> {
    let scientific = format!("{number:.*e}", PHP_PRECISION - 1);
    let (mantissa, exponent) = scientific.split_once('e')?;
    let exponent: i32 = exponent.parse().ok()?;
    if (-4..PHP_PRECISION as i32).contains(&exponent) {
        return Some(scientific.parse::<f64>().ok()?.to_string());
    }
    let mantissa = mantissa.trim_end_matches('0');
    Some(format!("{mantissa}{}E{exponent:+}", if mantissa.ends_with('.') { "0" } else { "" }))
}

/// An object's members in order. Of a repeated key, one copy could be signed and the other read.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        let mut seen = HashSet::new();
        while let Some((key, value)) = map.next_entry::<String, _>()? {
            if !seen.insert(key.clone()) {
                return Err(A::Error::custom("a key is repeated"));
            }
            self.0.push((key, value));
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    fn vectors() -> Value {
        serde_json::from_str(include_str!("../../../tests/vectors/finzen.json")).unwrap()
    }

    #[test]
    fn scalars_print_as_php_prints_them() {
        let renderings = vectors()["scalar_rendering"].as_array().unwrap().clone();
        assert_eq!(renderings.len(), 27);
        for case in renderings {
            assert_eq!(scalar(case["json"].as_str().unwrap()).unwrap(), case["text"], "{case}");
        }
    }

    #[test]
    fn the_callbacks_and_the_request_reproduce() {
        let vectors = vectors();
        let secret: SecretString = vectors["api_secret"].as_str().unwrap().into();
        for vector in
            vectors["callbacks"].as_array().unwrap().iter().chain([&vectors["finzen_init_request"]])
        {
            let body = vector["raw_body"].as_str().unwrap();
            let inner = body
                .strip_prefix(r#"{"transaction":"#)
                .map_or(body, |rest| &rest[..rest.len() - 1]);
            let signed = Signed::parse(inner).unwrap();
            assert_eq!(signed.text, vector["data_string"]);
            assert_eq!(signed.sign(&secret), vector["signature"]);
        }
    }

    #[test]
    fn repeated_keys_depth_and_infinity_are_refused() {
        let deep = format!(r#"{{"a":{}{}}}"#, "[".repeat(50_000), "]".repeat(50_000));
        for object in
            [r#"{"a":1,"\u0061":2}"#, r#"{"o":{"a":1,"a":2}}"#, r#"{"a":1e999}"#, "[]", &deep]
        {
            assert!(Signed::parse(object).is_none());
        }
    }
}
