//! Two instances under seeded faults, after which everyone's books must agree.
//!
//! `QUOIN_FAULT_SEED` and `QUOIN_FAULT_PAYMENTS` choose another run. The seed fixes every choice;
//! how they interleave is up to the scheduler, so a failure may need a few runs to come back.

mod audit;
mod story;

use std::{sync::Arc, time::Duration};

use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use tokio::{task::JoinSet, time::sleep};
use tokio_util::sync::CancellationToken;

use self::story::{Stage, Story};
use crate::support::{
    cashfree::Cashfree,
    database::Database,
    link::{Condition, Link},
    mishap::Mishap,
    portal::{Endpoint, Portal},
    process::Quoin,
    world::settings,
};

const WINDOW: Duration = Duration::from_secs(10);
const ARRIVAL_GAP: Duration = Duration::from_millis(if cfg!(debug_assertions) { 70 } else { 25 });

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

fn account(policy: &str, late: &str, unsettled: &str) -> String {
    format!(
        "[accounts.{policy}]\nproviders = ['india']\nconfirmation_window = '{}s'\nlate_payment = '{late}'\nunsettled_refund = '{unsettled}'\n",
        WINDOW.as_secs()
    )
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_books_agree_after_faults() {
    let (seed, payments) = (setting("QUOIN_FAULT_SEED", 1), setting("QUOIN_FAULT_PAYMENTS", 300));
    let mut rng = StdRng::seed_from_u64(seed);
    let (db, portal, cashfree) =
        (Database::new().await, Portal::start().await, Cashfree::start().await);
    let unlimited =
        "create_order get_order get_payments terminate_order create_refund get_refund get_disputes"
            .replace(' ', " = 0\n");
    let changes = format!(
        "server.outbound_timeout = '1s'\n{}{}{}[providers.india.calls_per_minute]\n{unlimited} = 0",
        account("acme", "review", "confirm"),
        account("strict", "refund", "lapse"),
        cashfree.settings("cashfree"),
    );
    let mut instances = vec![];
    for _ in 0..2 {
        let link = Link::to(&db.url).await;
        instances.push((
            Quoin::start(settings(link.url.as_str(), &portal.url, &changes), "warn").await,
            link,
        ));
    }
    let urls = instances.iter().map(|(quoin, _)| quoin.url.clone()).collect();
    let stage = Arc::new(Stage { urls, portal: portal.clone(), cashfree: cashfree.clone() });

    disturb_messages(&portal, &cashfree, &mut rng);
    let calm = CancellationToken::new();
    let chaos = disturb_instances(instances, StdRng::from_rng(&mut rng), calm.clone());
    let stories = async {
        let mut stories = JoinSet::new();
        for _ in 0..payments {
            stories.spawn(Story::play(stage.clone(), StdRng::from_rng(&mut rng)));
            sleep(ARRIVAL_GAP).await;
        }
        let _calm_afterwards = calm.drop_guard();
        stories.join_all().await
    };
    let (stories, (instances, blows)) = tokio::join!(stories, chaos);

    portal.set(Endpoint::Up);
    cashfree.recover();
    audit::wait_for_rest(&db, &cashfree).await;
    let tally = audit::check(&stories, &db, &portal, &cashfree).await;
    println!("seed {seed}, {payments} payments; kills, cuts and silences: {blows:?}; {tally:?}");
    assert!(blows.iter().all(|count| *count > 0));
    assert!(
        instances.iter().all(|(quoin, _)| !quoin.process.log().contains("refused a statement"))
    );
}

fn disturb_messages(portal: &Portal, cashfree: &Cashfree, seeds: &mut StdRng) {
    let mut rng = StdRng::from_rng(seeds);
    portal.books().endpoint = Box::new(move || {
        let faults = [Endpoint::Down, Endpoint::Down, Endpoint::Hanging, Endpoint::LosingAnswers];
        if rng.random_bool(0.3) { *faults.choose(&mut rng).unwrap() } else { Endpoint::Up }
    });
    let mut rng = StdRng::from_rng(seeds);
    cashfree.inner().mishaps = Box::new(move |_| {
        let delay = Mishap::Delayed(Duration::from_millis(rng.random_range(100..3000)));
        let mishaps = [
            Mishap::AnswerLost,
            Mishap::AnswerLost,
            Mishap::AnswerHangs,
            Mishap::Hang,
            delay,
            Mishap::ServerError,
            Mishap::HtmlPage(502),
            Mishap::Unauthorised,
            Mishap::RateLimited { seconds: 1 },
        ];
        mishaps.choose(&mut rng).copied().filter(|_| rng.random_bool(0.2))
    });
}

/// Strikes an instance every few seconds, each way in turn, and counts the blows.
async fn disturb_instances(
    mut instances: Vec<(Quoin, Link)>,
    mut rng: StdRng,
    calm: CancellationToken,
) -> (Vec<(Quoin, Link)>, [u32; 3]) {
    let mut blows = [0; 3];
    for way in (0..3).cycle().take_while(|_| !calm.is_cancelled()) {
        sleep(Duration::from_millis(rng.random_range(500..3000))).await;
        let (quoin, link) = &mut instances[rng.random_range(0..2)];
        match way {
            0 => quoin.process.kill(),
            1 => link.set(Condition::Cut),
            _ => link.set(Condition::Silent),
        }
        sleep(Duration::from_millis(rng.random_range(100..1500))).await;
        link.set(Condition::Up);
        if way == 0 {
            quoin.restart().await;
        }
        blows[way] += 1;
    }
    (instances, blows)
}
