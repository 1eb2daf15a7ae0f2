//! `quoin check`: what to enter in Cornerstone, and whether what Quoin depends on works.

use std::io::Write;

use anyhow::{Context, Result, ensure};
use futures_util::future::join_all;

use super::warnings;
use crate::{
    app::App,
    config::Columns,
    flows::{
        ask_provider,
        reconcile::portal,
        setup::{
            checklist,
            values::{self, Fields},
        },
    },
};

#[derive(clap::Args)]
pub struct Options {
    /// Skip the database
    #[arg(long)]
    offline: bool,
    /// Also try the credentials of each provider and Reporting API, with calls that change nothing
    #[arg(long)]
    probe: bool,
    /// Also send one test message to each notification channel
    #[arg(long)]
    notify: bool,
}

pub async fn run(app: &App, options: &Options) -> Result<()> {
    if options.probe {
        // So that the warnings know what each provider says of itself. The probe tells of faults.
        join_all(app.providers.all().map(|(name, _)| ask_provider::prepare(app, name))).await;
    }
    describe(app)?;
    if !options.offline || options.probe || options.notify {
        app.client.expect_authorities()?;
    }
    // One that fails does not keep the others from being tried.
    let results = [
        if options.offline { Ok(()) } else { try_database(app).await },
        if options.probe { try_providers(app).await } else { Ok(()) },
        if options.probe { try_portals(app, options).await } else { Ok(()) },
        match (options.notify, options.offline) {
            (false, _) => Ok(()),
            (true, true) => send_tests(app).await,
            (true, false) => try_channels(app).await,
        },
    ];
    let failures: Vec<_> =
        results.into_iter().filter_map(Result::err).map(|error| format!("{error:#}")).collect();
    ensure!(failures.is_empty(), failures.join("\n"));
    Ok(())
}

async fn try_database(app: &App) -> Result<()> {
    let (out, pending) = (&mut std::io::stdout(), app.store.inspect().await?.len());
    if pending == 0 {
        app.store.expect_rights().await?;
        writeln!(out, "The database is reachable and up to date.")?;
    } else {
        writeln!(
            out,
            "The database is reachable. Migrations that `serve` or `migrate` will apply: {pending}."
        )?;
    }
    for warning in warnings::of_database(app, app.store.has_tables().await?).await? {
        writeln!(out, "Warning: {warning}")?;
    }
    Ok(())
}

async fn try_providers(app: &App) -> Result<()> {
    let mut failures = Vec::new();
    for (name, provider) in app.providers.all() {
        let finding = match ask_provider::probe(app, name).await {
            None if provider.profile().simulator.is_some() => "has no credentials",
            None => "was not checked: it has no harmless call to try",
            Some(Ok(())) => "accepts the credentials",
            Some(Err(fault)) => {
                failures.push(format!("providers.{name}: {fault}"));
                "failed the probe"
            }
        };
        writeln!(std::io::stdout(), "Provider {name} {finding}.")?;
    }
    failures.extend(app.providers.check_accounts(&app.settings).err().map(|it| it.to_string()));
    ensure!(failures.is_empty(), failures.join("\n"));
    Ok(())
}

async fn try_portals(app: &App, options: &Options) -> Result<()> {
    let (out, mut failures) = (&mut std::io::stdout(), Vec::new());
    for account in app.settings.accounts.values() {
        let (name, Some(api)) = (&account.name, &account.report.api) else { continue };
        match portal::likely_views(&app.client, api).await {
            Ok(views) => {
                writeln!(
                    out,
                    "The Reporting API of account {name} accepts the credentials. Its likely views: {}.",
                    views.len()
                )?;
                for view in views {
                    writeln!(out, "  {}: {}", view.name, view.columns.join(", "))?;
                }
            }
            Err(error) => {
                writeln!(out, "The views of account {name} cannot be listed: {error:#}.")?
            }
        }
        // A clerk's choice of columns is in the database.
        let columns = match options.offline {
            true => api
                .columns
                .clone()
                .or(account.report.columns.clone())
                .context("no columns are named"),
            false => portal::columns(app, account, api).await,
        };
        let none = Columns::default();
        let counted = portal::probe(&app.client, api, columns.as_ref().unwrap_or(&none)).await;
        match counted.and_then(|count| columns.map(|_| count)) {
            Ok(count) => writeln!(
                out,
                "The view of account {name} has the columns that are named, and {count} rows."
            )?,
            Err(error) => failures.push(format!("accounts.{name}.report.api: {error:#}")),
        }
    }
    ensure!(failures.is_empty(), failures.join("\n"));
    Ok(())
}

pub async fn try_channels(app: &App) -> Result<()> {
    let sent = send_tests(app).await;
    // For the checklist. A database that cannot take it is reported by its own check.
    let _ = app.store.merge_signals(&app.signals.take()).await;
    sent
}

async fn send_tests(app: &App) -> Result<()> {
    ensure!(!app.settings.channels.is_empty(), "--notify: the settings have no [notifications]");
    let mut failures = Vec::new();
    for channel in &app.settings.channels {
        match checklist::send_test(app, channel).await {
            Ok(()) => {
                writeln!(std::io::stdout(), "A test message was sent by {}.", channel.name())?
            }
            Err(cause) => failures.push(format!("notifications.{}: {cause}", channel.key())),
        }
    }
    ensure!(failures.is_empty(), failures.join("\n"));
    Ok(())
}

fn print_fields(fields: Fields) -> std::io::Result<()> {
    fields.iter().try_for_each(|(field, value)| writeln!(std::io::stdout(), "  {field:<48}{value}"))
}

fn describe(app: &App) -> Result<()> {
    let out = &mut std::io::stdout();
    for account in app.settings.accounts.values() {
        writeln!(
            out,
            "Account {} ({} mode). Enter on its Payment Account screen:",
            account.name, account.mode
        )?;
        print_fields(values::for_cornerstone(&app.settings.server, account))?;
        for warning in warnings::of_account(app, account) {
            writeln!(out, "  Warning: {warning}")?;
        }
        writeln!(out)?;
    }
    for (name, provider) in app.providers.all().filter(|(_, p)| p.profile().simulator.is_none()) {
        writeln!(out, "Provider {name}. Register with it:")?;
        print_fields(values::for_provider(&app.settings.server, name))?;
        for warning in &provider.profile().warnings {
            writeln!(out, "  Warning: {warning}")?;
        }
        writeln!(out)?;
    }
    match app.settings.operators.len() {
        0 => writeln!(out, "The console is off, since no operator is listed.")?,
        _ => writeln!(out, "The console is at {}", app.settings.server.console_url())?,
    }
    writeln!(
        out,
        "Days until personal data is erased: {}.",
        app.settings.retention.personal_data.delta().num_days()
    )?;
    for warning in warnings::of_service(app) {
        writeln!(out, "Warning: {warning}")?;
    }
    Ok(writeln!(out, "The settings are valid.")?)
}
