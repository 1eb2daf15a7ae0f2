//! Health, open cases, totals and outcomes by day.

use std::sync::Arc;

use askama::Template;
use axum::extract::State;
use chrono::{Days, NaiveDate};

use super::{
    Page, STYLE, Shell,
    health::{self, Part, Standing},
};
use crate::{
    app::{
        App,
        tallies::{Counted, Tally},
    },
    flows::{self, operators::sessions::Session},
    state::PaymentState,
    store::{self, CaseFilter, CaseGroup, DayCount, Leftover, Total, start_of},
    web::Shared,
};

const DAYS: usize = 14;
const CHART_HEIGHT: u64 = 100;

#[derive(Template)]
#[template(path = "console/overview.html")]
struct Overview<'a> {
    shell: Shell<'a>,
    parts: Vec<Part>,
    groups: Vec<CaseGroup>,
    open_cases: u32,
    counted: Counted<Fortnight>,
    days: Vec<Day>,
    busiest: u32,
}

struct Fortnight {
    totals: Vec<Total>,
    outcomes: Vec<DayCount>,
    /// Of any age, but as slow to sum.
    leftovers: Vec<Leftover>,
}

impl Tally for Fortnight {
    fn payments(&self) -> u64 {
        self.outcomes.iter().map(|day| u64::from(day.count)).sum()
    }
}

struct Day {
    date: NaiveDate,
    /// Paid, not paid, and the rest.
    counts: [u32; 3],
}

impl Day {
    const SERIES: [(&'static str, &'static str); 3] =
        [("paid", "Paid"), ("unpaid", "Not paid"), ("other", "Undecided or odd")];

    fn new(place: usize, date: NaiveDate, counted: &[DayCount]) -> Self {
        let mut counts = [0; 3];
        for DayCount { state, count, .. } in counted.iter().filter(|counted| counted.day == place) {
            let series = match state {
                PaymentState::Paid => 0,
                PaymentState::Failed => 1,
                PaymentState::Open
                | PaymentState::Closing
                | PaymentState::Held
                | PaymentState::TooLate => 2,
            };
            counts[series] += count;
        }
        Self { date, counts }
    }

    fn total(&self) -> u32 {
        self.counts.iter().sum()
    }
}

impl Overview<'_> {
    fn is_well(&self) -> bool {
        self.counted.sums.leftovers.is_empty()
            && !self.parts.iter().any(|part| part.standing.needs_attention())
    }

    /// The class, top and height of each part of a day's stacked bar.
    fn bar(&self, day: &Day) -> Vec<(&'static str, u64, u64)> {
        let level = |count: u32| u64::from(count) * CHART_HEIGHT / u64::from(self.busiest.max(1));
        let mut below = 0;
        let part = |((class, _), count): ((&'static str, &str), u32)| {
            let bottom = level(below);
            below += count;
            (class, CHART_HEIGHT - level(below), level(below) - bottom)
        };
        Day::SERIES.into_iter().zip(day.counts).map(part).collect()
    }
}

/// The last of them is today.
fn dates(app: &App) -> [NaiveDate; DAYS] {
    let today = app.now().with_timezone(&app.settings.server.time_zone).date_naive();
    std::array::from_fn(|place| today - Days::new((DAYS - 1 - place) as u64))
}

async fn count(app: &Arc<App>, dates: [NaiveDate; DAYS]) -> store::Result<Counted<Fortnight>> {
    let (tallies, app) = (&app.tallies, app.clone());
    let starts = dates.map(|date| start_of(date, app.settings.server.time_zone));
    let count = async move {
        let served = flows::health::served(&app.settings);
        let (totals, outcomes, leftovers) = tokio::try_join!(
            app.store.totals(starts[0]),
            app.store.outcomes_by_day(&starts),
            app.store.leftovers(&served)
        )?;
        Ok(Fortnight { totals, outcomes, leftovers })
    };
    tallies.get(dates[0].to_string(), count).await
}

pub async fn count_ahead(app: &Arc<App>) -> store::Result<()> {
    count(app, dates(app)).await.map(drop)
}

pub async fn show(State(app): Shared, session: Session) -> Page {
    let (store, dates, open) = (&app.store, dates(&app), CaseFilter::default());
    let (vitals, groups, counted) = tokio::try_join!(
        flows::health::vitals(&app),
        store.case_groups(&open),
        count(&app, dates)
    )?;
    let outage = flows::health::outage(&app).await;
    let mut parts = health::parts(&app, &vitals, outage);
    for part in &mut parts {
        let Some(trouble) = part.troubles.first() else { continue };
        let stake = flows::health::stake(&app, trouble).await?;
        if !stake.is_empty() {
            part.note = format!("At stake: {stake}.");
        }
    }
    let days: Vec<_> = dates
        .iter()
        .enumerate()
        .map(|(place, date)| Day::new(place, *date, &counted.sums.outcomes))
        .collect();
    super::show(&Overview {
        shell: Shell::new(&app, &session, "Overview"),
        parts,
        open_cases: groups.iter().map(|group| group.count).sum(),
        groups,
        counted,
        busiest: days.iter().map(Day::total).max().unwrap_or(0),
        days,
    })
}
