//! The figures to show for a cart. Portals fill them in in several ways, and the charge is always
//! the request's amount, so only a set of lines that adds up to it is shown.

use crate::{
    cornerstone::Item,
    money::{Amount, SignedAmount},
    state::Purchase,
};

#[derive(Default)]
pub struct Bill {
    /// For each item, or for none.
    pub prices: Vec<SignedAmount>,
    /// Each with the id of its label.
    pub adjustments: Vec<(&'static str, SignedAmount)>,
}

type Figure = fn(&Item) -> Option<SignedAmount>;

fn count(item: &Item) -> u32 {
    item.quantity.unwrap_or(1)
}

/// With or without its sign, it comes off.
fn discount(item: &Item) -> Option<Amount> {
    item.discount.unwrap_or_default().unsigned()
}

const LINE_PRICE: Figure = |item| item.price?.times(count(item));
const UNIT_PRICE: Figure = |item| item.price;
const DISCOUNT: Figure = |item| Some(discount(item)?.into());
const NO_DISCOUNT: Figure = |_| Some(SignedAmount::default());

/// What an item costs and what comes off it, the likeliest first.
const READINGS: [(Figure, Figure); 7] = [
    (LINE_PRICE, DISCOUNT),
    (LINE_PRICE, |item| Some(discount(item)?.times(count(item))?.into())),
    (LINE_PRICE, NO_DISCOUNT),
    (UNIT_PRICE, DISCOUNT),
    (UNIT_PRICE, NO_DISCOUNT),
    // A discount that only the item's total shows.
    (LINE_PRICE, |item| {
        Some(LINE_PRICE(item)? - item.total?)
            .filter(|off| item.discount.is_none() && !off.is_negative())
    }),
    (|item| item.total, NO_DISCOUNT),
];

impl Bill {
    pub fn of(purchase: &Purchase) -> Self {
        let (tax, fee) = (purchase.tax, purchase.fee);
        // Either may be in the prices already.
        let extras = [(tax, fee), (None, fee), (tax, None), (None, None)];
        (extras.into_iter())
            .flat_map(|extras| READINGS.map(|reading| (reading, extras)))
            .filter_map(|(reading, (tax, fee))| Self::read(&purchase.items, reading, tax, fee))
            .find(|bill| bill.total() == purchase.amount.into())
            .unwrap_or_default()
    }

    /// `None` if an item lacks a figure that the reading needs.
    fn read(
        items: &[Item],
        (price, discount): (Figure, Figure),
        tax: Option<SignedAmount>,
        fee: Option<SignedAmount>,
    ) -> Option<Self> {
        let zero = SignedAmount::default();
        let prices = items.iter().map(price).collect::<Option<_>>()?;
        let off = zero - items.iter().map(discount).sum::<Option<_>>()?;
        let adjustments = [("discount", Some(off)), ("tax", tax), ("fee", fee)]
            .into_iter()
            .filter_map(|(label, figure)| Some((label, figure.filter(|figure| *figure != zero)?)));
        Some(Self { prices, adjustments: adjustments.collect() })
    }

    fn total(&self) -> SignedAmount {
        self.prices.iter().copied().chain(self.adjustments.iter().map(|line| line.1)).sum()
    }
}
