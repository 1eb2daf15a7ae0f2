//! Cashfree Payments, and Telr's white label of it. Written for API version 2025-01-01.

mod api;
mod attempts;
mod disputes;
mod listing;
mod notices;
mod orders;
mod refunds;

use anyhow::{Context, Result};
use async_trait::async_trait;
use secrecy::SecretString;
use serde::Deserialize;

use self::api::{Api, CallsPerMinute, Operation};
use super::{
    BadNotice, Call, CheckoutScript, Closing, Disputes, Fault, Incoming, Listing, Lookups,
    NewOrder, Notice, Probing, Profile, Provider, Refunds, Step,
    json::Text,
    section::{Currencies, Environment, Section},
};
use crate::{
    config::{Code, Secret, WebUrl},
    cornerstone::Failure,
    money::{Amount, Money},
    state::{Opened, Order, Time, Urgency},
    store::Draw,
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    environment: Environment,
    client_id: Secret,
    client_secret: Secret,
    #[serde(default)]
    other_client_secrets: Vec<Secret>,
    api_url: Option<WebUrl>,
    script_url: Option<WebUrl>,
    api_version: Option<Code>,
    #[serde(default)]
    currencies: Currencies,
    #[serde(default)]
    calls_per_minute: CallsPerMinute,
}

struct Cashfree {
    profile: Profile,
    api: Api,
    /// The API secret, then those still accepted on webhooks during a rotation.
    webhook_secrets: Vec<SecretString>,
    currencies: Currencies,
}

pub fn build(section: Section, brand: &str) -> Result<Box<dyn Provider>> {
    let settings: Settings = section.read()?;
    let (mode, host) = match settings.environment {
        Environment::Sandbox => ("sandbox", "sandbox.cashfree.com"),
        Environment::Production => ("production", "api.cashfree.com"),
    };
    let api_url =
        WebUrl::or(settings.api_url, &format!("https://{host}/pg"))?.base().context("api_url")?;
    let script_url = WebUrl::or(settings.script_url, "https://sdk.cashfree.com/js/v3/cashfree.js")?;
    let secret =
        section.secrets.read_for_header(&settings.client_secret).context("client_secret")?;
    let others =
        section.secrets.read_all(&settings.other_client_secrets).context("other_client_secrets")?;

    let unfit_for_live = match () {
        () if settings.environment == Environment::Sandbox => Some("environment is sandbox"),
        () if !api_url.is_https() => Some("api_url is not https"),
        () if !script_url.is_https() => Some("script_url is not https"),
        () => None,
    };
    let profile = Profile {
        label: section.label(brand),
        unfit_for_live,
        shows_mode: true,
        reopens: true,
        poll_seconds: 5,
        most_places: 2,
        script: Some(checkout_script(&script_url, mode)),
        warnings: settings.currencies.warning().into_iter().map(str::to_owned).collect(),
        ..Profile::default()
    };
    let api = Api {
        url: api_url,
        version: settings.api_version.map_or("2025-01-01".to_owned(), |version| version.0),
        client_id: section.secrets.read_for_header(&settings.client_id).context("client_id")?,
        client_secret: secret.clone(),
        environment: settings.environment,
        limits: settings.calls_per_minute,
    };
    let webhook_secrets = [secret].into_iter().chain(others).collect();
    Ok(Box::new(Cashfree { profile, api, webhook_secrets, currencies: settings.currencies }))
}

fn checkout_script(url: &WebUrl, mode: &'static str) -> CheckoutScript {
    let sdk = url.url().origin().ascii_serialization();
    let hosts = |names: &[&str]| {
        names.iter().map(|name| format!(" https://{name}.cashfree.com")).collect::<String>()
    };
    CheckoutScript {
        src: url.url().to_string(),
        launcher: include_str!("launch.js"),
        mode,
        policy: vec![
            ("script-src", sdk.clone()),
            ("connect-src", sdk.clone() + &hosts(&["api", "sandbox"])),
            ("frame-src", sdk.clone() + &hosts(&["api", "sandbox", "payments", "payments-test"])),
            ("style-src", format!("'unsafe-inline' {sdk}")),
            ("img-src", sdk),
        ],
    }
}

#[async_trait]
impl Provider for Cashfree {
    fn profile(&self) -> &Profile {
        &self.profile
    }

    fn takes(&self, money: Money) -> Result<(), Failure> {
        self.profile.takes(money, self.currencies.has(money.currency))?;
        (money.amount >= Amount::ONE).then_some(()).ok_or(Failure::UnsupportedAmount)
    }

    async fn open(&self, call: &Call, order: &NewOrder) -> Result<Opened, Fault> {
        self.api.open(call, order).await
    }

    fn first_draw(&self, step: Step, order: &Order, urgency: Urgency) -> Option<Draw> {
        let operation = match step {
            Step::Open => Operation::CreateOrder,
            Step::LookUp if order.is_called_paid() => Operation::GetCharges,
            Step::LookUp => Operation::GetOrder,
        };
        Some(self.api.limit(urgency, operation)?.draw(operation.into()))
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
        notices::verify(&self.webhook_secrets, incoming)?;
        Ok(notices::read(incoming))
    }
}

/// A time without an offset is India's.
fn time(text: &Option<Text>) -> Option<Time> {
    super::json::time(&text.as_ref()?.0, "+05:30")
}
