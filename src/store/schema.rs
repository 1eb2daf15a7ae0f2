//! Migrations, which are compiled in.

use anyhow::Context;
use sqlx::{ConnectOptions, Connection, migrate::Migrator};

use super::{Result, Store};

const CONNECT_TIMEOUT: std::time::Duration = std::time::Duration::from_secs(10);

fn migrator() -> Migrator {
    let mut migrator = sqlx::migrate!();
    // The previous release must still start beside a newer one.
    migrator.set_ignore_missing(true);
    // sqlx locks for the session, which a pooler does not keep. `migrate` locks for the transaction.
    migrator.set_locking(false);
    migrator
}

impl Store {
    /// Applies what is missing, all or nothing. Instances that start together take turns.
    pub async fn migrate(&self) -> anyhow::Result<()> {
        let mut connection = self.connect_directly().await?;
        let mut transaction = connection.begin().await?;
        // Behind a pooler, this server may hold statements that another client prepared.
        sqlx::raw_sql(
            "DEALLOCATE ALL; SET LOCAL client_min_messages = warning;
             SELECT pg_advisory_xact_lock(hashtext('quoin migrations'))",
        )
        .execute(&mut *transaction)
        .await?;
        migrator()
            .run_direct(None, &mut *transaction, false)
            .await
            .context("migrating the database")?;
        sqlx::raw_sql("DEALLOCATE ALL").execute(&mut *transaction).await?;
        transaction.commit().await?;
        Ok(connection.close().await?)
    }

    /// For a command, whose error should say where it tried.
    pub async fn connect_directly(&self) -> anyhow::Result<sqlx::PgConnection> {
        let options = self.pool.options();
        let connected = tokio::time::timeout(CONNECT_TIMEOUT, options.connect()).await;
        let place =
            || format!("cannot reach Postgres at {}:{}", options.get_host(), options.get_port());
        connected.with_context(place)?.with_context(place)
    }

    pub async fn pending_migrations(&self) -> Result<usize> {
        let started = sqlx::query("SELECT to_json(to_regclass('_sqlx_migrations') IS NOT NULL)");
        let applied: Vec<i64> = if self.one(started).await? {
            self.all(sqlx::query("SELECT to_json(version) FROM _sqlx_migrations WHERE success"))
                .await?
        } else {
            Vec::new()
        };
        Ok(migrator().iter().filter(|migration| !applied.contains(&migration.version)).count())
    }
}
