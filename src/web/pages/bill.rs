//! The figures to show for a cart. Portals fill them in in several ways, and the charge is always
//! the request's amount, so only a set of lines that adds up to it is shown.

use crate::{
    cornerstone::Item,
    money::{Amount, SignedAmount},
    state::Purchase,
};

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
        let each = |figure: Figure| purchase.items.iter().map(figure).collect::<Option<Vec<_>>>();
        let (tax, fee) = (purchase.tax, purchase.fee);
        // Either may be in the prices already.
        for (tax, fee) in [(tax, fee), (None, fee), (tax, None), (None, None)] {
            for (price, discount) in READINGS {
                if let Some((prices, discounts)) = each(price).zip(each(discount)) {
                    let off = SignedAmount::default() - discounts.into_iter().sum();
                    let lines = [("discount", Some(off)), ("tax", tax), ("fee", fee)].into_iter();
                    let adjustments: Vec<_> = lines
                        .filter_map(|(label, figure)| {
                            Some((
                                label,
                                figure.filter(|figure| *figure != SignedAmount::default())?,
                            ))
                        })
                        .collect();
                    let all = prices.iter().copied().chain(adjustments.iter().map(|line| line.1));
                    if all.sum::<SignedAmount>() == purchase.amount.into() {
                        return Self { prices, adjustments };
                    }
                }
            }
        }
        Self { prices: Vec::new(), adjustments: Vec::new() }
    }
}
