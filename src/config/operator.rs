//! The people who may use the console, and their passwords.

use anyhow::{Context, Result, anyhow, ensure};
use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;

use super::{Secret, Secrets};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OperatorFile {
    password_hash: Secret,
    role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    ReadOnly,
    Acting,
}

#[derive(Clone, Debug)]
pub struct Operator {
    pub password_hash: SecretString,
    pub role: Role,
}

impl OperatorFile {
    pub fn resolve(self, secrets: &Secrets) -> Result<Operator> {
        let password_hash =
            secrets.read_for_header(&self.password_hash).context("password_hash")?;
        let parsed = PasswordHash::new(password_hash.expose_secret());
        ensure!(
            parsed.is_ok_and(
                |hash| hash.algorithm.as_str().starts_with("argon2") && hash.hash.is_some()
            ),
            "password_hash: expected an Argon2 hash, as printed by `quoin hash-password`"
        );
        Ok(Operator { password_hash, role: self.role })
    }
}

impl Operator {
    /// Slow by design: call it off the async threads.
    pub fn has_password(&self, password: &str) -> bool {
        PasswordHash::new(self.password_hash.expose_secret())
            .is_ok_and(|hash| Argon2::default().verify_password(password.as_bytes(), &hash).is_ok())
    }
}

pub fn hash_password(password: &str) -> Result<String> {
    let hash = Argon2::default().hash_password(password.as_bytes());
    Ok(hash.map_err(|error| anyhow!("cannot hash the password: {error}"))?.to_string())
}
