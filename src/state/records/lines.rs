//! The lines of an entry in the ledger. They can only be made in pairs, so they always balance.

use std::{
    collections::BTreeMap,
    iter::Sum,
    ops::{Add, Index, Sub},
};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use strum::VariantArray;

use crate::money::SignedAmount;

/// Each is a column of the table `ledger`.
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
    VariantArray,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum LedgerAccount {
    /// What a provider has taken, and not yet paid out.
    Provider,
    Bank,
    Sales,
    SalesTax,
    Refunds,
    Disputes,
    /// What the learner paid above the order, or below it through an offer.
    Surcharges,
    ProviderFees,
    TaxOnFees,
    Adjustments,
    /// Money that is no sale: taken twice, in the wrong amount, or too late.
    OwedBack,
}

/// A debit is positive. All money moves through a provider, so that is the other side of each line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lines([SignedAmount; LedgerAccount::VARIANTS.len()]);

impl Lines {
    /// For money that leaves the provider's balance.
    pub fn debit(mut self, account: LedgerAccount, amount: impl Into<SignedAmount>) -> Self {
        let amount = amount.into().trimmed();
        self.0[account as usize] = self[account] + amount;
        self.0[LedgerAccount::Provider as usize] = self[LedgerAccount::Provider] - amount;
        self
    }

    /// For money that joins it.
    pub fn credit(self, account: LedgerAccount, amount: impl Into<SignedAmount>) -> Self {
        self.debit(account, -amount.into())
    }

    /// Those that are not zero.
    pub fn iter(&self) -> impl Iterator<Item = (LedgerAccount, SignedAmount)> {
        self.all().filter(|(_, amount)| !amount.is_zero())
    }

    fn all(&self) -> impl Iterator<Item = (LedgerAccount, SignedAmount)> {
        LedgerAccount::VARIANTS.iter().copied().zip(self.0)
    }
}

impl Index<LedgerAccount> for Lines {
    type Output = SignedAmount;

    fn index(&self, account: LedgerAccount) -> &SignedAmount {
        &self.0[account as usize]
    }
}

impl Add for Lines {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|place| self.0[place] + other.0[place]))
    }
}

impl Sub for Lines {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|place| self.0[place] - other.0[place]))
    }
}

impl Sum for Lines {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), Add::add)
    }
}

impl Serialize for Lines {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.all())
    }
}

/// Postgres has checked that they balance.
impl<'de> Deserialize<'de> for Lines {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut lines = Self::default();
        for (account, amount) in BTreeMap::<LedgerAccount, _>::deserialize(deserializer)? {
            lines.0[account as usize] = amount;
        }
        Ok(lines)
    }
}
