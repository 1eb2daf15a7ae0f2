//! Connections to Postgres.
//!
//! sqlx's own pool pings each connection as it is returned. That doubles the round trips, and
//! has no timeout, so a link that goes silent keeps the slot for as long as TCP keeps hoping.

use std::time::{Duration, Instant};

use deadpool::managed::{self, Metrics, PoolError, QueueMode, RecycleError, RecycleResult};
use sqlx::{
    ConnectOptions, Connection, PgConnection,
    postgres::{PgConnectOptions, PgRow},
};

use super::{Clock, Error, Query, Result, describe};

/// Every statement is written for this level. At a stricter default, a lost race would be an error.
/// Compiling a plan takes longer than running any of them.
pub const BEGIN: &str = "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL jit = off";
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(3);
/// A busy connection has just proved itself; only an idle one is worth a round trip to test.
const TEST_AFTER_IDLE: Duration = Duration::from_millis(250);
const PING_TIMEOUT: Duration = Duration::from_secs(1);
/// So that plans made for small tables, and connections to a former primary, do not live on.
const LIFETIME: Duration = Duration::from_secs(1800);

#[derive(Clone)]
pub struct Pool(managed::Pool<Connector>);

struct Connector {
    options: PgConnectOptions,
    transaction_pooling: bool,
    clock: Clock,
}

struct Pooled {
    connection: PgConnection,
    /// `None` while in use, and so also after a statement that failed or was abandoned.
    idle_since: Option<Instant>,
}

impl managed::Manager for Connector {
    type Type = Pooled;
    type Error = sqlx::Error;

    async fn create(&self) -> sqlx::Result<Pooled> {
        let mut connection = self.options.connect().await?;
        // A server waiting for a lock does not notice that Quoin has hung up, so such waiters would
        // pile up. A pooler bounds them by itself.
        if !self.transaction_pooling {
            let set = "SET lock_timeout = '5s'; SET jit = off; SET default_transaction_isolation = 'read committed'";
            sqlx::raw_sql(set).execute(&mut connection).await?;
        }
        Ok(Pooled { connection, idle_since: None })
    }

    async fn recycle(&self, pooled: &mut Pooled, metrics: &Metrics) -> RecycleResult<sqlx::Error> {
        let idle_since = pooled.idle_since.take().filter(|_| metrics.age() < LIFETIME);
        if idle_since.ok_or(RecycleError::message("spent"))?.elapsed() > TEST_AFTER_IDLE {
            let ping = tokio::time::timeout(PING_TIMEOUT, pooled.connection.ping());
            ping.await.map_err(|_| RecycleError::message("silent"))??;
        }
        Ok(())
    }
}

impl Pool {
    pub fn new(
        options: PgConnectOptions,
        size: usize,
        transaction_pooling: bool,
    ) -> anyhow::Result<Self> {
        let builder = managed::Pool::builder(Connector {
            options,
            transaction_pooling,
            clock: Clock::default(),
        });
        Ok(Self(builder.max_size(size).queue_mode(QueueMode::Lifo).build()?))
    }

    pub fn options(&self) -> &PgConnectOptions {
        &self.0.manager().options
    }

    pub fn clock(&self) -> &Clock {
        &self.0.manager().clock
    }

    pub async fn run(&self, query: Query<'_>, timeout: Duration) -> Result<Vec<PgRow>> {
        let late = |what: &str| Error::Unavailable(format!("no {what} in time"));
        let acquired = tokio::time::timeout(ACQUIRE_TIMEOUT, self.0.get()).await;
        let mut pooled =
            acquired.map_err(|_| late("connection"))?.map_err(|error| match error {
                PoolError::Backend(error) => Error::Unavailable(describe(&error)),
                other => Error::Unavailable(other.to_string()),
            })?;
        let rows = tokio::time::timeout(timeout, self.run_on(&mut pooled.connection, query)).await;
        let rows = rows.map_err(|_| late("answer")).and_then(|rows| Ok(rows?));
        match rows {
            Ok(_) => pooled.idle_since = Some(Instant::now()),
            // Closed at once, in case it is inside a transaction.
            Err(_) => drop(managed::Object::take(pooled)),
        }
        rows
    }

    async fn run_on(
        &self,
        connection: &mut PgConnection,
        query: Query<'_>,
    ) -> sqlx::Result<Vec<PgRow>> {
        self.clock().read_if_due(connection).await?;
        if !self.0.manager().transaction_pooling {
            return query.fetch_all(connection).await;
        }
        // Preparing and executing are two exchanges; a transaction keeps both on one server.
        let mut transaction = connection.begin_with(BEGIN).await?;
        let rows = query.persistent(false).fetch_all(&mut *transaction).await?;
        transaction.commit().await?;
        Ok(rows)
    }
}
