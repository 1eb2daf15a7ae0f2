//! Reads a report or a statement into lines. An error names the row, and the setting that helps.

pub mod hints;
mod sheet;
mod values;

use std::ops::{ControlFlow, RangeInclusive};

use anyhow::{Context, Result, bail, ensure};
use chrono::{Days, NaiveDate};

pub use self::sheet::{LARGEST_FILE, Source};
use self::{
    sheet::{Cell, Reading, Row},
    values::Either,
};
use super::lines::{Line, LineKind, Lines, Stated};
use crate::{
    config::{Columns, DateOrder, DecimalMark},
    money::{Amount, Currency},
    text,
};

/// Titles, filters and a first section may come before the header.
const MOST_ROWS_ABOVE: usize = 2000;
const PAID: &str =
    "paid, success, successful, succeeded, complete, completed, captured, settled, approved";
const REFUNDED: &str = "refund, refunded, partially refunded, partly refunded";
const UNPAID: &str = "failed, fail, failure, declined, denied, cancelled, canceled, pending, payment pending, expired, abandoned, \
    void, voided, rejected, unpaid, closed, dropped, user_dropped";
const BLANKS: &str = "-, –, —, n/a, na, null";
const TOTALS: &str = "total, totals, grand total, subtotal, sum, summe, gesamt, gesamtsumme, totale, totaal, somme, suma, razem, итого, 合計, 合计, 总计, कुल, المجموع";

fn lists(words: &str, word: &str) -> bool {
    words.split(", ").any(|listed| listed == word)
}

fn folded(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

#[derive(Debug, thiserror::Error)]
#[error("no row is a header with the columns {0:?}")]
pub struct NoHeader(Vec<String>);

/// A row, before its column has said how to read it.
struct Raw {
    number: usize,
    key: String,
    kind: LineKind,
    amount: Either<Amount>,
    currency: Option<Currency>,
    day: Option<Either<NaiveDate>>,
    costs: Option<Box<RawCosts>>,
}

struct RawCosts {
    fee: Option<Either<Amount>>,
    tax: Option<Either<Amount>>,
    payout: Option<String>,
    paid_out_on: Option<Either<NaiveDate>>,
}

impl Raw {
    fn amounts(&self) -> impl Iterator<Item = (usize, Either<Amount>)> + Clone {
        let costs = self.costs.iter().flat_map(|costs| [costs.fee, costs.tax]).flatten();
        costs.chain([self.amount]).map(|amount| (self.number, amount))
    }

    fn days(&self) -> impl Iterator<Item = (usize, Either<NaiveDate>)> + Clone {
        let paid_out_on = self.costs.as_ref().and_then(|costs| costs.paid_out_on);
        self.day.into_iter().chain(paid_out_on).map(|day| (self.number, day))
    }
}

struct Layout<'a> {
    columns: &'a Columns,
    reading: Reading,
    header_row: usize,
    header: Vec<String>,
}

/// `table` is where `columns` are in the settings, and `days` those that the file should cover.
pub fn read(
    source: &mut Source,
    columns: &Columns,
    table: &str,
    days: &RangeInclusive<NaiveDate>,
) -> Result<Lines> {
    let layout = Layout::find(source, columns)?;
    let (mut raws, mut skipped, mut has_amounts) = (Vec::new(), 0, false);
    source.rows(&layout.reading, false, |number, row| {
        let raw = (number > layout.header_row).then(|| layout.raw(number, row, table));
        has_amounts |= raw.is_some() && layout.cell(row, &columns.amount_column).is_some();
        match raw.transpose().with_context(|| format!("row {number}"))?.flatten() {
            Some(raw) => raws.push(raw),
            None => skipped += usize::from(number != layout.header_row),
        }
        Ok(ControlFlow::Continue(()))
    })?;

    let set = columns.decimal_mark.map(|mark| usize::from(matches!(mark, DecimalMark::Comma)));
    let mark = choose(raws.iter().flat_map(Raw::amounts), set, |_| true).with_context(|| {
        format!(
            "the amounts' decimal mark is unclear; set decimal_mark in {table} to \".\" or \",\""
        )
    })?;
    let set = columns.date_order.map(|order| usize::from(matches!(order, DateOrder::MonthFirst)));
    // A payout comes after its sales.
    let grace = Days::new(if columns.payout_date_column.is_some() { 14 } else { 0 });
    let is_near = |day: &NaiveDate| (*days.start()..=*days.end() + grace).contains(day);
    let order = choose(raws.iter().flat_map(Raw::days), set, is_near).with_context(|| {
        format!(
            "the dates are unclear; set date_order in {table} to \"day_first\" or \"month_first\""
        )
    })?;

    let mut lines = Lines { skipped, has_amounts, ..Lines::default() };
    for Raw { key, kind, amount, currency, day, costs, .. } in raws {
        let day = day.and_then(|day| day[order]);
        let stated = costs.map(|costs| {
            let [fee, tax] = [costs.fee, costs.tax].map(|cost| Some(cost?[mark]?.into()));
            let paid_out_on = costs.paid_out_on.and_then(|day| day[order]);
            Box::new(Stated { fee, tax, payout: costs.payout, paid_out_on, day })
        });
        let is_in_period = day.map(|day| days.contains(&day));
        let line = Line::new(kind, amount[mark].unwrap_or_default());
        lines.add(&key, Line { currency, is_in_period, stated, ..line });
    }
    Ok(lines)
}

/// The one way in which every value of a column can be read. If both can and they differ, it is
/// the one under which all are `plausible`.
fn choose<T: PartialEq + std::fmt::Display>(
    values: impl Iterator<Item = (usize, Either<T>)> + Clone,
    set: Option<usize>,
    plausible: impl Fn(&T) -> bool,
) -> Result<usize> {
    let misfit =
        |way: usize| values.clone().find(|(_, value)| value[way].is_none()).map(|(row, _)| row);
    match (set, [misfit(0), misfit(1)]) {
        (Some(way), misfits) => {
            misfits[way].map_or(Ok(way), |row| bail!("row {row} does not follow the setting"))
        }
        (None, [Some(one), Some(other)]) => {
            bail!("rows {one} and {other} are written in different ways")
        }
        (None, [None, Some(_)]) => Ok(0),
        (None, [Some(_), None]) => Ok(1),
        (None, [None, None]) => {
            let fits = [0, 1].map(|way| {
                values.clone().all(|(_, value)| value[way].as_ref().is_some_and(&plausible))
            });
            match values.clone().find(|(_, [one, other])| one != other) {
                Some((row, [Some(one), Some(other)])) if fits[0] == fits[1] => {
                    bail!("row {row} could be {one} or {other}")
                }
                _ => Ok(usize::from(!fits[0] && fits[1])),
            }
        }
    }
}

impl<'a> Layout<'a> {
    /// The header is the first row that has every name, under any reading of the file.
    fn find(source: &mut Source, columns: &'a Columns) -> Result<Self> {
        let names = columns.names();
        let mut fewest_missing = names.clone();
        let mut found: Option<Self> = None;
        for reading in source.readings() {
            let mut here = None;
            source.rows(&reading, true, |number, row| {
                let header: Vec<_> = row.iter().map(|cell| folded(&cell.text())).collect();
                let missing: Vec<_> =
                    names.iter().copied().filter(|name| !header.contains(&folded(name))).collect();
                if missing.is_empty() {
                    here = Some(Self {
                        columns,
                        reading: reading.clone(),
                        header_row: number,
                        header,
                    });
                } else if missing.len() < fewest_missing.len() {
                    fewest_missing = missing;
                }
                Ok(if here.is_some() || number >= MOST_ROWS_ABOVE {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                })
            })?;
            if let (
                Some(Self { reading: Reading::Sheet(first), .. }),
                Some(_),
                Reading::Sheet(second),
            ) = (&found, &here, &reading)
            {
                bail!(
                    "the sheets {first:?} and {second:?} both have these columns: save the right one by itself"
                );
            }
            found = found.or(here);
        }
        let layout =
            found.ok_or_else(|| NoHeader(fewest_missing.into_iter().cloned().collect()))?;
        let twice = names
            .iter()
            .find(|name| layout.header.iter().filter(|own| **own == folded(name)).count() > 1);
        twice.map_or(Ok(layout), |name| bail!("two columns are named {name:?}: rename one"))
    }

    fn cell<'r>(&self, row: &'r Row, name: &str) -> Option<&'r Cell> {
        let name = folded(name);
        row.get(self.header.iter().position(|own| *own == name)?)
            .filter(|cell| !cell.text().is_empty())
    }

    /// `None` for a total, a repeated header, a note, or a row of another payment method. A forger
    /// chooses the id, so the id alone never makes a row one of those.
    fn key(&self, number: usize, row: &Row) -> Option<String> {
        let columns = self.columns;
        let word = |name: &str| self.cell(row, name).map(|cell| folded(&cell.text()));
        if let Some(only) = &columns.only {
            let method = word(&only.column)?;
            only.values.iter().find(|wanted| folded(wanted) == method)?;
        }
        let filled = row.iter().filter(|cell| !cell.text().is_empty()).count();
        let has_status = columns.status_column.as_deref().and_then(word).is_some();
        let Some(key) = self.cell(row, &columns.key_column).map(Cell::text) else {
            // Without `only`, it may have been paid by invoice.
            return columns.only.is_some().then(|| format!("row {number}"));
        };
        let amount = word(&columns.amount_column);
        let is_total = lists(TOTALS, &folded(key.trim_end_matches(':')))
            && !has_status
            && filled < self.header.len().max(4);
        let is_header = amount == Some(folded(&columns.amount_column));
        let is_note = amount.is_none() && filled <= 2 && !text::is_id(&key);
        (!is_total && !is_header && !is_note).then_some(key)
    }

    fn raw(&self, number: usize, row: &Row, table: &str) -> Result<Option<Raw>> {
        let columns = self.columns;
        let optional = |name: &Option<String>| self.cell(row, name.as_deref()?);
        let amount = self.cell(row, &columns.amount_column);
        let Some(key) = self.key(number, row) else { return Ok(None) };
        ensure!(
            row.iter().skip(self.header.len()).all(|cell| cell.text().is_empty()),
            "it has more cells than the header, as when a separator inside a value is not quoted"
        );
        ensure!(
            !is_rounded(&key),
            "a spreadsheet has rounded the id to {key}. Use the file as it was exported, or another key_column in {table}"
        );
        let mut kind = match &columns.status_column {
            Some(name) => self.kind(
                &self.cell(row, name).map(|cell| folded(&cell.text())).unwrap_or_default(),
                table,
            )?,
            None => LineKind::Charge,
        };
        let figure = values::figure(amount.unwrap_or(&Cell::Text(String::new())));
        let shown =
            |cell: Option<&Cell>| text::truncated(&cell.map(Cell::text).unwrap_or_default(), 40);
        let amounts =
            if kind == LineKind::Unpaid { [Some(Amount::default()); 2] } else { figure.amount };
        ensure!(amounts != [None; 2], "{:?} is not an amount", shown(amount));
        if figure.is_negative && kind != LineKind::Unpaid {
            kind = LineKind::Refund;
        }
        let currency = optional(&columns.currency_column).map(|cell| {
            let code = Currency::parse(&cell.text().to_ascii_uppercase());
            code.with_context(|| {
                format!(
                    "{:?} is not a currency's code: leave currency_column out of {table}",
                    shown(Some(cell))
                )
            })
        });
        Ok(Some(Raw {
            number,
            key: text::truncated(&key, 100),
            kind,
            amount: amounts,
            currency: currency.transpose()?.or(figure.currency),
            day: self.day(row, &columns.date_column, "date_column", table)?,
            costs: if kind == LineKind::Unpaid { None } else { self.costs(row, table)? },
        }))
    }

    fn day(
        &self,
        row: &Row,
        column: &Option<String>,
        setting: &str,
        table: &str,
    ) -> Result<Option<Either<NaiveDate>>> {
        let Some(cell) = self.filled(row, column) else { return Ok(None) };
        let day = values::day(cell);
        ensure!(
            day != [None; 2],
            "{:?} is not a date: save it as 2026-12-31, or leave {setting} out of {table}",
            text::truncated(&cell.text(), 40)
        );
        Ok(Some(day))
    }

    /// A statement puts a dash where a row has no fee or payout yet.
    fn filled<'r>(&self, row: &'r Row, column: &Option<String>) -> Option<&'r Cell> {
        self.cell(row, column.as_deref()?).filter(|cell| !lists(BLANKS, &folded(&cell.text())))
    }

    /// A fee is a cost, whichever sign it is written with.
    fn costs(&self, row: &Row, table: &str) -> Result<Option<Box<RawCosts>>> {
        let columns = self.columns;
        let [fee, tax] = [&columns.fee_column, &columns.fee_tax_column].map(|column| {
            let Some(cell) = self.filled(row, column) else { return Ok(None) };
            let amount = values::figure(cell).amount;
            ensure!(amount != [None; 2], "{:?} is not a fee", text::truncated(&cell.text(), 40));
            Ok(Some(amount))
        });
        let payout = self.filled(row, &columns.payout_column).map(Cell::text);
        ensure!(
            !payout.as_deref().is_some_and(is_rounded),
            "a spreadsheet has rounded the payout's reference. Use the file as it was exported"
        );
        let costs = RawCosts {
            fee: fee?,
            tax: tax?,
            payout: payout.map(|payout| text::truncated(&text::storable(&payout), 100)),
            paid_out_on: self.day(row, &columns.payout_date_column, "payout_date_column", table)?,
        };
        Ok((costs.fee.is_some() || costs.payout.is_some()).then(|| costs.into()))
    }

    fn kind(&self, status: &str, table: &str) -> Result<LineKind> {
        let is_among = |words: &[String]| words.iter().any(|word| folded(word) == status);
        Ok(match &self.columns.paid_statuses {
            Some(paid) if is_among(paid) => LineKind::Charge,
            _ if is_among(&self.columns.refunded_statuses) || lists(REFUNDED, status) => {
                LineKind::Refunded
            }
            Some(_) => LineKind::Unpaid,
            None if lists(PAID, status) => LineKind::Charge,
            None if lists(UNPAID, status) => LineKind::Unpaid,
            None => bail!(
                "the status {:?} is not one that Quoin knows: list the words for paid as paid_statuses in {table}, and any for refunded as refunded_statuses",
                text::truncated(status, 40)
            ),
        })
    }
}

/// Such as `2.02412E+19`.
fn is_rounded(key: &str) -> bool {
    key.to_ascii_uppercase().split_once('E').is_some_and(|(digits, power)| {
        let is_number =
            digits.replace(',', ".").parse::<f64>().is_ok() && power.parse::<u8>().is_ok();
        is_number && (digits.contains(['.', ',']) || power.starts_with('+'))
    })
}
