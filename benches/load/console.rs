//! Each console page with 1,000,000 payments stored, 300,000 of them in the last fortnight.

use std::time::{Duration, Instant};

use crate::{
    client::Client,
    percentile,
    support::{World, operator::Operator},
};

const VIEWS: usize = 9;
const PAGES: [&str; 28] = [
    "",
    "/payments",
    "/payments?state=paid",
    "/payments?state=failed",
    "/payments?state=open",
    "/payments?account=acme",
    "/payments?q=safety",
    "/payments?q=unit+123",
    "/payments?q=learner+c4ca",
    "/payments?q=c4ca4238",
    "/payments?q=nothing+like+it",
    "/payments/P0000000000000500000",
    "/payments/P0000000000000500000/erase",
    "/cases",
    "/reconciliation",
    "/settlements",
    "/verifications",
    "/messages",
    "/setup",
    "/month-end",
    "/month-end?account=acme",
    "/month-end?from=2020-01-01",
    "/month-end?from=2020-01-01&to=2999-01-01",
    "/entries?account=acme&currency=USD&figure=gross",
    "/entries?account=acme&currency=USD&figure=refunds",
    "/entries?account=acme&currency=USD&figure=lost_disputes",
    "/entries?payment=P0000000000000500000",
    "/payments?q=UTR0000000",
];

pub async fn time_pages(world: &World) {
    println!("console pages, the first view and the median of {VIEWS} (goal: under 200ms):");
    let mut client = Client::to(&world.quoin.ops_url).await;
    client.cookie = Operator::log_in(world, "acting").await.cookie;
    let yesterday = chrono::Utc::now().date_naive() - chrono::Days::new(1);
    let closing = format!("/close?account=acme&through={yesterday}");
    for page in PAGES.into_iter().chain([&*closing]) {
        let mut times: Vec<Duration> = vec![];
        for _ in 0..VIEWS {
            let started = Instant::now();
            client.send("GET", &format!("/console{page}"), String::new(), 200).await;
            times.push(started.elapsed());
        }
        let (first, median) = (times[0], percentile(&mut times, 50));
        println!("  {first:7.0?} {median:7.0?}  /console{page}");
    }
}
