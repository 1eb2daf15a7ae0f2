//! What the rules need from beyond a payment's own records. The store reads it with them, and no
//! change writes it.

use serde::Deserialize;

use crate::{
    ids::{PaymentRef, RefundRef},
    state::{CaseKind, Subject, Time},
};

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
pub struct Nearby {
    /// The newest sixteen, newest first.
    pub twins: Vec<Twin>,
    /// For each open refund whose provider has held another back: when that was first seen, but
    /// no earlier than this refund was made.
    pub holds: Vec<(RefundRef, Time)>,
    /// Its cases that ask for a refund to be issued anew, each with whether it is open.
    pub reissues: Vec<(CaseKind, Subject, bool)>,
}

impl Nearby {
    /// `None` if there never was such a case.
    pub fn is_open(&self, kind: CaseKind, subject: &Subject) -> Option<bool> {
        let found = self.reissues.iter().find(|case| (case.0, &case.1) == (kind, subject));
        found.map(|(_, _, is_open)| *is_open)
    }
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
