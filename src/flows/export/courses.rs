//! A period's sales by course. Cornerstone's lines need not add up to what it charges, so the rest
//! has a row of its own, and the rows come to the sales in the ledger.

use std::collections::BTreeMap;

use crate::{
    cornerstone::Item,
    ids::AccountName,
    money::{Currency, SignedAmount},
    state::{Figure, Mode, PostingKind},
    store::{self, EntryFilter, Selection, Store},
};

const ENTRIES_A_PAGE: usize = 2000;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Course {
    Named {
        title: String,
        id: Option<String>,
    },
    /// What is on no line of a cart, such as its tax or fee.
    Rest,
}

#[derive(Default)]
pub struct Sold {
    pub quantity: u64,
    pub total: SignedAmount,
}

pub type Sales = BTreeMap<(AccountName, Currency, Option<Mode>, Course), Sold>;

fn total(item: &Item) -> Option<SignedAmount> {
    let listed = || item.price?.times(item.quantity.unwrap_or(1));
    item.total.or_else(|| Some(listed()? - item.discount.unwrap_or_default()))
}

pub async fn sales(store: &Store, selection: &Selection) -> store::Result<Sales> {
    let all = EntryFilter::of(selection.clone());
    let filter = EntryFilter { figure: Some(Figure::Gross), with_items: true, ..all };
    let (mut sales, mut after) = (Sales::new(), None);
    loop {
        let page = store.entries(&filter, after, ENTRIES_A_PAGE).await?;
        let Some(last) = page.last() else { return Ok(sales) };
        after = Some((last.day, last.id));
        for entry in page.into_iter().filter(|entry| entry.matter.kind == PostingKind::Sale) {
            let till = &entry.matter.till;
            let mut add = |course, quantity: u32, total| {
                let sold = sales.entry((till.account.clone(), till.currency, till.mode, course));
                let sold = sold.or_default();
                (sold.quantity, sold.total) =
                    (sold.quantity + u64::from(quantity), sold.total + total);
            };
            let mut rest = Figure::Gross.of(entry.matter.kind, &entry.lines);
            for item in entry.items.into_iter().flatten().filter(|_| entry.tally > 0) {
                let total = total(&item).unwrap_or_default();
                rest = rest - total;
                add(
                    Course::Named { title: item.title, id: item.loid },
                    item.quantity.unwrap_or(1),
                    total,
                );
            }
            if !rest.is_zero() {
                add(Course::Rest, 0, rest);
            }
        }
    }
}
