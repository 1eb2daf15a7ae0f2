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

/// The fullest first.
const PRICES: [Figure; 3] =
    [|item| item.price?.times(count(item)), |item| item.price, |item| item.total];
const DISCOUNTS: [Figure; 4] = [
    |item| Some(discount(item)?.into()),
    |item| Some(discount(item)?.times(count(item))?.into()),
    |_| Some(SignedAmount::default()),
    // One that only the item's total shows.
    |item| Some(item.price?.times(count(item))? - item.total?).filter(|off| !off.is_negative()),
];

impl Bill {
    pub fn of(purchase: &Purchase) -> Self {
        let each = |figure: Figure| purchase.items.iter().map(figure).collect::<Option<Vec<_>>>();
        let (tax, fee) = (purchase.tax, purchase.fee);
        // Either may be in the prices already.
        for (tax, fee) in [(tax, fee), (None, fee), (tax, None), (None, None)] {
            for prices in PRICES.into_iter().filter_map(each) {
                for discounts in DISCOUNTS.into_iter().filter_map(each) {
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
