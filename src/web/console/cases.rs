//! Cases, grouped by cause, and the forms that close, resend or export them.

use std::collections::BTreeSet;

use askama::Template;
use axum::{
    body::Body,
    extract::{Path, Query, State},
    http::StatusCode,
};
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::{
    Grouped, OrDash, Page, STYLE, Shell, Tab, access::FORBIDDEN, actions::Flash, download, go_to,
    has_next_page,
};
use crate::{
    flows::{
        export,
        operators::{cases, sessions::Session},
    },
    ids::AccountName,
    state::{CaseKind, Time},
    store::{Case, CaseFilter, CaseGroup, PAGE_SIZE},
    text,
    web::{Problem, Shared, body},
};

/// As the form sends it: a field left blank is an empty string.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Asked {
    closed: bool,
    kind: String,
    account: String,
    before: Option<i64>,
    #[serde(skip_serializing)]
    result: String,
}

impl Asked {
    fn filter(&self) -> Result<CaseFilter<'_>, Problem> {
        let kind = CaseKind::VARIANTS.iter().copied().find(|kind| kind.to_string() == self.kind);
        if kind.is_none() && !self.kind.is_empty() || self.account.contains('\0') {
            return Err(Problem::Rejected(
                StatusCode::BAD_REQUEST,
                "there is no such kind of case, or account",
            ));
        }
        let account = Some(self.account.as_str()).filter(|account| !account.is_empty());
        Ok(CaseFilter { closed: self.closed, kind, account, before: self.before })
    }
}

#[derive(Template)]
#[template(path = "console/cases.html")]
struct Cases<'a> {
    shell: Shell<'a>,
    flash: Option<Flash>,
    asked: &'a Asked,
    accounts: BTreeSet<AccountName>,
    groups: Vec<CaseGroup>,
    cases: Vec<Case>,
    next: Option<String>,
    now: Time,
}

/// Until a kind is chosen, a group stands in for its cases.
pub async fn show(State(app): Shared, session: Session, Query(asked): Query<Asked>) -> Page {
    let filter = asked.filter()?;
    let is_first_page = !filter.closed && filter.before.is_none();
    let groups = if is_first_page { app.store.case_groups(&filter).await? } else { Vec::new() };
    let (groups, alone): (Vec<_>, Vec<_>) = groups.into_iter().partition(|group| group.count > 1);
    let (mut cases, mut next) = (Vec::new(), None);
    if is_first_page && filter.kind.is_none() {
        cases.extend(
            app.store
                .cases_by_id(&alone.iter().map(|group| group.last_id).collect::<Vec<_>>())
                .await?,
        );
    } else {
        cases.extend(app.store.cases(&filter, PAGE_SIZE + 1).await?);
        let last = has_next_page(&mut cases).then(|| cases.last()).flatten();
        next = last.and_then(|last| {
            serde_urlencoded::to_string(Asked { before: Some(last.id), ..asked.clone() }).ok()
        });
    }
    let mut accounts = super::search::accounts(&app).await?;
    accounts.extend(filter.account.map(AccountName::from));
    let (shell, flash) = (Shell::new(&app, &session, Tab::Cases), asked.result.parse().ok());
    super::show(&Cases {
        shell,
        flash,
        asked: &asked,
        accounts,
        groups,
        cases,
        next,
        now: app.now(),
    })
}

pub async fn export(State(app): Shared, session: Session, Query(asked): Query<Asked>) -> Page {
    let file = export::cases_csv(&cases::all(&app, asked.filter()?).await?);
    tracing::info!(operator = session.name, "exported cases");
    Ok(download("quoin-cases.csv", file.map_err(|error| Problem::Internal(error.to_string()))?))
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Closing {
    token: String,
    note: String,
    /// Whose page to go back to.
    payment: String,
}

fn required(note: &str) -> Result<&str, Problem> {
    let missing =
        Problem::Rejected(StatusCode::BAD_REQUEST, "a case is closed with a note of what was done");
    Some(note.trim()).filter(|note| !note.is_empty()).ok_or(missing)
}

pub async fn close_one(
    State(app): Shared,
    session: Session,
    Path(id): Path<i64>,
    body: Body,
) -> Page {
    let form: Closing = body::form(&app, body).await?;
    let operator = session.acting(&form.token).ok_or(FORBIDDEN)?;
    let flash = Flash::from(cases::close(&app, &operator, &[id], required(&form.note)?).await?);
    let page = if text::is_id(&form.payment) {
        format!("payments/{}", form.payment)
    } else {
        "cases".to_owned()
    };
    Ok(go_to(&app, &format!("/{page}?result={flash}")))
}

#[derive(Deserialize)]
struct GroupForm {
    token: String,
    action: GroupAction,
    kind: CaseKind,
    account: String,
    /// A case that opened after the page was shown is left alone.
    shown_at: Time,
    last_id: i64,
    #[serde(default)]
    note: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum GroupAction {
    Close,
    Resend,
}

pub async fn act_on_group(State(app): Shared, session: Session, body: Body) -> Page {
    let form: GroupForm = body::form(&app, body).await?;
    let operator = session.acting(&form.token).ok_or(FORBIDDEN)?;
    let (account, before) = (text::storable(&form.account), Some(form.last_id.saturating_add(1)));
    let mut group = cases::all(
        &app,
        CaseFilter { closed: false, kind: Some(form.kind), account: Some(&account), before },
    )
    .await?;
    group.retain(|case| case.opened_at <= form.shown_at);
    let done = match form.action {
        GroupAction::Resend => cases::resend(&app, &operator, group, form.shown_at).await?,
        GroupAction::Close => {
            let ids: Vec<_> = group.iter().map(|case| case.id).collect();
            cases::close(&app, &operator, &ids, required(&form.note)?).await?
        }
    };
    Ok(go_to(&app, &format!("/cases?result={}", Flash::from(done))))
}
