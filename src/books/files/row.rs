//! What one row says, before its whole column has shown how numbers and days are written.

use anyhow::{Context, Result, bail, ensure};
use chrono::NaiveDate;

use super::{
    Expected,
    layout::Layout,
    sheet::{Cell, Row},
    values::{self, Either, Figure},
    words::{self, Status, folded},
};
use crate::{
    books::{bridge::Reason, line::LineKind},
    config::{Purpose, RowType},
    money::{Amount, Currency},
    text,
};

pub enum Said {
    /// A title, a total, a repeated header or a note.
    Nothing,
    /// It is not to be compared, so its amount may be unreadable.
    LeftOut(Reason, Option<Figure>, Option<Currency>),
    Money(Box<Raw>),
}

pub struct Raw {
    pub key: String,
    /// A row can have a purchase, and its discount and refunds beside it.
    pub parts: Vec<(LineKind, Either<Amount>)>,
    pub currency: Option<Currency>,
    pub day: Option<Either<NaiveDate>>,
    pub fee: Option<Figure>,
    pub fee_tax: Option<Figure>,
    pub payout: Option<String>,
    pub paid_out_on: Option<Either<NaiveDate>>,
}

const ZERO: Either<Amount> = [Some(Amount::ZERO); 2];

fn shown(cell: Option<&Cell>) -> String {
    format!("{:?}", text::truncated(&cell.map(Cell::text).unwrap_or_default(), 40))
}

/// Such as `2.02412E+19`.
fn is_rounded(key: &str) -> bool {
    key.split_once(['E', 'e']).is_some_and(|(digits, power)| {
        let is_number =
            power.parse::<u8>().is_ok() && digits.replace(',', ".").parse::<f64>().is_ok();
        is_number && (digits.contains(['.', ',']) || power.starts_with('+'))
    })
}

pub struct RowReader<'a> {
    pub layout: &'a Layout,
    pub expected: &'a Expected,
    pub number: usize,
    pub row: &'a Row,
}

impl RowReader<'_> {
    fn cell(&self, purpose: Purpose) -> Option<&Cell> {
        self.layout.cell(self.row, purpose)
    }

    fn word(&self, purpose: Purpose) -> Option<String> {
        self.cell(purpose).map(|cell| folded(&cell.text()))
    }

    /// A dash stands where a row has nothing.
    fn filled(&self, purpose: Purpose) -> Option<&Cell> {
        let is_short = |cell: &Cell| cell.text().len() < 6;
        self.cell(purpose)
            .filter(|cell| !(is_short(cell) && words::is_blank(&folded(&cell.text()))))
    }

    fn figure(&self, purpose: Purpose) -> Result<Option<Figure>> {
        let Some(figure) = self.filled(purpose).map(values::figure) else { return Ok(None) };
        ensure!(figure.amount != [None; 2], "{} is not an amount", shown(self.cell(purpose)));
        Ok(Some(figure))
    }

    /// A forger chooses the id, so the id alone never makes a row one of these.
    fn says_nothing(&self) -> bool {
        let filled = self.row.iter().filter(|cell| !cell.is_empty()).count();
        let (key, amount) = (self.cell(Purpose::Key).map(Cell::text), self.cell(Purpose::Amount));
        let is_sparse = self.cell(Purpose::Status).is_none() && filled < self.layout.width.max(4);
        let is_total = |cell: &Cell| words::is_total(&folded(&cell.text()));
        let is_header = |cell: &Cell| {
            cell.text().starts_with(|c: char| !c.is_ascii_digit())
                && folded(&cell.text()) == folded(&self.layout.columns.amount_column)
        };
        match key {
            _ if amount.is_some_and(is_header) => true,
            None => amount.is_none() && filled <= 2 || is_sparse && self.row.iter().any(is_total),
            Some(key) => {
                amount.is_none() && filled <= 2 && !text::is_id(&key)
                    || is_sparse && key.len() < 20 && self.cell(Purpose::Key).is_some_and(is_total)
            }
        }
    }

    pub fn read(&self) -> Result<Said> {
        let (columns, table) = (&self.layout.columns, &self.expected.table);
        if self.says_nothing() {
            return Ok(Said::Nothing);
        }
        let is_ours = columns.only.as_ref().map(|only| {
            let method = self.word(Purpose::Method).unwrap_or_default();
            only.values.iter().any(|wanted| folded(wanted) == method)
        });
        let key = match (self.cell(Purpose::Key), is_ours) {
            (_, Some(false)) => return Ok(self.left_out(Reason::OtherMethod)),
            // Without `only`, it may have been paid by invoice.
            (None, None) => return Ok(self.left_out(Reason::NoId)),
            (None, Some(true)) => format!("row {}", self.number),
            (Some(key), _) => text::truncated(&key.text(), 100),
        };
        ensure!(
            self.row.iter().skip(self.layout.width).all(Cell::is_empty),
            "it has more cells than the header, as when a separator inside a value is not quoted"
        );
        ensure!(
            !is_rounded(&key),
            "a spreadsheet has rounded the id to {key}. Use the file as it was exported, or another key_column in {table}"
        );
        let Some(kind) = self.kind()? else { return Ok(self.left_out(Reason::OtherRows)) };
        let is_unpaid = kind == LineKind::Unpaid;
        let amount = if is_unpaid { None } else { self.figure(Purpose::Amount)? };
        let (fee, fee_tax) = match is_unpaid {
            true => (None, None),
            false => (self.figure(Purpose::Fee)?, self.figure(Purpose::FeeTax)?),
        };
        let payout = self.filled(Purpose::Payout).map(Cell::text);
        ensure!(
            !payout.as_deref().is_some_and(is_rounded),
            "a spreadsheet has rounded the payout's reference. Use the file as it was exported"
        );
        Ok(Said::Money(Box::new(Raw {
            key,
            currency: self
                .currency()?
                .or(amount.and_then(|amount| amount.currency))
                .filter(|_| !is_unpaid),
            parts: if is_unpaid { vec![(kind, ZERO)] } else { self.parts(kind, amount)? },
            day: self.day(Purpose::Date)?,
            fee,
            fee_tax,
            payout: payout.map(|payout| text::truncated(&text::storable(&payout), 100)),
            paid_out_on: self.day(Purpose::PayoutDate)?,
        })))
    }

    fn left_out(&self, reason: Reason) -> Said {
        let amount = self.cell(Purpose::Amount).map(values::figure);
        let currency = self.currency().ok().flatten().or(amount.and_then(|amount| amount.currency));
        Said::LeftOut(reason, amount, currency)
    }

    /// `None` if it is of no order's money.
    fn kind(&self) -> Result<Option<LineKind>> {
        let (columns, Expected { table, is_statement, .. }) = (&self.layout.columns, self.expected);
        let unknown = |purpose, what: &str, advice: &str| {
            let (word, name) =
                (self.word(purpose).unwrap_or_default(), columns.get(purpose).unwrap_or_default());
            format!(
                "the {what} {:?} is not one that Quoin knows: {advice}. If the column {name:?} says nothing of the money, list it in ignored_columns",
                text::truncated(&word, 40)
            )
        };
        let word =
            |purpose| self.layout.has(purpose).then(|| self.word(purpose).unwrap_or_default());
        let row_type = word(Purpose::Type).map(|word| {
            words::row_type(&word, columns, *is_statement).with_context(|| {
                let advice = format!("add it to types in {table}, as \"payment\", \"refund\", \"dispute\" or \"other\"");
                unknown(Purpose::Type, "type", &advice)
            })
        });
        let kind = match row_type.transpose()?.unwrap_or(RowType::Payment) {
            RowType::Other => return Ok(None),
            // Their status is the dispute's, and the money has moved whatever it is.
            RowType::Dispute => return Ok(Some(LineKind::Dispute)),
            RowType::DisputeReversal => return Ok(Some(LineKind::DisputeReversal)),
            RowType::RefundReversal => return Ok(Some(LineKind::RefundReversal)),
            RowType::Payment => LineKind::Charge,
            RowType::Refund => LineKind::Refund,
            RowType::Discount => LineKind::Discount,
            RowType::Debit => LineKind::Minus,
        };
        Ok(Some(match word(Purpose::Status).map(|word| words::status(&word, columns)) {
            Some(None) => {
                let advice = format!(
                    "list the words for paid as paid_statuses in {table}, and any for refunded as refunded_statuses"
                );
                bail!(unknown(Purpose::Status, "status", &advice))
            }
            Some(Some(Status::Unpaid)) => LineKind::Unpaid,
            Some(Some(Status::Refunded)) if kind == LineKind::Charge => LineKind::Refunded,
            _ => kind,
        }))
    }

    fn parts(
        &self,
        kind: LineKind,
        amount: Option<Figure>,
    ) -> Result<Vec<(LineKind, Either<Amount>)>> {
        let beside =
            |purpose| Ok::<_, anyhow::Error>(self.figure(purpose)?.filter(|it| !it.is_zero()));
        let (debit, refund) = (beside(Purpose::Debit)?, beside(Purpose::Refund)?);
        ensure!(
            self.cell(Purpose::Amount).is_some() || debit.or(refund).is_some(),
            "\"\" is not an amount"
        );
        let is_purchase = matches!(kind, LineKind::Charge | LineKind::Refunded);
        let or_else = |otherwise| if is_purchase { otherwise } else { kind };
        let (kind, main) = match (amount.filter(|amount| !amount.is_zero()), debit, refund) {
            (_, _, Some(refund)) if kind == LineKind::Refund => (kind, refund),
            (Some(amount), ..) if amount.is_negative || debit.is_some() => {
                (or_else(LineKind::Minus), amount)
            }
            (Some(amount), ..) => (kind, amount),
            (None, Some(debit), _) => (or_else(LineKind::Minus), debit),
            (None, None, Some(refund)) => (or_else(LineKind::Refund), refund),
            (None, None, None) => return Ok(vec![(kind, ZERO)]),
        };
        // On a refund's own row, the column of refunds says the same again.
        let is_purchase = matches!(kind, LineKind::Charge | LineKind::Refunded);
        let refunds = refund.filter(|refund| is_purchase || refund.amount != main.amount);
        let discount = beside(Purpose::Discount)?.filter(|_| is_purchase);
        let parts = [
            (kind, Some(main)),
            (LineKind::Discount, discount),
            (LineKind::RefundedSoFar, refunds),
        ];
        Ok(parts.into_iter().filter_map(|(kind, figure)| Some((kind, figure?.amount))).collect())
    }

    fn currency(&self) -> Result<Option<Currency>> {
        let Some(cell) = self.filled(Purpose::Currency) else { return Ok(None) };
        let (code, table) =
            (Currency::parse(&cell.text().to_ascii_uppercase()), &self.expected.table);
        code.map(Some).with_context(|| {
            format!(
                "{} is not a currency's code: leave currency_column out of {table}",
                shown(Some(cell))
            )
        })
    }

    fn day(&self, purpose: Purpose) -> Result<Option<Either<NaiveDate>>> {
        let Some(day) = self.filled(purpose).map(values::day) else { return Ok(None) };
        ensure!(
            day != [None; 2],
            "{} is not a date: save it as 2026-12-31, or leave {purpose} out of {}",
            shown(self.cell(purpose)),
            self.expected.table
        );
        Ok(Some(day))
    }
}
