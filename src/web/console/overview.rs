//! What needs a person, and then health, totals and outcomes by day.

use askama::Template;
use axum::extract::State;
use chrono::{Days, NaiveDate};

use super::{
    Grouped, Page, STYLE, Shell, Tab,
    books::posting::still_waiting,
    health::{self, Part, Standing},
};
use crate::{
    app::App,
    flows::{
        self,
        ledger::month_end::{Statement, statements},
        operators::sessions::Session,
    },
    state::{Figure, Mode},
    store::{CaseFilter, CaseGroup, DayCount, Leftover, Selection, start_of},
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
    leftovers: Vec<Leftover>,
    /// Roughly how much is still to be posted, if there are no totals for that reason.
    waiting: Option<u64>,
    totals: Vec<Statement<'a>>,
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

    fn new((date, DayCount { all, failed, undecided }): (NaiveDate, DayCount)) -> Self {
        Self { date, counts: [all.saturating_sub(failed + undecided), failed, undecided] }
    }

    fn total(&self) -> u32 {
        self.counts.iter().sum()
    }
}

impl Overview<'_> {
    fn needs_nobody(&self) -> bool {
        self.groups.is_empty() && self.leftovers.is_empty() && self.ailing().next().is_none()
    }

    fn ailing(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(|part| part.standing.needs_attention())
    }

    /// "All is well" is said only if every part was seen to work.
    fn health_in_short(&self) -> String {
        let count = |standing| self.parts.iter().filter(|part| part.standing == standing).count();
        if count(Standing::Working) == self.parts.len() {
            return "all is well.".to_owned();
        }
        let counts = [
            (self.ailing().count(), "in trouble"),
            (count(Standing::Working), "working"),
            (count(Standing::Unchecked), "not checked yet"),
            (count(Standing::Off), "off"),
        ];
        let said = counts.iter().filter(|(count, _)| *count > 0);
        said.map(|(count, how)| format!("{count} {how}")).collect::<Vec<_>>().join(", ") + "."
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
    let today = app.calendar().today();
    std::array::from_fn(|place| today - Days::new((DAYS - 1 - place) as u64))
}

pub async fn show(State(app): Shared, session: Session) -> Page {
    let (store, dates, open) = (&app.store, dates(&app), CaseFilter::default());
    let (zone, served) = (app.settings.server.time_zone, flows::health::served(&app.settings));
    let fortnight = Selection { account: None, from: Some(dates[0]), to: None, zone };
    let starts = dates.map(|date| start_of(date, zone));
    let ledger = async { Ok((still_waiting(&app).await?, store.books(&fortnight).await?)) };
    let (vitals, groups, outcomes, leftovers, (waiting, books)) = tokio::try_join!(
        flows::health::vitals(&app),
        store.case_groups(&open),
        store.outcomes_by_day(&starts),
        store.leftovers(&served),
        ledger
    )?;
    let outage = flows::health::outage(&app).await;
    let mut parts = health::parts(&app, &vitals, outage);
    for part in &mut parts {
        let Some(trouble) = part.troubles.first() else { continue };
        let stake = flows::health::stake(&app, trouble).await?;
        if !stake.is_empty() {
            part.note = format!("At stake: {}.", stake.grouped());
        }
    }
    for account in app.settings.accounts.values() {
        if account.mode == Mode::Live || account.report.api.is_some() {
            let last = store.portal_comparison(&account.name).await?;
            parts.push(health::comparison(&app, account, &last));
        }
    }
    let days: Vec<_> = dates.into_iter().zip(outcomes).map(Day::new).collect();
    let mut totals = statements(&books);
    totals.retain(|total| total.sales() > 0 || !total.returned().is_zero());
    super::show(&Overview {
        shell: Shell::new(&app, &session, Tab::Overview),
        parts,
        groups,
        leftovers,
        waiting,
        totals,
        busiest: days.iter().map(Day::total).max().unwrap_or(0),
        days,
    })
}
