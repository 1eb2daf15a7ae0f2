//! One Cornerstone Payment Account. Errors here begin with the key, for the caller to prefix.

use std::{collections::BTreeMap, time::Duration};

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use chrono::TimeDelta;
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;

use super::{Branding, Code, LedgerCodes, Report, Secret, Secrets, Server, Span, WebUrl};
use crate::{
    cornerstone::{Codes, Dialect, Group, Hosts, KeyMap, SignedAs, Vocabulary, parse_parameters},
    ids::{AccountName, ProviderName},
    signing::{Key, Keyring},
    state::{LatePayment, Mode, Policy, SuccessWebhook, UnsettledRefund},
};

#[derive(Debug)]
pub struct Account {
    pub name: AccountName,
    pub mode: Mode,
    pub providers: Vec<ProviderName>,
    pub dialect: Dialect,
    pub policy: Policy,
    pub webhook_url: Option<WebUrl>,
    pub webhook_timeout: Duration,
    pub return_method: ReturnMethod,
    pub refund_format: RefundFormat,
    pub branding: Branding,
    pub report: Report,
    pub ledger_codes: LedgerCodes,
    pub logo_hosts: Hosts,
    /// For the way back when a request is too broken to name one.
    pub portal_url: String,
    pub typed: Typed,
}

/// Values as they were written, to be pasted into Cornerstone.
#[derive(Debug)]
pub struct Typed {
    pub payment_request_parameters: String,
    pub payment_request_key_map: String,
    pub payment_response_key_map: String,
    pub billing_address_key_map: String,
    pub shipping_address_key_map: String,
    pub refund_request_parameters: String,
    pub refund_request_key_map: String,
    pub refund_response_key_map: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ReturnMethod {
    #[default]
    Query,
    Post,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RefundFormat {
    #[default]
    Json,
    Form,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AccountFile {
    mode: Mode,
    providers: Vec<ProviderName>,
    secret_key: Option<Secret>,
    #[serde(default)]
    other_secret_keys: Vec<Secret>,
    #[serde(default)]
    allow_unsigned: bool,
    #[serde(default)]
    signed_as: SignedAs,
    success_code: Code,
    pending_code: Option<Code>,
    failure_code: Option<Code>,
    return_hosts: Vec<String>,
    webhook_url: Option<WebUrl>,
    #[serde(default)]
    success_webhook: SuccessWebhook,
    #[serde(default)]
    return_method: ReturnMethod,
    #[serde(default)]
    refund_response_format: RefundFormat,
    #[serde(default = "Span::seconds::<600>")]
    confirmation_window: Span,
    #[serde(default)]
    late_payment: LatePayment,
    #[serde(default)]
    unsettled_refund: UnsettledRefund,
    #[serde(default)]
    payment_request_parameters: String,
    #[serde(default)]
    payment_request_key_map: String,
    #[serde(default)]
    payment_response_key_map: String,
    #[serde(default)]
    billing_address_key_map: String,
    #[serde(default)]
    shipping_address_key_map: String,
    refund_header_parameters: Option<Secret>,
    #[serde(default)]
    refund_request_parameters: String,
    #[serde(default)]
    refund_request_key_map: String,
    #[serde(default)]
    refund_response_key_map: String,
    #[serde(default)]
    branding: Branding,
    #[serde(default)]
    report: toml::Table,
    #[serde(default)]
    pub ledger_codes: LedgerCodes,
}

fn at<T>(key: &str, result: Result<T, String>) -> Result<T> {
    result.map_err(|cause| anyhow!("{key}: {cause}"))
}

impl AccountFile {
    pub fn resolve(
        self,
        name: &AccountName,
        server: &Server,
        secrets: &Secrets,
    ) -> Result<Account> {
        let live = self.mode == Mode::Live;
        let window = self.confirmation_window;
        let longest = if live { TimeDelta::minutes(10) } else { TimeDelta::days(1) };
        ensure!(
            (TimeDelta::seconds(1)..=longest).contains(&window.delta()),
            "confirmation_window: must be from 1s to Cornerstone's 10m (to 1d in test mode)"
        );
        ensure!(!self.providers.is_empty(), "providers: at least one is needed");
        let first_host =
            self.return_hosts.first().context("return_hosts: at least one is needed")?;
        if live {
            ensure!(server.public_url.is_https(), "mode: live needs an https server.public_url");
            for (key, url) in
                self.branding.urls().into_iter().chain([("webhook_url", self.webhook_url.as_ref())])
            {
                ensure!(url.is_none_or(WebUrl::is_https), "{key}: a live account needs https");
            }
        }
        let dialect = Dialect {
            refund_headers: self.refund_headers(secrets).context("refund_header_parameters")?,
            ..self.dialect(secrets)?
        };
        let logo_hosts = [self.return_hosts.as_slice(), &self.branding.logo_hosts].concat();
        let webhook_timeout = server.call_timeout(window.get());
        Ok(Account {
            name: name.clone(),
            mode: self.mode,
            dialect,
            policy: Policy {
                window: window.delta(),
                lease: TimeDelta::from_std(webhook_timeout * 3 / 2)?,
                late_payment: self.late_payment,
                unsettled_refund: self.unsettled_refund,
                webhooks: self.webhook_url.is_some().then_some(self.success_webhook),
            },
            portal_url: format!("{}://{}/", server.public_url.url().scheme(), first_host.trim()),
            logo_hosts: at("branding.logo_hosts", Hosts::parse(&logo_hosts, live))?,
            providers: self.providers,
            webhook_url: self.webhook_url,
            webhook_timeout,
            return_method: self.return_method,
            refund_format: self.refund_response_format,
            branding: self.branding,
            report: Report::resolve(self.report, secrets)?,
            ledger_codes: self.ledger_codes,
            typed: Typed {
                payment_request_parameters: self.payment_request_parameters,
                payment_request_key_map: self.payment_request_key_map,
                payment_response_key_map: self.payment_response_key_map,
                billing_address_key_map: self.billing_address_key_map,
                shipping_address_key_map: self.shipping_address_key_map,
                refund_request_parameters: self.refund_request_parameters,
                refund_request_key_map: self.refund_request_key_map,
                refund_response_key_map: self.refund_response_key_map,
            },
        })
    }

    /// Without the refund headers, whose secret `quoin explain` has no use for.
    pub fn dialect(&self, secrets: &Secrets) -> Result<Dialect> {
        let signed_as = self.signed_as;
        let map = |key, group, text: &String| {
            // Two such names could share a signature, and so be swapped.
            ensure!(signed_as.keeps(text), "{key}: has a character that {signed_as} cannot sign");
            at(key, KeyMap::parse(group, text))
        };
        let keyring = self.keyring(secrets)?;
        // The portal may encode the key like the text, which would weaken it, or in another way.
        ensure!(
            signed_as == SignedAs::Utf8
                || keyring.keys().all(|key| key.secret().expose_secret().is_ascii()),
            "signed_as: with {signed_as}, every secret key must be plain ASCII"
        );
        let payment_maps = [
            map("payment_request_key_map", Group::PaymentRequest, &self.payment_request_key_map)?,
            map("billing_address_key_map", Group::BillingAddress, &self.billing_address_key_map)?,
            map(
                "shipping_address_key_map",
                Group::ShippingAddress,
                &self.shipping_address_key_map,
            )?,
        ];
        let refund_map =
            map("refund_request_key_map", Group::RefundRequest, &self.refund_request_key_map)?;
        let payment_fixed =
            at("payment_request_parameters", parse_parameters(&self.payment_request_parameters))?;
        let refund_fixed =
            at("refund_request_parameters", parse_parameters(&self.refund_request_parameters))?;
        Ok(Dialect {
            keyring,
            signed_as,
            codes: self.codes()?,
            payment_request: at(
                "payment_request_key_map, with the address key maps and payment_request_parameters",
                Vocabulary::new(payment_maps, payment_fixed),
            )?,
            payment_response: map(
                "payment_response_key_map",
                Group::PaymentResponse,
                &self.payment_response_key_map,
            )?,
            refund_request: at(
                "refund_request_parameters",
                Vocabulary::new([refund_map], refund_fixed),
            )?,
            refund_response: map(
                "refund_response_key_map",
                Group::RefundResponse,
                &self.refund_response_key_map,
            )?,
            refund_headers: Vec::new(),
            return_hosts: at(
                "return_hosts",
                Hosts::parse(&self.return_hosts, self.mode == Mode::Live),
            )?,
        })
    }

    fn keyring(&self, secrets: &Secrets) -> Result<Keyring> {
        let others = self.other_secret_keys.iter().map(|key| secrets.read_as_typed(key));
        let others = others.collect::<Result<Vec<_>>>().context("other_secret_keys")?;
        match (&self.secret_key, self.allow_unsigned) {
            (Some(key), false) => Ok(Keyring::Signed {
                current: Key::new(secrets.read_as_typed(key).context("secret_key")?),
                others: others.into_iter().map(Key::new).collect(),
            }),
            (None, false) => bail!("secret_key: is missing"),
            (Some(_), true) => bail!("allow_unsigned: contradicts secret_key"),
            (None, true) => {
                ensure!(self.mode == Mode::Test, "allow_unsigned: is for test mode only");
                ensure!(others.is_empty(), "allow_unsigned: contradicts other_secret_keys");
                ensure!(self.webhook_url.is_none(), "webhook_url: webhooks need a secret_key");
                Ok(Keyring::Unsigned)
            }
        }
    }

    fn codes(&self) -> Result<Codes> {
        let success = self.success_code.0.clone();
        let pending = self.pending_code.clone().map(|code| code.0);
        let failure = self.failure_code.clone().map_or("101".to_owned(), |code| code.0);
        // Whether Cornerstone minds the case of a code is unknown.
        let same = |a: &str, b: &str| a.eq_ignore_ascii_case(b);
        ensure!(!same(&failure, &success), "failure_code: {failure} is also the success_code");
        if let Some(pending) = &pending {
            ensure!(!same(pending, &success), "pending_code: {pending} is also the success_code");
            ensure!(!same(pending, &failure), "pending_code: {pending} is also the failure_code");
        }
        Ok(Codes { success, pending, failure })
    }

    fn refund_headers(&self, secrets: &Secrets) -> Result<Vec<(String, SecretString)>> {
        let Some(secret) = &self.refund_header_parameters else { return Ok(Vec::new()) };
        let text = secrets.read_lines(secret)?;
        let pairs = parse_parameters(text.expose_secret()).map_err(Error::msg)?;
        ensure!(
            pairs.iter().all(|(name, _)| crate::text::is_id(name)),
            "a header's name may hold only letters, digits, `-`, `_` and `.`"
        );
        ensure!(
            pairs.iter().all(|(_, value)| !value.contains(crate::text::is_invisible)),
            "a value has a line break or an invisible character; commas go between the entries"
        );
        Ok(pairs.into_iter().map(|(name, value)| (name, value.into())).collect())
    }
}

/// The account's name is not signed, so a learner could replay a live request to another account.
pub fn check_live_keys_are_unshared(accounts: &BTreeMap<AccountName, Account>) -> Result<()> {
    for live in accounts.values().filter(|account| account.mode == Mode::Live) {
        let is_shared = |key: &Key| live.dialect.keyring.keys().any(|own| own.id() == key.id());
        let mut others = accounts.values().filter(|other| other.name != live.name);
        if let Some(other) = others.find(|other| other.dialect.keyring.keys().any(is_shared)) {
            bail!(
                "accounts.{}.secret_key: a live account may share no key, and accounts.{} has one of its keys",
                live.name,
                other.name
            );
        }
    }
    Ok(())
}
