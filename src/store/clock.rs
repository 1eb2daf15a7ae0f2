//! The one clock: Postgres's, carried between readings by this host's monotonic timer.
//! Instances whose own clocks differ, or jump, thus judge every deadline alike.

use std::{
    sync::{PoisonError, RwLock},
    time::{Duration, Instant},
};

use chrono::{SubsecRound, Utc};
use sqlx::{PgConnection, Row};

use crate::state::Time;

const READ_EVERY: Duration = Duration::from_secs(5);

/// What Postgres's clock showed at an instant.
#[derive(Clone, Copy)]
struct Reading {
    time: Time,
    at: Instant,
}

static READING: RwLock<Option<Reading>> = RwLock::new(None);

fn reading() -> Option<Reading> {
    *READING.read().unwrap_or_else(PoisonError::into_inner)
}

/// To the microsecond, as Postgres keeps it. Until Postgres is first reached it is the host's.
pub fn now() -> Time {
    reading().map_or_else(Utc::now, |reading| reading.time + reading.at.elapsed()).trunc_subsecs(6)
}

pub(super) async fn read_if_due(connection: &mut PgConnection) -> sqlx::Result<()> {
    // A reading lags by as long as its answer took, so the clock starts from the best of a few.
    let readings = reading().map_or(3, |reading| u8::from(reading.at.elapsed() >= READ_EVERY));
    for _ in 0..readings {
        read(connection).await?;
    }
    Ok(())
}

async fn read(connection: &mut PgConnection) -> sqlx::Result<()> {
    let asked_at = Instant::now();
    let select = sqlx::raw_sql("SELECT (extract(epoch FROM clock_timestamp()) * 1e6)::bigint");
    let micros = select.fetch_one(connection).await?.try_get(0)?;
    let (shown, at) = (Time::from_timestamp_micros(micros).unwrap_or_default(), Instant::now());
    // It is now between `shown` and a round trip later. A clock already in that span is left
    // alone, so a slow answer never sets it back.
    let time = match reading() {
        Some(known) => (known.time + (at - known.at)).clamp(shown, shown + (at - asked_at)),
        None => shown,
    };
    *READING.write().unwrap_or_else(PoisonError::into_inner) = Some(Reading { time, at });
    Ok(())
}
