//! What the other book can be expected to show.

use std::ops::{Range, RangeInclusive};

use chrono::{NaiveDate, NaiveTime, TimeDelta};
use chrono_tz::Tz;

use super::line::Line;
use crate::{config::Habit, state::Time};

const DAY: TimeDelta = TimeDelta::days(1);

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// Cornerstone's, from a file.
    Report,
    /// Cornerstone's, from its API. It is whole if no days were filtered out.
    View {
        is_whole: bool,
    },
    Statement,
    Listing,
    Lookups,
    /// Only Quoin's own totals can be given.
    Nothing,
}

/// The days that are compared, and when.
#[derive(Clone)]
pub struct Period {
    pub days: RangeInclusive<NaiveDate>,
    pub times: Range<Time>,
    pub zone: Tz,
    pub now: Time,
    /// The account's.
    pub window: TimeDelta,
}

pub struct Scope {
    pub period: Period,
    pub origin: Origin,
    /// It shows nothing that happened after this.
    pub until: Time,
    /// Those that the settings state.
    pub habits: Option<Vec<Habit>>,
    /// It is known to show them, before any is seen.
    pub has_refunds: bool,
    pub has_refund_column: bool,
    /// Some row has a status that says "refunded".
    pub marks_refunds: bool,
    /// Misread dates would hide every forged row, so dates that fit no payment are not used.
    pub ignores_dates: bool,
}

impl Scope {
    pub fn covers(&self, time: Time) -> bool {
        self.period.times.contains(&time)
    }

    /// A file's days may be of any zone.
    pub fn borders(&self, time: Time) -> bool {
        (self.period.times.start - DAY..self.period.times.end + DAY).contains(&time)
    }

    pub fn is_file(&self) -> bool {
        matches!(self.origin, Origin::Report | Origin::Statement)
    }

    /// It is of this moment, so a reversal cannot have been left out.
    pub fn is_current(&self) -> bool {
        self.until >= self.period.now
    }

    pub fn day_of(&self, line: &Line) -> Option<NaiveDate> {
        line.day.filter(|_| !self.ignores_dates)
    }

    /// A day just outside the period counts as in it, unless the time is exact: a file may have
    /// been cut in one zone and printed in another, and then no other file has that row.
    pub fn may_hold(&self, day: Option<NaiveDate>) -> bool {
        let slack = i64::from(self.origin != Origin::Listing);
        let (first, last) = (*self.period.days.start(), *self.period.days.end());
        day.filter(|_| !self.ignores_dates)
            .is_none_or(|day| (first - day).max(day - last).num_days() <= slack)
    }

    pub fn is_dated_near(&self, line: &Line, time: Time) -> bool {
        let own = time.with_timezone(&self.period.zone).date_naive();
        self.day_of(line).is_some_and(|day| (day - own).num_days().abs() <= 1)
    }

    /// Whether the time explains that the book lacks what happened then. Cornerstone's reports
    /// are cut by days in UTC, so a file may start or end there, unless it is seen to cover more.
    pub fn may_lack(&self, since: Time, seen: Option<&Range<Time>>) -> bool {
        let Period { days, times, window, .. } = &self.period;
        let midnight = |day: &NaiveDate| day.and_time(NaiveTime::MIN).and_utc();
        let is_at_edge = since < midnight(days.start())
            || since + *window > times.end.min(midnight(days.end()) + DAY);
        let is_seen = seen.is_some_and(|seen| seen.contains(&since));
        since + *window > self.until || self.is_file() && is_at_edge && !is_seen
    }
}
