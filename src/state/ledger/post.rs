//! Turns positions into the entries that are still to be posted, and dates them.

use chrono::NaiveDate;
use chrono_tz::Tz;

use super::position::{Position, When};
use crate::state::{Lines, Matter, Payment, Posting, PostingKind, Time};

/// The moment of posting, and the zone in which days begin.
#[derive(Clone, Copy)]
pub struct Calendar {
    pub now: Time,
    pub zone: Tz,
}

impl Calendar {
    pub fn day(&self, time: Time) -> NaiveDate {
        time.with_timezone(&self.zone).date_naive()
    }

    pub fn today(&self) -> NaiveDate {
        self.day(self.now)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Occasion {
    /// The records have just changed.
    News,
    /// They changed earlier, and nothing was posted then.
    Arrears,
}

impl Payment {
    /// For what a listing has brought, or an earlier release has stored.
    pub fn post_arrears(&mut self, calendar: Calendar) -> Vec<Posting> {
        post(self.positions(), &mut self.posted, Occasion::Arrears, calendar)
    }

    pub(in crate::state) fn post_news(&mut self, calendar: Calendar) -> Vec<Posting> {
        post(self.positions(), &mut self.posted, Occasion::News, calendar)
    }

    fn positions(&self) -> Vec<Position> {
        let of_order = |order| [self.taken(order), self.given_back(order), self.costs(order)];
        self.orders.iter().flat_map(of_order).flatten().collect()
    }
}

/// Adds to `posted` what makes it come to `positions`, and gives that.
pub fn post(
    mut positions: Vec<Position>,
    posted: &mut Vec<Posting>,
    occasion: Occasion,
    calendar: Calendar,
) -> Vec<Posting> {
    let known = posted.len();
    // A matter that the records no longer have was a mistake, so it is undone on its own day.
    for Posting { matter, .. } in posted.iter() {
        if positions.iter().all(|position| position.matter != *matter) {
            let when = When { with: Some(matter.clone()), ..When::at(calendar.now) };
            positions.push(Position {
                matter: matter.clone(),
                lines: Lines::default(),
                tally: 0,
                when,
            });
        }
    }
    for Position { matter, lines, tally, when } in positions {
        let earlier = || posted.iter().filter(|posting| posting.matter == matter);
        let lines = lines - earlier().map(|posting| posting.lines).sum();
        let tally = tally - earlier().map(|posting| posting.tally).sum::<i64>();
        if lines == Lines::default() && tally == 0 {
            continue;
        }
        let first = first_day(posted, &matter);
        let day = when.with.and_then(|whole| first_day(posted, &whole)).unwrap_or_else(|| {
            let time = match (occasion, first) {
                (Occasion::Arrears, None) => when.recorded,
                _ => when.moved.unwrap_or(calendar.now),
            };
            // Only a payout can be announced before it happens.
            let is_payout = matter.kind == PostingKind::Payout;
            let day = calendar.day(if is_payout { time } else { time.min(calendar.now) });
            day.max(first.unwrap_or(day))
        });
        posted.push(Posting { matter, day, concerns: first, tally, lines });
    }
    posted[known..].to_vec()
}

fn first_day(posted: &[Posting], matter: &Matter) -> Option<NaiveDate> {
    posted.iter().filter(|posting| posting.matter == *matter).map(Posting::own_day).min()
}
