//! Distinct signed payment requests, beside pgbench writing the same rows, one request to a statement.

use std::time::{Duration, Instant};

use futures_util::future::join_all;

use crate::{
    CONNECTIONS,
    client::Client,
    percentile, print_peak_memory, start,
    support::{Message, World, cluster::Cluster, portal::new_id},
};

const ROUNDS: usize = 9;
const SECONDS: u64 = 4;
const WARM_UP: usize = 20;

pub fn request(world: &World) -> Message {
    let id = new_id();
    (world
        .request()
        .with("cart_id", &id[8..])
        .with("b_fname", "Test")
        .with("b_lname", "Learner")
        .with("b_email", &format!("{id}@example.com")))
    .with("qty-1", "1")
    .with("price-1", "100.00")
    .with("title-1", "Workplace safety essentials")
}

pub async fn run(cluster: &Cluster) {
    println!("intake, {CONNECTIONS} connections, {SECONDS}s a round:");
    let (mut ratios, mut latencies) = (vec![], vec![]);
    for _ in 0..ROUNDS {
        // Each side starts on an empty database of its own.
        let world = start(cluster).await;
        // pgbench does not count the time to connect either.
        let connect = async |_| {
            let mut client = Client::to(&world.quoin.url).await;
            for _ in 0..WARM_UP {
                client.request_payment(request(&world).signed()).await;
            }
            client
        };
        let requests: Vec<_> = (0..50_000).map(|_| request(&world).signed()).collect();
        let clients = join_all((0..CONNECTIONS).map(connect)).await;
        let (requests, started) = (std::cell::RefCell::new(requests.into_iter()), Instant::now());
        let connection = async |mut client: Client| {
            let mut times = vec![];
            let next = || {
                requests
                    .borrow_mut()
                    .next()
                    .filter(|_| started.elapsed() < Duration::from_secs(SECONDS))
            };
            while let Some(form) = next() {
                let sent = Instant::now();
                client.request_payment(form).await;
                times.push(sent.elapsed());
            }
            times
        };
        let times = join_all(clients.into_iter().map(connection)).await.concat();
        let rate = times.len() as f64 / started.elapsed().as_secs_f64();
        assert_eq!(world.db.count("payments").await, times.len() + CONNECTIONS * WARM_UP);
        print_peak_memory(&world);
        let script = pgbench_script(&world).await;
        drop(world);

        let floor = pgbench(cluster, &script).await;
        println!("  Quoin {rate:.0}/s, pgbench {floor:.0}/s, ratio {:.2}", rate / floor);
        ratios.push(rate / floor);
        latencies.extend(times);
    }
    ratios.sort_by(f64::total_cmp);
    println!(
        "  median ratio: {:.2}, from {:.2} to {:.2} (goal: at least 0.8)",
        ratios[ROUNDS / 2],
        ratios[0],
        ratios[ROUNDS - 1]
    );
    println!(
        "  p50 {:.1?}, p99 {:.1?} (goal: under 25ms)",
        percentile(&mut latencies, 50),
        percentile(&mut latencies, 99)
    );
    large_requests(cluster).await;
}

/// The plainest statement for one request, with the values of a row that Quoin stored and fresh keys.
async fn pgbench_script(world: &World) -> String {
    let stored = async |column: &str| {
        let row = "payments JOIN personal_data ON payment = reference LIMIT 1";
        let literal =
            world.db.column(&format!("SELECT quote_nullable({column}::text) FROM {row}")).await;
        // pgbench would read `:null` as a variable, even inside a literal.
        literal[0].replace(":null", ": null").replace("\":1", "\": 1")
    };
    let ordered = |prefix| format!("'{prefix}' || extract(epoch FROM now())::int || :n");
    let mut values =
        vec![ordered("P"), ordered("checkout-token-"), "'acme'".into(), ordered(""), ordered("")];
    for column in
        "fingerprint key_id amount currency tax fee locale return_url logo_url items".split(' ')
    {
        values.push(stored(column).await);
    }
    values.extend(["now()", "now() + '10m'", "now() + '9m'"].map(String::from));
    values.extend([
        ordered("") + " || '@example.com'",
        "NULL".into(),
        stored("buyer").await,
        stored("fields").await,
        stored("mode").await,
        ":n".into(),
    ]);
    let statement = include_str!("intake.sql").to_owned();
    let filled = values.iter().enumerate().rev().fold(statement, |sql, (place, value)| {
        sql.replace(&format!("${}", place + 1), &format!("({value})"))
    });
    format!("\\set n random(100000000000, 999999999999)\n{};\n", filled.trim())
}

async fn pgbench(cluster: &Cluster, script: &str) -> f64 {
    let mut world = start(cluster).await;
    world.quoin.process.kill();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, script).unwrap();
    let output = std::process::Command::new("pgbench")
        .args([
            "-n",
            "-M",
            "prepared",
            "-j",
            "2",
            "-c",
            &CONNECTIONS.to_string(),
            "-T",
            &SECONDS.to_string(),
            "-f",
        ])
        .arg(file.path())
        .arg(world.db.url.as_str())
        .output()
        .expect("pgbench must be on the PATH");
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let figure = |label| {
        report
            .lines()
            .find_map(|line| line.strip_prefix(label)?.split(' ').next()?.parse::<f64>().ok())
            .unwrap()
    };
    assert_eq!(
        world.db.count("personal_data").await as f64,
        figure("number of transactions actually processed: ")
    );
    figure("tps = ")
}

/// Equal cost for each item at every size means linear cost.
async fn large_requests(cluster: &Cluster) {
    let world = start(cluster).await;
    let mut client = Client::to(&world.quoin.url).await;
    for items in [50, 200, 800] {
        let mut times = vec![];
        for _ in 0..15 {
            let mut request = world.request();
            let fields = "title qty price loid subtotal total discount usage_type product_code billing_entity tax provider";
            request.0.extend((1..=items).flat_map(|n| {
                fields.split(' ').map(move |field| (format!("{field}-{n}"), "研修".repeat(30)))
            }));
            let (form, sent) = (request.signed(), Instant::now());
            client.request_payment(form).await;
            times.push(sent.elapsed());
        }
        let median = percentile(&mut times, 50);
        println!("  a request of {items} items: {median:.1?}, {:.0?} an item", median / items);
    }
}
