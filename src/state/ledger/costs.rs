//! What a provider lists of an order: what it kept, and what it paid out.

use super::position::{Position, When};
use crate::{
    money::{Amount, Currency, SignedAmount},
    state::{
        Costs, DisputeState,
        LedgerAccount::{Adjustments, Bank, ProviderFees, TaxOnFees},
        Lines, Listed, Matter, MovementKind, Order, Payment, PostingKind,
    },
};

fn fees(costs: &Costs) -> Lines {
    let lines = Lines::default().debit(ProviderFees, costs.fee.unwrap_or_default());
    lines.debit(TaxOnFees, costs.tax.unwrap_or_default())
}

impl Payment {
    /// Nothing is converted, so of a row in another currency only the fact is posted.
    pub(super) fn costs(&self, order: &Order) -> Vec<Position> {
        let currency = order.paid_currency.unwrap_or(self.purchase.currency);
        let mut positions = self.costs_of_charges(order, currency);
        for row in self.listed_for(order) {
            let own = |kind| Matter {
                item: Some(row.id.clone()),
                ..self.matter(order, currency, kind, &order.reference)
            };
            let is_here = row.is_settled_in(currency);
            if is_here && row.kind != MovementKind::Charge {
                for (kind, lines) in [
                    (PostingKind::Fee, fees(&row.costs)),
                    (
                        PostingKind::Adjustment,
                        Lines::default().credit(Adjustments, unexplained(row)),
                    ),
                ] {
                    let when = When::at(row.at);
                    positions.push(Position { matter: own(kind), lines, tally: 0, when });
                }
            }
            if row.costs.payout.is_some() {
                let net = row.costs.net.filter(|_| is_here);
                positions.push(Position {
                    matter: Matter { payout: row.costs.payout.clone(), ..own(PostingKind::Payout) },
                    lines: Lines::default().debit(Bank, net.unwrap_or_default()),
                    tally: net.is_none().into(),
                    when: When::at(row.costs.paid_out_at.unwrap_or(row.at)),
                });
            }
        }
        positions.extend(self.withheld(order, currency));
        positions
    }

    fn costs_of_charges(&self, order: &Order, currency: Currency) -> Vec<Position> {
        let Some(at) = self.listed_charges(order).map(|row| row.at).min() else { return vec![] };
        let (here, converted): (Vec<_>, Vec<_>) =
            self.listed_charges(order).partition(|row| row.is_settled_in(currency));
        let paying = order.paid().map(|paid| self.matter_of_paying(order, paid));
        let position = |kind, lines, counts: bool| Position {
            matter: self.matter(order, currency, kind, &order.reference),
            lines,
            tally: (counts && paying.is_some()).into(),
            when: When { with: paying.clone(), ..When::at(at) },
        };
        let is_priced = here.iter().any(|row| row.costs.fee.is_some());
        vec![
            position(PostingKind::Fee, here.iter().map(|row| fees(&row.costs)).sum(), is_priced),
            position(PostingKind::Converted, Lines::default(), !is_priced && !converted.is_empty()),
        ]
    }

    /// What the provider has taken for disputes beyond those that are lost. It may take the money
    /// while one is open.
    fn withheld(&self, order: &Order, currency: Currency) -> Option<Position> {
        let rows: Vec<_> = (self.listed_for(order))
            .filter(|row| matches!(row.kind, MovementKind::Dispute | MovementKind::DisputeReversal))
            .filter(|row| row.is_settled_in(currency) && row.costs.net.is_some())
            .collect();
        let listed_at = rows.iter().map(|row| row.at).max()?;
        let taken = -rows.iter().filter_map(|row| row.costs.gross()).sum::<SignedAmount>();
        let lost: Vec<_> = (self.disputes_of(order))
            .filter(|dispute| dispute.state == DisputeState::Lost && dispute.currency == currency)
            .collect();
        let beyond = taken - lost.iter().map(|dispute| dispute.amount).sum::<Amount>().into();
        // It is given up on the day on which the loss is posted.
        let moved = match lost.last() {
            Some(dispute) => self.decided_at(dispute),
            None => Some(listed_at),
        };
        Some(Position {
            matter: self.matter(order, currency, PostingKind::Adjustment, &order.reference),
            lines: Lines::default().debit(Adjustments, beyond.max(SignedAmount::default())),
            tally: 0,
            when: When { recorded: listed_at, moved, with: None },
        })
    }
}

/// What a row adds to the provider's balance that no refund, dispute or fee accounts for.
fn unexplained(row: &Listed) -> SignedAmount {
    let explained = match row.kind {
        MovementKind::Adjustment => Some(SignedAmount::default()),
        MovementKind::Refund | MovementKind::RefundReversal => row.amount,
        _ => None,
    };
    row.costs.gross().zip(explained).map(|(gross, known)| gross - known).unwrap_or_default()
}
