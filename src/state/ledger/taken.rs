//! Money that came in for an order: the sale, and whatever is no sale.

use super::position::{Position, When};
use crate::{
    money::{Amount, Money, SignedAmount},
    state::{
        LedgerAccount::{OwedBack, Sales, SalesTax, Surcharges},
        Lines, Listed, Matter, MovementKind, Order, Payment, PaymentState, PostingKind,
    },
};

impl Payment {
    pub(super) fn taken(&self, order: &Order) -> Vec<Position> {
        let further = self.surplus_charges(order).map(|charge| {
            let currency = order.paid_currency.unwrap_or(charge.currency);
            let reference = format_args!("{}/{}", order.reference, charge.id);
            Position {
                matter: self.matter(order, currency, PostingKind::NoSale, reference),
                lines: Lines::default().credit(OwedBack, charge.surplus),
                tally: 0,
                when: When { recorded: self.purchase.created_at, moved: None, with: None },
            }
        });
        order.paid().map(|paid| self.paid_for(order, paid)).into_iter().chain(further).collect()
    }

    /// Money that came late is a sale unless the policy sent it back.
    pub(super) fn is_sale(&self, order: &Order) -> bool {
        self.standing.state == PaymentState::Paid && self.paid_order() == Some(order)
    }

    /// A figure that cannot be part of the amount is none.
    pub(super) fn sales_tax(&self) -> Amount {
        let sent = self.purchase.tax.filter(|tax| !tax.is_negative());
        let sent = sent.and_then(SignedAmount::unsigned);
        sent.filter(|tax| *tax <= self.purchase.amount).unwrap_or_default()
    }

    pub(super) fn matter_of_paying(&self, order: &Order, paid: Money) -> Matter {
        match self.is_sale(order) {
            true => self.matter(order, paid.currency, PostingKind::Sale, &self.purchase.reference),
            false => self.matter(order, paid.currency, PostingKind::NoSale, &order.reference),
        }
    }

    fn paid_for(&self, order: &Order, paid: Money) -> Position {
        let (tax, matter) = (self.sales_tax(), self.matter_of_paying(order, paid));
        let (lines, accounted) = if self.is_sale(order) {
            let sale = Lines::default().credit(Sales, paid.amount.saturating_sub(tax));
            (sale.credit(SalesTax, tax), paid.amount)
        } else {
            (Lines::default().credit(OwedBack, self.returnable(order)), self.returnable(order))
        };
        let listed_at = self.listed_charges(order).map(|row| row.at).min();
        Position {
            lines: lines.credit(Surcharges, self.charged(order, paid) - accounted.into()),
            tally: 1,
            when: When {
                recorded: self.purchase.created_at,
                moved: listed_at.map(|at| at.max(self.purchase.created_at)),
                with: Some(matter.clone()),
            },
            matter,
        }
    }

    pub(super) fn listed_charges(&self, order: &Order) -> impl Iterator<Item = &Listed> {
        self.listed_for(order).filter(|row| row.kind == MovementKind::Charge)
    }

    /// What reached the provider's balance for the order itself. A listing knows best, once it has
    /// the charges that Quoin has.
    fn charged(&self, order: &Order, paid: Money) -> SignedAmount {
        let listed: Vec<_> = (self.listed_charges(order))
            .filter(|row| row.is_settled_in(paid.currency))
            .filter_map(|row| row.costs.gross())
            .collect();
        if listed.len() == 1 + self.surplus_charges(order).count() {
            let surplus: Amount = self.surplus_charges(order).map(|charge| charge.surplus).sum();
            return listed.into_iter().sum::<SignedAmount>() - surplus.into();
        }
        let mut charges = self.charges_of(order).filter(|charge| charge.currency == paid.currency);
        let first = charges.find(|charge| order.charge_id.as_ref() == Some(&charge.id));
        first.map_or(paid.amount, |charge| charge.amount).into()
    }
}
