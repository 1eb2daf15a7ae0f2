//! Why a request got no normal answer. It is logged once, here, and never signed.

use axum::{
    http::StatusCode,
    response::{IntoResponse, Response},
};

use super::request_id::request_id;
use crate::{app, cornerstone::Refusal, store};

#[derive(Debug)]
pub enum Problem {
    Refused(Refusal),
    /// Any other fault of the request, with a fixed text.
    Rejected(StatusCode, &'static str),
    NotFound(&'static str),
    Unavailable(String),
    Internal(String),
}

impl Problem {
    pub fn status(&self) -> StatusCode {
        match self {
            Self::Refused(Refusal::BadSignature | Refusal::WrongHeader(_)) => StatusCode::FORBIDDEN,
            Self::Refused(Refusal::ReusedId) => StatusCode::CONFLICT,
            Self::Refused(Refusal::TooManyFields) => StatusCode::PAYLOAD_TOO_LARGE,
            Self::Refused(_) => StatusCode::BAD_REQUEST,
            Self::Rejected(status, _) => *status,
            Self::NotFound(_) => StatusCode::NOT_FOUND,
            Self::Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
            Self::Internal(_) => StatusCode::INTERNAL_SERVER_ERROR,
        }
    }

    /// What the caller may know.
    pub fn explanation(&self) -> String {
        let cause = match self {
            Self::Refused(refusal) => refusal.to_string(),
            Self::Rejected(_, cause) => (*cause).to_owned(),
            Self::NotFound(what) => format!("there is no such {what}"),
            Self::Unavailable(_) => "the service is unavailable for the moment".to_owned(),
            Self::Internal(_) => "an internal error occurred".to_owned(),
        };
        let mut letters = cause.chars();
        letters
            .next()
            .into_iter()
            .flat_map(char::to_uppercase)
            .chain(letters)
            .chain(['.'])
            .collect()
    }

    pub fn log(&self) {
        match self {
            Self::Refused(refusal) => {
                let reason: &'static str = refusal.into();
                metrics::counter!("quoin_refused_requests_total", "reason" => reason).increment(1);
                tracing::warn!(reason, cause = %refusal, "refused");
            }
            Self::Rejected(_, cause) => tracing::warn!(cause, "refused"),
            Self::NotFound(what) => tracing::info!(what, "not found"),
            Self::Unavailable(cause) | Self::Internal(cause) => tracing::error!(cause, "failed"),
        }
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        self.log();
        (self.status(), format!("{}\nRequest ID: {}\n", self.explanation(), request_id()))
            .into_response()
    }
}

impl From<Refusal> for Problem {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<store::Error> for Problem {
    fn from(error: store::Error) -> Self {
        match error {
            store::Error::Unavailable(_) => Self::Unavailable(error.to_string()),
            store::Error::Refused(_) => Self::Internal(error.to_string()),
        }
    }
}

impl From<app::Error> for Problem {
    fn from(error: app::Error) -> Self {
        match error {
            app::Error::Store(error) => error.into(),
            app::Error::Refused(refusal) => refusal.into(),
            app::Error::NotFound(what) => Self::NotFound(what),
            app::Error::HungUp => Self::Rejected(StatusCode::REQUEST_TIMEOUT, "the caller hung up"),
        }
    }
}
