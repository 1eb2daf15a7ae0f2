//! What must hold for the run as a whole. Books also agree when nothing happens, so enough must.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::RangeInclusive,
};

use super::{Audit, Ending};
use crate::faults::{
    verdict::Finding,
    weather::{BLOWS, Blow},
};

/// For each thousand payments. They leave room for a machine that is busy with other work.
const SHARES: [(Ending, RangeInclusive<usize>); 17] = [
    (Ending::SparedAndPaidInTime, 120..=1000),
    (Ending::PaidInTime, 150..=1000),
    (Ending::LateAndRefunded, 10..=200),
    (Ending::LateAndLeftToAnOperator, 10..=200),
    (Ending::LateWithCase, 10..=200),
    (Ending::UnpaidNoCheckoutPage, 0..=50),
    (Ending::UnpaidNoOrder, 0..=250),
    (Ending::UnpaidCancelled, 10..=1000),
    (Ending::UnpaidOutOfTime, 0..=150),
    (Ending::UnpaidDeclinedOrLeft, 30..=1000),
    (Ending::RefundedInTime, 30..=1000),
    (Ending::RefundTakenOverAfterLapse, 3..=1000),
    (Ending::RefundTakenOverAfterHangUp, 6..=1000),
    (Ending::RefundOnHoldWithCase, 3..=1000),
    (Ending::RefundNotSentWithCase, 3..=1000),
    (Ending::RefundRefusedOrCancelled, 6..=1000),
    (Ending::RefundedTwiceWithCase, 0..=20),
];

impl Audit<'_> {
    /// After every purchase has been audited.
    pub fn whole_run(
        &mut self,
        payments: usize,
        blows: &BTreeMap<Blow, u32>,
        limits_reached: &BTreeSet<String>,
    ) {
        let mut faults = vec![];
        faults.extend(self.orders.keys().map(|id| format!("an order for no purchase: {id}")));
        let refused = self.stage.gateway.weather(|weather| weather.limits.exceeded);
        if refused > 0 {
            faults.push(format!("calls beyond the provider's limits: {refused}"));
        }
        let gateway = &self.stage.gateway;
        let can_happen = |ending: Ending| match ending {
            Ending::RefundOnHoldWithCase if gateway.refuses_refunds_for_want_of_funds() => false,
            Ending::LateAndLeftToAnOperator => gateway.scanned().is_some(),
            _ => gateway.scanned().is_none() || !format!("{ending:?}").contains("Refund"),
        };
        for (ending, share) in SHARES.into_iter().filter(|(ending, _)| can_happen(*ending)) {
            let count = self.endings.get(&ending).copied().unwrap_or(0);
            if !share.contains(&(count * 1000 / payments)) {
                faults.push(format!(
                    "an ending out of its share: {count} {ending:?}, not {share:?}‰"
                ));
            }
        }
        if blows.len() < BLOWS.len() || limits_reached.is_empty() && gateway.payconnect().is_none()
        {
            faults.push(format!("too mild a run: {blows:?}, and limits on {limits_reached:?}"));
        }
        self.findings.extend(faults.into_iter().map(|what| Finding { purchase: None, what }));
    }

    pub fn log(&mut self, log: &str) {
        let refusals = log.lines().filter(|line| line.contains("refused a statement"));
        let finding =
            |line| Finding { purchase: None, what: format!("a faulty statement: {line}") };
        self.findings.extend(refusals.map(finding));
    }
}
