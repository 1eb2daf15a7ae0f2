//! What a finished payment's page adds, so that it can be printed as a receipt.

use chrono_tz::Tz;

use crate::{
    money::Money,
    state::{Payment, RefundState, Time},
};

pub struct Receipt {
    pub date: String,
    pub refunds: Vec<Returned>,
}

pub struct Returned {
    /// A message's id.
    pub label: &'static str,
    pub date: String,
    pub money: Money,
}

impl Receipt {
    pub fn of(payment: &Payment, zone: Tz) -> Self {
        // In a form that no country misreads.
        let shown = |time: Time, form| time.with_timezone(&zone).format(form).to_string();
        let order = payment.paid_order();
        let charge = order.and_then(|order| payment.charges_of(order).next());
        let paid_at = charge.map_or(payment.purchase.created_at, |charge| charge.created_at);
        // The return of a second charge is no refund of the purchase.
        let own = payment.refunds.iter().filter(|refund| {
            payment.is_refunded() && order.is_some_and(|order| refund.counts_against(order))
        });
        let refunds = own.map(|refund| Returned {
            label: if refund.state == RefundState::Succeeded {
                "receipt-refunded"
            } else {
                "receipt-refunding"
            },
            date: shown(refund.created_at, "%F"),
            money: refund.money(),
        });
        Self { date: shown(paid_at, "%F %R %Z"), refunds: refunds.collect() }
    }
}
