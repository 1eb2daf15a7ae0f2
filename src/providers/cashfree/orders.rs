//! Creating, reading and terminating orders.

use async_trait::async_trait;
use chrono::{SecondsFormat, TimeDelta};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    api::{Answer, Api, Operation, Rejection},
    attempts::{self, PaymentEntity},
};
use crate::{
    ids::OrderRef,
    money::{Amount, Currency, Money},
    providers::{
        Call, Closing, Fault, Lookups, NewOrder, Probing,
        contact::{Contact, PLACEHOLDER_PHONE},
        json::{self, Text},
    },
    state::{Attempt, Handoff, Opened, Order, OrderReport, OrderState, Urgency},
};

/// Cashfree refuses an expiry less than 15 minutes ahead, so Quoin terminates orders itself.
const EXPIRY_AFTER_DEADLINE: TimeDelta = TimeDelta::minutes(16);

#[derive(Serialize)]
struct CreateOrder<'a> {
    order_id: &'a str,
    #[serde(serialize_with = "json::number")]
    order_amount: Amount,
    order_currency: Currency,
    customer_details: Customer<'a>,
    order_meta: OrderMeta<'a>,
    order_expiry_time: String,
    order_tags: Value,
}

#[derive(Serialize)]
struct Customer<'a> {
    customer_id: &'a str,
    customer_phone: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    customer_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    customer_email: Option<&'a str>,
}

#[derive(Serialize)]
struct OrderMeta<'a> {
    return_url: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    notify_url: Option<&'a str>,
}

#[derive(Deserialize)]
struct OrderEntity {
    order_id: OrderRef,
    cf_order_id: Option<Text>,
    order_status: String,
    order_amount: Amount,
    order_currency: Currency,
    payment_session_id: Option<String>,
    order_meta: Option<ReturnAddress>,
}

impl OrderEntity {
    fn money(&self) -> Money {
        Money { amount: self.order_amount, currency: self.order_currency }
    }
}

#[derive(Deserialize)]
struct ReturnAddress {
    return_url: Option<String>,
}

impl Api {
    pub async fn open(&self, call: &Call<'_>, new: &NewOrder<'_>) -> Result<Opened, Fault> {
        let entity = self.find_or_create(call, new).await?;
        if entity.order_id != new.order.reference {
            return Err(Fault::Unknown("the answer is about another order".into()));
        }
        // One made before the database was restored leads back to a page that is gone.
        let way_back = entity.order_meta.as_ref().and_then(|meta| meta.return_url.as_deref());
        let is_ours = way_back.is_none_or(|url| url.contains(&new.purchase.token));
        let provider_id = Text::given(entity.cf_order_id.clone());
        if !is_ours || entity.order_status != "ACTIVE" {
            return Ok(Opened { provider_id, handoff: None });
        }
        let as_asked = entity.money() == new.purchase.money();
        match entity.payment_session_id.filter(|session| as_asked && is_session(session)) {
            Some(session) => Ok(Opened { provider_id, handoff: Some(Handoff::Script { session }) }),
            None => Err(Fault::Refused(
                "the order that came back is not the payable one asked for".into(),
            )),
        }
    }

    async fn find_or_create(
        &self,
        call: &Call<'_>,
        new: &NewOrder<'_>,
    ) -> Result<OrderEntity, Fault> {
        if new.order.tries > 1
            && let Ok(earlier) = self.read(call, new.order).await?
        {
            return Ok(earlier);
        }
        let mut created = self.create(call, new, &Contact::of(new)).await?;
        if created.as_ref().is_err_and(|rejection| rejection.code.contains("customer_")) {
            created = self.create(call, new, &Contact::default()).await?;
        }
        match created {
            Err(rejection) if rejection.may_be_duplicate() => {
                self.read(call, new.order).await?.map_err(Rejection::unknown)
            }
            other => other.map_err(|rejection| {
                Fault::refusing_order(&rejection.words, rejection.to_string())
            }),
        }
    }

    async fn create(
        &self,
        call: &Call<'_>,
        new: &NewOrder<'_>,
        contact: &Contact,
    ) -> Answer<OrderEntity> {
        let expiry = new.purchase.deadline + EXPIRY_AFTER_DEADLINE;
        let body = CreateOrder {
            order_id: &new.order.reference,
            order_amount: new.purchase.amount,
            order_currency: new.purchase.currency,
            customer_details: Customer {
                customer_id: &new.purchase.reference,
                customer_phone: contact.phone.as_deref().unwrap_or(PLACEHOLDER_PHONE),
                customer_name: contact.name.as_deref(),
                customer_email: contact.email.as_deref(),
            },
            order_meta: OrderMeta {
                return_url: &new.return_url,
                notify_url: Some(new.notify_url.as_str()).filter(|url| url.starts_with("https:")),
            },
            order_expiry_time: expiry.to_rfc3339_opts(SecondsFormat::Secs, true),
            order_tags: json!({ "cornerstone_id": new.purchase.unique_id }),
        };
        self.post(call, Operation::CreateOrder, "/orders", &body, new.order.tries).await
    }

    async fn read(&self, call: &Call<'_>, order: &Order) -> Answer<OrderEntity> {
        self.get(call, Operation::GetOrder, &format!("/orders/{}", order.reference)).await
    }

    async fn read_known(&self, call: &Call<'_>, order: &Order) -> Result<OrderEntity, Fault> {
        self.read(call, order).await?.map_err(|rejection| match rejection.is_not_found() {
            true => Fault::no_such(order, rejection.to_string()),
            false => rejection.unknown(),
        })
    }

    /// "Not found" says nothing of an order's parts unless these keys can see the order.
    pub async fn expect(&self, call: &Call<'_>, order: &Order) -> Result<(), Fault> {
        self.read_known(call, order).await.map(drop)
    }

    async fn attempts(
        &self,
        call: &Call<'_>,
        operation: Operation,
        order: &Order,
    ) -> Result<Vec<PaymentEntity>, Fault> {
        self.list(call, operation, order, "payments").await
    }

    async fn report(
        &self,
        call: &Call<'_>,
        order: &Order,
        entity: OrderEntity,
    ) -> Result<OrderReport, Fault> {
        if entity.order_id != order.reference {
            return Err(Fault::Unknown("the answer is about another order".into()));
        }
        let listed = async |operation| self.attempts(call, operation, order).await;
        // Attempts have a tighter rate limit, so routine polls of an idle order leave them alone.
        let is_idle = call.urgency != Urgency::Urgent && order.state != OrderState::Processing;
        Ok(match entity.order_status.as_str() {
            "PAID" if order.state == OrderState::Paid => {
                attempts::paid(entity.money(), listed(Operation::GetFurtherCharges).await?)
            }
            "PAID" => match listed(Operation::GetCharges).await {
                Err(Fault::Limited { .. }) if !order.is_called_paid() => {
                    OrderReport::Unpaid(Attempt::Unverified)
                }
                listed => attempts::paid(entity.money(), listed?),
            },
            "TERMINATED" => OrderReport::Closed,
            // An attempt begun before the expiry can still succeed.
            "EXPIRED" => match attempts::standing(&listed(Operation::GetAttempts).await?) {
                Attempt::None | Attempt::Failed => OrderReport::Closed,
                open => OrderReport::Unpaid(open),
            },
            "ACTIVE" if is_idle => OrderReport::Unpaid(Attempt::Unseen),
            "ACTIVE" => OrderReport::Unpaid(match listed(Operation::GetAttempts).await {
                Err(Fault::Limited { .. }) => Attempt::Unseen,
                listed => attempts::standing(&listed?),
            }),
            _ => OrderReport::Unpaid(Attempt::Running),
        })
    }
}

fn is_session(text: &str) -> bool {
    !text.is_empty() && text.len() <= 2048 && text.bytes().all(|b| b.is_ascii_graphic())
}

#[async_trait]
impl Lookups for Api {
    async fn look_up(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        // The tighter limit comes first, so that those who wait for it spend nothing else.
        let attempts = match order.is_called_paid() {
            true => Some(self.attempts(call, Operation::GetCharges, order).await?),
            false => None,
        };
        let entity = self.read_known(call, order).await?;
        match attempts
            .filter(|_| entity.order_status == "PAID" && entity.order_id == order.reference)
        {
            Some(attempts) => Ok(attempts::paid(entity.money(), attempts)),
            None => self.report(call, order, entity).await,
        }
    }
}

#[async_trait]
impl Closing for Api {
    async fn close(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        // Termination may already be under way, and then there is only its result to read.
        if order.state == OrderState::Processing
            && let Ok(entity) = self.read(call, order).await?
            && entity.order_status != "ACTIVE"
        {
            return self.report(call, order, entity).await;
        }
        let path = format!("/orders/{}", order.reference);
        match self
            .patch(call, Operation::TerminateOrder, &path, r#"{"order_status":"TERMINATED"}"#)
            .await
        {
            Ok(Ok(entity)) => self.report(call, order, entity).await,
            // It may be paid, or already closed, or closed just now with the answer lost.
            _ => self.look_up(call, order).await,
        }
    }
}

#[async_trait]
impl Probing for Api {
    /// Only Cashfree's own "no such order" shows that the keys were accepted.
    async fn probe(&self, call: &Call) -> Result<(), Fault> {
        match self
            .get::<OrderEntity>(call, Operation::Probe, "/orders/quoin-probe-no-such-order")
            .await?
        {
            Err(rejection) if !rejection.code.contains("not_found") => Err(rejection.unknown()),
            _ => Ok(()),
        }
    }
}
