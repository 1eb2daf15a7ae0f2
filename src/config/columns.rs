//! Which columns of a report or a statement hold what, and what its file leaves ambiguous.
//! A clerk's choice is stored in this shape too.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use strum::VariantArray;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Columns {
    pub key_column: String,
    pub amount_column: String,
    pub currency_column: Option<String>,
    pub status_column: Option<String>,
    pub date_column: Option<String>,
    pub type_column: Option<String>,
    pub refund_column: Option<String>,
    pub debit_column: Option<String>,
    pub discount_column: Option<String>,
    pub fee_column: Option<String>,
    pub fee_tax_column: Option<String>,
    pub payout_column: Option<String>,
    pub payout_date_column: Option<String>,
    /// With these listed and no `unpaid_statuses`, any other word means not paid.
    pub paid_statuses: Option<Vec<String>>,
    pub unpaid_statuses: Option<Vec<String>>,
    #[serde(default)]
    pub refunded_statuses: Vec<String>,
    /// By the word in `type_column`.
    #[serde(default)]
    pub types: BTreeMap<String, RowType>,
    /// For leaving out the rows of other payment methods.
    pub only: Option<Only>,
    /// They look as if they mattered, and do not.
    #[serde(default)]
    pub ignored_columns: Vec<String>,
    /// All that apply. Without it, they are told from the whole file.
    pub layout: Option<Vec<Habit>>,
    pub decimal_mark: Option<DecimalMark>,
    pub date_order: Option<DateOrder>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Only {
    pub column: String,
    pub values: Vec<String>,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Serialize, Deserialize, strum::Display, strum::EnumString,
)]
pub enum DecimalMark {
    #[serde(rename = ".")]
    #[strum(to_string = ".")]
    Point,
    #[serde(rename = ",")]
    #[strum(to_string = ",")]
    Comma,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Serialize, Deserialize, strum::Display, strum::EnumString,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumString,
    VariantArray,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum RowType {
    Payment,
    Refund,
    RefundReversal,
    Dispute,
    DisputeReversal,
    Discount,
    /// Money out, of any kind.
    Debit,
    /// Such as a fee or a payout.
    Other,
}

/// A way in which a true book may depart from one amount for each payment and refund.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    strum::Display,
    strum::EnumString,
    VariantArray,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Habit {
    TotalOnEachRow,
    WithoutTax,
    RefundsWithoutTax,
    NetOfRefunds,
    WithoutRefundedOrders,
    WithoutRefunds,
    WithoutDisputes,
}

impl Habit {
    /// It follows "The file".
    pub fn in_words(self) -> &'static str {
        match self {
            Self::TotalOnEachRow => "repeats an order's total on each of its rows",
            Self::WithoutTax => "leaves the tax out of an order's amounts",
            Self::RefundsWithoutTax => "leaves the tax out of a refund's amount",
            Self::NetOfRefunds => "takes refunds off the order's amount",
            Self::WithoutRefundedOrders => "leaves out an order that was refunded in full",
            Self::WithoutRefunds => "shows no refunds",
            Self::WithoutDisputes => "shows no disputes",
        }
    }
}

/// What a column is read as. Its text is its key in the settings.
#[derive(Clone, Copy, Debug, PartialEq, strum::Display, VariantArray)]
pub enum Purpose {
    #[strum(to_string = "key_column")]
    Key,
    #[strum(to_string = "amount_column")]
    Amount,
    #[strum(to_string = "currency_column")]
    Currency,
    #[strum(to_string = "date_column")]
    Date,
    #[strum(to_string = "status_column")]
    Status,
    #[strum(to_string = "type_column")]
    Type,
    #[strum(to_string = "only")]
    Method,
    #[strum(to_string = "refund_column")]
    Refund,
    #[strum(to_string = "debit_column")]
    Debit,
    #[strum(to_string = "discount_column")]
    Discount,
    #[strum(to_string = "fee_column")]
    Fee,
    #[strum(to_string = "fee_tax_column")]
    FeeTax,
    #[strum(to_string = "payout_column")]
    Payout,
    #[strum(to_string = "payout_date_column")]
    PayoutDate,
}

impl Purpose {
    pub fn label(self) -> &'static str {
        match self {
            Self::Key => "Id",
            Self::Amount => "Amount",
            Self::Currency => "Currency",
            Self::Date => "Date",
            Self::Status => "Status",
            Self::Type => "Type of row",
            Self::Method => "Payment method",
            Self::Refund => "Amount refunded",
            Self::Debit => "Amount debited",
            Self::Discount => "Discount off the amount",
            Self::Fee => "Fee",
            Self::FeeTax => "Tax on the fee",
            Self::Payout => "Payout or bank reference",
            Self::PayoutDate => "Payout's date",
        }
    }

    pub fn is_only_for_statements(self) -> bool {
        matches!(self, Self::Fee | Self::FeeTax | Self::Payout | Self::PayoutDate)
    }
}

impl Columns {
    pub fn get(&self, purpose: Purpose) -> Option<&str> {
        let name = match purpose {
            Purpose::Key => Some(&self.key_column),
            Purpose::Amount => Some(&self.amount_column),
            Purpose::Currency => self.currency_column.as_ref(),
            Purpose::Date => self.date_column.as_ref(),
            Purpose::Status => self.status_column.as_ref(),
            Purpose::Type => self.type_column.as_ref(),
            Purpose::Method => self.only.as_ref().map(|only| &only.column),
            Purpose::Refund => self.refund_column.as_ref(),
            Purpose::Debit => self.debit_column.as_ref(),
            Purpose::Discount => self.discount_column.as_ref(),
            Purpose::Fee => self.fee_column.as_ref(),
            Purpose::FeeTax => self.fee_tax_column.as_ref(),
            Purpose::Payout => self.payout_column.as_ref(),
            Purpose::PayoutDate => self.payout_date_column.as_ref(),
        };
        name.map(String::as_str).filter(|name| !name.is_empty())
    }

    pub fn set(&mut self, purpose: Purpose, name: &str) {
        let name = name.to_owned();
        match purpose {
            Purpose::Key => self.key_column = name,
            Purpose::Amount => self.amount_column = name,
            Purpose::Currency => self.currency_column = Some(name),
            Purpose::Date => self.date_column = Some(name),
            Purpose::Status => self.status_column = Some(name),
            Purpose::Type => self.type_column = Some(name),
            Purpose::Method => self.only = Some(Only { column: name, values: Vec::new() }),
            Purpose::Refund => self.refund_column = Some(name),
            Purpose::Debit => self.debit_column = Some(name),
            Purpose::Discount => self.discount_column = Some(name),
            Purpose::Fee => self.fee_column = Some(name),
            Purpose::FeeTax => self.fee_tax_column = Some(name),
            Purpose::Payout => self.payout_column = Some(name),
            Purpose::PayoutDate => self.payout_date_column = Some(name),
        }
    }

    /// Every column that is named.
    pub fn named(&self) -> impl Iterator<Item = (Purpose, &str)> {
        Purpose::VARIANTS.iter().filter_map(|&purpose| Some((purpose, self.get(purpose)?)))
    }

    /// These, with `other`'s choice wherever they make none.
    pub fn over(&self, other: Self) -> Self {
        let own = self.clone();
        let lists = [
            self.paid_statuses.as_ref(),
            self.unpaid_statuses.as_ref(),
            Some(&self.refunded_statuses),
        ];
        let is_listed = |word: &String| {
            lists
                .iter()
                .flatten()
                .copied()
                .flatten()
                .any(|own| own.to_lowercase() == word.to_lowercase())
        };
        let new = |words: &[String]| {
            words.iter().filter(|word| !is_listed(word)).cloned().collect::<Vec<_>>()
        };
        let merged = |own: &Option<Vec<String>>, other: &Option<Vec<String>>| match (own, other) {
            (None, None) => None,
            _ => Some(
                [own.clone().unwrap_or_default(), new(other.as_deref().unwrap_or_default())]
                    .concat(),
            ),
        };
        let mut both = Self {
            only: own.only.or(other.only.clone()),
            paid_statuses: merged(&own.paid_statuses, &other.paid_statuses),
            unpaid_statuses: merged(&own.unpaid_statuses, &other.unpaid_statuses),
            refunded_statuses: own
                .refunded_statuses
                .iter()
                .cloned()
                .chain(new(&other.refunded_statuses))
                .collect(),
            types: other.types.clone().into_iter().chain(own.types).collect(),
            ignored_columns: [own.ignored_columns, other.ignored_columns.clone()].concat(),
            layout: own.layout.or(other.layout.clone()),
            decimal_mark: own.decimal_mark.or(other.decimal_mark),
            date_order: own.date_order.or(other.date_order),
            ..own
        };
        for (purpose, name) in other.named() {
            if both.get(purpose).is_none() {
                both.set(purpose, name);
            }
        }
        both
    }
}
