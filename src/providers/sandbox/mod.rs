//! A provider that moves no money. It keeps its own books, and is asked like any other.

mod listing;

use async_trait::async_trait;
use chrono::TimeDelta;
use serde::Deserialize;

use super::{
    BadNotice, Call, Closing, Fault, Incoming, Listing, Lookups, NewOrder, Notice, Profile,
    Provider, Refunds, section::Section,
};
use crate::{
    config::Span,
    cornerstone::Failure,
    money::Money,
    state::{
        Attempt, ChargeReport, Handoff, Opened, Order, OrderReport, QrImage, Refund, RefundReport,
        RefundStatus,
    },
    store::{SandboxOrder, SandboxRefund, SandboxState},
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    #[serde(default)]
    refunds: Settling,
    #[serde(default = "Span::seconds::<3>")]
    delay: Span,
    #[serde(default)]
    qr: bool,
    #[serde(default)]
    payouts: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Settling {
    #[default]
    AtOnce,
    Later,
    Never,
}

struct Sandbox {
    profile: Profile,
    refund_delay: Option<TimeDelta>,
    qr: bool,
    payouts: bool,
}

pub fn build(section: Section) -> anyhow::Result<Box<dyn Provider>> {
    let Settings { refunds, delay, qr, payouts } = section.read()?;
    let profile = Profile {
        label: section.label("Sandbox"),
        unfit_for_live: Some("kind is sandbox"),
        simulator: Some(Simulator { delay: delay.delta() }),
        instant_refunds: refunds == Settling::AtOnce,
        reopens: true,
        most_places: u32::MAX,
        ..Profile::default()
    };
    let refund_delay = match refunds {
        Settling::AtOnce => Some(TimeDelta::zero()),
        Settling::Later => Some(delay.delta()),
        Settling::Never => None,
    };
    Ok(Box::new(Sandbox { profile, refund_delay, qr, payouts }))
}

/// What a tester makes the pretend bank do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Simulated {
    Approve,
    Decline,
    Delay,
}

/// Stands where a real provider's payment form would.
pub struct Simulator {
    delay: TimeDelta,
}

impl Simulator {
    pub async fn play(
        &self,
        call: &Call<'_>,
        order: &Order,
        what: Simulated,
    ) -> Result<OrderReport, Fault> {
        let (state, settles_at) = match what {
            Simulated::Approve => (SandboxState::Approved, Some(call.now())),
            Simulated::Delay => (SandboxState::Approved, Some(call.now() + self.delay)),
            Simulated::Decline => (SandboxState::Declined, None),
        };
        match call.store.move_sandbox_order(&order.reference, state, settles_at).await? {
            Some(moved) => Ok(order_report(call, order, moved)),
            None => read(call, order).await,
        }
    }
}

async fn read(call: &Call<'_>, order: &Order) -> Result<OrderReport, Fault> {
    let found = call.store.sandbox_order(&order.reference).await?;
    found
        .map(|found| order_report(call, order, found))
        .ok_or_else(|| Fault::Unknown("the sandbox has no such order".into()))
}

fn order_report(
    call: &Call,
    order: &Order,
    SandboxOrder { amount, currency, state, settles_at }: SandboxOrder,
) -> OrderReport {
    match state {
        SandboxState::Open => OrderReport::Unpaid(Attempt::None),
        SandboxState::Declined => OrderReport::Unpaid(Attempt::Failed),
        SandboxState::Closed => OrderReport::Closed,
        SandboxState::Approved if settles_at.is_some_and(|at| at <= call.now()) => {
            let (id, money) = (order.reference.to_string(), Money { amount, currency });
            OrderReport::Paid { money, charges: vec![ChargeReport { id, money }] }
        }
        SandboxState::Approved => OrderReport::Unpaid(Attempt::Running),
    }
}

fn refund_report(call: &Call, found: SandboxRefund) -> RefundReport {
    let settled = found.settles_at.is_some_and(|at| at <= call.now());
    RefundReport {
        lacks_funds: false,
        status: if settled { RefundStatus::Succeeded } else { RefundStatus::Accepted },
        provider_id: found.reference.to_string(),
        reference: Some(found.reference),
        charge_id: None,
        money: Money { amount: found.amount, currency: found.currency },
    }
}

#[async_trait]
impl Provider for Sandbox {
    fn profile(&self) -> &Profile {
        &self.profile
    }

    fn takes(&self, money: Money) -> Result<(), Failure> {
        self.profile.takes(money, true)
    }

    async fn open(&self, call: &Call, new: &NewOrder) -> Result<Opened, Fault> {
        call.store.open_sandbox_order(&new.order.reference, new.purchase.money()).await?;
        let image = QrImage::Text(format!("Test order {}: no money moves", new.order.reference));
        let handoff =
            if self.qr { Handoff::Qr { image, app_link: None } } else { Handoff::Simulator };
        Ok(Opened { provider_id: None, handoff: Some(handoff) })
    }

    fn lookups(&self) -> Option<&dyn Lookups> {
        Some(self)
    }

    fn closing(&self) -> Option<&dyn Closing> {
        Some(self)
    }

    fn refunds(&self) -> Option<&dyn Refunds> {
        Some(self)
    }

    fn listing(&self) -> Option<&dyn Listing> {
        Some(self)
    }

    fn read_notice(&self, _: &Incoming) -> Result<Notice, BadNotice> {
        Err(BadNotice::Unexpected)
    }
}

#[async_trait]
impl Lookups for Sandbox {
    async fn look_up(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        read(call, order).await
    }
}

#[async_trait]
impl Closing for Sandbox {
    async fn close(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        call.store.move_sandbox_order(&order.reference, SandboxState::Closed, None).await?;
        read(call, order).await
    }
}

#[async_trait]
impl Refunds for Sandbox {
    async fn refund(
        &self,
        call: &Call,
        order: &Order,
        refund: &Refund,
    ) -> Result<RefundReport, Fault> {
        let settles_at = self.refund_delay.map(|delay| call.now() + delay);
        let booked = call.store.add_sandbox_refund(
            &order.reference,
            &refund.reference,
            refund.money(),
            settles_at,
        );
        Ok(refund_report(call, booked.await?))
    }

    async fn look_up_refund(
        &self,
        call: &Call,
        _: &Order,
        refund: &Refund,
    ) -> Result<Option<RefundReport>, Fault> {
        let found = call.store.sandbox_refund(&refund.reference).await?;
        Ok(found.map(|found| refund_report(call, found)))
    }

    async fn refunds_of(&self, call: &Call, order: &Order) -> Result<Vec<RefundReport>, Fault> {
        let found = call.store.sandbox_refunds_of(&order.reference).await?;
        Ok(found.into_iter().map(|found| refund_report(call, found)).collect())
    }
}
