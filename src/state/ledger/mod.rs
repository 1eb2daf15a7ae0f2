//! The ledger's rules. Pure functions give the positions that a payment's records, or a payout's,
//! imply. What is posted is that, less what was posted before.

mod costs;
pub mod figure;
mod given_back;
pub mod payout;
mod position;
pub mod post;
mod taken;
