//! How a call to a provider can go wrong, and what each way proves.

use reqwest::StatusCode;

use crate::{
    outbound::Reply,
    state::{Ground, Order, Refund, RefundReport, Setback, Time},
    store,
};

/// Causes reach logs and the history, so they hold no provider's free text.
#[derive(Clone, Debug, thiserror::Error, strum::IntoStaticStr, strum::VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum Fault {
    /// The provider certainly did not act. The same call may work later.
    #[error("{0}")]
    NotSent(String),
    /// As `NotSent`, until someone mends the settings.
    #[error("{0}")]
    #[strum(serialize = "not_sent")]
    KeysRefused(String),
    /// A rate limit stopped the call: Quoin's own, or one `imposed` by a 429. `in_doubt` is set if
    /// an earlier call may have been acted on.
    #[error("a rate limit is reached")]
    Limited { until: Time, imposed: bool, in_doubt: bool },
    /// The provider may have acted.
    #[error("{0}")]
    Unknown(String),
    /// It has no such order, although it once had. That proves nothing of the order or its refunds.
    #[error("it has no record of one of its own orders: the keys may be another account's")]
    #[strum(serialize = "unknown")]
    WrongKeys,
    /// The provider understood, and said no.
    #[error("{0}")]
    Refused(String),
    /// As `Refused`, for a known kind of cause, so that there is nothing more to look up.
    #[error("{0} ({1})")]
    #[strum(serialize = "refused")]
    Declined(Ground, String),
}

impl Fault {
    pub(super) fn inexact() -> Self {
        Self::Refused("the amount is not a whole number of minor units".into())
    }

    /// For a provider's own refusal to open an order. `words` are its reason, in lower case.
    pub(super) fn refusing_order(words: &str, cause: String) -> Self {
        match () {
            () if has_any(words, &["try again", "temporar"]) => Self::Refused(cause),
            () if words.contains("amount") => Self::Declined(Ground::Amount, cause),
            () => Self::Declined(Ground::Account, cause),
        }
    }

    pub(super) fn refusing_refund(words: &str, cause: String) -> Self {
        if tells_of_low_balance(words) {
            Self::Declined(Ground::Balance, cause)
        } else {
            Self::Refused(cause)
        }
    }

    /// For a provider that documents no errors. Only plain words about a limit are believed.
    pub(super) fn unopened(reply: &Reply) -> Self {
        let words = String::from_utf8_lossy(&reply.body).to_lowercase();
        let is_of_limit =
            words.contains("amount") && has_any(&words, &["limit", "exceed", "maximum", "minimum"]);
        match reply.status.as_u16() {
            status @ (200 | 400 | 422) if is_of_limit => {
                Self::Declined(Ground::Amount, format!("HTTP {status}"))
            }
            _ => reply.status.into(),
        }
    }

    /// For a provider's own "no such order".
    pub(super) fn no_such(order: &Order, cause: String) -> Self {
        if order.is_known_to_exist() { Self::WrongKeys } else { Self::Unknown(cause) }
    }

    pub fn setback(&self) -> Setback {
        let (never_sent, not_before) = match self {
            Self::NotSent(_) | Self::KeysRefused(_) | Self::Declined(..) => (true, None),
            Self::Limited { until, in_doubt, .. } => (!in_doubt, Some(*until)),
            Self::Unknown(_) | Self::WrongKeys | Self::Refused(_) => (false, None),
        };
        let lacks_funds = matches!(self, Self::Declined(Ground::Balance, _));
        Setback { cause: self.to_string(), never_sent, not_before, lacks_funds }
    }

    /// For a fault of a call that was to clear up an earlier one.
    pub fn leaving_doubt(self) -> Self {
        match self {
            Self::Limited { until, imposed, .. } => {
                Self::Limited { until, imposed, in_doubt: true }
            }
            Self::WrongKeys => self,
            Self::NotSent(cause)
            | Self::Declined(_, cause)
            | Self::KeysRefused(cause)
            | Self::Unknown(cause)
            | Self::Refused(cause) => Self::Unknown(cause),
        }
    }
}

fn has_any(words: &str, parts: &[&str]) -> bool {
    parts.iter().any(|part| words.contains(part))
}

pub(super) fn tells_of_low_balance(words: &str) -> bool {
    has_any(words, &["balance", "insufficient"])
}

/// For an answer that says nothing clear, whatever its status.
impl From<StatusCode> for Fault {
    fn from(status: StatusCode) -> Self {
        match status {
            StatusCode::UNAUTHORIZED => Self::KeysRefused("HTTP 401: check the credentials".into()),
            _ => Self::Unknown(format!("HTTP {}, with no usable answer", status.as_u16())),
        }
    }
}

impl From<store::Error> for Fault {
    fn from(error: store::Error) -> Self {
        Self::Unknown(error.to_string())
    }
}

impl RefundReport {
    pub(super) fn checked(self, asked: &Refund) -> Result<Self, Fault> {
        let is_it = self.reference.as_ref().is_none_or(|given| *given == asked.reference);
        is_it
            .then_some(self)
            .ok_or_else(|| Fault::Unknown("the answer is about another refund".into()))
    }
}
