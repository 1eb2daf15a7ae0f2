//! The use cases, one to a file or folder. Each loads a payment, applies rules, and calls out.

pub mod ask_provider;
pub mod checkout;
pub mod export;
pub mod health;
pub mod ledger;
pub mod notices;
pub mod notify;
pub mod operators;
pub mod reconcile;
pub mod refund;
pub mod setup;
pub mod worker;
