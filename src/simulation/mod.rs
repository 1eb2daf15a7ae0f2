//! A deterministic simulation: the real flows and rules on tokio's paused clock, among models of
//! the providers, the portal and the storage that fail in every way we know of. Each payment has a
//! seed of its own, and replays alone.
//!
//! `QUOIN_SIMULATION_PAYMENTS` says how many to play, and `QUOIN_SIMULATION_SEED` the first seed.
//! `QUOIN_SIMULATION_UNTIL` names a verdict at which to stop early.
//! `QUOIN_SIMULATION_HISTORIES` prints that many of their histories, to compare across a change.

mod api;
mod audit;
mod books;
mod chance;
mod commits;
mod endings;
mod ledger;
mod link;
mod nearby;
mod parties;
mod portal;
mod run;
mod service;
mod statement;
mod storage;
mod storage_tests;
mod verdict;
mod world;

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
    sync::Mutex,
    thread,
};

const USUAL_PAYMENTS: u64 = 500;
/// Fewer than these say nothing about how often an ending is reached. `.ci/run` plays as many.
const TELLING_PAYMENTS: u64 = 2000;

fn setting(name: &str) -> Option<u64> {
    let value = std::env::var(name).ok()?;
    Some(value.parse().unwrap_or_else(|_| panic!("{name} is not a whole number: {value}")))
}

fn history(seed: u64) -> String {
    let world = run::play(seed, true);
    let mut lines = world.trace.as_ref().unwrap().borrow().lines.clone();
    for storage::Case { raised: case, is_open } in &world.storage.borrow().cases {
        let state = if *is_open { "open" } else { "closed" };
        lines += &format!("{state} case {} about {}\n", case.kind, case.subject);
    }
    lines
}

#[derive(Default)]
struct Tally {
    /// The seeds that failed, by verdict.
    failures: BTreeMap<&'static str, BTreeSet<u64>>,
    reached: BTreeMap<(&'static str, u64), u64>,
}

/// Payments share nothing, so the threads change no result.
fn play_all(seeds: Range<u64>) -> Tally {
    let (seeds, tally) = (Mutex::new(seeds), Mutex::new(Tally::default()));
    let until = std::env::var("QUOIN_SIMULATION_UNTIL").unwrap_or_default();
    let is_over = || tally.lock().unwrap().failures.contains_key(until.as_str());
    let next_seed = || seeds.lock().unwrap().next().filter(|_| !is_over());
    let play = || {
        while let Some(seed) = next_seed() {
            let world = run::play(seed, false);
            let (verdict, endings) = (audit::audit(&world), endings::endings(&world));
            let mut tally = tally.lock().unwrap();
            if let Err(verdict) = verdict {
                tally.failures.entry(verdict).or_default().insert(seed);
            }
            for (ending, least, is_reached) in endings {
                *tally.reached.entry((ending, least)).or_default() += u64::from(is_reached);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(play);
        }
    });
    tally.into_inner().unwrap()
}

#[test]
fn the_books_agree_whatever_fails() {
    let payments = setting("QUOIN_SIMULATION_PAYMENTS").unwrap_or(USUAL_PAYMENTS);
    let first = setting("QUOIN_SIMULATION_SEED").unwrap_or(0);
    for seed in first..first + setting("QUOIN_SIMULATION_HISTORIES").unwrap_or(0) {
        println!("Seed {seed}\n{}", history(seed));
    }
    let Tally { failures, mut reached } = play_all(first..first + payments);
    for ((ending, _), count) in &reached {
        println!("{count:8} {ending}");
    }
    for (verdict, seeds) in &failures {
        let some: Vec<_> = seeds.iter().take(5).collect();
        println!("{verdict}: {} payments, such as {some:?}", seeds.len());
    }
    if let Some((verdict, seeds)) = failures.first_key_value()
        && let Some(&seed) = seeds.first()
    {
        let replay = format!("QUOIN_SIMULATION_SEED={seed} QUOIN_SIMULATION_PAYMENTS=1");
        panic!("{verdict}\nReplay with {replay}\n{}", history(seed));
    }
    reached.retain(|(_, least), count| *count * 1000 < least * payments);
    assert!(payments < TELLING_PAYMENTS || reached.is_empty(), "too seldom reached: {reached:?}");
}

/// Too rare for the usual run.
#[test]
fn rare_seeds_agree() {
    let unsent_refund_keeps_the_tax = [3491, 19_059];
    let refund_precedes_a_further_charge = [584_123, 715_263, 725_665, 752_381];
    let reported_refund_fails_with_no_request = [205_421, 653_999, 943_097];
    let others = [474_611, 657_519, 869_815, 993_755];
    let seeds = [
        &unsent_refund_keeps_the_tax[..],
        &refund_precedes_a_further_charge,
        &reported_refund_fails_with_no_request,
        &others,
    ];
    for seed in seeds.concat() {
        assert_eq!(audit::audit(&run::play(seed, false)), Ok(()), "seed {seed}");
    }
}

#[test]
fn a_seed_replays_exactly() {
    for seed in 0..50 {
        assert_eq!(history(seed), history(seed), "seed {seed}");
        assert_ne!(history(seed), history(seed + 1), "seed {seed}");
    }
}
