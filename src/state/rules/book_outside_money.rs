//! The rules for money that moved without Quoin asking: further charges, refunds made at the
//! provider, and disputes. It has moved, so it is always recorded, even beyond what is left.

use crate::{
    money::{Amount, Money},
    state::{
        CaseKind, Change, Charge, ChargeReport, Dispute, DisputeReport, DisputeState, Lifecycle,
        Order, Origin, Refund, RefundReport, RefundState, RefundStatus,
    },
    text,
};

impl Change<'_> {
    /// The first one heard of pays for the order.
    pub(super) fn book_charge(
        &mut self,
        reference: &str,
        ChargeReport { id, money }: &ChargeReport,
    ) {
        let Some(order) = self.order_mut(reference) else { return };
        let Some(paid) = order.paid() else { return };
        let is_first = order.charge_id.get_or_insert_with(|| id.clone()) == id;
        if self.charge_mut(reference, id).is_some() {
            return;
        }
        if is_first {
            if *money != paid {
                self.note(format!("The learner was charged {money} for an order of {paid}"));
            }
            return self.add_charge(reference, id, *money, Amount::default());
        }
        let surplus = if money.currency == paid.currency { money.amount } else { paid.amount };
        self.add_charge(reference, id, *money, surplus);
        self.note(format!("Order {reference} was charged again: {money}, as {id}"));
        let detail = format!("Order {reference} was paid again, with {money}, as {id}.");
        self.open_case(CaseKind::PaidTwice, &format!("{reference}/{id}"), detail);
    }

    fn add_charge(&mut self, order: &str, id: &str, money: Money, surplus: Amount) {
        let other_is_paid = |other: &Order| other.reference != order && other.paid().is_some();
        let pays_for_it = self.payment.standing.paid_order.as_deref() == Some(order);
        let is_extra =
            !surplus.is_zero() || !pays_for_it && self.payment.orders.iter().any(other_is_paid);
        self.payment.charges.push(Charge {
            order_reference: order.to_owned(),
            id: id.to_owned(),
            amount: money.amount,
            currency: money.currency,
            surplus,
            is_extra,
            created_at: self.now,
        });
    }

    fn charge_mut(&mut self, order: &str, id: &str) -> Option<&mut Charge> {
        self.payment.charges.iter_mut().find(|c| c.order_reference == order && c.id == id)
    }

    /// Every refund that the provider holds for an order, whoever asked for it.
    pub(super) fn observe_refunds(&mut self, order: &str, reports: &[RefundReport]) {
        for report in reports {
            let Some(stored) = self.payment.order(order) else { return };
            let by_reference = || self.payment.refund(report.reference.as_deref()?);
            let known =
                self.payment.refund_known_as(stored, &report.provider_id).or_else(by_reference);
            match known.filter(|refund| refund.order_reference == order) {
                Some(refund) => self.observe_refund(&refund.reference.clone(), report),
                None => {
                    self.book_unlisted_charge(order, report, reports);
                    self.book_provider_refund(order, report);
                }
            }
        }
    }

    /// A provider returns a charge that came too late without ever calling it successful. The
    /// money was taken all the same, and its return must not count against the purchase.
    fn book_unlisted_charge(&mut self, order: &str, refund: &RefundReport, all: &[RefundReport]) {
        let (Some(id), Some(stored)) = (&refund.charge_id, self.payment.order(order)) else {
            return;
        };
        let may_have_paid =
            stored.paid().is_some() && stored.charge_id.as_ref().is_none_or(|c| c == id);
        if may_have_paid
            || refund.status == RefundStatus::Failed
            || self.charge_mut(order, id).is_some()
        {
            return;
        }
        let of_it = all
            .iter()
            .filter(|r| r.charge_id == refund.charge_id && r.status != RefundStatus::Failed);
        let money = Money { amount: of_it.map(|r| r.money.amount).sum(), ..refund.money };
        self.add_charge(order, id, money, money.amount);
        self.note(format!(
            "The provider is returning charge {id}, which did not pay for the order"
        ));
    }

    pub(super) fn book_provider_refund(&mut self, order: &str, report: &RefundReport) {
        let RefundReport { status, provider_id, money, .. } = report;
        let cause = format!("provider/{provider_id}");
        let typed_in = |refund: &&Refund| {
            refund.order_reference == order
                && refund.is_recorded_by_hand()
                && refund.provider_id.is_none()
                && refund.money() == *money
                && *status != RefundStatus::Failed
        };
        let typed_in = self.payment.refunds.iter().find(typed_in).map(|r| r.reference.clone());
        // Quoin's own, lost in a restore, keeps its reference. A repeat of its request finds it so.
        let lost = report.reference.clone().filter(|reference| {
            text::is_reference(Refund::MARK, reference) && self.payment.refund(reference).is_none()
        });
        match (self.caused_by(&cause), typed_in) {
            (None, Some(typed_in)) if lost.is_some() => {
                self.note(format!(
                    "Refund {typed_in}, recorded by hand, gives way to the provider's record"
                ));
                self.refund_mut(&typed_in).map(|refund| refund.state.advance(RefundState::Failed));
            }
            (Some(known), _) | (None, Some(known)) => return self.observe_refund(&known, report),
            (None, None) => {}
        }
        let reference = lost.unwrap_or_else(|| self.refund_reference(&cause));
        let surplus = self.surplus_of(order);
        let state = RefundState::from(*status);
        let added = self.add_refund(reference, order, *money, Origin::Provider, &cause, state);
        added.provider_id = Some(provider_id.clone());
        self.note(format!("The provider reports its own refund of {money}: {state}"));
        if *status != RefundStatus::Failed && money.amount > surplus {
            let detail = format!("{money} of order {order} was refunded at the provider.");
            self.open_case(CaseKind::ProviderRefund, &format!("{order}/{provider_id}"), detail);
        }
        self.follow_surplus(order, surplus);
    }

    /// After the surplus may have changed from `before`.
    pub(super) fn follow_surplus(&mut self, order: &str, before: Amount) {
        let Some(stored) = self.payment.order(order) else { return };
        let surplus = self.payment.balance(stored).surplus;
        let extra = self.payment.charges_of(stored).filter(|charge| !charge.surplus.is_zero());
        for id in extra.map(|charge| charge.id.clone()).collect::<Vec<_>>() {
            let subject = format!("{order}/{id}");
            if surplus.is_zero() {
                self.close_case(CaseKind::PaidTwice, &subject, "The extra money has gone back.");
            } else if before.is_zero() {
                let detail = format!(
                    "Order {order} was paid again, as {id}. That has not gone back after all."
                );
                self.open_case(CaseKind::PaidTwice, &subject, detail);
            }
        }
    }

    pub(super) fn surplus_of(&self, order: &str) -> Amount {
        self.payment
            .order(order)
            .map(|order| self.payment.balance(order).surplus)
            .unwrap_or_default()
    }

    pub(super) fn observe_dispute(&mut self, order: &str, report: &DisputeReport) {
        let DisputeReport { id, stage, state, amount, currency, respond_by, updated_at } =
            report.clone();
        let paid_in = self.payment.order(order).and_then(|order| order.paid_currency);
        let currency = currency.or(paid_in).unwrap_or(self.payment.purchase.currency);
        let disputes = &mut self.payment.disputes;
        let known = disputes.iter_mut().find(|d| d.order_reference == order && d.id == id);
        let dispute = Dispute {
            order_reference: order.to_owned(),
            id,
            stage,
            state,
            amount,
            currency,
            respond_by,
            updated_at,
            created_at: known.as_ref().map_or(self.now, |known| known.created_at),
        };
        let earlier = match known {
            Some(known) if updated_at.is_some() && updated_at < known.updated_at => return,
            Some(known) if *known == dispute => return,
            Some(known) => Some(std::mem::replace(known, dispute.clone())),
            None => {
                disputes.push(dispute.clone());
                None
            }
        };
        self.announce_dispute(&dispute, earlier.as_ref());
    }

    fn announce_dispute(&mut self, dispute: &Dispute, earlier: Option<&Dispute>) {
        let Dispute { order_reference: order, id, stage, state, .. } = dispute;
        let money = dispute.money();
        self.note(format!("Dispute {id} ({stage}) of {money}: {state}"));
        // Each stage and deadline needs an answer of its own.
        let round = |dispute: &Dispute| {
            let due = dispute.respond_by.map_or(0, |due| due.timestamp());
            format!("{order}/{id}/{}/{due}", dispute.stage)
        };
        if let Some(earlier) =
            earlier.filter(|e| *state != DisputeState::Open || round(e) != round(dispute))
        {
            self.close_case(
                CaseKind::Dispute,
                &round(earlier),
                &format!("It is now {state}, at {stage}."),
            );
        }
        let whole = format!("{order}/{id}");
        let is_same_state = earlier.is_some_and(|earlier| earlier.state == *state);
        match state {
            DisputeState::Open if is_same_state && earlier.map(round) == Some(round(dispute)) => {}
            DisputeState::Lost if is_same_state => {}
            DisputeState::Open => {
                let due =
                    dispute.respond_by.map_or("The provider gives no deadline".to_owned(), |due| {
                        format!("Answer by {}", due.format("%Y-%m-%d %H:%M UTC"))
                    });
                let detail = format!("{money} of order {order} is disputed ({stage} {id}). {due}.");
                self.open_case(CaseKind::Dispute, &round(dispute), detail);
            }
            DisputeState::Lost => {
                let detail = format!("{money} of order {order} was lost in {stage} {id}.");
                self.open_case(CaseKind::DisputeLost, &whole, detail);
            }
            DisputeState::Won => {
                self.close_case(CaseKind::DisputeLost, &whole, "It was won after all.")
            }
        }
    }
}
