//! `quoin hash-password`: turns an operator's password into its hash for the settings.

use std::io::{IsTerminal, Read, stdin};

use anyhow::{Result, ensure};

use crate::config::{decode, hash_password};

const SHORTEST: usize = 12;

pub fn run() -> Result<()> {
    let password = if stdin().is_terminal() {
        let typed = rpassword::prompt_password("Password: ")?;
        ensure!(typed == rpassword::prompt_password("Again: ")?, "the two passwords differ");
        typed
    } else {
        let mut piped = Vec::new();
        stdin().read_to_end(&mut piped)?;
        decode(&piped)?.trim_end_matches('\n').to_owned()
    };
    ensure!(password.chars().count() >= SHORTEST, "a password needs {SHORTEST} characters or more");
    println!("{}", hash_password(&password)?);
    Ok(())
}
