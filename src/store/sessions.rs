//! Stores operators' sessions.

use super::{Result, Store};
use crate::state::Time;

impl Store {
    pub async fn start_session(&self, digest: &str, expires_at: Time) -> Result<()> {
        self.execute(
            sqlx::query("INSERT INTO console_sessions (digest, expires_at) VALUES ($1, $2)")
                .bind(digest)
                .bind(expires_at),
        )
        .await
    }

    pub async fn has_session(&self, digest: &str) -> Result<bool> {
        let select = sqlx::query(
            "SELECT true FROM console_sessions WHERE digest = $1 AND expires_at > now()",
        );
        Ok(!self.run(select.bind(digest)).await?.is_empty())
    }

    pub async fn console_key(&self) -> Result<String> {
        self.one(sqlx::query("SELECT to_json(key) FROM console_key")).await
    }

    pub async fn end_session(&self, digest: &str) -> Result<()> {
        self.execute(sqlx::query("DELETE FROM console_sessions WHERE digest = $1").bind(digest))
            .await
    }
}
