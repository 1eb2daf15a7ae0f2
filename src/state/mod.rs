//! A payment's `records`, and the `rules` that change them. No I/O.
//!
//! All changes go through a [`Change`], which also collects the history entries, cases and
//! webhooks that they cause. The store commits the whole of it in one statement.

mod change;
mod records;
mod rules;
mod task;
mod trouble;

pub use change::{
    Change, Effects, Entry, LatePayment, Policy, Resend, SuccessWebhook, UnsettledRefund,
};
#[cfg(test)]
pub use records::payment::Standing;
pub use records::{
    balance::Balance,
    case::{CaseKind, NewCase},
    charge::{Charge, ChargeReport},
    dispute::{Dispute, DisputeReport},
    lifecycle::{DisputeState, OrderState, PaymentState, RefundState, RequestState},
    order::{Abilities, Attempt, Handoff, Opened, Order, OrderReport, QrImage},
    payment::{Payment, Purchase},
    polling::Claim,
    refund::{Origin, Refund, RefundReport, RefundStatus, RequestRecord},
    window::{Time, Window},
};
pub use rules::{
    act_by_hand::Declined,
    admit_refund_request::{Admission, Arrival},
    prompt_lookup::{Prompt, Prompter},
};
pub use task::{Answer, Ask, Scope, Setback, Statement, Task, Urgency};
pub use trouble::{Activity, Signal, Trouble, TroubleKind};

use self::records::{lifecycle::Lifecycle, polling::Watch};
