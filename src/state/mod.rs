//! A payment's `records`, and the `rules` that change them. No I/O.
//!
//! All changes go through a [`Change`], which also collects the history, cases, webhooks and
//! `ledger` entries that they cause. The store commits the whole of it in one statement.

mod change;
mod effects;
mod focus;
mod ledger;
mod policy;
mod records;
mod rules;
mod task;
mod trouble;

pub use change::Change;
pub use effects::{Effects, Entry, Resend};
pub use focus::Missing;
pub use ledger::{
    figure::Figure,
    payout::{Payout, PayoutPart},
    post::Calendar,
};
pub use policy::{LatePayment, Mode, Policy, SuccessWebhook, UnsettledRefund};
#[cfg(test)]
pub use records::payment::Standing;
pub use records::{
    balance::Balance,
    case::{CaseKind, NewCase},
    cause::Cause,
    charge::{Charge, ChargeReport},
    dispute::{Dispute, DisputeReport},
    lifecycle::{DisputeState, OrderState, PaymentState, RefundState, RequestState},
    lines::{LedgerAccount, Lines},
    listed::{Costs, Listed, MovementKind},
    nearby::{Nearby, Twin},
    order::{Abilities, Attempt, Ground, Handoff, Opened, Order, OrderReport, QrImage},
    payment::{Payment, Purchase},
    polling::{Claim, Part},
    posting::{Matter, Posting, PostingKind, Till},
    refund::{Origin, Refund, RefundReport, RefundStatus},
    request::{Belief, RequestRecord},
    subject::Subject,
    topic::WebhookTopic,
    window::{Time, Window},
};
pub use rules::{
    act_by_hand::Declined,
    admit_refund_request::{Admission, Arrival},
    notice_twins::Earlier,
    prompt_lookup::{Prompt, Prompter},
};
pub use task::{Answer, Ask, Scope, Setback, Statement, Task, Urgency};
pub use trouble::{Activity, Signal, Trouble, TroubleKind};

use self::{
    focus::{OnOrder, OnRefund, OnRequest},
    records::{lifecycle::Lifecycle, polling::Watch, subject::Phase},
};
