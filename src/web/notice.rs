//! The route for providers' notices: verifies one, and acknowledges it.

use axum::{
    Json,
    body::Body,
    extract::{Path, State},
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Response},
};

use super::{Problem, Shared, body};
use crate::{
    app::App,
    flows::notices::{self, Receipt},
    providers::{BadNotice, Incoming},
    state::{Activity, TroubleKind},
};

const LARGEST_NOTICE: usize = 256 * 1024;

pub async fn receive(
    State(app): Shared,
    Path(name): Path<String>,
    headers: HeaderMap,
    body: Body,
) -> Response {
    let Some(provider) = app.providers.get(&name) else {
        return Problem::NotFound("provider").into_response();
    };
    let taken = async {
        let body = body::read(&app, body, LARGEST_NOTICE).await?;
        let notice = provider.read_notice(&Incoming {
            provider: &name,
            headers: &headers,
            body: &body.bytes,
        });
        let notice = notice.map_err(|bad| refusal(&app, &name, bad))?;
        match notices::receive(&app, &name, notice, &body.bytes).await? {
            Receipt::Taken => {
                app.signals.worked(&name, Activity::Notices);
                Ok(())
            }
            Receipt::Misshapen => Err(refusal(&app, &name, BadNotice::Malformed)),
            Receipt::Contradictory => Err(Problem::Rejected(
                StatusCode::CONFLICT,
                "the notice contradicts what is on record",
            )),
        }
    };
    match (taken.await, provider.profile().acknowledgement) {
        (Ok(()), None) => "ok\n".into_response(),
        (Err(problem), None) => problem.into_response(),
        (Ok(()), Some(word)) => Json(word(StatusCode::OK, "")).into_response(),
        (Err(problem), Some(word)) => {
            problem.log();
            (problem.status(), Json(word(problem.status(), &problem.explanation()))).into_response()
        }
    }
}

fn refusal(app: &App, provider: &str, bad: BadNotice) -> Problem {
    let (reason, status, cause) = match bad {
        BadNotice::Unexpected => return Problem::NotFound("webhook"),
        BadNotice::Malformed => {
            ("malformed", StatusCode::BAD_REQUEST, "a field of the notice is missing or malformed")
        }
        BadNotice::Forged => (
            "bad_signature",
            StatusCode::UNAUTHORIZED,
            "the notice's signature is missing or wrong",
        ),
    };
    metrics::counter!("quoin_refused_notices_total", "provider" => provider.to_owned(), "reason" => reason).increment(1);
    app.signals.failed(provider, Activity::Notices, TroubleKind::NoticesRefused, &cause);
    Problem::Rejected(status, cause)
}
