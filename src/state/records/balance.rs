//! What is left of an order's money, worked out from its charges, refunds and disputes.
//! The trigger `refunds_within_payment` does the same sum in Postgres.

use crate::{
    money::Amount,
    state::{DisputeState, Order, Origin, Payment, RefundState},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Balance {
    /// What Quoin may still refund. Its open refunds count as made.
    pub refundable: Amount,
    /// Of further charges, what has not gone back.
    pub surplus: Amount,
    /// Of the order's own money, what open disputes may yet take.
    pub disputed: Amount,
    /// Quoin's refunds no longer all fit, since money went back some other way.
    pub is_overdrawn: bool,
}

impl Payment {
    pub fn balance(&self, order: &Order) -> Balance {
        let paid = self.returnable(order);
        let refunds = |made_outside: bool| {
            let live = self.refunds.iter().filter(|refund| refund.counts_against(order));
            live.filter(|r| (r.origin == Origin::Provider) == made_outside).map(|r| r.amount).sum()
        };
        // One in another currency cannot be converted, so it counts as the whole order.
        let disputes = |state| {
            (self.disputes_of(order).filter(|dispute| dispute.state == state))
                .map(|d| if Some(d.currency) == order.paid_currency { d.amount } else { paid })
                .sum::<Amount>()
        };
        let (own, outside): (Amount, _) = (refunds(false), refunds(true));
        let outside = outside + disputes(DisputeState::Lost);
        // Whichever charge it names, money that goes back counts against the surplus first.
        let extra: Amount = self.charges_of(order).map(|charge| charge.surplus).sum();
        let (gone, surplus) = (own + outside.saturating_sub(extra), extra.saturating_sub(outside));
        Balance {
            refundable: paid.saturating_sub(gone),
            surplus,
            disputed: disputes(DisputeState::Open).saturating_sub(surplus),
            is_overdrawn: gone > paid,
        }
    }

    /// How much less than the order the learner was charged.
    pub fn offer(&self, order: &Order) -> Amount {
        let first =
            self.charges_of(order).find(|charge| order.charge_id.as_ref() == Some(&charge.id));
        let both =
            first.zip(order.paid()).filter(|(charge, paid)| charge.currency == paid.currency);
        both.map(|(charge, paid)| paid.amount.saturating_sub(charge.amount)).unwrap_or_default()
    }

    /// The most that can ever go back of the order's own money.
    pub fn returnable(&self, order: &Order) -> Amount {
        order.paid_amount.unwrap_or_default().saturating_sub(self.offer(order))
    }

    /// What goes back for a request of `asked`. Cornerstone knows of no offer, so the request that
    /// takes the last of the money may exceed it by that much.
    pub fn refund_for(&self, order: &Order, asked: Amount) -> Option<Amount> {
        let left = self.refundable(order);
        let offer = if left.is_zero() { Amount::default() } else { self.offer(order) };
        (asked <= left + offer).then_some(asked.min(left))
    }

    pub fn refundable(&self, order: &Order) -> Amount {
        self.balance(order).refundable
    }

    /// Of the order's own money, what has reached the learner again.
    pub fn returned(&self, order: &Order) -> Amount {
        let done = (self.refunds.iter()).filter(|refund| {
            refund.counts_against(order) && refund.state == RefundState::Succeeded
        });
        let surplus: Amount = self.charges_of(order).map(|charge| charge.surplus).sum();
        done.map(|refund| refund.amount).sum::<Amount>().saturating_sub(surplus)
    }

    pub fn is_fully_refunded(&self) -> bool {
        self.paid_order().is_some_and(|order| self.refundable(order).is_zero())
    }

    /// Whether any of the purchase's money has gone back, or is on its way.
    pub fn is_refunded(&self) -> bool {
        self.paid_order().is_some_and(|order| self.refundable(order) != self.returnable(order))
    }
}
