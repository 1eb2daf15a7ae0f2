//! What shows whether the service is well, and who is keeping watch.

use chrono::TimeDelta;
use serde::Deserialize;
use sqlx::types::Json;

use super::{Result, Store, sql::insert};
use crate::{
    ids::{AccountName, ProviderName},
    money::Sums,
    state::{Signal, Time, Trouble},
};

#[derive(Deserialize)]
pub struct Vitals {
    pub signals: Vec<Signal>,
    pub stuck_webhooks: Vec<StuckWebhooks>,
    /// Of the accounts that were asked about.
    pub oldest_due: Option<Time>,
    /// The latest spell of each that has been announced.
    pub troubles: Vec<Trouble>,
    pub watched_at: Option<Time>,
    pub reminded_at: Option<Time>,
    pub oldest_open_case: Option<Time>,
    pub has_unannounced_cases: bool,
    pub channels_with_news: Vec<String>,
}

/// An account's webhooks that are on their third attempt or later.
#[derive(Deserialize)]
pub struct StuckWebhooks {
    pub account: AccountName,
    pub since: Time,
    pub last_deadline: Time,
}

/// An account or provider that has left the settings with money still in its care.
#[derive(Deserialize)]
pub struct Leftover {
    /// `account` or `provider`.
    pub what: String,
    pub name: String,
    pub unfinished: u64,
    pub refundable: Sums,
}

impl std::fmt::Display for Leftover {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { what, name, unfinished, refundable } = self;
        write!(
            f,
            "The {what} {name} has left the settings. Payments of its that are still open: {unfinished}."
        )?;
        if !refundable.is_empty() {
            write!(f, " Paid and not refunded: {refundable}.")?;
        }
        write!(f, " Until it is back, none of them can be settled or refunded.")
    }
}

/// Of the accounts in `$1`.
macro_rules! vitals {
    () => {
        "SELECT to_json(vitals) FROM (SELECT
             ARRAY(SELECT s FROM signals s) AS signals,
             ARRAY(SELECT to_json(stuck) FROM (
                 SELECT account, min(coalesce(resent_at, queued_at)) AS since, max(deadline) AS last_deadline
                 FROM webhooks WHERE due_at IS NOT NULL AND attempts >= 3 AND account = ANY ($1)
                 GROUP BY account) stuck) AS stuck_webhooks,
             (SELECT min(least((SELECT min(due_at) FROM payments WHERE account = name),
                               (SELECT min(due_at) FROM webhooks WHERE account = name)))
              FROM unnest($1) name) AS oldest_due,
             ARRAY(SELECT t FROM troubles t) AS troubles,
             kept_at AS watched_at, reminded_at,
             (SELECT opened_at FROM cases WHERE closed_at IS NULL ORDER BY id LIMIT 1) AS oldest_open_case,
             EXISTS (SELECT FROM cases WHERE NOT announced) AS has_unannounced_cases,
             ARRAY(SELECT DISTINCT channel FROM notifications) AS channels_with_news
         FROM watch) vitals"
    };
}

impl Store {
    /// Takes or renews the watch, and says whether `keeper` has it.
    pub async fn keep_watch(
        &self,
        keeper: &str,
        lease: TimeDelta,
        accounts: &[&AccountName],
        now: Time,
    ) -> Result<(bool, Vitals)> {
        let keep = sqlx::query(concat!(
            "WITH kept AS (UPDATE watch SET (keeper, kept_at) = ($2, $4)
                 WHERE coalesce(keeper = $2 OR kept_at < $4 - $3, true) RETURNING true)
             SELECT json_build_array(EXISTS (SELECT FROM kept), (",
            vitals!(),
            "))"
        ));
        self.one(keep.bind(accounts).bind(keeper).bind(lease).bind(now)).await
    }

    /// Adds one instance's notes to what all have noted.
    pub async fn merge_signals(&self, signals: &[Signal]) -> Result<()> {
        let merge = sqlx::query(concat!(
            insert!(signals: subject activity first_ok_at ok_at failures failing_since failed_at
                symptom cause),
            "FROM jsonb_populate_recordset(NULL::signals, $1) r
             ON CONFLICT (subject, activity) DO UPDATE SET
                 first_ok_at = least(stored.first_ok_at, excluded.first_ok_at),
                 ok_at = greatest(stored.ok_at, excluded.ok_at),
                 failed_at = greatest(stored.failed_at, excluded.failed_at),
                 symptom = coalesce(excluded.symptom, stored.symptom),
                 cause = coalesce(excluded.cause, stored.cause),
                 (failures, failing_since) = (
                     SELECT excluded.failures + CASE WHEN goes_on THEN stored.failures ELSE 0 END,
                         CASE WHEN goes_on THEN stored.failing_since ELSE excluded.failing_since END
                     FROM (SELECT stored.failures > 0
                         AND coalesce(excluded.ok_at <= stored.failed_at, true)
                         AND coalesce(excluded.failing_since - stored.failed_at
                             < CASE stored.activity WHEN 'allowance' THEN $3 ELSE $2 END, true)
                         AS goes_on) run)",
        ));
        self.execute(merge.bind(Json(signals)).bind(Signal::MEMORY).bind(Signal::ALLOWANCE_MEMORY))
            .await
    }

    pub async fn vitals(&self, accounts: &[&AccountName]) -> Result<Vitals> {
        self.one(sqlx::query(vitals!()).bind(accounts)).await
    }

    /// The successes that an account's portal has yet to take.
    pub async fn money_in_webhooks(&self, account: &str) -> Result<Sums> {
        let select = sqlx::query(
            "SELECT coalesce(json_agg(sums), '[]') FROM (
                 SELECT currency, sum((outcome -> 'success' ->> 'amount')::numeric) AS amount
                 FROM webhooks w JOIN payments ON reference = payment
                 WHERE w.account = $1 AND w.due_at IS NOT NULL AND outcome ? 'success' GROUP BY currency) sums",
        );
        self.one(select.bind(account)).await
    }

    /// The payments and refunds that are under way, at one provider or at any.
    pub async fn money_under_way(&self, provider: Option<&str>) -> Result<Sums> {
        let select = sqlx::query(
            "SELECT coalesce(json_agg(sums), '[]') FROM (
                 SELECT moving.currency, sum(moving.amount) AS amount FROM payments p, LATERAL (
                     SELECT p.currency, p.amount WHERE p.state IN ('open', 'closing') AND EXISTS (
                         SELECT FROM orders WHERE payment = p.reference AND provider = coalesce($1, provider))
                     UNION ALL SELECT r.currency, r.amount FROM refunds r JOIN orders o ON o.reference = order_reference
                     WHERE r.payment = p.reference AND r.state IN ('queued', 'sent', 'accepted', 'on_hold')
                       AND provider = coalesce($1, provider)) moving
                 WHERE p.due_at IS NOT NULL GROUP BY moving.currency) sums",
        );
        self.one(select.bind(provider)).await
    }

    /// The names are found by skipping through an index, so only a leftover's own rows are read.
    pub async fn leftovers(
        &self,
        accounts: &[&AccountName],
        providers: &[&ProviderName],
    ) -> Result<Vec<Leftover>> {
        let select = sqlx::query(
            "WITH RECURSIVE accounts (name) AS (SELECT min(account) FROM payments UNION ALL
                 SELECT (SELECT min(account) FROM payments WHERE account > name) FROM accounts WHERE name IS NOT NULL),
             providers (name) AS (SELECT min(provider) FROM orders UNION ALL
                 SELECT (SELECT min(provider) FROM orders WHERE provider > name) FROM providers WHERE name IS NOT NULL),
             theirs AS (
                 SELECT 'account' AS what, name COLLATE \"C\" AS name, mine.* FROM accounts, LATERAL (
                     SELECT p.state IN ('open', 'closing') AS is_open, p.reference AS payment, o.reference, paid_amount, paid_currency
                     FROM payments p LEFT JOIN orders o ON o.payment = p.reference WHERE account = name OFFSET 0) mine
                 WHERE name <> ALL ($1)
                 UNION ALL SELECT 'provider', name COLLATE \"C\", mine.* FROM providers, LATERAL (
                     SELECT state IN ('payable', 'processing'), payment, reference, paid_amount, paid_currency
                     FROM orders WHERE provider = name OFFSET 0) mine
                 WHERE name <> ALL ($2)),
             sums AS (
                 SELECT what, name, paid_currency AS currency, count(DISTINCT payment) FILTER (WHERE is_open) AS unfinished,
                        sum(greatest(0, paid_amount - (SELECT coalesce(sum(amount), 0) FROM refunds r
                            WHERE (r.payment, order_reference, state) = (theirs.payment, theirs.reference, 'succeeded')))) AS amount
                 FROM theirs GROUP BY what, name, paid_currency)
             SELECT json_build_object('what', what, 'name', name, 'unfinished', sum(unfinished), 'refundable',
                        json_agg(json_build_object('currency', currency, 'amount', amount)) FILTER (WHERE amount > 0))
             FROM sums GROUP BY what, name HAVING sum(unfinished) > 0 OR sum(amount) > 0 ORDER BY what, name",
        );
        self.patient().all(select.bind(accounts).bind(providers)).await
    }
}
