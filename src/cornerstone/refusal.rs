//! Why a request was not accepted. These texts reach pages and logs, so they hold no field's value.

use crate::text;

/// Room for 500 cart items of twelve fields, the addresses and many custom fields.
pub const MOST_FIELDS: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Refusal {
    #[error("the request has more than {MOST_FIELDS} fields")]
    TooManyFields,
    #[error("the request is not encoded as UTF-8")]
    NotUtf8,
    #[error("a field's name is empty or contains an equals sign")]
    MalformedName,
    #[error("the field {0} is sent twice")]
    RepeatedField(FieldName),
    #[error("the signature is missing: no field is named {0}")]
    MissingSignature(FieldName),
    #[error("the signature does not match the fields")]
    BadSignature,
    #[error("the field {0} is missing")]
    MissingField(FieldName),
    #[error("the field {0} is malformed: it must be {1}")]
    MalformedField(FieldName, &'static str),
    #[error("the field {0} is neither expected at that place nor a declared fixed parameter")]
    UnexpectedField(FieldName),
    #[error("the fixed parameter {0} does not have its declared value")]
    WrongParameter(FieldName),
    #[error("the header {0} is missing or does not have its declared value")]
    WrongHeader(FieldName),
    #[error("return_url is not on a host listed in return_hosts")]
    ForeignReturnUrl,
    #[error("this unique_id was already used with other fields")]
    ReusedId,
}

/// A name fit for a log line. Anything unlike a name may be what a learner typed, and is withheld.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldName(String);

impl From<&str> for FieldName {
    fn from(name: &str) -> Self {
        let plain = text::is_id(name) && name.len() <= 40;
        Self(if plain { name } else { "with an unprintable name" }.to_owned())
    }
}

impl std::fmt::Display for FieldName {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}
