//! The command line: parses it, and starts one command.

mod check;
mod demo;
mod explain;
mod password;
mod serve;

use std::{
    io::{self, Write},
    net::SocketAddr,
    path::PathBuf,
    pin::pin,
    process::ExitCode,
    sync::Arc,
};

use anyhow::{Result, ensure};
use chrono::NaiveDate;
use clap::{Args, Parser};
use futures_util::TryStreamExt;

use self::serve::Listeners;
use crate::{
    app::{App, telemetry},
    store::{Selection, now},
};

/// Payment middleware for Cornerstone's Custom Payment Gateway.
#[derive(Parser)]
#[command(name = "quoin", version)]
enum Command {
    /// Run everything on loopback: a stand-in portal, the sandbox provider and a private Postgres
    Demo {
        /// Where to serve the portal and the checkout
        #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8080")]
        listen: SocketAddr,
    },
    /// Apply migrations, then run the service
    Serve(ConfigFile),
    /// Apply migrations
    Migrate(ConfigFile),
    /// Check the settings and the database, and print what to enter in Cornerstone
    Check {
        #[command(flatten)]
        file: ConfigFile,
        /// Skip the database
        #[arg(long)]
        offline: bool,
    },
    /// Read a captured URL or form body on standard input, and say why it is or is not accepted
    Explain {
        #[command(flatten)]
        file: ConfigFile,
        /// The account that it was sent to
        #[arg(long, value_name = "NAME")]
        account: String,
    },
    /// Write payments and refunds as CSV on standard output
    Export {
        #[command(flatten)]
        file: ConfigFile,
        /// Only this account
        #[arg(long, value_name = "NAME")]
        account: Option<String>,
        /// The first day, in UTC
        #[arg(long, value_name = "YYYY-MM-DD", value_parser = Selection::day)]
        from: Option<NaiveDate>,
        /// The last day, in UTC
        #[arg(long, value_name = "YYYY-MM-DD", value_parser = Selection::day)]
        to: Option<NaiveDate>,
    },
    /// Erase the personal data kept for one e-mail address. Money records stay
    Erase {
        #[command(flatten)]
        file: ConfigFile,
        /// The learner's billing or shipping address, in any letter case
        #[arg(long, value_name = "ADDRESS")]
        email: String,
    },
    /// Read an operator's password, of 12 characters or more, and print its hash for the settings
    HashPassword,
}

#[derive(Args)]
struct ConfigFile {
    /// The settings file
    #[arg(long, value_name = "FILE", env = "QUOIN_CONFIG")]
    config: PathBuf,
}

impl ConfigFile {
    fn load(&self) -> Result<App> {
        App::load(&self.config)
    }
}

/// Runs the command line.
pub fn main() -> ExitCode {
    let command = Command::parse();
    let runtime = tokio::runtime::Runtime::new();
    match runtime.map_err(Into::into).and_then(|runtime| runtime.block_on(run(command))) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has had enough, as `head` does.
        Err(error)
            if error
                .downcast_ref()
                .is_some_and(|e: &io::Error| e.kind() == io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("quoin: {error:#}");
            ExitCode::FAILURE
        }
    }
}

async fn run(command: Command) -> Result<()> {
    match command {
        Command::Demo { listen } => demo::run(listen).await,
        Command::Serve(file) => serve(file.load()?).await,
        Command::Migrate(file) => {
            file.load()?.store.migrate().await?;
            println!("The database is up to date.");
            Ok(())
        }
        Command::Check { file, offline } => check::run(&file.load()?, offline).await,
        Command::Explain { file, account } => explain::run(&file.load()?, &account),
        Command::Export { file, account, from, to } => {
            export(file.load()?, Selection { account, from, to }).await
        }
        Command::Erase { file, email } => {
            ensure!(email.contains('@'), "--email: expected an e-mail address");
            let store = file.load()?.store;
            store.expect_migrated().await?;
            let erased = store.erase_learner(&email.trim().to_lowercase(), now()).await?;
            println!("Payments whose personal data is now erased: {erased}.");
            Ok(())
        }
        Command::HashPassword => password::run(),
    }
}

async fn serve(app: App) -> Result<()> {
    let server = &app.settings.server;
    telemetry::start_logs(server.log_format, "info");
    for account in app.settings.accounts.values() {
        for warning in check::warnings(&app, account) {
            tracing::warn!(account = account.name, "{warning}");
        }
    }
    app.store.migrate().await?;
    let listeners = Listeners::bind(server.listen, server.ops_listen)?;
    serve::run(Arc::new(app), listeners, axum::Router::new()).await
}

async fn export(app: App, selection: Selection) -> Result<()> {
    ensure!(selection.to.is_none() || selection.from <= selection.to, "--from: is after --to");
    app.store.expect_migrated().await?;
    if let Some(name) = selection.account.as_ref().filter(|name| app.account(name).is_err()) {
        // An account that has left the settings still has records.
        ensure!(app.store.has_payments_of(name).await?, "--account: there is no account {name}");
    }
    let mut chunks = pin!(crate::flows::export::csv(app.store.clone(), selection));
    while let Some(chunk) = chunks.try_next().await? {
        io::stdout().write_all(&chunk)?;
    }
    Ok(io::stdout().flush()?)
}
