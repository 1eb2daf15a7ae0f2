//! Standard Webhooks' signature. Its own library reads the host's clock, and Quoin goes by Postgres's.

use anyhow::{Context, Result, ensure};
use axum::http::HeaderMap;
use base64::{Engine, engine::general_purpose::STANDARD};
use hmac::{Hmac, KeyInit, Mac};
use reqwest::{RequestBuilder, header::CONTENT_TYPE};
use secrecy::{ExposeSecret, SecretString};
use sha2::Sha256;

use crate::{providers::qr, signing::same_secret, state::Time, text};

const TOLERANCE_SECONDS: u64 = 300;

/// Each signs every call, and any verifies a notice, so that a secret can change with no gap.
#[derive(Clone)]
pub struct Keys(Vec<Hmac<Sha256>>);

pub struct Key(Hmac<Sha256>);

impl Key {
    pub fn parse(secret: &SecretString) -> Result<Self> {
        let secret = secret.expose_secret();
        let bytes = qr::decode(secret.strip_prefix("whsec_").unwrap_or(secret));
        let bytes =
            bytes.context("expected whsec_ and base64, as from `openssl rand -base64 32`")?;
        ensure!((24..=64).contains(&bytes.len()), "must be the base64 of 24 to 64 bytes");
        Ok(Self(Hmac::new_from_slice(&bytes)?))
    }
}

impl FromIterator<Key> for Keys {
    fn from_iter<I: IntoIterator<Item = Key>>(keys: I) -> Self {
        Self(keys.into_iter().map(|key| key.0).collect())
    }
}

impl Keys {
    /// That no adapter has.
    pub fn random() -> Self {
        Self(Hmac::new_from_slice(&rand::random::<[u8; 32]>()).into_iter().collect())
    }

    pub fn and(&self, others: &Self) -> Self {
        Self([&self.0[..], &others.0[..]].concat())
    }

    fn signatures(&self, id: &str, timestamp: &str, body: &[u8]) -> Vec<String> {
        let sign = |key: &Hmac<Sha256>| {
            let mac = key.clone().chain_update(format!("{id}.{timestamp}.")).chain_update(body);
            format!("v1,{}", STANDARD.encode(mac.finalize().into_bytes()))
        };
        self.0.iter().map(sign).collect()
    }

    pub fn sign(&self, request: RequestBuilder, body: &str, at: Time) -> RequestBuilder {
        let (id, timestamp) = (format!("msg_{}", text::random(26)), at.timestamp().to_string());
        (request.header(CONTENT_TYPE, "application/json"))
            .header(
                "webhook-signature",
                self.signatures(&id, &timestamp, body.as_bytes()).join(" "),
            )
            .header("webhook-id", id)
            .header("webhook-timestamp", timestamp)
            .body(body.to_owned())
    }

    /// Gives a name for this one sending of the message.
    pub fn verify(&self, headers: &HeaderMap, body: &[u8], now: Time) -> Option<String> {
        let header = |name| headers.get(name)?.to_str().ok();
        let (id, timestamp) = (header("webhook-id")?, header("webhook-timestamp")?);
        let is_fresh = now.timestamp().abs_diff(timestamp.parse().ok()?) <= TOLERANCE_SECONDS;
        let right = self.signatures(id, timestamp, body);
        let mut given = header("webhook-signature")?.split(' ');
        (is_fresh && given.any(|given| right.iter().any(|right| same_secret(given, right))))
            .then(|| format!("{}/{timestamp}", text::truncated(id, 64)))
    }
}
