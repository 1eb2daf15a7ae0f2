//! Sliding-window limits that hold across instances.

use chrono::TimeDelta;

use super::{Result, Store};
use crate::state::Time;

impl Store {
    /// Counts a call if fewer than `most` fell within `span`. Otherwise gives the time to wait for.
    pub async fn ration(
        &self,
        key: &str,
        most: u32,
        span: TimeDelta,
        now: Time,
    ) -> Result<Option<Time>> {
        let take = sqlx::query(
            "INSERT INTO rate_limits AS l VALUES ($1, ARRAY[$4], NULL, true, $4)
             ON CONFLICT (key) DO UPDATE SET (calls, granted, used_at) = (
                SELECT CASE WHEN free THEN recent || $4 ELSE recent END, free, $4
                FROM (SELECT ARRAY(SELECT at FROM unnest(l.calls) at WHERE at > $4 - $3 ORDER BY at) AS recent) r,
                LATERAL (SELECT cardinality(recent) < $2 AND coalesce(l.paused_until <= $4, true) AS free) f)
             RETURNING coalesce(to_json(CASE WHEN NOT granted
                THEN greatest(paused_until, calls[cardinality(calls) - $2 + 1] + $3) END), 'null')",
        );
        self.one(take.bind(key).bind(i32::try_from(most).unwrap_or(i32::MAX)).bind(span).bind(now))
            .await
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
