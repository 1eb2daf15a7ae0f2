//! Fetches Cornerstone's book from its Reporting API, as a file like any report. Only the mapped
//! columns and the row's key are asked for.

mod client;
mod rows;
mod schema;

use std::{collections::HashSet, fs::File};

use anyhow::{Context, Result, bail, ensure};
use chrono::{SecondsFormat, TimeDelta};
use reqwest::Url;
use serde::Deserialize;

pub use self::schema::likely_views;
use self::{
    client::{BadRequest, Session},
    rows::{Row, Rows},
};
use super::Job;
use crate::{
    app::App,
    config::{Account, Columns, ReportingApi, is_a_name},
    outbound::Client,
    state::Time,
};

/// The zone of the view's dates is not known.
const MARGIN: TimeDelta = TimeDelta::days(1);
/// The view is refreshed now and then, and a read during that may miss a row.
const MOST_READS: usize = 3;
const MOST_ROWS: usize = 2_000_000;

#[derive(Deserialize)]
struct Page {
    value: Vec<Row>,
    #[serde(rename = "@odata.nextLink", alias = "@odata.nextlink")]
    next: Option<String>,
}

#[derive(Deserialize)]
struct Count {
    #[serde(rename = "@odata.count")]
    count: usize,
}

struct Query<'a> {
    session: Session<'a>,
    view: &'a str,
    select: String,
    filter: Option<String>,
}

pub async fn columns(app: &App, account: &Account, api: &ReportingApi) -> Result<Columns> {
    let shared = match &api.columns {
        Some(own) => Some(own.clone()),
        None => super::columns::chosen(app, account, None).await?,
    };
    let name = &account.name;
    let columns = shared.with_context(|| {
        format!("the view's columns must be named in [accounts.{name}.report]: `quoin check --probe` lists them")
    })?;
    if let Some((_, label)) = columns.named().find(|(_, name)| !is_a_name(name)) {
        bail!(
            "no view has a column named {label:?}: name the view's own in [accounts.{name}.report.api.columns]"
        );
    }
    Ok(columns)
}

/// Says too whether it is the whole view, and not only the job's days.
pub(super) async fn fetch(
    job: &Job<'_>,
    api: &ReportingApi,
    columns: &Columns,
) -> Result<(File, bool)> {
    let (client, times) = (&job.app.client, job.period().times);
    let key = match &api.row_key[..] {
        // The application may lack the scope for the schema, and a count can often do without.
        [] => {
            let mut views = likely_views(client, api).await.into_iter().flatten();
            views.find(|view| Some(&view.name) == api.view.as_ref()).unwrap_or_default().key
        }
        set => set.to_vec(),
    };
    let mut query = Query::new(client, api, columns, &key)?;
    let time = |time: Time| time.to_rfc3339_opts(SecondsFormat::Secs, true);
    let (start, end) = (time(times.start - MARGIN), time(times.end + MARGIN));
    query.filter =
        columns.date_column.as_ref().map(|day| format!("{day} ge {start} and {day} lt {end}"));
    let mut expected = match query.count().await {
        // Not every column can be filtered on.
        Err(error) if error.is::<BadRequest>() && query.filter.take().is_some() => {
            query.count().await?
        }
        other => other?,
    };
    let mut names: Vec<_> = columns.named().map(|(_, name)| name).collect();
    names.sort_unstable();
    names.dedup();
    for _ in 0..MOST_READS {
        ensure!(
            expected <= MOST_ROWS,
            "the view has {expected} rows, and the limit is {MOST_ROWS}"
        );
        let mut rows = Rows::new(&names, &columns.amount_column, &key)?;
        query.read_into(&mut rows, expected, job).await?;
        let before = std::mem::replace(&mut expected, query.count().await?);
        match rows.finish(expected)? {
            Ok(file) if before == expected => return Ok((file, query.filter.is_none())),
            Err(read) if before == expected => {
                let hint =
                    if key.is_empty() { ". If that lasts, name its key as row_key" } else { "" };
                bail!("the view has {expected} rows, and {read} distinct ones came{hint}")
            }
            _ => {}
        }
    }
    bail!("the view changed each time that it was read")
}

/// Asks for no row. Gives how many the view has.
pub async fn probe(client: &Client, api: &ReportingApi, columns: &Columns) -> Result<usize> {
    Query::new(client, api, columns, &api.row_key)?.count().await
}

impl<'a> Query<'a> {
    fn new(
        client: &'a Client,
        api: &'a ReportingApi,
        columns: &Columns,
        key: &[String],
    ) -> Result<Self> {
        let view = api.view.as_deref();
        let view =
            view.context("report.api has no view: `quoin check --probe` lists the likely ones")?;
        let mut names: Vec<_> =
            columns.named().map(|(_, name)| name).chain(key.iter().map(String::as_str)).collect();
        names.sort_unstable();
        names.dedup();
        let session = Session::new(client, api, format!("{view}:read"));
        Ok(Self { session, view, select: names.join(","), filter: None })
    }

    fn address(&self, more: &str) -> Result<Url> {
        let select = Some(&self.select).filter(|names| !names.is_empty());
        let parts = [
            select.map(|it| format!("$select={it}")),
            self.filter.as_ref().map(|it| format!("$filter={it}")),
        ];
        let parts: Vec<_> = parts
            .iter()
            .flatten()
            .map(String::as_str)
            .chain([more])
            .filter(|it| !it.is_empty())
            .collect();
        self.session.address(&format!("{}?{}", self.view, parts.join("&")))
    }

    async fn count(&mut self) -> Result<usize> {
        let body = self.session.get(&self.address("$count=true&$top=0")?).await?;
        let counted = serde_json::from_slice::<Count>(&body).ok();
        Ok(counted.context("the portal's answer has no count of the rows")?.count)
    }

    async fn read_into(
        &mut self,
        rows: &mut Rows<'_>,
        expected: usize,
        job: &Job<'_>,
    ) -> Result<()> {
        let (mut url, mut visited) = (self.address("")?, HashSet::new());
        loop {
            let page = serde_json::from_slice::<Page>(&self.session.get(&url).await?).ok();
            let page = page.context("one of the portal's pages broke off")?;
            rows.add_page(&page.value)?;
            (job.progress)(format!(
                "Fetching Cornerstone's book: {} of {expected} rows",
                rows.count()
            ));
            let Some(next) = page.next.filter(|next| !next.is_empty()) else { return Ok(()) };
            url = url.join(&next).ok().context("the portal's next page has no usable address")?;
            // Each page should bring a row.
            let may_go_on = visited.len().max(rows.count()) <= expected * 2 + 1000;
            ensure!(visited.insert(next) && may_go_on, "the portal's pages never end");
        }
    }
}
