//! Quoin's own book.

use serde::Deserialize;

use crate::{
    ids::{AccountName, CartId, OrderRef, PaymentRef, ProviderName, RefundRef, UniqueId},
    money::{Amount, Currency, Money, SignedAmount},
    state::{Charge, Dispute, Mode, PaymentState, Refund, Time},
};

/// A payment, as far as its money goes.
#[derive(Deserialize)]
pub struct Booked {
    pub reference: PaymentRef,
    pub account: AccountName,
    pub unique_id: UniqueId,
    pub cart_id: Option<CartId>,
    pub state: PaymentState,
    pub amount: Amount,
    pub currency: Currency,
    pub tax: Option<SignedAmount>,
    /// What Cornerstone adds to the order beyond its items and tax.
    pub fee: Option<SignedAmount>,
    pub courses: usize,
    pub paid_order: Option<OrderRef>,
    pub created_at: Time,
    pub deadline: Time,
    pub orders: Vec<BookedOrder>,
    pub charges: Vec<Charge>,
    pub refunds: Vec<Refund>,
    pub disputes: Vec<Dispute>,
    pub refund_requests: Vec<UniqueId>,
    /// The requests that stand.
    pub asked: Vec<Asked>,
}

#[derive(Deserialize)]
pub struct Asked {
    pub refund: RefundRef,
    pub amount: Amount,
    pub created_at: Time,
}

#[derive(Deserialize)]
pub struct BookedOrder {
    pub reference: OrderRef,
    pub provider: ProviderName,
    pub provider_id: Option<String>,
    pub charge_id: Option<String>,
    pub paid: Option<Money>,
    pub mode: Option<Mode>,
}

impl Booked {
    /// What its items may come to, largest first: the price without its tax, and without its fee too.
    pub fn without_tax(&self) -> Vec<Amount> {
        let part = |sent: Option<SignedAmount>| sent.filter(|sent| !sent.is_negative())?.unsigned();
        let [tax, fee] = [self.tax, self.fee].map(|sent| part(sent).unwrap_or_default());
        let parts =
            [tax, tax + fee].into_iter().filter(|part| !part.is_zero() && *part < self.amount);
        let mut bases: Vec<_> = parts.map(|part| self.amount.saturating_sub(part)).collect();
        bases.dedup();
        bases
    }

    /// Whether a debit that says no more is of a dispute. Otherwise it is a refund.
    pub fn is_only_disputed(&self, order: &BookedOrder, amount: Amount) -> bool {
        self.disputes
            .iter()
            .any(|it| (&it.order_reference, it.amount) == (&order.reference, amount))
            && self
                .refunds
                .iter()
                .all(|it| (&it.order_reference, it.amount) != (&order.reference, amount))
    }

    /// What a part of the price comes to, if the whole of it comes to `base`.
    pub fn scaled(&self, part: Amount, base: Amount) -> Amount {
        if base == self.amount { part } else { base.share(part, self.amount, self.currency) }
    }
}
