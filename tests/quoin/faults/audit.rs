//! Compares Cornerstone's books with the provider's. Of Quoin's own, it reads only the open
//! cases and whether work remains.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    time::{Duration, Instant},
};

use super::story::{Story, Transaction};
use crate::support::{
    Message,
    cashfree::{Cashfree, books::Order},
    database::Database,
    portal::Portal,
};

/// Waits between polls grow with a payment's age, so a long run takes longer to come to rest.
const REST_PATIENCE: Duration = Duration::from_secs(400);

pub async fn wait_for_rest(db: &Database, cashfree: &Cashfree) {
    let unfinished = "SELECT 'payment ' || reference FROM payments WHERE state IN ('open', 'closing')
        UNION ALL SELECT 'refund ' || reference FROM refunds WHERE state IN ('queued', 'sent', 'accepted')
        UNION ALL SELECT 'request ' || unique_id FROM refund_requests WHERE check_at IS NOT NULL
        UNION ALL SELECT 'webhook ' || unique_id FROM webhooks WHERE state = 'queued'";
    let started = Instant::now();
    loop {
        for refund in
            cashfree.inner().books.orders.values_mut().flat_map(|order| &mut order.refunds)
        {
            refund.status = if refund.status == "PENDING" { "SUCCESS" } else { refund.status };
        }
        let left = db.column(unfinished).await;
        if left.is_empty() {
            return;
        }
        assert!(started.elapsed() < REST_PATIENCE, "stuck: {left:?}");
        tokio::time::sleep(Duration::from_millis(500)).await;
    }
}

struct Audit<'a> {
    portal: &'a Portal,
    /// `unique_id kind`, for each open case.
    cases: HashSet<String>,
    tally: BTreeMap<&'static str, u32>,
    faults: Vec<String>,
}

/// Gives a count of each ending.
pub async fn check(
    stories: &[Story],
    db: &Database,
    portal: &Portal,
    cashfree: &Cashfree,
) -> BTreeMap<&'static str, u32> {
    let cases = db.column("SELECT unique_id || ' ' || kind FROM cases JOIN payments ON reference = payment WHERE closed_at IS NULL");
    let mut audit = Audit {
        portal,
        cases: cases.await.into_iter().collect(),
        tally: BTreeMap::new(),
        faults: vec![],
    };
    let mut paid = HashMap::<String, Vec<Order>>::new();
    for order in cashfree.inner().books.orders.values().filter(|order| order.status == "PAID") {
        paid.entry(order.request["order_tags"]["cornerstone_id"].as_str().unwrap().into())
            .or_default()
            .push(order.clone());
    }
    for story in stories {
        let orders = paid.remove(&story.payment.id).unwrap_or_default();
        audit.payment(&story.payment, &orders);
        orders.first().inspect(|order| audit.refunds(story, order));
    }
    assert!(paid.is_empty(), "money for no purchase: {paid:?}");
    assert!(
        audit.faults.is_empty(),
        "the books disagree {} times:\n{}",
        audit.faults.len(),
        audit.faults.join("\n")
    );
    for ending in [
        "paid in time",
        "unpaid",
        "late, refunded",
        "late, with a case",
        "refunded in time",
        "refund adopted",
    ] {
        assert!(
            audit.tally.contains_key(ending),
            "the run never reached `{ending}`: {:?}",
            audit.tally
        );
    }
    audit.tally
}

/// The reference and the paise of each success that Cornerstone heard.
fn successes(transaction: &Transaction, portal: &Portal) -> Vec<(String, i64)> {
    let field = |message: &Message, ending| {
        message.0.iter().find(|(name, _)| name.ends_with(ending)).unwrap().1.clone()
    };
    let heard =
        transaction.heard(portal).into_iter().filter(|(_, message)| message.status() == "100");
    heard
        .map(|(_, m)| {
            (field(&m, "transaction_id"), field(&m, "amount").replace('.', "").parse().unwrap())
        })
        .collect()
}

impl Audit<'_> {
    fn has_case(&self, payment: &Transaction, kinds: &[&str]) -> bool {
        kinds.iter().any(|kind| self.cases.contains(&format!("{} {kind}", payment.id)))
    }

    fn count(&mut self, ending: &'static str) {
        *self.tally.entry(ending).or_default() += 1;
    }

    fn require(&mut self, holds: bool, fault: &str, about: &Transaction) {
        if !holds {
            self.faults.push(format!(
                "{fault}: {}, which heard {:?}",
                about.id,
                about.heard(self.portal)
            ));
        }
    }

    fn payment(&mut self, payment: &Transaction, paid: &[Order]) {
        self.require(paid.len() <= 1, "charged twice", payment);
        for (reference, paise) in successes(payment, self.portal) {
            let backed =
                paid.iter().any(|order| order.id.starts_with(&reference) && order.paise == paise);
            self.require(backed && paise == payment.paise, "a success without money", payment);
        }
        match paid.first() {
            None => self.count("unpaid"),
            Some(_) if payment.counts_as_success(self.portal) => self.count("paid in time"),
            Some(order) if order.refunded() == order.paise => {
                self.require(
                    successes(payment, self.portal).is_empty(),
                    "a success for refunded money",
                    payment,
                );
                self.count("late, refunded");
            }
            Some(_) => {
                let flagged = self
                    .has_case(payment, &["late_payment", "webhook_undelivered", "refund_failed"]);
                self.require(
                    flagged,
                    "money without a success in time, a refund or a case",
                    payment,
                );
                self.count("late, with a case");
            }
        }
    }

    fn refunds(&mut self, story: &Story, order: &Order) {
        for requests in &story.refunds {
            let (first, payment) = (&requests[0], &story.payment);
            // A story's refunds differ in amount, so the amount says which wish a refund serves.
            let made: Vec<_> = order
                .refunds
                .iter()
                .filter(|r| r.paise == first.paise && r.status == "SUCCESS")
                .collect();
            // Quoin cannot tell that a success was lost if the webhook also failed, and says so.
            let excused =
                self.has_case(payment, &["webhook_undelivered"]) && made.len() <= requests.len();
            self.require(made.len() <= 1 || excused, "refunded twice", first);
            for (reference, paise) in
                requests.iter().flat_map(|request| successes(request, self.portal))
            {
                let backed =
                    made.iter().any(|refund| refund.id == reference && refund.paise == paise);
                self.require(
                    backed || self.has_case(payment, &["refund_reversed"]),
                    "a refund's success without money",
                    first,
                );
            }
            match requests.iter().position(|request| request.counts_as_success(self.portal)) {
                _ if made.len() > 1 => self.count("refunded twice, with a case"),
                _ if made.is_empty() => self.count("refund refused or cancelled"),
                Some(0) => self.count("refunded in time"),
                Some(_) => self.count("refund adopted"),
                None => {
                    let flagged = self.has_case(payment, &["refund_lapsed", "webhook_undelivered"]);
                    self.require(flagged, "a refund without a success in time or a case", first);
                    self.count("refund lapsed, with a case");
                }
            }
        }
    }
}
