//! A throwaway Postgres for the demo, the tests and the benchmark.
//!
//! The tests include this module by path, so it uses nothing else of the crate.

#[cfg(feature = "fetch-postgres")]
mod download;
mod programs;

use std::{
    fs,
    net::TcpListener,
    os::unix::{fs::chown, process::CommandExt},
    path::Path,
    process::{Child, Command, Stdio},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail, ensure};
use base64::prelude::*;
use hmac::{Hmac, KeyInit, Mac};
use nix::unistd::{Uid, User};
use sha2::{Digest, Sha256};

const START_TIMEOUT: Duration = Duration::from_secs(60);

/// Runs the server until its own standard input closes. That happens however the parent ends,
/// `kill -9` included, so no process and no folder is left behind.
const WATCHDOG: &str = r#"
folder=$1; shift
"$@" </dev/null >"$folder/log" 2>&1 &
read -r _
kill -QUIT $!
wait
rm -rf "$folder"
"#;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Durability {
    /// Commits wait for the disk, as in production.
    Fsync,
    Fast,
}

impl Durability {
    fn settings(self) -> &'static [&'static str] {
        if self == Self::Fsync { &[] } else { &["fsync=off", "full_page_writes=off"] }
    }
}

pub struct Cluster {
    pub url: String,
    watchdog: Option<Child>,
}

impl Cluster {
    /// Uses the server in `DATABASE_URL` if that is set, and otherwise starts one.
    pub fn start(durability: Durability) -> Result<Self> {
        if let Some(url) = std::env::var("DATABASE_URL").ok().filter(|url| !url.is_empty()) {
            return Ok(Self { url, watchdog: None });
        }
        let owner = unprivileged_user()?;
        let folder = temporary_folder(owner.as_ref())?;
        let programs = programs::find(folder.path())?;
        let command = |program: &Path| {
            let mut command = Command::new(program);
            if let Some(owner) = &owner {
                command.uid(owner.uid.as_raw()).gid(owner.gid.as_raw());
            }
            // Its own group, so that Ctrl-C reaches Quoin first and the database outlasts it.
            command.current_dir(folder.path()).process_group(0);
            command
        };

        let password = hex::encode(rand::random::<[u8; 16]>());
        fs::write(folder.path().join("password"), &password)?;
        chown(
            folder.path().join("password"),
            owner.as_ref().map(|owner| owner.uid.as_raw()),
            None,
        )?;
        let made = command(&programs.join("initdb"))
            .args(["-D", "data", "-U", "quoin", "-E", "UTF8", "--locale=C", "--no-sync"])
            .args(["--auth=password", "--pwfile=password"])
            .output()
            .context("cannot run initdb")?;
        ensure!(made.status.success(), "initdb failed: {}", String::from_utf8_lossy(&made.stderr));
        // Too long for the password file of Postgres 13. Should this fail, the first one stands.
        let rehash = folder.path().join("rehash.sql");
        fs::write(&rehash, format!("ALTER ROLE quoin PASSWORD '{}'\n", verifier(&password)?))?;
        command(&programs.join("postgres"))
            .args(["--single", "-F", "-D", "data", "postgres"])
            .stdin(fs::File::open(rehash)?)
            .output()?;

        let port = TcpListener::bind("127.0.0.1:0")?.local_addr()?.port();
        let watchdog = command(Path::new("/bin/sh"))
            .args(["-c", WATCHDOG, "watchdog"])
            .args([folder.path(), &programs.join("postgres")])
            .args(["-D", "data", "-h", "127.0.0.1", "-k", "", "-N", "400", "-p", &port.to_string()])
            .args(durability.settings().iter().flat_map(|setting| ["-c", setting]))
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        let url = format!("postgres://quoin:{password}@127.0.0.1:{port}/postgres");
        let cluster = Self { url, watchdog: Some(watchdog) };
        wait_until_ready(&folder.keep())?;
        Ok(cluster)
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        if let Some(watchdog) = &mut self.watchdog {
            // Waiting closes its standard input first.
            let _ = watchdog.wait();
        }
    }
}

/// The password as Postgres stores it, hashed once. A random one gains nothing from the usual 4,096
/// rounds, which every new connection would pay for.
fn verifier(password: &str) -> Result<String> {
    let mac = |key: &[u8], text: &[u8]| {
        anyhow::Ok(Hmac::<Sha256>::new_from_slice(key)?.chain_update(text).finalize().into_bytes())
    };
    let salt = rand::random::<[u8; 16]>();
    let salted = mac(password.as_bytes(), &[&salt[..], &1u32.to_be_bytes()].concat())?;
    let (stored, server) =
        (Sha256::digest(mac(&salted, b"Client Key")?), mac(&salted, b"Server Key")?);
    let [salt, stored, server] = [&salt[..], &stored, &server].map(|b| BASE64_STANDARD.encode(b));
    Ok(format!("SCRAM-SHA-256$1:{salt}${stored}:{server}"))
}

/// Postgres refuses to run as root.
fn unprivileged_user() -> Result<Option<User>> {
    if !Uid::effective().is_root() {
        return Ok(None);
    }
    let user = ["postgres", "nobody"].into_iter().find_map(|name| User::from_name(name).ok()?);
    user.map(Some)
        .context("Postgres does not run as root, and there is no user `postgres` or `nobody`")
}

fn temporary_folder(owner: Option<&User>) -> Result<tempfile::TempDir> {
    let mut builder = tempfile::Builder::new();
    builder
        .prefix("quoin-postgres-")
        .permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    let Some(owner) = owner else { return Ok(builder.tempdir()?) };
    // Root's own TMPDIR may be closed to other users.
    let folder = builder.tempdir_in("/tmp")?;
    chown(folder.path(), Some(owner.uid.as_raw()), Some(owner.gid.as_raw()))?;
    Ok(folder)
}

fn wait_until_ready(folder: &Path) -> Result<()> {
    let started = Instant::now();
    let read = |name| fs::read_to_string(folder.join(name)).unwrap_or_default();
    while !read("data/postmaster.pid").lines().any(|line| line.trim() == "ready") {
        let log = read("log");
        if started.elapsed() > START_TIMEOUT || log.contains("FATAL") {
            bail!("Postgres did not start:\n{log}");
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    Ok(())
}
