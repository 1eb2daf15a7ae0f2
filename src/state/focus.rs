//! A change with one order, refund or request in hand. The record is found once, here, so the
//! rules about it cannot miss. Records are only ever appended, so a place stays good.

use std::ops::{Deref, DerefMut};

use super::{Change, Order, Refund, RequestRecord};
use crate::ids::{OrderRef, RefundRef, UniqueId};

/// The payment has no such record.
#[derive(Debug)]
pub struct Missing(pub &'static str);

macro_rules! focus {
    ($name:ident on $outer:ty, as $target:ty: $get:ident, $get_mut:ident, $records:ident of $record:ty) => {
        pub struct $name<'c> {
            outer: $outer,
            place: usize,
        }

        impl $name<'_> {
            pub fn $get(&self) -> &$record {
                &self.outer.payment.$records[self.place]
            }

            pub(super) fn $get_mut(&mut self) -> &mut $record {
                &mut self.outer.payment.$records[self.place]
            }
        }

        impl<'c> Deref for $name<'c> {
            type Target = $target;

            fn deref(&self) -> &$target {
                &self.outer
            }
        }

        impl<'c> DerefMut for $name<'c> {
            fn deref_mut(&mut self) -> &mut $target {
                &mut self.outer
            }
        }
    };
}

focus!(OnOrder on &'c mut Change, as Change: order, order_mut, orders of Order);
focus!(OnRefund on OnOrder<'c>, as OnOrder<'c>: refund, refund_mut, refunds of Refund);
focus!(OnRequest on &'c mut Change, as Change: request, request_mut, requests of RequestRecord);

impl Change {
    pub fn on_order(&mut self, reference: &OrderRef) -> Result<OnOrder<'_>, Missing> {
        self.order_where(|order| order.reference == *reference).ok_or(Missing("order"))
    }

    pub fn on_refund(&mut self, reference: &RefundRef) -> Result<OnRefund<'_>, Missing> {
        let place = self.payment.refunds.iter().position(|refund| refund.reference == *reference);
        let place = place.ok_or(Missing("refund"))?;
        let order = self.payment.refunds[place].order_reference.clone();
        Ok(OnRefund { outer: self.on_order(&order)?, place })
    }

    pub fn on_request(&mut self, id: &UniqueId) -> Result<OnRequest<'_>, Missing> {
        let place = self.payment.requests.iter().position(|request| request.unique_id == *id);
        Ok(OnRequest { place: place.ok_or(Missing("refund request"))?, outer: self })
    }

    pub fn order_where(&mut self, is_it: impl Fn(&Order) -> bool) -> Option<OnOrder<'_>> {
        Some(OnOrder { place: self.payment.orders.iter().position(is_it)?, outer: self })
    }

    pub(super) fn each_order(&mut self, mut rule: impl FnMut(OnOrder)) {
        (0..self.payment.orders.len()).for_each(|place| rule(OnOrder { outer: self, place }));
    }

    pub(super) fn each_request(&mut self, mut rule: impl FnMut(OnRequest)) {
        (0..self.payment.requests.len()).for_each(|place| rule(OnRequest { outer: self, place }));
    }
}

impl OnOrder<'_> {
    /// Among this order's.
    pub(super) fn refund_where(&mut self, is_it: impl Fn(&Refund) -> bool) -> Option<OnRefund<'_>> {
        let place =
            self.refund_places().into_iter().find(|place| is_it(&self.payment.refunds[*place]))?;
        Some(self.refund_at(place))
    }

    pub(super) fn add_refund(&mut self, refund: Refund) -> OnRefund<'_> {
        self.payment.refunds.push(refund);
        self.refund_at(self.payment.refunds.len() - 1)
    }

    pub(super) fn each_refund(&mut self, mut rule: impl FnMut(OnRefund)) {
        self.refund_places().into_iter().for_each(|place| rule(self.refund_at(place)));
    }

    pub(super) fn each_refund_newest_first(&mut self, mut rule: impl FnMut(OnRefund)) {
        self.refund_places().into_iter().rev().for_each(|place| rule(self.refund_at(place)));
    }

    fn refund_places(&self) -> Vec<usize> {
        let (refunds, own) = (&self.payment.refunds, &self.order().reference);
        (0..refunds.len()).filter(|place| refunds[*place].order_reference == *own).collect()
    }

    fn refund_at(&mut self, place: usize) -> OnRefund<'_> {
        OnRefund { outer: OnOrder { outer: self.outer, place: self.place }, place }
    }
}
