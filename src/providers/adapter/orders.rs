//! Opening, reading and closing orders.

use async_trait::async_trait;
use serde_json::{Map, Value};

use super::{
    link::Link,
    protocol::{self, Message, OpenedOrder, OrderStatus, Refusal, Standing},
};
use crate::{
    ids::OrderRef,
    money::Money,
    providers::{Call, Closing, Fault, Lookups, NewOrder},
    state::{Attempt, ChargeReport, Ground, Mode, Opened, Order, OrderReport, Time},
    text,
};

const LONGEST_TEXT: usize = 200;

/// What `open` tells an adapter.
pub struct Opening<'a> {
    pub money: Money,
    pub description: &'a str,
    /// Name, e-mail address and phone.
    pub customer: [Option<&'a str>; 3],
    pub locale: Option<&'a str>,
    pub expires_at: Time,
    pub return_url: &'a str,
    pub notice_url: &'a str,
}

impl Opening<'_> {
    pub fn message(&self, order: &OrderRef) -> Message {
        let line = |text| text::truncated(text, LONGEST_TEXT).replace(char::is_control, " ");
        let customer = ["name", "email", "phone"].into_iter().zip(self.customer);
        let customer: Map<_, Value> =
            customer.filter_map(|(name, value)| Some((name.into(), line(value?).into()))).collect();
        let description = Some(self.description).filter(|text| !text.trim().is_empty());
        (Message::about("open", order).of(self.money))
            .with("description", line(description.unwrap_or(order)))
            .with("customer", customer)
            .with("locale", self.locale.map(line))
            .with("expires_at", protocol::time(self.expires_at))
            .with("return_url", self.return_url)
            .with("notice_url", self.notice_url)
    }
}

impl Link {
    pub async fn open(&self, call: &Call<'_>, new: &NewOrder<'_>) -> Result<Opened, Fault> {
        let NewOrder { order, purchase, buyer, .. } = new;
        let mode =
            order.abilities.mode.ok_or_else(|| Fault::NotSent("its mode is unknown".into()))?;
        if (purchase.mode, mode) == (Some(Mode::Live), Mode::Test) {
            return Err(self.turn_away_live_purchase(call).await);
        }
        let titles: Vec<_> = purchase.items.iter().map(|item| item.title.as_str()).collect();
        let opening = Opening {
            money: purchase.money(),
            description: &titles.join(", "),
            customer: [&buyer.name, &buyer.email, &buyer.phone].map(Option::as_deref),
            locale: purchase.locale.as_deref(),
            expires_at: purchase.deadline,
            return_url: &new.return_url,
            notice_url: &new.notify_url,
        };
        let answer = self.ask(call, Some(mode), opening.message(&order.reference)).await?;
        let opened: OpenedOrder = answer.map_err(|why| match why {
            Refusal::Amount => Fault::Declined(Ground::Amount, why.cause()),
            Refusal::Account => Fault::Declined(Ground::Account, why.cause()),
            _ => Fault::Refused(why.cause()),
        })?;
        // No learner is shown it, so it cannot be paid.
        if opened.money() != purchase.money() {
            return Err(Fault::Declined(
                Ground::Amount,
                format!("the adapter opened {}", opened.money()),
            ));
        }
        let handoff = opened.handoff.map(|offered| offered.checked(mode)).transpose();
        let handoff = handoff.map_err(|cause| Fault::Unknown(cause.into()))?;
        Ok(Opened { provider_id: opened.id.map(|id| id.0), handoff })
    }

    /// A refusal is final for the payment, so it does not rest on an old description.
    async fn turn_away_live_purchase(&self, call: &Call<'_>) -> Fault {
        match self.describe(call).await.map(|()| self.mode()) {
            Ok(Some(Mode::Live)) => Fault::NotSent("the adapter has changed to live mode".into()),
            Ok(_) => Fault::Declined(Ground::Account, "the adapter is in test mode".into()),
            Err(fault) => fault,
        }
    }

    async fn report(
        &self,
        call: &Call<'_>,
        operation: &'static str,
        order: &Order,
    ) -> Result<OrderReport, Fault> {
        let status: OrderStatus = self.ask_about(call, operation, order).await?;
        status.report().map_err(|cause| Fault::Unknown(cause.into()))
    }
}

impl OrderStatus {
    /// What was paid is the first charge, so that no adapter can vouch for a sum by echoing it.
    pub fn report(self) -> Result<OrderReport, &'static str> {
        let charges = self.charges.into_iter().flatten();
        let charges: Vec<_> =
            charges.map(|charge| ChargeReport { money: charge.money(), id: charge.id.0 }).collect();
        match (self.status, charges.first()) {
            (Standing::Paid, Some(first)) if first.money.amount.is_zero() => {
                Err("the answer is `paid`, with a charge of nothing")
            }
            (Standing::Paid, Some(first)) => Ok(OrderReport::Paid { money: first.money, charges }),
            (Standing::Paid, None) => Err("the answer is `paid`, with no charge"),
            (_, Some(_)) => Err("the answer has a charge, and is not `paid`"),
            (Standing::Unpaid, None) => Ok(OrderReport::Unpaid(Attempt::None)),
            (Standing::Pending, None) => Ok(OrderReport::Unpaid(Attempt::Running)),
            (Standing::Closed, None) => Ok(OrderReport::Closed),
        }
    }
}

#[async_trait]
impl Lookups for Link {
    async fn look_up(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        self.report(call, "look_up", order).await
    }
}

#[async_trait]
impl Closing for Link {
    async fn close(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        self.report(call, "close", order).await
    }
}
