//! Creating, reading and cancelling payment links. A link is one of Quoin's orders.

use async_trait::async_trait;
use chrono::TimeDelta;
use reqwest::Method;
use serde::Deserialize;
use serde_json::json;

use super::{
    UNITS,
    api::{Api, Collection},
    payments::{self, ORDER_NOTE, PaymentEntity},
};
use crate::{
    ids::OrderRef,
    money::{Currency, Money},
    providers::{Call, Closing, Fault, Lookups, NewOrder, json::Id, link, units::Units},
    state::{Attempt, ChargeReport, Opened, Order, OrderReport, OrderState, Time, Urgency},
};

/// Razorpay refuses an expiry less than 15 minutes ahead, so Quoin cancels links itself.
const EXPIRY_AFTER_DEADLINE: TimeDelta = TimeDelta::minutes(16);

#[derive(Deserialize)]
pub struct LinkEntity {
    pub id: Id,
    reference_id: Option<String>,
    status: String,
    amount: Units,
    currency: Currency,
    short_url: Option<String>,
    callback_url: Option<String>,
    /// It appears once the page has been opened.
    order_id: Option<String>,
    /// The captured ones. A search leaves them out.
    payments: Option<Vec<Captured>>,
}

#[derive(Deserialize)]
struct Captured {
    payment_id: Id,
    amount: Units,
    status: String,
}

#[derive(Deserialize)]
pub struct Found {
    payment_links: Vec<LinkEntity>,
}

impl LinkEntity {
    /// Razorpay ignores its letter case.
    pub fn reference(&self) -> Option<OrderRef> {
        OrderRef::parse(&self.reference_id.as_deref()?.to_ascii_uppercase())
    }

    fn is_for(&self, order: &Order) -> bool {
        self.reference().as_ref() == Some(&order.reference)
    }

    fn checked(self, order: &Order) -> Result<Self, Fault> {
        let other = || Fault::Unknown("the answer is about another link".into());
        self.is_for(order).then_some(self).ok_or_else(other)
    }

    fn money(&self) -> Money {
        UNITS.money(self.amount, self.currency)
    }

    /// Oldest first. Either list can lag behind the other, and the payments' word counts.
    fn charges(&self, payments: &[PaymentEntity]) -> Vec<ChargeReport> {
        let listed = payments.iter().filter(|payment| payment.is_taken());
        let listed = listed.map(|payment| (&payment.id, payment.money()));
        let only_here = self.payments.iter().flatten().filter(|own| {
            own.status == "captured" && payments.iter().all(|other| other.id != own.payment_id)
        });
        let only_here =
            only_here.map(|own| (&own.payment_id, UNITS.money(own.amount, self.currency)));
        listed
            .chain(only_here)
            .map(|(id, money)| ChargeReport { id: id.to_string(), money })
            .collect()
    }

    /// Money can arrive on a link in any state, and a paid one may hold only an authorisation.
    fn report(&self, payments: &[PaymentEntity], now: Time) -> OrderReport {
        let (charges, asked) = (self.charges(payments), self.money());
        if let Some(&ChargeReport { money: taken, .. }) = charges.first() {
            // It is more where the payer bears the fee, and less with an offer. No link takes part
            // of its amount, and one that did could not be cancelled.
            let is_enough =
                taken.amount >= asked.amount || matches!(&*self.status, "paid" | "cancelled");
            return match taken.currency == asked.currency {
                true if is_enough => OrderReport::Paid { money: asked, charges },
                // The link can lag behind its payments.
                true if self.status == "created" => OrderReport::Unpaid(Attempt::Running),
                _ => OrderReport::Paid { money: taken, charges },
            };
        }
        let is_open = self.status == "created";
        match (self.status.as_str(), payments::standing(payments, is_open, now)) {
            ("cancelled" | "expired", Attempt::None | Attempt::Failed) => OrderReport::Closed,
            (_, attempt) if is_open || attempt == Attempt::Authorised => {
                OrderReport::Unpaid(attempt)
            }
            _ => OrderReport::Unpaid(Attempt::Running),
        }
    }
}

impl Api {
    pub async fn open(&self, call: &Call<'_>, new: &NewOrder<'_>) -> Result<Opened, Fault> {
        let link = self.find_or_create(call, new).await?;
        let provider_id = Some(link.id.to_string());
        // One made before the database was restored leads back to a page that is gone.
        let is_ours = link.callback_url.as_ref().is_none_or(|url| *url == new.return_url);
        if !is_ours || link.status != "created" {
            return Ok(Opened { provider_id, handoff: None });
        }
        if link.money() != new.purchase.money() {
            return Err(Fault::Refused("the link that came back is for another amount".into()));
        }
        Ok(Opened { provider_id, handoff: Some(link::handoff(link.short_url, &self.url)?) })
    }

    /// A repeated reference is refused, so no try can make a second link.
    async fn find_or_create(
        &self,
        call: &Call<'_>,
        new: &NewOrder<'_>,
    ) -> Result<LinkEntity, Fault> {
        let NewOrder { order, purchase, .. } = new;
        if order.tries > 1
            && let Some(earlier) = self.search(call, order).await?
        {
            return Ok(earlier);
        }
        let body = json!({
            "amount": UNITS.count(purchase.money()).ok_or_else(Fault::inexact)?,
            "currency": purchase.currency,
            "reference_id": order.reference,
            "description": format!("Order {}", purchase.reference),
            "expire_by": (purchase.deadline + EXPIRY_AFTER_DEADLINE).timestamp(),
            "accept_partial": false,
            "notify": { "sms": false, "email": false },
            "reminder_enable": false,
            "notes": { ORDER_NOTE: order.reference, "cornerstone_id": purchase.unique_id },
            "callback_url": new.return_url,
            "callback_method": "get",
        });
        let request = self.post(call, "/payment_links", &body);
        let fault = match self.send::<LinkEntity>(call, "create_link", request).await {
            Ok(Ok(link)) => return link.checked(order),
            Ok(Err(rejection)) if rejection.may_be_duplicate() => rejection.unknown(),
            Ok(Err(rejection)) => rejection.refusing_order(),
            Err(unknown @ Fault::Unknown(_)) => unknown,
            Err(other) => return Err(other),
        };
        self.search(call, order).await?.ok_or(fault)
    }

    /// The filter may be ignored, and the list may lag.
    async fn search(&self, call: &Call<'_>, order: &Order) -> Result<Option<LinkEntity>, Fault> {
        let path = format!("/payment_links?reference_id={}", order.reference);
        let Found { payment_links } = self.read(call, "find_link", &path).await?;
        Ok(payment_links.into_iter().find(|link| link.is_for(order)))
    }

    async fn link_path(&self, call: &Call<'_>, order: &Order) -> Result<String, Fault> {
        let id = match &order.provider_id {
            Some(id) => Some(id.clone()),
            None => self.search(call, order).await?.map(|link| link.id.to_string()),
        };
        let id = id.ok_or_else(|| Fault::Unknown("no link has this reference".into()))?;
        Ok(format!("/payment_links/{id}"))
    }

    async fn link(&self, call: &Call<'_>, order: &Order) -> Result<LinkEntity, Fault> {
        let path = self.link_path(call, order).await?;
        let link = self.get::<LinkEntity>(call, "get_link", &path).await?;
        link.map_err(|rejection| rejection.about(order))?.checked(order)
    }

    /// Oldest first.
    async fn payments(
        &self,
        call: &Call<'_>,
        link: &LinkEntity,
    ) -> Result<Vec<PaymentEntity>, Fault> {
        let Some(id) = link.order_id.as_deref().filter(|id| !id.is_empty()) else {
            return Ok(Vec::new());
        };
        let id = Id::try_from(id.to_owned()).map_err(|cause| Fault::Unknown(cause.into()))?;
        let Collection::<PaymentEntity> { mut items } =
            self.read(call, "get_payments", &format!("/orders/{id}/payments")).await?;
        items.sort_by_key(PaymentEntity::created_at);
        Ok(items)
    }

    /// After a second charge, the first may be the one that was given back.
    pub async fn other_payment_with(
        &self,
        call: &Call<'_>,
        order: &Order,
        money: Money,
    ) -> Result<Option<Id>, Fault> {
        let payments = self.payments(call, &self.link(call, order).await?).await?;
        let is_other = |payment: &PaymentEntity| order.charge_id != Some(payment.id.to_string());
        Ok(payments
            .into_iter()
            .find(|payment| is_other(payment) && payment.has_left(money))
            .map(|payment| payment.id))
    }

    /// The payments that refunds and disputes of the order can name.
    pub async fn payment_ids(&self, call: &Call<'_>, order: &Order) -> Result<Vec<String>, Fault> {
        let payments = self.payments(call, &self.link(call, order).await?).await?;
        let ids = payments.iter().filter(|payment| payment.may_have_outgoings());
        let mut ids: Vec<_> = ids.map(|payment| payment.id.to_string()).collect();
        ids.extend(order.charge_id.clone().filter(|id| !ids.contains(id)));
        Ok(ids)
    }
}

#[async_trait]
impl Lookups for Api {
    async fn look_up(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        let link = self.link(call, order).await?;
        let is_idle = call.urgency == Urgency::Routine && order.state == OrderState::Payable;
        if is_idle && link.status == "created" {
            return Ok(OrderReport::Unpaid(Attempt::Unseen));
        }
        Ok(link.report(&self.payments(call, &link).await?, call.now()))
    }
}

#[async_trait]
impl Closing for Api {
    async fn close(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        let url = self.url.join(&format!("{}/cancel", self.link_path(call, order).await?));
        let request = call.request(Method::POST, &url).header("content-length", "0");
        // A refusal means paid or closed already. Only a fetch is sure to name the attempts.
        let _ = self.send::<serde::de::IgnoredAny>(call, "cancel_link", request).await;
        let link = self.link(call, order).await?;
        Ok(link.report(&self.payments(call, &link).await?, call.now()))
    }

    async fn close_if_final(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        let link = self.link(call, order).await?;
        let payments = self.payments(call, &link).await?;
        match payments::standing(&payments, false, call.now()) {
            Attempt::None | Attempt::Failed => self.close(call, order).await,
            _ => Ok(link.report(&payments, call.now())),
        }
    }
}
