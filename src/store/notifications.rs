//! What people have yet to be told. Each thing is queued by the statement that marks it as told,
//! so it is queued once, whichever instance gets there.

use serde::{Deserialize, Serialize};
use sqlx::types::Json;

use super::{
    Result, Store,
    sql::{assign, insert},
};
use crate::{
    money::Sums,
    state::{Time, Trouble},
};

/// One thing to tell, in words. Those with one title are gathered into a paragraph.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Item {
    pub title: String,
    /// Messages that only repeat a topic come less and less often.
    pub topic: String,
    pub meaning: String,
    /// It may quote a provider.
    pub detail: String,
    pub stake: Sums,
    pub what_to_do: String,
    pub link: String,
}

/// A run of messages with no long quiet between them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Spell {
    pub topics: Vec<String>,
    pub repeats: u32,
    pub sent_at: Time,
}

#[derive(Deserialize)]
pub struct Outgoing {
    pub spell: Option<Spell>,
    /// Oldest first, each with its id.
    pub items: Vec<(i64, Item)>,
}

/// Queues `$2` on each of the channels `$1` if the statement `marked`, which comes first, wrote a row.
macro_rules! queue_if {
    ($($marked:expr),+) => {
        concat!(
            "WITH marked AS (", $($marked,)+ " RETURNING true),
             queued AS (INSERT INTO notifications (channel, queued_at, item)
                 SELECT channel, $3, item FROM marked, unnest($1::text[]) channel, jsonb_array_elements($2) item)
             SELECT true FROM marked"
        )
    };
}

impl Store {
    /// Gives the ids of those that were not announced before.
    pub async fn announce_cases(
        &self,
        channels: &[&str],
        items: &[(i64, Item)],
        now: Time,
    ) -> Result<Vec<i64>> {
        let announce = sqlx::query(
            "WITH marked AS (
                 UPDATE cases SET announced = true FROM jsonb_array_elements($2) pair
                 WHERE id = (pair ->> 0)::bigint AND NOT announced RETURNING id, pair -> 1 AS item),
             queued AS (INSERT INTO notifications (channel, queued_at, item)
                 SELECT channel, $3, item FROM marked, unnest($1::text[]) channel ORDER BY marked.id)
             SELECT to_json(id) FROM marked",
        );
        self.all(announce.bind(channels).bind(Json(items)).bind(now)).await
    }

    /// For its beginning or its end. Says whether that was news.
    pub async fn announce_trouble(
        &self,
        channels: &[&str],
        trouble: &Trouble,
        item: &Item,
        now: Time,
    ) -> Result<bool> {
        // Both ends of an outage come at once, and from each instance that saw it.
        let announce = sqlx::query(queue_if!(
            insert!(troubles: kind subject since cause ended_at),
            "FROM jsonb_populate_record(NULL::troubles, $4) r
             ON CONFLICT (kind, subject) DO UPDATE SET ",
            assign!("excluded." since cause ended_at),
            " WHERE (stored.ended_at IS NULL) <> (excluded.ended_at IS NULL)
                OR stored.ended_at < excluded.since"
        ));
        Ok(!self
            .run(announce.bind(channels).bind(Json([item])).bind(now).bind(Json(trouble)))
            .await?
            .is_empty())
    }

    /// Does nothing unless the last reminder is still the one of `last`.
    pub async fn remind(
        &self,
        channels: &[&str],
        items: &[Item],
        last: Option<Time>,
        now: Time,
    ) -> Result<()> {
        let remind = sqlx::query(queue_if!(
            "UPDATE watch SET reminded_at = $3 WHERE reminded_at IS NOT DISTINCT FROM $4"
        ));
        self.execute(remind.bind(channels).bind(Json(items)).bind(now).bind(last)).await
    }

    /// Takes the channel until `until`, if it is free.
    pub async fn claim_channel(
        &self,
        channel: &str,
        until: Time,
        now: Time,
    ) -> Result<Option<Outgoing>> {
        let claim = sqlx::query(
            "INSERT INTO channels AS c (name, due_at) VALUES ($1, $2)
             ON CONFLICT (name) DO UPDATE SET due_at = $2 WHERE c.due_at <= $3
             RETURNING json_build_object('spell', spell, 'items', ARRAY(
                 SELECT json_build_array(id, item) FROM notifications WHERE channel = $1 ORDER BY id LIMIT 5000))",
        );
        self.optional(claim.bind(channel).bind(until).bind(now)).await
    }

    pub async fn release_channel(
        &self,
        channel: &str,
        sent: &[i64],
        spell: Option<&Spell>,
        due_at: Time,
    ) -> Result<()> {
        let release = sqlx::query(
            "WITH sent AS (DELETE FROM notifications WHERE id = ANY ($2))
             UPDATE channels SET (spell, due_at) = ($3, $4) WHERE name = $1",
        );
        self.execute(release.bind(channel).bind(sent).bind(spell.map(Json)).bind(due_at)).await
    }
}
