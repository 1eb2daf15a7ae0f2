//! Reads a report or a statement into lines, without holding the file in memory. An error names
//! the row, and the setting that helps.

mod choice;
pub mod guess;
mod layout;
mod looks;
mod row;
mod sheet;
mod source;
mod values;
pub mod words;

use std::ops::RangeInclusive;

use anyhow::{Context, Result};
use chrono::{Days, NaiveDate};

use self::{
    choice::Choice,
    layout::{Layout, go_on_if},
    row::{Raw, RowReader, Said},
    values::Figure,
};
pub use self::{
    layout::NoHeader,
    source::{LARGEST_FILE, LARGEST_TEXTS_IN_SERVICE, Source},
};
use super::{
    line::{Line, LineKind, Stated},
    lines::Lines,
};
use crate::config::{Columns, DateOrder, DecimalMark, Purpose};

const ROWS_BETWEEN_NEWS: usize = 20_000;

pub struct Expected {
    pub columns: Columns,
    /// Where those are in the settings.
    pub table: String,
    pub days: RangeInclusive<NaiveDate>,
    pub is_statement: bool,
}

pub struct Read {
    pub lines: Lines,
    /// As they were used.
    pub columns: Columns,
    pub notes: Vec<String>,
    pub has_amounts: bool,
}

/// How the file writes its numbers and days.
struct Writing<'a> {
    expected: &'a Expected,
    mark: Choice,
    order: Choice,
    /// A charge's fee is a cost, so its sign is that of every cost.
    has_negative_costs: Option<bool>,
}

impl Writing<'_> {
    fn see(&mut self, number: usize, raw: &Raw) {
        let costs = [raw.fee, raw.fee_tax].into_iter().flatten().map(|cost| cost.amount);
        for amount in raw.parts.iter().map(|(_, amount)| *amount).chain(costs) {
            self.mark.see(number, &amount, |_| true);
        }
        let Expected { days, columns, .. } = self.expected;
        // A payout comes after its sales, and a file's days may be of another zone.
        let grace = Days::new(if columns.payout_date_column.is_some() { 14 } else { 1 });
        let is_near = |day: &NaiveDate| {
            day.succ_opt().is_some_and(|next| next >= *days.start())
                && day.checked_sub_days(grace).is_some_and(|earlier| earlier <= *days.end())
        };
        for day in raw.day.iter().chain(&raw.paid_out_on) {
            self.order.see(number, day, is_near);
        }
        if let (Some(fee), [(LineKind::Charge, _), ..]) =
            (raw.fee.filter(|f| !f.is_zero()), &raw.parts[..])
        {
            self.has_negative_costs.get_or_insert(fee.is_negative);
        }
    }

    fn is_clear(&self, layout: &Layout) -> bool {
        let has_days = layout.has(Purpose::Date) || layout.has(Purpose::PayoutDate);
        self.mark.is_made()
            && (self.order.is_made() || !has_days)
            && (self.has_negative_costs.is_some() || !layout.has(Purpose::Fee))
    }

    fn ways(&self) -> Result<[usize; 2]> {
        let table = &self.expected.table;
        let mark = self.mark.way().with_context(|| {
            format!("the amounts' decimal mark is unclear; set decimal_mark in {table} to \".\" or \",\"")
        })?;
        let order = self.order.way().with_context(|| {
            format!("the dates are unclear; set date_order in {table} to \"day_first\" or \"month_first\"")
        })?;
        Ok([mark, order])
    }

    fn add(
        &self,
        Raw { key, parts, currency, day, fee, fee_tax, payout, paid_out_on }: Raw,
        [mark, order]: [usize; 2],
        lines: &mut Lines,
    ) {
        let cost = |figure: Option<Figure>| {
            let size = figure?.amount[mark]?.signed();
            let is_cost = figure?.is_negative == self.has_negative_costs.unwrap_or(false);
            Some(if is_cost { size } else { -size })
        };
        let paid_out_on = paid_out_on.and_then(|day| day[order]);
        let mut stated = (fee.is_some() || payout.is_some()).then(|| Stated {
            fee: cost(fee),
            tax: cost(fee_tax),
            payout,
            paid_out_on,
        });
        for (kind, amount) in parts {
            let day = day.and_then(|day| day[order]);
            let mut line =
                Line { currency, day, ..Line::new(kind, amount[mark].unwrap_or_default()) };
            if let Some(stated) = stated.take() {
                line.more_mut().stated = Some(stated.into());
            }
            lines.add(&key, line);
        }
    }
}

/// `progress` is told how many rows have been read.
pub fn read(source: &mut Source, expected: &Expected, progress: &dyn Fn(usize)) -> Result<Read> {
    let layout = Layout::find(source, expected)?;
    let mut each_row = |take: &mut dyn FnMut(usize, Said, bool) -> bool| {
        source.rows(&layout.reading, false, |number, row| {
            if number % ROWS_BETWEEN_NEWS == 0 {
                progress(number);
            }
            let is_below = number > layout.header_row;
            let reader = RowReader { layout: &layout, expected, number, row };
            let said = if is_below { reader.read() } else { Ok(Said::Nothing) };
            let has_amount = is_below && layout.cell(row, Purpose::Amount).is_some();
            Ok(go_on_if(take(number, said.with_context(|| format!("row {number}"))?, has_amount)))
        })
    };
    let Columns { decimal_mark, date_order, .. } = expected.columns;
    let mut writing = Writing {
        expected,
        mark: Choice::new(decimal_mark.map(|mark| usize::from(mark == DecimalMark::Comma))),
        order: Choice::new(date_order.map(|order| usize::from(order == DateOrder::MonthFirst))),
        has_negative_costs: None,
    };
    each_row(&mut |number, said, _| {
        if let Said::Money(raw) = said {
            writing.see(number, &raw);
        }
        !writing.is_clear(&layout)
    })?;
    let ways @ [mark, _] = writing.ways()?;

    let (mut lines, mut has_amounts) = (Lines::default(), false);
    let [mut compared, mut unpaid, mut left_out, mut nothing] = [0; 4];
    each_row(&mut |number, said, has_amount| {
        has_amounts |= has_amount && !matches!(said, Said::Nothing);
        match said {
            Said::Nothing => nothing += 1,
            Said::LeftOut(reason, figure, currency) => {
                left_out += 1;
                let is_negative = figure.is_some_and(|figure| figure.is_negative);
                let kind = if is_negative { LineKind::Minus } else { LineKind::Charge };
                let amount = figure.and_then(|figure| figure.amount[mark]).unwrap_or_default();
                lines.leave_out(reason, &Line { currency, ..Line::new(kind, amount) });
            }
            Said::Money(raw) => {
                let is_unpaid = raw.parts.iter().all(|(kind, _)| *kind == LineKind::Unpaid);
                *if is_unpaid { &mut unpaid } else { &mut compared } += 1;
                writing.see(number, &raw);
                writing.add(*raw, ways, &mut lines);
            }
        }
        true
    })?;
    writing.ways()?;

    let places = [
        (compared, "With money to compare"),
        (unpaid, "Not paid"),
        (left_out, "Left out for a stated reason"),
        (nothing, "Headers, titles and totals"),
    ];
    let rows: usize = places.iter().map(|(count, _)| count).sum();
    let places = places.iter().filter(|(count, _)| *count > 0);
    let places: Vec<_> = places.map(|(count, what)| format!(" {what}: {count}.")).collect();
    let Layout { columns, mut notes, .. } = layout;
    notes.insert(0, format!("Rows read: {rows}.{}", places.concat()));
    Ok(Read { lines, columns, notes, has_amounts })
}
