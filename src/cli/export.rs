//! `quoin export`: writes the export on standard output.

use std::{
    io::{self, IsTerminal, Write},
    pin::pin,
};

use anyhow::{Result, ensure};
use chrono::NaiveDate;
use futures_util::TryStreamExt;

use crate::{
    config::SettingsFile,
    flows::export,
    ids::AccountName,
    store::{Selection, Store},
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
    /// CSV for programs, or a workbook for people
    #[arg(long, value_enum, ignore_case = true, default_value = "csv")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Csv,
    Xlsx,
}

pub async fn run(settings: &SettingsFile, store: Store, options: Options) -> Result<()> {
    let Options { account, from, to, format } = options;
    ensure!(to.is_none() || from <= to, "--from: is after --to");
    ensure!(
        format == Format::Csv || !io::stdout().is_terminal(),
        "send the workbook to a file, with > quoin.xlsx"
    );
    store.expect_migrated().await?;
    if let Some(name) = account.as_ref().filter(|name| !settings.has_account(name)) {
        // An account that has left the settings still has records.
        ensure!(store.accounts().await?.contains(name), "--account: there is no account {name}");
    }
    let selection = Selection { account, from, to, zone: settings.time_zone() };
    if format == Format::Xlsx {
        io::copy(&mut export::workbook(store, selection).await?, &mut io::stdout())?;
    } else {
        let mut chunks = pin!(export::csv(store, selection));
        while let Some(chunk) = chunks.try_next().await? {
            io::stdout().write_all(&chunk)?;
        }
    }
    Ok(io::stdout().flush()?)
}
