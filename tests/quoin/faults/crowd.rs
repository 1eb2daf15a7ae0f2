//! Who arrives when. Arrivals wait for room, so that a busy machine makes the run longer instead
//! of leaving most learners with no time to pay.

use std::{sync::Arc, time::Duration};

use rand::{SeedableRng, rngs::StdRng};
use tokio::{
    sync::Semaphore,
    task::JoinSet,
    time::{MissedTickBehavior, interval, sleep},
};
use tokio_util::sync::CancellationToken;

use super::{
    ARRIVAL_GAP,
    purchase::Purchase,
    refund::Plan,
    stage::{Actor, Stage},
};

/// No more arrive in a minute, so that the rate limits suit a fast machine and a slow one alike.
pub const WAVE: usize = 200;
const WAITING_FOR_AN_ORDER: usize = 10;
const SPARED_AT_ONCE: u32 = 8;
/// Their refunds would keep the run going for two more windows.
const LAST_WITHOUT_REFUNDS: usize = 70;

/// In the first quarter every other learner's payment is spared all faults. The storm, which nobody
/// can be spared, begins once those have their results.
pub async fn play(
    stage: &Arc<Stage>,
    payments: usize,
    mut rng: StdRng,
    storm: &CancellationToken,
) -> Vec<Purchase> {
    let queue = Arc::new(Semaphore::new(WAITING_FOR_AN_ORDER));
    let shelter = Arc::new(Semaphore::new(SPARED_AT_ONCE as usize));
    let mut purchases = JoinSet::new();
    let mut waves = interval(Duration::from_secs(60));
    waves.set_missed_tick_behavior(MissedTickBehavior::Delay);
    for number in 0..payments {
        if number % WAVE == 0 {
            waves.tick().await;
        }
        if number == payments / 4 {
            drop(shelter.acquire_many(SPARED_AT_ONCE).await);
            storm.cancel();
        }
        let is_spared = number < payments / 4 && number % 2 == 0;
        let sheltered = if is_spared { shelter.clone().acquire_owned().await.ok() } else { None };
        let queueing = queue.clone().acquire_owned().await;
        // Taken in turns, so that every run has each plan under each policy.
        let account = ["strict", "acme"][number / 2 % 2];
        let plan = match payments - number {
            ..=LAST_WITHOUT_REFUNDS => Plan::NoRefund,
            _ if stage.gateway.scanned().is_some() => Plan::NoRefund,
            _ => Plan::IN_TURN[number % Plan::IN_TURN.len()],
        };
        let mut actor = Actor::new(stage.clone(), StdRng::from_rng(&mut rng), account);
        actor.spare(is_spared);
        purchases.spawn(async move {
            let mut purchase = Purchase::begin(&mut actor).await;
            drop(queueing);
            purchase.pay(&mut actor).await;
            drop(sheltered);
            actor.spare(false);
            purchase.refund(&mut actor, plan).await;
            actor.finish().await;
            purchase
        });
        sleep(ARRIVAL_GAP).await;
    }
    purchases.join_all().await
}
