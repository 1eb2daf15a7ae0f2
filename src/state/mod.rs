//! A payment with its orders and refunds, and every rule for changing it. No I/O.
//!
//! All changes go through a [`Change`], which also collects the history entries, cases and
//! webhooks that they cause. The store commits the whole of it in one statement.

mod by_hand;
mod case;
mod change;
mod lifecycle;
mod opening;
mod order;
mod paying;
mod payment;
mod refund;
mod refund_requests;
mod refunding;
mod returning;
mod schedule;
mod window;

pub use by_hand::Declined;
pub use case::{CaseKind, NewCase};
pub use change::{
    Change, Effects, Entry, LatePayment, Policy, Resend, SuccessWebhook, UnsettledRefund,
};
pub use lifecycle::{OrderState, PaymentState, RefundState, RequestState};
pub use order::{Abilities, Attempt, Handoff, Opened, Order, OrderReport, QrImage};
pub use payment::{Payment, Purchase};
pub use refund::{ProviderRefund, Refund, RefundReport, RefundStatus, RequestRecord};
pub use refund_requests::Admission;
pub use schedule::{Setback, Task};
pub use window::{Time, Window, now};
