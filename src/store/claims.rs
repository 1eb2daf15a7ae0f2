//! Claiming due rows under a lease, from a table with `account` and `due_at`.

use sqlx::{Row, postgres::PgRow, types::Json};

use super::{Result, Store};
use crate::{ids::AccountName, state::Time};

/// How much one claim may take for an account, and for how long. Each account has its own, so
/// that one's backlog cannot crowd out another.
#[derive(Clone, serde::Serialize)]
pub struct Quota {
    pub account: AccountName,
    pub most: usize,
    pub until: Time,
}

pub struct Claimed<T> {
    pub rows: Vec<T>,
    /// Of the rows that are left.
    pub next_due: Option<Time>,
}

/// `$select` reads the result from `due`, which has the keys, or from `claimed`. It is joined to
/// one row, so that `next_due` comes even if nothing is claimed.
macro_rules! claim_due {
    ($table:literal, $key:literal, $also_set:literal, $select:expr) => {
        concat!(
            "WITH quota AS (
                SELECT * FROM json_to_recordset($1::json) AS given (account text, most int, until timestamptz)),
            due AS MATERIALIZED (
                SELECT picked.key, quota.until
                FROM quota, LATERAL (SELECT ", $key, " AS key FROM ", $table, "
                    WHERE account = quota.account AND due_at <= $2
                    ORDER BY due_at LIMIT quota.most FOR NO KEY UPDATE SKIP LOCKED) picked),
            claimed AS (UPDATE ", $table, " leased
                SET due_at = (SELECT until FROM due WHERE key = leased.", $key, ")", $also_set, "
                WHERE ", $key, " = ANY (ARRAY(SELECT key FROM due)) RETURNING *)
            SELECT taken.*, next_due, EXISTS (SELECT FROM due) AS has_rows
            FROM (SELECT min((SELECT due_at FROM ", $table, "
                    WHERE account = quota.account AND due_at IS NOT NULL
                        AND ", $key, " <> ALL (ARRAY(SELECT key FROM due))
                    ORDER BY due_at LIMIT 1)) AS next_due FROM quota) left_over
            LEFT JOIN (", $select, ") taken ON true"
        )
    };
}
pub(super) use claim_due;

impl Store {
    pub(super) async fn claim<T>(
        &self,
        sql: &'static str,
        quotas: &[Quota],
        now: Time,
        read: fn(&PgRow) -> Result<T>,
    ) -> Result<Claimed<T>> {
        let mut claimed = Claimed { rows: Vec::new(), next_due: None };
        for row in self.run(sqlx::query(sql).bind(Json(quotas)).bind(now)).await? {
            claimed.next_due = row.try_get("next_due")?;
            if row.try_get("has_rows")? {
                // One that cannot be read must not hold up those claimed with it.
                let tell = |error: &_| tracing::error!(%error, "due work cannot be read");
                claimed.rows.extend(read(&row).inspect_err(tell));
            }
        }
        Ok(claimed)
    }
}
