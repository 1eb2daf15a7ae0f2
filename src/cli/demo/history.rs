//! Two months of made-up sales and refunds. They go through the real flows, on a clock set back.

use std::{net::Ipv4Addr, sync::Arc};

use anyhow::{Context, Result, bail};
use chrono::TimeDelta;
use tokio::time::Instant;
use tokio_util::sync::CancellationToken;

use super::books::{Books, Course, Status};
use crate::{
    app::{App, Surroundings},
    config::{Account, Settings},
    cornerstone::{Outcome, Transport},
    flows::{
        checkout::{self, Action, Checkout},
        reconcile::{Files, Job},
        refund,
    },
    providers::{Providers, Simulated},
    store::Clock,
};

/// Enough to hold all of last month, whatever today is.
const DAYS: i64 = 62;
const SALES_BY_DAY: [i64; 9] = [2, 3, 1, 4, 2, 0, 1, 3, 2];
/// Every so many days, a learner thinks better of it.
const CANCEL_EVERY: i64 = 5;
/// Every so many days, a sale of some days before is refunded.
const REFUND_EVERY: i64 = 8;

static COURSES: [Course; 3] = [
    Course::taxed("First aid at work (made up)", "INR", ["5000.00", "900.00", "5900.00"]),
    Course::taxed("Spreadsheets in a day (made up)", "INR", ["1500.00", "270.00", "1770.00"]),
    Course::taxed("Negotiation (made up)", "EUR", ["200.00", "38.00", "238.00"]),
];

/// The portal is not listening yet, so it is told of each outcome directly.
pub async fn make_up(present: &App, mut settings: Settings, books: &mut Books) -> Result<()> {
    settings.accounts.values_mut().for_each(|account| account.policy.webhooks = None);
    let surroundings = Surroundings {
        providers: Providers::new(&settings)?,
        records: present.records.clone(),
        store: present.store.clone(),
        client: present.client.clone(),
        clock: Clock::default(),
    };
    let app = Arc::new(App::amid(settings.into(), surroundings));
    let account = app.account(&"demo".into())?;
    let (now, today) = (present.now(), present.calendar().today());
    for days_ago in (1..=DAYS).rev() {
        let set_clock = |minutes| {
            let ago = TimeDelta::days(days_ago) + TimeDelta::minutes(minutes);
            app.clock.set(now - ago, Instant::now());
        };
        let sales = SALES_BY_DAY[days_ago as usize % SALES_BY_DAY.len()];
        for (place, course) in (0..sales).zip(COURSES.iter().cycle().skip(days_ago as usize)) {
            set_clock(200 - 35 * place + days_ago % 30);
            sell(&app, account, books, course).await?;
        }
        if days_ago % CANCEL_EVERY == 1 {
            set_clock(15);
            cancel(&app, account, books, &COURSES[0]).await?;
        }
        if let Some(earlier) = books.purchases.iter().nth_back(10)
            && days_ago % REFUND_EVERY == 0
        {
            set_clock(0);
            let (purchase, amount) = (earlier.unique_id.clone(), earlier.course.amount);
            give_back(&app, account, books, &purchase, amount).await?;
        }
    }
    books.put_in_the_past();

    // This brings the fees and payouts. It is not kept, so the days are still to be reconciled.
    let (from, to) = (today - TimeDelta::days(DAYS + 1), today);
    let job = Job { app: present, account, from, to, now, writes: true, progress: Arc::new(drop) };
    job.run(&account.providers, &Files::default()).await?;
    Ok(())
}

async fn sell(
    app: &App,
    account: &Account,
    books: &mut Books,
    course: &'static Course,
) -> Result<()> {
    let query = books.begin_purchase(course, "en-US", app.now());
    let request = account.dialect.read_payment(query.as_bytes(), Transport::Query)?;
    let token = checkout::receive(app, account, &request, None).await?;
    let (provider, from) = (account.providers.first().cloned(), Ipv4Addr::LOCALHOST.into());
    Checkout::act(app, &token, &Action::Pay { provider, from, shown: None }).await?;
    let (_, outcome) = Checkout::act(app, &token, &Action::Simulate(Simulated::Approve)).await?;
    tell(books, &request.unique_id, outcome.context("a made-up sale has not ended")?)
}

async fn cancel(
    app: &App,
    account: &Account,
    books: &mut Books,
    course: &'static Course,
) -> Result<()> {
    let query = books.begin_purchase(course, "en-US", app.now());
    let request = account.dialect.read_payment(query.as_bytes(), Transport::Query)?;
    let token = checkout::receive(app, account, &request, None).await?;
    Checkout::act(app, &token, &Action::Cancel).await?;
    // It is in no report, and is not to be refunded.
    books.purchases.pop();
    Ok(())
}

async fn give_back(
    app: &Arc<App>,
    account: &Account,
    books: &mut Books,
    purchase: &str,
    amount: &str,
) -> Result<()> {
    let query = books.begin_refund(purchase, amount, app.now()).context("no such made-up sale")?;
    let request = account.dialect.read_refund(query.as_bytes())?;
    let outcome = refund::receive(app, account, &request, &CancellationToken::new()).await?;
    tell(books, &request.unique_id, outcome)
}

fn tell(books: &mut Books, unique_id: &str, outcome: Outcome) -> Result<()> {
    let Outcome::Success { reference, .. } = outcome else {
        bail!("the made-up history met with {outcome:?}")
    };
    books.book(unique_id, Status::Done, &reference);
    Ok(())
}
