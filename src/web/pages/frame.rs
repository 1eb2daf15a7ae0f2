//! What surrounds every learner's page: language, merchant, banner and security policy.

use std::{collections::BTreeMap, sync::LazyLock};

use askama::Template;
use axum::{
    http::{HeaderValue, StatusCode, header::CONTENT_SECURITY_POLICY},
    response::Response,
};
use url::Url;

use crate::{
    app::App,
    config::{Account, Branding},
    flows::checkout::Checkout,
    ids::ProviderName,
    providers::CheckoutScript,
    state::Mode,
    text,
    web::{html, language::Language},
};

static UNBRANDED: LazyLock<Branding> = LazyLock::new(Branding::default);

pub struct Frame<'a> {
    pub language: Language,
    pub branding: &'a Branding,
    pub logo: Option<Url>,
    pub banner: Option<&'static str>,
    pub portal_url: Option<&'a str>,
    pub nonce: String,
    /// The only origin to which the page may post.
    pub form_target: Option<Url>,
}

impl<'a> Frame<'a> {
    pub const STYLE: &'static str = concat!(
        include_str!("../../../assets/base.css"),
        include_str!("../../../assets/checkout.css")
    );

    pub fn new(app: &App, account: Option<&'a Account>, locale: Option<&str>) -> Self {
        let branding = account.map_or(&*UNBRANDED, |account| &account.branding);
        let is_sandbox = |name: &ProviderName| {
            app.providers.get(name).is_some_and(|p| p.profile().simulator.is_some())
        };
        // A test account may still use a real provider, and then must not promise otherwise.
        let banner = account.filter(|account| account.mode == Mode::Test).map(|account| {
            if account.providers.iter().all(is_sandbox) { "test-mode-sandbox" } else { "test-mode" }
        });
        Self {
            language: Language::for_locale(locale),
            branding,
            logo: branding.logo_url.as_ref().map(|logo| logo.url().clone()),
            banner,
            portal_url: account.map(|account| account.portal_url.as_str()),
            nonce: text::random(26),
            form_target: None,
        }
    }

    pub fn for_checkout(app: &App, checkout: &Checkout<'a>) -> Self {
        let (account, purchase) = (checkout.account, &checkout.payment.purchase);
        let frame = Self::new(app, Some(account), purchase.locale.as_deref());
        let portals_logo = || account.logo_hosts.admit(purchase.logo_url.as_deref()?);
        Self { logo: frame.logo.or_else(portals_logo), ..frame }
    }

    pub fn say(&self, id: &str) -> String {
        self.language.say(id)
    }

    pub fn merchant(&self) -> String {
        self.branding.name.clone().unwrap_or_else(|| self.say("merchant-fallback"))
    }

    pub fn links(&self) -> Vec<(&'static str, &Url)> {
        let Branding { terms_url, refund_url, privacy_url, contact_url, .. } = self.branding;
        [
            ("link-terms", terms_url),
            ("link-refunds", refund_url),
            ("link-privacy", privacy_url),
            ("link-contact", contact_url),
        ]
        .into_iter()
        .filter_map(|(label, url)| Some((label, url.as_ref()?.url())))
        .collect()
    }

    pub fn respond(
        &self,
        status: StatusCode,
        page: &impl Template,
        script: Option<&CheckoutScript>,
    ) -> Response {
        let mut response = html(status, page);
        if let Ok(policy) = HeaderValue::try_from(self.policy(script)) {
            response.headers_mut().insert(CONTENT_SECURITY_POLICY, policy);
        }
        response
    }

    /// Most pages have no `form-action`. Browsers apply that to every redirect after a post, and a portal
    /// may send the learner on to anywhere, such as its sign-on service.
    fn policy(&self, script: Option<&CheckoutScript>) -> String {
        let nonce = format!("'nonce-{}'", self.nonce);
        let logo = self.logo.as_ref().map(|logo| logo.origin().ascii_serialization());
        let mut sources = BTreeMap::from([
            ("script-src", nonce.clone()),
            ("style-src", nonce),
            ("connect-src", "'self'".to_owned()),
            ("img-src", format!("data: {}", logo.unwrap_or_default())),
        ]);
        sources.extend(
            self.form_target.iter().map(|url| ("form-action", url.origin().ascii_serialization())),
        );
        for (directive, more) in script.into_iter().flat_map(|script| &script.policy) {
            let allowed = sources.entry(directive).or_default();
            // Browsers ignore 'unsafe-inline' beside a nonce.
            if *directive == "style-src" && more.contains("'unsafe-inline'") {
                allowed.clear();
            }
            *allowed = format!("{} {more}", allowed.trim());
        }
        let directives =
            sources.iter().map(|(directive, allowed)| format!("; {directive} {}", allowed.trim()));
        "default-src 'none'; base-uri 'none'; frame-ancestors 'none'".to_owned()
            + &directives.collect::<String>()
    }
}
