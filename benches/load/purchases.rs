//! Whole purchases at Cashfree's stand-in: five requests, a notice and a webhook each. With
//! `QUOIN_PREVIOUS` naming another build, the two take turns.

use std::{
    path::Path,
    time::{Duration, Instant},
};

use futures_util::future::join_all;

use crate::{
    CONNECTIONS,
    client::Client,
    intake::request,
    peak_megabytes, percentile, start_build,
    support::{
        World,
        cashfree::{self, Cashfree},
        cluster::Cluster,
        link::Link,
        process::executable,
    },
};

/// Rounds of one build differ by a fifth, so fewer could not tell two builds apart.
const ROUNDS: usize = 15;
const IDLE_PURCHASES: usize = 5;
const CLASS: usize = 200;
const LENGTH: Duration = Duration::from_secs(14);
const WATCHED: Duration = Duration::from_secs(6);
const DELIBERATE_DELAY: Duration = Duration::from_secs(3);
/// Cashfree's own would allow under two purchases a second.
const NO_LIMITS: &str = "calls_per_minute = { create_order = 0, get_order = 0, get_payments = 0 }";

/// Through the sandbox.
pub async fn purchase(world: &World, client: &mut Client) {
    let page = client.request_payment(request(world).signed()).await;
    client.send("GET", &page, String::new(), 200).await;
    client.send("POST", &page, "action=pay".into(), 303).await;
    client.send("GET", &page, String::new(), 200).await;
    let back = client.send("POST", &page, "action=approve".into(), 303).await;
    assert!(back.location.contains("&status=100&"));
}

struct Shop {
    world: World,
    cashfree: Cashfree,
}

struct Round {
    rate: f64,
    megabytes: u64,
    /// From the commit to the webhook's answer, less the deliberate delay.
    lags: Vec<Duration>,
}

impl Shop {
    async fn open(cluster: &Cluster, build: &Path, limits: &str) -> Self {
        let cashfree = Cashfree::start().await;
        let changes = format!(
            "accounts.acme.providers = ['india']\n{}{limits}\n",
            cashfree.settings("cashfree")
        );
        Self { world: start_build(cluster, build, &changes).await, cashfree }
    }

    async fn sell(&self, client: &mut Client) {
        let form = request(&self.world).priced("INR", "1499.50").signed();
        let page = client.request_payment(form).await;
        client.send("GET", &page, String::new(), 200).await;
        client.send("POST", &page, "action=pay".into(), 303).await;
        let shown = client.send("GET", &page, String::new(), 200).await.body;
        let (_, session) =
            str::from_utf8(&shown).unwrap().split_once("data-session=\"session_").unwrap();
        let notice = self.cashfree.attempt(session.split('"').next().unwrap(), "SUCCESS").unwrap();
        let notice = cashfree::webhook(&self.world.quoin.url, cashfree::SECRET, notice.to_string());
        client.forward(notice.build().unwrap(), 200).await;
        let back = client.send("GET", &format!("{page}/return"), String::new(), 303).await;
        assert!(back.location.contains("&status=100&"));
    }

    async fn lags(&self) -> Vec<Duration> {
        let waits = self
            .world
            .db
            .column("SELECT extract(epoch FROM delivered_at - queued_at) FROM webhooks");
        let lag = |wait: &String| Duration::from_secs_f64(wait.parse().unwrap()) - DELIBERATE_DELAY;
        waits.await.iter().map(lag).collect()
    }

    async fn sell_flat_out(self) -> Round {
        let (world, started) = (&self.world, Instant::now());
        let connection = async |_| {
            let (mut client, mut count) = (Client::to(&world.quoin.url).await, 0);
            while started.elapsed() < LENGTH {
                self.sell(&mut client).await;
                count += 1;
            }
            count
        };
        let count: usize = join_all((0..CONNECTIONS).map(connection)).await.into_iter().sum();
        world.outbox_drained().await;
        let arrivals: Vec<_> = world.portal.books().webhooks.iter().map(|hook| hook.at).collect();
        assert_eq!(arrivals.len(), count);
        // The first seconds have no webhooks to send yet, so they are left out.
        let steady = started + 2 * DELIBERATE_DELAY..started + LENGTH;
        let delivered = arrivals.iter().filter(|at| steady.contains(*at)).count();
        Round {
            rate: delivered as f64 / (steady.end - steady.start).as_secs_f64(),
            megabytes: peak_megabytes(world.quoin.process.pid()).unwrap_or_default(),
            lags: self.lags().await,
        }
    }

    /// Gives how long the last took.
    async fn sell_to_a_class(self) -> Duration {
        let started = Instant::now();
        join_all(
            (0..CLASS).map(async |_| self.sell(&mut Client::to(&self.world.quoin.url).await).await),
        )
        .await;
        started.elapsed()
    }

    /// Every statement counts, the watch's too.
    async fn sell_when_idle(mut self) -> String {
        let link = Link::to(&self.world.db.url).await;
        self.world.reconfigure(&format!("[database]\nurl = '{}'", link.url)).await;
        let (mut counts, mut idle) = (vec![], 0);
        // The first opens connections.
        for _ in 0..=IDLE_PURCHASES {
            tokio::time::sleep(WATCHED / 2).await;
            link.take_statements();
            let end = tokio::time::sleep(WATCHED);
            self.sell(&mut Client::to(&self.world.quoin.url).await).await;
            end.await;
            counts.push(link.take_statements().len());
        }
        for _ in 0..2 {
            tokio::time::sleep(WATCHED).await;
            idle = link.take_statements().len();
        }
        let lag = percentile(&mut self.lags().await, 50);
        format!(
            "{:?} statements in {WATCHED:?}, and {idle} with no purchase; webhook p50 {lag:.0?}",
            &counts[1..]
        )
    }
}

pub async fn run(cluster: &Cluster) {
    let previous = std::env::var_os("QUOIN_PREVIOUS").map(|path| ("previous", path.into()));
    let builds: Vec<_> = [("this build", executable())].into_iter().chain(previous).collect();
    println!(
        "whole purchases at Cashfree's stand-in, {CONNECTIONS} connections, {LENGTH:?} a round:"
    );
    let mut rounds: Vec<Vec<Round>> = builds.iter().map(|_| vec![]).collect();
    for round in 0..ROUNDS {
        // Each goes first in turn, so that a drift in the machine's speed favours neither.
        for place in (0..builds.len()).map(|place| (place + round) % builds.len()) {
            rounds[place]
                .push(Shop::open(cluster, &builds[place].1, NO_LIMITS).await.sell_flat_out().await);
        }
    }
    for ((name, _), rounds) in builds.iter().zip(&rounds) {
        let rates: Vec<_> = rounds.iter().map(|round| round.rate).collect();
        let mut lags: Vec<_> = rounds.iter().flat_map(|round| round.lags.clone()).collect();
        println!(
            "  {name}: {:.0}/s, the median of {rates:.0?}; webhook p99 {:.0?} beyond its delay; peak {} MB",
            median(rates.clone()),
            percentile(&mut lags, 99),
            rounds.iter().map(|round| round.megabytes).max().unwrap_or_default()
        );
    }
    if let [this, previous] = &rounds[..] {
        let ratios: Vec<_> = this.iter().zip(previous).map(|(a, b)| a.rate / b.rate).collect();
        println!("  ratio: {:.2}, the median of {ratios:.2?}", median(ratios.clone()));
    }
    for (name, build) in &builds {
        let took = Shop::open(cluster, build, NO_LIMITS).await.sell_to_a_class().await;
        println!(
            "  {name}: {CLASS} learners who begin at once, on a new service, have all paid in {took:.1?}"
        );
    }
    println!("one purchase on an idle service, with Cashfree's limits:");
    for (name, build) in &builds {
        println!("  {name}: {}", Shop::open(cluster, build, "").await.sell_when_idle().await);
    }
}

fn median(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}
