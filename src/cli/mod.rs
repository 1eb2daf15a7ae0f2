//! The command line: parses it, and starts one command.

mod check;
mod demo;
mod erase;
mod explain;
mod password;
mod serve;
mod warnings;

use std::{
    io::{self, Write},
    net::SocketAddr,
    path::PathBuf,
    pin::pin,
    process::ExitCode,
};

use anyhow::{Context, Result, ensure};
use chrono::NaiveDate;
use clap::{Args, Parser};
use futures_util::TryStreamExt;

use crate::{
    app::App,
    config::SettingsFile,
    store::{Selection, Store},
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
        #[command(flatten)]
        options: check::Options,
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
        /// Do not ask first, as it does on a terminal
        #[arg(long)]
        yes: bool,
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
    /// Only the secrets that `take` asks for are read.
    fn read<T>(&self, take: impl FnOnce(SettingsFile) -> Result<T>) -> Result<T> {
        SettingsFile::load(&self.config)
            .and_then(take)
            .with_context(|| self.config.display().to_string())
    }

    fn app(&self) -> Result<App> {
        self.read(|file| App::new(file.resolve()?))
    }

    fn store(&self) -> Result<Store> {
        self.read(|file| Store::new(&file.database()?))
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
        Command::Serve(file) => serve::start(file.app()?).await,
        Command::Migrate(file) => {
            let out = &mut io::stdout();
            for migration in file.store()?.migrate().await? {
                writeln!(out, "Applied migration {migration}.")?;
            }
            Ok(writeln!(out, "The database is up to date.")?)
        }
        Command::Check { file, options } => check::run(&file.app()?, &options).await,
        Command::Explain { file, account } => {
            explain::run(file.read(|file| Ok(file.dialects()))?, &account)
        }
        Command::Export { file, account, from, to } => {
            export(&file, Selection { account, from, to }).await
        }
        Command::Erase { file, email, yes } => erase::run(&file.store()?, &email, yes).await,
        Command::HashPassword => password::run(),
    }
}

async fn export(file: &ConfigFile, selection: Selection) -> Result<()> {
    ensure!(selection.to.is_none() || selection.from <= selection.to, "--from: is after --to");
    let store = file.store()?;
    store.expect_migrated().await?;
    if let Some(name) = &selection.account {
        // An account that has left the settings still has records.
        let is_known =
            file.read(|file| Ok(file.has_account(name)))? || store.accounts().await?.contains(name);
        ensure!(is_known, "--account: there is no account {name}");
    }
    let mut chunks = pin!(crate::flows::export::csv(store, selection));
    while let Some(chunk) = chunks.try_next().await? {
        io::stdout().write_all(&chunk)?;
    }
    Ok(io::stdout().flush()?)
}
