//! What the go-live checklist is made from.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sqlx::types::Json;

use super::{Result, Store};
use crate::{
    ids::{AccountName, PaymentRef},
    state::{Mode, Time},
};

/// Of an account's first payments, of its latest, and of those last refunded.
const PAYMENTS_READ: i64 = 200;

/// The latest payment that shows a step to work, preferring one signed with the current key.
#[derive(Deserialize)]
pub struct StepShown {
    pub step: String,
    /// Empty for a step that concerns no provider.
    pub provider: String,
    pub payment: PaymentRef,
    /// When the exchange began, so that all of it took place under the settings of that time.
    pub at: Time,
    pub has_current_key: bool,
}

#[derive(Deserialize)]
pub struct HandTick {
    pub step: String,
    pub ticked_by: String,
    pub ticked_at: Time,
}

#[derive(Serialize)]
pub struct GroundDigest {
    pub name: String,
    pub digest: String,
}

impl Store {
    pub async fn steps_shown(
        &self,
        account: &AccountName,
        mode: Mode,
        key_id: Option<&str>,
    ) -> Result<Vec<StepShown>> {
        let find = sqlx::query(include_str!("setup_evidence.sql"));
        let find = find.bind(account).bind(mode.to_string()).bind(key_id).bind(PAYMENTS_READ);
        self.patient().all(find).await
    }

    /// Dates those that differ from what is stored.
    pub async fn note_grounds(&self, grounds: &[GroundDigest], at: Time) -> Result<()> {
        let note = sqlx::query(
            "INSERT INTO setup_grounds AS stored (name, digest)
             SELECT name, digest FROM jsonb_populate_recordset(NULL::setup_grounds, $1)
             ORDER BY name
             ON CONFLICT (name) DO UPDATE
             SET (digest, changed_at) = (excluded.digest, greatest(stored.changed_at, $2))
             WHERE stored.digest <> excluded.digest",
        );
        self.execute(note.bind(Json(grounds)).bind(at)).await
    }

    /// By name, those that have ever changed.
    pub async fn changes_of_grounds(&self) -> Result<BTreeMap<String, Time>> {
        let select = sqlx::query(
            "SELECT json_build_array(name, changed_at) FROM setup_grounds
             WHERE changed_at IS NOT NULL",
        );
        Ok(self.all::<(String, Time)>(select).await?.into_iter().collect())
    }

    pub async fn hand_ticks(&self, account: &AccountName) -> Result<Vec<HandTick>> {
        let select = sqlx::query("SELECT to_json(t) FROM setup_ticks t WHERE account = $1");
        self.all(select.bind(account)).await
    }

    pub async fn tick(&self, account: &AccountName, tick: &HandTick) -> Result<()> {
        let insert = sqlx::query(
            "INSERT INTO setup_ticks (account, step, ticked_by, ticked_at) VALUES ($1, $2, $3, $4)
             ON CONFLICT (account, step) DO UPDATE SET (ticked_by, ticked_at) = ($3, $4)",
        );
        let HandTick { step, ticked_by, ticked_at } = tick;
        self.execute(insert.bind(account).bind(step).bind(ticked_by).bind(ticked_at)).await
    }

    pub async fn untick(&self, account: &AccountName, step: &str) -> Result<()> {
        let delete = sqlx::query("DELETE FROM setup_ticks WHERE (account, step) = ($1, $2)");
        self.execute(delete.bind(account).bind(step)).await
    }

    /// Postgres's own, and the number of the last migration.
    pub async fn versions(&self) -> Result<(String, i64)> {
        let select = sqlx::query(
            "SELECT json_build_array(current_setting('server_version'), max(version))
             FROM _sqlx_migrations",
        );
        self.one(select).await
    }
}
