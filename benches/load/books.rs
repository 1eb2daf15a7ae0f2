//! What finance waits for: a reconciliation and the exports.

use std::{
    io::{BufWriter, Write},
    process::Stdio,
    time::{Duration, Instant},
};

use chrono::{Days, Utc};
use tempfile::NamedTempFile;

use crate::{
    fill, peak_megabytes, start,
    support::{World, cluster::Cluster},
};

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
        for format in ["csv", "xlsx", "journal"] {
            time(&world, format, &[&["export", "--format", format][..], &days].concat());
        }
        if count < 1_000_000 {
            crate::upload::run(&mut world, count, &from).await;
        }
    }
    println!(
        "Reconciling ten times as many: {:.1} times as long (goals: 30 s and 200 MB for the larger; 12)",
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
