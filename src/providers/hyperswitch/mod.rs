//! Hyperswitch, a router in front of many processors, by its payment links. Written for API v1.

mod api;
mod disputes;
mod listing;
mod notices;
mod payments;
mod refunds;
mod status;

use std::num::NonZeroU32;

use anyhow::{Context, Result};
use async_trait::async_trait;
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;

use self::api::Api;
use super::{
    BadNotice, Call, Closing, Disputes, Fault, Incoming, Listing, Lookups, NewOrder, Notice,
    Probing, Profile, Provider, Refunds, Step,
    call::Pace,
    section::{Currencies, Environment, Section},
    units::MinorUnits,
};
use crate::{
    config::{Code, Secret, WebUrl},
    cornerstone::Failure,
    money::Money,
    state::{Opened, Order, Urgency},
    store::Draw,
};

const UNITS: MinorUnits = MinorUnits {
    no_places: "BIF CLP DJF GNF IRR JPY KMF KRW MGA PYG RWF UGX VND VUV XAF XOF XPF",
    three_places: "BHD IQD JOD KWD LYD OMR TND",
};
/// Those of ISO 4217 that it does not know.
const LACKS: &str = "BOV CHE CHW COU MXV USN UYI UYW VED XAD XCG ZWG";
const MOST_UNITS: u64 = 999_999_999;
/// For each of eight kinds of call. Together they keep within its 80 a second.
const CALLS_PER_MINUTE: NonZeroU32 = NonZeroU32::new(600).unwrap();
const UNAUTHENTICATED: &str = "three_d_secure is not set. Unless the profile's 3DS Decision Manager asks for it, \
    cards whose bank demands it are declined.";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    environment: Environment,
    api_key: Secret,
    profile_id: Code,
    webhook_secret: Secret,
    #[serde(default)]
    other_webhook_secrets: Vec<Secret>,
    api_url: Option<WebUrl>,
    #[serde(default)]
    currencies: Currencies,
    calls_per_minute: Option<NonZeroU32>,
    three_d_secure: Option<bool>,
}

struct Hyperswitch {
    profile: Profile,
    api: Api,
    webhook_secrets: Vec<SecretString>,
    currencies: Currencies,
}

pub fn build(section: Section) -> Result<Box<dyn Provider>> {
    let settings: Settings = section.read()?;
    let host = match settings.environment {
        Environment::Sandbox => "https://sandbox.hyperswitch.io",
        Environment::Production => "https://api.hyperswitch.io",
    };
    let url = WebUrl::or(settings.api_url, host)?.base().context("api_url")?;
    let key = section.secrets.read_for_header(&settings.api_key).context("api_key")?;
    let mut host_words = url.url().host_str().unwrap_or_default().split(['.', '-']);
    let profile = Profile {
        label: section.label("Hyperswitch"),
        unfit_for_live: match () {
            () if settings.environment == Environment::Sandbox => Some("environment is sandbox"),
            () if host_words.any(|word| word == "sandbox") => Some("api_url is a sandbox"),
            () if !url.is_https() => Some("api_url is not https"),
            () if key.expose_secret().starts_with("snd_") => Some("api_key is a sandbox key"),
            () => None,
        },
        shows_mode: true,
        reopens: true,
        reveals_return_url: true,
        poll_seconds: 5,
        most_places: 3,
        warnings: settings
            .currencies
            .warning()
            .into_iter()
            .chain(settings.three_d_secure.is_none().then_some(UNAUTHENTICATED))
            .map(str::to_owned)
            .collect(),
        ..Profile::default()
    };
    let pace = Pace::new(&key, settings.calls_per_minute.unwrap_or(CALLS_PER_MINUTE));
    let api = Api {
        url,
        key,
        profile_id: settings.profile_id.0,
        pace,
        three_d_secure: settings.three_d_secure,
    };
    let webhook_secrets =
        section.webhook_secrets(&settings.webhook_secret, &settings.other_webhook_secrets)?;
    Ok(Box::new(Hyperswitch { profile, api, webhook_secrets, currencies: settings.currencies }))
}

#[async_trait]
impl Provider for Hyperswitch {
    fn profile(&self) -> &Profile {
        &self.profile
    }

    fn takes(&self, money: Money) -> Result<(), Failure> {
        let currency = money.currency;
        let is_known = UNITS.agrees_with_iso(currency) && !currency.is_among(LACKS);
        self.profile.takes(money, is_known && self.currencies.has(currency))?;
        let fits = UNITS.count(money).is_some_and(|units| units <= MOST_UNITS);
        fits.then_some(()).ok_or(Failure::UnsupportedAmount)
    }

    async fn open(&self, call: &Call, order: &NewOrder) -> Result<Opened, Fault> {
        self.api.open(call, order).await
    }

    fn first_draw(&self, step: Step, _: &Order, urgency: Urgency) -> Option<Draw> {
        let operation = match step {
            Step::Open => "create_payment",
            Step::LookUp => "get_payment",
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
            .verify::<hmac::Hmac<sha2::Sha512>>("x-webhook-signature-512", &self.webhook_secrets)?;
        Ok(notices::read(incoming))
    }
}
