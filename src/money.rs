//! Exact amounts. Nothing passes through a float, and only `Amount::share` rounds.

use std::{
    fmt,
    iter::Sum,
    ops::{Add, Neg, Sub},
};

use rust_decimal::{Decimal, RoundingStrategy};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};
use serde_json::value::RawValue;

/// Far above any price, and low enough that sums stay exact.
const CEILING: i64 = 1_000_000_000_000_000;

/// A decimal of zero or more, which keeps the number of places it arrived with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Amount(Decimal);

impl Amount {
    pub const ZERO: Self = Self(Decimal::ZERO);
    pub const ONE: Self = Self(Decimal::ONE);

    /// Cornerstone's shape: digits, a point, and two or more digits.
    pub fn parse_strict(text: &str) -> Option<Self> {
        let (_, places) = text.split_once('.')?;
        Self::parse(text).filter(|_| places.len() >= 2)
    }

    /// Digits, with or without decimals.
    pub fn parse(text: &str) -> Option<Self> {
        let digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
        if !text.splitn(2, '.').all(digits) {
            return None;
        }
        Self::bounded(Decimal::from_str_exact(text).ok()?)
    }

    fn bounded(value: Decimal) -> Option<Self> {
        (value >= Decimal::ZERO && value < Decimal::from(CEILING)).then_some(Self(value))
    }

    pub fn is_zero(self) -> bool {
        self.0.is_zero()
    }

    /// How many decimal places it needs: 1 for `10.50`.
    pub fn places(self) -> u32 {
        self.0.normalize().scale()
    }

    /// Without trailing zeros: `10.5` for `10.50`.
    pub fn shortest(self) -> String {
        self.0.normalize().to_string()
    }

    /// With so many decimals, or more if it needs them: `10.50` for two, and `10.5` for none.
    pub fn with_places(self, places: u32) -> String {
        let mut value = self.0.normalize();
        value.rescale(value.scale().max(places));
        value.to_string()
    }

    /// Without trailing zeros beyond the two that always print: `10.50` for `10.500`.
    pub fn trimmed(self) -> Self {
        Self(self.0.normalize())
    }

    /// As a count of units that have so many decimal `places`, if that is whole.
    pub fn in_units(self, places: u32) -> Option<u64> {
        let count = self.times(10u32.checked_pow(places)?)?;
        (count.places() == 0).then(|| count.0.try_into().ok())?
    }

    /// The other way: `1499.50` for 149950 and two places.
    pub fn shifted(self, places: u32) -> Self {
        Self(self.0.normalize() * Decimal::new(1, places))
    }

    pub fn times(self, count: u32) -> Option<Self> {
        Self::bounded(self.0.checked_mul(count.into())?)
    }

    pub fn signed(self) -> SignedAmount {
        self.into()
    }

    /// What falls to `part` of `whole`, to the nearest of the currency's smallest units.
    pub fn share(self, part: Self, whole: Self, currency: Currency) -> Self {
        let fraction = part.min(whole).0.checked_div(whole.0).unwrap_or_default();
        let places = currency.places().unwrap_or(2);
        let exact = self.0.saturating_mul(fraction);
        Self(exact.round_dp_with_strategy(places, RoundingStrategy::MidpointAwayFromZero))
    }

    pub fn saturating_sub(self, other: Self) -> Self {
        Self((self.0 - other.0).max(Decimal::ZERO))
    }
}

/// Always in Cornerstone's shape.
impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut value = self.0;
        value.rescale(value.scale().max(2));
        value.fmt(f)
    }
}

impl Add for Amount {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sum for Amount {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        amounts.fold(Self::default(), Add::add)
    }
}

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Amount {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let SignedAmount(value) = SignedAmount::deserialize(deserializer)?;
        Self::bounded(value).ok_or_else(|| D::Error::custom("the amount is out of range"))
    }
}

/// Any decimal, read from the digits of a JSON number or string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct SignedAmount(Decimal);

impl SignedAmount {
    /// For a figure that is only shown: digits, with or without decimals and a minus.
    pub fn parse(text: &str) -> Option<Self> {
        let size = Amount::parse(text.strip_prefix('-').unwrap_or(text))?.into();
        Some(if text.starts_with('-') { Self::default() - size } else { size })
    }

    pub fn is_zero(self) -> bool {
        self.0.is_zero()
    }

    /// As `Amount::trimmed`.
    pub fn trimmed(self) -> Self {
        Self(self.0.normalize())
    }

    pub fn is_negative(self) -> bool {
        self.0 < Decimal::ZERO
    }

    pub fn times(self, count: u32) -> Option<Self> {
        Some(Self(self.0.checked_mul(count.into())?)).filter(|product| product.unsigned().is_some())
    }

    /// Its size, if that is in range.
    pub fn unsigned(self) -> Option<Amount> {
        Amount::bounded(self.0.abs())
    }

    /// Only for a spreadsheet's cell, which holds nothing else.
    pub fn as_float(self) -> f64 {
        self.0.to_string().parse().unwrap_or_default()
    }
}

impl From<Amount> for SignedAmount {
    fn from(amount: Amount) -> Self {
        Self(amount.0)
    }
}

impl Sum for SignedAmount {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        Self(amounts.fold(Decimal::ZERO, |sum, amount| sum.saturating_add(amount.0)))
    }
}

impl Add for SignedAmount {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

/// Zero stays without a sign.
impl Neg for SignedAmount {
    type Output = Self;

    fn neg(self) -> Self {
        if self.is_zero() { self } else { Self(-self.0) }
    }
}

impl Sub for SignedAmount {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl fmt::Display for SignedAmount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Amount(self.0).fmt(f)
    }
}

impl Serialize for SignedAmount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for SignedAmount {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        let text = raw.get().trim_matches('"');
        let exact = match text.split_once(['e', 'E']) {
            // `from_scientific` rounds a long mantissa, so that is checked first.
            Some((mantissa, _)) => {
                Decimal::from_str_exact(mantissa).and_then(|_| Decimal::from_scientific(text))
            }
            None => Decimal::from_str_exact(text),
        };
        exact.map(Self).map_err(|_| D::Error::custom("not an exact decimal"))
    }
}

/// Three capital letters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Currency([u8; 3]);

impl Currency {
    pub fn parse(text: &str) -> Option<Self> {
        let letters: [u8; 3] = text.as_bytes().try_into().ok()?;
        letters.iter().all(u8::is_ascii_uppercase).then_some(Self(letters))
    }

    pub fn code(&self) -> &str {
        std::str::from_utf8(&self.0).unwrap_or_default()
    }

    /// `codes` are separated by spaces.
    pub fn is_among(self, codes: &str) -> bool {
        codes.split(' ').any(|code| code == self.code())
    }

    /// The decimal places of its smallest unit, if ISO 4217 gives it one.
    pub fn places(self) -> Option<u32> {
        iso_currency::Currency::from_code(self.code())?.exponent().map(u32::from)
    }
}

impl fmt::Display for Currency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.code())
    }
}

impl fmt::Debug for Currency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.code())
    }
}

impl TryFrom<String> for Currency {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Self::parse(&text.to_ascii_uppercase()).ok_or("a currency is three letters, such as INR")
    }
}

impl From<Currency> for String {
    fn from(currency: Currency) -> Self {
        currency.code().to_owned()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Money {
    pub amount: Amount,
    pub currency: Currency,
}

impl Money {
    /// Whether it is a whole number of the currency's smallest unit.
    pub fn is_payable(self) -> bool {
        self.currency.places().is_some_and(|places| self.amount.places() <= places)
    }
}

impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.currency, self.amount)
    }
}

/// Sums by currency, which are never added to each other.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Sums(Vec<Money>);

impl Sums {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = Money> {
        self.0.iter().copied()
    }
}

impl FromIterator<Money> for Sums {
    fn from_iter<I: IntoIterator<Item = Money>>(all: I) -> Self {
        let mut sums = Self::default();
        sums.extend(all);
        sums
    }
}

impl Extend<Money> for Sums {
    fn extend<I: IntoIterator<Item = Money>>(&mut self, all: I) {
        for money in all {
            match self.0.binary_search_by_key(&money.currency.0, |sum| sum.currency.0) {
                Ok(place) => self.0[place].amount = self.0[place].amount + money.amount,
                Err(place) => self.0.insert(place, money),
            }
        }
    }
}

/// From a list, or from the null that SQL gives for an empty one.
impl<'de> Deserialize<'de> for Sums {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::<Vec<Money>>::deserialize(deserializer)?.into_iter().flatten().collect())
    }
}

impl fmt::Display for Sums {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Money::to_string).collect::<Vec<_>>().join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strict_amounts_keep_their_digits() {
        for text in ["0.00", "10000.00", "18.605", "999999999999999.99"] {
            assert_eq!(Amount::parse_strict(text).unwrap().to_string(), text);
        }
    }

    #[test]
    fn other_shapes_are_refused() {
        let too_fine = format!("1.{}1", "0".repeat(30));
        let shapes = [
            "",
            "1",
            "1.5",
            ".50",
            "1.",
            "-1.00",
            "+1.00",
            "1,00",
            "1_0.00",
            "1e2",
            " 1.00",
            "1.00.0",
            "١.٠٠",
            "1000000000000000.00",
            &too_fine,
        ];
        for text in shapes {
            assert_eq!(Amount::parse_strict(text), None, "{text}");
        }
    }

    #[test]
    fn json_numbers_are_read_without_a_float() {
        let read = |json| serde_json::from_str::<Amount>(json).map(|a| a.to_string()).ok();
        assert_eq!(read("123456789012345.67").unwrap(), "123456789012345.67");
        assert_eq!(read("2").unwrap(), "2.00");
        assert_eq!(read("\"1.8\"").unwrap(), "1.80");
        assert_eq!(read("1.5e3").unwrap(), "1500.00");
        assert_eq!(read("-1"), None);
        assert_eq!(read("1e999"), None);
    }

    #[test]
    fn fractions_of_the_smallest_unit_are_not_payable() {
        let payable = |amount, currency| {
            let (amount, currency) =
                (Amount::parse(amount).unwrap(), Currency::parse(currency).unwrap());
            Money { amount, currency }.is_payable()
        };
        assert!(payable("10000.00", "JPY") && payable("18.605", "KWD"));
        assert!(!payable("1234.56", "JPY") && !payable("1.005", "USD") && !payable("1", "ZZZ"));
    }
}
