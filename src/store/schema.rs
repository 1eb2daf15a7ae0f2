//! Migrations, which are compiled in.

use anyhow::{Context, anyhow, ensure};
use sqlx::{ConnectOptions, Connection, migrate::Migrator};

use super::{Result, Store, describe, pool::BEGIN};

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
        self.inspect().await?;
        let mut connection = self.connect_directly().await?;
        let mut transaction = connection.begin_with(BEGIN).await?;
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

    /// Gives the number of migrations to apply, having checked that they could be.
    pub async fn inspect(&self) -> anyhow::Result<usize> {
        self.connect_directly().await?.close().await?;
        let traits = sqlx::query(
            "SELECT json_build_array(current_setting('server_encoding'),
                coalesce(has_schema_privilege(current_schema(), 'CREATE'), false))",
        );
        let (encoding, may_create): (String, bool) = self.one(traits).await?;
        ensure!(
            ["UTF8", "SQL_ASCII"].contains(&encoding.as_str()),
            "the database's encoding is {encoding}, and must be UTF8"
        );
        let pending = self.pending_migrations().await?;
        ensure!(
            pending == 0 || may_create,
            "the database user may not create tables: make it the database's owner"
        );
        Ok(pending)
    }

    pub async fn expect_migrated(&self) -> anyhow::Result<()> {
        ensure!(self.inspect().await? == 0, "the database is not migrated: run `quoin migrate`");
        Ok(())
    }

    /// For a command, whose error should say where it tried.
    async fn connect_directly(&self) -> anyhow::Result<sqlx::PgConnection> {
        let options = self.pool.options();
        let connected = tokio::time::timeout(CONNECT_TIMEOUT, options.connect()).await;
        let place = || {
            format!("cannot connect to Postgres at {}:{}", options.get_host(), options.get_port())
        };
        connected
            .with_context(place)?
            .map_err(|error| anyhow!(describe(&error)))
            .with_context(place)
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
