//! Finds settings that still have a value from the examples in `config/` and the manual.

use secrecy::ExposeSecret;
use toml::Value;
use url::Url;

use crate::config::{Account, Channel, Settings, WebUrl};

/// With their subdomains. The first four are reserved for examples.
const DOMAINS: [&str; 9] = [
    "example",
    "example.com",
    "example.net",
    "example.org",
    "acme.csod.com",
    "acme-pilot.csod.com",
    "portalname.csod.com",
    "your-chat-webhook",
    "your-mx-host",
];

/// The last is the key that Cornerstone's guide publishes.
const TEXTS: [&str; 5] =
    ["HOST", "Acme Academy", "+44 20 7946 0000", "100000000000001", "testSecretKey"];

/// Their keys only, since a value may be a secret.
pub fn keys(settings: &Settings) -> Vec<String> {
    let mut found = Found::default();
    let server = &settings.server;
    found.look("server.public_url", [address(&server.public_url)]);
    found.look("server.ops_url", server.ops_url.iter().map(address));
    for channel in &settings.channels {
        match channel {
            Channel::Chat(chat) => found.look("notifications.chat_url", [chat.url.expose_secret()]),
            Channel::Email(email) => {
                found.look("notifications.email.smtp_url", [&email.server.host]);
                found.look("notifications.email.from", [&email.from.email]);
                found.look("notifications.email.to", email.to.iter().map(|to| &to.email));
            }
        }
    }
    for (name, operator) in &settings.operators {
        found.look(format!("operators.{name}.identity"), &operator.identity);
    }
    for account in settings.accounts.values() {
        found.look_in_account(account);
    }
    for (name, table) in &settings.providers {
        for (key, value) in table {
            let text = match value {
                Value::Integer(number) => Some(number.to_string()),
                other => other.as_str().map(str::to_owned),
            };
            // A label is prose, which may end in dots.
            found.look(format!("providers.{name}.{key}"), text.filter(|_| key != "label"));
        }
    }
    found.0
}

#[derive(Default)]
struct Found(Vec<String>);

impl Found {
    fn look(&mut self, key: impl Into<String>, values: impl IntoIterator<Item: AsRef<str>>) {
        if values.into_iter().any(|value| is_example(value.as_ref().trim())) {
            self.0.push(key.into());
        }
    }

    fn look_in_account(&mut self, account: &Account) {
        let key = |key: &str| format!("accounts.{}.{key}", account.name);
        let (dialect, branding) = (&account.dialect, &account.branding);
        let secrets = || dialect.keyring.keys().map(|key| key.secret().expose_secret());
        self.look(key("secret_key"), secrets().take(1));
        self.look(key("other_secret_keys"), secrets().skip(1));
        self.look(key("return_hosts"), dialect.return_hosts.names());
        self.look(key("webhook_url"), account.webhook_url.iter().map(address));
        self.look(key("branding.name"), &branding.name);
        self.look(key("branding.support_email"), &branding.support_email);
        self.look(key("branding.support_phone"), &branding.support_phone);
        self.look(key("branding.logo_hosts"), &branding.logo_hosts);
        for (name, url) in branding.urls() {
            self.look(key(name), url.map(address));
        }
        if let Some(api) = &account.report.api {
            self.look(key("report.api.url"), [address(&api.url)]);
            self.look(key("report.api.client_id"), [&api.client_id]);
            self.look(key("report.api.view"), &api.view);
        }
    }
}

fn address(url: &WebUrl) -> &str {
    url.url().as_str()
}

/// `value` may be a URL, an e-mail address, a host or any other text.
fn is_example(value: &str) -> bool {
    let url = Url::parse(value).ok();
    let host = url.as_ref().and_then(Url::host_str).or(value.rsplit('@').next());
    let host = host.unwrap_or_default().to_ascii_lowercase();
    let is_within = |domain| host == domain || host.ends_with(&format!(".{domain}"));
    DOMAINS.into_iter().any(is_within)
        || TEXTS.contains(&value)
        || value.ends_with("...")
        || value.contains("/copy-this")
}
