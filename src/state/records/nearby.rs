//! What the rules need from beyond a payment's own records. The store reads it with them, and no
//! change writes it.

use serde::Deserialize;

use crate::{
    ids::{PaymentRef, RefundRef},
    state::{Subject, Time},
};

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
pub struct Nearby {
    /// The newest sixteen, newest first.
    pub twins: Vec<Twin>,
    /// For each open refund whose provider has held another back: when that was first seen, but
    /// no earlier than this refund was made.
    pub holds: Vec<(RefundRef, Time)>,
    /// The `refund_lapsed` cases that are closed.
    pub closed_lapses: Vec<Subject>,
}

/// Another payment with the same `Purchase::key`, from within a day of this one.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Twin {
    pub reference: PaymentRef,
    /// `None` unless it is paid, and some of that money has not been refunded.
    pub paid_at: Option<Time>,
    /// It is undecided, and has an order that may take money or has.
    pub is_under_way: bool,
}
