//! The ledger's SQL. An entry is a row, with a column for each of its lines.

mod closing;
mod columns;
mod entries;
mod listed;
mod payouts;
mod sums;
mod unposted;

pub(super) use self::columns::{insert_postings, lines, posting};
pub use self::{
    closing::{Closing, LooseEnds},
    entries::{EntryFilter, JournalEntry},
    listed::ListedRow,
    payouts::PayoutRow,
    sums::{Books, Sum},
};
