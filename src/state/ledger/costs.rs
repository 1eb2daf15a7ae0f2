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
                let at = row.costs.paid_out_at.unwrap_or(row.at);
                // With its day in the matter, a day that is learnt later moves the entry.
                let item = Some(format!("{}/{}", row.id, at.date_naive()));
                positions.push(Position {
                    matter: Matter {
                        item,
                        payout: row.costs.payout.clone(),
                        ..own(PostingKind::Payout)
                    },
                    lines: Lines::default().debit(Bank, net.unwrap_or_default()),
                    tally: net.is_none().into(),
                    when: When::at(at),
                });
            }
        }
        positions.extend(self.withheld_and_lost(order, currency));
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

    /// A provider may take a dispute's money while it is open, so each such row is an adjustment.
    /// This takes back as much of those as is posted as a loss.
    fn withheld_and_lost(&self, order: &Order, currency: Currency) -> Option<Position> {
        let rows: Vec<_> = (self.listed_for(order))
            .filter(|row| matches!(row.kind, MovementKind::Dispute | MovementKind::DisputeReversal))
            .filter(|row| row.is_settled_in(currency))
            .collect();
        let listed_at = rows.iter().map(|row| row.at).max()?;
        let taken = -rows.iter().filter_map(|row| row.costs.gross()).sum::<SignedAmount>();
        let lost: Vec<_> = (self.disputes_of(order))
            .filter(|dispute| dispute.state == DisputeState::Lost && dispute.currency == currency)
            .collect();
        let loss = lost.iter().map(|dispute| dispute.amount).sum::<Amount>().signed();
        let decided_at = self.disputes_of(order).filter_map(|d| self.decided_at(d)).max();
        let with = lost.last().filter(|_| taken >= loss);
        Some(Position {
            matter: self.matter(order, currency, PostingKind::Adjustment, &order.reference),
            lines: Lines::default().credit(Adjustments, taken.clamp(SignedAmount::default(), loss)),
            tally: 0,
            when: When {
                recorded: listed_at,
                moved: decided_at.map(|at| at.max(listed_at)),
                with: with.map(|dispute| self.matter_of_losing(order, dispute)),
            },
        })
    }
}

/// What a row adds to the provider's balance that no refund or fee accounts for.
fn unexplained(row: &Listed) -> SignedAmount {
    let explained = match row.kind {
        MovementKind::Adjustment | MovementKind::Dispute | MovementKind::DisputeReversal => {
            Some(SignedAmount::default())
        }
        MovementKind::Refund | MovementKind::RefundReversal => row.amount,
        _ => None,
    };
    row.costs.gross().zip(explained).map(|(gross, known)| gross - known).unwrap_or_default()
}
