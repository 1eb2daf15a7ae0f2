//! Things that go wrong between Quoin and a provider.

use std::{collections::HashMap, time::Duration};

use axum::{
    Json,
    body::Body,
    http::StatusCode,
    response::{Html, IntoResponse, Response},
};
use serde_json::json;

use super::limits::Limits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mishap {
    Unauthorised,
    RateLimited {
        seconds: u64,
    },
    ServerError,
    /// A proxy's page, under any status.
    HtmlPage(u16),
    Hang,
    /// The provider acts, and the connection then breaks.
    AnswerLost,
    /// The provider acts, and never answers.
    AnswerHangs,
    /// The request arrives late, even if the caller has given up.
    Delayed(Duration),
    EndlessAnswer,
}

/// Asked before each call, with its operation, such as `POST refunds`.
pub type Mishaps = Box<dyn FnMut(&str) -> Option<Mishap> + Send>;

/// What a stand-in's calls meet. By default, nothing.
#[derive(Default)]
pub struct Weather {
    pub mishaps: Option<Mishaps>,
    /// Asked instead for the calls of one purchase, by Cornerstone's id or, where the provider is
    /// not told that, by Quoin's reference.
    pub by_purchase: HashMap<String, Mishaps>,
    pub limits: Limits,
}

impl Weather {
    pub fn meet(&mut self, operation: &str, purchase: &str) -> Option<Mishap> {
        let limited = self.limits.refuse(operation).map(|seconds| Mishap::RateLimited { seconds });
        limited.or_else(|| self.by_purchase.get_mut(purchase).or(self.mishaps.as_mut())?(operation))
    }

    /// Every call whose operation begins with `prefix` meets the mishap, until `clear`.
    pub fn bring(&mut self, prefix: &'static str, mishap: Mishap) {
        self.mishaps =
            Some(Box::new(move |operation| operation.starts_with(prefix).then_some(mishap)));
    }

    pub fn clear(&mut self) {
        self.mishaps = None;
        self.by_purchase.clear();
    }
}

/// Quoin's reference, from the id of any of its orders.
pub fn payment_of(order: &str) -> &str {
    order.get(..20).unwrap_or(order)
}

/// Runs `act`, as far as the mishap lets it.
pub async fn suffer(
    mishap: Option<Mishap>,
    act: impl FnOnce() -> Response + Send + 'static,
) -> Response {
    let error = |status: u16, kind, code| {
        (
            StatusCode::from_u16(status).unwrap(),
            Json(json!({ "message": "Sorry", "type": kind, "code": code })),
        )
    };
    match mishap {
        None => act(),
        Some(Mishap::Unauthorised) => {
            error(401, "authentication_error", "request_failed").into_response()
        }
        Some(Mishap::RateLimited { seconds }) => (
            [("x-ratelimit-retry", seconds.to_string())],
            error(429, "rate_limit_error", "request_failed"),
        )
            .into_response(),
        Some(Mishap::ServerError) => error(500, "api_error", "internal_error").into_response(),
        Some(Mishap::HtmlPage(status)) => {
            (StatusCode::from_u16(status).unwrap(), Html("<h1>Oops</h1>")).into_response()
        }
        Some(Mishap::Hang) => std::future::pending().await,
        Some(Mishap::AnswerLost) => {
            act();
            let broken =
                futures_util::stream::iter([Err::<Vec<u8>, _>(std::io::Error::other("cut"))]);
            Body::from_stream(broken).into_response()
        }
        Some(Mishap::AnswerHangs) => {
            act();
            std::future::pending().await
        }
        Some(Mishap::Delayed(delay)) => {
            let late = tokio::spawn(async move {
                tokio::time::sleep(delay).await;
                act()
            });
            late.await.unwrap()
        }
        Some(Mishap::EndlessAnswer) => Body::from_stream(futures_util::stream::repeat_with(|| {
            Ok::<_, std::io::Error>(vec![b' '; 65_536])
        }))
        .into_response(),
    }
}
