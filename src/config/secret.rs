//! A secret is a string, `{ env = "NAME" }` or `{ file = "PATH" }`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use toml::Value;

use crate::text::{is_blank, is_invisible};

const FOLDER: &str = "/etc/quoin";
const COPIES: &str = "CREDENTIALS_DIRECTORY";
const COPY_PREFIX: &str = "quoin_";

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

    /// For a key, a password or an address, around which space is never meant.
    pub fn read(&self, secret: &Secret) -> Result<SecretString> {
        let line = self.read_as_typed(secret)?;
        let value = line.expose_secret().trim_matches(is_blank);
        ensure!(
            !value.contains(is_invisible),
            "has an invisible character inside it: copy it again"
        );
        ensure!(
            !is_quoted(value),
            "has quotation marks around it, which would count as part of it"
        );
        ensure!(
            !(value.starts_with("${") && value.ends_with('}')),
            r#"names a variable, which is written {{ env = "NAME" }}"#
        );
        Ok(value.into())
    }

    pub fn read_for_header(&self, secret: &Secret) -> Result<SecretString> {
        let value = self.read(secret)?;
        ensure!(value.expose_secret().is_ascii(), "must be one line of plain ASCII");
        Ok(value)
    }

    pub fn read_all(&self, secrets: &[Secret]) -> Result<Vec<SecretString>> {
        secrets.iter().map(|secret| self.read(secret)).collect()
    }

    /// For what was also typed into a field of Cornerstone's, which keeps spaces but has one line.
    pub fn read_as_typed(&self, secret: &Secret) -> Result<SecretString> {
        let lines = self.read_lines(secret)?;
        let mut lines =
            lines.expose_secret().split(['\r', '\n']).filter(|line| !line.chars().all(is_blank));
        let line = lines.next().context("is empty")?;
        ensure!(lines.next().is_none(), "has more than one line");
        ensure!(!line.contains(|c: char| c.is_control() && c != '\t'), "has a control character");
        Ok(line.into())
    }

    /// It may be empty.
    pub fn read_lines(&self, secret: &Secret) -> Result<SecretString> {
        let text = match secret {
            Secret::Text(text) => text.expose_secret().to_owned(),
            Secret::Env(name) => (std::env::var_os(name))
                .with_context(|| format!("the environment variable {name} is not set"))?
                .into_string()
                .map_err(|_| anyhow!("the environment variable {name} is not UTF-8"))?,
            Secret::File(path) => {
                let path = credential(path).unwrap_or_else(|| self.folder.join(path));
                let place = || format!("cannot read {}", path.display());
                super::decode(&std::fs::read(&path).with_context(place)?).with_context(place)?
            }
        };
        Ok(text.trim_start_matches('\u{FEFF}').into())
    }
}

/// systemd's copy of a file from `FOLDER`, for a unit with `LoadCredential=`, as release 0.2's had.
fn credential(path: &Path) -> Option<PathBuf> {
    let name = path.strip_prefix(FOLDER).unwrap_or(path).to_str()?.replace('/', "_");
    let copy = Path::new(&std::env::var_os(COPIES)?).join(format!("{COPY_PREFIX}{name}"));
    copy.exists().then_some(copy)
}

/// Whether `settings` or any secret is read from such a copy, which is made only at the start.
pub fn reads_copies(settings: &Path) -> bool {
    std::env::var_os(COPIES).is_some_and(|folder| {
        let mut copies = std::fs::read_dir(&folder).into_iter().flatten().flatten();
        settings.starts_with(&folder)
            || copies.any(|copy| copy.file_name().to_string_lossy().starts_with(COPY_PREFIX))
    })
}

/// Some files of environment variables keep them, unlike a shell.
pub fn is_quoted(text: &str) -> bool {
    let quotes = ['"', '\'', '“', '”'];
    text.chars().count() > 2 && text.starts_with(quotes) && text.ends_with(quotes)
}
