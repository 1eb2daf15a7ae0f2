//! What a provider that lists its balance makes of its books: fees, withheld money and payouts.

use super::{
    books::{Books, Kind},
    portal::rupees,
};
use crate::{
    ids::OrderRef,
    money::SignedAmount,
    state::{Costs, DisputeState, Listed, MovementKind, RefundStatus, Time},
};

fn whole(count: u32) -> SignedAmount {
    rupees(count).amount.into()
}

impl Books {
    /// Adds a row for whatever has moved since it was last written.
    pub fn write_statement(&mut self, learner_bears_fee: bool, now: Time) {
        for order in self.orders.clone().iter().filter(|order| order.kind == Kind::Able) {
            let reference = &order.reference;
            for charge in &order.charges {
                let (amount, fee, tax) = (charge.money.amount.signed(), whole(2), whole(1));
                let net = if learner_bears_fee { amount } else { amount - fee - tax };
                let costs = Costs { fee: Some(fee), tax: Some(tax), ..costs(net) };
                self.write(reference, MovementKind::Charge, &charge.id, amount, costs, now);
            }
            for refund in self.refunds_of(reference).cloned().collect::<Vec<_>>() {
                let (id, amount) =
                    (&refund.report.provider_id, refund.report.money.amount.signed());
                let was_listed = self.has_row(MovementKind::Refund, id);
                let (kind, amount) = match refund.report.status {
                    RefundStatus::Succeeded => (MovementKind::Refund, -amount),
                    RefundStatus::Failed if was_listed => (MovementKind::RefundReversal, amount),
                    _ => continue,
                };
                self.write(reference, kind, id, amount, costs(amount), now);
            }
            self.withhold(reference, now);
        }
    }

    /// A dispute's money is taken as it opens, and comes back if it is won.
    fn withhold(&mut self, order: &OrderRef, now: Time) {
        let Some((_, dispute)) = self.disputes.iter().find(|(disputed, _)| disputed == order)
        else {
            return;
        };
        let count = |kind| {
            let rows = self.statement.iter();
            rows.filter(|row| (&row.order_reference, row.kind) == (order, kind)).count()
        };
        let returned = count(MovementKind::DisputeReversal);
        let (kind, amount) = match dispute.state {
            DisputeState::Won if count(MovementKind::Dispute) == returned => return,
            DisputeState::Won => (MovementKind::DisputeReversal, dispute.amount.signed()),
            _ => (MovementKind::Dispute, -dispute.amount.signed()),
        };
        let id = format!("{}-{returned}", dispute.id);
        self.write(order, kind, &id, amount, costs(amount), now);
    }

    fn has_row(&self, kind: MovementKind, id: &str) -> bool {
        self.statement.iter().any(|row| row.id == format!("{kind}/{id}"))
    }

    fn write(
        &mut self,
        order: &OrderRef,
        kind: MovementKind,
        id: &str,
        amount: SignedAmount,
        costs: Costs,
        at: Time,
    ) {
        if !self.has_row(kind, id) {
            let (order_reference, id) = (order.clone(), format!("{kind}/{id}"));
            let (currency, amount) = (rupees(0).currency, Some(amount));
            self.statement.push(Listed { order_reference, id, kind, at, currency, amount, costs });
        }
    }

    pub fn pay_out(&mut self, now: Time) {
        for Listed { costs, .. } in self.statement.iter_mut().filter(|r| r.costs.payout.is_none()) {
            costs.payout = Some(format!("payout{}", now.timestamp()));
            costs.paid_out_at = Some(now);
        }
    }

    /// What it holds for one order, by its own word, and what it has sent to the bank.
    pub fn held_and_paid_out(&self, order: &OrderRef) -> [SignedAmount; 2] {
        [false, true].map(|is_paid_out| {
            let rows = self.statement.iter().filter(|row| row.order_reference == *order);
            let rows = rows.filter(|row| row.costs.payout.is_some() == is_paid_out);
            rows.filter_map(|row| row.costs.net).sum()
        })
    }
}

fn costs(net: SignedAmount) -> Costs {
    Costs { net: Some(net), ..Costs::default() }
}
