//! Guesses a file's columns from the values that Quoin knows, for whoever must map them.

use std::collections::{BTreeMap, HashMap};

use anyhow::Result;

use super::{
    Source,
    layout::go_on_if,
    looks::{Top, has_room, is_plainly},
    sheet::{Cell, Reading, Row},
    values,
    words::folded,
};
use crate::{
    books::lines::is_quoins,
    config::{Columns, Purpose},
    money::Amount,
    text,
};

/// A column with more holds no statuses, types or methods.
const MOST_WORDS: usize = 30;
const LONGEST_WORD: usize = 60;

/// By each id in capitals: what it is, and the amounts that its payment may be shown with.
pub type Known = HashMap<String, (&'static str, Vec<Amount>)>;

/// The first rows of a file with their numbers, under the reading that gives Quoin's references,
/// or else the most cells.
pub struct Sample(Option<Reading>, Vec<(usize, Row)>);

pub struct Guess {
    pub columns: Columns,
    /// What it found, such as `"Ref" holds Quoin's references`. Empty if no id is known.
    pub findings: Vec<String>,
    top: Top,
    reading: Reading,
    header_row: usize,
}

/// How many rows have each word.
pub type Words = BTreeMap<String, usize>;

impl Sample {
    pub fn of(source: &mut Source) -> Result<Self> {
        let mut best = Self(None, Vec::new());
        let size = |rows: &[(usize, Row)]| {
            let cells = || rows.iter().flat_map(|(_, row)| row);
            (cells().any(|cell| is_quoins(&cell.text())), cells().count())
        };
        for reading in source.readings() {
            let mut rows = Vec::new();
            source.rows(&reading, true, |number, row| {
                rows.push((number, row.clone()));
                Ok(go_on_if(has_room(rows.len(), row)))
            })?;
            if size(&rows) > size(&best.1) {
                best = Self(Some(reading), rows);
            }
        }
        Ok(best)
    }

    pub fn ids(&self) -> Vec<String> {
        let cells = self.1.iter().flat_map(|(_, row)| row).map(Cell::text);
        cells.filter(|cell| text::is_id(cell)).map(String::from).collect()
    }

    /// `None` if no row looks like a header.
    pub fn guess(self, known: &Known, is_statement: bool) -> Option<Guess> {
        let Self(reading, mut rows) = self;
        let id = |cell: &Cell| known.get(&cell.text().to_uppercase());
        let first = rows.iter().position(|(_, row)| row.iter().any(|cell| id(cell).is_some()));
        let is_name = |cell: &Cell| {
            values::figure(cell).amount == [None; 2] || cell.text().starts_with(char::is_alphabetic)
        };
        let count_names =
            |row: &Row| row.iter().filter(|cell| !cell.is_empty() && is_name(cell)).count();
        let above = rows[..first.unwrap_or(rows.len())].iter().enumerate().rev();
        let (place, (header_row, header)) = above
            .filter(|(_, (_, row))| {
                count_names(row) * 2 > row.iter().filter(|cell| !cell.is_empty()).count()
            })
            .max_by_key(|(_, (_, row))| count_names(row))?;
        let (header_row, header) = (*header_row, header.iter().map(|c| c.text().into()).collect());
        let top = Top { header, rows: rows.drain(place + 1..).map(|(_, row)| row).collect() };

        let (mut columns, mut findings) = by_known_values(&top, known);
        for (purpose, name) in top.unused(&columns, is_statement) {
            if columns.get(purpose).is_none() && is_plainly(purpose, name) {
                columns.set(purpose, name);
            }
        }
        findings.truncate(10);
        Some(Guess { columns, findings, top, reading: reading?, header_row })
    }
}

fn by_known_values(top: &Top, known: &Known) -> (Columns, Vec<String>) {
    let (mut columns, mut findings) = (Columns::default(), Vec::new());
    let id = |row: &Row, place: usize| known.get(&row.get(place)?.text().to_uppercase());
    let count = |test: &dyn Fn(&Row) -> bool| top.rows.iter().filter(|row| test(row)).count();
    let (across, shown) =
        (0..top.header.len(), |place: usize| text::truncated(&top.header[place], 80));
    // A short number is a cart's id by chance more often than anything else is.
    let worth = |place: &usize| {
        let sure = count(&|row| id(row, *place).is_some_and(|(what, _)| *what != "cart ids"));
        (sure, count(&|row| id(row, *place).is_some()))
    };
    let Some(key) = across.clone().rev().max_by_key(worth).filter(|place| worth(place).1 > 0)
    else {
        return (columns, findings);
    };
    columns.set(Purpose::Key, &top.header[key]);
    for place in across.clone() {
        let held = top.rows.iter().find_map(|row| id(row, place));
        findings.extend(held.map(|(what, _)| format!("{:?} holds {what}", shown(place))));
    }
    let has_amount = |row: &Row, place: usize| {
        id(row, key).zip(row.get(place)).is_some_and(|((_, amounts), cell)| {
            values::figure(cell).amount.iter().flatten().any(|own| amounts.contains(own))
        })
    };
    // Cornerstone's own share is in the columns that bear its name. A debit is never a sale.
    let may_hold_it = |place: &usize| {
        let name = folded(&top.header[*place]);
        *place != key && !["csod", "refund", "debit"].iter().any(|word| name.contains(word))
    };
    let agreeing = |place: &usize| count(&|row| has_amount(row, *place));
    let best = across.clone().rev().filter(may_hold_it).max_by_key(agreeing);
    let by_name = || {
        let is_named = |place: &usize| {
            ["total", "amount", "price"]
                .iter()
                .any(|word| folded(&top.header[*place]).contains(word))
        };
        let mut named = across.filter(may_hold_it).filter(is_named);
        named.next().filter(|_| named.next().is_none())
    };
    if let Some(place) = best.filter(|place| agreeing(place) > 0) {
        findings.push(format!("{:?} holds their amounts", shown(place)));
        columns.set(Purpose::Amount, &top.header[place]);
    } else if let Some(place) = by_name() {
        columns.set(Purpose::Amount, &top.header[place]);
    }
    (columns, findings)
}

impl Guess {
    pub fn header(&self) -> &[String] {
        &self.top.header
    }

    pub fn place_of(&self, name: &str) -> Option<usize> {
        self.top.place_of(name)
    }

    pub fn first_rows(&self, count: usize) -> Vec<Vec<String>> {
        let cell = |row: &Row, place| {
            row.get(place).map_or(String::new(), |cell: &Cell| text::truncated(&cell.text(), 40))
        };
        let cells = |row| (0..self.top.header.len()).map(|place| cell(row, place)).collect();
        self.top.rows.iter().take(count).map(cells).collect()
    }

    /// The columns that `columns` does not use and that look like something, each with what.
    pub fn unused(&self, columns: &Columns, is_statement: bool) -> Vec<(Purpose, &str)> {
        self.top.unused(columns, is_statement)
    }

    /// Of each column, from the whole file. `None` for one that holds too many.
    pub fn words(&self, source: &mut Source) -> Result<Vec<Option<Words>>> {
        let mut all = vec![Some(Words::new()); self.top.header.len()];
        source.rows(&self.reading, false, |number, row| {
            let cells =
                all.iter_mut().zip(row).zip(&self.top.header).filter(|_| number > self.header_row);
            for ((column, cell), name) in cells {
                let (Some(words), word) = (&mut *column, cell.text()) else { continue };
                if let Some(count) = words.get_mut(&*word) {
                    *count += 1;
                } else if words.len() >= MOST_WORDS || word.chars().count() > LONGEST_WORD {
                    *column = None;
                } else if word != *name {
                    words.insert(word.into(), 1);
                }
            }
            Ok(go_on_if(all.iter().any(Option::is_some)))
        })?;
        Ok(all)
    }
}
