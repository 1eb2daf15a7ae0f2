//! What the commands that read the ledger share.

use anyhow::{Context, Result, ensure};
use chrono_tz::Tz;

use crate::{config::SettingsFile, flows::ledger::post, ids::AccountName, store::Store};

/// A second or two of posting.
const BATCHES_BEFORE_TELLING: usize = 20;

/// An account that has left the settings still has records.
pub async fn expect_account(
    settings: &SettingsFile,
    store: &Store,
    name: &AccountName,
) -> Result<()> {
    ensure!(
        settings.has_account(name) || store.accounts().await?.contains(name),
        "--account: there is no account {name}"
    );
    Ok(())
}

/// No instance need be running.
pub async fn post_all(store: &Store, zone: Tz) -> Result<()> {
    let mut batches = 0;
    let tell = || {
        batches += 1;
        if batches == BATCHES_BEFORE_TELLING {
            eprintln!("Posting stored payments to the ledger first. It is safe to interrupt.");
        }
    };
    post::all(store, zone, tell).await.context("the ledger is not up to date")
}
