//! A launch day, an ordinary one and a cancelled class, side by side and in real time, each against
//! a Cashfree that enforces its production limits. A missed goal fails the benchmark.

mod class;
mod day;

use std::time::Duration;

use futures_util::future::join_all;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use tokio::time::sleep;

use self::day::{Day, WINDOW};
use crate::{percentile, support::cluster::Cluster};

const MINUTES: u32 = 10;
const LAUNCH_LEARNERS_A_MINUTE: u32 = 150;
const ORDINARY_LEARNERS_A_MINUTE: u32 = 20;
const PROMPT_RETURN: Duration = Duration::from_secs(3);
const MOST_CALLS_FOR_AN_ABANDONED_ORDER: u32 = 15;

/// Each line that was measured, and whether it met its goal.
type Findings = Vec<(String, bool)>;

pub async fn run(cluster: &Cluster) {
    println!(
        "a launch day, an ordinary one and a cancelled class, which take about {} minutes:",
        2 * MINUTES
    );
    let (launch, ordinary, class) = tokio::join!(
        launch_day(cluster),
        day_without_notices(cluster),
        class::cancelled_class(cluster)
    );
    let days = [
        (format!("{LAUNCH_LEARNERS_A_MINUTE} learners a minute, half paying"), launch),
        (format!("{ORDINARY_LEARNERS_A_MINUTE} a minute, with no notices or returns"), ordinary),
        (format!("{} refunds at once", class::SEATS), class),
    ];
    for (title, findings) in &days {
        println!("  {title}:");
        for (line, met) in findings {
            println!("    {line}{}", if *met { "" } else { "  MISSED" });
        }
    }
    assert!(
        days.iter().flat_map(|(_, findings)| findings).all(|(_, met)| *met),
        "a goal is missed"
    );
}

async fn launch_day(cluster: &Cluster) -> Findings {
    let day = Day::start(cluster).await;
    let pay = async |mut rng: StdRng| {
        let visit = day.visit().await;
        sleep(Duration::from_millis(rng.random_range(10_000..90_000))).await;
        let notice = day.pay(&visit);
        // Either may come first, and they often overlap.
        let [notice_lag, return_lag] =
            [(); 2].map(|()| Duration::from_millis(rng.random_range(0..1500)));
        let notify = async {
            sleep(notice_lag).await;
            day.notify(&notice).await;
        };
        let come_back = async {
            sleep(return_lag).await;
            visit.come_back().await
        };
        tokio::join!(notify, come_back).1
    };
    let (returns, abandoned) = crowd(&day, LAUNCH_LEARNERS_A_MINUTE, pay).await;

    let succeeded = returns.iter().filter(|(answer, _)| answer.status() == "100").count();
    let mut waits: Vec<_> = returns.iter().map(|(_, wait)| *wait).collect();
    let [median, slow, slowest] = [50, 99, 100].map(|percent| percentile(&mut waits, percent));
    let mut findings = vec![
        (
            format!("back with the Success Code: {succeeded} of {} (goal: all)", returns.len()),
            succeeded == returns.len(),
        ),
        (
            format!(
                "return to result: p50 {median:.0?}, p99 {slow:.0?}, longest {slowest:.0?} \
                 (goal: p99 within {PROMPT_RETURN:?})"
            ),
            slow <= PROMPT_RETURN,
        ),
    ];
    findings.extend(cost_to_the_provider(&day, &abandoned).await);
    findings
}

/// Only polling can find these payments, which are made at any time up to the cutoff.
async fn day_without_notices(cluster: &Cluster) -> Findings {
    let day = Day::start(cluster).await;
    let pay = async |mut rng: StdRng| {
        let visit = day.visit().await;
        let longest = if rng.random_bool(0.7) { 90 } else { 530 };
        sleep(Duration::from_secs(rng.random_range(10..longest))).await;
        day.pay(&visit);
        day.wait_for_success_webhook(&visit).await
    };
    let (lags, abandoned) = crowd(&day, ORDINARY_LEARNERS_A_MINUTE, pay).await;

    let mut in_time: Vec<_> = lags.iter().flatten().copied().collect();
    let mut findings = vec![(
        format!(
            "success webhook within {WINDOW:?}: {} of {} (goal: all)",
            in_time.len(),
            lags.len()
        ),
        in_time.len() == lags.len(),
    )];
    if !in_time.is_empty() {
        let [median, slowest] = [50, 100].map(|percent| percentile(&mut in_time, percent));
        findings[0].0 += &format!(", after paying: p50 {median:.0?}, longest {slowest:.0?}");
    }
    findings.extend(cost_to_the_provider(&day, &abandoned).await);
    findings
}

/// An order whose learner walked away.
struct Abandoned {
    order: String,
    closed_in_time: bool,
}

/// Learners arrive evenly. Every other one pays, and the rest walk away at the provider.
async fn crowd<T>(
    day: &Day,
    per_minute: u32,
    pay: impl AsyncFn(StdRng) -> T,
) -> (Vec<T>, Vec<Abandoned>) {
    let (gap, pairs) = (Duration::from_secs(60) / per_minute, per_minute * MINUTES / 2);
    let payers = (0..pairs).map(async |pair| {
        sleep(gap * 2 * pair).await;
        pay(StdRng::seed_from_u64(pair.into())).await
    });
    let leavers = (0..pairs).map(async |pair| {
        sleep(gap * (2 * pair + 1)).await;
        let visit = day.visit().await;
        tokio::time::sleep_until(visit.deadline.into()).await;
        let closed_in_time = day.cashfree.order(&visit.order).status == "TERMINATED";
        Abandoned { order: visit.order, closed_in_time }
    });
    tokio::join!(join_all(payers), join_all(leavers))
}

async fn cost_to_the_provider(day: &Day, abandoned: &[Abandoned]) -> Findings {
    let refused = day.cashfree.inner().weather.limits.exceeded;
    let busiest = day.busiest_minutes();
    let closed = abandoned.iter().filter(|order| order.closed_in_time).count();
    // Once closed, all are polled alike, so the dearest so far are the dearest in the end.
    let mut orders: Vec<_> = abandoned.iter().map(|abandoned| &abandoned.order).collect();
    orders.sort_by_key(|order| std::cmp::Reverse(day.calls_for(order)));
    let (by_the_deadline, mut in_all) = (day.calls_for(orders[0]), 0);
    for order in &orders[..10] {
        day.skip_to_the_end_of(order).await;
        in_all = in_all.max(day.calls_for(order));
    }
    vec![
        (
            format!("answered 429: {refused} (goal: none); most in a minute: {busiest}"),
            refused == 0,
        ),
        (
            format!(
                "abandoned and closed by the deadline: {closed} of {} (goal: all)",
                orders.len()
            ),
            closed == orders.len(),
        ),
        (
            format!(
                "most calls for an abandoned order: {by_the_deadline} until closed, {in_all} in its \
                 life (goal: at most {MOST_CALLS_FOR_AN_ABANDONED_ORDER})"
            ),
            in_all <= MOST_CALLS_FOR_AN_ABANDONED_ORDER,
        ),
    ]
}
