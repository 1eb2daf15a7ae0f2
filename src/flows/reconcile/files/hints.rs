//! Says which columns of a file hold values that Quoin knows, for whoever must map them.

use std::{collections::HashMap, ops::ControlFlow};

use anyhow::Result;

use super::{
    Source, folded,
    sheet::{Cell, Row},
    values,
};
use crate::{config::Columns, money::Amount, text};

const ROWS_SAMPLED: usize = 300;

/// The first rows of a file, under the reading that gives the most cells.
pub struct Sample(Vec<Row>);

pub struct Hint {
    pub words: String,
    pub columns: Columns,
}

impl Sample {
    pub fn of(source: &mut Source) -> Result<Self> {
        let (mut best, size) =
            (Vec::new(), |rows: &[Row]| rows.iter().map(Vec::len).sum::<usize>());
        for reading in source.readings() {
            let mut rows = Vec::new();
            source.rows(&reading, true, |_, row| {
                rows.push(row.clone());
                Ok(if rows.len() < ROWS_SAMPLED {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                })
            })?;
            if size(&rows) > size(&best) {
                best = rows;
            }
        }
        Ok(Self(best))
    }

    pub fn ids(&self) -> Vec<String> {
        self.0.iter().flatten().map(Cell::text).filter(|cell| text::is_id(cell)).collect()
    }

    /// `known` has what each id is, and its payment's amount. `None` if no column has one.
    pub fn hint(&self, known: &HashMap<String, (&'static str, Amount)>) -> Option<Hint> {
        let rows = &self.0;
        let id = |row: &Row, column: usize| known.get(&row.get(column)?.text().to_uppercase());
        let count = |test: &dyn Fn(&Row) -> bool| rows.iter().filter(|row| test(row)).count();
        let across = 0..rows.iter().map(Vec::len).max()?;
        // A short number is a cart's id by chance more often than anything else is.
        let worth = |column: &usize| {
            (
                count(&|row| id(row, *column).is_some_and(|(what, _)| *what != "cart ids")),
                count(&|row| id(row, *column).is_some()),
            )
        };
        let key = across.clone().rev().max_by_key(worth).filter(|column| worth(column).1 > 0)?;
        let first = rows.iter().position(|row| id(row, key).is_some())?;
        let is_header = |row: &&Row| {
            row.len() > key
                && row.iter().all(|cell| {
                    values::figure(cell).amount == [None; 2]
                        || cell.text().starts_with(char::is_alphabetic)
                })
        };
        let widest = rows[..first]
            .iter()
            .rev()
            .filter(is_header)
            .max_by_key(|row| row.iter().filter(|cell| !cell.text().is_empty()).count());
        let header: Vec<_> = widest?.iter().map(|cell| text::truncated(&cell.text(), 80)).collect();

        let mut words = Vec::new();
        for (column, name) in header.iter().enumerate() {
            if let Some((what, _)) = rows.iter().find_map(|row| id(row, column)) {
                words.push(format!("{name:?} holds {what}"));
            }
        }
        let has_amount = |row: &Row, column: usize| {
            id(row, key).zip(row.get(column)).is_some_and(|((_, amount), cell)| {
                values::figure(cell).amount.contains(&Some(*amount))
            })
        };
        let agreeing = |column: &usize| count(&|row| has_amount(row, *column));
        let amount = across
            .rev()
            .max_by_key(agreeing)
            .filter(|column| agreeing(column) > 0)
            .and_then(|column| header.get(column));
        words.extend(amount.map(|name| format!("{name:?} holds their amounts")));
        let named = |word: &str| header.iter().find(|name| folded(name) == word).cloned();
        let columns = Columns {
            key_column: header.get(key)?.clone(),
            amount_column: amount.cloned().unwrap_or_default(),
            status_column: named("status").or(named("result")),
            currency_column: named("currency"),
            ..Columns::default()
        };
        Some(Hint { words: words.join(", "), columns })
    }
}
