//! Where an adapter is, and the secrets that it shares with Quoin.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::signature::{Key, Keys};
use crate::{
    config::{Secret, WebUrl, is_loopback},
    providers::section::Section,
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    url: WebUrl,
    secret: Secret,
    #[serde(default)]
    other_secrets: Vec<Secret>,
}

pub struct Endpoint {
    url: WebUrl,
    pub keys: Keys,
}

impl Endpoint {
    pub fn read(section: &Section) -> Result<Self> {
        let Settings { url, secret, other_secrets } = section.read()?;
        ensure!(
            url.is_https() || is_loopback(url.url()),
            "url: must be https, unless the adapter is on this machine"
        );
        let key = |secret| Key::parse(&section.secrets.read(secret)?);
        let others = other_secrets.iter().map(|secret| key(secret).context("other_secrets"));
        let keys =
            [key(&secret).context("secret")].into_iter().chain(others).collect::<Result<_>>()?;
        Ok(Self { url, keys })
    }

    pub fn url(&self) -> &str {
        self.url.url().as_str()
    }
}
