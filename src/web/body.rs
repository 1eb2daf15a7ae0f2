//! Reads a request's body within limits of size, time and memory.

use axum::{body::Body, http::StatusCode};
use http_body_util::BodyExt;
use serde::de::DeserializeOwned;
use tokio::sync::SemaphorePermit;

use super::Problem;
use crate::app::App;

/// 500 cart items and 50 full custom fields come to about half of this, in Japanese.
pub const LARGEST_PAYMENT_REQUEST: usize = 8 * 1024 * 1024;
const LARGEST_FORM: usize = 32 * 1024;

/// Only a few bodies may grow past this at once, which bounds memory.
const SMALL: usize = 64 * 1024;

const TOO_LARGE: Problem =
    Problem::Rejected(StatusCode::PAYLOAD_TOO_LARGE, "the request's body is too large");

pub struct Received<'a> {
    pub bytes: Vec<u8>,
    _place: Option<SemaphorePermit<'a>>,
}

pub async fn read(app: &App, mut body: Body, limit: usize) -> Result<Received<'_>, Problem> {
    if hyper::body::Body::size_hint(&body).lower() > limit as u64 {
        return Err(TOO_LARGE);
    }
    let collect = async {
        let (mut bytes, mut place) = (Vec::new(), None);
        while let Some(frame) = body.frame().await {
            let broken =
                |_| Problem::Rejected(StatusCode::BAD_REQUEST, "the request's body broke off");
            let Ok(data) = frame.map_err(broken)?.into_data() else { continue };
            let length = bytes.len() + data.len();
            if length > limit {
                return Err(TOO_LARGE);
            }
            if length > SMALL && place.is_none() {
                place = app.turns.large_bodies.acquire().await.ok();
            }
            bytes.extend_from_slice(&data);
        }
        Ok(Received { bytes, _place: place })
    };
    let slow = Problem::Rejected(StatusCode::REQUEST_TIMEOUT, "the request's body came too slowly");
    tokio::time::timeout(app.settings.server.client_timeout.get() * 2, collect)
        .await
        .unwrap_or(Err(slow))
}

/// One of Quoin's own small forms.
pub async fn form<T: DeserializeOwned>(app: &App, body: Body) -> Result<T, Problem> {
    serde_urlencoded::from_bytes(&read(app, body, LARGEST_FORM).await?.bytes).map_err(|_| {
        Problem::Rejected(
            StatusCode::BAD_REQUEST,
            "the form lacks a field, or has an unknown value",
        )
    })
}
