//! What is stored of a payment, and what can be read off it. Nothing here changes a record.

pub mod balance;
pub mod case;
pub mod cause;
pub mod charge;
pub mod dispute;
pub mod lifecycle;
pub mod lines;
pub mod listed;
pub mod nearby;
pub mod order;
pub mod payment;
pub mod polling;
pub mod posting;
pub mod refund;
pub mod request;
pub mod settled;
pub mod subject;
pub mod topic;
pub mod window;
