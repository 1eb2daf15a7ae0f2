//! All SQL. Every operation is one statement, so it is atomic without an open transaction.
//! Rows travel as JSON, which lets one statement read or write a whole payment.

mod cases;
mod claims;
mod clock;
mod export;
mod health;
mod ids;
mod intake;
mod ledger;
mod notices;
mod notifications;
mod outbox;
mod payments;
mod pool;
mod rate_limits;
mod reconciliation;
mod records;
mod refusals;
mod reports;
mod retention;
mod sandbox;
mod save;
mod schema;
mod search;
mod selection;
mod sessions;
mod setup;
mod sql;
mod stranded;

use std::{str::FromStr, sync::Arc, time::Duration};

use futures_util::future::BoxFuture;
use secrecy::ExposeSecret;
use serde::de::DeserializeOwned;
use sqlx::{
    ConnectOptions, Postgres, Row,
    postgres::{PgArguments, PgConnectOptions, PgRow},
    types::Json,
};

pub use cases::{Case, CaseFilter, CaseGroup, NO_ACCOUNT};
pub use claims::{Claimed, Quota};
pub use clock::Clock;
pub use export::ExportRow;
pub use health::Vitals;
pub use intake::Intake;
pub use ledger::{Books, Closing, EntryFilter, JournalEntry, ListedRow, LooseEnds, PayoutRow, Sum};
pub use notices::{Binding, Operation, Settlement, Verification};
pub use notifications::{Item, Outgoing, Spell};
#[cfg(test)]
pub use outbox::WebhookState;
pub use outbox::{Delivery, Webhook, WebhookAttempt};
pub use payments::Lookup;
pub use rate_limits::{Draw, Ration};
pub use reconciliation::PortalComparison;
pub use records::Records;
pub use refusals::{MessageKind, REFUSALS_KEPT, Refused};
pub use reports::{Backlog, DayCount};
pub use sandbox::{SandboxOrder, SandboxRefund, SandboxState};
pub use save::{Commit, Saved};
pub use search::{Filter, FilterTotal, Found, MOST_SUMMED, PAGE_SIZE, Sought};
pub use selection::{Selection, start_of};
pub use setup::{GroundDigest, HandTick, StepShown};
pub use stranded::{Leftover, Served};

use self::pool::Pool;
use crate::config::Database;

const STATEMENT_TIMEOUT: Duration = Duration::from_secs(4);
const REPORT_TIMEOUT: Duration = Duration::from_secs(30);

type Query<'q> = sqlx::query::Query<'q, Postgres, PgArguments>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the database is unavailable: {0}")]
    Unavailable(String),
    /// A fault in Quoin or in the schema. Trying again will not help.
    #[error("the database refused a statement: {}", describe(.0))]
    Refused(sqlx::Error),
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        let lasting = match &error {
            // Bad data, a broken constraint, bad SQL.
            sqlx::Error::Database(error) => error
                .code()
                .is_some_and(|code| ["22", "23", "42"].iter().any(|class| code.starts_with(class))),
            sqlx::Error::ColumnDecode { .. } | sqlx::Error::Encode(_) => true,
            _ => false,
        };
        if lasting { Self::Refused(error) } else { Self::Unavailable(describe(&error)) }
    }
}

/// sqlx adds a line of Postgres's own source, which reads like one of the user's.
fn describe(error: &sqlx::Error) -> String {
    error.as_database_error().map_or_else(|| error.to_string(), |said| said.message().to_owned())
}

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone)]
pub struct Store {
    pool: Pool,
    intakes: Arc<intake::Line>,
    timeout: Duration,
}

impl Store {
    /// Connects only when first used.
    pub fn new(settings: &Database) -> anyhow::Result<Self> {
        let options = PgConnectOptions::from_str(settings.url.expose_secret())
            .map_err(|error| anyhow::anyhow!("database.url: {error}"))?
            // PgBouncer refuses this start-up parameter, and no float is stored.
            .extra_float_digits(None)
            .disable_statement_logging();
        let pool = Pool::new(
            options,
            settings.max_connections.get() as usize,
            settings.transaction_pooling,
        )?;
        Ok(Self { pool, intakes: Arc::default(), timeout: STATEMENT_TIMEOUT })
    }

    pub fn clock(&self) -> &Clock {
        self.pool.clock()
    }

    /// For statements that may read many rows.
    fn patient(&self) -> Self {
        Self { timeout: REPORT_TIMEOUT, ..self.clone() }
    }

    /// Boxed, or the compiler would look through the driver's types again for every caller.
    fn run<'a>(&'a self, query: Query<'a>) -> BoxFuture<'a, Result<Vec<PgRow>>> {
        Box::pin(self.pool.run(query, self.timeout))
    }

    async fn execute(&self, query: Query<'_>) -> Result<()> {
        self.run(query).await.map(drop)
    }

    /// For a statement whose one column is JSON.
    async fn all<T: DeserializeOwned>(&self, query: Query<'_>) -> Result<Vec<T>> {
        let decode = |row: &PgRow| Ok(row.try_get::<Json<T>, _>(0)?.0);
        self.run(query).await?.iter().map(decode).collect()
    }

    async fn optional<T: DeserializeOwned>(&self, query: Query<'_>) -> Result<Option<T>> {
        Ok(self.all(query).await?.into_iter().next())
    }

    async fn one<T: DeserializeOwned>(&self, query: Query<'_>) -> Result<T> {
        self.optional(query).await?.ok_or(Error::Refused(sqlx::Error::RowNotFound))
    }
}
