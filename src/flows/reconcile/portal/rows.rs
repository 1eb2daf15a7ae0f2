//! Writes a view's rows to a file, each once. A row can come again on a later page.

use std::{collections::HashMap, fs::File};

use anyhow::Result;
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use crate::money::SignedAmount;

pub type Row = HashMap<String, Box<RawValue>>;

struct Table {
    writer: csv::Writer<File>,
    count: usize,
}

pub struct Rows<'a> {
    names: &'a [&'a str],
    amount: &'a str,
    /// With none, equal rows may be a repeat or two seats, and only the view's count can tell.
    key: &'a [String],
    /// With the page on which each first came.
    seen: HashMap<[u8; 16], usize>,
    pages: usize,
    all: Table,
    distinct: Table,
}

/// A number keeps its digits.
fn text(row: &Row, name: &str) -> Option<String> {
    let raw = row.get(name).map(|value| value.get()).filter(|raw| *raw != "null")?;
    let number =
        || serde_json::from_str::<SignedAmount>(raw).ok().filter(|_| raw.contains(['e', 'E']));
    Some(
        serde_json::from_str(raw)
            .unwrap_or_else(|_| number().map_or(raw.to_owned(), |it| it.to_string())),
    )
}

impl Table {
    fn new(names: &[&str]) -> Result<Self> {
        let mut writer = csv::Writer::from_writer(tempfile::tempfile()?);
        writer.write_record(names)?;
        Ok(Self { writer, count: 0 })
    }

    fn add(&mut self, cells: &[String]) -> Result<()> {
        self.count += 1;
        Ok(self.writer.write_record(cells)?)
    }
}

impl<'a> Rows<'a> {
    pub fn new(names: &'a [&'a str], amount: &'a str, key: &'a [String]) -> Result<Self> {
        let (all, distinct) = (Table::new(names)?, Table::new(names)?);
        Ok(Self { names, amount, key, seen: HashMap::new(), pages: 0, all, distinct })
    }

    pub fn add_page(&mut self, rows: &[Row]) -> Result<()> {
        self.pages += 1;
        for row in rows {
            let blank = |name: &str| if name == self.amount { "-" } else { "" }.to_owned();
            let cells: Vec<_> = self
                .names
                .iter()
                .map(|name| text(row, name).unwrap_or_else(|| blank(name)))
                .collect();
            let key: Vec<_> = self.key.iter().map(|name| text(row, name)).collect();
            let identity = if key.is_empty() { format!("{cells:?}") } else { format!("{key:?}") };
            let digest = Sha256::digest(identity);
            let digest = std::array::from_fn(|place| digest[place]);
            let is_new = !self.seen.contains_key(&digest);
            let first_page = *self.seen.entry(digest).or_insert(self.pages);
            if is_new || key.is_empty() && first_page == self.pages {
                self.distinct.add(&cells)?;
            }
            self.all.add(&cells)?;
        }
        Ok(())
    }

    /// With repeats.
    pub fn count(&self) -> usize {
        self.all.count
    }

    /// `Err` has the number of distinct rows, if that is not `expected`.
    pub fn finish(self, expected: usize) -> Result<Result<File, usize>> {
        let has_no_repeats = self.key.is_empty() && self.all.count == expected;
        let Table { writer, count } = if has_no_repeats { self.all } else { self.distinct };
        Ok(if count == expected { Ok(writer.into_inner()?) } else { Err(count) })
    }
}
