//! Finds a file's header, and settles which column is read as what.

use std::ops::ControlFlow;

use anyhow::{Result, bail, ensure};
use strum::VariantArray;

use super::{
    Expected,
    looks::{Top, has_room, is_plainly},
    sheet::{Cell, Reading, Row},
    source::Source,
    words::folded,
};
use crate::{
    config::{Columns, Purpose},
    text,
};

/// Titles, filters and a first section may come before the header.
const MOST_ROWS_ABOVE: usize = 2000;
/// Without one of these a wrong book could agree, so each is read even if no setting names it.
const DECISIVE: [Purpose; 5] =
    [Purpose::Status, Purpose::Type, Purpose::Debit, Purpose::Refund, Purpose::Currency];

#[derive(Debug, thiserror::Error)]
#[error("no row is a header with the columns {0:?}")]
pub struct NoHeader(Vec<String>);

pub struct Layout {
    /// With those that were added to the settings' own.
    pub columns: Columns,
    pub notes: Vec<String>,
    pub reading: Reading,
    pub header_row: usize,
    pub width: usize,
    /// By `Purpose`.
    places: Vec<Option<usize>>,
}

impl Layout {
    /// The header is the first row that has every name, under any reading of the file.
    pub fn find(source: &mut Source, expected: &Expected) -> Result<Self> {
        let names: Vec<_> = expected.columns.named().map(|(_, name)| name).collect();
        let (mut fewest_missing, mut found) = (names.clone(), None);
        for reading in source.readings() {
            let mut here: Option<(usize, Top)> = None;
            source.rows(&reading, true, |number, row| {
                if let Some((_, top)) = &mut here {
                    top.rows.push(row.clone());
                    return Ok(go_on_if(has_room(top.rows.len(), row)));
                }
                let top =
                    Top { header: row.iter().map(|c| c.text().into()).collect(), rows: vec![] };
                let missing: Vec<_> =
                    names.iter().copied().filter(|n| top.place_of(n).is_none()).collect();
                if missing.is_empty() {
                    here = Some((number, top));
                } else if missing.len() < fewest_missing.len() {
                    fewest_missing = missing;
                }
                Ok(go_on_if(number < MOST_ROWS_ABOVE))
            })?;
            if let (Some((Reading::Sheet(first), _)), Some(_), Reading::Sheet(second)) =
                (&found, &here, &reading)
            {
                bail!(
                    "the sheets {first:?} and {second:?} both have these columns: save the right one by itself"
                );
            }
            found = found.or(here.map(|here| (reading, here)));
            if matches!(found, Some((Reading::Text(..), _))) {
                break;
            }
        }
        let (reading, (header_row, top)) = found
            .ok_or_else(|| NoHeader(fewest_missing.into_iter().map(str::to_owned).collect()))?;
        let (columns, notes) = complete(&top, expected)?;
        for (_, name) in columns.named() {
            let namesakes = top.header.iter().filter(|own| folded(own) == folded(name));
            ensure!(namesakes.count() == 1, "two columns are named {name:?}: rename one");
        }
        let place = |&purpose| top.place_of(columns.get(purpose)?);
        let places = Purpose::VARIANTS.iter().map(place).collect();
        Ok(Self { columns, notes, reading, header_row, width: top.header.len(), places })
    }

    pub fn has(&self, purpose: Purpose) -> bool {
        self.places[purpose as usize].is_some()
    }

    /// `None` if it is empty.
    pub fn cell<'r>(&self, row: &'r Row, purpose: Purpose) -> Option<&'r Cell> {
        row.get(self.places[purpose as usize]?).filter(|cell| !cell.is_empty())
    }
}

pub fn go_on_if(more: bool) -> ControlFlow<()> {
    if more { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

/// Adds the decisive columns that the settings leave out, and says what it did.
fn complete(
    top: &Top,
    Expected { columns, table, is_statement, .. }: &Expected,
) -> Result<(Columns, Vec<String>)> {
    let (mut whole, mut notes) = (columns.clone(), Vec::new());
    let is_ignored =
        |name: &str| columns.ignored_columns.iter().any(|own| folded(own) == folded(name));
    let shown = |name: &str| format!("{:?}", text::truncated(name, 80));
    for purpose in DECISIVE {
        // With a row for each event, a column of refunds only says the same again.
        let is_told = matches!(purpose, Purpose::Debit | Purpose::Refund)
            && *is_statement
            && (whole.type_column.is_some() || whole.debit_column.is_some());
        let mut unused = top.unused(&whole, *is_statement);
        unused.retain(|(own, name)| {
            *own == purpose && is_plainly(purpose, name) && !is_ignored(name)
        });
        match unused[..] {
            _ if whole.get(purpose).is_some() || is_told => {}
            [] => {}
            [(_, one), (_, other), ..] if purpose != Purpose::Type => bail!(
                "{} and {} could each be its {purpose}: name one in {table}, or list both as ignored_columns",
                shown(one),
                shown(other)
            ),
            [(_, name), ..] => {
                notes.push(format!("{} was read as its {purpose}.", shown(name)));
                whole.set(purpose, name);
            }
        }
    }
    let matters = |purpose: &Purpose| {
        DECISIVE.contains(purpose) || [Purpose::Method, Purpose::Discount].contains(purpose)
    };
    let unused = top.unused(&whole, *is_statement).into_iter().filter(|(own, _)| matters(own));
    let unused: Vec<_> = unused.map(|(_, name)| shown(name)).collect();
    if !unused.is_empty() {
        notes.push(format!("Not used, although they may matter: {}.", unused.join(", ")));
    }
    Ok((whole, notes))
}
