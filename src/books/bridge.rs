//! The way from Quoin's total to another book's, one named item at a time.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::line::{Flow, Line};
use crate::{
    config::Habit,
    money::{Currency, Money, SignedAmount},
};

/// Why money is in one book's total and not in the other's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    Differences,
    Undecided,
    OtherDays,
    OtherAccount,
    OtherShop,
    OtherMethod,
    NoId,
    OtherRows,
    FreeOrders,
    Surcharges,
    TrainingUnits,
    NeverEnrolled,
    RefundsUnasked,
    RefundsUnderWay,
    DisputeDebits,
    NotShown,
    #[serde(untagged)]
    Habit(Habit),
}

impl Reason {
    pub fn label(self) -> &'static str {
        match self {
            Self::Differences => "Differences",
            Self::Undecided => "Undecided: in their window, or at the period's edge",
            Self::OtherDays => "Of other days",
            Self::OtherAccount => "Of other accounts",
            Self::OtherShop => "Not Quoin's orders",
            Self::OtherMethod => "Of other payment methods",
            Self::NoId => "Rows with no id",
            Self::OtherRows => "Rows of fees, payouts and the like",
            Self::FreeOrders => "Orders that a coupon made free",
            Self::Surcharges => "Surcharges and offers",
            Self::TrainingUnits => "Training units, which have their own report",
            Self::NeverEnrolled => "Sent back, with no enrolment",
            Self::RefundsUnasked => "Refunds that Cornerstone did not ask for",
            Self::RefundsUnderWay => "Refunds that are still under way",
            Self::DisputeDebits => "Disputes that are open, of other days, or cost a fee",
            Self::NotShown => "Further charges, which it need not show",
            Self::Habit(Habit::TotalOnEachRow) => "Totals that are repeated on each row",
            Self::Habit(Habit::WithoutTax | Habit::RefundsWithoutTax) => {
                "Sales tax that its rows leave out"
            }
            Self::Habit(Habit::NetOfRefunds) => "Refunds that it takes off the order",
            Self::Habit(Habit::WithoutRefundedOrders) => "Orders that were refunded in full",
            Self::Habit(Habit::WithoutRefunds) => "Refunds whose amounts it does not show",
            Self::Habit(Habit::WithoutDisputes) => "Disputes, which it does not show",
        }
    }
}

/// A row that names no payment may have no currency.
type Column = (Option<Currency>, Flow);

/// A sum for each currency and flow.
#[derive(Clone, Debug, Default)]
pub struct Tally(Vec<(Column, SignedAmount)>);

impl Tally {
    pub fn of(flow: Flow, currency: Currency, amount: impl Into<SignedAmount>) -> Self {
        Self(vec![((Some(currency), flow), amount.into())])
    }

    pub fn more(flow: Flow, money: Money) -> Self {
        Self::of(flow, money.currency, money.amount)
    }

    pub fn less(flow: Flow, money: Money) -> Self {
        Self::of(flow, money.currency, -money.amount.signed())
    }

    /// `currency` is for those that have none.
    pub fn of_lines<'a>(
        lines: impl IntoIterator<Item = &'a Line>,
        currency: Option<Currency>,
    ) -> Self {
        let mut tally = Self::default();
        for line in lines {
            let (flow, amount) = line.part();
            tally.put((line.currency.or(currency), flow), amount);
        }
        tally
    }

    fn put(&mut self, column: Column, amount: SignedAmount) {
        match self.0.iter_mut().find(|(known, _)| *known == column) {
            Some((_, sum)) => *sum = *sum + amount,
            None => self.0.push((column, amount)),
        }
    }

    pub fn add(&mut self, other: &Self) {
        other.0.iter().for_each(|&(column, amount)| self.put(column, amount));
    }

    pub fn subtract(&mut self, other: &Self) {
        other.0.iter().for_each(|&(column, amount)| self.put(column, -amount));
    }

    pub fn is_zero(&self) -> bool {
        self.0.iter().all(|(_, amount)| amount.is_zero())
    }
}

/// Both totals, and the items between them.
#[derive(Default)]
pub struct Span {
    pub ours: Tally,
    pub theirs: Tally,
    items: BTreeMap<(Column, Reason), (usize, SignedAmount)>,
}

impl Span {
    pub fn name(&mut self, reason: Reason, gap: &Tally) {
        for &(column, amount) in gap.0.iter().filter(|(_, amount)| !amount.is_zero()) {
            let (count, sum) = self.items.entry((column, reason)).or_default();
            (*count, *sum) = (*count + 1, *sum + amount);
        }
    }

    pub fn leave_out(&mut self, reason: Reason, line: &Line) {
        let tally = Tally::of_lines([line], None);
        self.theirs.add(&tally);
        self.name(reason, &tally);
    }

    /// For items that were gathered before their reason was known.
    pub fn rename(&mut self, from: Reason, to: Option<Reason>) {
        let (moved, kept): (BTreeMap<_, _>, _) =
            std::mem::take(&mut self.items).into_iter().partition(|((_, own), _)| *own == from);
        self.items = kept;
        for ((column, _), (more, amount)) in moved {
            if let Some(to) = to {
                let (count, sum) = self.items.entry((column, to)).or_default();
                (*count, *sum) = (*count + more, *sum + amount);
            }
        }
    }

    pub fn bridges(&self) -> Vec<Bridge> {
        let totals = self.ours.0.iter().chain(&self.theirs.0).map(|(column, _)| *column);
        let columns: BTreeSet<_> = totals.chain(self.items.keys().map(|(c, _)| *c)).collect();
        let currencies: BTreeSet<_> = columns.iter().filter_map(|column| column.0).collect();
        // With one currency in the book, a row that names none is in that.
        let only = currencies.first().copied().filter(|_| currencies.len() == 1);
        let placed = |(currency, flow): Column| (currency.or(only), flow);
        let bridge = |column @ (currency, flow): Column| {
            let total = |tally: &Tally| -> SignedAmount {
                tally.0.iter().filter(|(own, _)| placed(*own) == column).map(|(_, sum)| *sum).sum()
            };
            let mut items = BTreeMap::<_, Item>::new();
            for (&(own, reason), &(count, amount)) in &self.items {
                if placed(own) == column {
                    let none = Item { reason, count: 0, amount: SignedAmount::default() };
                    let item = items.entry(reason).or_insert(none);
                    (item.count, item.amount) = (item.count + count, item.amount + amount);
                }
            }
            let (in_quoin, theirs) = (total(&self.ours), total(&self.theirs));
            let left_over = theirs - in_quoin - items.values().map(|item| item.amount).sum();
            let items = items.into_values().collect();
            Bridge { currency, flow, in_quoin, items, left_over, theirs }
        };
        let columns: BTreeSet<_> = columns.into_iter().map(placed).collect();
        columns.into_iter().map(bridge).filter(|bridge| !bridge.is_empty()).collect()
    }
}

/// `in_quoin`, the items and `left_over` come to `theirs`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bridge {
    pub currency: Option<Currency>,
    pub flow: Flow,
    pub in_quoin: SignedAmount,
    pub items: Vec<Item>,
    pub left_over: SignedAmount,
    pub theirs: SignedAmount,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Item {
    pub reason: Reason,
    pub count: usize,
    pub amount: SignedAmount,
}

impl Bridge {
    fn is_empty(&self) -> bool {
        self.in_quoin.is_zero() && self.theirs.is_zero() && self.items.is_empty()
    }

    pub fn title(&self) -> String {
        let currency = self.currency.map_or("no stated currency".into(), |code| code.to_string());
        format!("{}, in {currency}", self.flow)
    }

    /// Those between the two totals.
    pub fn steps(&self) -> Vec<(String, SignedAmount)> {
        let named =
            |item: &Item| (format!("{} ({})", item.reason.label(), item.count), item.amount);
        let rest = (!self.left_over.is_zero()).then(|| ("Left over".to_owned(), self.left_over));
        self.items.iter().map(named).chain(rest).collect()
    }
}
