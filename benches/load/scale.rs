//! The same operations with 100,000 and with 1,000,000 payments stored, taken in turns.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use rand::{RngExt, SeedableRng, rngs::StdRng};
use sqlx::AssertSqlSafe;

use crate::{
    client::Client,
    fill,
    intake::request,
    percentile, start,
    support::{
        World, cluster::Cluster, eventually, link::Link, operator::Operator, portal::refund_request,
    },
};

const SAMPLES: usize = 1500;
const BATCH: usize = 50;
const CLAIMED: usize = 16;

#[derive(Clone, Copy, Debug)]
enum Operation {
    Intake,
    Refund,
    WorkerClaim,
    ConsoleSearch,
}

struct Stocked {
    world: World,
    count: u32,
    /// The worker's own statement, as Postgres saw it.
    claim: String,
    rng: StdRng,
}

impl Stocked {
    async fn new(cluster: &Cluster, count: u32) -> Self {
        let mut world = start(cluster).await;
        let (link, direct) = (Link::to(&world.db.url).await, world.db.url.clone());
        world.reconfigure(&format!("[database]\nurl = '{}'", link.url)).await;
        let is_it =
            |sql: &Arc<str>| sql.starts_with("WITH quota") && sql.contains("UPDATE payments");
        let claim =
            eventually("the worker", async || link.take_statements().into_iter().find(is_it));
        let claim = claim.await.to_string();
        world.reconfigure(&format!("[database]\nurl = '{direct}'")).await;
        fill(&mut world, count).await;
        // Due rows of an account that the running worker does not serve, spread over the table.
        let due = format!(
            "UPDATE payments SET account = 'claimed', due_at = now() WHERE cart_id::int % {} = 1",
            count / 2000
        );
        for sql in [&due, "VACUUM ANALYZE", "CHECKPOINT"] {
            world.db.execute(sql).await.unwrap();
        }
        world.quoin.restart().await;
        Self { world, count, claim, rng: StdRng::seed_from_u64(1) }
    }

    async fn time(&mut self, operation: Operation, cookie: &str) -> Vec<Duration> {
        let world = &self.world;
        let searching = matches!(operation, Operation::ConsoleSearch);
        let mut client =
            Client::to(if searching { &world.quoin.ops_url } else { &world.quoin.url }).await;
        let mut connection = world.db.pool.acquire().await.unwrap();
        client.cookie = cookie.into();
        let mut times = vec![];
        for sample in 0..BATCH {
            // Anywhere in the table. Even numbers are never among the claimed.
            let n = self.rng.random_range(1..=self.count / 2) * 2;
            let (reference, now) = (format!("P0{n:018}"), chrono::Utc::now());
            let (payment, refund) =
                (request(world).signed(), refund_request(&reference, "USD", "1.00").signed());
            let email =
                world.db.column(&format!("SELECT md5('{n}') || '@example.com'")).await.remove(0);
            let started = Instant::now();
            match operation {
                Operation::Intake => drop(client.request_payment(payment).await),
                Operation::Refund => {
                    let reply = client
                        .send(
                            "POST",
                            &format!("/accounts/acme/refund?{refund}"),
                            String::new(),
                            200,
                        )
                        .await;
                    assert!(String::from_utf8_lossy(&reply.body).contains(r#""status":"100""#));
                }
                Operation::WorkerClaim => {
                    let quota = serde_json::json!([{ "account": "claimed", "most": CLAIMED, "until": now }]);
                    let claim =
                        sqlx::query(AssertSqlSafe(self.claim.as_str())).bind(quota).bind(now);
                    assert_eq!(claim.fetch_all(&mut *connection).await.unwrap().len(), CLAIMED);
                }
                Operation::ConsoleSearch => {
                    let typed =
                        [email, format!("2025{n:016}"), format!("charge{n}"), reference.clone()];
                    let reply = client
                        .send(
                            "GET",
                            &format!("/console/payments?q={}", typed[sample % 4]),
                            String::new(),
                            303,
                        )
                        .await;
                    assert!(reply.location.ends_with(&reference));
                }
            }
            times.push(started.elapsed());
        }
        times
    }
}

pub async fn run(cluster: &Cluster) {
    println!(
        "100,000 and 1,000,000 payments stored, one at a time, {SAMPLES} samples (goal: medians within 1.25):"
    );
    let mut sides = vec![];
    for count in [100_000, 1_000_000] {
        let stocked = Stocked::new(cluster, count).await;
        sides.push((Operator::log_in(&stocked.world, "reading").await.cookie, stocked));
    }
    // Refunds come last, since their webhooks keep the worker busy afterwards.
    for operation in
        [Operation::Intake, Operation::WorkerClaim, Operation::ConsoleSearch, Operation::Refund]
    {
        let mut times = [vec![], vec![]];
        for _ in 0..SAMPLES / BATCH {
            for ((cookie, stocked), times) in sides.iter_mut().zip(&mut times) {
                times.extend(stocked.time(operation, cookie).await);
            }
        }
        let [small, large] = times.map(|mut times| percentile(&mut times, 50));
        println!(
            "  {operation:?}: {small:.2?} and {large:.2?}, ratio {:.2}",
            large.as_secs_f64() / small.as_secs_f64()
        );
    }
    let large = &sides[1].1.world;
    large.outbox_drained().await;
    crate::console::time_pages(large).await;
}
