//! The providers as Quoin reaches them, over a network that fails.

use async_trait::async_trait;
use chrono::TimeDelta;

use super::books::{self, Books, Kind};
use crate::{
    cornerstone::Failure,
    money::Money,
    providers::{
        BadNotice, Call, Closing, Disputes, Fault, Incoming, Lookups, NewOrder, Notice, Profile,
        Provider, Refunds,
    },
    simulation::{
        chance::{Fault as Mishap, MINUTE, SECOND},
        link::{Link, TRIP},
    },
    state::{
        Attempt, DisputeReport, Ground, Handoff, Opened, Order, OrderReport, OrderState, QrImage,
        Refund, RefundReport, RefundStatus, Urgency,
    },
};

const CALL_TIMEOUT: TimeDelta = TimeDelta::seconds(8);

pub struct Api {
    kind: Kind,
    link: Link,
    profile: Profile,
}

impl Api {
    pub fn new(kind: Kind, link: Link) -> Self {
        let profile = Profile { reopens: kind == Kind::Able, most_places: 2, ..Profile::default() };
        Self { kind, link, profile }
    }

    /// A short allowance has nothing for routine polls, little for deadlines, and a brief queue
    /// for those who wait.
    fn wait_for_allowance(&self, urgency: Urgency) -> Option<TimeDelta> {
        let world = &self.link.world;
        if world.strikes(Mishap::RateLimit) {
            return Some(world.dice.within(&[MINUTE]));
        }
        let (refused, wait) = match urgency {
            Urgency::Routine => (100, MINUTE),
            Urgency::Timely => (80, MINUTE),
            Urgency::Urgent => (30, SECOND),
        };
        let is_refused = world.strikes(Mishap::ShortAllowance) && world.dice.percent(refused);
        is_refused.then(|| world.dice.within(&[wait]))
    }

    async fn call<T: std::fmt::Debug + 'static>(
        &self,
        call: &Call<'_>,
        what: &str,
        serve: impl FnOnce(&mut Books) -> T + Send + 'static,
    ) -> Result<T, Fault> {
        let (world, urgency) = (&self.link.world, call.urgency);
        self.link.survive().await;
        if let Some(wait) = self.wait_for_allowance(urgency) {
            return Err(Fault::Limited {
                until: world.now() + wait,
                imposed: false,
                in_doubt: false,
            });
        }
        world.progress.borrow_mut().calls.push(urgency);
        world.pause(&[TRIP]).await;
        if world.strikes(Mishap::Unauthorised) {
            return Err(Fault::KeysRefused("HTTP 401".into()));
        }
        if what != "open" && world.strikes(Mishap::WrongKeys) {
            return Err(if what == "refund" {
                Fault::Refused("no such order".into())
            } else {
                Fault::WrongKeys
            });
        }
        if world.strikes(Mishap::LostMessage) {
            // Either it never arrives, or it is served after Quoin has stopped waiting.
            if world.dice.percent(60) {
                let later = world.clone();
                tokio::spawn(async move {
                    later.pause(&[TRIP, SECOND * 30]).await;
                    serve(&mut later.at_provider());
                });
            }
            world.sleep(CALL_TIMEOUT).await;
            return Err(Fault::Unknown("timed out".into()));
        }
        let answer = serve(&mut world.at_provider());
        world.log(format_args!("{urgency:?} call to {what}: {answer:?}"));
        world.pause(&[if world.strikes(Mishap::LateMessage) { CALL_TIMEOUT } else { TRIP }]).await;
        Ok(answer)
    }

    async fn read(
        &self,
        call: &Call<'_>,
        order: &Order,
        close: bool,
    ) -> Result<OrderReport, Fault> {
        let is_idle = call.urgency != Urgency::Urgent && order.state != OrderState::Processing;
        let name = (order.provider.clone(), order.reference.clone());
        let read = self.call(call, if close { "close" } else { "look up" }, move |books| {
            let mut orders = books.orders.iter_mut();
            let order = orders.find(|o| (&o.provider, &o.reference) == (&name.0, &name.1))?;
            order.is_closed |= close;
            Some(match order.report() {
                OrderReport::Unpaid(_) if is_idle && !order.is_closed => {
                    OrderReport::Unpaid(Attempt::Unseen)
                }
                report => report,
            })
        });
        read.await?.ok_or(Fault::Unknown("no such order".into()))
    }
}

#[async_trait]
impl Provider for Api {
    fn profile(&self) -> &Profile {
        &self.profile
    }

    fn takes(&self, _: Money) -> Result<(), Failure> {
        Ok(())
    }

    async fn open(&self, call: &Call, new: &NewOrder) -> Result<Opened, Fault> {
        if self.link.world.strikes(Mishap::OverLimit) {
            return Err(Fault::Declined(Ground::Amount, "HTTP 400".into()));
        }
        let order = books::Order::new(self.kind, new);
        let opened = self.call(call, "open", |books| books.open(order)).await?;
        let is_payable = opened.ok_or(Fault::Refused("the reference is taken".into()))?;
        let handoff = match self.kind {
            Kind::Able => Handoff::Simulator,
            _ => Handoff::Qr { image: QrImage::Text(String::new()), app_link: None },
        };
        Ok(Opened { provider_id: None, handoff: is_payable.then_some(handoff) })
    }

    fn lookups(&self) -> Option<&dyn Lookups> {
        (self.kind != Kind::OnlyNotifies).then_some(self)
    }

    fn closing(&self) -> Option<&dyn Closing> {
        (self.kind == Kind::Able).then_some(self)
    }

    fn refunds(&self) -> Option<&dyn Refunds> {
        (self.kind == Kind::Able).then_some(self)
    }

    fn disputes(&self) -> Option<&dyn Disputes> {
        (self.kind == Kind::Able).then_some(self)
    }

    /// The model's notices are handed to the flow already read.
    fn read_notice(&self, _: &Incoming) -> Result<Notice, BadNotice> {
        Err(BadNotice::Unexpected)
    }
}

#[async_trait]
impl Lookups for Api {
    async fn look_up(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        self.read(call, order, false).await
    }
}

#[async_trait]
impl Closing for Api {
    async fn close(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        self.read(call, order, true).await
    }
}

#[async_trait]
impl Refunds for Api {
    async fn refund(&self, call: &Call, _: &Order, refund: &Refund) -> Result<RefundReport, Fault> {
        use RefundStatus::{Accepted, OnHold, Succeeded};
        let is_new = self.link.world.books.borrow().find_refund(&refund.reference).is_none();
        if is_new && self.link.world.strikes(Mishap::LowBalance) {
            return Err(Fault::Declined(Ground::Balance, "HTTP 400".into()));
        }
        let status = self.link.world.dice.pick(&[Succeeded, Succeeded, Accepted, Accepted, OnHold]);
        let new = books::Refund::of(refund, status);
        let made = self.call(call, "refund", |books| books.refund(new)).await?;
        made.ok_or(Fault::Refused("refused".into()))
    }

    async fn look_up_refund(
        &self,
        call: &Call,
        _: &Order,
        refund: &Refund,
    ) -> Result<Option<RefundReport>, Fault> {
        let reference = refund.reference.clone();
        self.call(call, "find a refund", move |books| books.find_refund(&reference)).await
    }

    async fn refunds_of(&self, call: &Call, order: &Order) -> Result<Vec<RefundReport>, Fault> {
        let order = order.reference.clone();
        let list =
            move |books: &mut Books| books.refunds_of(&order).map(|r| r.report.clone()).collect();
        self.call(call, "list refunds", list).await
    }
}

#[async_trait]
impl Disputes for Api {
    async fn disputes_of(&self, call: &Call, order: &Order) -> Result<Vec<DisputeReport>, Fault> {
        let all = self.call(call, "list disputes", |books| books.disputes.clone()).await?;
        let own = all.into_iter().filter(|(disputed, _)| *disputed == order.reference);
        Ok(own.map(|(_, report)| report).collect())
    }
}
