//! Values in providers' JSON that need more care than serde's defaults.

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{self, DeserializeOwned},
    ser,
};
use serde_json::value::RawValue;

use crate::{money::Amount, text};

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
