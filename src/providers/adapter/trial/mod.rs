//! `quoin try-adapter`: sends an adapter what Quoin sends on a bad day, and judges its answers.

mod exchange;
mod guards;
mod listing;
mod orders;
mod payment;
mod refunds;
mod visitors;

use std::{net::SocketAddr, time::Duration};

use anyhow::{Context, Result, bail, ensure};
use chrono::{TimeDelta, Utc};

use self::{
    exchange::{Caller, Checked, Miss},
    visitors::Visitors,
};
use super::{
    endpoint::Endpoint,
    orders::Opening,
    protocol::{Ability, Description, Message},
};
use crate::{
    config::{Secrets, WebUrl, is_same_choice},
    ids::{OrderRef, PaymentRef},
    money::{Amount, Currency, Money},
    providers::section::Section,
    state::Mode,
    text,
};

/// In minor units. As a float, 19.99 times 100 is just under it.
const USUAL_PRICE: u64 = 1999;
const LEAST_PRICE: u64 = 100;

pub struct Plan {
    pub amount: Option<Amount>,
    pub currency: Option<Currency>,
    /// For the test payment.
    pub wait: Duration,
    pub listen: SocketAddr,
    pub public_url: Option<WebUrl>,
}

#[derive(Default)]
pub struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub untried: usize,
}

struct Trial {
    caller: Caller,
    description: Description,
    price: Price,
    visitors: Visitors,
    wait: Duration,
}

#[derive(Clone, Copy)]
struct Price {
    units: u64,
    places: u32,
    currency: Currency,
}

/// `table` is the provider's, from the settings.
pub async fn run(table: toml::Table, secrets: &Secrets, plan: Plan) -> Result<Tally> {
    let (kind, section) = Section::new(table, secrets)?;
    ensure!(kind.is_some_and(|kind| is_same_choice(&kind, "adapter")), "kind: is not \"adapter\"");
    let (caller, mut tally) = (Caller::new(Endpoint::read(&section)?)?, Tally::default());
    let described = caller.send(Message::new("describe")).await;
    if described.mode() == Some(Mode::Live) {
        bail!("the adapter is live, and this would move real money. Give it test keys");
    }
    let description = described.result::<Description>("a description").and_then(|description| {
        description.checked().map_err(|cause| described.miss(format!("a description, but {cause}")))
    });
    let Some(description) = tally.judge("It describes itself", description) else {
        return Ok(tally);
    };
    let trial = Trial {
        price: Price::of(&plan, &description)?,
        visitors: Visitors::listen(&plan, caller.keys().clone()).await?,
        wait: plan.wait,
        caller,
        description,
    };
    trial.try_guards(&mut tally).await;
    trial.try_orders(&mut tally).await;
    trial.try_a_payment(&mut tally).await;
    for ability in Ability::ALL.into_iter().filter(|ability| !trial.offers(*ability)) {
        println!("not offered  {ability}");
    }
    Ok(tally)
}

impl Tally {
    fn judge<T>(&mut self, claim: &str, checked: Checked<T>) -> Option<T> {
        let (count, word, more) = match &checked {
            Ok(_) => (&mut self.passed, "passed", String::new()),
            Err(Miss::Untried(why)) => (&mut self.untried, "NOT TRIED", format!("\n    {why}")),
            Err(Miss::Failed { sent, came, expected }) => (
                &mut self.failed,
                "FAILED",
                format!(
                    "\n    sent:      {sent}\n    came back: {came}\n    expected:  {expected}"
                ),
            ),
        };
        *count += 1;
        println!("{word:<13}{claim}{more}");
        checked.ok()
    }
}

impl Price {
    fn of(plan: &Plan, description: &Description) -> Result<Self> {
        let currency = plan.currency.or(description.currencies.first().copied());
        let currency = currency.filter(|currency| description.currencies.contains(currency));
        let currency = currency.context("--currency: the adapter does not list it")?;
        let places =
            currency.places().with_context(|| format!("{currency} is no currency to pay in"))?;
        let units = plan.amount.map_or(Some(USUAL_PRICE), |amount| amount.in_units(places));
        let units = units.filter(|units| *units >= LEAST_PRICE);
        let units = units.with_context(|| {
            format!("--amount: expected {LEAST_PRICE} or more whole minor units")
        })?;
        Ok(Self { units, places, currency })
    }

    fn money(self) -> Money {
        let amount = Amount::parse(&self.units.to_string()).unwrap_or_default();
        Money { amount: amount.shifted(self.places), currency: self.currency }
    }

    /// As `units` are of the usual price.
    fn part(self, units: u64) -> Self {
        Self { units: self.units.saturating_mul(units) / USUAL_PRICE, ..self }
    }

    fn plus_one(self) -> Self {
        Self { units: self.units + 1, ..self }
    }
}

fn new_order() -> OrderRef {
    PaymentRef::for_request(&"trial".into(), &"".into(), &text::random(20)).as_str().into()
}

impl Trial {
    fn offers(&self, ability: Ability) -> bool {
        self.description.has(ability)
    }

    fn opening(&self, order: &OrderRef, price: Price) -> Message {
        let opening = Opening {
            money: price.money(),
            description: "A test of Quoin's adapter: café & <tea>",
            customer: [Some("Zoë O'Test"), Some("learner@example.com"), None],
            locale: Some("en-US"),
            expires_at: Utc::now()
                + TimeDelta::from_std(self.wait).unwrap_or_default()
                + TimeDelta::minutes(10),
            return_url: &self.visitors.url("/return"),
            notice_url: &self.visitors.url("/notice"),
        };
        opening.message(order)
    }
}
