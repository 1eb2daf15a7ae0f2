//! `quoin try-adapter`: its flags, and its verdict.

use std::{net::SocketAddr, process::ExitCode, time::Duration};

use anyhow::{Context, Result};

use super::ConfigFile;
use crate::{
    config::{WebUrl, provider_table},
    money::{Amount, Currency},
    providers::trial::{self, Plan, Tally},
};

const NOT_ALL_TRIED: u8 = 2;

#[derive(clap::Args)]
pub struct Options {
    /// Its name in the settings. Only its own table is read
    #[arg(long, value_name = "NAME")]
    provider: String,
    /// Of the test payment [default: 1999 minor units, such as 19.99]
    #[arg(long, value_parser = |text: &str| Amount::parse(text).ok_or("expected digits and a point"))]
    amount: Option<Amount>,
    /// Of the test payment [default: the adapter's first]
    #[arg(long, value_parser = |text: &str| Currency::parse(&text.to_uppercase()).ok_or("expected a code such as USD"))]
    currency: Option<Currency>,
    /// How long to wait for the test payment
    #[arg(long, value_name = "TIME", default_value = "10m", value_parser = humantime::parse_duration)]
    wait: Duration,
    /// Where to hear the adapter's notices and the browser's return
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:0")]
    listen: SocketAddr,
    /// The address that leads to --listen, for an adapter on another machine
    #[arg(long, value_name = "URL", value_parser = |text: &str| WebUrl::try_from(text.to_owned()))]
    public_url: Option<WebUrl>,
}

pub(super) async fn run(file: &ConfigFile, options: Options) -> Result<ExitCode> {
    let Options { provider, amount, currency, wait, listen, public_url } = options;
    let (table, secrets) = provider_table(&file.config, &provider)
        .with_context(|| file.config.display().to_string())?;
    // Any longer would overflow a clock.
    let wait = wait.min(Duration::from_secs(86_400));
    let tried =
        trial::run(table, &secrets, Plan { amount, currency, wait, listen, public_url }).await;
    let Tally { passed, failed, untried } =
        tried.with_context(|| format!("providers.{provider}"))?;
    let (verdict, status) = match (failed, untried) {
        (0, 0) => ("It passes.", ExitCode::SUCCESS),
        (0, _) => ("It has not passed, since not all could be tried.", NOT_ALL_TRIED.into()),
        _ => ("It is not safe to use.", ExitCode::FAILURE),
    };
    println!("\nPassed: {passed}. Failed: {failed}. Not tried: {untried}. {verdict}");
    Ok(status)
}
