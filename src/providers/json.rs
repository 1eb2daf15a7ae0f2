//! Values in providers' JSON that need more care than serde's defaults.

use chrono::{DateTime, Datelike, SubsecRound};
use reqwest::{RequestBuilder, header::CONTENT_TYPE};
use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{self, DeserializeOwned},
    ser,
};
use serde_json::value::RawValue;

use crate::{money::Amount, state::Time, text};

/// An id or a code, sent as a string or as a number of any length, and made safe to store.
#[derive(Clone, Debug, PartialEq)]
pub struct Text(pub String);

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        let text = match raw.get() {
            number if number.starts_with(|c: char| c.is_ascii_digit()) => number.to_owned(),
            other => serde_json::from_str(other).map_err(de::Error::custom)?,
        };
        Ok(Self(text::storable(&text::truncated(&text, 100))))
    }
}

impl Text {
    /// `None` for an empty one too.
    pub fn given(text: Option<Self>) -> Option<String> {
        text.map(|text| text.0).filter(|text| !text.is_empty())
    }

    pub fn id<T: From<String>>(text: Option<Self>) -> Option<T> {
        Self::given(text).map(T::from)
    }
}

/// `offset` is for a time that has none.
pub fn time(text: &str, offset: &str) -> Option<Time> {
    let read = |text: &str| DateTime::parse_from_rfc3339(text).ok();
    let time = read(text).or_else(|| read(&format!("{text}{offset}")))?;
    Some(time.to_utc().trunc_subsecs(6)).filter(is_set)
}

/// The year 1970 means "not set", and 9999 "never".
pub fn is_set(time: &Time) -> bool {
    (1971..9000).contains(&time.year())
}

/// An id that is safe to put in a path.
#[derive(PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct Id(String);

impl TryFrom<String> for Id {
    type Error = &'static str;

    fn try_from(id: String) -> Result<Self, Self::Error> {
        text::fits_a_path(&id).then_some(Self(id)).ok_or("an id has an odd shape")
    }
}

impl std::fmt::Display for Id {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

pub fn body(request: RequestBuilder, body: &serde_json::Value) -> RequestBuilder {
    request.header(CONTENT_TYPE, "application/json").body(body.to_string())
}

/// Writes a JSON number with exactly the amount's digits.
pub fn number<S: Serializer>(amount: &Amount, serializer: S) -> Result<S::Ok, S::Error> {
    RawValue::from_string(amount.shortest()).map_err(ser::Error::custom)?.serialize(serializer)
}

/// A list, or its only member without the brackets. Examples of one answer show both.
pub struct Listed<T>(pub Vec<T>);

impl<'de, T: DeserializeOwned> Deserialize<'de> for Listed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        let read = match raw.get() {
            list if list.starts_with('[') => serde_json::from_str(list),
            only => serde_json::from_str(only).map(|member| vec![member]),
        };
        read.map(Self).map_err(de::Error::custom)
    }
}
