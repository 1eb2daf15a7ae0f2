//! The commands, described for `man` and for shells.

use std::io::{Write, stdout};

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use super::Command;

pub fn completions(shell: Shell) -> Result<()> {
    // The library panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "quoin", &mut script);
    Ok(stdout().write_all(&script)?)
}

/// A page for the program, and one for each command.
pub fn manual(folder: &std::path::Path) -> Result<()> {
    Ok(clap_mangen::generate_to(Command::command(), folder)?)
}
