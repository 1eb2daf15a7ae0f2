//! Which columns of a report or a statement hold what, and what its file leaves ambiguous.

use serde::Deserialize;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Columns {
    pub key_column: String,
    pub amount_column: String,
    pub currency_column: Option<String>,
    pub status_column: Option<String>,
    pub date_column: Option<String>,
    /// Without its tax. These four are for a provider's statement.
    pub fee_column: Option<String>,
    pub fee_tax_column: Option<String>,
    /// The bank's reference, or else the provider's id for the payout.
    pub payout_column: Option<String>,
    pub payout_date_column: Option<String>,
    /// With these listed, any other word means not paid.
    pub paid_statuses: Option<Vec<String>>,
    #[serde(default)]
    pub refunded_statuses: Vec<String>,
    /// For leaving out the rows of other payment methods.
    pub only: Option<Only>,
    pub decimal_mark: Option<DecimalMark>,
    pub date_order: Option<DateOrder>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Only {
    pub column: String,
    pub values: Vec<String>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub enum DecimalMark {
    #[serde(rename = ".")]
    Point,
    #[serde(rename = ",")]
    Comma,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl Columns {
    /// Every column that is named.
    pub fn names(&self) -> Vec<&String> {
        let optional = [
            &self.currency_column,
            &self.status_column,
            &self.date_column,
            &self.fee_column,
            &self.fee_tax_column,
            &self.payout_column,
            &self.payout_date_column,
        ];
        let only = self.only.iter().map(|only| &only.column);
        let required = [&self.key_column, &self.amount_column];
        required.into_iter().chain(optional.into_iter().flatten()).chain(only).collect()
    }
}
