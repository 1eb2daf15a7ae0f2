//! The people who may use the console, and how they are recognised.

use anyhow::{Context, Result, anyhow, ensure};
use argon2::{
    Algorithm, Argon2, Params, Version,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use ipnet::IpNet;
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;

use super::{Secret, Secrets, values};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OperatorFile {
    password_hash: Option<Secret>,
    identity: Option<String>,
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
    pub password_hash: Option<SecretString>,
    /// What the authenticating proxy calls them, in lower case.
    pub identity: Option<String>,
    pub role: Role,
}

/// A proxy that logs operators in, and names them in a header.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SingleSignOn {
    pub header: String,
    #[serde(deserialize_with = "values::networks")]
    pub proxies: Vec<IpNet>,
}

impl SingleSignOn {
    pub fn check(&self) -> Result<()> {
        ensure!(
            crate::text::is_id(&self.header),
            "header: expected a name such as X-Forwarded-Email"
        );
        ensure!(!self.proxies.is_empty(), "proxies: at least one is needed");
        ensure!(
            self.proxies.iter().all(|range| range.prefix_len() > 0),
            "proxies: with every address listed, anyone could name themselves"
        );
        Ok(())
    }
}

impl OperatorFile {
    pub fn resolve(self, has_sign_on: bool, secrets: &Secrets) -> Result<Operator> {
        let hash = self
            .password_hash
            .map(|hash| secrets.read_for_header(&hash))
            .transpose()
            .context("password_hash")?;
        ensure!(
            hash.as_ref().is_none_or(|hash| can_match(hash.expose_secret())),
            "password_hash: expected an Argon2 hash, as printed by `quoin hash-password`"
        );
        let identity = self.identity.map(|identity| identity.trim().to_lowercase());
        ensure!(identity.as_deref() != Some(""), "identity: is empty");
        ensure!(identity.is_none() || has_sign_on, "identity: needs [single_sign_on]");
        ensure!(hash.is_some() || identity.is_some(), "password_hash: is missing");
        Ok(Operator { password_hash: hash, identity, role: self.role })
    }
}

/// Much that parses as a hash would refuse every password.
fn can_match(hash: &str) -> bool {
    PasswordHash::new(hash).is_ok_and(|hash| {
        Algorithm::new(hash.algorithm.as_str()).is_ok()
            && hash.version.is_none_or(|version| Version::try_from(version).is_ok())
            && Params::try_from(&hash).is_ok()
            && hash.salt.is_some()
            && hash.hash.is_some()
    })
}

impl Operator {
    /// Slow by design: call it off the async threads.
    pub fn has_password(&self, password: &str) -> bool {
        let hash = self
            .password_hash
            .as_ref()
            .and_then(|hash| PasswordHash::new(hash.expose_secret()).ok());
        hash.is_some_and(|hash| {
            Argon2::default().verify_password(password.as_bytes(), &hash).is_ok()
        })
    }
}

pub fn hash_password(password: &str) -> Result<String> {
    let hash = Argon2::default().hash_password(password.as_bytes());
    Ok(hash.map_err(|error| anyhow!("cannot hash the password: {error}"))?.to_string())
}
