//! Rate limits, scaled to the run so that they bind at times.

use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

use tokio_util::sync::CancellationToken;

use super::{crowd::WAVE, gateway::Gateway};
use crate::support::{database::Database, hosted::Kind, limits::Limits};

/// Each operation, as Quoin and the stand-in name it, and its calls for a hundred learners. Orders
/// run out for the last learners of a short, quick run. Of the lookups only routine ones
/// should have to wait, and those of payments do at any pace.
const CALLS: [(&str, &str, usize); 6] = [
    ("create_order", "POST orders", 100),
    ("get_order", "GET orders", 1000),
    ("get_payments", "GET payments", 150),
    ("terminate_order", "PATCH orders", 600),
    ("create_refund", "POST refunds", 400),
    ("get_refund", "GET refunds", 1200),
];
/// Razorpay and Hyperswitch have one figure for each kind of call. Lookups come at twice the pace
/// that this allows routine ones, so those have to wait even on a slow machine.
const CALLS_OF_A_KIND: usize = 500;
const KINDS: [&str; 7] = [
    "POST orders",
    "GET orders",
    "GET payments",
    "POST cancel",
    "POST refunds",
    "GET refunds",
    "GET refund",
];
/// A fifth of calls meet a fault, so it has more orders. Its routine lookups wait at any pace.
const CALLS_TO_AN_ADAPTER: [(&str, &str, usize); 5] = [
    ("open", "POST orders", 125),
    ("look_up", "GET orders", 400),
    ("close", "POST cancel", 600),
    ("refund", "POST refunds", 400),
    ("look_up_refunds", "GET refunds", 1200),
];
/// A call that a stalled database holds up can reach the provider in the next minute.
const STRAGGLERS: usize = 5;

pub struct Allowance {
    payments: usize,
}

impl Allowance {
    pub fn for_a_run_of(payments: usize) -> Self {
        Self { payments }
    }

    fn scaled(&self, calls: usize) -> usize {
        calls * self.payments.min(WAVE) / 100
    }

    /// Orders must not run out early in a long run, when some learners are spared.
    fn of(&self, (_, at, calls): (&str, &str, usize)) -> usize {
        if at == "POST orders" { calls * self.payments / 100 } else { self.scaled(calls) }
    }

    pub fn by_operation(&self) -> String {
        let lines = CALLS.map(|call| format!("{} = {}\n", call.0, self.of(call)));
        format!("[providers.india.calls_per_minute]\n{}", lines.concat())
    }

    pub fn for_each_operation(&self) -> String {
        format!("calls_per_minute = {}\n", self.scaled(CALLS_OF_A_KIND))
    }

    pub fn as_an_adapter_states_it(&self) -> BTreeMap<&'static str, usize> {
        CALLS_TO_AN_ADAPTER.map(|call| (call.0, self.of(call))).into()
    }

    pub fn at(&self, gateway: &Gateway) -> Limits {
        let calls = match gateway {
            Gateway::Cashfree(_) => CALLS.map(|call| (call.1, self.of(call))).to_vec(),
            _ if gateway.is(Kind::Adapter) => {
                CALLS_TO_AN_ADAPTER.map(|call| (call.1, self.of(call))).to_vec()
            }
            Gateway::Hosted(_) => KINDS.map(|name| (name, self.scaled(CALLS_OF_A_KIND))).to_vec(),
            Gateway::Scanned(_) => vec![],
        };
        let mut limits = Limits::default();
        limits.per_minute =
            calls.into_iter().map(|(name, calls)| (name, calls + STRAGGLERS)).collect();
        limits
    }
}

/// Gives the operations that Quoin was seen to hold back by its own count, and not for a 429.
pub async fn watch(db: &Database, until: &CancellationToken) -> BTreeSet<String> {
    let held_back = "SELECT split_part(key, '/', 1) FROM rate_limits
        WHERE NOT granted AND coalesce(paused_until < used_at, true)";
    let mut reached = BTreeSet::new();
    while !until.is_cancelled() {
        reached.extend(db.column(held_back).await);
        tokio::time::sleep(Duration::from_millis(250)).await;
    }
    reached
}
