//! Finds the one way in which every value of a column can be read.

use std::fmt::Display;

use anyhow::{Result, bail};

use super::values::Either;

#[derive(Default)]
pub struct Choice {
    /// By the settings.
    set: Option<usize>,
    /// For each way, the first row that cannot be read so.
    misfits: [Option<usize>; 2],
    is_implausible: [bool; 2],
    /// The first row that the two ways read differently, in words.
    doubt: Option<String>,
}

impl Choice {
    pub fn new(set: Option<usize>) -> Self {
        Self { set, ..Self::default() }
    }

    pub fn see<T: PartialEq + Display>(
        &mut self,
        row: usize,
        value: &Either<T>,
        is_plausible: impl Fn(&T) -> bool,
    ) {
        for (way, reading) in value.iter().enumerate() {
            self.misfits[way] = self.misfits[way].or(reading.is_none().then_some(row));
            self.is_implausible[way] |= !reading.as_ref().is_some_and(&is_plausible);
        }
        if let ([Some(one), Some(other)], None) = (value, &self.doubt)
            && one != other
        {
            self.doubt = Some(format!("row {row} could be {one} or {other}"));
        }
    }

    /// Later rows can only show the column to be faulty.
    pub fn is_made(&self) -> bool {
        self.set.is_some() || self.misfits != [None; 2]
    }

    /// If both ways fit and they differ, it is the one under which all values are plausible.
    pub fn way(&self) -> Result<usize> {
        match (self.set, self.misfits, &self.doubt) {
            (Some(way), misfits, _) => {
                misfits[way].map_or(Ok(way), |row| bail!("row {row} does not follow the setting"))
            }
            (None, [Some(one), Some(other)], _) => {
                bail!("rows {one} and {other} are written in different ways")
            }
            (None, [None, None], Some(doubt))
                if self.is_implausible[0] == self.is_implausible[1] =>
            {
                bail!("{doubt}")
            }
            (None, [None, None], _) => Ok(usize::from(self.is_implausible == [true, false])),
            (None, [first, _], _) => Ok(usize::from(first.is_some())),
        }
    }
}
