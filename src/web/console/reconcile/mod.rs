//! The last reconciliations, and the form that runs one against an uploaded file.

pub mod columns;

use std::{collections::HashMap, sync::Arc, time::Duration};

use askama::Template;
use axum::{
    body::Body,
    extract::{Query, State},
    http::{
        HeaderMap, HeaderValue, StatusCode,
        header::{CONTENT_TYPE, REFRESH},
    },
};
use chrono::{Datelike, NaiveDate};
use multer::{Constraints, Multipart, SizeLimit};
use serde::{Deserialize, Serialize};
use tokio::io::AsyncWriteExt;

use super::{Ended, Grouped, Page, STYLE, Shell, Tab, access::FORBIDDEN, actions::Flash, go_to};
use crate::{
    app::{
        App,
        desk::{Errand, Turn, Upload},
    },
    books::{
        files::LARGEST_FILE,
        report::{Report, Standing},
    },
    flows::{
        operators::sessions::Session,
        reconcile::upload::{self, Given},
    },
    ids::{AccountName, ProviderName},
    state::Time,
    store::Selection,
    web::{Problem, Shared},
};

/// A longer run goes on behind the page.
const PATIENCE: Duration = Duration::from_secs(10);
const LARGEST_FIELD: u64 = 1000;
const UNREADABLE: Problem = Problem::Rejected(
    StatusCode::BAD_REQUEST,
    "the form is incomplete, or its file is over 500 MB",
);
const BUSY: Problem = Problem::Rejected(
    StatusCode::CONFLICT,
    "another reconciliation is running; try again when it has ended",
);

/// Carried in the address, so that a clerk with a second file need not choose the days again.
#[derive(Serialize, Deserialize)]
pub struct LastAsked {
    account: Option<AccountName>,
    from: Option<NaiveDate>,
    to: Option<NaiveDate>,
}

#[derive(Template)]
#[template(path = "console/reconcile.html")]
struct Reconciliations<'a> {
    shell: Shell<'a>,
    flash: Option<Flash>,
    accounts: Vec<&'a AccountName>,
    providers: Vec<&'a ProviderName>,
    account: Option<AccountName>,
    from: NaiveDate,
    to: NaiveDate,
    /// Of the one that is running.
    step: Option<String>,
    upload: Option<Arc<Upload>>,
    /// Each with its origin, its time and its verdict.
    results: Vec<(String, Time, (String, Report))>,
}

impl Reconciliations<'_> {
    fn never_run(&self) -> Vec<&str> {
        let is_unrun =
            |name: &&str| self.results.iter().all(|(_, _, (_, report))| report.account != *name);
        self.accounts.iter().map(|name| name.as_str()).filter(is_unrun).collect()
    }
}

pub async fn show(
    State(app): Shared,
    session: Session,
    Query(ended): Query<Ended>,
    Query(last): Query<LastAsked>,
) -> Page {
    let (step, today) = (app.desk.step(), app.calendar().today());
    let mut page = super::show(&Reconciliations {
        shell: Shell::new(&app, &session, Tab::Reconciliation),
        flash: ended.result.parse().ok().filter(|flash| *flash != Flash::StillRunning),
        accounts: app.settings.accounts.keys().collect(),
        providers: app.settings.providers.keys().collect(),
        account: last.account,
        from: last.from.or(today.with_day(1)).unwrap_or(today),
        to: last.to.unwrap_or(today),
        step: step.clone(),
        upload: app.desk.upload().filter(|_| session.can_act()),
        results: app.store.reconciliations().await?,
    })?;
    if step.is_some() {
        page.headers_mut().insert(REFRESH, HeaderValue::from_static("3"));
    }
    Ok(page)
}

pub async fn start(State(app): Shared, session: Session, headers: HeaderMap, body: Body) -> Page {
    if !session.can_act() {
        return Err(FORBIDDEN.into());
    }
    let (fields, file) = read_form(&headers, body).await.map_err(|_| UNREADABLE)?;
    let field = |name: &str| fields.get(name).map_or("", String::as_str);
    session.acting(field("token")).ok_or(FORBIDDEN)?;
    let day = |name| {
        Selection::day(field(name))
            .map_err(|cause| Problem::Rejected(StatusCode::BAD_REQUEST, cause))
    };
    let (account, from, to) =
        (app.account(&field("account").into())?.name.clone(), day("from")?, day("to")?);
    if from > to {
        return Err(
            Problem::Rejected(StatusCode::BAD_REQUEST, "the first day is after the last").into()
        );
    }
    let provider = Some(field("source")).filter(|name| !name.is_empty()).map(ProviderName::from);
    if provider.as_ref().is_some_and(|name| app.providers.get(name).is_none()) {
        return Err(Problem::NotFound("provider").into());
    }
    let turn = app.desk.try_turn().ok_or(BUSY)?;
    tracing::info!(operator = session.name, %account, "began a reconciliation");
    let errand = Errand { account, provider, from, to, writes: field("open_cases") == "true" };
    launch(&app, turn, errand, file.map_or(Given::Nothing, Given::File)).await
}

async fn launch(app: &Arc<App>, turn: Turn, errand: Errand, given: Given) -> Page {
    let (account, from, to) = (Some(errand.account.clone()), Some(errand.from), Some(errand.to));
    let asked = serde_urlencoded::to_string(LastAsked { account, from, to }).unwrap_or_default();
    let run = upload::run(app.clone(), turn, errand, given);
    let running = tokio::spawn(async {
        run.await.inspect_err(|error| tracing::warn!(%error, "a reconciliation failed"))
    });
    let flash = match tokio::time::timeout(PATIENCE, running).await {
        Err(_) => Flash::StillRunning,
        Ok(Ok(Ok(upload::Ended::Compared))) => Flash::Done,
        Ok(Ok(Ok(upload::Ended::NeedsColumns))) => {
            return Ok(go_to(app, "/reconciliation/columns"));
        }
        Ok(_) => return Err(Problem::Unavailable("the reconciliation failed".into()).into()),
    };
    Ok(go_to(app, &format!("/reconciliation?{asked}&result={flash}")))
}

/// The file goes to disk as it arrives, and is gone when it is closed.
async fn read_form(
    headers: &HeaderMap,
    body: Body,
) -> anyhow::Result<(HashMap<String, String>, Option<std::fs::File>)> {
    let boundary =
        multer::parse_boundary(headers.get(CONTENT_TYPE).map_or(Ok(""), |kind| kind.to_str())?)?;
    let sizes = SizeLimit::new()
        .per_field(LARGEST_FIELD)
        .for_field("file", LARGEST_FILE)
        .whole_stream(LARGEST_FILE + 100 * LARGEST_FIELD);
    let mut form = Multipart::with_constraints(
        body.into_data_stream(),
        boundary,
        Constraints::new().size_limit(sizes),
    );
    let (mut fields, mut upload) = (HashMap::new(), None);
    while let Some(mut field) = form.next_field().await? {
        let name = field.name().unwrap_or_default().to_owned();
        if name != "file" {
            fields.insert(name, field.text().await?);
        } else if field.file_name() != Some("") {
            let mut file = tokio::fs::File::from_std(tempfile::tempfile()?);
            while let Some(chunk) = field.chunk().await? {
                file.write_all(&chunk).await?;
            }
            file.flush().await?;
            upload = Some(file.into_std().await);
        }
    }
    Ok((fields, upload))
}
