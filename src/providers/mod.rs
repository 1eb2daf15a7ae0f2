//! What a payment provider must be able to do, and what it may lack.
//!
//! A provider only translates. When to call, what to retry and what a result means for the
//! payment are decided once, in `state` and `flows::ask_provider`.

mod adapter;
mod call;
mod cashfree;
pub mod contact;
mod fault;
mod finzen;
mod hyperswitch;
mod json;
mod link;
mod listing;
mod notice;
mod payconnect;
pub mod qr;
mod razorpay;
mod registry;
mod sandbox;
mod section;
mod units;

use std::net::IpAddr;

use async_trait::async_trait;

use crate::{
    cornerstone::{Buyer, Failure},
    money::Money,
    state::{
        Abilities, DisputeReport, Mode, Opened, Order, OrderReport, Purchase, Refund, RefundReport,
        Urgency,
    },
    store::Draw,
};

pub use adapter::trial;
pub use call::{Call, Drawn};
pub use fault::Fault;
pub use listing::{ListedPage, Listing, Movement, Owner, Report};
pub use notice::{BadNotice, Documents, Incoming, News, Notice, Verdict};
pub use registry::Providers;
pub use sandbox::Simulated;

#[async_trait]
pub trait Provider: Send + Sync {
    fn profile(&self) -> &Profile;

    /// For one that must be asked what it is. Until this has worked, it seems to lack much.
    async fn prepare(&self, _call: &Call) -> Result<(), Fault> {
        Ok(())
    }

    /// Asks that again, if it is time to.
    async fn refresh(&self, _call: &Call) {}

    /// Whether it can charge exactly this.
    fn takes(&self, money: Money) -> Result<(), Failure>;

    async fn open(&self, call: &Call, order: &NewOrder) -> Result<Opened, Fault>;

    /// The rate-limited call with which it will begin. A wrong guess only wastes allowance.
    fn first_draw(&self, _step: Step, _order: &Order, _urgency: Urgency) -> Option<Draw> {
        None
    }

    fn lookups(&self) -> Option<&dyn Lookups> {
        None
    }

    fn closing(&self) -> Option<&dyn Closing> {
        None
    }

    /// Without these, an operator makes each refund by hand.
    fn refunds(&self) -> Option<&dyn Refunds> {
        None
    }

    fn disputes(&self) -> Option<&dyn Disputes> {
        None
    }

    fn listing(&self) -> Option<&dyn Listing> {
        None
    }

    fn probing(&self) -> Option<&dyn Probing> {
        None
    }

    /// If so, their absence is trouble. `None` until the provider has said.
    fn sends_notices(&self) -> Option<bool> {
        Some(self.profile().simulator.is_none())
    }

    /// Verifies a webhook, and says what it is about.
    fn read_notice(&self, incoming: &Incoming) -> Result<Notice, BadNotice>;
}

#[derive(Clone, Copy)]
pub enum Step {
    /// For the first time.
    Open,
    /// Of an order that is not paid.
    LookUp,
}

#[async_trait]
pub trait Lookups: Sync {
    async fn look_up(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault>;
}

#[async_trait]
pub trait Closing: Sync {
    /// Asks for the order to be closed, and says where it then stands: it may have been paid.
    async fn close(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault>;

    /// Leaves it open if closing would not end every attempt at it.
    async fn close_if_final(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        self.close(call, order).await
    }
}

#[async_trait]
pub trait Refunds: Sync {
    /// Must never pay twice for one `refund.reference`.
    async fn refund(
        &self,
        call: &Call,
        order: &Order,
        refund: &Refund,
    ) -> Result<RefundReport, Fault>;

    /// `None` only if the provider has the order, and says that it has no such refund.
    async fn look_up_refund(
        &self,
        call: &Call,
        order: &Order,
        refund: &Refund,
    ) -> Result<Option<RefundReport>, Fault>;

    /// Every refund of the order, whoever asked for it.
    async fn refunds_of(&self, call: &Call, order: &Order) -> Result<Vec<RefundReport>, Fault>;
}

#[async_trait]
pub trait Disputes: Sync {
    async fn disputes_of(&self, call: &Call, order: &Order) -> Result<Vec<DisputeReport>, Fault>;
}

#[async_trait]
pub trait Probing: Sync {
    /// Shows that the credentials are accepted, by a call that changes nothing.
    async fn probe(&self, call: &Call) -> Result<(), Fault>;
}

#[derive(Default)]
pub struct Profile {
    /// What the learner sees in the choice of providers.
    pub label: String,
    /// Why a live account may not use it, as the key at fault and the reason.
    pub unfit_for_live: Option<&'static str>,
    /// Its settings would show test keys, so any others move real money.
    pub shows_mode: bool,
    /// It is Quoin's own sandbox.
    pub simulator: Option<sandbox::Simulator>,
    /// Every refund has its final result at once.
    pub instant_refunds: bool,
    /// Opening one reference twice gives one order.
    pub reopens: bool,
    /// Whoever knows an order's reference can read its return address, so that must grant nothing.
    pub reveals_return_url: bool,
    pub poll_seconds: u16,
    /// The most decimal places that its API can carry.
    pub most_places: u32,
    pub script: Option<CheckoutScript>,
    /// The body that it wants in answer to a notice, given the status and any cause.
    pub acknowledgement: Option<fn(axum::http::StatusCode, &str) -> serde_json::Value>,
    /// For `quoin check`: what an administrator should confirm before going live.
    pub warnings: Vec<String>,
}

/// For a provider whose own script takes the learner to its checkout.
pub struct CheckoutScript {
    pub src: String,
    /// Defines `window.launchCheckout(session, mode)`.
    pub launcher: &'static str,
    pub mode: &'static str,
    /// Content-Security-Policy sources that it needs, by directive.
    pub policy: Vec<(&'static str, String)>,
}

pub struct NewOrder<'a> {
    pub order: &'a Order,
    pub purchase: &'a Purchase,
    pub buyer: &'a Buyer,
    pub buyer_address: IpAddr,
    pub return_url: String,
    pub notify_url: String,
}

impl dyn Provider + '_ {
    pub fn abilities(&self) -> Abilities {
        Abilities {
            reopen: self.profile().reopens,
            look_up: self.lookups().is_some(),
            close: self.closing().is_some(),
            refund: self.refunds().is_some(),
            poll_seconds: self.profile().poll_seconds,
            mode: match self.profile().unfit_for_live {
                Some(_) => Some(Mode::Test),
                None => self.profile().shows_mode.then_some(Mode::Live),
            },
        }
    }
}

impl Profile {
    /// Whether the amount reaches the provider without rounding.
    pub fn carries(&self, money: Money) -> bool {
        money.is_payable() && money.amount.places() <= self.most_places
    }

    /// The usual answer to [`Provider::takes`].
    fn takes(&self, money: Money, takes_currency: bool) -> Result<(), Failure> {
        if !takes_currency || money.currency.places().is_none() {
            return Err(Failure::UnsupportedCurrency);
        }
        self.carries(money).then_some(()).ok_or(Failure::UnsupportedAmount)
    }
}
