//! The workbook and the journal.

use axum::{
    body::Body,
    extract::{Query, State},
    http::StatusCode,
};
use serde::Deserialize;
use tokio_util::io::ReaderStream;

use super::posting;
use crate::{
    flows::{
        export::{self, Detail, Journal},
        operators::sessions::Session,
    },
    state::Mode,
    store::EntryFilter,
    web::{
        Problem, Shared,
        console::{
            Page, download,
            search::{Asked, given},
            stream_csv,
        },
    },
};

const NOT_YET: StatusCode = StatusCode::SERVICE_UNAVAILABLE;

pub async fn workbook(State(app): Shared, session: Session, Query(asked): Query<Asked>) -> Page {
    let selection = asked.period(&app)?;
    if let Some(page) = posting::unless_whole(&app, &session, NOT_YET).await? {
        return Ok(page);
    }
    let name = export::file_name("quoin", &selection, "xlsx");
    let file = export::workbook(app.store.clone(), selection).await;
    let file = file.map_err(|error| Problem::Unavailable(error.to_string()))?;
    tracing::info!(operator = session.name, "exported");
    Ok(download(&name, Body::from_stream(ReaderStream::new(tokio::fs::File::from_std(file)))))
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Kind {
    by: Detail,
    mode: String,
}

pub async fn journal(
    State(app): Shared,
    session: Session,
    Query(asked): Query<Asked>,
    Query(Kind { by, mode }): Query<Kind>,
) -> Page {
    let selection = asked.period(&app)?;
    let mode = given(&mode).map(|name| Mode::named(&name)).transpose();
    let mode = mode.map_err(|cause| Problem::Rejected(StatusCode::BAD_REQUEST, cause))?;
    if let Some(page) = posting::unless_whole(&app, &session, NOT_YET).await? {
        return Ok(page);
    }
    let stem = if by == Detail::Day { "quoin-journal-by-day" } else { "quoin-journal" };
    let name = export::file_name(stem, &selection, "csv");
    let filter = EntryFilter { mode, ..EntryFilter::of(selection) };
    let accounts = app.settings.accounts.iter();
    let codes = accounts.map(|(name, it)| (name.clone(), it.ledger_codes.clone())).collect();
    stream_csv(
        &session,
        &name,
        Journal { store: app.store.clone(), filter, detail: by, codes }.csv(),
    )
    .await
}
