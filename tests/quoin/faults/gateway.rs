//! Each provider's stand-in, as the stories and the audit see it.

use reqwest::RequestBuilder;
use serde_json::Value;

use super::{
    allowance::Allowance,
    scanned::{Issuer, Scanned},
};
use crate::support::{
    Seen,
    cashfree::{self, Cashfree},
    hosted::{
        self, Hosted, Kind,
        books::{Refunding, Tried},
    },
    mishap::Weather,
};

#[derive(Clone)]
pub enum Gateway {
    Cashfree(Cashfree),
    Hosted(Hosted),
    Scanned(Scanned),
}

pub struct Order {
    pub id: String,
    /// Cornerstone's id.
    pub purchase: String,
    pub paise: i64,
    pub is_paid: bool,
    pub is_closed: bool,
    pub refunds: Vec<Refund>,
}

pub struct Refund {
    pub id: String,
    pub paise: i64,
    pub status: Refunding,
}

/// In Cashfree's words.
const REFUND_STATUSES: [(Refunding, &str); 4] = [
    (Refunding::Pending, "PENDING"),
    (Refunding::Done, "SUCCESS"),
    (Refunding::Failed, "CANCELLED"),
    (Refunding::InReview, "ONHOLD"),
];

impl Order {
    pub fn refunded(&self) -> i64 {
        self.refunds
            .iter()
            .filter(|refund| refund.status != Refunding::Failed)
            .map(|refund| refund.paise)
            .sum()
    }
}

impl Gateway {
    /// The provider's name, and its table.
    pub fn settings(&self, allowance: &Allowance) -> (&str, String) {
        match self {
            Self::Cashfree(own) => ("india", own.settings("cashfree") + &allowance.by_operation()),
            Self::Hosted(own) if own.kind == Kind::Adapter => {
                own.inner().books.adapter.calls_per_minute = allowance.as_an_adapter_states_it();
                ("link", own.settings())
            }
            Self::Hosted(own) => ("link", own.settings() + &allowance.for_each_operation()),
            Self::Scanned(own) => own.settings(),
        }
    }

    pub fn is(&self, kind: Kind) -> bool {
        matches!(self, Self::Hosted(own) if own.kind == kind)
    }

    /// Otherwise it takes the refund, and holds it.
    pub fn refuses_refunds_for_want_of_funds(&self) -> bool {
        self.is(Kind::Razorpay) || self.is(Kind::Adapter)
    }

    pub fn scanned(&self) -> Option<&Scanned> {
        if let Self::Scanned(own) = self { Some(own) } else { None }
    }

    /// It takes pesos, cannot be asked about an order, and repeats a notice until it is taken.
    pub fn payconnect(&self) -> Option<&Scanned> {
        self.scanned().filter(|own| matches!(own.issuer, Issuer::PayConnect(_)))
    }

    pub fn weather<T>(&self, change: impl FnOnce(&mut Weather) -> T) -> T {
        match self {
            Self::Cashfree(own) => change(&mut own.inner().weather),
            Self::Hosted(own) => change(&mut own.inner().weather),
            Self::Scanned(own) => own.weather(change),
        }
    }

    pub fn order_on(&self, page: &Seen) -> Option<String> {
        match self {
            Self::Cashfree(_) => cashfree::order_on(page),
            Self::Hosted(_) => hosted::order_on(page),
            Self::Scanned(own) => own.order_on(page),
        }
    }

    pub fn orders(&self) -> Vec<Order> {
        let ids: Vec<_> = match self {
            Self::Cashfree(own) => own.inner().books.orders.keys().cloned().collect(),
            Self::Hosted(own) => own.inner().books.orders.keys().cloned().collect(),
            Self::Scanned(own) => return own.orders(""),
        };
        ids.iter().map(|id| self.order(id)).collect()
    }

    pub fn order(&self, id: &str) -> Order {
        match self {
            Self::Cashfree(own) => {
                let order = own.order(id);
                let status =
                    |word| REFUND_STATUSES.iter().find(|(_, known)| *known == word).unwrap().0;
                Order {
                    purchase: order.request["order_tags"]["cornerstone_id"]
                        .as_str()
                        .unwrap()
                        .into(),
                    paise: order.paise,
                    is_paid: order.status == "PAID",
                    is_closed: order.status == "TERMINATED",
                    refunds: order
                        .refunds
                        .into_iter()
                        .map(|r| Refund { id: r.id, paise: r.paise, status: status(r.status) })
                        .collect(),
                    id: order.id,
                }
            }
            Self::Hosted(own) => {
                let order = own.order(id);
                Order {
                    paise: order.units,
                    is_paid: order.charge().is_some(),
                    is_closed: !own.is_payable(id) && order.last_try() != Some(Tried::Processing),
                    refunds: order
                        .refunds
                        .into_iter()
                        .map(|r| Refund {
                            id: r.reference.unwrap(),
                            paise: r.units,
                            status: r.status,
                        })
                        .collect(),
                    purchase: order.purchase,
                    id: order.reference,
                }
            }
            Self::Scanned(own) => own.orders(id).into_iter().find(|order| order.id == id).unwrap(),
        }
    }

    /// `status` is in Cashfree's words. Gives the notice, unless the order took no attempt.
    pub fn attempt(&self, order: &str, status: &'static str) -> Option<Value> {
        match (self, status) {
            (Self::Cashfree(own), _) => own.attempt(order, status),
            (Self::Hosted(own), "SUCCESS") => own.attempt(order, Tried::Taken),
            (Self::Hosted(own), "PENDING") => own.attempt(order, Tried::Processing),
            (Self::Hosted(own), _) => own.attempt(order, Tried::Declined),
            (Self::Scanned(own), _) => Some(own.attempt(&self.order(order), status)),
        }
    }

    pub fn settle_refund(&self, order: &str, id: &str, status: Refunding) -> Value {
        match self {
            Self::Cashfree(own) => own.settle_refund(
                order,
                id,
                REFUND_STATUSES.iter().find(|(known, _)| *known == status).unwrap().1,
            ),
            Self::Hosted(own) => own.settle_refund(order, id, status),
            Self::Scanned(_) => unreachable!("it has no refunds"),
        }
    }

    pub fn run_short_of_funds(&self, order: &str) {
        match self {
            Self::Cashfree(own) => own.change(order, |order| order.short_of_funds = true),
            Self::Hosted(own) => own.change(order, |order| order.short_of_funds = true),
            Self::Scanned(_) => unreachable!("it has no refunds"),
        }
    }

    pub fn webhook(&self, quoin_url: &str, event: &Value) -> RequestBuilder {
        match self {
            Self::Cashfree(_) => cashfree::webhook(quoin_url, cashfree::SECRET, event.to_string()),
            Self::Hosted(own) => own.webhook(quoin_url, hosted::SECRET, event.to_string()),
            Self::Scanned(own) => own.webhook(quoin_url, event),
        }
    }
}
