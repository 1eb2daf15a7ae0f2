//! Takes new settings while serving. SIGHUP asks for that, and so does `quoin reload`, through a
//! socket, since a signal brings no answer back.

use std::{
    convert::Infallible,
    future::pending,
    io::{self, Write},
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::{Context, Result, bail, ensure};
use sd_notify::NotifyState;
use serde::{Deserialize, Serialize};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{UnixListener, UnixStream},
    signal::unix::{Signal, SignalKind, signal},
};

use super::{ConfigFile, Service, log_warnings, tell_systemd};
use crate::{
    app::{App, telemetry},
    config::reads_copies,
};

/// systemd sets it, for the service and for its `ExecReload=`.
const RUNTIME_DIRECTORY: &str = "RUNTIME_DIRECTORY";
const SOCKET: &str = "reload.sock";

#[derive(clap::Args)]
pub struct Options {
    /// The folder that `serve` was given in the same variable
    #[arg(long, value_name = "FOLDER", env = RUNTIME_DIRECTORY, default_value = "/run/quoin")]
    runtime_directory: PathBuf,
}

#[derive(Debug, Serialize, Deserialize, strum::Display)]
enum Outcome {
    #[strum(to_string = "The new settings are in use.")]
    Taken,
    #[strum(to_string = "The new settings are in use, except these, which need a restart: {keys}.")]
    NeedsRestart { keys: String },
    #[strum(to_string = "The new settings are refused, and the old ones stay in use. {cause}")]
    Refused { cause: String },
}

pub struct Reloader {
    file: ConfigFile,
    hangup: Signal,
    socket: Option<UnixListener>,
}

impl Reloader {
    pub(super) fn listen(file: ConfigFile) -> Result<Self> {
        let hangup = signal(SignalKind::hangup())?;
        let socket = std::env::var_os(RUNTIME_DIRECTORY).and_then(|folder| {
            let path = Path::new(&folder).join(SOCKET);
            // A killed process leaves its socket behind.
            let _ = std::fs::remove_file(&path);
            let tell = |error: &io::Error| eprintln!("quoin: {}: {error}", path.display());
            UnixListener::bind(&path).inspect_err(tell).ok()
        });
        Ok(Self { file, hangup, socket })
    }

    pub async fn run(mut self, service: &Service) -> Infallible {
        loop {
            let asker = tokio::select! {
                _ = self.hangup.recv() => None,
                asker = next_asker(self.socket.as_ref()) => Some(asker),
            };
            let outcome = reload(&self.file, service).await;
            report(&outcome);
            if let Some((mut asker, answer)) = asker.zip(serde_json::to_vec(&outcome).ok()) {
                let _ = asker.write_all(&answer).await;
            }
            if !matches!(outcome, Outcome::Refused { .. }) {
                let app = service.current.get();
                tokio::spawn(async move { log_warnings(&app).await });
            }
        }
    }
}

async fn next_asker(socket: Option<&UnixListener>) -> UnixStream {
    let Some(socket) = socket else { return pending().await };
    match socket.accept().await {
        Ok((asker, _)) => asker,
        // Until the next SIGHUP, which is better than spinning with no file descriptor free.
        Err(error) => {
            tracing::error!(%error, "cannot hear `quoin reload`; send SIGHUP");
            pending().await
        }
    }
}

async fn reload(file: &ConfigFile, service: &Service) -> Outcome {
    let (file, running) = (file.clone(), service.current.get());
    let read = tokio::task::spawn_blocking(move || read_again(&file, &running)).await;
    match read.map_err(Into::into).flatten() {
        Ok((app, fixed)) => {
            service.switch_to(app);
            match fixed.as_slice() {
                [] => Outcome::Taken,
                keys => Outcome::NeedsRestart { keys: keys.join(", ") },
            }
        }
        Err(error) => Outcome::Refused { cause: format!("{error:#}") },
    }
}

/// Also gives the changed keys that only a restart can take.
fn read_again(file: &ConfigFile, running: &Arc<App>) -> Result<(App, Vec<&'static str>)> {
    ensure!(
        !reads_copies(&file.config),
        "This unit gives Quoin a copy of the settings or the secrets, which only a restart renews."
    );
    file.read(|file| {
        let mut settings = file.resolve()?;
        let fixed = settings.keep_fixed_keys(&running.settings);
        let app = running.reconfigured(settings)?;
        app.client.expect_authorities()?;
        Ok((app, fixed))
    })
}

fn report(outcome: &Outcome) {
    let result = match outcome {
        Outcome::Taken => telemetry::Reload::Taken,
        Outcome::NeedsRestart { .. } => telemetry::Reload::NeedsRestart,
        Outcome::Refused { .. } => telemetry::Reload::Refused,
    };
    // systemd would read a second line as another instruction.
    let said = outcome.to_string().replace('\n', " ");
    telemetry::reloaded(result, &said);
    tell_systemd(&[NotifyState::Status(&said)]);
}

/// `quoin reload`. It succeeds only if all of the settings are then in use.
pub async fn ask(options: &Options) -> Result<()> {
    let (path, mut answer) = (options.runtime_directory.join(SOCKET), Vec::new());
    let mut service = UnixStream::connect(&path).await.with_context(|| {
        format!("no service answers at {}; run this as root while Quoin runs", path.display())
    })?;
    service.read_to_end(&mut answer).await?;
    match serde_json::from_slice(&answer).context("the service stopped before it answered")? {
        Outcome::Taken => Ok(writeln!(io::stdout(), "{}", Outcome::Taken)?),
        other => bail!("{other}"),
    }
}
