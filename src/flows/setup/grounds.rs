//! The parts of the settings that ticks rest on. When one changes, what happened before it says
//! nothing of the settings as they are, and its ticks must be earned again.

use secrecy::ExposeSecret;
use sha2::{Digest, Sha256};

use crate::{
    app::App,
    config::{Account, Channel, Secret, Secrets},
    ids::{AccountName, ProviderName},
    signing::Key,
    store::{self, GroundDigest},
};

/// Keys of a provider's table that have no bearing on whether it works. Nor have the `other_`
/// secrets of a rotation.
const INCIDENTAL: [&str; 6] =
    ["label", "currencies", "calls_per_minute", "delay", "refunds", "product_name"];

#[derive(Clone, Copy)]
pub enum Ground<'a> {
    /// Which portal it is, and whether the money is real.
    Portal(&'a AccountName),
    /// The key, and the rest of what must agree with the Payment Account screen.
    Screen(&'a AccountName),
    WebhookUrl(&'a AccountName),
    Provider(&'a ProviderName),
    Channel(&'static str),
}

impl Ground<'_> {
    /// It is stored.
    pub fn name(self) -> String {
        match self {
            Self::Portal(account) => format!("portal/{account}"),
            Self::Screen(account) => format!("screen/{account}"),
            Self::WebhookUrl(account) => format!("webhook_url/{account}"),
            Self::Provider(provider) => format!("provider/{provider}"),
            Self::Channel(channel) => format!("channel/{channel}"),
        }
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Portal(_) => "the account's mode or portal",
            Self::Screen(_) => "the key or another value of Cornerstone's screen",
            Self::WebhookUrl(_) => "webhook_url",
            Self::Provider(_) => "the provider's keys or settings",
            Self::Channel(_) => "this channel's settings",
        }
    }

    fn digest(self, parts: &[impl AsRef<str>]) -> GroundDigest {
        let mut hash = Sha256::new();
        for part in parts.iter().map(AsRef::as_ref) {
            hash.update((part.len() as u64).to_be_bytes());
            hash.update(part);
        }
        GroundDigest { name: self.name(), digest: hex::encode(&hash.finalize()[..8]) }
    }
}

pub fn current_key(account: &Account) -> Option<&str> {
    account.dialect.keyring.keys().next().map(Key::id)
}

/// Once for each reading of the settings.
pub async fn note(app: &App) -> store::Result<()> {
    let settings = &app.settings;
    let accounts = settings.accounts.values().flat_map(|account| of_account(app, account));
    let providers = settings.providers.iter().map(|(name, table)| {
        let mut parts = Vec::new();
        flatten_table(table, &settings.secrets, &mut parts);
        Ground::Provider(name).digest(&parts)
    });
    let channels = settings.channels.iter().map(of_channel);
    let grounds: Vec<_> = accounts.chain(providers).chain(channels).collect();
    app.store.note_grounds(&grounds, app.configured_at()).await
}

fn of_account(app: &App, account: &Account) -> [GroundDigest; 3] {
    let Account { name, typed, dialect, .. } = account;
    let signed_as = dialect.signed_as.to_string();
    let mut screen = vec![
        &signed_as,
        app.settings.server.public_url.url().as_str(),
        current_key(account).unwrap_or_default(),
        &dialect.codes.success,
        dialect.codes.pending.as_deref().unwrap_or_default(),
        &typed.payment_request_parameters,
        &typed.payment_request_key_map,
        &typed.payment_response_key_map,
        &typed.billing_address_key_map,
        &typed.shipping_address_key_map,
        &typed.refund_request_parameters,
        &typed.refund_request_key_map,
        &typed.refund_response_key_map,
    ];
    let headers = dialect.refund_headers.iter();
    screen.extend(headers.flat_map(|(name, value)| [name.as_str(), value.expose_secret()]));
    let webhook_url = account.webhook_url.as_ref().map_or("", |url| url.url().as_str());
    [
        Ground::Portal(name).digest(&[&account.mode.to_string(), &account.portal_url]),
        Ground::Screen(name).digest(&screen),
        Ground::WebhookUrl(name).digest(&[webhook_url]),
    ]
}

/// A secret counts by its value, wherever it is kept.
fn flatten_table(table: &toml::Table, secrets: &Secrets, parts: &mut Vec<String>) {
    let mut entries: Vec<_> = table.iter().collect();
    entries.retain(|(key, _)| !INCIDENTAL.contains(&key.as_str()) && !key.starts_with("other_"));
    entries.sort_by_key(|(key, _)| *key);
    for (key, value) in entries {
        parts.push(key.clone());
        let text = Secret::try_from(value.clone()).ok().and_then(|it| secrets.read_lines(&it).ok());
        match (text, value) {
            (Some(text), _) => parts.push(text.expose_secret().trim().to_owned()),
            (None, toml::Value::Table(inner)) => flatten_table(inner, secrets, parts),
            (None, other) => parts.push(other.to_string()),
        }
    }
}

fn of_channel(channel: &Channel) -> GroundDigest {
    let parts = match channel {
        Channel::Chat(chat) => {
            vec![chat.url.expose_secret().to_owned(), format!("{:?}", chat.format)]
        }
        Channel::Email(email) => {
            let addresses = email.to.iter().chain([&email.from]).map(|it| it.email.to_string());
            let login = email.server.login.iter().flat_map(|(user, password)| [user, password]);
            addresses
                .chain([format!("{}:{}", email.server.host, email.server.port)])
                .chain(login.map(|part| part.expose_secret().to_owned()))
                .collect()
        }
    };
    Ground::Channel(channel.name()).digest(&parts)
}
