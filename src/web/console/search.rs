//! Finding payments, and exporting them.

use std::{collections::BTreeSet, ops::RangeInclusive};

use askama::Template;
use axum::{
    extract::{Query, State},
    http::StatusCode,
};
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::{
    Grouped, OrDash, Page, STYLE, Shell, Shown, Tab, go_to, has_next_page, payout_path, stream_csv,
};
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

pub fn given(field: &str) -> Option<String> {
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

    /// For a statement, whose balances make no sense unless its days are in order.
    pub fn period(&self, app: &App) -> Result<Selection, Problem> {
        let selection = self.selection(app)?;
        let is_in_order = selection.to.is_none() || selection.from <= selection.to;
        let backwards =
            Problem::Rejected(StatusCode::BAD_REQUEST, "the first day is after the last");
        is_in_order.then_some(selection).ok_or(backwards)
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
    let payouts = match text.as_deref().filter(|_| found.is_empty()) {
        Some(name) => app.store.settlements(Some(name), 0).await?,
        None => Vec::new(),
    };
    match payouts.as_slice() {
        [] => {}
        [only] => return Ok(go_to(&app, &payout_path(&only.provider, &only.id))),
        _ => {
            let query = serde_urlencoded::to_string([("q", &text)]).unwrap_or_default();
            return Ok(go_to(&app, &format!("/settlements?{query}")));
        }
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
    let shell = Shell { search: &asked.q, ..Shell::new(&app, &session, Tab::Payments) };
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
    let rows = export::csv(app.store.clone(), asked.selection(&app)?);
    stream_csv(&session, "quoin.csv", rows).await
}
