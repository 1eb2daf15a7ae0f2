//! PayConnect: QR Ph payments in pesos. Only its notices are documented. It has no known call to
//! look up, close or refund an order, so a notice is the only word on a payment.

mod notices;
mod signature;

use anyhow::{Context, Result, ensure};
use async_trait::async_trait;
use reqwest::{
    Method,
    header::{AUTHORIZATION, CONTENT_TYPE},
};
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use serde_json::{Value, json};

use self::signature::{Scheme, Verifier};
use super::{
    BadNotice, Call, Fault, Incoming, NewOrder, Notice, Profile, Provider, qr, section::Section,
};
use crate::{
    config::{Code, Secret, WebUrl},
    cornerstone::Failure,
    money::Money,
    state::Opened,
};

const GUESSES: [&str; 6] = [
    "no amount is signed or checked: confirm that a code cannot be paid with another amount, or twice.",
    "unconfirmed: the QR request and its answer (api_url, qr_path, processor_code, init_method, qr_field).",
    "unconfirmed: that merchantReferenceNumber comes back as chargeReference, and retrievalReference is always a UUID.",
    "unconfirmed: whether notices are signed with RSA or HMAC (signature). Test with a real one.",
    "unconfirmed: that CLOSED ends a code and FAIL does not, and that a missed notice is sent again.",
    "no refund call is known: each refund opens a case, and an operator pays it by hand.",
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    api_url: WebUrl,
    authorization: Secret,
    qr_field: String,
    signature: Scheme,
    #[serde(default)]
    other_signatures: Vec<Scheme>,
    #[serde(default)]
    accept_unverified_amount: bool,
    qr_path: Option<String>,
    processor_code: Option<Code>,
    init_method: Option<Code>,
}

struct PayConnect {
    profile: Profile,
    qr_url: String,
    qr_field: String,
    authorization: SecretString,
    verifiers: Vec<Verifier>,
    processor_code: String,
    init_method: String,
}

pub fn build(section: Section) -> Result<Box<dyn Provider>> {
    let settings: Settings = section.read()?;
    ensure!(
        settings.accept_unverified_amount,
        "accept_unverified_amount: must be true, since PayConnect's notices carry no amount"
    );
    let qr_path = settings.qr_path.as_deref().unwrap_or("/payments/generateqr");
    let api_url = settings.api_url.base().context("api_url")?;
    ensure!(qr_path.starts_with('/'), "qr_path: must begin with `/`");
    ensure!(
        settings.qr_field.starts_with('/'),
        "qr_field: must be a JSON pointer, such as /data/qr"
    );
    let mut verifiers = vec![settings.signature.verifier(section.secrets).context("signature")?];
    for other in &settings.other_signatures {
        verifiers.push(other.verifier(section.secrets).context("other_signatures")?);
    }
    let is_sandbox = api_url.url().host_str().is_some_and(|host| host.starts_with("sbx-"));
    Ok(Box::new(PayConnect {
        profile: Profile {
            label: section.label("QR Ph"),
            unfit_for_live: (!api_url.is_https())
                .then_some("api_url is not https")
                .or(is_sandbox.then_some("api_url is a sandbox")),
            most_places: 2,
            acknowledgement: Some(notices::acknowledgement),
            warnings: GUESSES.map(str::to_owned).into(),
            ..Profile::default()
        },
        qr_url: api_url.join(qr_path),
        qr_field: settings.qr_field,
        authorization: section
            .secrets
            .read_for_header(&settings.authorization)
            .context("authorization")?,
        verifiers,
        processor_code: settings.processor_code.map_or("QRPH-RBG".to_owned(), |code| code.0),
        init_method: settings.init_method.map_or("static".to_owned(), |code| code.0),
    }))
}

#[async_trait]
impl Provider for PayConnect {
    fn profile(&self) -> &Profile {
        &self.profile
    }

    fn takes(&self, money: Money) -> Result<(), Failure> {
        self.profile.takes(money, money.currency.code() == "PHP")
    }

    /// The whole request is a guess, from one unofficial client.
    async fn open(&self, call: &Call, new: &NewOrder) -> Result<Opened, Fault> {
        let body = json!({
            "processorCode": self.processor_code,
            "initMethod": self.init_method,
            "currency": new.purchase.currency,
            "amount": new.purchase.amount.trimmed(),
            "merchantReferenceNumber": new.order.reference,
        });
        let request = (call.request(Method::POST, &self.qr_url))
            .header(AUTHORIZATION, self.authorization.expose_secret())
            .header(CONTENT_TYPE, "application/json")
            .body(body.to_string());
        let reply = call.send("create_order", None, request).await?;
        let answer =
            serde_json::from_slice::<Value>(&reply.body).ok().filter(|_| reply.status.is_success());
        let handoff = (answer.ok_or_else(|| Fault::unopened(&reply))?.pointer(&self.qr_field))
            .and_then(|offered| qr::handoff(offered.as_str()?, None))
            .ok_or_else(|| Fault::Unknown("the answer has no usable code at qr_field".into()))?;
        Ok(Opened { provider_id: None, handoff: Some(handoff) })
    }

    fn read_notice(&self, incoming: &Incoming) -> Result<Notice, BadNotice> {
        notices::read(&self.verifiers, incoming.body)
    }
}
