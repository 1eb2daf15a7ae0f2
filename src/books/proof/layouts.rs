//! The ways in which a report or a statement can be laid out.

use rand::{RngExt, rngs::StdRng, seq::IndexedRandom};

use super::truth::{FIRST_DAY, LAST_DAY, Sale, at, decimal, reference, unique_id};
use crate::config::{Columns, Habit};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Orders {
    Whole,
    ByItem,
    TotalOnEachItem,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refunds {
    Negative,
    ByType,
    ByStatus,
    /// `CREDIT` or `DEBIT`.
    ByDirection,
    DebitColumn,
    Column,
    Netted,
    Absent,
}

#[derive(Debug)]
pub struct Layout {
    pub is_statement: bool,
    orders: Orders,
    pub refunds: Refunds,
    is_without_tax: bool,
    pub has_status: bool,
    has_dates: bool,
    by_unique_id: bool,
    is_german: bool,
    /// The settings list its habits.
    is_stated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Payment,
    Coupon,
    Refund,
    Dispute,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub sale: usize,
    pub event: Event,
    pub cents: i64,
    pub day: i64,
    pub refunded: i64,
    pub has_failed: bool,
}

impl Row {
    fn new(sale: usize, event: Event, cents: i64, day: i64) -> Self {
        Self { sale, event, cents, day, refunded: 0, has_failed: false }
    }

    pub fn bears_money(&self) -> bool {
        self.cents > 0 && !self.has_failed
    }
}

impl Layout {
    pub fn any(rng: &mut StdRng) -> Self {
        use Refunds::*;
        let is_statement = rng.random_bool(0.35);
        let refunds = match is_statement {
            true => [Negative, ByType, ByDirection, DebitColumn, Column, Absent].choose(rng),
            false => [Negative, ByType, ByStatus, Column, Netted, Absent].choose(rng),
        };
        let refunds = *refunds.unwrap();
        let orders = *[Orders::Whole, Orders::ByItem, Orders::TotalOnEachItem].choose(rng).unwrap();
        Self {
            is_statement,
            orders: if is_statement || refunds == Netted && orders == Orders::ByItem {
                Orders::Whole
            } else {
                orders
            },
            refunds,
            is_without_tax: !is_statement && rng.random_bool(0.4),
            has_status: refunds == ByStatus || rng.random(),
            has_dates: rng.random(),
            by_unique_id: !is_statement && rng.random(),
            is_german: rng.random(),
            is_stated: rng.random_bool(0.3),
        }
    }

    /// Only the two that are required, and the date, which is never read unasked.
    pub fn columns(&self) -> Columns {
        let habits = [
            (Habit::TotalOnEachRow, self.orders == Orders::TotalOnEachItem),
            (Habit::WithoutTax, self.is_without_tax),
            (Habit::RefundsWithoutTax, self.is_without_tax),
            (Habit::NetOfRefunds, self.refunds == Refunds::Netted),
            (Habit::WithoutRefunds, !self.has_refund_rows()),
            (Habit::WithoutDisputes, !self.has_refund_rows()),
        ];
        let habits = habits.into_iter().filter_map(|(habit, has)| has.then_some(habit));
        Columns {
            key_column: "Id".into(),
            amount_column: "Amount".into(),
            date_column: self.has_dates.then(|| "Date".into()),
            layout: self.is_stated.then(|| habits.collect()),
            ..Columns::default()
        }
    }

    fn has_refund_rows(&self) -> bool {
        !matches!(self.refunds, Refunds::Column | Refunds::Netted | Refunds::Absent)
    }

    pub fn rows(&self, sales: &[Sale]) -> Vec<Row> {
        let is_of_period = |day| (FIRST_DAY..=LAST_DAY).contains(&day);
        let mut rows = Vec::new();
        for sale in sales {
            let row = |event, cents, day| Row::new(sale.number, event, cents, day);
            let base = sale.price() - if self.is_without_tax { sale.tax } else { 0 };
            let scaled = |cents: i64| cents * base / sale.price();
            let refunded = scaled(sale.refunds.iter().map(|(_, cents)| cents).sum());
            let total = base - if self.refunds == Refunds::Netted { refunded } else { 0 };
            let mut own = match self.orders {
                Orders::Whole => vec![row(Event::Payment, total, sale.day)],
                Orders::TotalOnEachItem => {
                    vec![row(Event::Payment, total, sale.day); sale.items.len()]
                }
                Orders::ByItem => {
                    let tax = base + sale.coupon - sale.items.iter().sum::<i64>();
                    let items =
                        sale.items.iter().chain([&tax]).map(|cents| (Event::Payment, *cents));
                    let lines =
                        items.chain([(Event::Coupon, sale.coupon)]).filter(|line| line.1 > 0);
                    lines.map(|(event, cents)| row(event, cents, sale.day)).collect()
                }
            };
            own[0].refunded = refunded;
            own.iter_mut().for_each(|row| row.has_failed = !sale.is_paid);
            own.retain(|_| is_of_period(sale.day) && (sale.is_paid || self.has_status));
            rows.extend(own);
            let refunds =
                sale.refunds.iter().filter(|(day, _)| is_of_period(*day) && self.has_refund_rows());
            rows.extend(refunds.map(|&(day, cents)| row(Event::Refund, scaled(cents), day)));
            if self.is_statement && self.has_refund_rows() && sale.dispute > 0 {
                rows.push(row(Event::Dispute, sale.dispute, sale.day + 1));
            }
        }
        rows
    }

    /// Rows that a true file lacks, under an unknown id and under each known one.
    pub fn forgeries(&self, sales: &[Sale]) -> Vec<Row> {
        let day = FIRST_DAY + 19;
        let mut rows = vec![
            Row::new(99, Event::Payment, 432_100, day),
            Row::new(99, Event::Payment, 100, LAST_DAY + 1),
        ];
        for sale in sales {
            rows.push(Row::new(sale.number, Event::Payment, 432_100, day));
            // Only a date tells this from an earlier month's charge that is settled in this one.
            if !self.is_statement || self.has_dates || sale.day >= FIRST_DAY {
                rows.push(Row::new(sale.number, Event::Payment, sale.price(), day));
            }
            if self.has_refund_rows() {
                let earlier = sale.refunds.first().map_or(700, |(_, cents)| *cents);
                rows.push(Row::new(sale.number, Event::Refund, earlier, day));
            }
        }
        rows
    }

    pub fn write(&self, rows: &[Row]) -> String {
        let number =
            |cents| if self.is_german { decimal(cents).replace('.', ",") } else { decimal(cents) };
        let cells = |row: &Row| {
            let is_out = matches!(row.event, Event::Refund | Event::Dispute);
            let is_negative =
                row.event == Event::Coupon || is_out && self.refunds == Refunds::Negative;
            let id = if self.by_unique_id { unique_id(row.sale) } else { reference(row.sale) };
            let mut cells = vec![
                ("Id", id),
                ("Amount", number(if is_negative { -row.cents } else { row.cents })),
            ];
            cells.extend(match (self.refunds, row.event) {
                (Refunds::ByType, Event::Coupon) => Some(("Type", "Payment".into())),
                (Refunds::ByType, event) => Some(("Type", format!("{event:?}"))),
                (Refunds::ByDirection, _) => {
                    Some(("Sale Type", if is_out { "DEBIT" } else { "CREDIT" }.into()))
                }
                (Refunds::DebitColumn, _) => {
                    Some(("Debit", number(if is_out { row.cents } else { 0 })))
                }
                (Refunds::Column, _) => Some(("Refund Amount", number(row.refunded))),
                _ => None,
            });
            let status = match () {
                () if row.has_failed => "Failed",
                () if is_out && self.refunds == Refunds::ByStatus => "Refunded",
                () => "Completed",
            };
            cells.extend(self.has_status.then(|| ("Order Status", status.into())));
            let form = if self.is_german { "%d.%m.%Y" } else { "%F" };
            cells.extend(self.has_dates.then(|| ("Date", at(row.day).format(form).to_string())));
            cells
        };
        let separator = if self.is_german { ";" } else { "," };
        let header: Vec<_> = cells(&rows[0]).into_iter().map(|(name, _)| name).collect();
        let line = |row| {
            cells(row).into_iter().map(|(_, cell)| cell).collect::<Vec<_>>().join(separator) + "\n"
        };
        header.join(separator) + "\n" + &rows.iter().map(line).collect::<String>()
    }
}
