//! The ledger's entries, a page at a time.

use chrono::NaiveDate;
use serde::Deserialize;
use sqlx::QueryBuilder;

use super::posting;
use crate::{
    cornerstone::Item,
    ids::{PaymentRef, ProviderName},
    money::Currency,
    state::{Figure, Lines, Matter, Mode},
    store::{Result, Selection, Store},
};

#[derive(Deserialize)]
pub struct JournalEntry {
    /// Zero for a sum of entries.
    pub id: i64,
    pub day: NaiveDate,
    /// The closed day that it corrects.
    pub concerns: Option<NaiveDate>,
    #[serde(flatten)]
    pub matter: Matter,
    pub tally: i64,
    pub lines: Lines,
    pub bank_reference: Option<String>,
    /// Of its payment, if they were asked for.
    pub items: Option<Vec<Item>>,
}

/// Each part that is given narrows it.
#[derive(Clone)]
pub struct EntryFilter {
    pub selection: Selection,
    pub currency: Option<Currency>,
    pub mode: Option<Option<Mode>>,
    pub provider: Option<ProviderName>,
    pub payment: Option<PaymentRef>,
    /// Those that add to it.
    pub figure: Option<Figure>,
    pub only_corrections: bool,
    pub with_items: bool,
}

impl EntryFilter {
    pub fn of(selection: Selection) -> Self {
        Self {
            selection,
            currency: None,
            mode: None,
            provider: None,
            payment: None,
            figure: None,
            only_corrections: false,
            with_items: false,
        }
    }
}

impl Store {
    /// Oldest first, after the entry with that day and id.
    pub async fn entries(
        &self,
        filter: &EntryFilter,
        after: Option<(NaiveDate, i64)>,
        most: usize,
    ) -> Result<Vec<JournalEntry>> {
        let mut sql = QueryBuilder::new(concat!(
            "SELECT to_json(entry) FROM (SELECT l.id, ",
            posting!(),
            ", (SELECT bank_reference FROM settlements s WHERE (s.provider, s.id) = (l.provider_name, l.payout)) AS bank_reference"
        ));
        if filter.with_items {
            sql.push(", (SELECT items FROM payments WHERE reference = l.payment) AS items");
        }
        sql.push(" FROM ledger l WHERE true");
        let Selection { account, from, to, .. } = &filter.selection;
        for (column, value) in [
            ("account", account.as_deref()),
            ("currency", filter.currency.as_ref().map(Currency::code)),
            ("coalesce(mode, 'unknown')", filter.mode.map(Mode::name)),
            ("provider_name", filter.provider.as_deref()),
            ("payment", filter.payment.as_deref()),
        ] {
            if let Some(value) = value {
                sql.push(format_args!(" AND {column} = ")).push_bind(value);
            }
        }
        for (comparison, day) in [(">=", from), ("<=", to)] {
            if let Some(day) = day {
                sql.push(format_args!(" AND day {comparison} ")).push_bind(day);
            }
        }
        if let Some((day, id)) = after {
            sql.push(" AND (day, id) > (").push_bind(day).push(", ").push_bind(id).push(")");
        }
        if let Some(figure) = filter.figure {
            let accounts: Vec<_> = figure.accounts().iter().map(ToString::to_string).collect();
            sql.push(format_args!(" AND {} <> 0", accounts.join(" + ")));
            if let Some(kinds) = figure.kinds() {
                let kinds: Vec<_> = kinds.iter().map(ToString::to_string).collect();
                sql.push(" AND kind = ANY (").push_bind(kinds).push(")");
            }
        }
        sql.push(if filter.only_corrections { " AND concerns IS NOT NULL" } else { "" });
        sql.push(format_args!(" ORDER BY day, id LIMIT {most}) entry"));
        self.patient().all(sql.build().persistent(false)).await
    }
}
