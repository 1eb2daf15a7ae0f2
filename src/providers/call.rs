//! What a provider is handed for one operation, and how that operation can go wrong.

use std::sync::{Mutex, PoisonError};

use crate::{
    outbound::Client,
    state::{Setback, Time},
    store::{self, Store},
};

/// Causes reach logs and the history, so they hold no provider's free text.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Fault {
    /// The provider certainly did not act. The same call may work later.
    #[error("{0}")]
    NotSent(String),
    /// A rate limit stopped the call. `in_doubt` is set if an earlier one may have been acted on.
    #[error("a rate limit is reached")]
    Limited { until: Time, in_doubt: bool },
    /// The provider may have acted.
    #[error("{0}")]
    Unknown(String),
    /// The provider understood, and said no.
    #[error("{0}")]
    Refused(String),
}

impl Fault {
    pub fn setback(&self) -> Setback {
        let (never_sent, not_before) = match self {
            Self::NotSent(_) => (true, None),
            Self::Limited { until, in_doubt } => (!in_doubt, Some(*until)),
            Self::Unknown(_) | Self::Refused(_) => (false, None),
        };
        Setback { cause: self.to_string(), never_sent, not_before }
    }

    /// For a fault of a call that was to clear up an earlier one.
    pub fn leaving_doubt(self) -> Self {
        match self {
            Self::Limited { until, .. } => Self::Limited { until, in_doubt: true },
            Self::NotSent(cause) | Self::Unknown(cause) | Self::Refused(cause) => {
                Self::Unknown(cause)
            }
        }
    }
}

impl From<store::Error> for Fault {
    fn from(error: store::Error) -> Self {
        Self::Unknown(error.to_string())
    }
}

/// Each level leaves part of a rate limit to those above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Urgency {
    /// Watching, after Cornerstone has had its answer.
    Routine,
    /// Polling inside the window.
    Timely,
    /// Someone is waiting for this very call.
    Urgent,
}

pub struct Call<'a> {
    pub(super) provider: &'a str,
    pub(super) store: &'a Store,
    pub(super) client: &'a Client,
    pub(super) urgency: Urgency,
    answers: Mutex<Vec<(String, Option<String>)>>,
}

impl<'a> Call<'a> {
    pub fn new(provider: &'a str, store: &'a Store, client: &'a Client, urgency: Urgency) -> Self {
        Self { provider, store, client, urgency, answers: Mutex::default() }
    }

    /// What the provider answered, as summaries and bodies for the payment's history.
    pub fn answers(self) -> Vec<(String, Option<String>)> {
        self.answers.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
