//! Amounts as whole numbers of a provider's own minor units.

use crate::money::{Amount, Currency, Money};

/// The currencies that a provider does not give two decimal places.
pub struct MinorUnits {
    pub no_places: &'static str,
    pub three_places: &'static str,
}

impl MinorUnits {
    fn places(&self, currency: Currency) -> u32 {
        match () {
            () if currency.is_among(self.no_places) => 0,
            () if currency.is_among(self.three_places) => 3,
            () => 2,
        }
    }

    /// Where it does not, one side of a charge could be out by a factor of ten or more.
    pub fn agrees_with_iso(&self, currency: Currency) -> bool {
        currency.places() == Some(self.places(currency))
    }

    /// `None` unless that is exact.
    pub fn count(&self, money: Money) -> Option<u64> {
        money.amount.in_units(self.places(money.currency))
    }

    pub fn money(&self, units: Units, currency: Currency) -> Money {
        Money { amount: units.0.shifted(self.places(currency)), currency }
    }
}

/// A count of minor units in an answer, as a number or a string.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize)]
#[serde(try_from = "Amount")]
pub struct Units(Amount);

impl TryFrom<Amount> for Units {
    type Error = &'static str;

    fn try_from(amount: Amount) -> Result<Self, Self::Error> {
        (amount.places() == 0).then_some(Self(amount)).ok_or("minor units are whole")
    }
}
