//! Two instances under seeded faults, after which everyone's books must agree.
//!
//! `QUOIN_FAULT_SEED` and `QUOIN_FAULT_PAYMENTS` choose another run. The seed fixes every choice;
//! how they interleave is up to the scheduler, so a failure may need a few runs to come back.

mod allowance;
mod audit;
mod crowd;
mod gateway;
mod purchase;
mod rare;
mod refund;
mod scanned;
mod stage;
mod transaction;
mod verdict;
mod weather;

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use rand::{SeedableRng, rngs::StdRng};
use tokio_util::sync::CancellationToken;

use self::{
    allowance::Allowance,
    audit::Audit,
    gateway::Gateway,
    scanned::{Issuer, Scanned},
    stage::Stage,
};
use crate::support::{
    cashfree::Cashfree,
    database::Database,
    finzen::Finzen,
    hosted::{Hosted, Kind},
    link::Link,
    payconnect::PayConnect,
    portal::Portal,
    process::Quoin,
    world::settings,
};

const WINDOW: Duration = Duration::from_secs(10);
const ARRIVAL_GAP: Duration = Duration::from_millis(70);
fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

fn account(name: &str, provider: &str, late: &str, unsettled: &str) -> String {
    format!(
        "[accounts.{name}]\nproviders = ['{provider}']\nconfirmation_window = '{}s'\nlate_payment = '{late}'\nunsettled_refund = '{unsettled}'\n\
         report = {{ key_column = 'Id', amount_column = 'Total' }}\n",
        WINDOW.as_secs()
    )
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "slow"]
async fn the_books_agree_after_faults_at_cashfree() {
    run_against(Gateway::Cashfree(Cashfree::start().await)).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "slow"]
async fn the_books_agree_after_faults_at_razorpay() {
    run_against(Gateway::Hosted(Hosted::start(Kind::Razorpay).await)).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "slow"]
async fn the_books_agree_after_faults_at_hyperswitch() {
    run_against(Gateway::Hosted(Hosted::start(Kind::Hyperswitch).await)).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "slow"]
async fn the_books_agree_after_faults_at_an_adapter() {
    run_against(Gateway::Hosted(Hosted::start(Kind::Adapter).await)).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "slow"]
async fn the_books_agree_after_faults_at_finzen() {
    run_against(Gateway::Scanned(Scanned::new(Issuer::Finzen(Finzen::start().await)))).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "slow"]
async fn the_books_agree_after_faults_at_payconnect() {
    run_against(Gateway::Scanned(Scanned::new(Issuer::PayConnect(PayConnect::start().await))))
        .await;
}

async fn run_against(gateway: Gateway) {
    let (seed, payments) = (setting("QUOIN_FAULT_SEED", 1), setting("QUOIN_FAULT_PAYMENTS", 200));
    verdict::give_last(seed, run(gateway, seed, payments as usize)).await;
}

async fn run(gateway: Gateway, seed: u64, payments: usize) {
    let (started, mut rng) = (Instant::now(), StdRng::seed_from_u64(seed));
    let (db, portal) = (Database::new().await, Portal::start().await);
    let allowance = Allowance::for_a_run_of(payments);
    gateway.weather(|weather| weather.limits = allowance.at(&gateway));
    let (provider, table) = gateway.settings(&allowance);
    let changes = format!(
        "server.outbound_timeout = '1s'\n{}{}{table}",
        account("acme", provider, "review", "confirm"),
        account("strict", provider, "refund", "lapse"),
    );
    let (name, mut instances) = (std::thread::current().name().unwrap().to_owned(), vec![]);
    for _ in 0..2 {
        let link = Link::to(&db.url).await;
        let settings = settings(link.url.as_str(), &portal.url, &changes);
        instances.push((Quoin::start(settings, "warn").await, link));
    }
    let urls = instances.iter().map(|(quoin, _)| quoin.url.clone()).collect();
    let stage = Arc::new(Stage { urls, portal, gateway, complaints: Default::default() });

    weather::disturb_messages(&stage, &mut rng);
    let (storm, calm) = (CancellationToken::new(), CancellationToken::new());
    let weather_rng = StdRng::from_rng(&mut rng);
    let (purchases, blows, limits_reached, when_closed) = tokio::join!(
        async {
            let _calm_afterwards = calm.clone().drop_guard();
            crowd::play(&stage, payments, rng, &storm).await
        },
        async {
            storm.cancelled().await;
            weather::strike(&stage, &mut instances, weather_rng, &calm).await
        },
        allowance::watch(&db, &calm),
        audit::ledger::close_midway(&db, payments),
    );
    weather::clear(&stage);
    let played = started.elapsed();

    // Waits between polls grow with a payment's age, so a long run takes longer to come to rest.
    let mut audit = Audit::at_rest(&stage, &db, Duration::from_secs(90) + played * 2).await;
    purchases.iter().for_each(|purchase| audit.purchase(purchase));
    audit.reconciliation(&purchases, &instances[0].0, &db).await;
    audit.ledger(&instances[0].0, &db, &when_closed).await;
    audit.whole_run(payments, &blows, &limits_reached);
    instances.iter().for_each(|(quoin, _)| audit.log(&quoin.process.log()));
    println!(
        "{name}, seed {seed}, {payments} payments, played in {played:.0?}\n{blows:?}\n\
         limits reached: {limits_reached:?}\n{:#?}",
        audit.endings
    );
    verdict::fail_on(&audit.findings, &db).await;
}
