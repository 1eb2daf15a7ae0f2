//! An adapter: its owner's own web service, between Quoin and any provider. docs/adapter.md is
//! the protocol.

mod endpoint;
mod handoff;
mod link;
mod listing;
mod orders;
mod outgoings;
mod protocol;
mod signature;
pub mod trial;

use anyhow::Result;
use async_trait::async_trait;

use self::{endpoint::Endpoint, link::Link, protocol::Ability};
use super::{
    BadNotice, Call, Closing, Disputes, Fault, Incoming, Listing, Lookups, NewOrder, News, Notice,
    Probing, Profile, Provider, Refunds, section::Section,
};
use crate::{
    cornerstone::Failure,
    ids::OrderRef,
    money::Money,
    state::{Claim, Mode, Opened},
};

struct Adapter {
    link: Link,
    undescribed: Profile,
    test: Profile,
    live: Profile,
}

pub fn build(section: Section) -> Result<Box<dyn Provider>> {
    let profile = |mode: Option<Mode>| Profile {
        label: section.label("Online payment"),
        unfit_for_live: (mode == Some(Mode::Test)).then_some("adapter is in test mode"),
        shows_mode: mode.is_some(),
        reopens: true,
        // An adapter is trusted to report its provider, and not with the learner's page.
        reveals_return_url: true,
        poll_seconds: 2,
        most_places: 4,
        ..Profile::default()
    };
    Ok(Box::new(Adapter {
        link: Link::new(Endpoint::read(&section)?),
        undescribed: profile(None),
        test: profile(Some(Mode::Test)),
        live: profile(Some(Mode::Live)),
    }))
}

impl Adapter {
    fn if_able(&self, ability: Ability) -> Option<&Link> {
        self.link.known()?.description.has(ability).then_some(&self.link)
    }
}

#[async_trait]
impl Provider for Adapter {
    fn profile(&self) -> &Profile {
        match self.link.mode() {
            None => &self.undescribed,
            Some(Mode::Test) => &self.test,
            Some(Mode::Live) => &self.live,
        }
    }

    async fn prepare(&self, call: &Call) -> Result<(), Fault> {
        if self.link.known().is_some() {
            return Ok(());
        }
        self.link.describe(call).await.map_err(|fault| match fault {
            Fault::Unknown(cause) => Fault::NotSent(cause),
            other => other,
        })
    }

    async fn refresh(&self, call: &Call) {
        if !self.link.is_known_lately() {
            // The last description serves meanwhile, and real calls show the trouble.
            let _ = self.link.describe(call).await;
        }
    }

    /// One that is down is still offered, since "no provider takes this" would end the payment.
    fn takes(&self, money: Money) -> Result<(), Failure> {
        let known = self.link.known();
        let has_currency =
            known.is_none_or(|it| it.description.currencies.contains(&money.currency));
        self.profile().takes(money, has_currency)
    }

    async fn open(&self, call: &Call, order: &NewOrder) -> Result<Opened, Fault> {
        self.link.open(call, order).await
    }

    fn lookups(&self) -> Option<&dyn Lookups> {
        Some(&self.link)
    }

    fn closing(&self) -> Option<&dyn Closing> {
        Some(self.if_able(Ability::Close)?)
    }

    fn refunds(&self) -> Option<&dyn Refunds> {
        Some(self.if_able(Ability::Refund)?)
    }

    fn disputes(&self) -> Option<&dyn Disputes> {
        Some(self.if_able(Ability::Disputes)?)
    }

    fn listing(&self) -> Option<&dyn Listing> {
        Some(self.if_able(Ability::List)?)
    }

    fn probing(&self) -> Option<&dyn Probing> {
        Some(self)
    }

    fn sends_notices(&self) -> Option<bool> {
        Some(self.link.known()?.description.has(Ability::Notices))
    }

    fn read_notice(&self, incoming: &Incoming) -> Result<Notice, BadNotice> {
        let keys = &self.link.endpoint.keys;
        let id =
            keys.verify(incoming.headers, incoming.body, incoming.at).ok_or(BadNotice::Forged)?;
        let notice = protocol::Notice::read(incoming.body).ok_or(BadNotice::Malformed)?;
        let news = OrderRef::parse(&notice.reference).map_or(News::Nothing, |order| News::Order {
            order: Some(order),
            charge_id: None,
            provider_id: None,
            claim: Some(Claim::Change { part: notice.about, id }),
        });
        Ok(Notice { summary: format!("Notice of a change to a {}", notice.about), news })
    }
}

#[async_trait]
impl Probing for Adapter {
    async fn probe(&self, call: &Call) -> Result<(), Fault> {
        self.link.describe(call).await
    }
}
