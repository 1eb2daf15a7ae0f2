//! One provider's table in the settings, for that provider to read.

use anyhow::{Context, Result, anyhow};
use secrecy::SecretString;
use serde::{Deserialize, de::DeserializeOwned};

use crate::{
    config::{Secret, Secrets, read_table},
    money::Currency,
};

/// One `[providers.NAME]` table, less `kind` and `label`. Errors begin with the key at fault.
pub struct Section<'a> {
    pub table: toml::Table,
    pub label: Option<String>,
    pub secrets: &'a Secrets,
}

impl<'a> Section<'a> {
    /// Also gives its `kind`.
    pub fn new(mut table: toml::Table, secrets: &'a Secrets) -> Result<(Option<String>, Self)> {
        let mut take = |key: &str| match table.remove(key) {
            Some(toml::Value::String(text)) => Ok(Some(text)),
            Some(_) => Err(anyhow!("{key}: expected text in quotes")),
            None => Ok(None),
        };
        let (kind, label) = (take("kind")?, take("label")?);
        Ok((kind, Self { table, label, secrets }))
    }

    pub fn read<T: DeserializeOwned>(&self) -> Result<T> {
        read_table("", self.table.clone())
    }

    pub fn webhook_secrets(
        &self,
        current: &Secret,
        others: &[Secret],
    ) -> Result<Vec<SecretString>> {
        let mut all = vec![self.secrets.read(current).context("webhook_secret")?];
        all.extend(self.secrets.read_all(others).context("other_webhook_secrets")?);
        Ok(all)
    }

    pub fn label(&self, default: &str) -> String {
        self.label.as_deref().unwrap_or(default).to_owned()
    }
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Environment {
    Sandbox,
    Production,
}

/// Those enabled on the account. Unlisted, all are offered.
#[derive(Default, Deserialize)]
#[serde(transparent)]
pub struct Currencies(Option<Vec<Currency>>);

impl Currencies {
    pub fn has(&self, currency: Currency) -> bool {
        self.0.as_ref().is_none_or(|listed| listed.contains(&currency))
    }

    pub fn warning(&self) -> Option<&'static str> {
        let any = "every currency is offered; list those enabled on the account in `currencies`.";
        self.0.is_none().then_some(any)
    }
}
