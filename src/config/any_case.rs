//! Reads TOML so that a choice such as `"test"` may be typed in any letter case.

use serde::{
    de::{
        Deserializer, Error as _, IntoDeserializer, Visitor,
        value::{MapDeserializer, SeqDeserializer},
    },
    forward_to_deserialize_any,
};
use toml::{Value, de::Error};

pub struct AnyCase(pub Value);

pub fn is_same_choice(typed: &str, known: &str) -> bool {
    let plain = |choice: &str| choice.trim().to_ascii_lowercase().replace(['-', ' '], "_");
    plain(typed) == plain(known)
}

impl IntoDeserializer<'_, Error> for AnyCase {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for AnyCase {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0 {
            Value::Table(table) => {
                let entries = table.into_iter().map(|(key, value)| (key, Self(value)));
                MapDeserializer::new(entries).deserialize_any(visitor)
            }
            Value::Array(values) => {
                SeqDeserializer::new(values.into_iter().map(Self)).deserialize_any(visitor)
            }
            other => other.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        choices: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let Value::String(typed) = &self.0 else {
            return self.0.deserialize_enum(name, choices, visitor);
        };
        match choices.iter().find(|known| is_same_choice(typed, known)) {
            Some(choice) => visitor.visit_enum(choice.into_deserializer()),
            // What was typed is not quoted, since it may be a secret in the wrong place.
            None => Err(Error::custom(format!("must be one of {}", choices.join(", ")))),
        }
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
