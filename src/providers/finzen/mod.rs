//! Finzen: UPI payments in rupees. It can neither close an order nor refund one.

mod api;
mod signature;

use anyhow::{Context, Result, ensure};
use async_trait::async_trait;
use secrecy::SecretString;
use serde::{Deserialize, Serialize};

use super::{
    BadNotice, Call, Fault, Incoming, Lookups, NewOrder, Notice, Profile, Provider,
    section::Section,
};
use crate::{
    config::{Code, Secret, WebUrl},
    cornerstone::Failure,
    money::Money,
    state::Opened,
};

const GUESSES: [&str; 5] = [
    "unconfirmed: that requests are JSON, signed in the same way as callbacks.",
    "unconfirmed: that signatures cover the inner object in arrival order, with numbers as PHP prints them.",
    "unconfirmed: that the status call takes the transaction_id of the first answer, and is signed (verify_status_signature).",
    "unconfirmed: whether Failed and Dropped are final (failure_is_final).",
    "no refund call is known: each refund opens a case, and an operator pays it by hand.",
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    merchant_id: Code,
    access_token: Secret,
    api_secret: Secret,
    #[serde(default)]
    other_api_secrets: Vec<Secret>,
    api_url: Option<WebUrl>,
    store_id: Option<Code>,
    product_name: Option<String>,
    #[serde(default)]
    payment_method: Method,
    #[serde(default)]
    failure_is_final: bool,
    verify_status_signature: Option<bool>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
enum Method {
    /// Gives a link, which Quoin also draws as a code.
    #[default]
    #[serde(rename = "UPI_INTENT")]
    Intent,
    /// Gives only an image.
    #[serde(rename = "UPIQRCODE")]
    QrCode,
}

struct Finzen {
    profile: Profile,
    api_url: String,
    merchant_id: String,
    access_token: SecretString,
    /// The first signs; all verify.
    secrets: Vec<SecretString>,
    store_id: String,
    product_name: String,
    method: Method,
    failure_is_final: bool,
    verify_status_signature: bool,
}

pub fn build(section: Section) -> Result<Box<dyn Provider>> {
    let settings: Settings = section.read()?;
    let url =
        WebUrl::or(settings.api_url, "https://checkout.finzen.money")?.base().context("api_url")?;
    let product_name = settings.product_name.unwrap_or_else(|| "Training course".to_owned());
    ensure!(product_name.chars().count() >= 5, "product_name: needs five characters or more");
    let mut secrets = vec![section.secrets.read(&settings.api_secret).context("api_secret")?];
    secrets.extend(
        section.secrets.read_all(&settings.other_api_secrets).context("other_api_secrets")?,
    );
    Ok(Box::new(Finzen {
        profile: Profile {
            label: section.label("UPI"),
            unfit_for_live: (!url.is_https()).then_some("api_url is not https"),
            // Five a minute, which leaves two of the seven for callbacks.
            poll_seconds: 13,
            most_places: 2,
            warnings: GUESSES.map(str::to_owned).into(),
            ..Profile::default()
        },
        api_url: url.join(if url.path_prefix().is_empty() { "/api/v1" } else { "" }),
        merchant_id: settings.merchant_id.0,
        access_token: section
            .secrets
            .read_for_header(&settings.access_token)
            .context("access_token")?,
        secrets,
        store_id: settings.store_id.map_or("S01".to_owned(), |id| id.0),
        product_name,
        method: settings.payment_method,
        failure_is_final: settings.failure_is_final,
        verify_status_signature: settings.verify_status_signature.unwrap_or(true),
    }))
}

#[async_trait]
impl Provider for Finzen {
    fn profile(&self) -> &Profile {
        &self.profile
    }

    fn takes(&self, money: Money) -> Result<(), Failure> {
        self.profile.takes(money, money.currency.code() == "INR")
    }

    async fn open(&self, call: &Call, order: &NewOrder) -> Result<Opened, Fault> {
        self.initialise(call, order).await
    }

    fn lookups(&self) -> Option<&dyn Lookups> {
        Some(self)
    }

    fn read_notice(&self, incoming: &Incoming) -> Result<Notice, BadNotice> {
        self.read_callback(incoming.body)
    }
}
