//! `quoin close`: shows what is still open, asks, and closes an account's books through a day.

use std::io::stdin;

use anyhow::{Result, ensure};
use chrono::NaiveDate;
use nix::unistd::{User, getuid};

use super::books;
use crate::{
    config::SettingsFile,
    flows::ledger::close::{self, Error},
    ids::AccountName,
    state::Calendar,
    store::{Selection, Store},
    text,
};

#[derive(clap::Args)]
pub struct Options {
    /// The account to close
    #[arg(long, value_name = "NAME")]
    account: AccountName,
    /// The last day to close, in server.time_zone. It must have ended
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = Selection::day)]
    through: NaiveDate,
    /// Do not ask first
    #[arg(long)]
    yes: bool,
}

pub async fn run(settings: &SettingsFile, store: &Store, options: Options) -> Result<()> {
    let (Options { account, through, yes }, zone) = (options, settings.time_zone());
    store.expect_migrated().await?;
    books::expect_account(settings, store, &account).await?;
    books::post_all(store, zone).await?;
    let calendar = Calendar { now: store.clock().now(), zone };
    let review = match close::review(store, calendar, &account, through).await {
        // A job that runs twice has not failed.
        Err(Error::Closed(last)) if last.through == through => {
            println!("Nothing changed: {}.", Error::Closed(last));
            return Ok(());
        }
        other => other?,
    };
    let from = review.from.map_or("its first day".to_owned(), |day| day.to_string());
    println!("Account {account}, from {from} through {through} ({zone})");
    println!(
        "{}",
        if review.still_open.is_empty() { "Nothing is still open." } else { "Still open:" }
    );
    review.still_open.iter().for_each(|line| println!("  {line}"));
    if !yes {
        eprint!(
            "Their figures will never change, and later news goes to the next period. Close them? [y/N] "
        );
        let mut answer = String::new();
        stdin().read_line(&mut answer)?;
        ensure!(
            ["y", "yes"].contains(&answer.trim().to_lowercase().as_str()),
            "nothing was closed; answer y, or give --yes"
        );
        books::post_all(store, zone).await?;
    }
    ensure!(review.close(store, who()).await?, "someone else has just closed those days");
    println!("Account {account} is closed through {through}.");
    Ok(())
}

/// The person behind `sudo`, or else the user that runs the command.
fn who() -> String {
    let own = || Some(User::from_uid(getuid()).ok()??.name);
    let name = std::env::var("SUDO_USER").ok().or_else(own).unwrap_or_else(|| getuid().to_string());
    format!("{} on the command line", text::truncated(&name.replace(char::is_control, " "), 64))
}
