//! The faults: those that meet single messages, and blows that everyone feels.

use std::{collections::BTreeMap, time::Duration};

use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use tokio::time::sleep;
use tokio_util::sync::CancellationToken;

use super::stage::Stage;
use crate::support::{
    link::{Condition, Link},
    mishap::{Mishap, Mishaps, Weather},
    portal::Endpoint,
    process::Quoin,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Blow {
    Kill,
    CutLink,
    SilentLink,
    /// One 429, which holds back every call of its kind.
    Throttle,
}

pub const BLOWS: [Blow; 4] = [Blow::Kill, Blow::CutLink, Blow::SilentLink, Blow::Throttle];

pub fn disturb_messages(stage: &Stage, seeds: &mut StdRng) {
    let mut rng = StdRng::from_rng(seeds);
    stage.portal.books().endpoint = Box::new(move || {
        let faults = [Endpoint::Down, Endpoint::Down, Endpoint::Hanging, Endpoint::LosingAnswers];
        if rng.random_bool(0.3) { *faults.choose(&mut rng).unwrap() } else { Endpoint::Up }
    });
    disturb_calls(stage, seeds, None);
}

fn disturb_calls(stage: &Stage, seeds: &mut StdRng, mut first: Option<Mishap>) {
    let mut rng = StdRng::from_rng(seeds);
    let mishaps: Mishaps = Box::new(move |_| {
        let mishaps = [
            Mishap::AnswerLost,
            Mishap::AnswerLost,
            Mishap::AnswerHangs,
            Mishap::Hang,
            Mishap::Delayed(Duration::from_millis(rng.random_range(100..3000))),
            Mishap::ServerError,
            Mishap::HtmlPage(502),
            Mishap::Unauthorised,
        ];
        first.take().or(mishaps.choose(&mut rng).copied().filter(|_| rng.random_bool(0.2)))
    });
    stage.gateway.weather(|weather| weather.mishaps = Some(mishaps));
}

/// Strikes every few seconds, each way in turn, and counts the blows.
pub async fn strike(
    stage: &Stage,
    instances: &mut [(Quoin, Link)],
    mut rng: StdRng,
    until: &CancellationToken,
) -> BTreeMap<Blow, u32> {
    let mut blows = BTreeMap::new();
    for blow in BLOWS.into_iter().cycle().take_while(|_| !until.is_cancelled()) {
        let (quoin, link) = &mut instances[rng.random_range(0..2)];
        *blows.entry(blow).or_default() += 1;
        match blow {
            Blow::Kill => quoin.process.kill(),
            Blow::CutLink => link.set(Condition::Cut),
            Blow::SilentLink => link.set(Condition::Silent),
            Blow::Throttle => {
                disturb_calls(stage, &mut rng, Some(Mishap::RateLimited { seconds: 1 }));
                continue;
            }
        }
        sleep(Duration::from_millis(rng.random_range(100..1500))).await;
        link.set(Condition::Up);
        if blow == Blow::Kill {
            quoin.restart().await;
        }
        sleep(Duration::from_millis(rng.random_range(500..3000))).await;
    }
    blows
}

pub fn clear(stage: &Stage) {
    stage.portal.set(Endpoint::Up);
    stage.gateway.weather(Weather::clear);
}
