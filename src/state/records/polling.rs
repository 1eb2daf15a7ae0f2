//! Why an order is being asked about, and how often it has been.

use serde::{Deserialize, Serialize};

use crate::state::{DisputeState, RefundState, Time};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Watch {
    /// Polls thin out from here on.
    pub news_at: Option<Time>,
    /// When a learner last asked, unless a lookup begun since then has been answered.
    pub learner_asked_at: Option<Time>,
    /// The last lookup was cut short between the order and its charge.
    pub reads_as_paid: bool,
    /// Each prompted lookup moves this on, and none is made while it is too far ahead.
    pub prompts_paid_until: Option<Time>,
    /// A prompted lookup is under way, and others wait for its answer.
    pub asking_until: Option<Time>,
    /// What notices have said and no lookup has confirmed, each with when it came.
    pub claims: Vec<(Claim, Time)>,
}

impl Watch {
    pub fn claims_refund(&self, provider_id: &str) -> bool {
        self.claims
            .iter()
            .any(|(claim, _)| matches!(claim, Claim::Refund { id, .. } if id == provider_id))
    }
}

/// What a signed notice says. It books nothing: it only says what to ask. Ids are the provider's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Claim {
    Charge {
        id: String,
    },
    /// A charge was undone without a refund.
    Void {
        id: String,
    },
    Refund {
        id: String,
        state: RefundState,
    },
    Dispute {
        id: String,
        state: DisputeState,
    },
    /// It says only where to look. `id` is the notice's, so that one which comes during a lookup
    /// is not taken for the one that prompted it.
    Change {
        part: Part,
        id: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Part {
    Payment,
    Refund,
    Dispute,
}

impl Claim {
    pub fn is_change_to(&self, wanted: Part) -> bool {
        matches!(self, Self::Change { part, .. } if *part == wanted)
    }
}

impl std::fmt::Display for Claim {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Charge { id } => write!(f, "charge {id}"),
            Self::Void { id } => write!(f, "the voiding of charge {id}"),
            Self::Refund { id, .. } => write!(f, "refund {id}"),
            Self::Dispute { id, .. } => write!(f, "dispute {id}"),
            Self::Change { part, .. } => write!(f, "a change to a {part}"),
        }
    }
}
