//! The one clock: Postgres's, carried between readings by this host's monotonic timer.
//! Instances whose own clocks differ, or jump, thus judge every deadline alike.

use std::{
    sync::{Arc, PoisonError, RwLock},
    time::Duration,
};

use chrono::{SubsecRound, Utc};
use sqlx::{PgConnection, Row};
use tokio::time::Instant;

use crate::state::Time;

const READ_EVERY: Duration = Duration::from_secs(5);

/// What Postgres's clock showed at an instant.
#[derive(Clone, Copy)]
struct Reading {
    time: Time,
    at: Instant,
}

/// Its clones are the same clock. The timer is tokio's, so it stands still when that is paused.
#[derive(Clone, Default)]
pub struct Clock(Arc<RwLock<Option<Reading>>>);

impl Clock {
    /// To the microsecond, as Postgres keeps it. Until Postgres is first reached it is the host's.
    pub fn now(&self) -> Time {
        let carried = |reading: Reading| reading.time + reading.at.elapsed();
        self.reading().map_or_else(Utc::now, carried).trunc_subsecs(6)
    }

    /// When the timer will reach `time`, or now if it is past.
    pub fn instant(&self, time: Time) -> Instant {
        Instant::now() + (time - self.now()).to_std().unwrap_or_default()
    }

    pub fn set(&self, time: Time, at: Instant) {
        *self.0.write().unwrap_or_else(PoisonError::into_inner) = Some(Reading { time, at });
    }

    fn reading(&self) -> Option<Reading> {
        *self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) async fn read_if_due(&self, connection: &mut PgConnection) -> sqlx::Result<()> {
        // A reading lags by as long as its answer took, so the clock starts from the best of a few.
        let is_stale = |reading: Reading| reading.at.elapsed() >= READ_EVERY;
        for _ in 0..self.reading().map_or(3, |reading| u8::from(is_stale(reading))) {
            self.read(connection).await?;
        }
        Ok(())
    }

    async fn read(&self, connection: &mut PgConnection) -> sqlx::Result<()> {
        let asked_at = Instant::now();
        let select = sqlx::raw_sql("SELECT (extract(epoch FROM clock_timestamp()) * 1e6)::bigint");
        let micros = select.fetch_one(connection).await?.try_get(0)?;
        let (shown, at) = (Time::from_timestamp_micros(micros).unwrap_or_default(), Instant::now());
        // It is now between `shown` and a round trip later. A clock already in that span is left
        // alone, so a slow answer never sets it back.
        let time = match self.reading() {
            Some(known) => (known.time + (at - known.at)).clamp(shown, shown + (at - asked_at)),
            None => shown,
        };
        self.set(time, at);
        Ok(())
    }
}
