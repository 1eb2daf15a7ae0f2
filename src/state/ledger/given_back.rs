//! Money that went back, by a refund or a lost dispute, and what it is charged to.

use super::position::{Position, When};
use crate::{
    money::{Amount, Currency, Money},
    state::{
        Dispute, DisputeState,
        LedgerAccount::{Disputes, OwedBack, Refunds, SalesTax},
        Lines, Matter, MovementKind, Order, Origin, Payment, PostingKind, Refund, RefundState,
        Time,
    },
};

/// What is left of an order's money while its refunds and disputes take their parts, oldest first.
struct Left {
    currency: Option<Currency>,
    /// The order's own money, if that is no sale.
    owed: Amount,
    /// Of each further charge, with its time.
    surplus: Vec<(Time, Amount)>,
    sale: Amount,
    tax: Amount,
    whole_sale: Amount,
    whole_tax: Amount,
}

enum Outgoing<'a> {
    Refund(&'a Refund),
    Dispute(&'a Dispute),
}

/// Takes as much of `wanted` from `left` as there is, and gives that.
fn take(left: &mut Amount, wanted: Amount) -> Amount {
    let taken = wanted.min(*left);
    *left = left.saturating_sub(taken);
    taken
}

impl Left {
    /// The part of `money` that returns what was no sale. As in `Balance`, what goes back unasked
    /// counts against further charges first.
    fn owed_part(&mut self, money: Money, unasked_at: Option<Time>) -> Amount {
        let mut rest = money.amount;
        if self.currency.is_none_or(|currency| currency == money.currency) {
            let earlier = self.surplus.iter_mut().filter(|(at, _)| Some(*at) <= unasked_at);
            for left in earlier.map(|(_, left)| left).chain([&mut self.owed]) {
                rest = rest.saturating_sub(take(left, rest));
            }
        }
        money.amount.saturating_sub(rest)
    }

    fn refund(&mut self, refund: &Refund) -> Lines {
        let unasked_at = (refund.origin == Origin::Provider).then_some(refund.created_at);
        let (mut owed, mut tax) = (self.owed_part(refund.money(), unasked_at), Amount::default());
        if self.currency == Some(refund.currency) {
            let part = take(&mut self.sale, refund.amount.saturating_sub(owed));
            // An earlier refund has taken the sale's part, so this one returns a further charge.
            for (_, left) in &mut self.surplus {
                owed = owed + take(left, refund.amount.saturating_sub(owed + part));
            }
            let share = self.whole_tax.share(part, self.whole_sale, refund.currency);
            let share = if self.sale.is_zero() { self.tax } else { share };
            tax = take(&mut self.tax, share.min(part));
        }
        let lines = Lines::default().debit(OwedBack, owed).debit(SalesTax, tax);
        lines.debit(Refunds, refund.amount.saturating_sub(owed + tax))
    }

    fn dispute(&mut self, dispute: &Dispute) -> Lines {
        let owed = self.owed_part(dispute.money(), Some(dispute.created_at));
        Lines::default().debit(OwedBack, owed).debit(Disputes, dispute.amount.saturating_sub(owed))
    }
}

impl Payment {
    pub(super) fn given_back(&self, order: &Order) -> Vec<Position> {
        let refunds = self.refunds_of(order).map(|r| (r.created_at, Outgoing::Refund(r)));
        let disputes = self.disputes_of(order).map(|d| (d.created_at, Outgoing::Dispute(d)));
        let mut outgoings: Vec<_> = refunds.chain(disputes).collect();
        outgoings.sort_by_key(|(at, outgoing)| match outgoing {
            Outgoing::Refund(refund) => (*at, refund.reference.as_str()),
            Outgoing::Dispute(dispute) => (*at, dispute.id.as_str()),
        });
        let mut left = self.left_at_first(order);
        let position = |(_, outgoing)| match outgoing {
            Outgoing::Refund(refund) => self.refunded(order, refund, &mut left),
            Outgoing::Dispute(dispute) => self.disputed(order, dispute, &mut left),
        };
        outgoings.into_iter().map(position).collect()
    }

    fn left_at_first(&self, order: &Order) -> Left {
        let (own, none) = (self.returnable(order), Amount::default());
        let (sale, tax, owed) =
            if self.is_sale(order) { (own, self.sales_tax(), none) } else { (none, none, own) };
        let surplus = self.surplus_charges(order).map(|c| (c.created_at, c.surplus)).collect();
        let currency = order.paid_currency;
        Left { currency, owed, surplus, sale, tax, whole_sale: sale, whole_tax: tax }
    }

    /// One that is under way keeps its part, so that no other's changes when it succeeds, unless
    /// the money does not reach for all.
    fn refunded(&self, order: &Order, refund: &Refund, left: &mut Left) -> Position {
        let has_succeeded = refund.state == RefundState::Succeeded;
        let has_part =
            has_succeeded || refund.counts_against(order) && !self.balance(order).is_overdrawn;
        let lines = has_part.then(|| left.refund(refund)).filter(|_| has_succeeded);
        // Reconciliation may find one that was made in the dashboard days ago.
        let mut listed = self.listed_for(order).filter(|row| {
            row.kind == MovementKind::Refund && row.amount == Some(-refund.amount.signed())
        });
        let only_listed = listed.next().filter(|_| listed.next().is_none());
        let is_only_such =
            self.refunds_of(order).filter(|r| r.amount == refund.amount).count() == 1;
        let moved = only_listed
            .filter(|_| lines.is_some() && refund.origin == Origin::Provider && is_only_such);
        Position {
            matter: self.matter(order, refund.currency, PostingKind::Refund, &refund.reference),
            lines: lines.unwrap_or_default(),
            tally: 0,
            when: When { recorded: refund.created_at, moved: moved.map(|row| row.at), with: None },
        }
    }

    fn disputed(&self, order: &Order, dispute: &Dispute, left: &mut Left) -> Position {
        let is_lost = dispute.state == DisputeState::Lost;
        Position {
            matter: self.matter_of_losing(order, dispute),
            lines: if is_lost { left.dispute(dispute) } else { Lines::default() },
            tally: 0,
            when: When {
                recorded: dispute.created_at,
                moved: self.decided_at(dispute),
                with: None,
            },
        }
    }

    pub(super) fn matter_of_losing(&self, order: &Order, dispute: &Dispute) -> Matter {
        let reference = format_args!("{}/{}", order.reference, dispute.id);
        self.matter(order, dispute.currency, PostingKind::Dispute, reference)
    }

    /// By the provider's clock, unless that is plainly wrong.
    pub(super) fn decided_at(&self, dispute: &Dispute) -> Option<Time> {
        dispute.updated_at.filter(|at| *at >= self.purchase.created_at)
    }
}
