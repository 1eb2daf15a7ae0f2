//! What the rules want asked of a provider, and what can come back.

use super::{DisputeReport, Order, OrderReport, Refund, RefundReport, Time};

/// It is safe to repeat, and its answer comes back through `Change::hear`.
#[derive(Clone, Debug)]
pub struct Task {
    pub order: Order,
    pub urgency: Urgency,
    pub ask: Ask,
}

#[derive(Clone, Debug)]
pub enum Ask {
    LookUp(Scope),
    /// `in_doubt`: an earlier try may have arrived, so ask before sending.
    SendRefund {
        refund: Refund,
        in_doubt: bool,
    },
    LookUpRefund(Refund),
}

/// The parts of an order to read. The answer has all of them or is a setback.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Scope {
    /// Close it first.
    pub close: bool,
    /// The learner only wants another provider, and would rather keep this order than have none.
    pub to_replace: bool,
    pub order: bool,
    pub refunds: bool,
    pub disputes: bool,
}

/// Who gets a provider's allowance first. Each level leaves part of it to those above.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    /// A poll that nothing has prompted.
    Routine,
    /// A deadline is near.
    Timely,
    /// Someone is waiting, or has paid.
    Urgent,
}

#[derive(Clone, Debug)]
pub enum Answer {
    Statement(Statement),
    Refund(RefundReport),
    /// The provider refused this try, and a lookup found nothing under the reference.
    RefundRefused,
    RefundAbsent,
    Setback(Setback),
}

/// What a provider holds for one order, as far as it was asked.
#[derive(Clone, Debug, Default)]
pub struct Statement {
    pub order: Option<OrderReport>,
    pub refunds: Vec<RefundReport>,
    pub disputes: Vec<DisputeReport>,
}

/// A call that brought no news.
#[derive(Clone, Debug)]
pub struct Setback {
    pub cause: String,
    /// The provider certainly did not act on it.
    pub never_sent: bool,
    /// When a rate limit lifts.
    pub not_before: Option<Time>,
    /// The provider refused a refund because the balance is too low.
    pub lacks_funds: bool,
}

impl Setback {
    /// Never sooner than planned: all who wait on a limit would rush at each slot as it frees.
    pub(super) fn delay(&self, planned: Time) -> Time {
        self.not_before.map_or(planned, |lifts| lifts.max(planned))
    }
}

#[cfg(test)]
mod tests {
    use chrono::TimeDelta;

    use super::*;

    #[test]
    fn a_limit_that_lifts_soon_brings_no_try_forward() {
        let at = |seconds| Time::UNIX_EPOCH + TimeDelta::seconds(seconds);
        let limited = |until| Setback {
            cause: String::new(),
            never_sent: true,
            not_before: Some(at(until)),
            lacks_funds: false,
        };
        assert_eq!((limited(1).delay(at(5)), limited(60).delay(at(5))), (at(5), at(60)));
    }
}
