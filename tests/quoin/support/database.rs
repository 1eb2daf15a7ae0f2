//! A database for each test, on one shared server.

use std::sync::LazyLock;

use sqlx::{AssertSqlSafe, Connection, PgConnection, PgPool, Row, postgres::PgPoolOptions};
use tokio::sync::OnceCell;
use url::Url;

use super::{
    cluster::{Cluster, Durability},
    process::{command, finish},
    world::settings,
};

static CLUSTER: LazyLock<Cluster> = LazyLock::new(|| Cluster::start(Durability::Fast).unwrap());

/// Only time travel and restoring may rewrite the ledger. It takes a superuser.
const WITHOUT_TRIGGERS: &str = "SET LOCAL session_replication_role = replica;";

pub struct Database {
    pub url: Url,
    pub pool: PgPool,
    server: String,
}

impl Database {
    pub async fn new() -> Self {
        Self::on(&CLUSTER).await
    }

    /// Copying the tables takes a fraction of the time that migrating does.
    pub async fn migrated() -> Self {
        static TEMPLATE: OnceCell<Database> = OnceCell::const_new();
        // It is never dropped, so it would stay behind on a server that is not the tests' own.
        if std::env::var_os("DATABASE_URL").is_some() {
            return Self::new().await;
        }
        let template = TEMPLATE.get_or_init(async || {
            let (template, file) = (Self::new().await, tempfile::NamedTempFile::new().unwrap());
            let settings = settings(
                template.url.as_str(),
                "http://127.0.0.1:1",
                "server.public_url = 'https://pay.example.com'",
            );
            std::fs::write(&file, settings.to_string()).unwrap();
            let migrated = finish(command(&["migrate", "--config"]).arg(file.path()), b"");
            assert!(migrated.ok, "{}", migrated.err);
            template
        });
        Self::create(&CLUSTER, &format!("TEMPLATE {}", &template.await.url.path()[1..])).await
    }

    pub async fn on(cluster: &Cluster) -> Self {
        Self::create(cluster, "").await
    }

    async fn create(cluster: &Cluster, options: &str) -> Self {
        let name = format!("quoin_test_{:016x}", rand::random::<u64>());
        run_on_server(&cluster.url, format!("CREATE DATABASE {name} {options}")).await.unwrap();
        let mut url = Url::parse(&cluster.url).unwrap();
        url.set_path(&name);
        let pool = PgPoolOptions::new().max_connections(2).connect_lazy(url.as_str()).unwrap();
        Self { url, pool, server: cluster.url.clone() }
    }

    pub async fn execute(&self, sql: &str) -> sqlx::Result<()> {
        sqlx::raw_sql(AssertSqlSafe(sql)).execute(&self.pool).await.map(drop)
    }

    /// The first column of each row, as Postgres prints it.
    pub async fn column(&self, sql: &str) -> Vec<String> {
        let rows = sqlx::raw_sql(AssertSqlSafe(sql)).fetch_all(&self.pool).await.unwrap();
        rows.iter()
            .map(|row| row.get_unchecked::<Option<String>, _>(0).unwrap_or_default())
            .collect()
    }

    pub async fn count(&self, rows: &str) -> usize {
        self.column(&format!("SELECT count(*) FROM {rows}")).await[0].parse().unwrap()
    }

    /// Adds `seconds` to every stored time, of one payment or of all.
    pub async fn shift_times(&self, seconds: &str, payment: Option<&str>) {
        let tables = self.column(
            "SELECT table_name || ' ' || string_agg(column_name, ' ') FROM information_schema.columns
             WHERE table_schema = 'public' AND (data_type = 'timestamp with time zone' OR column_name = 'watch')
             GROUP BY table_name",
        );
        let by = format!("+ {seconds} * interval '1s'");
        let watched = |key| format!("'{key}', (watch ->> '{key}')::timestamptz {by}");
        let watched = ["news_at", "prompts_paid_until", "asking_until"].map(watched).join(", ");
        let tables = tables.await;
        // The watch writes several rows at once, in an order of its own. Release 0.1 has none.
        let moves_watch = payment.is_none() && tables.iter().any(|line| line.starts_with("watch "));
        let watch = if moves_watch { "LOCK watch, signals IN EXCLUSIVE MODE;" } else { "" };
        // Then payments, which Quoin locks before their parts.
        let mut sql = format!("{WITHOUT_TRIGGERS} {watch} SELECT FROM payments FOR NO KEY UPDATE;");
        for line in tables {
            let (table, columns) = line.split_once(' ').unwrap();
            let moved = |column| match column {
                "watch" => format!("watch = watch || jsonb_build_object({watched})"),
                _ => format!("{column} = {column} {by}"),
            };
            let moved: Vec<_> = columns.split(' ').map(moved).collect();
            let key = if table == "payments" { "reference" } else { "payment" };
            let rows = payment.map_or("true".into(), |p| format!("to_json(t) ->> '{key}' = '{p}'"));
            // The new version makes a change that is under way start again.
            let version = if table == "payments" { ", version = version + 1" } else { "" };
            sql += &format!("UPDATE {table} t SET {}{version} WHERE {rows};", moved.join(", "));
        }
        self.execute(&sql).await.unwrap();
    }

    /// As if that many days had passed, in the ledger too. Nothing may be closed yet.
    pub async fn age(&self, days: i64) {
        self.shift_times(&(-days * 86_400).to_string(), None).await;
        let sql = format!(
            "{WITHOUT_TRIGGERS} UPDATE ledger SET day = day - {days}; UPDATE ledger_days SET day = day - {days}"
        );
        self.execute(&sql).await.unwrap();
    }

    /// In the order in which they were made, so that each comes after those that it refers to.
    async fn tables(&self) -> Vec<String> {
        let sql = "SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' ORDER BY oid";
        self.column(sql).await
    }

    pub async fn back_up(&self) {
        let copy = |table: &String| format!("CREATE TABLE backup.{table} AS TABLE {table};");
        let copies: String = self.tables().await.iter().map(copy).collect();
        let begin = "BEGIN ISOLATION LEVEL REPEATABLE READ; CREATE SCHEMA backup";
        self.execute(&format!("{begin}; {copies} COMMIT")).await.unwrap();
    }

    pub async fn restore(&self) {
        let tables = self.tables().await;
        let copy =
            |table| format!("INSERT INTO {table} OVERRIDING SYSTEM VALUE TABLE backup.{table};");
        let copies: String = tables.iter().map(copy).collect();
        self.execute(&format!("{WITHOUT_TRIGGERS} TRUNCATE {}; {copies}", tables.join(", ")))
            .await
            .unwrap();
    }

    pub async fn wait_for(&self, rows: &str) {
        super::eventually(rows, async || (self.count(rows).await > 0).then_some(())).await;
    }

    /// Waits until some statement is waiting for a lock.
    pub async fn wait_until_blocked(&self) {
        let blocked =
            "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
        self.wait_for(blocked).await;
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        let sql = format!("DROP DATABASE {} WITH (FORCE)", &self.url.path()[1..]);
        let server = self.server.clone();
        let dropping = std::thread::spawn(move || {
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
            runtime.unwrap().block_on(run_on_server(&server, sql))
        });
        if let Ok(Err(error)) = dropping.join() {
            eprintln!("a test database was left behind: {error}");
        }
    }
}

async fn run_on_server(url: &str, sql: String) -> sqlx::Result<()> {
    let mut connection = PgConnection::connect(url).await?;
    sqlx::raw_sql(AssertSqlSafe(sql)).execute(&mut connection).await?;
    connection.close().await
}
