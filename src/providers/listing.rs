//! What a provider lists of its whole account, by date.

use std::ops::Range;

use async_trait::async_trait;
use chrono::TimeDelta;
use serde::{Serialize, de::DeserializeOwned};

use super::{Call, Fault};
use crate::{
    ids::OrderRef,
    money::{Amount, Money},
    state::{Costs, MovementKind, Time},
    store::Settlement,
};

#[async_trait]
pub trait Listing: Sync {
    /// The most that one listing should span.
    fn longest_period(&self) -> TimeDelta;

    /// Whether its rows can have fees and payouts.
    fn has_costs(&self) -> bool {
        true
    }

    /// `cursor` is the previous page's. It leaves out what failed, and fails on what it cannot read.
    async fn list(
        &self,
        call: &Call,
        period: &Range<Time>,
        cursor: Option<&str>,
    ) -> Result<ListedPage, Fault>;
}

#[derive(Default)]
pub struct ListedPage {
    pub movements: Vec<Movement>,
    /// What is kept only for its costs: adjustments, and movements as a report of payouts repeats them.
    pub settled: Vec<Movement>,
    pub report: Report,
    pub payouts: Vec<Settlement>,
    pub cursor: Option<String>,
}

/// How much of their payouts a page's `settled` rows are.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Report {
    #[default]
    None,
    /// With the other pages they are all, so they add up to what the bank was sent.
    Whole,
    /// They would be, but a row could not be read.
    WithGaps,
}

impl ListedPage {
    /// An empty page, for a listing that goes through several calls and keeps its own place.
    pub(super) fn before(next: Option<impl Serialize>) -> Self {
        Self { cursor: next.and_then(|next| serde_json::to_string(&next).ok()), ..Self::default() }
    }
}

/// The place that was given to [`ListedPage::before`], or else the start.
pub(super) fn resume<T: DeserializeOwned + Default>(cursor: Option<&str>) -> T {
    cursor.and_then(|cursor| serde_json::from_str(cursor).ok()).unwrap_or_default()
}

/// How a movement names its order.
#[derive(Clone, PartialEq)]
pub enum Owner {
    Order(OrderRef),
    /// By the provider's id for the money taken.
    Charge(String),
    /// By the provider's id for a dispute over it.
    Dispute(String),
    /// It is of the whole account.
    Nobody,
}

#[derive(Clone)]
pub struct Movement {
    /// The same each time that it is listed, and no other movement's.
    pub key: String,
    pub kind: MovementKind,
    pub owner: Owner,
    /// For a refund: the id that it was asked for under, or else the provider's.
    pub id: String,
    pub money: Money,
    pub order_amount: Option<Amount>,
    pub at: Time,
    pub costs: Costs,
}

impl Movement {
    pub(super) fn new(kind: MovementKind, id: &str, owner: Owner, money: Money, at: Time) -> Self {
        let key = format!("{kind}/{id}");
        Self {
            key,
            kind,
            owner,
            id: id.to_owned(),
            money,
            order_amount: None,
            at,
            costs: Costs::default(),
        }
    }
}

/// Reads pages of `size`, each from its offset, until one is short.
pub(super) async fn every_page<T, Page: Future<Output = Result<Vec<T>, Fault>>>(
    size: usize,
    page: impl Fn(usize) -> Page,
) -> Result<Vec<T>, Fault> {
    const MOST_PAGES: usize = 100;
    let mut all = Vec::new();
    for _ in 0..MOST_PAGES {
        let items = page(all.len()).await?;
        let is_last = items.len() < size;
        all.extend(items);
        if is_last {
            return Ok(all);
        }
    }
    Err(Fault::Unknown("its pages never end".into()))
}
