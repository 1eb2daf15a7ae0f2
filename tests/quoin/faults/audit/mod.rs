//! Compares Cornerstone's books with the provider's. Of Quoin's own, it reads only the open cases,
//! what it undertook to do, its ledger, and whether work remains.

pub mod ledger;
mod payments;
mod reconciliation;
mod refunds;
mod whole_run;

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, HashSet},
    time::{Duration, Instant},
};

use super::{
    gateway::Order, purchase::Purchase, stage::Stage, transaction::Transaction, verdict::Finding,
};
use crate::support::{database::Database, hosted::books::Refunding};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    SparedAndPaidInTime,
    PaidInTime,
    LateAndRefunded,
    LateAndLeftToAnOperator,
    LateWithCase,
    UnpaidNoCheckoutPage,
    UnpaidNoOrder,
    UnpaidCancelled,
    UnpaidOutOfTime,
    UnpaidDeclinedOrLeft,
    RefundedInTime,
    RefundTakenOverAfterLapse,
    RefundTakenOverAfterHangUp,
    RefundLapsedWithCase,
    RefundOnHoldWithCase,
    RefundNotSentWithCase,
    RefundRefusedOrCancelled,
    RefundedTwiceWithCase,
}

pub struct Audit<'a> {
    stage: &'a Stage,
    /// The provider's, by Cornerstone's id. Each is taken out as its purchase is audited.
    orders: HashMap<String, Vec<Order>>,
    /// `unique_id kind detail`, for each open case.
    cases: Vec<String>,
    /// Orders that Quoin was ready to show, and refund requests that it granted.
    undertaken: HashSet<String>,
    /// Purchases whose money is held, and that Cornerstone counts as failed.
    unenrolled: BTreeSet<String>,
    pub endings: BTreeMap<Ending, usize>,
    pub findings: Vec<Finding>,
}

impl<'a> Audit<'a> {
    /// Waits for Quoin to finish its work, and then takes the books.
    pub async fn at_rest(stage: &'a Stage, db: &Database, patience: Duration) -> Self {
        let mut findings = std::mem::take(&mut *stage.complaints.lock().unwrap());
        for work in unfinished_after(patience, stage, db).await {
            let purchase = work.split(' ').next().unwrap();
            findings.push(Finding::about(purchase, format!("work that never ends: {work}")));
        }
        let cases = "SELECT concat_ws(' ', unique_id, kind, detail)
            FROM cases JOIN payments ON reference = payment WHERE closed_at IS NULL";
        let undertaken = "SELECT reference FROM orders WHERE handoff IS NOT NULL
            UNION ALL SELECT unique_id FROM refund_requests WHERE refund IS NOT NULL";
        let (cases, undertaken) = (db.column(cases).await, db.column(undertaken).await);
        let mut orders = HashMap::<_, Vec<_>>::new();
        for order in stage.gateway.orders() {
            orders.entry(order.purchase.clone()).or_default().push(order);
        }
        let undertaken = undertaken.into_iter().collect();
        Self {
            stage,
            orders,
            cases,
            undertaken,
            unenrolled: BTreeSet::new(),
            endings: BTreeMap::new(),
            findings,
        }
    }

    pub fn purchase(&mut self, purchase: &Purchase) {
        let orders = self.orders.remove(&purchase.payment.id).unwrap_or_default();
        let ending = self.payment(purchase, &orders);
        *self.endings.entry(ending).or_default() += 1;
        self.unenrolled
            .extend((ending == Ending::LateWithCase).then(|| purchase.payment.id.clone()));
        for wish in &purchase.wishes {
            let ending = self.wish(purchase, wish, &orders);
            *self.endings.entry(ending).or_default() += 1;
        }
    }

    /// The detail must name one of `subjects`, so that one case does not excuse everything.
    fn has_case(&self, purchase: &Purchase, kind: &str, subjects: &[String]) -> bool {
        let start = format!("{} {kind} ", purchase.payment.id);
        let mut details = self.cases.iter().filter_map(|case| case.strip_prefix(&start));
        details.any(|detail| subjects.iter().any(|subject| detail.contains(subject)))
    }

    fn report(&mut self, fault: &str, purchase: &Purchase, about: &[&Transaction]) {
        let heard: Vec<_> = about.iter().map(|one| one.describe(&self.stage.portal)).collect();
        let what = format!("{fault}: {}", heard.join("; "));
        self.findings.push(Finding::about(&purchase.payment.id, what));
    }
}

/// Meanwhile the provider settles every refund that it is not holding back.
async fn unfinished_after(patience: Duration, stage: &Stage, db: &Database) -> Vec<String> {
    let unfinished = "SELECT unique_id || ' has ' || work FROM payments JOIN (
        SELECT reference AS payment, 'no ending' AS work FROM payments WHERE state = 'open' OR state = 'closing'
            -- A code that cannot be withdrawn is watched for a day.
            AND NOT EXISTS (SELECT FROM orders WHERE payment = payments.reference AND state = 'payable' AND abilities @> '{\"close\": false}')
        UNION ALL SELECT payment, 'a refund ' || state FROM refunds WHERE state IN ('queued', 'sent', 'accepted')
        UNION ALL SELECT payment, 'an open request' FROM refund_requests WHERE check_at IS NOT NULL
        UNION ALL SELECT payment, 'a webhook queued' FROM webhooks WHERE state = 'queued'
    ) unfinished ON payment = reference";
    let started = Instant::now();
    loop {
        let orders = stage.gateway.orders();
        for order in &orders {
            for refund in order.refunds.iter().filter(|refund| refund.status == Refunding::Pending)
            {
                stage.gateway.settle_refund(&order.id, &refund.id, Refunding::Done);
            }
        }
        let mut left = db.column(unfinished).await;
        let known = db.column("SELECT reference FROM orders WHERE state = 'paid'").await;
        let known: HashSet<_> = known.into_iter().collect();
        let unknown = orders.iter().filter(|order| order.is_paid && !known.contains(&order.id));
        left.extend(unknown.map(|order| format!("{} has money unseen", order.purchase)));
        if left.is_empty() || started.elapsed() > patience {
            return left;
        }
        tokio::time::sleep(Duration::from_millis(250)).await;
    }
}
