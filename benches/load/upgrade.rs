//! An upgrade from the build in `QUOIN_PREVIOUS`, while purchases and refunds go on.

use std::{
    cell::{Cell, RefCell},
    time::{Duration, Instant},
};

use futures_util::future::join_all;
use reqwest::RequestBuilder;

use crate::{
    fill_as_released,
    support::{
        Seen, World,
        cluster::Cluster,
        database::Database,
        http,
        learner::post_form,
        portal::{KEY, Portal, refund_request},
        process::Quoin,
        world::{refund_answer, settings},
    },
};

const LEARNERS: usize = 8;
const STAGE: Duration = Duration::from_secs(8);

/// What the learners meet in one stage.
#[derive(Debug, Default)]
struct Met {
    purchases: usize,
    errors: usize,
    longest_wait: Duration,
}

struct Load<'a> {
    portal: &'a Portal,
    /// The instances that the proxy would send to, in turn.
    urls: RefCell<Vec<String>>,
    turn: Cell<usize>,
    met: RefCell<Met>,
    stops: Cell<bool>,
}

impl Load<'_> {
    /// Repeats a request until some instance answers it.
    async fn send(&self, request: impl Fn(&str) -> RequestBuilder) -> Seen {
        let started = Instant::now();
        loop {
            self.turn.set(self.turn.get() + 1);
            let url = self.urls.borrow().iter().cycle().nth(self.turn.get() % 6).unwrap().clone();
            let reply =
                request(&url).send().await.ok().filter(|reply| !reply.status().is_server_error());
            if let Some(reply) = reply {
                let (status, headers) = (reply.status(), reply.headers().clone());
                let body = reply.text().await.unwrap();
                let met = &mut self.met.borrow_mut();
                met.longest_wait = met.longest_wait.max(started.elapsed());
                return Seen { status, headers, body };
            }
            self.met.borrow_mut().errors += 1;
            assert!(started.elapsed() < Duration::from_secs(60), "no instance answers");
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
    }

    /// Gives the id of each purchase and refund, all of which must succeed.
    async fn buy_and_refund(&self) -> Vec<String> {
        let mut ids = vec![];
        while !self.stops.get() {
            let request = self.portal.payment_request();
            let arrived = self
                .send(|url| post_form(&format!("{url}/accounts/acme/pay"), request.signed()))
                .await;
            let token = arrived.header("location").rsplit('/').next().unwrap();
            let press = |action| {
                self.send(move |url| post_form(&format!("{url}/checkout/{token}"), action))
            };
            press("action=pay").await;
            let paid = press("action=approve").await.answer();
            let refund = refund_request(paid.get("transaction_id"), "USD", "40.00");
            let answer = self
                .send(|url| http().post(format!("{url}/accounts/acme/refund?{}", refund.signed())))
                .await;
            assert_ne!(refund_answer(&answer).verified(KEY).status(), "101");
            ids.extend([request.id().to_owned(), refund.id().to_owned()]);
            self.met.borrow_mut().purchases += 1;
        }
        ids
    }

    async fn end_stage(&self, name: &str) {
        tokio::time::sleep(STAGE).await;
        println!("  {name}: {:.2?}", self.met.take());
    }
}

pub async fn run(cluster: &Cluster) {
    let previous = std::env::var_os("QUOIN_PREVIOUS").expect("run scripts/try-upgrade");
    println!("an upgrade with 1,000,000 payments stored, under {LEARNERS} learners:");
    let (db, portal) = (Database::on(cluster).await, Portal::start().await);
    let settings =
        settings(db.url.as_str(), &portal.url, "accounts.acme.confirmation_window = '10m'");
    let quoin = Quoin::start_build(previous.into(), settings.clone(), "warn").await;
    let mut world = World { quoin, portal: portal.clone(), db };
    fill_as_released(&mut world, 1_000_000).await;
    world.db.execute("VACUUM ANALYZE").await.unwrap();
    world.quoin.restart().await;

    let earlier_refunds = world.db.count("sandbox_refunds").await;
    let urls = RefCell::new(vec![world.quoin.url.clone()]);
    let load = Load {
        portal: &portal,
        urls,
        turn: 0.into(),
        met: RefCell::default(),
        stops: false.into(),
    };
    let upgrade = async {
        load.end_stage("the old one alone").await;
        let started = Instant::now();
        let migrated = tokio::process::Command::from(world.quoin.command(&["migrate"]))
            .output()
            .await
            .unwrap();
        assert!(migrated.status.success(), "{migrated:?}");
        println!("  `quoin migrate` took {:.2?}", started.elapsed());
        load.end_stage("the old one, through the migrations").await;
        let (new, began) = (Quoin::start(settings, "warn").await, Instant::now());
        load.urls.borrow_mut().push(new.url.clone());
        load.end_stage("both, taking turns within each purchase").await;
        assert!(world.quoin.process.terminate().await.success());
        load.urls.borrow_mut().remove(0);
        load.end_stage("the new one alone").await;
        while world.db.count("ledger_upgrade WHERE reached IS NOT NULL").await > 0 {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        println!("  every stored payment was posted {:.0?} after it started", began.elapsed());
        load.end_stage("meanwhile").await;
        load.stops.set(true);
        new
    };
    let (ids, new) = tokio::join!(join_all((0..LEARNERS).map(|_| load.buy_and_refund())), upgrade);

    world.outbox_drained().await;
    let heard: std::collections::HashSet<_> = portal
        .books()
        .webhooks
        .iter()
        .filter(|hook| hook.fields.status() == "100")
        .map(|hook| hook.fields.id().to_owned())
        .collect();
    let ids = ids.concat();
    assert!(ids.iter().all(|id| heard.contains(id)));
    assert_eq!((world.db.count("sandbox_refunds").await - earlier_refunds) * 2, ids.len());
    assert_eq!(world.open_cases().await, [""; 0]);
    assert!(!(world.quoin.process.log() + &new.process.log()).contains("refused a statement"));
    assert!(world.quoin.run(&["export", "--format", "journal", "--by", "day"], b"").ok);
    let balance =
        "SELECT (SELECT sum(provider) FROM ledger) - (SELECT sum(paid_amount) FROM orders)
        + (SELECT sum(amount) FROM refunds WHERE state = 'succeeded') = 0";
    assert_eq!(world.db.column(balance).await, ["t"]);
    println!("  all {} purchases were confirmed, and refunded once each", ids.len() / 2);
}
