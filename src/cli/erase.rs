//! `quoin erase`: says whose data it is about to erase, asks if anyone is there, and erases it.

use std::io::{IsTerminal, stdin};

use anyhow::{Result, ensure};

use crate::{app::actor, store::Store};

pub async fn run(store: &Store, email: &str, is_confirmed: bool) -> Result<()> {
    ensure!(email.contains('@'), "--email: expected an e-mail address");
    let email = email.trim().to_lowercase();
    store.expect_migrated().await?;
    let erasure = store.preview_erasure(&email).await?;
    if let Some(warning) = erasure.warning() {
        eprintln!("Warning: {warning}");
    }
    if erasure.payments > 0 && !is_confirmed && stdin().is_terminal() {
        // A learner typed the names.
        let names = erasure.names.join(", ").replace(char::is_control, " ");
        eprint!(
            "Erase the personal data of {names} <{email}> for good? Payments: {}. [y/N] ",
            erasure.payments
        );
        let mut answer = String::new();
        stdin().read_line(&mut answer)?;
        ensure!(
            ["y", "yes"].contains(&answer.trim().to_lowercase().as_str()),
            "nothing was erased"
        );
    }
    let erased = store.erase_learner(&email, actor::QUOIN, store.clock().now()).await?;
    println!("Payments whose personal data is now erased: {erased}.");
    Ok(())
}
