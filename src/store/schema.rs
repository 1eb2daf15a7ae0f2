//! Migrations, which are compiled in.

use anyhow::{Context, anyhow, ensure};
use sqlx::{
    ConnectOptions, Connection, SqlSafeStr,
    migrate::{MigrateError, Migration, MigrationType, Migrator},
};

use super::{Result, Store, describe, pool::BEGIN};

const CONNECT_TIMEOUT: std::time::Duration = std::time::Duration::from_secs(10);

const KEPT_TABLES: &str = "payments orders charges refunds disputes refund_requests webhooks history cases \
    settlements verifications notice_bindings sandbox_orders sandbox_refunds watch signals troubles channels console_key \
    listed daily_reconciliations reconciliations search_texts ledger_upgrade column_maps portal_comparisons \
    setup_grounds setup_bookmarks";
const SWEPT_TABLES: &str = "personal_data rate_limits console_sessions notifications instances \
    ledger_days listed_apart unposted setup_ticks refusals";
const GROWING_TABLES: &str = "ledger closings reconciled";

/// A migration and a payment can each hold a table that the other needs.
const DEADLOCK: &str = "40P01";
const MOST_TRIES: usize = 5;

/// sqlx's own macro would have its driver, and TLS, compiled twice.
macro_rules! migrations {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../../migrations/", $name, ".sql")))),*] };
}

const MIGRATIONS: [(&str, &str); 12] = migrations!(
    "0001_payments"
    "0002_provider_notices"
    "0003_notice_bindings"
    "0004_console"
    "0005_charges_and_disputes"
    "0006_watch_and_notifications"
    "0007_reconciliation"
    "0008_failed_payments"
    "0009_doubts_and_twins"
    "0010_ledger"
    "0011_column_maps"
    "0012_setup"
);

fn migrator() -> Migrator {
    let migrations = (1..).zip(MIGRATIONS).map(|(version, (name, sql))| {
        let description = name[5..].replace('_', " ").into();
        Migration::new(version, description, MigrationType::Simple, sql.into_sql_str(), false)
    });
    let mut migrator = Migrator::with_migrations(migrations.collect());
    // The previous release must still start beside a newer one.
    migrator.set_ignore_missing(true);
    // sqlx locks for the session, which a pooler does not keep. `migrate` locks for the transaction.
    migrator.set_locking(false);
    migrator
}

fn is_deadlock(error: &MigrateError) -> bool {
    let MigrateError::ExecuteMigration(error, _) = error else { return false };
    error.as_database_error().and_then(|error| error.code()).is_some_and(|code| code == DEADLOCK)
}

impl Store {
    /// Applies what is missing, all or nothing, and names it. Instances that start together take
    /// turns. With nothing missing it needs no right to change the schema.
    pub async fn migrate(&self) -> anyhow::Result<Vec<String>> {
        for _ in 1..MOST_TRIES {
            match self.try_migrating().await {
                Err(error) if error.downcast_ref().is_some_and(is_deadlock) => {}
                done => return done,
            }
        }
        self.try_migrating().await
    }

    async fn try_migrating(&self) -> anyhow::Result<Vec<String>> {
        let pending = self.inspect().await?;
        if pending.is_empty() {
            return Ok(pending);
        }
        let mut connection = self.connect_directly().await?;
        let mut transaction = connection.begin_with(BEGIN).await?;
        // Behind a pooler, this server may hold statements that another client prepared.
        sqlx::raw_sql(
            "DEALLOCATE ALL; SET LOCAL client_min_messages = warning;
             SELECT pg_advisory_xact_lock(hashtext('quoin migrations'))",
        )
        .execute(&mut *transaction)
        .await?;
        // Another instance may have gone first.
        let pending = self.pending_migrations().await?;
        // Payments take this table before the others, so they now wait here and hold none.
        if self.has_tables().await? && !pending.is_empty() {
            sqlx::raw_sql("LOCK payments").execute(&mut *transaction).await?;
        }
        migrator()
            .run_direct(None, &mut *transaction, false)
            .await
            .context("migrating the database")?;
        sqlx::raw_sql("DEALLOCATE ALL").execute(&mut *transaction).await?;
        transaction.commit().await?;
        connection.close().await?;
        Ok(pending)
    }

    /// Names the migrations to apply, having checked that they could be.
    pub async fn inspect(&self) -> anyhow::Result<Vec<String>> {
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
            pending.is_empty() || may_create,
            "the database user may not create tables: make it the database's owner, or run `quoin migrate` as the owner"
        );
        Ok(pending)
    }

    pub async fn expect_migrated(&self) -> anyhow::Result<()> {
        ensure!(
            self.inspect().await?.is_empty(),
            "the database is not migrated: run `quoin migrate`"
        );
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

    pub async fn pending_migrations(&self) -> Result<Vec<String>> {
        let started = sqlx::query("SELECT to_json(to_regclass('_sqlx_migrations') IS NOT NULL)");
        let applied: Vec<i64> = if self.one(started).await? {
            self.all(sqlx::query("SELECT to_json(version) FROM _sqlx_migrations WHERE success"))
                .await?
        } else {
            Vec::new()
        };
        let migrator = migrator();
        let pending = migrator.iter().filter(|migration| !applied.contains(&migration.version));
        Ok(pending
            .map(|migration| format!("{:04} {}", migration.version, migration.description))
            .collect())
    }

    /// A write of no rows, which a standby refuses like any other. The refusal also closes the
    /// connection, so the next one may find the new primary.
    pub async fn try_writing(&self) -> Result<()> {
        self.execute(sqlx::query("UPDATE payments SET version = version WHERE false")).await
    }

    pub async fn has_tables(&self) -> Result<bool> {
        self.one(sqlx::query("SELECT to_json(to_regclass('refunds') IS NOT NULL)")).await
    }

    pub async fn major_version(&self) -> Result<u32> {
        self.one(sqlx::query("SELECT to_json(current_setting('server_version_num')::int / 10000)"))
            .await
    }

    pub async fn is_read_only(&self) -> Result<bool> {
        self.one(sqlx::query("SELECT to_json(current_setting('transaction_read_only') = 'on')"))
            .await
    }

    pub async fn expect_rights(&self) -> anyhow::Result<()> {
        let lacking = sqlx::query(
            "SELECT to_json(privilege || ' on ' || name)
             FROM unnest($1, $2) AS needed (names, privileges),
                 regexp_split_to_table(names, ' +') name, regexp_split_to_table(privileges, ' ') privilege
             WHERE NOT has_table_privilege(to_regclass(name), privilege)",
        );
        let tables = [KEPT_TABLES, SWEPT_TABLES, GROWING_TABLES];
        let privileges = ["SELECT INSERT UPDATE", "SELECT INSERT UPDATE DELETE", "SELECT INSERT"];
        let lacking: Vec<String> = self.all(lacking.bind(tables).bind(privileges)).await?;
        ensure!(lacking.is_empty(), "the database user lacks {}", lacking.join(", "));
        Ok(())
    }
}

#[cfg(test)]
#[test]
fn every_file_is_listed_under_its_own_number() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/migrations")).unwrap();
    assert_eq!(files.count(), MIGRATIONS.len());
    assert!(
        (1..)
            .zip(MIGRATIONS)
            .all(|(version, (name, _))| name.starts_with(&format!("{version:04}_")))
    );
}
