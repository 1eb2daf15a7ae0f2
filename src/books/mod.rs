//! Compares Quoin's book with another party's. It reads files, and does no other I/O.
//!
//! One identity holds for each currency, and for payments, refunds and disputes:
//!
//! ```text
//! Quoin's total + the named items = the other book's total
//! ```
//!
//! The other book is read into `Lines`. Each payment takes its lines out, and `compare` names what
//! sets them apart from it. The `Book` adds that up, and whatever has no name is left over.

mod book;
mod bridge;
mod compare;
pub mod files;
mod line;
mod lines;
mod own;
#[cfg(test)]
mod proof;
pub mod report;
mod scope;
mod verdict;

pub use self::{
    book::{Book, Taken},
    bridge::Reason,
    line::{Line, LineKind, Stated},
    lines::{Lines, is_quoins, key_of},
    own::{Booked, BookedOrder},
    scope::{Origin, Period},
};
