//! The rules for money that moved without Quoin asking: further charges, and refunds made at the
//! provider. It has moved, so it is always recorded, even beyond what is left.

use crate::{
    ids::RefundRef,
    money::{Amount, Money},
    state::{
        CaseKind, Cause, Charge, ChargeReport, Claim, Lifecycle, OnOrder, Order, Origin, Refund,
        RefundReport, RefundState, RefundStatus, Subject,
    },
};

impl OnOrder<'_> {
    /// The first one heard of pays for the order, which is paid with `paid`.
    pub(super) fn book_charge(&mut self, paid: Money, ChargeReport { id, money }: &ChargeReport) {
        let is_first = self.order_mut().charge_id.get_or_insert_with(|| id.clone()) == id;
        if self.has_charge(id) {
            return;
        }
        if is_first {
            if *money != paid {
                self.note(format!("The learner was charged {money} for an order of {paid}"));
            }
            return self.add_charge(id, *money, Amount::default());
        }
        let surplus = if money.currency == paid.currency { money.amount } else { paid.amount };
        self.add_charge(id, *money, surplus);
        let reference = &self.order().reference.clone();
        self.note(format!("Order {reference} was charged again: {money}, as {id}"));
        let detail = format!("Order {reference} was paid again, with {money}, as {id}.");
        self.open_case_over(*money, CaseKind::PaidTwice, Subject::movement(reference, id), detail);
    }

    fn has_charge(&self, id: &str) -> bool {
        self.payment.charges_of(self.order()).any(|charge| charge.id == id)
    }

    fn add_charge(&mut self, id: &str, money: Money, surplus: Amount) {
        let order = self.order().reference.clone();
        let other_is_paid = |other: &Order| other.reference != order && other.paid().is_some();
        let pays_for_it = self.payment.standing.paid_order.as_ref() == Some(&order);
        let is_extra =
            !surplus.is_zero() || !pays_for_it && self.payment.orders.iter().any(other_is_paid);
        let charge = Charge {
            order_reference: order,
            id: id.to_owned(),
            amount: money.amount,
            currency: money.currency,
            surplus,
            is_extra,
            created_at: self.now,
        };
        self.payment.charges.push(charge);
    }

    /// Every refund that the provider holds for the order, whoever asked for it. `asked` is the
    /// order as it was when the lookup began.
    pub(super) fn observe_refunds(&mut self, asked: &Order, reports: &[RefundReport]) {
        for report in reports {
            let by_id = self.payment.refund_known_as(self.order(), &report.provider_id);
            let by_id = by_id.map(|refund| refund.reference.clone());
            // If one reference was paid twice, the other refund is the provider's own.
            let is_it = |refund: &Refund| match &by_id {
                Some(known) => refund.reference == *known,
                None => {
                    refund.provider_id.is_none()
                        && report.reference.as_ref() == Some(&refund.reference)
                }
            };
            if let Some(mut on) = self.refund_where(is_it) {
                on.refund_mut().looked_at = Some(on.now);
                on.observe_refund(report);
                continue;
            }
            match self.unlisted_charge(report) {
                None => self.book_provider_refund(report),
                // Only a claim makes sure that the charges were read after the refund was made.
                Some(charge) if asked.watch.claims_refund(&report.provider_id) => {
                    self.book_unlisted_charge(charge, report, reports);
                    self.book_provider_refund(report);
                }
                Some(_) => {
                    let (id, state) = (report.provider_id.clone(), report.status.into());
                    self.note_claim(&Claim::Refund { id, state });
                }
            }
        }
    }

    /// The charge that a refund returns, if that is not on record.
    fn unlisted_charge<'r>(&self, refund: &'r RefundReport) -> Option<&'r str> {
        let id = refund.charge_id.as_deref().filter(|_| refund.status != RefundStatus::Failed)?;
        let order = self.order();
        let may_have_paid =
            order.paid().is_some() && order.charge_id.as_ref().is_none_or(|c| c == id);
        (!may_have_paid && !self.has_charge(id)).then_some(id)
    }

    /// A provider returns a charge that came too late without ever calling it successful. The
    /// money was taken all the same, and its return must not count against the purchase.
    fn book_unlisted_charge(&mut self, id: &str, refund: &RefundReport, all: &[RefundReport]) {
        let of_it = all
            .iter()
            .filter(|r| r.charge_id == refund.charge_id && r.status != RefundStatus::Failed);
        let money = Money { amount: of_it.map(|r| r.money.amount).sum(), ..refund.money };
        self.add_charge(id, money, money.amount);
        self.note(format!(
            "The provider is returning charge {id}, which did not pay for the order"
        ));
    }

    /// A cause is unique within the payment, and two providers may use one id.
    pub(super) fn provider_cause(&self, report: &RefundReport) -> Cause {
        let (order, id) = (&self.order().reference, &report.provider_id);
        match self.payment.refund_caused_by(&Cause::Provider(id.clone())) {
            Some(other) if other.order_reference != *order => {
                Cause::Provider(format!("{order}/{id}"))
            }
            _ => Cause::Provider(id.clone()),
        }
    }

    pub(super) fn book_provider_refund(&mut self, report: &RefundReport) {
        let RefundReport { status, provider_id, money, .. } = report;
        let cause = self.provider_cause(report);
        if let Some(mut known) = self.refund_where(|refund| refund.cause == cause) {
            return known.observe_refund(report);
        }
        // Quoin's own, lost in a restore, keeps its reference. A repeat of its request finds it so.
        let lost = report.reference.as_deref().and_then(RefundRef::parse);
        let lost = lost.filter(|reference| self.payment.refund(reference).is_none());
        let is_typed_in = |refund: &Refund| {
            refund.is_recorded_by_hand()
                && refund.provider_id.is_none()
                && refund.money() == *money
                && *status != RefundStatus::Failed
        };
        if let Some(mut typed_in) = self.refund_where(is_typed_in) {
            if lost.is_none() {
                return typed_in.observe_refund(report);
            }
            typed_in.refund_mut().state.advance(RefundState::Failed);
            let reference = typed_in.refund().reference.clone();
            self.note(format!(
                "Refund {reference}, recorded by hand, gives way to the provider's record"
            ));
        }
        let reference = lost.unwrap_or_else(|| self.refund_reference(&cause));
        let (surplus, state) =
            (self.payment.balance(self.order()).surplus, RefundState::from(*status));
        let mut added = self.book_refund(reference, *money, Origin::Provider, cause, state);
        added.refund_mut().provider_id = Some(provider_id.clone());
        self.note(format!("The provider reports its own refund of {money}: {state}"));
        if *status != RefundStatus::Failed && money.amount > surplus {
            let order = &self.order().reference.clone();
            let detail = format!("{money} of order {order} was refunded at the provider.");
            let subject = Subject::movement(order, provider_id);
            self.open_case_over(*money, CaseKind::ProviderRefund, subject, detail);
        }
    }
}
