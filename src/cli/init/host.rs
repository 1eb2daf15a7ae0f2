//! Making files on this server, and running its programs.

use std::{
    fs::{DirBuilder, Permissions},
    io::Write,
    os::unix::fs::{DirBuilderExt, PermissionsExt},
    path::Path,
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

#[derive(Clone, Copy)]
pub enum Readers {
    Owner = 0o600,
    /// The package's folder gives each new file the service's group.
    Service = 0o640,
    Anyone = 0o644,
}

pub fn create_folder(folder: &Path) -> Result<()> {
    let made = DirBuilder::new().recursive(true).mode(0o750).create(folder);
    made.with_context(|| format!("cannot make {}; run this as root", folder.display()))
}

/// Whole or not at all, and only if there is no such file.
pub fn create(path: &Path, readers: Readers, text: impl FnOnce() -> Result<String>) -> Result<()> {
    if path.exists() {
        println!("Kept {}, which is already there.", path.display());
        return Ok(());
    }
    let written =
        draft(path, readers, &text()?).and_then(|draft| Ok(draft.persist_noclobber(path)?));
    written.with_context(|| format!("cannot write {}; run this as root", path.display()))?;
    println!("Wrote {}.", path.display());
    Ok(())
}

/// A file that can be renamed to `path`.
pub fn draft(path: &Path, readers: Readers, text: &str) -> Result<NamedTempFile> {
    let mut draft = NamedTempFile::new_in(path.parent().context("it has no folder")?)?;
    draft.write_all(text.as_bytes())?;
    draft.as_file().set_permissions(Permissions::from_mode(readers as u32))?;
    draft.as_file().sync_all()?;
    Ok(draft)
}

/// Gives what it prints. Secrets go in `input`, since anyone can read a process's arguments.
pub fn run_program(words: &[&str], input: &str) -> Result<String> {
    let (program, arguments) = words.split_first().context("no program is named")?;
    let mut command = Command::new(program);
    command.args(arguments).current_dir("/");
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().with_context(|| format!("cannot run {program}"))?;
    // One that fails at once does not read it, and says why below.
    let _ = child.stdin.take().map(|mut pipe| pipe.write_all(input.as_bytes()));
    let output = child.wait_with_output()?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "`{}` failed: {}", words.join(" "), complaint.trim());
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
