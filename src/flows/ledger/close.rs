//! Closing an account's books through a day. It cannot be undone, so what is still open comes first.

use chrono::{Days, NaiveDate};

use super::month_end::statements;
use crate::{
    app::actor,
    ids::AccountName,
    state::Calendar,
    store::{self, Closing, LooseEnds, Selection, Store, start_of},
};

pub const NOT_OVER: &str = "only a day that has ended can be closed";
const MOST_RUNS_NAMED: usize = 4;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Store(#[from] store::Error),
    #[error("{NOT_OVER}")]
    NotOver,
    #[error("account {} is already closed through {}, by {}", .0.account, .0.through, .0.closed_by)]
    Closed(Closing),
}

/// Days that can be closed. The ledger must be whole when they are reviewed.
pub struct Review {
    pub account: AccountName,
    /// `None` at the first closing.
    pub from: Option<NaiveDate>,
    pub through: NaiveDate,
    /// A sentence for each thing that will be posted to a later period, or has not been checked.
    pub still_open: Vec<String>,
}

pub async fn review(
    store: &Store,
    calendar: Calendar,
    account: &AccountName,
    through: NaiveDate,
) -> Result<Review, Error> {
    if through >= calendar.today() {
        return Err(Error::NotOver);
    }
    let last = store.last_closing(account).await?;
    if let Some(last) = last.clone().filter(|last| last.through >= through) {
        return Err(Error::Closed(last));
    }
    let (account, zone) = (account.clone(), calendar.zone);
    let from = last.map(|last| last.through + Days::new(1));
    let days = Selection { account: Some(account.clone()), from, to: Some(through), zone };
    let end = start_of(through + Days::new(1), zone);
    let (books, LooseEnds { refunds, disputes, cases, unreconciled }) = tokio::try_join!(
        store.books(&days),
        store.loose_ends(&account, through, end, actor::CORNERSTONE)
    )?;

    let mut still_open = Vec::new();
    for (what, (count, sums)) in [("Pending refunds", refunds), ("Open disputes", disputes)] {
        still_open.extend((count > 0).then(|| format!("{what}: {count}, over {sums}.")));
    }
    for statement in statements(&books) {
        for (provider, part) in statement.by_provider() {
            let (count, currency) = (part.sales_of_unknown_fee(), part.currency);
            let unknown =
                format!("Sales with an unknown fee: {count}, in {currency} at {provider}.");
            still_open.extend((count > 0).then_some(unknown));
        }
    }
    for (book, runs) in unreconciled {
        still_open.push(format!("Days not reconciled with {book}: {}.", in_words(&runs)));
    }
    still_open.extend((cases > 0).then(|| format!("Open cases: {cases}.")));
    Ok(Review { account, from, through, still_open })
}

fn in_words(runs: &[(NaiveDate, NaiveDate)]) -> String {
    let run = |(first, last): &(NaiveDate, NaiveDate)| match first == last {
        true => first.to_string(),
        false => format!("{first} to {last}"),
    };
    let mut named: Vec<_> = runs.iter().take(MOST_RUNS_NAMED).map(run).collect();
    named.extend((runs.len() > MOST_RUNS_NAMED).then(|| "and later ones".to_owned()));
    named.join(", ")
}

impl Review {
    /// Says whether it did. Someone else may have been first.
    pub async fn close(&self, store: &Store, closed_by: String) -> store::Result<bool> {
        let (account, through) = (self.account.clone(), self.through);
        let closed_at = store.clock().now();
        store.close_books(&Closing { account, through, closed_at, closed_by }).await
    }
}
