//! Finding payments, and exporting them.

use std::{collections::BTreeSet, ops::RangeInclusive};

use askama::Template;
use axum::{
    body::Body,
    extract::{Query, State},
    http::StatusCode,
};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::{Deserialize, Serialize};
use strum::VariantArray;
use tokio_util::io::ReaderStream;

use super::{OrDash, Page, STYLE, Shell, Shown, download, go_to, has_next_page};
use crate::{
    app::App,
    flows::{export, operators::sessions::Session},
    ids::AccountName,
    state::{Mode, PaymentState},
    store::{self, Filter, FilterTotal, Found, MOST_SUMMED, Selection, Sought},
    text,
    web::{Problem, Shared},
};

/// In bytes. Nearly everything has a shorter part.
const PART_LENGTHS: RangeInclusive<usize> = 3..=200;

/// As the form sends it: a field left blank is an empty string.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Asked {
    q: String,
    account: String,
    state: String,
    from: String,
    to: String,
    after: String,
}

fn given(field: &str) -> Option<String> {
    Some(text::storable(field.trim())).filter(|text| !text.is_empty())
}

impl Asked {
    pub fn selection(&self, app: &App) -> Result<Selection, Problem> {
        let day = |field: &str| {
            let day = given(field).map(|text| Selection::day(&text)).transpose();
            day.map_err(|cause| Problem::Rejected(StatusCode::BAD_REQUEST, cause))
        };
        Ok(Selection {
            account: given(&self.account).map(AccountName::from),
            from: day(&self.from)?,
            to: day(&self.to)?,
            zone: app.settings.server.time_zone,
        })
    }
}

#[derive(Template)]
#[template(path = "console/search.html")]
struct Results<'a> {
    shell: Shell<'a>,
    asked: &'a Asked,
    accounts: BTreeSet<AccountName>,
    found: Vec<Found>,
    totals: Vec<FilterTotal>,
    next: Option<String>,
}

impl Results<'_> {
    fn count(&self) -> u64 {
        self.totals.iter().map(|total| total.count).sum()
    }

    fn standing(&self, row: &Found) -> String {
        super::standing(row.state, Some(row.returnable), row.returned)
    }
}

/// With those that have left the settings, whose payments remain.
pub async fn accounts(app: &App) -> store::Result<BTreeSet<AccountName>> {
    Ok(app
        .store
        .accounts()
        .await?
        .into_iter()
        .chain(app.settings.accounts.keys().cloned())
        .collect())
}

pub async fn show(State(app): Shared, session: Session, Query(asked): Query<Asked>) -> Page {
    // An id copied from an export has an apostrophe in front.
    let (text, after) = (given(asked.q.trim().trim_start_matches('\'')), given(&asked.after));
    let mut filter = Filter {
        sought: text.as_deref().map(Sought::Whole),
        state: PaymentState::VARIANTS
            .iter()
            .copied()
            .find(|state| state.to_string() == asked.state),
        selection: &asked.selection(&app)?,
        after: after.as_deref(),
    };
    let mut found = app.store.search(&filter).await?;
    if let ([only], Some(_), None) = (found.as_slice(), &text, &after) {
        return Ok(go_to(&app, &format!("/payments/{}", only.reference)));
    }
    let part = text.as_deref().filter(|text| PART_LENGTHS.contains(&text.len()));
    if found.is_empty() && part.is_some() {
        filter.sought = part.map(Sought::Part);
        found = app.store.search(&filter).await?;
    }
    let totals =
        if found.is_empty() { Vec::new() } else { app.store.filter_totals(&filter).await? };
    let next = has_next_page(&mut found).then(|| found.last()).flatten().and_then(|last| {
        serde_urlencoded::to_string(Asked { after: last.reference.clone(), ..asked.clone() }).ok()
    });
    let shell = Shell { search: &asked.q, ..Shell::new(&app, &session, "Payments") };
    super::show(&Results {
        shell,
        asked: &asked,
        accounts: accounts(&app).await?,
        found,
        totals,
        next,
    })
}

pub async fn export(State(app): Shared, session: Session, Query(asked): Query<Asked>) -> Page {
    let mut chunks = Box::pin(export::csv(app.store.clone(), asked.selection(&app)?));
    // A fault in the first page can still get an error page. A later one breaks the download off.
    let first = chunks.try_next().await.map_err(|error| Problem::Unavailable(error.to_string()))?;
    tracing::info!(operator = session.name, "exported");
    Ok(download("quoin.csv", Body::from_stream(stream::iter(first.map(Ok)).chain(chunks))))
}

pub async fn export_workbook(
    State(app): Shared,
    session: Session,
    Query(asked): Query<Asked>,
) -> Page {
    let file = export::workbook(app.store.clone(), asked.selection(&app)?).await;
    let file = file.map_err(|error| Problem::Unavailable(error.to_string()))?;
    tracing::info!(operator = session.name, "exported");
    Ok(download(
        "quoin.xlsx",
        Body::from_stream(ReaderStream::new(tokio::fs::File::from_std(file))),
    ))
}
