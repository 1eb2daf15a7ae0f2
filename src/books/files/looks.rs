//! What a column looks like, by its name and its first cells. How well it agrees plays no part.

use super::{
    sheet::{Cell, Row},
    values,
    words::{self, folded},
};
use crate::{
    config::{Columns, Purpose},
    money::Currency,
};

const ROWS_SAMPLED: usize = 300;
const CELLS_SAMPLED: usize = 20_000;

/// Whether a sample of that many rows has room for another as long as `row`.
pub fn has_room(rows: usize, row: &Row) -> bool {
    rows < ROWS_SAMPLED && rows * row.len() < CELLS_SAMPLED
}

/// A header, with the rows that follow it.
#[derive(Clone, Default)]
pub struct Top {
    pub header: Vec<String>,
    pub rows: Vec<Row>,
}

impl Top {
    pub fn place_of(&self, name: &str) -> Option<usize> {
        let name = folded(name);
        self.header.iter().position(|own| folded(own) == name)
    }

    fn cells(&self, place: usize) -> impl Iterator<Item = &Cell> {
        let cells = self.rows.iter().filter_map(move |row| row.get(place));
        cells.filter(move |cell| {
            let word = folded(&cell.text());
            !words::is_blank(&word) && word != folded(&self.header[place])
        })
    }

    /// The columns that `columns` does not use and that look like something, each with what.
    pub fn unused(&self, columns: &Columns, is_statement: bool) -> Vec<(Purpose, &str)> {
        let used: Vec<_> = columns.named().filter_map(|(_, name)| self.place_of(name)).collect();
        let mut unused: Vec<_> = (0..self.header.len())
            .filter(|place| !used.contains(place))
            .filter_map(|place| Some((self.purpose(place)?, self.header[place].as_str())))
            .filter(|(purpose, _)| is_statement || !purpose.is_only_for_statements())
            .collect();
        // "Refund" says more than "debit".
        let is_vague = |name| {
            let mut cells = self.place_of(name).into_iter().flat_map(|place| self.cells(place));
            cells.any(|cell| words::is_direction(&folded(&cell.text())))
        };
        unused.sort_by_key(|(_, name)| is_vague(name));
        unused
    }

    fn purpose(&self, place: usize) -> Option<Purpose> {
        let name = folded(&self.header[place].replace('_', " "));
        let has = |parts: &str| parts.split(", ").any(|part| name.contains(part));
        let has_word = |words: &str| {
            name.split(|c: char| !c.is_alphanumeric())
                .any(|own| words.split(", ").any(|w| w == own))
        };
        let count = self.cells(place).count();
        let fitting = |fits: &dyn Fn(&Cell) -> bool| self.cells(place).filter(|c| fits(c)).count();
        let most_words =
            |fits: &dyn Fn(&str) -> bool| fitting(&|c| fits(&folded(&c.text()))) * 2 > count;
        let none = Columns::default();
        let are_days = || count > 0 && fitting(&|cell| values::day(cell) != [None; 2]) * 2 > count;
        let are_sums = || {
            !has_word("id, ids, no, number, count, code, ref, reference, date, rate")
                && fitting(&|cell| values::figure(cell).amount != [None; 2]) * 2 >= count
        };
        let is_of_payout = has("settle, payout");
        Some(match () {
            () if has("date, datum, fecha, time, created, settled on, settled at")
                || has_word("day, dt") =>
            {
                let purpose = if is_of_payout { Purpose::PayoutDate } else { Purpose::Date };
                return are_days().then_some(purpose);
            }
            () if ["currency", "currency code", "währung", "devise", "moneda"]
                .contains(&&*name) =>
            {
                let is_code = |cell: &Cell| Currency::parse(&cell.text().to_uppercase()).is_some();
                return (fitting(&is_code) * 2 >= count).then_some(Purpose::Currency);
            }
            () if has("type, kind, event, entity, direction, dr/cr, cr/dr, debit/, credit/")
                && !has("card")
                && most_words(&|word| words::row_type(word, &none, true).is_some()) =>
            {
                Purpose::Type
            }
            () if has("status, statut, result, outcome")
                || most_words(&|word| words::status(word, &none).is_some()) =>
            {
                Purpose::Status
            }
            () if has("method, payment mode, payment type, paid by, zahlungsart") => {
                Purpose::Method
            }
            () if has("utr, bank ref, settlement id, payout id, batch") => Purpose::Payout,
            () if !are_sums() => return None,
            () if has_word("tax, gst, vat") && has("fee, service, charge") => Purpose::FeeTax,
            () if has("fee, service charge, commission") || has_word("mdr") => Purpose::Fee,
            () if has("refund, erstatt, rembours, reembols")
                && !has("refundable")
                && !has_word("tax") =>
            {
                Purpose::Refund
            }
            () if has_word("debit, dr, withdrawal") => Purpose::Debit,
            () if has("discount, coupon, rabatt") => Purpose::Discount,
            () => return None,
        })
    }
}

/// Whether the name leaves no doubt that the column is of the order's own money.
pub fn is_plainly(purpose: Purpose, name: &str) -> bool {
    let name = folded(&name.replace('_', " "));
    let has = |parts: &str| parts.split(", ").any(|part| name.contains(part));
    match purpose {
        Purpose::Status if has("settle, payout, refund, dispute") => false,
        Purpose::Status => {
            has("payment, order, transaction")
                || !has(
                    "transcript, training, registration, enrol, complet, course, user, employ, card",
                )
        }
        Purpose::Refund => {
            has("amount, amt, total, value, sum, betrag")
                || name.split(' ').count() == 1 && name.len() <= 10
        }
        // Which methods are Quoin's, and whether a discount is already taken off, are not known.
        Purpose::Method | Purpose::Discount => false,
        _ => true,
    }
}
