//! What finance waits for: a reconciliation, the exports and the console's pages.

use std::{
    io::{BufWriter, Write},
    process::Stdio,
    time::{Duration, Instant},
};

use chrono::{Days, Utc};
use tempfile::NamedTempFile;

use crate::{
    client::Client,
    fill, peak_megabytes, percentile, start,
    support::{World, cluster::Cluster, operator::Operator},
};

const PAGES: [&str; 16] = [
    "",
    "/payments",
    "/payments?state=failed",
    "/payments?account=acme",
    "/payments?q=safety",
    "/payments?q=unit+123",
    "/payments?q=learner+c4ca",
    "/payments?q=c4ca4238",
    "/payments?q=nothing+like+it",
    "/payments/P0000000000000000020",
    "/cases",
    "/reconciliation",
    "/month-end",
    "/settlements",
    "/verifications",
    "/messages",
];
const VIEWS: usize = 5;

pub async fn run(cluster: &Cluster) {
    let mut times = vec![];
    for count in [100_000, 1_000_000] {
        println!("{count} payments stored:");
        let mut world = start(cluster).await;
        fill(&mut world, count).await;
        for sql in ["VACUUM ANALYZE", "CHECKPOINT"] {
            world.db.execute(sql).await.unwrap();
        }
        world
            .reconfigure("[accounts.acme.report]\nkey_column = 'Code'\namount_column = 'Total'")
            .await;
        let today = Utc::now().date_naive();
        let (from, to) = ((today - Days::new(47)).to_string(), today.to_string());
        let days = ["--account", "acme", "--from", &from, "--to", &to];
        let report = report(count);
        let file = ["reconcile", "--cornerstone", report.path().to_str().unwrap()];
        times.push(time(&world, "reconcile", &[&file[..], &days].concat()));
        for format in ["csv", "xlsx"] {
            time(&world, format, &[&["export", "--format", format][..], &days].concat());
        }
        view_pages(&world).await;
    }
    println!(
        "Reconciling ten times as many: {:.1} times as long (goals: 10 s and 150 MB for the smaller; 12)",
        times[1].div_duration_f64(times[0])
    );
}

/// Cornerstone's, with a row for each payment and refund of fill.sql.
fn report(count: u32) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    let mut rows = BufWriter::new(file.as_file());
    writeln!(rows, "User,Title,Code,Total").unwrap();
    for n in 1..=count {
        writeln!(rows, "Learner {n},Workplace safety,P0{n:018},100.00").unwrap();
        if n % 20 == 0 {
            writeln!(rows, "Learner {n},Workplace safety,R0{n:018},-5.00").unwrap();
        }
    }
    drop(rows);
    file
}

fn time(world: &World, name: &str, arguments: &[&str]) -> Duration {
    let (started, mut peak) = (Instant::now(), 0);
    let mut child = world.quoin.command(arguments).stdout(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        peak = peak_megabytes(child.id()).unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(10));
    }
    let took = started.elapsed();
    assert!(child.wait().unwrap().success(), "{arguments:?}");
    println!("  {name}: {took:.1?}, {peak} MB");
    took
}

async fn view_pages(world: &World) {
    let mut client = Client::to(&world.quoin.ops_url).await;
    client.cookie = Operator::log_in(world, "reading").await.cookie;
    for page in PAGES {
        let mut times = vec![];
        for _ in 0..VIEWS {
            let started = Instant::now();
            client.send("GET", &format!("/console{page}"), String::new(), 200).await;
            times.push(started.elapsed());
        }
        let (first, median) = (times[0], percentile(&mut times, 50));
        println!(
            "  /console{page}: {median:.0?}, and {first:.0?} the first time (goal: under 200ms)"
        );
    }
}
