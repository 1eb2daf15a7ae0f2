//! Sliding-window limits that hold across instances.

use chrono::TimeDelta;
use sqlx::{Postgres, QueryBuilder, Row};

use super::{Error, Result, Store};
use crate::state::Time;

/// How many calls may fall within a span, and how many within any tenth of it.
#[derive(Clone, Copy)]
pub struct Ration {
    pub most: u32,
    pub burst: u32,
    pub span: TimeDelta,
}

/// One call, to be counted against the ration of `key` if that has room for it.
pub struct Draw {
    pub key: String,
    pub ration: Ration,
}

impl Draw {
    /// Ends a statement that has a part `p`. If that has a row, so has the result: the time to
    /// wait for, or null if the call is counted.
    pub(super) fn finish(&self, sql: &mut QueryBuilder<Postgres>, now: Time) {
        let Ration { most, burst, span } = self.ration;
        let [most, burst] = [most, burst].map(|count| i32::try_from(count).unwrap_or(i32::MAX));
        let mut values =
            sql.push(", want (wanted, most, burst, span, now) AS (SELECT ").separated(", ");
        values.push_bind(&self.key).push_bind(most).push_bind(burst).push_bind(span).push_bind(now);
        sql.push(
            " FROM p)
            INSERT INTO rate_limits AS l (key, calls, granted, used_at)
            SELECT wanted, ARRAY[now], true, now FROM want
            ON CONFLICT (key) DO UPDATE SET (calls, granted, used_at) = (
                SELECT CASE WHEN free THEN recent || now ELSE recent END, free, now
                FROM want,
                LATERAL (SELECT ARRAY(
                    SELECT at FROM unnest(l.calls) at WHERE at > now - span ORDER BY at) AS recent OFFSET 0) r,
                LATERAL (SELECT cardinality(recent) < most AND coalesce(l.paused_until <= now, true)
                    AND coalesce(recent[cardinality(recent) - burst + 1] <= now - span / 10, true) AS free) f)
            RETURNING (SELECT greatest(paused_until,
                    calls[cardinality(calls) - most + 1] + span,
                    calls[cardinality(calls) - burst + 1] + span / 10)
                FROM want WHERE NOT granted)",
        );
    }
}

impl Store {
    /// Gives the time to wait for, unless the call is counted.
    pub async fn draw(&self, draw: &Draw, now: Time) -> Result<Option<Time>> {
        let mut sql = QueryBuilder::new("WITH p AS (SELECT)");
        draw.finish(&mut sql, now);
        let rows = self.run(sql.build()).await?;
        Ok(rows.first().ok_or(Error::Refused(sqlx::Error::RowNotFound))?.try_get(0)?)
    }

    pub async fn reset_ration(&self, key: &str) -> Result<()> {
        self.execute(sqlx::query("DELETE FROM rate_limits WHERE key = $1").bind(key)).await
    }

    pub async fn pause_ration(&self, key: &str, until: Time) -> Result<()> {
        let pause = sqlx::query(
            "UPDATE rate_limits SET paused_until = greatest(paused_until, $2) WHERE key = $1",
        );
        self.execute(pause.bind(key).bind(until)).await
    }
}
