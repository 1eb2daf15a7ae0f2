//! The command line: parses it, and starts one command.

mod books;
mod check;
mod close;
pub mod demo;
mod describe;
mod erase;
mod example_values;
mod explain;
mod export;
mod init;
mod password;
mod reconcile;
mod serve;
mod try_adapter;
mod warnings;

use std::{
    io::{self, Write},
    net::SocketAddr,
    path::PathBuf,
    process::ExitCode,
};

use anyhow::{Context, Result, ensure};
use clap::{Args, Parser};

use crate::{app::App, config::SettingsFile, ids::AccountName, store::Store};

/// Payment middleware for Cornerstone's Custom Payment Gateway.
#[derive(Parser)]
#[command(name = "quoin", version = crate::VERSION)]
enum Command {
    /// Run everything on loopback: a stand-in portal, the sandbox provider and a private Postgres
    Demo {
        /// Where to serve the portal and the checkout
        #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8080")]
        listen: SocketAddr,
    },
    /// Set this server up: secrets, database, settings and proxy. It overwrites nothing
    Init {
        #[command(flatten)]
        file: ConfigFile,
        #[command(flatten)]
        options: init::Options,
    },
    /// Apply migrations, then run the service
    Serve(ConfigFile),
    /// Have the running service take new settings and secrets. Fails, with the cause, if it does not
    Reload(serve::reload::Options),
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
        account: AccountName,
    },
    /// Write payments, refunds and disputes, or the journal, on standard output
    Export {
        #[command(flatten)]
        file: ConfigFile,
        #[command(flatten)]
        options: export::Options,
    },
    /// Compare Quoin's book with each provider's and Cornerstone's. Exits with 1 for differences, and 2 if a part could not be checked
    Reconcile {
        #[command(flatten)]
        file: ConfigFile,
        #[command(flatten)]
        options: reconcile::Options,
    },
    /// Close an account's books through a day. Their figures then never change
    Close {
        #[command(flatten)]
        file: ConfigFile,
        #[command(flatten)]
        options: close::Options,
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
    /// Test an adapter that is in test mode. Exits with 1 if it is unsafe, and 2 if a part could not be tried
    TryAdapter {
        #[command(flatten)]
        file: ConfigFile,
        #[command(flatten)]
        options: try_adapter::Options,
    },
    /// Read an operator's password, of 12 characters or more, and print its hash for the settings
    HashPassword,
    /// Print a shell's script for completing these commands
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages, for the package
    #[command(hide = true)]
    Manual { folder: PathBuf },
}

#[derive(Args, Clone)]
struct ConfigFile {
    /// The settings file
    #[arg(
        long,
        value_name = "FILE",
        env = "QUOIN_CONFIG",
        default_value = "/etc/quoin/quoin.toml"
    )]
    config: PathBuf,
}

impl ConfigFile {
    /// Only the secrets that `take` asks for are read.
    fn read<T>(&self, take: impl FnOnce(SettingsFile) -> Result<T>) -> Result<T> {
        let path = self.config.display();
        ensure!(
            self.config.try_exists().unwrap_or(true),
            "{path}: there is no such file; name the settings with --config or QUOIN_CONFIG, or run `quoin init`"
        );
        SettingsFile::load(&self.config).and_then(take).with_context(|| path.to_string())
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
    let failure = match command {
        Command::Reconcile { .. } => reconcile::COULD_NOT_CHECK.into(),
        _ => ExitCode::FAILURE,
    };
    let runtime = tokio::runtime::Runtime::new();
    match runtime.map_err(Into::into).and_then(|runtime| runtime.block_on(run(command))) {
        Ok(status) => status,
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
            failure
        }
    }
}

async fn run(command: Command) -> Result<ExitCode> {
    let done = match command {
        Command::Reconcile { file, options } => return reconcile::run(&file.app()?, options).await,
        Command::TryAdapter { file, options } => return try_adapter::run(&file, options).await,
        Command::Demo { listen } => demo::run(listen).await,
        Command::Serve(file) => serve::start(file).await,
        Command::Reload(options) => serve::reload::ask(&options).await,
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
        Command::Export { file, options } => {
            export::run(&file.read(Ok)?, file.store()?, options).await
        }
        Command::Close { file, options } => {
            close::run(&file.read(Ok)?, &file.store()?, options).await
        }
        Command::Erase { file, email, yes } => erase::run(&file.store()?, &email, yes).await,
        Command::HashPassword => password::run(),
        Command::Init { file, options } => init::run(&file, options).await,
        Command::Completions { shell } => describe::completions(shell),
        Command::Manual { folder } => describe::manual(&folder),
    };
    done.map(|()| ExitCode::SUCCESS)
}
