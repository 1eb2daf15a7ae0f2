//! A very large report, uploaded to an instance that goes on selling.

use std::{
    cell::Cell,
    fs::File,
    io::{BufWriter, Read, Seek, Write},
    time::{Duration, Instant},
};

use tokio::{io::AsyncWriteExt, net::TcpStream};

use crate::{
    client::Client,
    peak_megabytes, percentile,
    purchases::purchase,
    support::{World, operator::Operator},
};

const MEGABYTES: usize = 400;

/// The form, with a row for each payment and refund of fill.sql, in Windows-1252.
fn form(token: &str, count: u32, from: &str) -> File {
    let file = tempfile::tempfile().unwrap();
    let mut out = BufWriter::new(&file);
    let to = chrono::Utc::now().date_naive().to_string();
    for (name, value) in [("token", token), ("account", "acme"), ("from", from), ("to", &to)] {
        write!(out, "--b\r\nContent-Disposition: form-data; name=\"{name}\"\r\n\r\n{value}\r\n")
            .unwrap();
    }
    let head = "--b\r\nContent-Disposition: form-data; name=\"file\"; filename=\"r.csv\"\r\n\r\n";
    writeln!(out, "{head}Code,Total,Notes").unwrap();
    let notes = b"r\xE9sum\xE9 ".repeat(MEGABYTES * 1_000_000 / count as usize / 7);
    for n in 1..=count {
        write!(out, "P0{n:018},100.00,").unwrap();
        out.write_all(&notes).unwrap();
        writeln!(out).unwrap();
        if n % 20 == 0 {
            writeln!(out, "R0{n:018},-5.00,").unwrap();
        }
    }
    write!(out, "\r\n--b--\r\n").unwrap();
    drop(out);
    file
}

async fn send(world: &World, cookie: &str, mut form: File) -> TcpStream {
    let address = world.quoin.ops_url.trim_start_matches("http://");
    let (mut stream, length) =
        (TcpStream::connect(address).await.unwrap(), form.metadata().unwrap().len());
    let head = format!(
        "POST /console/reconciliation HTTP/1.1\r\nHost: {address}\r\nCookie: {cookie}\r\n\
         Content-Type: multipart/form-data; boundary=b\r\nContent-Length: {length}\r\n\r\n"
    );
    stream.write_all(head.as_bytes()).await.unwrap();
    form.rewind().unwrap();
    let mut chunk = vec![0; 64 * 1024];
    while let length @ 1.. = form.read(&mut chunk).unwrap() {
        stream.write_all(&chunk[..length]).await.unwrap();
    }
    stream
}

/// `count` payments are stored, from the day `from` on.
pub async fn run(world: &mut World, count: u32, from: &str) {
    let operator = Operator::log_in(world, "acting").await;
    let token = operator.get("").await.attributes("[name=token]", "value").remove(0);
    let form = form(&token, count, from);
    // Checking the password has raised the peak.
    world.quoin.restart().await;
    let (world, is_done) = (&*world, Cell::new(false));
    let mut client = Client::to(&world.quoin.url).await;
    purchase(world, &mut client).await;
    let (before, started) = (peak_megabytes(world.quoin.process.pid()), Instant::now());
    let upload = async {
        let _open = send(world, &operator.cookie, form).await;
        world.db.wait_for("reconciliations WHERE origin = 'console'").await;
        is_done.set(true);
    };
    let sell = async {
        let mut times: Vec<Duration> = vec![];
        while !is_done.get() {
            let started = Instant::now();
            purchase(world, &mut client).await;
            times.push(started.elapsed());
        }
        times
    };
    let ((), mut times) = tokio::join!(upload, sell);
    assert!(operator.get("/reconciliation").await.body.contains("agrees with: Cornerstone"));
    let added =
        peak_megabytes(world.quoin.process.pid()).zip(before).map_or(0, |(now, then)| now - then);
    println!(
        "  an upload of {MEGABYTES} MB: {:.1?}, adding {added} MB with its rows (goal: under 80 beyond them)",
        started.elapsed()
    );
    let (slow, slowest) = (percentile(&mut times, 99), percentile(&mut times, 100));
    println!("    meanwhile {} purchases: p99 {slow:.0?}, longest {slowest:.0?}", times.len());
}
