//! A choice of account and days.

use chrono::{Datelike, NaiveDate, NaiveTime, TimeDelta, TimeZone};
use chrono_tz::Tz;
use sqlx::{Postgres, QueryBuilder};

use crate::{ids::AccountName, state::Time};

/// Both ends are included.
#[derive(Clone)]
pub struct Selection {
    pub account: Option<AccountName>,
    pub from: Option<NaiveDate>,
    pub to: Option<NaiveDate>,
    pub zone: Tz,
}

/// Where the clocks skip midnight, a day starts when they land.
pub fn start_of(day: NaiveDate, zone: Tz) -> Time {
    let midnight = day.and_time(NaiveTime::MIN);
    let mut times = (0..=48).map(|step| midnight + TimeDelta::minutes(30 * step));
    let first = times.find_map(|time| zone.from_local_datetime(&time).earliest());
    first.map_or(midnight.and_utc(), |first| first.to_utc())
}

impl Selection {
    pub fn day(text: &str) -> Result<NaiveDate, &'static str> {
        let day = text.parse().ok().filter(|day: &NaiveDate| (1000..=9999).contains(&day.year()));
        day.ok_or("a date is written as 2026-12-31")
    }

    pub fn start(&self) -> Option<Time> {
        Some(start_of(self.from?, self.zone))
    }

    pub fn end(&self) -> Option<Time> {
        Some(start_of(self.to?.succ_opt()?, self.zone))
    }

    pub(super) fn push_conditions(
        &self,
        sql: &mut QueryBuilder<Postgres>,
        time_column: &'static str,
    ) {
        if let Some(account) = &self.account {
            sql.push(" AND account = ").push_bind(account);
        }
        if let Some(start) = self.start() {
            sql.push(format_args!(" AND {time_column} >= ")).push_bind(start);
        }
        if let Some(end) = self.end() {
            sql.push(format_args!(" AND {time_column} < ")).push_bind(end);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_day_with_no_midnight_starts_at_one() {
        let start = start_of("2026-09-06".parse().unwrap(), Tz::America__Santiago);
        assert_eq!(start.to_rfc3339(), "2026-09-06T04:00:00+00:00");
    }
}
