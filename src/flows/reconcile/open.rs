//! Reads each book that a job names, from the best source that it has.

use std::fs::File;

use anyhow::{Context, Result, anyhow, bail};
use chrono::TimeDelta;

use super::{
    Files, Job,
    columns::{self, advice_from, with_source},
    fetch, portal,
};
use crate::{
    books::{
        Book, Lines, Origin,
        files::{self, Expected, Read},
        report::Standing,
    },
    config::{Columns, DecimalMark, Purpose, ReportingApi},
    flows::ask_provider,
    ids::ProviderName,
    providers::Fault,
    state::Mode,
};

/// A payment can be paid a day after it began, and a refund can take days to be listed.
const LISTED_BEFORE: TimeDelta = TimeDelta::days(1);
const LISTED_AFTER: TimeDelta = TimeDelta::days(5);
/// Cornerstone's reporting database may be this far behind the portal.
const WAREHOUSE_LAG: TimeDelta = TimeDelta::hours(1);

impl Job<'_> {
    fn or_unread(&self, provider: Option<&ProviderName>, opened: Result<Book>) -> Book {
        let why = |error| format!("{error:#}.");
        opened.unwrap_or_else(|error| {
            Book::unread(provider, self.period(), Standing::CouldNotCheck, why(error))
        })
    }

    pub(super) async fn open_cornerstone(&self, files: &Files) -> Book {
        let opened = match (files.by_book.get(&None), &self.account.report.api) {
            (Some(file), _) => self.open_file(None, file, files).await,
            (None, Some(api)) => self.open_view(api).await,
            (None, None) => {
                let why = "No report was given, so a forged success would not show.".to_owned();
                Ok(Book::unread(None, self.period(), Standing::NotCompared, why))
            }
        };
        self.or_unread(None, opened)
    }

    pub(super) async fn open_provider(&self, name: &ProviderName, files: &Files) -> Book {
        let prepared = ask_provider::prepare(self.app, name).await;
        let opened = match files.by_book.get(&Some(name.clone())) {
            Some(file) => self.open_file(Some(name), file, files).await,
            None => self.open_by_asking(name, prepared).await,
        };
        let mut book = self.or_unread(Some(name), opened);
        book.mode = self.app.providers.get(name).and_then(|provider| provider.abilities().mode);
        book
    }

    async fn open_by_asking(
        &self,
        name: &ProviderName,
        prepared: Result<(), Fault>,
    ) -> Result<Book> {
        let provider = self.app.providers.get(name);
        let (provider, period) =
            (provider.context("it has left the settings: give its statement")?, self.period());
        prepared?;
        if let (Mode::Live, Some(reason)) = (self.account.mode, provider.profile().unfit_for_live) {
            bail!("it cannot show live money, since its {reason}");
        }
        if let Some(listing) = provider.listing() {
            let span = (period.times.start - LISTED_BEFORE).min(self.now)
                ..(period.times.end + LISTED_AFTER).min(self.now + TimeDelta::seconds(1));
            let lines = fetch::list(self, name, listing, span.clone()).await?;
            return Ok(Book::new(Some(name), Origin::Listing, lines, period, span.end));
        }
        provider
            .lookups()
            .context("it can neither list nor look up its orders: give its statement")?;
        Ok(Book::new(Some(name), Origin::Lookups, Lines::default(), period, self.now))
    }

    async fn open_file(
        &self,
        provider: Option<&ProviderName>,
        file: &File,
        files: &Files,
    ) -> Result<Book> {
        let table = self.table(provider);
        let (columns, note) = match columns::chosen(self.app, self.account, provider).await? {
            Some(columns) => (columns, None),
            None => self.guessed(provider, files).await?,
        };
        let mut read =
            match self.read(file, files.are_uploads, columns, table, provider.is_some()).await {
                Err(error) if error.is::<files::NoHeader>() => {
                    return Err(anyhow!("{error}{}", self.advice(files, provider).await));
                }
                other => other?,
            };
        read.notes.extend(note);
        let origin = if provider.is_some() { Origin::Statement } else { Origin::Report };
        Ok(Book::of_rows(provider, origin, read, self.period(), self.now))
    }

    /// A statement goes by the values that Quoin knows. A forger may have written a report's.
    async fn guessed(
        &self,
        provider: Option<&ProviderName>,
        files: &Files,
    ) -> Result<(Columns, Option<String>)> {
        let (guess, table) = (self.guess(files, provider).await?, self.table(provider));
        let elsewhere = "or chosen in the console after an upload";
        if provider.is_none() {
            bail!(
                "its report's columns must be named in {table}, {elsewhere}{}",
                advice_from(guess.as_ref())
            );
        }
        let guessed =
            guess.map(|guess| guess.columns).filter(|it| it.get(Purpose::Amount).is_some());
        let Columns { key_column, amount_column, .. } = guessed.with_context(|| {
            format!("no columns hold ids and amounts that Quoin knows: check the file, or name them in {table}")
        })?;
        let note = format!(
            "The columns {key_column:?} and {amount_column:?} were used. Others can be named in {table}, {elsewhere}."
        );
        Ok((Columns { key_column, amount_column, ..Columns::default() }, Some(note)))
    }

    async fn open_view(&self, api: &ReportingApi) -> Result<Book> {
        let columns = portal::columns(self.app, self.account, api).await?;
        let (file, is_whole) = portal::fetch(self, api, &columns).await?;
        let columns = Columns { decimal_mark: Some(DecimalMark::Point), ..columns };
        let read = self.read(&file, false, columns, self.table(None), false).await?;
        Ok(Book::of_rows(
            None,
            Origin::View { is_whole },
            read,
            self.period(),
            self.now - WAREHOUSE_LAG,
        ))
    }

    async fn read(
        &self,
        file: &File,
        is_upload: bool,
        columns: Columns,
        table: String,
        is_statement: bool,
    ) -> Result<Read> {
        let expected = Expected { columns, table, days: self.from..=self.to, is_statement };
        let progress = self.progress.clone();
        progress("Reading the file".to_owned());
        let tell = move |rows| progress(format!("Reading the file: {rows} rows"));
        with_source(file, is_upload, move |source| files::read(source, &expected, &tell)).await
    }
}
