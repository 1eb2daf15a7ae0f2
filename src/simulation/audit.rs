//! Compares the portal's and the provider's books with Quoin's records and open cases.

use super::{
    books::{self, Books, Kind},
    chance::{Fault, MINUTE, SECOND, START},
    ledger,
    portal::{PRICE, Portal, TWIN, Transaction, rupees},
    service::ACCOUNT,
    storage::Storage,
    verdict::{Verdict, require},
    world::World,
};
use crate::{
    cornerstone::Failure,
    ids::PaymentRef,
    money::Amount,
    state::{
        Attempt, CaseKind::*, Cause, Claim, DisputeState, OrderReport, Payment, PaymentState,
        Refund, RefundState, Time, Urgency,
    },
};

const MOST_CALLS_FOR_AN_ABANDONED_ORDER: usize = 15;
/// It stays payable, so it is watched for a day.
const MOST_CALLS_IF_IT_CANNOT_BE_CLOSED: usize = 25;

pub fn audit(world: &World) -> Verdict {
    let (storage, restore) = (world.storage.borrow(), world.restore.borrow());
    let (provider, portal) = (&of_the_purchase(&world.books.borrow()), &world.portal.borrow());
    let audit = Audit { world, storage: &storage, restore: restore.as_ref(), provider, portal };
    let progress = world.progress.borrow();
    require(progress.has_come_to_rest, "work never comes to rest")?;
    progress.broken.map_or(Ok(()), Err)?;
    audit.success_has_money()?;
    audit.refunds_are_paid_once()?;
    // A payment that a restore lost, and that nobody sent again, is for reconciliation to find.
    let Some(payment) = storage.purchase() else { return Ok(()) };
    audit.charges_agree(payment)?;
    audit.refunds_agree(payment)?;
    audit.disputes_agree(payment)?;
    audit.money_is_accounted_for(payment)?;
    ledger::closed_days_stand(&storage)?;
    ledger::has_the_providers_balance(payment, provider).transpose()?;
    audit.unpaid_orders_are_closed(payment)?;
    require(!storage.witness.has_unheard_case, "a case is raised after it was closed for good")?;
    audit.time_counts_from_the_first_sight(payment)?;
    audit.a_cart_is_paid_once()?;
    audit.refusals_are_told()?;
    if portal.twin.is_some() { Ok(()) } else { audit.progress_is_made() }
}

/// Without the second tab's orders, to which nothing happens but being paid.
pub fn of_the_purchase(books: &Books) -> Books {
    let twin = PaymentRef::for_request(&ACCOUNT.into(), &TWIN.into(), TWIN);
    let mut books = books.clone();
    books.orders.retain(|order| !order.reference.starts_with(&*twin));
    books.refunds.retain(|refund| !refund.order.starts_with(&*twin));
    books
}

struct Audit<'a> {
    world: &'a World,
    storage: &'a Storage,
    restore: Option<&'a (Storage, Storage)>,
    provider: &'a Books,
    portal: &'a Portal,
}

impl Audit<'_> {
    /// Whether the restore took back this part of the payment.
    fn lost<T: PartialEq>(&self, part: impl Fn(&Payment) -> Option<T>) -> bool {
        let part = |storage: &Storage| storage.purchase().and_then(&part);
        self.restore.is_some_and(|(backup, replaced)| part(backup) != part(replaced))
    }

    /// The request, its ending, or that its refund went out.
    fn lost_request(&self, request: &Transaction) -> bool {
        self.lost(|payment| {
            let known = payment.request(&request.unique_id)?;
            let refund = known.refund.as_ref().and_then(|refund| payment.refund(refund));
            Some((known.state, refund.map(|refund| refund.state == RefundState::Queued)))
        })
    }

    /// Whether a notice said so, once it was so.
    fn was_told(&self, claim: &Claim, since: Option<Time>) -> bool {
        self.storage
            .witness
            .notices
            .iter()
            .any(|(told, came)| told == claim && Some(*came) >= since)
    }

    /// Quoin asked for a day in vain, and has said so.
    fn gave_up_on(&self, id: &str) -> bool {
        self.world
            .spells
            .iter()
            .any(|spell| (spell.during.end - spell.during.start).num_hours() >= 23)
            && self.storage.has_open_case(&[OddNotice, PaymentUnresolved], id)
    }

    fn time_counts_from_the_first_sight(&self, payment: &Payment) -> Verdict {
        let first = self.world.progress.borrow().first_answered;
        require(
            first.is_none_or(|first| payment.purchase.created_at <= first)
                || self.restore.is_some(),
            "a request gets a second window",
        )
    }

    fn a_cart_is_paid_once(&self) -> Verdict {
        let kept = self.storage.payments().filter(|p| {
            p.standing.state == PaymentState::Paid && p.refunds.is_empty() && p.disputes.is_empty()
        });
        let told: Vec<_> = kept
            .map(|p| {
                p.standing.repeats.is_some()
                    && self.storage.has_open_case(&[PaidTwice], &p.purchase.reference)
            })
            .collect();
        require(told.len() < 2 || told[0] != told[1], "one cart is paid twice, without one case")
    }

    fn refusals_are_told(&self) -> Verdict {
        let alone =
            |fault| self.world.was_struck_only_by(&[fault]) && !self.world.was_struck_only_by(&[]);
        require(
            !alone(Fault::OverLimit) || self.storage.had_case(SaleRefused),
            "a lost sale has no case",
        )?;
        require(
            !alone(Fault::LowBalance) || self.storage.had_case(RefundOnHold),
            "a low balance has no case",
        )
    }

    fn success_has_money(&self) -> Verdict {
        let Some(told) = self.portal.purchase().first_told_of_success else { return Ok(()) };
        let pays = |order: &books::Order| {
            order.money == rupees(PRICE) && order.paid_at.is_some_and(|paid| paid <= told)
        };
        require(self.provider.orders.iter().any(pays), "a success without money")
    }

    fn refunds_are_paid_once(&self) -> Verdict {
        const TWICE: &str = "a refund is paid twice";
        let live = self.provider.refunds.iter().filter(|refund| refund.is_live());
        let causes: Vec<_> = live.filter_map(|refund| refund.cause.as_ref()).collect();
        // No fault excuses this, not even a restore.
        require((1..causes.len()).all(|at| !causes[..at].contains(&causes[at])), TWICE)?;

        // Quoin cannot tell wishes of one amount apart, so they are counted together.
        let requests = &self.portal.transactions[1..];
        requests.iter().try_for_each(|Transaction { money, .. }| {
            let alike = || requests.iter().filter(|request| request.money == *money);
            let paid = alike().filter(|r| causes.contains(&&Cause::Request(r.unique_id.clone())));
            let mut wishes: Vec<_> = alike().map(|request| request.wish).collect();
            wishes.sort_unstable();
            wishes.dedup();
            let excused = alike().filter(|request| self.may_be_paid_again(request));
            require(paid.count() <= wishes.len() + excused.count(), TWICE)
        })
    }

    /// The known limits: Quoin cannot tell the next request from that for a second course.
    fn may_be_paid_again(&self, request: &Transaction) -> bool {
        let record = self.storage.request(&request.unique_id);
        let answer_was_lost = request.was_cut_short
            && self.storage.witness.seemed_answered.contains(&request.unique_id);
        let success_was_lost =
            record.is_some_and(|r| r.answered_success_in_time) && request.succeeded.is_none();
        self.lost_request(request)
            || success_was_lost && self.storage.has_case_of_webhook(&request.unique_id)
            || answer_was_lost && self.storage.has_open_case(&[RepeatedRefund], "")
    }

    fn charges_agree(&self, payment: &Payment) -> Verdict {
        let taken = || self.provider.orders.iter().flat_map(|order| &order.charges);
        for booked in &payment.charges {
            let is_real = taken().any(|c| c.id == booked.id && c.money == booked.money());
            require(is_real, "the books hold a charge that the provider's do not")?;
        }
        for order in &self.provider.orders {
            let was_shown = payment.order(&order.reference).is_some_and(|o| o.handoff.is_some());
            // Its last look may fall in a spell of bad keys.
            let is_watched = was_shown
                && order.kind != Kind::OnlyNotifies
                && order.paid_at < Some(payment.purchase.window().watch_end())
                && self
                    .world
                    .spells
                    .iter()
                    .all(|s| s.during.end < payment.purchase.window().watch_end());
            for (place, charge) in order.charges.iter().enumerate() {
                let could_know = place == 0 && is_watched
                    || self.was_told(&Claim::Charge { id: charge.id.clone() }, order.paid_at);
                let is_booked = payment.charges.iter().any(|booked| booked.id == charge.id);
                let has_case = self.gave_up_on(&order.reference);
                require(is_booked || !could_know || has_case, "the books lack a charge")?;
            }
        }
        Ok(())
    }

    fn refunds_agree(&self, payment: &Payment) -> Verdict {
        let is_by_hand = |booked: &Refund| {
            payment.order(&booked.order_reference).is_some_and(|order| !order.abilities.refund)
        };
        let is_record_of = |booked: &Refund, real: &books::Refund| {
            let is_named = match is_by_hand(booked) {
                true => real.report.reference.as_ref() == Some(&booked.reference),
                false => booked.provider_id.as_ref() == Some(&real.report.provider_id),
            };
            is_named
                && (&booked.order_reference, booked.money()) == (&real.order, real.report.money)
        };
        for booked in payment.refunds.iter().filter(|booked| booked.state != RefundState::Failed) {
            let records = self.provider.refunds.iter().filter(|real| is_record_of(booked, real));
            let waits =
                self.storage.has_open_case(&[RefundWithheld, ManualRefund], &booked.reference);
            require(
                records.count() == 1 || waits,
                "the books hold a refund that the provider's do not",
            )?;
        }
        for real in &self.provider.refunds {
            let records: Vec<_> =
                payment.refunds.iter().filter(|r| is_record_of(r, real)).collect();
            // After a restore, its reference may have gone to another order's refund.
            let own = real.report.reference.as_ref().and_then(|own| payment.refund(own));
            let was_sent = own.is_some_and(|own| own.order_reference == real.order);
            let was_told = self.was_told(&real.claim(), None);
            let agrees = match records[..] {
                // A notice with no amount books nothing.
                [] if self.provider.kind_of(&real.order) != Kind::Able => !was_sent,
                [] => !(was_told || was_sent && real.is_live()),
                [booked] if booked.state == RefundState::Manual => true,
                [booked] if booked.state == real.report.status.into() => true,
                // Only a notice is sure to tell of a reversal.
                [booked] => booked.state == RefundState::Succeeded && !was_told,
                _ => false,
            };
            require(
                agrees || self.gave_up_on(&real.report.provider_id),
                "the books lack a refund, or its end",
            )?;
        }
        Ok(())
    }

    fn disputes_agree(&self, payment: &Payment) -> Verdict {
        for (order, real) in &self.provider.disputes {
            let booked = payment.disputes.iter().find(|booked| booked.id == real.id);
            // An open one is followed. Once it has ended, only a notice tells of a further stage.
            let could_know = booked.is_some_and(|booked| booked.state == DisputeState::Open)
                || self.was_told(
                    &Claim::Dispute { id: real.id.clone(), state: real.state },
                    real.updated_at,
                );
            let agrees = booked.is_some_and(|b| (b.state, b.amount) == (real.state, real.amount));
            require(
                agrees || !could_know || self.gave_up_on(&real.id),
                "the books lack a dispute, or its end",
            )?;
            let is_lost = booked.is_some_and(|booked| booked.state == DisputeState::Lost);
            require(
                !is_lost || self.storage.has_open_case(&[DisputeLost], order),
                "a lost dispute has no case",
            )?;
        }
        Ok(())
    }

    /// The records now stand for all of the provider's books that Quoin could know.
    fn money_is_accounted_for(&self, payment: &Payment) -> Verdict {
        let taken: Amount = payment.charges.iter().map(|charge| charge.amount).sum();
        let refunds = payment.refunds.iter().filter(|r| r.state == RefundState::Succeeded);
        let disputes = payment.disputes.iter().filter(|d| d.state == DisputeState::Lost);
        let returned: Amount = refunds.map(|r| r.amount).chain(disputes.map(|d| d.amount)).sum();
        let has_case = |kinds: &[_]| self.storage.has_open_case(kinds, "");
        let charges = self.provider.orders.iter().flat_map(|order| &order.charges);
        let really_taken = charges.map(|charge| charge.money.amount).sum();
        require(
            returned <= really_taken || has_case(&[DisputeLost]),
            "more is returned than was taken",
        )?;

        // Quoin cannot know what the portal heard before a restore, nor when its ten minutes began
        // if an instance died with the first request.
        if payment.purchase.created_at != START
            || self
                .lost(|p| Some((p.purchase.created_at, p.standing.state == PaymentState::Failed)))
            || self.lost(|p| p.standing.failure.filter(|failure| *failure == Failure::TooLate))
            || self.portal.has_enrolled() && self.lost(|p| p.standing.paid_order.clone())
            || self.portal.transactions.iter().any(|request| self.lost_request(request))
        {
            return Ok(());
        }
        let sold = rupees(if self.portal.has_enrolled() { PRICE } else { 0 }).amount;
        let refunded: Amount = self.portal.refunded().map(|request| request.money.amount).sum();
        let (held, earned) = (taken + refunded, returned + sold);
        let too_much = [
            LatePayment,
            WrongAmount,
            PaidTwice,
            WebhookUndelivered,
            RepeatedRefund,
            RefundMatched,
            RefundReversed,
            RefundFailed,
            RefundNotSent,
            RefundWithheld,
            ManualRefund,
            DisputeReversed,
        ];
        require(
            held <= earned || has_case(&too_much),
            "money without a success in time, a refund or a case",
        )?;
        let too_little = [
            ProviderRefund,
            DisputeLost,
            RefundLapsed,
            WebhookUndelivered,
            RepeatedRefund,
            RefundMatched,
        ];
        // The operator has seen the earlier money and let it stand, or returned a cart's second.
        let was_meant = payment.refunds.iter().any(|refund| match refund.cause {
            Cause::Apart(_) => true,
            Cause::Form(_) => payment.standing.repeats.is_some(),
            _ => false,
        });
        require(
            held >= earned || has_case(&too_little) || was_meant,
            "money went back unknown to the portal, without a case",
        )
    }

    fn unpaid_orders_are_closed(&self, payment: &Payment) -> Verdict {
        for order in self.provider.orders.iter().filter(|order| order.paid_at.is_none()) {
            let Some(booked) = payment.order(&order.reference) else { continue };
            let has_case = |kind| self.storage.has_open_case(&[kind], &order.reference);
            let is_closed = (order.report() == OrderReport::Closed || !booked.abilities.close)
                && !booked.is_live();
            let is_held = order.attempt == Attempt::Authorised && has_case(NotCaptured);
            let was_shown = booked.handoff.is_some();
            require(
                is_closed || is_held || !was_shown || has_case(PaymentUnresolved),
                "an unpaid order is left open",
            )?;
        }
        let is_undecided =
            matches!(payment.standing.state, PaymentState::Open | PaymentState::Closing);
        require(
            !is_undecided || self.storage.has_open_case(&[PaymentUnresolved], ""),
            "a payment never ends",
        )
    }

    fn progress_is_made(&self) -> Verdict {
        let (world, progress) = (self.world, self.world.progress.borrow());
        if let Some(prompted) = progress.prompted_at
            && prompted < self.portal.purchase().deadline - MINUTE
            && world.was_struck_only_by(&[Fault::ShortAllowance, Fault::LostNotice])
        {
            let is_prompt =
                progress.booked_at.is_some_and(|booked| booked < prompted + SECOND * 45);
            require(is_prompt, "a payer waits behind routine polls")?;
        }
        if !world.was_struck_only_by(&[]) {
            return Ok(());
        }
        let cutoff = self.portal.purchase().deadline - MINUTE;
        let paid_in_time = |order: &books::Order| {
            order.money == rupees(PRICE)
                && order.paid_at.is_some_and(|paid| paid < cutoff)
                && self.provider.refunds_of(&order.reference).all(|refund| refund.cause.is_some())
                && self
                    .provider
                    .disputes
                    .iter()
                    .all(|(_, dispute)| dispute.state != DisputeState::Lost)
        };
        let is_due = self.provider.orders.iter().any(paid_in_time) && !progress.learner_cancelled;
        require(
            !is_due || self.portal.has_enrolled(),
            "a payment that no fault touched does not succeed",
        )?;
        // Opening it is the one urgent call.
        let urgent = progress.calls.iter().filter(|urgency| **urgency == Urgency::Urgent).count();
        let most = match self.provider.orders.iter().all(|order| order.kind == Kind::Able) {
            true => MOST_CALLS_FOR_AN_ABANDONED_ORDER,
            false => MOST_CALLS_IF_IT_CANNOT_BE_CLOSED,
        };
        let is_cheap = progress.calls.len() <= most && urgent == 1;
        require(
            is_cheap || !progress.learner_walked_away,
            "an abandoned order uses up the allowance",
        )
    }
}
