//! What the entries on one matter should add up to.

use crate::{
    money::Currency,
    state::{Lines, Matter, Order, Payment, PostingKind, Till, Time},
};

pub struct Position {
    pub matter: Matter,
    pub lines: Lines,
    pub tally: i64,
    pub when: When,
}

#[derive(Clone)]
pub struct When {
    /// For a change that no entry was made with: the time of its record.
    pub recorded: Time,
    /// When the money moved, if the provider says. Otherwise it is when Quoin learns of it.
    pub moved: Option<Time>,
    /// It is part of that matter, and has that one's day.
    pub with: Option<Matter>,
}

impl When {
    pub fn at(time: Time) -> Self {
        Self { recorded: time, moved: Some(time), with: None }
    }
}

impl Payment {
    pub(super) fn matter(
        &self,
        order: &Order,
        currency: Currency,
        kind: PostingKind,
        reference: impl ToString,
    ) -> Matter {
        let (account, provider) = (self.purchase.account.clone(), order.provider.clone());
        Matter {
            till: Till { account, currency, mode: self.mode_of(order), provider },
            kind,
            payment: Some(self.purchase.reference.clone()),
            reference: reference.to_string(),
            item: None,
            payout: None,
        }
    }
}
