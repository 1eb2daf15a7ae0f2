//! Compares Quoin's book with each provider's and with Cornerstone's.
//!
//! The other books are read into memory by id. Quoin's own is then read a page at a time, and each
//! payment takes its lines out of them. What is left is looked up by id, and what is left after
//! that is money of which Quoin has no record.

pub mod columns;
mod costs;
mod fetch;
mod open;
pub mod portal;
mod record;
pub mod upload;
mod walk;

use std::{collections::BTreeMap, fs::File};

use anyhow::Result;
use chrono::{Days, NaiveDate};

use crate::{
    app::{App, desk::Progress},
    books::{
        Book, Origin, Period, Reason,
        report::{BookResult, Difference, Report},
    },
    config::Account,
    ids::ProviderName,
    state::Time,
    store::start_of,
};

pub struct Job<'a> {
    pub app: &'a App,
    pub account: &'a Account,
    pub from: NaiveDate,
    pub to: NaiveDate,
    pub now: Time,
    /// It records fees, books what providers confirm, and opens cases. Otherwise it only reads.
    pub writes: bool,
    pub progress: Progress,
}

#[derive(Default)]
pub struct Files {
    /// By provider, and `None` for Cornerstone's report.
    pub by_book: BTreeMap<Option<ProviderName>, File>,
    /// They are read by the process that takes payments.
    pub are_uploads: bool,
}

impl Job<'_> {
    fn period(&self) -> Period {
        let zone = self.app.settings.server.time_zone;
        Period {
            days: self.from..=self.to,
            times: start_of(self.from, zone)..start_of(self.to + Days::new(1), zone),
            zone,
            now: self.now,
            window: self.account.policy.window,
        }
    }

    /// `providers` are those to compare. One that the period's orders add is compared too.
    pub async fn run(&self, providers: &[ProviderName], files: &Files) -> Result<Report> {
        let (account, Period { times, zone, .. }) = (&self.account.name, self.period());
        let mut names: Vec<_> =
            providers.iter().chain(files.by_book.keys().flatten()).cloned().collect();
        let used = self.app.store.providers_used(account, &times).await?;
        names.extend(used.into_iter().filter(|name| !self.account.providers.contains(name)));
        names.sort();
        names.dedup();
        // Reading a listing takes more memory than holding it, so Cornerstone's book comes last.
        let mut books = Vec::new();
        for name in &names {
            books.push(self.open_provider(name, files).await);
        }
        books.insert(0, self.open_cornerstone(files).await);
        self.walk_own_book(&mut books).await?;

        let (mut results, mut differences) = (Vec::new(), Vec::new());
        for book in books {
            let (result, found) = self.finish(book, files).await?;
            results.push(result);
            differences.extend(found);
        }
        differences.sort_by(|a, b| {
            (a.kind, &a.reference, &a.about).cmp(&(b.kind, &b.reference, &b.about))
        });
        if self.writes {
            self.act_on(&differences).await?;
        }
        let (account, time_zone) = (account.to_string(), zone.to_string());
        Ok(Report { account, from: self.from, to: self.to, time_zone, books: results, differences })
    }

    async fn finish(&self, mut book: Book, files: &Files) -> Result<(BookResult, Vec<Difference>)> {
        book.judge_dates();
        self.place_other_lines(&mut book).await?;
        if book.matches_nothing() {
            let (what, advice) = match book.origin() {
                Origin::View { .. } => ("view", String::new()),
                _ => ("file", self.advice(files, book.provider.as_ref()).await),
            };
            let why = format!(
                "no row matches a payment, so the {what}, the account, key_column or only is wrong{advice}."
            );
            return Ok((book.give_up(why), Vec::new()));
        }
        if book.provider.is_none() {
            // Cornerstone leaves them out of every transaction report.
            let units = self.app.store.unit_purchases(&book.lacking()).await?;
            book.excuse(&units, Reason::TrainingUnits);
        }
        Ok(tokio::task::spawn_blocking(|| book.finish()).await?)
    }
}
