//! A release's settings files, routes, commands, flags and metrics are all still there.

use std::{collections::BTreeSet, fs};

use serde::{Deserialize, Serialize};

use super::{read, releases};
use crate::support::{
    Seen, World,
    chat::Chat,
    http,
    operator::OPERATORS,
    process::{command, finish},
};

const PUBLIC_PATHS: &str = "/healthz /readyz /accounts/acme/pay /accounts/acme/refund /checkout/T \
    /checkout/T/return /checkout/T/status /checkout/T/code /return/P /providers/sandbox/webhook";
const OPS_PATHS: &str = "/healthz /readyz /metrics / /console /console/ /console/login \
    /console/logout /console/payments /console/export.csv /console/payments/P /console/cases \
    /console/cases/1/close /console/settlements /console/verifications /console/messages \
    /console/payments/P/erase /console/cases.csv /console/export.xlsx /console/reconciliation /console/month-end";

#[derive(Serialize, Deserialize)]
pub struct Interface {
    /// Such as `public POST /accounts/acme/pay`.
    routes: BTreeSet<String>,
    /// Such as `export` and `export --from <YYYY-MM-DD>`.
    commands: BTreeSet<String>,
    /// Such as `quoin_open_cases{kind}`.
    metrics: BTreeSet<String>,
}

impl Interface {
    pub async fn of(world: &World) -> Self {
        let mut routes = BTreeSet::new();
        let quoin = &world.quoin;
        for (name, url, paths) in
            [("public", &quoin.url, PUBLIC_PATHS), ("ops", &quoin.ops_url, OPS_PATHS)]
        {
            for path in paths.split_whitespace() {
                // No route takes DELETE, so the answer lists the methods that it does take.
                let seen = Seen::of(http().delete(format!("{url}{path}"))).await;
                let methods = seen.header("allow").split_terminator(',');
                routes.extend(methods.map(|method| format!("{name} {method} {path}")));
            }
        }
        let metrics = world.metrics().await;
        let metrics = metrics.lines().filter(|line| line.starts_with("quoin_")).map(series);
        Self { routes, commands: commands(), metrics: metrics.collect() }
    }
}

/// A line of metrics without its values.
fn series(line: &str) -> String {
    let name = line.split(['{', ' ']).next().unwrap();
    let before_values = line.split("=\"").filter(|part| !line.ends_with(part));
    let labels: Vec<_> = before_values.filter_map(|part| part.rsplit(['{', ',']).next()).collect();
    format!("{name}{{{}}}", labels.join(","))
}

fn commands() -> BTreeSet<String> {
    let listed = |arguments: &[&str], heading: &str| {
        let help = finish(command(arguments).arg("-h"), b"").out;
        let section = help.split_once(heading).unwrap().1.lines().take_while(|l| !l.is_empty());
        section.map(|line| line.trim().split("  ").next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    let mut found = BTreeSet::from_iter(listed(&[], "Options:\n"));
    for name in listed(&[], "Commands:\n").into_iter().filter(|name| name != "help") {
        let flags = listed(&[&name], "Options:\n");
        let flags = flags.iter().filter(|flag| flag.starts_with('-'));
        found.extend(flags.map(|flag| format!("{name} {flag}")).chain([name.clone()]));
    }
    found
}

#[tokio::test]
async fn each_releases_routes_commands_flags_and_metrics_remain() {
    let chat = Chat::start().await;
    let world = World::with(&(chat.settings() + &OPERATORS)).await;
    world.refund("unknown", "USD", "1.00").await;
    let (_, paid) = world.purchase().await;
    world.portal.webhook(world.refund(&paid, "USD", "1.00").await.id(), "100").await;
    world.outbox_drained().await;
    world.db.wait_for("signals WHERE activity = 'notifying'").await;
    let now = Interface::of(&world).await;
    for folder in releases() {
        let then: Interface = serde_json::from_str(read(&folder, "interface.json")).unwrap();
        for (then, now) in [
            (then.routes, &now.routes),
            (then.commands, &now.commands),
            (then.metrics, &now.metrics),
        ] {
            let gone: Vec<_> = then.difference(now).collect();
            assert!(then.len() > 10 && gone.is_empty(), "gone since {folder:?}: {gone:?}");
        }
    }
}

#[test]
fn each_releases_settings_files_still_load() {
    let files = releases().into_iter().flat_map(|f| fs::read_dir(f.join("settings")).unwrap());
    let files = files.map(|file| file.unwrap().path());
    let files: Vec<_> = files.filter(|file| file.extension().unwrap() == "toml").collect();
    assert!(files.len() >= 4);
    for file in files {
        let checked = crate::support::settings::check_example(&file);
        assert!(checked.ok, "{file:?}: {}", checked.err);
    }
}
