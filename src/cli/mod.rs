//! The commands.

mod check;

use std::{net::SocketAddr, path::PathBuf, process::ExitCode, sync::Arc};

use anyhow::Result;
use clap::{Args, Parser};

use crate::{
    app::App,
    demo,
    service::{self, Listeners},
    telemetry,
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
    }
}

async fn serve(app: App) -> Result<()> {
    let server = &app.settings.server;
    telemetry::start_logs(server.log_format, "info");
    app.store.migrate().await?;
    let listeners = Listeners::bind(server.listen, server.ops_listen)?;
    service::run(Arc::new(app), listeners, axum::Router::new()).await
}
