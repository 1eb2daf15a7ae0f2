//! Health, open cases, totals and outcomes by day.

use askama::Template;
use axum::extract::State;
use chrono::{Days, NaiveDate, NaiveTime};

use super::{
    Page, STYLE, Shell, Shown,
    health::{self, Part, Standing},
};
use crate::{
    flows::{self, operators::sessions::Session},
    state::PaymentState,
    store::{CaseFilter, CaseGroup, DayCount, Leftover, Total, now},
    web::Shared,
};

const DAYS: u64 = 14;
const CHART_HEIGHT: u64 = 100;

#[derive(Template)]
#[template(path = "console/overview.html")]
struct Overview<'a> {
    shell: Shell<'a>,
    parts: Vec<Part>,
    leftovers: Vec<Leftover>,
    groups: Vec<CaseGroup>,
    open_cases: u32,
    totals: Vec<Total>,
    days: Vec<Day>,
    busiest: u32,
}

struct Day {
    date: NaiveDate,
    /// Paid, not paid, and the rest.
    counts: [u32; 3],
}

impl Day {
    const SERIES: [(&'static str, &'static str); 3] =
        [("paid", "Paid"), ("unpaid", "Not paid"), ("other", "Undecided or odd")];

    fn new(date: NaiveDate, counted: &[DayCount]) -> Self {
        let mut counts = [0; 3];
        for DayCount { state, count, .. } in counted.iter().filter(|counted| counted.day == date) {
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
        self.leftovers.is_empty() && !self.parts.iter().any(|part| part.standing.needs_attention())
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

pub async fn show(State(app): Shared, session: Session) -> Page {
    let first = now().date_naive() - Days::new(DAYS - 1);
    let (store, since) = (&app.store, first.and_time(NaiveTime::MIN).and_utc());
    let open = CaseFilter::default();
    let (vitals, leftovers, groups, totals, counted) = tokio::try_join!(
        flows::health::vitals(&app),
        flows::health::leftovers(store, &app.settings),
        store.case_groups(&open),
        store.totals(since),
        store.outcomes_by_day(since)
    )?;
    let days: Vec<_> = (0..DAYS).map(|day| Day::new(first + Days::new(day), &counted)).collect();
    super::show(&Overview {
        shell: Shell::new(&app, &session, "Overview"),
        parts: health::parts(&app, &vitals),
        leftovers,
        open_cases: groups.iter().map(|group| group.count).sum(),
        groups,
        totals,
        busiest: days.iter().map(Day::total).max().unwrap_or(0),
        days,
    })
}
