//! The two readings of PayConnect's signature. Its page describes RSA and shows samples the size
//! of an HMAC. The settings choose; if the message could, a forger would pick the weaker.

use anyhow::{Context, Result, ensure};
use aws_lc_rs::{
    rsa::PublicKey,
    signature::{ParsedPublicKey, RSA_PKCS1_2048_8192_SHA256},
};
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
                ensure!(
                    public_key(&secrets.read_lines(secret).context("hmac_secret")?).is_none(),
                    "hmac_secret: is a public key, with which anyone could sign"
                );
                Ok(Verifier::Hmac(Key::new(secrets.read(secret).context("hmac_secret")?)))
            }
            Self::RsaPublicKey(key) => {
                secrets.read_lines(key).and_then(|key| rsa(&key)).context("rsa_public_key")
            }
        }
    }
}

fn rsa(text: &SecretString) -> Result<Verifier> {
    let key = public_key(text).context("expected an RSA public key, as PEM or bare base64")?;
    // One of another size would parse, and then fail every signature.
    let modulus = key.modulus();
    let bytes = modulus.big_endian_without_leading_zero();
    let bits = bytes.len() * 8 - modulus.first_byte().leading_zeros() as usize;
    ensure!((2048..=8192).contains(&bits), "has {bits} bits, and 2048 to 8192 are needed");
    Ok(Verifier::Rsa(ParsedPublicKey::new(&RSA_PKCS1_2048_8192_SHA256, key)?))
}

fn public_key(text: &SecretString) -> Option<PublicKey> {
    // Splitting on the dashes also reads a PEM whose line breaks were lost or escaped in pasting.
    let text = text.expose_secret().replace("\\n", "");
    let mut parts = text.split("-----").map(str::trim);
    let body = parts.find(|part| !part.is_empty() && !part.starts_with("BEGIN "))?;
    PublicKey::from_der(&decode(body)?).ok()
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
