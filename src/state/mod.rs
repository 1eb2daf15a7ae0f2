//! A payment's `records`, and the `rules` that change them. No I/O.
//!
//! All changes go through a [`Change`], which also collects the history entries, cases and
//! webhooks that they cause. The store commits the whole of it in one statement.

mod change;
mod records;
mod rules;

pub use change::{
    Change, Effects, Entry, LatePayment, Policy, Resend, SuccessWebhook, UnsettledRefund,
};
pub use records::{
    case::{CaseKind, NewCase},
    lifecycle::{OrderState, PaymentState, RefundState, RequestState},
    order::{Abilities, Attempt, Handoff, Opened, Order, OrderReport, QrImage},
    payment::{Payment, Purchase},
    refund::{ProviderRefund, Refund, RefundReport, RefundStatus, RequestRecord},
    window::{Time, Window, now},
};
pub use rules::{
    act_by_hand::Declined,
    answer_refund_request::Admission,
    plan_calls::{Setback, Task},
};

use self::records::{lifecycle::Lifecycle, refund::Origin};
