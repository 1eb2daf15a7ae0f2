//! What must hold for each refund that an administrator wanted, and how it ended.

use super::{Audit, Ending};
use crate::{
    faults::{
        gateway::Order,
        purchase::Purchase,
        refund::{Plan, Wish},
        transaction::rupees,
    },
    support::hosted::books::Refunding,
};

impl Audit<'_> {
    pub(super) fn wish(&mut self, purchase: &Purchase, wish: &Wish, orders: &[Order]) -> Ending {
        let (requests, portal) = (&wish.requests, &self.stage.portal);
        let refunds = orders.iter().flat_map(|order| &order.refunds);
        let sent: Vec<_> = refunds.filter(|refund| refund.paise == wish.paise).collect();
        let live: Vec<_> =
            sent.iter().filter(|refund| refund.status != Refunding::Failed).collect();
        let was_granted = requests.iter().any(|request| self.undertaken.contains(&request.id));
        let successes: Vec<_> = requests.iter().flat_map(|one| one.successes(portal)).collect();
        let is_refused = wish.plan == Plan::ShortOfFunds
            && self.stage.gateway.refuses_refunds_for_want_of_funds();
        let ending = match requests.iter().rposition(|request| request.counts_as_success(portal)) {
            _ if live.len() > 1 => Ending::RefundedTwiceWithCase,
            _ if sent.is_empty() && was_granted && !is_refused => Ending::RefundNotSentWithCase,
            _ if live.is_empty() => Ending::RefundRefusedOrCancelled,
            _ if live[0].status == Refunding::InReview => Ending::RefundOnHoldWithCase,
            None => Ending::RefundLapsedWithCase,
            Some(0) => Ending::RefundedInTime,
            Some(_) if wish.hung_up => Ending::RefundTakenOverAfterHangUp,
            Some(_) => Ending::RefundTakenOverAfterLapse,
        };

        let subjects = requests.iter().map(|request| request.id.clone());
        let subjects: Vec<_> = subjects.chain([rupees(wish.paise)]).collect();
        let has_case = |kind| self.has_case(purchase, kind, &subjects);
        let is_backed = |(reference, paise): &(String, i64)| {
            let refund = sent.iter().find(|r| r.id == *reference && r.paise == *paise);
            refund.is_some_and(|refund| match refund.status {
                Refunding::Failed => has_case("refund_reversed"),
                status => status == Refunding::Done,
            })
        };
        // Quoin cannot know that an answer was lost on its way. It can only say what it saw: that
        // the webhook failed too, or that a second request came while the first was open.
        let may_be_doubled = live.len() <= requests.len()
            && (has_case("webhook_undelivered")
                || wish.plan == Plan::HangUp && has_case("repeated_refund"));
        let lacks = |kinds: &[&'static str]| !kinds.iter().any(|kind| has_case(kind));

        let faults = [
            ("refunded twice", live.len() > 1 && !may_be_doubled),
            ("a refund's success without money", !successes.iter().all(is_backed)),
            (
                "a refund sent after Cornerstone gave up",
                wish.plan == Plan::KeysRefused && !sent.is_empty(),
            ),
            (
                "a refund not sent, without a case",
                ending == Ending::RefundNotSentWithCase && lacks(&["refund_not_sent"]),
            ),
            (
                "a refund on hold, without a case",
                ending == Ending::RefundOnHoldWithCase && lacks(&["refund_on_hold"]),
            ),
            (
                "a refund without a success in time or a case",
                ending == Ending::RefundLapsedWithCase
                    && lacks(&["refund_lapsed", "webhook_undelivered"]),
            ),
        ];
        for (fault, _) in faults.into_iter().filter(|(_, is_found)| *is_found) {
            self.report(fault, purchase, &requests.iter().collect::<Vec<_>>());
        }
        ending
    }
}
