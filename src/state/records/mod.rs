//! What is stored of a payment, and what can be read off it. Nothing here changes a record.

pub mod case;
pub mod lifecycle;
pub mod order;
pub mod payment;
pub mod refund;
pub mod window;
