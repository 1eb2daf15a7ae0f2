//! Sliding-window limits that hold across instances.

use chrono::TimeDelta;

use super::{Result, Store};
use crate::state::Time;

/// How many calls may fall within a span, and how many within any tenth of it.
#[derive(Clone, Copy)]
pub struct Ration {
    pub most: u32,
    pub burst: u32,
    pub span: TimeDelta,
}

impl Store {
    /// Counts a call if the ration has room for it. Otherwise gives the time to wait for.
    pub async fn ration(&self, key: &str, ration: Ration, now: Time) -> Result<Option<Time>> {
        let take = sqlx::query(
            "INSERT INTO rate_limits AS l (key, calls, granted, used_at)
             VALUES ($1, ARRAY[$4], true, $4)
             ON CONFLICT (key) DO UPDATE SET (calls, granted, used_at) = (
                SELECT CASE WHEN free THEN recent || $4 ELSE recent END, free, $4
                FROM (SELECT ARRAY(SELECT at FROM unnest(l.calls) at WHERE at > $4 - $3 ORDER BY at) AS recent) r,
                LATERAL (SELECT cardinality(recent) < $2 AND coalesce(l.paused_until <= $4, true)
                    AND coalesce(recent[cardinality(recent) - $5 + 1] <= $4 - $3 / 10, true) AS free) f)
             RETURNING coalesce(to_json(CASE WHEN NOT granted THEN greatest(paused_until,
                calls[cardinality(calls) - $2 + 1] + $3, calls[cardinality(calls) - $5 + 1] + $3 / 10) END), 'null')",
        );
        let [most, burst] =
            [ration.most, ration.burst].map(|n| i32::try_from(n).unwrap_or(i32::MAX));
        self.one(take.bind(key).bind(most).bind(ration.span).bind(now).bind(burst)).await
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
