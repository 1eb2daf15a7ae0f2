//! Razorpay, by Payment Links.

mod api;
mod disputes;
mod links;
mod listing;
mod notices;
mod payments;
mod refunds;
#[cfg(test)]
mod samples;

use std::num::NonZeroU32;

use anyhow::{Context, Result, ensure};
use async_trait::async_trait;
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;

use self::api::Api;
use super::{
    BadNotice, Call, Closing, Disputes, Fault, Incoming, Listing, Lookups, NewOrder, Notice,
    Probing, Profile, Provider, Refunds, Step,
    call::Pace,
    section::{Currencies, Section},
    units::MinorUnits,
};
use crate::{
    config::{Secret, WebUrl},
    cornerstone::Failure,
    money::{Amount, Money},
    state::{Opened, Order, Urgency},
    store::Draw,
};

const UNITS: MinorUnits = MinorUnits {
    no_places: "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF",
    three_places: "BHD IQD JOD KWD OMR TND",
};
/// What payouts, and so fees, are in.
const HOME_CURRENCY: &str = "INR";
/// Razorpay publishes no figure.
const CALLS_PER_MINUTE: NonZeroU32 = NonZeroU32::new(300).unwrap();

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    key_id: Secret,
    key_secret: Secret,
    webhook_secret: Secret,
    #[serde(default)]
    other_webhook_secrets: Vec<Secret>,
    api_url: Option<WebUrl>,
    #[serde(default)]
    currencies: Currencies,
    calls_per_minute: Option<NonZeroU32>,
}

struct Razorpay {
    profile: Profile,
    api: Api,
    webhook_secrets: Vec<SecretString>,
    currencies: Currencies,
}

pub fn build(section: Section) -> Result<Box<dyn Provider>> {
    let (settings, secrets): (Settings, _) = (section.read()?, section.secrets);
    let url =
        WebUrl::or(settings.api_url, "https://api.razorpay.com/v1")?.base().context("api_url")?;
    let key_id = secrets.read_for_header(&settings.key_id).context("key_id")?;
    let is_test = key_id.expose_secret().starts_with("rzp_test_");
    ensure!(
        is_test || key_id.expose_secret().starts_with("rzp_live_"),
        "key_id: must begin with rzp_test_ or rzp_live_"
    );
    let few_links = "test mode allows only 30 links in all, and each press of Pay uses one.";
    let warnings = settings.currencies.warning().into_iter().chain(is_test.then_some(few_links));
    let profile = Profile {
        label: section.label("Razorpay"),
        unfit_for_live: match () {
            () if is_test => Some("key_id is a test key"),
            () if !url.is_https() => Some("api_url is not https"),
            () => None,
        },
        shows_mode: true,
        reopens: true,
        poll_seconds: 5,
        // With three decimals, the last must be 0.
        most_places: 2,
        warnings: warnings.map(str::to_owned).collect(),
        ..Profile::default()
    };
    let api = Api {
        url,
        pace: Pace::new(&key_id, settings.calls_per_minute.unwrap_or(CALLS_PER_MINUTE)),
        key_id,
        key_secret: secrets.read_for_header(&settings.key_secret).context("key_secret")?,
    };
    let webhook_secrets =
        section.webhook_secrets(&settings.webhook_secret, &settings.other_webhook_secrets)?;
    Ok(Box::new(Razorpay { profile, api, webhook_secrets, currencies: settings.currencies }))
}

#[async_trait]
impl Provider for Razorpay {
    fn profile(&self) -> &Profile {
        &self.profile
    }

    fn takes(&self, money: Money) -> Result<(), Failure> {
        let Money { amount, currency } = money;
        self.profile
            .takes(money, self.currencies.has(currency) && UNITS.agrees_with_iso(currency))?;
        let is_enough = amount >= Amount::ONE || currency.code() != HOME_CURRENCY;
        is_enough.then_some(()).ok_or(Failure::UnsupportedAmount)
    }

    async fn open(&self, call: &Call, order: &NewOrder) -> Result<Opened, Fault> {
        self.api.open(call, order).await
    }

    fn first_draw(&self, step: Step, _: &Order, urgency: Urgency) -> Option<Draw> {
        let operation = match step {
            Step::Open => "create_link",
            Step::LookUp => "get_link",
        };
        Some(self.api.pace.at(urgency).draw(operation))
    }

    fn lookups(&self) -> Option<&dyn Lookups> {
        Some(&self.api)
    }

    fn closing(&self) -> Option<&dyn Closing> {
        Some(&self.api)
    }

    fn refunds(&self) -> Option<&dyn Refunds> {
        Some(&self.api)
    }

    fn disputes(&self) -> Option<&dyn Disputes> {
        Some(&self.api)
    }

    fn listing(&self) -> Option<&dyn Listing> {
        Some(&self.api)
    }

    fn probing(&self) -> Option<&dyn Probing> {
        Some(&self.api)
    }

    fn read_notice(&self, incoming: &Incoming) -> Result<Notice, BadNotice> {
        incoming
            .verify::<hmac::Hmac<sha2::Sha256>>("x-razorpay-signature", &self.webhook_secrets)?;
        Ok(notices::read(incoming))
    }
}
