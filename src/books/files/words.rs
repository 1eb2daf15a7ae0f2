//! The words that Quoin knows in a file, and what the settings add to them.

use crate::config::{Columns, RowType};

const PAID: &str = "paid, success, successful, succeeded, complete, completed, captured, settled, approved, processed";
const REFUNDED: &str = "refund, refunded, partially refunded, partly refunded";
const UNPAID: &str = "failed, fail, failure, declined, denied, cancelled, canceled, pending, payment pending, expired, abandoned, \
    void, voided, rejected, unpaid, closed, dropped, user dropped";
const BLANKS: &str = "-, --, –, —, n/a, na, null, free";
const TOTALS: &str = "total, totals, grand total, subtotal, sum, summe, gesamt, gesamtsumme, totale, totaal, somme, suma, razem, итого, 合計, 合计, 总计, कुल, المجموع";
const TYPES: [(RowType, &str); 6] = [
    (RowType::Payment, "payment, purchase, sale, charge, capture, order"),
    (RowType::Refund, "refund, refunded, partial refund"),
    (RowType::RefundReversal, "refund reversal"),
    (RowType::Dispute, "dispute, chargeback"),
    (RowType::DisputeReversal, "dispute reversal, chargeback reversal"),
    (RowType::Discount, "discount, coupon"),
];
/// These two are only for statements. In a seller's own report, a credit is what the buyer gets back.
const DIRECTIONS: [(RowType, &str); 2] =
    [(RowType::Payment, "credit, cr, c"), (RowType::Debit, "debit, dr, d")];
const OTHERS: (RowType, &str) = (
    RowType::Other,
    "fee, adjustment, other adjustment, fund sweep reversal, settlement, payout, transfer",
);

#[derive(Clone, Copy, Debug, PartialEq, strum::Display, strum::EnumString, strum::VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Status {
    Paid,
    Refunded,
    Unpaid,
}

fn lists(words: &str, word: &str) -> bool {
    words.split(", ").any(|listed| listed == word)
}

/// In lower case, with single spaces.
pub fn folded(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

/// A dash or the like, where there is no amount.
pub fn is_blank(word: &str) -> bool {
    word.is_empty() || lists(BLANKS, word)
}

pub fn is_total(word: &str) -> bool {
    lists(TOTALS, word.trim_end_matches(':'))
}

/// `word` is folded, here and below.
pub fn status(word: &str, columns: &Columns) -> Option<Status> {
    let is_among = |words: &[String]| words.iter().any(|own| folded(own) == word);
    let (paid, unpaid) = (columns.paid_statuses.as_deref(), columns.unpaid_statuses.as_deref());
    let usual = |words| lists(words, &word.replace('_', " "));
    match () {
        () if paid.is_some_and(is_among) => Some(Status::Paid),
        () if unpaid.is_some_and(is_among) => Some(Status::Unpaid),
        () if is_among(&columns.refunded_statuses) || usual(REFUNDED) => Some(Status::Refunded),
        () if paid.is_some() && unpaid.is_none() => Some(Status::Unpaid),
        () if usual(PAID) => Some(Status::Paid),
        () => usual(UNPAID).then_some(Status::Unpaid),
    }
}

pub fn row_type(word: &str, columns: &Columns, is_statement: bool) -> Option<RowType> {
    let stated = columns.types.iter().find(|(own, _)| folded(own) == word).map(|(_, it)| *it);
    let mut usual = TYPES.iter().chain(DIRECTIONS.iter().chain([&OTHERS]).filter(|_| is_statement));
    let word = word.replace('_', " ");
    stated.or_else(|| usual.find(|(_, words)| lists(words, &word)).map(|(it, _)| *it))
}

pub fn is_direction(word: &str) -> bool {
    DIRECTIONS.iter().any(|(_, words)| lists(words, word))
}
