//! Keeping the ledger up, reading a month end from it, and closing the books.

pub mod close;
pub mod month_end;
pub mod post;
