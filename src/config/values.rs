//! Small values that check themselves as they are read.

use std::{net::IpAddr, num::NonZeroU32, time::Duration};

use chrono::TimeDelta;
use chrono_tz::{TZ_VARIANTS, Tz};
use ipnet::IpNet;
use serde::{Deserialize, Deserializer, de::Error};
use toml::Value;
use url::Url;

use super::any_case::is_same_choice;

/// A length of time with its unit, such as `"10m"`.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub struct Span(Duration);

impl Span {
    const LONGEST: Duration = Duration::from_secs(100 * 366 * 86_400);

    pub fn seconds<const N: u64>() -> Self {
        Self(Duration::from_secs(N))
    }

    pub fn get(self) -> Duration {
        self.0
    }

    pub fn delta(self) -> TimeDelta {
        TimeDelta::from_std(self.0).unwrap_or(TimeDelta::MAX)
    }
}

impl TryFrom<Value> for Span {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        (value.as_str().and_then(|text| humantime::parse_duration(text.trim()).ok()))
            .filter(|length| !length.is_zero() && *length <= Self::LONGEST)
            .map(Self)
            .ok_or(r#"expected a length of time above zero, with its unit, such as "30s", "10m" or "90d""#)
    }
}

/// A code or id, which people often type without quotes.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Value")]
pub struct Code(pub String);

impl TryFrom<Value> for Code {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let text = match value {
            Value::String(text) => text.trim().to_owned(),
            Value::Integer(number) => number.to_string(),
            _ => return Err("expected text in quotes, or a whole number"),
        };
        let plain = text.bytes().all(|b| b == b' ' || (b.is_ascii_graphic() && b != b'='));
        (plain && !text.is_empty()).then_some(Self(text)).ok_or("expected plain ASCII without `=`")
    }
}

/// An http or https address.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct WebUrl(Url);

impl WebUrl {
    pub fn or(given: Option<Self>, default: &str) -> anyhow::Result<Self> {
        given.map_or_else(|| default.to_owned().try_into().map_err(anyhow::Error::msg), Ok)
    }

    pub fn url(&self) -> &Url {
        &self.0
    }

    pub fn is_https(&self) -> bool {
        self.0.scheme() == "https"
    }

    /// Whether paths can be appended to it, and routed under it.
    pub fn is_base(&self) -> bool {
        let plain = |b: u8| b.is_ascii_alphanumeric() || b"/-_.~".contains(&b);
        self.0.query().is_none() && self.0.fragment().is_none() && self.0.path().bytes().all(plain)
    }

    pub fn base(self) -> anyhow::Result<Self> {
        anyhow::ensure!(self.is_base(), "must be a plain address, with no query");
        Ok(self)
    }

    pub fn path_prefix(&self) -> &str {
        self.0.path().trim_end_matches('/')
    }

    pub fn join(&self, path: &str) -> String {
        format!("{}{path}", self.0.as_str().trim_end_matches('/'))
    }
}

impl TryFrom<String> for WebUrl {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        (Url::parse(text.trim()).ok().filter(|url| ["http", "https"].contains(&url.scheme())))
            .map(Self)
            .ok_or("expected a full address that begins with https:// or http://")
    }
}

pub fn networks<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<IpNet>, D::Error> {
    let network = |text: &String| {
        (text.trim().parse().or_else(|_| text.trim().parse::<IpAddr>().map(IpNet::from)))
            .map_err(|_| D::Error::custom(format!("`{text}` is not an IP address or range")))
    };
    Vec::deserialize(deserializer)?.iter().map(network).collect()
}

pub fn count<const N: u32>() -> NonZeroU32 {
    const { NonZeroU32::new(N).expect("a default count is not zero") }
}

pub fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    host.eq_ignore_ascii_case("localhost")
        || host.parse().is_ok_and(|address: IpAddr| address.is_loopback())
}

pub fn utc() -> Tz {
    Tz::UTC
}

pub fn time_zone<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Tz, D::Error> {
    let typed = String::deserialize(deserializer)?;
    let zone = TZ_VARIANTS.iter().find(|zone| is_same_choice(&typed, zone.name()));
    zone.copied()
        .ok_or_else(|| D::Error::custom(r#"expected a zone's name, such as "Asia/Kolkata""#))
}
