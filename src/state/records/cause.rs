//! What made a refund. One cause never makes a second.

use serde::{Deserialize, Serialize};

use crate::ids::UniqueId;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Cause {
    Request(UniqueId),
    /// A request that took over other money, and that an operator then had paid.
    Apart(UniqueId),
    LatePayment,
    /// By a name that differs each time the operator's form is shown.
    Form(String),
    /// By the provider's id for the refund.
    Provider(String),
}

impl std::fmt::Display for Cause {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Request(id) => write!(f, "request/{id}"),
            Self::Apart(id) => write!(f, "apart/{id}"),
            Self::LatePayment => write!(f, "late"),
            Self::Form(name) => write!(f, "operator/{name}"),
            Self::Provider(id) => write!(f, "provider/{id}"),
        }
    }
}

impl From<Cause> for String {
    fn from(cause: Cause) -> Self {
        cause.to_string()
    }
}

impl TryFrom<String> for Cause {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Ok(match text.split_once('/') {
            Some(("request", id)) => Self::Request(id.into()),
            Some(("apart", id)) => Self::Apart(id.into()),
            None if text == "late" => Self::LatePayment,
            Some(("operator", name)) => Self::Form(name.into()),
            Some(("provider", id)) => Self::Provider(id.into()),
            _ => return Err("a refund's cause is of no known kind"),
        })
    }
}
