//! Builds the providers that the settings name, and checks that each account can use its own.

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::{
    Provider, adapter, cashfree, finzen, hyperswitch, payconnect, razorpay, sandbox,
    section::Section,
};
use crate::{
    config::{Account, Secrets, Settings, is_same_choice},
    cornerstone::Failure,
    ids::ProviderName,
    money::Money,
    state::Mode,
};

type Build = fn(Section) -> Result<Box<dyn Provider>>;

const KINDS: &[(&str, Build)] = &[
    ("adapter", adapter::build),
    ("cashfree", |section| cashfree::build(section, "Cashfree")),
    ("cashfree-telr", |section| cashfree::build(section, "Telr")),
    ("finzen", finzen::build),
    ("hyperswitch", hyperswitch::build),
    ("payconnect", payconnect::build),
    ("razorpay", razorpay::build),
    ("sandbox", sandbox::build),
    // The earlier name of `cashfree-telr`.
    ("telr", |section| cashfree::build(section, "Telr")),
];

pub struct Providers(BTreeMap<ProviderName, Box<dyn Provider>>);

#[cfg(test)]
impl FromIterator<(ProviderName, Box<dyn Provider>)> for Providers {
    fn from_iter<I: IntoIterator<Item = (ProviderName, Box<dyn Provider>)>>(named: I) -> Self {
        Self(named.into_iter().collect())
    }
}

impl Providers {
    pub fn new(settings: &Settings) -> Result<Self> {
        let mut providers = Self(BTreeMap::new());
        for (name, table) in &settings.providers {
            let provider = build(table.clone(), &settings.secrets);
            let provider = provider.map_err(|error| anyhow!("providers.{name}: {error:#}"))?;
            providers.0.insert(name.clone(), provider);
        }
        providers.check_accounts(settings)?;
        Ok(providers)
    }

    /// A provider that has been asked what it is may turn out to be unfit.
    pub fn check_accounts(&self, settings: &Settings) -> Result<()> {
        settings.accounts.values().try_for_each(|account| {
            self.check(account).map_err(|error| anyhow!("accounts.{}.{error:#}", account.name))
        })
    }

    fn check(&self, account: &Account) -> Result<()> {
        for (place, name) in account.providers.iter().enumerate() {
            let provider = self
                .get(name)
                .with_context(|| format!("providers: there is no [providers.{name}]"))?;
            ensure!(
                !account.providers[..place].contains(name),
                "providers: {name} is listed twice"
            );
            let profile = provider.profile();
            if let (Mode::Live, Some(reason)) = (account.mode, profile.unfit_for_live) {
                bail!("providers: a live account cannot use providers.{name}, whose {reason}");
            }
            ensure!(
                account.dialect.codes.pending.is_some() || profile.instant_refunds,
                "pending_code: is needed, since providers.{name} can answer late"
            );
            ensure!(
                account.webhook_url.is_some() || profile.simulator.is_some(),
                "webhook_url: is needed, since providers.{name} can answer late"
            );
        }
        Ok(())
    }

    pub fn get(&self, name: &ProviderName) -> Option<&dyn Provider> {
        self.0.get(name).map(Box::as_ref)
    }

    pub fn all(&self) -> impl Iterator<Item = (&ProviderName, &dyn Provider)> {
        self.0.iter().map(|(name, provider)| (name, provider.as_ref()))
    }

    /// The account's providers that can charge `money`, in its order; or why there is none.
    pub fn offers(
        &self,
        account: &Account,
        money: Money,
    ) -> Result<Vec<(&ProviderName, &dyn Provider)>, Failure> {
        let mut offers = Vec::new();
        let mut failure = Failure::UnsupportedCurrency;
        for (name, provider) in
            account.providers.iter().filter_map(|name| self.0.get_key_value(name))
        {
            match provider.takes(money) {
                Ok(()) => offers.push((name, provider.as_ref())),
                Err(Failure::UnsupportedCurrency) => {}
                Err(closer) => failure = closer,
            }
        }
        if offers.is_empty() { Err(failure) } else { Ok(offers) }
    }
}

fn build(table: toml::Table, secrets: &Secrets) -> Result<Box<dyn Provider>> {
    let (kind, section) = Section::new(table, secrets)?;
    let Some((_, build)) = KINDS
        .iter()
        .find(|(known, _)| kind.as_ref().is_some_and(|kind| is_same_choice(kind, known)))
    else {
        let known: Vec<_> = KINDS.iter().map(|(kind, _)| *kind).collect();
        bail!("kind: must be one of {}", known.join(", "));
    };
    build(section)
}
