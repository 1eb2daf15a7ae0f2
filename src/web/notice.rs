//! Providers' webhooks.

use axum::{
    body::Body,
    extract::{Path, State},
    http::{HeaderMap, StatusCode},
};

use super::{Problem, Shared, body};
use crate::{
    notices,
    providers::{BadNotice, Incoming},
};

const LARGEST_NOTICE: usize = 256 * 1024;

pub async fn receive(
    State(app): Shared,
    Path(name): Path<String>,
    headers: HeaderMap,
    body: Body,
) -> Result<&'static str, Problem> {
    let provider = app.providers.get(&name).ok_or(Problem::NotFound("provider"))?;
    let body = body::read(&app, body, LARGEST_NOTICE).await?;
    let notice =
        provider.read_notice(&Incoming { provider: &name, headers: &headers, body: &body.bytes });
    let notice = notice.map_err(|bad| refusal(&name, bad))?;
    notices::receive(&app, &name, notice, &body.bytes).await?;
    Ok("ok\n")
}

fn refusal(provider: &str, bad: BadNotice) -> Problem {
    let (reason, status, cause) = match bad {
        BadNotice::Unexpected => return Problem::NotFound("webhook"),
        BadNotice::Malformed => {
            ("malformed", StatusCode::BAD_REQUEST, "the notice is not in the provider's format")
        }
        BadNotice::Forged => (
            "bad_signature",
            StatusCode::UNAUTHORIZED,
            "the notice's signature is missing or wrong",
        ),
    };
    metrics::counter!("quoin_refused_notices_total", "provider" => provider.to_owned(), "reason" => reason).increment(1);
    Problem::Rejected(status, cause)
}
