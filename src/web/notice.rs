//! The route for providers' notices: verifies one, and acknowledges it.

use std::{sync::Arc, time::Duration};

use axum::{
    Json,
    body::Body,
    extract::{Path, State},
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Response},
};
use tracing::Instrument;

use super::{Problem, Shared, body, refused};
use crate::{
    app::App,
    flows::notices::{self, Prompted, Receipt},
    ids::ProviderName,
    providers::{BadNotice, Incoming},
    state::{Activity, TroubleKind},
    store::MessageKind,
    text,
};

const LARGEST_NOTICE: usize = 256 * 1024;
/// Providers count an answer after five seconds as a failure, and may turn the webhook off.
const LONGEST_LOOKUP: Duration = Duration::from_secs(3);

pub async fn receive(
    State(app): Shared,
    Path(name): Path<ProviderName>,
    headers: HeaderMap,
    body: Body,
) -> Response {
    let Some(provider) = app.providers.get(&name) else {
        return unserved(&app, &name).await.into_response();
    };
    let taken = async {
        let body = body::read(&app, body, LARGEST_NOTICE).await?;
        let notice = provider.read_notice(&Incoming {
            provider: &name,
            headers: &headers,
            body: &body.bytes,
            at: app.now(),
        });
        let notice = notice.map_err(|bad| refusal(&app, &name, bad))?;
        match notices::receive(&app, &name, notice, &body.bytes).await? {
            Receipt::Taken => Ok(()),
            Receipt::Prompting(prompted) => ask_briefly(&app, prompted).await,
            Receipt::Misshapen => Err(refusal(&app, &name, BadNotice::Malformed)),
            Receipt::Contradictory => Err(Problem::Rejected(
                StatusCode::CONFLICT,
                "the notice contradicts what is on record",
            )),
        }
    };
    let taken = taken.await;
    match &taken {
        Ok(()) => app.signals.worked(&name, Activity::Notices),
        Err(problem) => refused::note(&app, (MessageKind::Notice, &name), problem, &[]),
    }
    match (taken, provider.profile().acknowledgement) {
        (Ok(()), None) => "ok\n".into_response(),
        (Err(problem), None) => problem.into_response(),
        (Ok(()), Some(word)) => Json(word(StatusCode::OK, "")).into_response(),
        (Err(problem), Some(word)) => {
            problem.log();
            (problem.status(), Json(word(problem.status(), &problem.explanation()))).into_response()
        }
    }
}

/// A provider that has left the settings is asked to try again: another instance may have it.
async fn unserved(app: &App, name: &ProviderName) -> Problem {
    match text::is_id(name) && app.store.has_orders_at(name).await.unwrap_or(true) {
        true => Problem::Rejected(
            StatusCode::SERVICE_UNAVAILABLE,
            "this provider is not in the settings",
        ),
        false => Problem::NotFound("provider"),
    }
}

/// A slow lookup goes on after the answer.
async fn ask_briefly(app: &Arc<App>, prompted: Box<Prompted>) -> Result<(), Problem> {
    let own = app.clone();
    let asking = app.tasks.spawn(async move { prompted.ask(&own).await }.in_current_span());
    match tokio::time::timeout(LONGEST_LOOKUP, asking).await {
        Ok(Ok(asked)) => Ok(asked?),
        Ok(Err(_)) => Err(Problem::Internal("the lookup panicked".into())),
        Err(_) => Ok(()),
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
