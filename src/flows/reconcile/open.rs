//! Reads each book that a job names, from the best source that it has.

use std::{collections::HashMap, fs::File};

use anyhow::{Context, Result, anyhow};
use chrono::TimeDelta;

use super::{
    Job,
    book::{Book, Origin},
    fetch,
    files::{
        self, Source,
        hints::{Hint, Sample},
    },
    lines::{Lines, key_of},
    report::{CORNERSTONE, Standing},
};
use crate::{config::Columns, ids::ProviderName};

/// A payment can be paid a day after it began, and a refund can take days to be listed.
const LISTED_BEFORE: TimeDelta = TimeDelta::days(1);
const LISTED_AFTER: TimeDelta = TimeDelta::days(5);

fn could_not_check(job: &Job, name: &str, error: &anyhow::Error) -> Book {
    Book::unread(job, name, Standing::CouldNotCheck, format!("{error:#}."))
}

pub async fn cornerstone(job: &Job<'_>, file: Option<&File>) -> Book {
    let Some(file) = file else {
        return Book::unread(
            job,
            CORNERSTONE,
            Standing::NotCompared,
            "No report was given, so a forged success would not show.".into(),
        );
    };
    let table = format!("[accounts.{}.report]", job.account.name);
    let read = async {
        match &job.account.report {
            Some(columns) => read(job, file, columns, &table).await,
            None => Err(anyhow!(
                "its report's columns must be named in {table}{}",
                advice(job, file).await
            )),
        }
    };
    match read.await {
        Ok(lines) => Book::new(job, CORNERSTONE, Origin::Report, lines, job.now),
        Err(error) => could_not_check(job, CORNERSTONE, &error),
    }
}

pub async fn provider(job: &Job<'_>, name: &ProviderName, statement: Option<&File>) -> Book {
    let (period, provider) = (job.period(), job.app.providers.get(name));
    let opened = async {
        if let Some(file) = statement {
            return from_statement(job, name, file).await;
        }
        let provider = provider.context("it has left the settings: give its statement")?;
        if let Some(listing) = provider.listing() {
            let span = (period.start - LISTED_BEFORE).min(job.now)
                ..(period.end + LISTED_AFTER).min(job.now + TimeDelta::seconds(1));
            return Ok(Book::new(
                job,
                name,
                Origin::Listing,
                fetch::list(job, name, listing, span.clone()).await?,
                span.end,
            ));
        }
        provider
            .lookups()
            .context("it can neither list nor look up its orders: give its statement")?;
        Ok(Book::new(job, name, Origin::Lookups, Lines::default(), job.now))
    };
    opened.await.unwrap_or_else(|error| could_not_check(job, name, &error))
}

/// With no columns in the settings, it goes by the values that Quoin knows.
async fn from_statement(job: &Job<'_>, name: &ProviderName, file: &File) -> Result<Book> {
    let table = format!("[providers.{name}.statement]");
    let (columns, note) = match job.app.settings.statements.get(name) {
        Some(columns) => (columns.clone(), None),
        None => {
            let found =
                hint(job, file).await?.filter(|hint| !hint.columns.amount_column.is_empty());
            let Hint { columns, .. } = found.with_context(|| format!("no columns hold ids and amounts that Quoin knows: check the file, or name them in {table}"))?;
            let note = format!(
                "The columns {:?} and {:?} were used. Others can be named in {table}.",
                columns.key_column, columns.amount_column
            );
            (columns, Some(note))
        }
    };
    let mut book =
        Book::new(job, name, Origin::Statement, read(job, file, &columns, &table).await?, job.now);
    book.result.notes.extend(note);
    Ok(book)
}

async fn with_source<T: Send + 'static>(
    file: &File,
    work: impl FnOnce(&mut Source) -> Result<T> + Send + 'static,
) -> Result<T> {
    let file = file.try_clone()?;
    tokio::task::spawn_blocking(move || Source::open(file).and_then(|mut source| work(&mut source)))
        .await
        .context("the file is damaged")?
}

async fn read(job: &Job<'_>, file: &File, columns: &Columns, table: &str) -> Result<Lines> {
    (job.progress)("Reading the file".to_owned());
    let (columns, table, days) = (columns.clone(), table.to_owned(), job.from..=job.to);
    match with_source(file, move |source| files::read(source, &columns, &table, &days)).await {
        Err(error) if error.is::<files::NoHeader>() => {
            Err(anyhow!("{error}{}", advice(job, file).await))
        }
        other => other,
    }
}

async fn hint(job: &Job<'_>, file: &File) -> Result<Option<Hint>> {
    let sample = with_source(file, Sample::of).await?;
    let ids: Vec<_> = sample.ids().iter().map(|id| key_of(id)).collect();
    let mut known = HashMap::new();
    for payment in job
        .app
        .store
        .booked_by_ids(&ids)
        .await?
        .into_iter()
        .filter(|payment| payment.account == job.account.name)
    {
        let at_provider =
            payment.orders.into_iter().flat_map(|order| [order.provider_id, order.charge_id]);
        let own = [
            (Some(payment.reference.to_string()), "Quoin's references"),
            (Some(payment.unique_id.to_string()), "Cornerstone's unique ids"),
            (payment.cart_id.as_deref().map(str::to_owned), "cart ids"),
        ];
        for (id, what) in at_provider.map(|id| (id, "the provider's ids")).chain(own) {
            known.extend(id.map(|id| (id.to_uppercase(), (what, payment.amount))));
        }
    }
    Ok(sample.hint(&known))
}

/// To follow a sentence about a mapping that is missing or wrong.
pub async fn advice(job: &Job<'_>, file: &File) -> String {
    match hint(job, file).await {
        Ok(Some(Hint { words, columns })) if !columns.amount_column.is_empty() => {
            format!(
                ". In this file, {words}. Try key_column = {:?} and amount_column = {:?}",
                columns.key_column, columns.amount_column
            )
        }
        Ok(Some(Hint { words, .. })) => format!(". In this file, {words}"),
        Ok(None) => {
            ". No column of this file holds an id that Quoin knows for this account".to_owned()
        }
        Err(error) => format!(". Also, {error:#}"),
    }
}
