//! Every way in which a payment's records change, as methods of `Change`, or of the order,
//! refund or request that it has in hand. A file is named for what its rules do.

pub mod act_by_hand;
pub mod admit_refund_request;
mod answer_refund_request;
mod book_disputes;
mod book_outside_money;
mod doubt_refund;
mod end_payment;
mod match_returned_money;
pub mod notice_twins;
mod open_order;
mod plan_calls;
mod poll_order;
pub mod prompt_lookup;
mod send_learner_back;
mod send_refund;
mod settle_payment;
mod settle_refund;
mod weigh_claims;
