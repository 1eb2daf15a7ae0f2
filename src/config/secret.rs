//! A secret is a string, `{ env = "NAME" }` or `{ file = "PATH" }`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use toml::Value;

#[derive(Debug, Deserialize)]
#[serde(try_from = "Value")]
pub enum Secret {
    Text(SecretString),
    Env(String),
    File(PathBuf),
}

impl TryFrom<Value> for Secret {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let only = |key| value.as_table().filter(|table| table.len() == 1)?.get(key)?.as_str();
        (value.as_str().map(|text| Self::Text(text.into())))
            .or_else(|| only("env").map(|name| Self::Env(name.into())))
            .or_else(|| only("file").map(|path| Self::File(path.into())))
            .ok_or(r#"expected text in quotes, { env = "NAME" } or { file = "PATH" }"#)
    }
}

#[derive(Debug)]
pub struct Secrets {
    folder: PathBuf,
}

impl Secrets {
    pub fn beside(folder: &Path) -> Self {
        Self { folder: folder.to_owned() }
    }

    pub fn read(&self, secret: &Secret) -> Result<SecretString> {
        let value = self.read_or_empty(secret)?;
        ensure!(!value.expose_secret().trim().is_empty(), "is empty");
        Ok(value)
    }

    /// For a value that is sent as an HTTP header, where stray space is never meant.
    pub fn read_for_header(&self, secret: &Secret) -> Result<SecretString> {
        let value = self.read(secret)?;
        let value = value.expose_secret().trim();
        ensure!(
            value.bytes().all(|b| b == b' ' || b.is_ascii_graphic()),
            "must be one line of plain ASCII"
        );
        Ok(value.into())
    }

    pub fn read_all(&self, secrets: &[Secret]) -> Result<Vec<SecretString>> {
        secrets.iter().map(|secret| self.read(secret)).collect()
    }

    pub fn read_or_empty(&self, secret: &Secret) -> Result<SecretString> {
        match secret {
            Secret::Text(text) => Ok(text.clone()),
            // The library's error would quote a value that is not Unicode.
            Secret::Env(name) => std::env::var(name)
                .map(Into::into)
                .map_err(|_| anyhow!("the environment variable {name} is not set")),
            Secret::File(path) => {
                let path = self.folder.join(path);
                let place = || format!("cannot read {}", path.display());
                let text = super::decode(&std::fs::read(&path).with_context(place)?);
                Ok(text.with_context(place)?.trim_end_matches('\n').into())
            }
        }
    }
}
