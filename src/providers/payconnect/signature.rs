//! The two readings of PayConnect's signature. Its page describes RSA and shows samples the size
//! of an HMAC. The settings choose; if the message could, a forger would pick the weaker.

use anyhow::{Context, Result, ensure};
use aws_lc_rs::signature::{ParsedPublicKey, RSA_PKCS1_2048_8192_SHA256};
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;

use crate::{
    config::{Secret, Secrets},
    providers::qr::decode,
    signing::Key,
};

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scheme {
    HmacSecret(Secret),
    RsaPublicKey(Secret),
}

pub enum Verifier {
    Hmac(Key),
    Rsa(ParsedPublicKey),
}

impl Scheme {
    pub fn verifier(&self, secrets: &Secrets) -> Result<Verifier> {
        match self {
            Self::HmacSecret(secret) => {
                let secret = secrets.read(secret).context("hmac_secret")?;
                ensure!(
                    public_key(&secret).is_none(),
                    "hmac_secret: is a public key, with which anyone could sign"
                );
                Ok(Verifier::Hmac(Key::new(secret)))
            }
            Self::RsaPublicKey(key) => public_key(&secrets.read(key).context("rsa_public_key")?)
                .map(Verifier::Rsa)
                .context("rsa_public_key: expected an RSA public key, as PEM or bare base64"),
        }
    }
}

fn public_key(text: &SecretString) -> Option<ParsedPublicKey> {
    // Splitting on the dashes also reads a PEM whose line breaks were lost in pasting.
    let mut parts = text.expose_secret().split("-----").map(str::trim);
    let body = parts.find(|part| !part.is_empty() && !part.starts_with("BEGIN "))?;
    ParsedPublicKey::new(&RSA_PKCS1_2048_8192_SHA256, decode(body)?).ok()
}

impl Verifier {
    pub fn verifies(&self, text: &str, signature: &str) -> bool {
        match self {
            Self::Hmac(key) => {
                let hex = signature.strip_prefix("hmac256").unwrap_or(signature);
                key.verifies(text, hex.strip_prefix('-').unwrap_or(hex))
            }
            Self::Rsa(key) => decode(signature)
                .is_some_and(|bytes| key.verify_sig(text.as_bytes(), &bytes).is_ok()),
        }
    }
}
