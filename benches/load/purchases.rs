//! Whole purchases through the sandbox: five requests and a webhook each.

use std::time::{Duration, Instant};

use futures_util::future::join_all;

use crate::{
    CONNECTIONS,
    client::Client,
    intake::request,
    percentile, print_peak_memory, start,
    support::{World, cluster::Cluster, link::Link},
};

const LENGTH: Duration = Duration::from_secs(20);
const IDLE: Duration = Duration::from_secs(10);
const DELIBERATE_DELAY: Duration = Duration::from_secs(3);

pub async fn purchase(world: &World, client: &mut Client) {
    let page = client.request_payment(request(world).signed()).await;
    client.send("GET", &page, String::new(), 200).await;
    client.send("POST", &page, "action=pay".into(), 303).await;
    client.send("GET", &page, String::new(), 200).await;
    assert!(
        client
            .send("POST", &page, "action=approve".into(), 303)
            .await
            .location
            .contains("&status=100&")
    );
}

/// Gives the number made, once each one's webhook has arrived.
async fn buy_for(world: &World, length: Duration) -> usize {
    let (earlier, started) = (world.portal.books().webhooks.len(), Instant::now());
    let connection = async |_| {
        let (mut client, mut count) = (Client::to(&world.quoin.url).await, 0);
        while started.elapsed() < length {
            purchase(world, &mut client).await;
            count += 1;
        }
        count
    };
    let count = join_all((0..CONNECTIONS).map(connection)).await.into_iter().sum();
    world.outbox_drained().await;
    assert_eq!(world.portal.books().webhooks.len() - earlier, count);
    count
}

pub async fn run(cluster: &Cluster) {
    println!("whole purchases, {CONNECTIONS} connections, {LENGTH:?}:");
    let mut world = start(cluster).await;
    let started = Instant::now();
    let count = buy_for(&world, LENGTH).await;
    // The first seconds have no webhooks to send yet, so they are left out.
    let steady = started + 2 * DELIBERATE_DELAY..started + LENGTH;
    let delivered =
        world.portal.books().webhooks.iter().filter(|hook| steady.contains(&hook.at)).count();
    let rate = delivered as f64 / (steady.end - steady.start).as_secs_f64();
    println!("  {rate:.0}/s with the webhook delivered, of {count} in all (goal: at least 300/s)");

    let waits =
        world.db.column("SELECT extract(epoch FROM delivered_at - queued_at) FROM webhooks").await;
    let mut lags: Vec<_> = waits
        .iter()
        .map(|wait| Duration::from_secs_f64(wait.parse().unwrap()) - DELIBERATE_DELAY)
        .collect();
    let (median, slow) = (percentile(&mut lags, 50), percentile(&mut lags, 99));
    println!(
        "  commit to webhook answered, less the delay: p50 {median:.0?}, p99 {slow:.0?} (goal: under 250ms)"
    );
    print_peak_memory(&world);

    let link = Link::to(&world.db.url).await;
    world.reconfigure(&format!("[database]\nurl = '{}'", link.url)).await;
    buy_for(&world, Duration::from_secs(1)).await;
    let before = link.round_trips();
    let count = buy_for(&world, Duration::from_secs(5)).await;
    println!(
        "  round trips to Postgres: {:.1} a purchase (goal: at most 9)",
        (link.round_trips() - before) as f64 / count as f64
    );

    tokio::time::sleep(IDLE).await;
    let before = link.round_trips();
    tokio::time::sleep(IDLE).await;
    println!(
        "  and when idle: {:.1} a second",
        (link.round_trips() - before) as f64 / IDLE.as_secs_f64()
    );
}
