//! Every state, and the one table of legal transitions.
//!
//! News arrives late, twice and out of order. A move that is not in the table is stale news,
//! so `advance` declines it instead of failing.

use serde::{Deserialize, Serialize};

pub trait Lifecycle: Copy + PartialEq + 'static {
    fn successors(self) -> &'static [Self];

    /// Moves to `next` if that is legal, and says whether it did.
    fn advance(&mut self, next: Self) -> bool {
        let legal = self.successors().contains(&next);
        if legal {
            *self = next;
        }
        legal
    }
}

macro_rules! lifecycle {
    ($name:ident { $($(#[$doc:meta])* $state:ident => [$($next:ident),*],)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[derive(strum::Display, strum::IntoStaticStr, strum::VariantArray)]
        #[serde(rename_all = "snake_case")]
        #[strum(serialize_all = "snake_case")]
        pub enum $name { $($(#[$doc])* $state,)* }

        impl Lifecycle for $name {
            fn successors(self) -> &'static [Self] {
                match self { $(Self::$state => &[$(Self::$next),*],)* }
            }
        }
    };
}

lifecycle!(PaymentState {
    /// The learner may pay.
    Open => [Closing, Paid, Held, TooLate],
    /// Cancelled or out of time, with an order that could still be paid.
    Closing => [Failed, Paid, Held, TooLate],
    /// Nothing is payable any more. Late money can still turn up.
    Failed => [Paid, TooLate],
    /// The provider took another amount or currency: neither a success nor a failure.
    Held => [Paid, TooLate],
    Paid => [],
    /// Paid too late, and refunded for that reason. Never reported as a success.
    TooLate => [],
});

lifecycle!(OrderState {
    /// Recorded, perhaps known to the provider, and not shown to the learner.
    Creating => [Payable, Processing, Abandoned, Paid],
    /// Given up without ever being shown.
    Abandoned => [Paid],
    Payable => [Processing, Closed, Paid],
    /// An attempt is under way, or may be.
    Processing => [Payable, Closed, Paid],
    Closed => [Paid],
    Paid => [],
});

lifecycle!(RefundState {
    /// Certainly not at the provider.
    Queued => [Sent, Accepted, OnHold, Succeeded, Failed],
    /// Perhaps at the provider: ask before sending again.
    Sent => [Queued, Accepted, OnHold, Succeeded, Failed],
    /// At the provider, and not settled.
    Accepted => [OnHold, Succeeded, Failed],
    /// The provider holds it back, usually for lack of funds.
    OnHold => [Accepted, Succeeded, Failed],
    /// Waits for an operator to pay it in the provider's dashboard.
    Manual => [Succeeded, Failed],
    /// A provider may still reverse it.
    Succeeded => [Failed],
    Failed => [],
});

impl RefundState {
    /// The provider has not said that it has it.
    pub fn is_unconfirmed(self) -> bool {
        matches!(self, Self::Queued | Self::Sent)
    }

    /// The provider has yet to settle it.
    pub fn is_open(self) -> bool {
        matches!(self, Self::Queued | Self::Sent | Self::Accepted | Self::OnHold)
    }
}

lifecycle!(DisputeState {
    Open => [Won, Lost],
    /// Either side may still take it to a further stage.
    Won => [Open, Lost],
    Lost => [Open, Won],
});

lifecycle!(RequestState {
    /// Cornerstone has had no final word.
    Waiting => [Confirmed, Refused, Superseded],
    Confirmed => [Refused, Superseded],
    /// Its refund can still turn up at the provider, after a restore.
    Refused => [Waiting],
    /// Cornerstone gave up on it, and a later request took over its refund.
    Superseded => [],
});

impl RequestState {
    /// Its refund went out or is still open.
    pub fn is_active(self) -> bool {
        matches!(self, Self::Waiting | Self::Confirmed)
    }
}
