//! `quoin export`: writes the export on standard output.

use std::{
    io::{self, IsTerminal, Write},
    pin::pin,
};

use anyhow::{Result, ensure};
use chrono::NaiveDate;
use futures_util::{Stream, TryStreamExt};

use super::books;
use crate::{
    config::SettingsFile,
    flows::export::{self, Detail, Journal},
    ids::AccountName,
    state::Mode,
    store::{EntryFilter, Selection, Store},
};

#[derive(clap::Args)]
pub struct Options {
    /// Only this account
    #[arg(long, value_name = "NAME")]
    account: Option<AccountName>,
    /// The first day, in server.time_zone
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = Selection::day)]
    from: Option<NaiveDate>,
    /// The last day
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = Selection::day)]
    to: Option<NaiveDate>,
    /// CSV for programs, a workbook for people, or the ledger's journal for an accounting system
    #[arg(long, value_enum, ignore_case = true, default_value = "csv")]
    format: Format,
    /// For the journal: each entry, which is the default, or their sums by day
    #[arg(long, value_enum, ignore_case = true)]
    by: Option<Detail>,
    /// For the journal: only this money
    #[arg(long, value_name = "live|test|unknown", value_parser = Mode::named)]
    mode: Option<Chosen>,
}

/// To clap, an `Option` within an `Option` is a flag whose value may be left out.
type Chosen = Option<Mode>;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Csv,
    Xlsx,
    Journal,
}

pub async fn run(settings: &SettingsFile, store: Store, options: Options) -> Result<()> {
    let Options { account, from, to, format, by, mode } = options;
    ensure!(to.is_none() || from <= to, "--from: is after --to");
    ensure!(
        format == Format::Journal || by.is_none() && mode.is_none(),
        "--by and --mode: are for --format journal"
    );
    ensure!(
        format != Format::Xlsx || !io::stdout().is_terminal(),
        "send the workbook to a file, with > quoin.xlsx"
    );
    store.expect_migrated().await?;
    if let Some(name) = &account {
        books::expect_account(settings, &store, name).await?;
    }
    let selection = Selection { account, from, to, zone: settings.time_zone() };
    let posted = books::post_all(&store, selection.zone).await;
    match format {
        Format::Csv => {
            if let Err(error) = posted {
                eprintln!("Warning: a refund's tax may be missing: {error:#}");
            }
            print(export::csv(store, selection)).await?;
        }
        Format::Xlsx => {
            posted?;
            io::copy(&mut export::workbook(store, selection).await?, &mut io::stdout())?;
        }
        Format::Journal => {
            posted?;
            if mode.is_none() && mixes_modes(&store, &selection).await? {
                eprintln!("Warning: it has test money as well as other money. Choose with --mode.");
            }
            let filter = EntryFilter { mode, ..EntryFilter::of(selection) };
            let (detail, codes) = (by.unwrap_or_default(), settings.ledger_codes());
            print(Journal { store, filter, detail, codes }.csv()).await?;
        }
    }
    Ok(io::stdout().flush()?)
}

async fn mixes_modes(store: &Store, selection: &Selection) -> Result<bool> {
    let sums = store.books(selection).await?.sums;
    let mut is_test =
        sums.iter().filter(|s| !s.is_earlier).map(|s| s.till.mode == Some(Mode::Test));
    Ok(is_test.next().is_some_and(|first| is_test.any(|other| other != first)))
}

async fn print(chunks: impl Stream<Item = Result<Vec<u8>>>) -> Result<()> {
    let mut chunks = pin!(chunks);
    while let Some(chunk) = chunks.try_next().await? {
        io::stdout().write_all(&chunk)?;
    }
    Ok(())
}
