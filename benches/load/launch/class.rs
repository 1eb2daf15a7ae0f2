//! A class is cancelled. A quarter of its refunds are then held, with no notice, and a quarter fail.

use std::time::{Duration, Instant};

use futures_util::future::join_all;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use tokio::time::{sleep, sleep_until};

use super::{
    Findings,
    day::{Day, WINDOW},
};
use crate::support::cluster::Cluster;

pub const SEATS: u32 = 200;
const ALL_REFUNDS_COME_WITHIN: Duration = Duration::from_secs(22);
const PURCHASE_GAP: Duration = Duration::from_millis(750);
const LONGEST_ANSWER: Duration = Duration::from_secs(6);

struct Seat {
    is_sound: bool,
    was_reported: bool,
    answered_in: Duration,
}

pub async fn cancelled_class(cluster: &Cluster) -> Findings {
    let day = Day::start(cluster).await;
    let buy = async |seat| {
        sleep(PURCHASE_GAP * seat).await;
        let visit = day.visit().await;
        day.notify(&day.pay(&visit)).await;
        visit.come_back().await;
        visit.order
    };
    let orders = join_all((0..SEATS).map(buy)).await;
    let seats = join_all((0..).zip(&orders).map(|(seat, order)| refund(&day, seat, order))).await;

    let reported = |is_sound| {
        seats.iter().filter(|seat| seat.is_sound == is_sound && seat.was_reported).count()
    };
    let slowest = seats.iter().map(|seat| seat.answered_in).max().unwrap();
    let (half, refused) = (SEATS as usize / 2, day.cashfree.inner().weather.limits.exceeded);
    vec![
        (
            format!(
                "held or cancelled, and reported as done: {} of {half} (goal: none)",
                reported(false)
            ),
            reported(false) == 0,
        ),
        (
            format!(
                "still pending, and confirmed in time: {} of {half} (goal: all)",
                reported(true)
            ),
            reported(true) == half,
        ),
        (
            format!("slowest answer: {slowest:.0?} (goal: within {LONGEST_ANSWER:?})"),
            slowest <= LONGEST_ANSWER,
        ),
        (
            format!(
                "answered 429: {refused} (goal: none); most in a minute: {}",
                day.busiest_minutes()
            ),
            refused == 0,
        ),
    ]
}

async fn refund(day: &Day, seat: u32, order: &str) -> Seat {
    sleep(ALL_REFUNDS_COME_WITHIN / SEATS * seat).await;
    let asked = Instant::now();
    let answer = day.world.refund(order, "INR", "4999.00").await;
    let answered_in = asked.elapsed();
    let id = answer.get("refund_transaction_id");
    while day.cashfree.order(order).refunds.is_empty() && asked.elapsed() < WINDOW {
        sleep(Duration::from_secs(1)).await;
    }
    sleep(Duration::from_secs(StdRng::seed_from_u64(seat.into()).random_range(1..50))).await;
    match seat % 4 {
        0 => drop(day.cashfree.settle_refund(order, id, "ONHOLD")),
        1 => day.notify(&day.cashfree.settle_refund(order, id, "CANCELLED")).await,
        _ => {}
    }
    sleep_until((asked + WINDOW).into()).await;
    let was_reported = day.world.portal.heard(answer.id()).contains(&"100".into());
    Seat { is_sound: seat % 4 > 1, was_reported, answered_in }
}
