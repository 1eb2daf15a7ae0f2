//! Finds Postgres's server programs, or fetches them.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result};

const INSTALL: &str = if cfg!(target_os = "macos") {
    "brew install postgresql@17"
} else {
    "sudo apt-get install postgresql"
};

/// Folders that hold one installation for each version.
const VERSIONED: [&str; 3] = ["/usr/lib/postgresql", "/opt/homebrew/opt", "/usr/local/opt"];

/// Gives the folder with `initdb` and `postgres`. Fetched programs are unpacked under `scratch`.
pub fn find(scratch: &Path) -> Result<PathBuf> {
    let mirror = env::var("QUOIN_POSTGRES_MIRROR").ok().filter(|url| !url.is_empty());
    // Whoever names a mirror wants its build.
    let installed = if mirror.is_none() { installed() } else { None };
    installed.map_or_else(|| fetch(mirror.as_deref(), scratch), Ok).with_context(|| {
        format!("there is no Postgres to start. Run `{INSTALL}`, or set DATABASE_URL")
    })
}

fn installed() -> Option<PathBuf> {
    let on_path: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
    let configured = Command::new("pg_config").arg("--bindir").output().ok();
    let configured =
        configured.map(|output| PathBuf::from(String::from_utf8_lossy(&output.stdout).trim()));
    let mut versioned: Vec<_> = (VERSIONED.into_iter().flat_map(fs::read_dir).flatten().flatten())
        .map(|entry| entry.path().join("bin"))
        .collect();
    versioned.sort();
    (on_path.into_iter().chain(configured).chain(versioned.into_iter().rev()))
        .filter(|folder| folder.is_absolute())
        .find(|folder| folder.join("initdb").is_file() && folder.join("postgres").is_file())
}

#[cfg(feature = "fetch-postgres")]
fn fetch(mirror: Option<&str>, scratch: &Path) -> Result<PathBuf> {
    super::download::fetch(mirror.unwrap_or(super::download::RELEASES), scratch)
}

#[cfg(not(feature = "fetch-postgres"))]
fn fetch(_: Option<&str>, _: &Path) -> Result<PathBuf> {
    anyhow::bail!("this build does not fetch it")
}
