//! `cargo bench`: Quoin's release build under load, on loopback, with fsync on.
//! docs/performance.md has the method. Name parts to run only those: `cargo bench -- intake`.

mod books;
mod client;
mod console;
mod intake;
mod launch;
mod purchases;
mod scale;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../tests/quoin/support/mod.rs"]
mod support;
mod upgrade;
mod upload;

use std::{
    path::Path,
    time::{Duration, Instant},
};

use support::{
    World,
    cluster::{Cluster, Durability},
    database::Database,
    operator::OPERATORS,
    portal::Portal,
    process::{Quoin, executable},
    world::settings,
};

const CONNECTIONS: usize = 32;

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let named: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let wanted = |part: &str| named.is_empty() || named.iter().any(|name| name == part);
    let cluster = Cluster::start(Durability::Fsync).unwrap();

    let started = Instant::now();
    let mut world = start(&cluster).await;
    let (first, started) = (started.elapsed(), Instant::now());
    world.quoin.restart().await;
    support::Seen::at(&world.url("/readyz")).await;
    let (again, setting) =
        (started.elapsed(), async |name| world.db.column(&format!("SHOW {name}")).await.concat());
    println!(
        "Postgres {}, fsync {}, {} cores",
        setting("server_version").await,
        setting("fsync").await,
        std::thread::available_parallelism().unwrap()
    );
    println!(
        "ready: {again:.0?} after a restart, {first:.0?} with creating and migrating the database (goal: under 1s)"
    );
    drop(world);

    let before = processor_time();
    if wanted("intake") {
        intake::run(&cluster).await;
    }
    if wanted("purchases") {
        purchases::run(&cluster).await;
    }
    if wanted("scale") {
        scale::run(&cluster).await;
    }
    if wanted("books") {
        books::run(&cluster).await;
    }
    if wanted("launch") {
        launch::run(&cluster).await;
    }
    if named.iter().any(|name| name == "upgrade") {
        upgrade::run(&cluster).await;
    }
    if let Some(((stolen_before, all_before), (stolen, all))) = before.zip(processor_time()) {
        println!(
            "the host took away {}% of the processors' time",
            (stolen - stolen_before) * 100 / (all - all_before).max(1)
        );
    }
}

/// Stolen time and all time, on Linux. A busy host lowers every absolute figure.
fn processor_time() -> Option<(u64, u64)> {
    let stat = std::fs::read_to_string("/proc/stat").ok()?;
    let ticks: Vec<u64> = stat.split_whitespace().skip(1).take(8).flat_map(str::parse).collect();
    Some((*ticks.get(7)?, ticks.iter().sum()))
}

/// With the default pool, window and log level.
async fn start(cluster: &Cluster) -> World {
    start_build(cluster, &executable(), "").await
}

async fn start_build(cluster: &Cluster, build: &Path, changes: &str) -> World {
    let (db, portal) = (Database::on(cluster).await, Portal::start().await);
    let defaults =
        "database.max_connections = '(unset)'\naccounts.acme.confirmation_window = '(unset)'";
    let settings =
        settings(db.url.as_str(), &portal.url, &format!("{defaults}\n{changes}{}", *OPERATORS));
    World { quoin: Quoin::start_build(build.into(), settings, "info").await, portal, db }
}

/// With `count` finished purchases stored. The service is left stopped.
async fn fill(world: &mut World, count: u32) {
    fill_as_released(world, count).await;
    world.db.execute(include_str!("catch_up.sql")).await.unwrap();
    let started = Instant::now();
    let posted = world.quoin.run(&["export", "--format", "journal", "--by", "day"], b"");
    assert!(posted.ok, "{}", posted.err);
    assert_eq!(world.db.count("ledger WHERE kind = 'sale'").await, count as usize);
    println!("  posting {count} stored payments to the ledger took {:.0?}", started.elapsed());
}

/// Only the tables that every release has.
async fn fill_as_released(world: &mut World, count: u32) {
    world.quoin.process.kill();
    let fill = include_str!("fill.sql").replace(":count", &count.to_string());
    world.db.execute(&fill).await.unwrap();
}

fn percentile(times: &mut [Duration], percent: usize) -> Duration {
    times.sort();
    times[(times.len() - 1) * percent / 100]
}

/// On Linux, and while the process runs.
fn peak_megabytes(pid: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim().strip_suffix(" kB")?.parse::<u64>().ok()? * 1024 / 1_000_000)
}

fn print_peak_memory(world: &World) {
    let peak = peak_megabytes(world.quoin.process.pid());
    let peak = peak.map_or("not known on this system".into(), |peak| format!("{peak} MB"));
    println!("  peak resident: {peak} (goal: at most 32 MB)");
}
