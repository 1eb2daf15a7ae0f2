//! One provider's table in the settings, for that provider to read.

use anyhow::Result;
use serde::de::DeserializeOwned;

use crate::config::{Secrets, read_table};

/// One `[providers.NAME]` table, less `kind` and `label`. Errors begin with the key at fault.
pub struct Section<'a> {
    pub table: toml::Table,
    pub label: Option<String>,
    pub secrets: &'a Secrets,
}

impl Section<'_> {
    pub fn read<T: DeserializeOwned>(&self) -> Result<T> {
        read_table("", self.table.clone())
    }

    pub fn label(&self, default: &str) -> String {
        self.label.as_deref().unwrap_or(default).to_owned()
    }
}
