//! The figures of a month end, each as a sum of lines in the ledger.

use serde::{Deserialize, Serialize};

use crate::{
    money::SignedAmount,
    state::{LedgerAccount, Lines, PostingKind},
};

/// In the order of the statement.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display, strum::VariantArray,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Figure {
    Opening,
    Gross,
    SalesTax,
    OwedBack,
    Refunds,
    RefundedTax,
    LostDisputes,
    BeforeFees,
    Surcharges,
    Fees,
    TaxOnFees,
    Adjustments,
    Net,
    InPayouts,
    NotPaidOut,
    Closing,
}

impl Figure {
    pub fn label(self) -> &'static str {
        match self {
            Self::Opening => "Opening balance",
            Self::Gross => "Gross sales",
            Self::SalesTax => "Sales tax",
            Self::OwedBack => "Owed back",
            Self::Refunds => "Refunds",
            Self::RefundedTax => "Sales tax refunded",
            Self::LostDisputes => "Lost disputes",
            Self::BeforeFees => "Before fees",
            Self::Surcharges => "Surcharges and offers",
            Self::Fees => "Fees",
            Self::TaxOnFees => "Tax on fees",
            Self::Adjustments => "Adjustments",
            Self::Net => "Net",
            Self::InPayouts => "In payouts",
            Self::NotPaidOut => "Not in a known payout",
            Self::Closing => "Closing balance",
        }
    }

    /// The kinds of entry that count. `None` is all of them.
    pub fn kinds(self) -> Option<&'static [PostingKind]> {
        match self {
            Self::Gross | Self::SalesTax | Self::OwedBack => {
                Some(&[PostingKind::Sale, PostingKind::NoSale])
            }
            Self::Refunds | Self::RefundedTax => Some(&[PostingKind::Refund]),
            Self::LostDisputes => Some(&[PostingKind::Dispute]),
            _ => None,
        }
    }

    pub fn accounts(self) -> &'static [LedgerAccount] {
        use LedgerAccount::*;
        match self {
            Self::Opening | Self::NotPaidOut | Self::Closing => &[Provider],
            Self::Gross | Self::Refunds | Self::LostDisputes | Self::BeforeFees => {
                &[Sales, SalesTax, OwedBack, Refunds, Disputes]
            }
            Self::SalesTax | Self::RefundedTax => &[SalesTax],
            Self::OwedBack => &[OwedBack],
            Self::Surcharges => &[Surcharges],
            Self::Fees => &[ProviderFees],
            Self::TaxOnFees => &[TaxOnFees],
            Self::Adjustments => &[Adjustments],
            Self::Net => &[Provider, Bank],
            Self::InPayouts => &[Bank],
        }
    }

    /// What an entry, or a sum of entries of one kind, adds to it.
    pub fn of(self, kind: PostingKind, lines: &Lines) -> SignedAmount {
        let counts = self.kinds().is_none_or(|kinds| kinds.contains(&kind));
        let debit: SignedAmount =
            self.accounts().iter().filter(|_| counts).map(|account| lines[*account]).sum();
        match self {
            Self::Gross | Self::SalesTax | Self::OwedBack | Self::BeforeFees | Self::Surcharges => {
                -debit
            }
            _ => debit,
        }
    }
}
