//! Every way in which a payment's records change, as methods of `Change`. A file is named for
//! what its rules do.

pub mod act_by_hand;
pub mod answer_refund_request;
mod open_order;
pub mod plan_calls;
mod send_learner_back;
mod settle_payment;
mod settle_refund;
