//! A payment: one Cornerstone transaction, with everything that belongs to it.

use std::sync::Arc;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{
    cornerstone::{Buyer, Failure, Item, Outcome, PaymentRequest, ReturnUrl, WebhookEvent},
    ids::{AccountName, CartId, OrderRef, PaymentRef, ProviderName, RefundRef, UniqueId},
    money::{Amount, Currency, Money, SignedAmount},
    state::{
        Cause, Charge, Dispute, Ground, Listed, Mode, Nearby, Order, OrderState, PaymentState,
        Posting, Refund, RequestRecord, RequestState, Time, WebhookTopic, Window,
    },
    text,
};

#[derive(Clone, Debug)]
pub struct Payment {
    pub purchase: Arc<Purchase>,
    pub standing: Standing,
    pub orders: Vec<Order>,
    pub charges: Vec<Charge>,
    pub refunds: Vec<Refund>,
    pub disputes: Vec<Dispute>,
    pub requests: Vec<RequestRecord>,
    pub nearby: Nearby,
    /// Written by reconciliation, and by no change.
    pub listed: Vec<Listed>,
    /// Its entries in the ledger.
    pub posted: Vec<Posting>,
    /// A change is stored only if this is still the stored version.
    pub version: i32,
}

/// What Cornerstone asked for. It never changes, except that `buyer` is erased.
#[derive(Clone, Debug, Deserialize)]
pub struct Purchase {
    pub reference: PaymentRef,
    pub token: String,
    pub account: AccountName,
    /// The account's at the time. Releases that did not record it leave `None`.
    pub mode: Option<Mode>,
    pub unique_id: UniqueId,
    pub cart_id: Option<CartId>,
    pub fingerprint: String,
    pub key_id: Option<String>,
    pub amount: Amount,
    pub currency: Currency,
    pub tax: Option<SignedAmount>,
    pub fee: Option<SignedAmount>,
    pub locale: Option<String>,
    pub return_url: ReturnUrl,
    pub logo_url: Option<String>,
    pub items: Vec<Item>,
    pub buyer: Option<Buyer>,
    pub created_at: Time,
    pub deadline: Time,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Standing {
    pub state: PaymentState,
    /// Why it is closing or has failed. On a paid one, it marks money that came late.
    pub failure: Option<Failure>,
    /// The order whose money pays for the purchase.
    pub paid_order: Option<OrderRef>,
    /// What the learner's browser was last sent back with.
    pub returned: Option<Outcome>,
    /// The payment that had already paid for the same purchase.
    pub repeats: Option<PaymentRef>,
}

impl Purchase {
    pub fn new(
        account: &AccountName,
        mode: Mode,
        request: &PaymentRequest,
        now: Time,
        window: TimeDelta,
    ) -> Self {
        Self {
            reference: PaymentRef::for_request(account, &request.unique_id, &request.fingerprint),
            token: text::time_ordered(now, 29).to_ascii_lowercase(),
            account: account.clone(),
            mode: Some(mode),
            unique_id: request.unique_id.clone(),
            cart_id: request.cart_id.clone(),
            fingerprint: request.fingerprint.clone(),
            key_id: request.key_id.clone(),
            amount: request.money.amount,
            currency: request.money.currency,
            tax: request.tax,
            fee: request.fee,
            locale: request.locale.clone(),
            return_url: request.return_url.clone(),
            logo_url: request.logo_url.clone(),
            items: request.items.clone(),
            buyer: Some(request.buyer.clone()),
            created_at: now,
            deadline: now + window,
        }
    }

    pub fn money(&self) -> Money {
        Money { amount: self.amount, currency: self.currency }
    }

    /// Equal for requests that may be tries at one purchase. Cornerstone may use a cart's id again,
    /// or send none. `None` if too little is known to tell, or there is nothing to pay.
    pub fn key(&self) -> Option<i64> {
        let name = self.buyer.as_ref().and_then(|buyer| buyer.name.as_deref());
        let learner = self.email().or(name).map(str::to_lowercase);
        let is_known = self.cart_id.is_some() || learner.is_some() && !self.items.is_empty();
        let mut items: Vec<_> =
            self.items.iter().map(|i| (&i.loid, &i.title, i.quantity)).collect();
        items.sort_unstable();
        let amount = self.amount.trimmed();
        let parts = (&self.account, &self.cart_id, self.currency, amount, learner, items);
        let digest = Sha256::digest(serde_json::to_vec(&parts).ok()?);
        (is_known && !self.amount.is_zero()).then_some(i64::from_be_bytes(*digest.first_chunk()?))
    }

    pub fn email(&self) -> Option<&str> {
        let buyer = self.buyer.as_ref()?;
        buyer.email.as_deref().or(buyer.shipping_email.as_deref())
    }

    pub fn topic(&self) -> WebhookTopic {
        WebhookTopic { event: WebhookEvent::Payment, unique_id: self.unique_id.clone() }
    }

    pub fn window(&self) -> Window {
        Window { created_at: self.created_at, deadline: self.deadline }
    }
}

/// Compares the records that the rules change.
impl PartialEq for Payment {
    fn eq(&self, other: &Self) -> bool {
        let Self {
            purchase: _,
            nearby: _,
            listed: _,
            posted: _,
            standing,
            orders,
            charges,
            refunds,
            disputes,
            requests,
            version,
        } = other;
        (&self.standing, &self.orders, &self.charges) == (standing, orders, charges)
            && (&self.refunds, &self.disputes, &self.requests) == (refunds, disputes, requests)
            && self.version == *version
    }
}

impl Payment {
    pub fn order(&self, reference: &OrderRef) -> Option<&Order> {
        self.orders.iter().find(|order| order.reference == *reference)
    }

    pub fn refund(&self, reference: &RefundRef) -> Option<&Refund> {
        self.refunds.iter().find(|refund| refund.reference == *reference)
    }

    /// The order that the learner has been shown and can still pay. There is never a second.
    pub fn live_order(&self) -> Option<&Order> {
        self.orders.iter().find(|order| order.is_live())
    }

    pub fn paid_order(&self) -> Option<&Order> {
        self.order(self.standing.paid_order.as_ref()?)
    }

    pub fn paid_at(&self) -> Option<Time> {
        let charged = self.charges_of(self.paid_order()?).map(|charge| charge.created_at).min();
        Some(charged.unwrap_or(self.purchase.created_at))
    }

    /// A test account can have a provider that moves real money, so the provider's word counts.
    pub fn mode(&self) -> Option<Mode> {
        let order = self.paid_order().or(self.orders.iter().max_by_key(|o| o.paid().is_some()));
        order.map_or(self.purchase.mode, |order| self.mode_of(order))
    }

    pub fn mode_of(&self, order: &Order) -> Option<Mode> {
        order.abilities.mode.or(self.purchase.mode)
    }

    /// Why this provider cannot take the payment, if it has said so.
    pub fn refusal_by(&self, provider: &ProviderName) -> Option<Ground> {
        self.orders.iter().filter(|order| order.provider == *provider).find_map(|o| o.refused_for)
    }

    pub fn request(&self, unique_id: &UniqueId) -> Option<&RequestRecord> {
        self.requests.iter().find(|request| request.unique_id == *unique_id)
    }

    pub fn refund_caused_by(&self, cause: &Cause) -> Option<&Refund> {
        self.refunds.iter().find(|refund| refund.cause == *cause)
    }

    pub fn refund_known_as(&self, order: &Order, provider_id: &str) -> Option<&Refund> {
        self.refunds_of(order).find(|refund| refund.provider_id.as_deref() == Some(provider_id))
    }

    pub fn refunds_of(&self, order: &Order) -> impl Iterator<Item = &Refund> {
        self.refunds.iter().filter(|refund| refund.order_reference == order.reference)
    }

    pub fn charges_of(&self, order: &Order) -> impl Iterator<Item = &Charge> {
        self.charges.iter().filter(|charge| charge.order_reference == order.reference)
    }

    pub fn disputes_of(&self, order: &Order) -> impl Iterator<Item = &Dispute> {
        self.disputes.iter().filter(|dispute| dispute.order_reference == order.reference)
    }

    pub fn listed_for(&self, order: &Order) -> impl Iterator<Item = &Listed> {
        self.listed.iter().filter(|row| row.order_reference == order.reference)
    }

    /// Whether Cornerstone is still waiting to hear how a refund went.
    pub fn awaits(&self, refund: &Refund, now: Time) -> bool {
        self.requests.iter().any(|request| {
            request.refund.as_ref() == Some(&refund.reference)
                && request.state == RequestState::Waiting
                && now < request.deadline
        })
    }

    /// Whether the learner can only wait for the provider.
    pub fn is_undecided(&self) -> bool {
        match self.standing.state {
            PaymentState::Open => {
                self.live_order().is_some_and(|order| order.state == OrderState::Processing)
            }
            PaymentState::Closing | PaymentState::Held => true,
            PaymentState::Failed | PaymentState::Paid | PaymentState::TooLate => false,
        }
    }

    /// What may be signed for Cornerstone now: nothing while the learner has still to act, and
    /// no fresh success once money has gone back.
    pub fn outcome(&self) -> Option<Outcome> {
        let reference = self.purchase.reference.to_string();
        match self.standing.state {
            PaymentState::Open | PaymentState::Closing | PaymentState::Held => {
                self.is_undecided().then_some(Outcome::Pending { reference })
            }
            PaymentState::Paid => (!self.is_refunded())
                .then_some(Outcome::Success { reference, amount: self.purchase.amount }),
            PaymentState::Failed | PaymentState::TooLate => {
                self.standing.failure.map(Outcome::Failure)
            }
        }
    }
}
