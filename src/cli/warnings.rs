//! What loads, and yet may fail on the first real payment. `check` prints these, and `serve` logs them.

use std::ops::RangeInclusive;

use anyhow::Result;
use chrono::{TimeDelta, Utc};
use secrecy::ExposeSecret;
use url::Url;

use super::example_values;
use crate::{
    app::App,
    config::{Account, Channel, WebUrl, is_loopback, is_quoted},
    flows::health,
    signing::Keyring,
    state::Mode,
    text::is_invisible,
};

const SUPPORTED_POSTGRES: RangeInclusive<u32> = 13..=18;
const SHORTEST_GOOD_KEY: usize = 32;
const MOST_STRANDED_NAMED: usize = 20;
const HARMLESS_SKEW: TimeDelta = TimeDelta::seconds(5);

pub fn of_service(app: &App) -> Vec<String> {
    let (settings, server) = (&app.settings, &app.settings.server);
    let public_url = server.public_url.url();
    let is_exposed = |url: &Url| url.scheme() == "http" && !is_loopback(url);
    let is_exposed_chat = |channel: &Channel| matches!(channel, Channel::Chat(chat) if Url::parse(chat.url.expose_secret()).is_ok_and(|url| is_exposed(&url)));
    let is_microsoft_login = |channel: &Channel| {
        matches!(channel, Channel::Email(email) if email.server.login.is_some()
            && email.server.host.eq_ignore_ascii_case("smtp.office365.com"))
    };
    let examples = example_values::keys(settings).into_iter();
    [
        (
            is_exposed(public_url),
            "server.public_url is plain http: learners' details travel unencrypted, and Cornerstone takes only https.",
        ),
        (
            server.ops_listen.ip().is_unspecified(),
            "server.ops_listen is on every interface: keep the console and the metrics off the internet.",
        ),
        (settings.channels.iter().any(is_exposed_chat), "notifications.chat_url is plain http, and is a secret."),
        (
            settings.channels.iter().any(is_microsoft_login),
            "notifications.email.smtp_url logs in to Microsoft 365 with a password, which Microsoft is ending.",
        ),
        (
            !settings.channels.is_empty() && settings.operators.is_empty(),
            "notifications link to the console, which is off until [operators] lists someone.",
        ),
    ]
    .into_iter()
    .filter(|(applies, _)| *applies)
    .map(|(_, warning)| warning.to_owned())
    .chain(examples.map(|key| format!("{key} is still the example's.")))
    .chain(settings.database.warnings.iter().cloned())
    .collect()
}

pub async fn of_database(app: &App, has_tables: bool) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    let version = app.store.major_version().await?;
    if !SUPPORTED_POSTGRES.contains(&version) {
        let (oldest, newest) = SUPPORTED_POSTGRES.into_inner();
        warnings.push(format!(
            "database.url names Postgres {version}, and Quoin supports {oldest} to {newest}."
        ));
    }
    if app.store.is_read_only().await? {
        warnings.push(
            "database.url names a read-only database, such as a standby: every payment would fail."
                .to_owned(),
        );
    }
    let skew = Utc::now() - app.now();
    if skew.abs() > HARMLESS_SKEW {
        warnings.push(format!(
            "clock skew: this host's clock and that of database.url differ by {} seconds. Deadlines and the dates \
             on webhooks follow the database's.",
            skew.abs().num_seconds()
        ));
    }
    if has_tables {
        warnings.extend(of_leftovers(app).await?);
    }
    Ok(warnings)
}

async fn of_leftovers(app: &App) -> Result<Vec<String>> {
    let served = health::served(&app.settings);
    let (leftovers, stranded) =
        (app.store.leftovers(&served).await?, app.store.stranded(&served).await?);
    let more = stranded.len().saturating_sub(MOST_STRANDED_NAMED);
    Ok((leftovers.iter().map(ToString::to_string))
        .chain(stranded.iter().take(MOST_STRANDED_NAMED).map(ToString::to_string))
        .chain(
            (more > 0).then(|| format!("Further payments that are stranded in this way: {more}.")),
        )
        .collect())
}

pub fn of_account(app: &App, account: &Account) -> Vec<&'static str> {
    let live = account.mode == Mode::Live;
    let (codes, branding) = (&account.dialect.codes, &account.branding);
    let any_key = |test: fn(&str) -> bool| {
        account.dialect.keyring.keys().any(|key| test(key.secret().expose_secret()))
    };
    let mut providers = account.providers.iter().filter_map(|name| app.providers.get(name));
    let mut other_codes = codes.pending.iter().chain([&codes.failure]);
    let webhook_url = account.webhook_url.as_ref().map(WebUrl::url);
    let links = [&branding.terms_url, &branding.refund_url, &branding.contact_url];
    [
        (
            matches!(account.dialect.keyring, Keyring::Unsigned),
            "nothing is signed, so anyone can ask for a payment or a refund.",
        ),
        (
            any_key(|key| key.starts_with('$')),
            "a secret key begins with `$`. A variable is written { env = \"NAME\" }.",
        ),
        (
            webhook_url.is_some_and(|url| url.fragment().is_some()),
            "webhook_url has a `#`, and what follows it is not sent.",
        ),
        (
            live && app.settings.channels.is_empty(),
            "this account is live, and with no [notifications] nobody hears of a case or an outage.",
        ),
        (any_key(is_quoted), "secret_key has quotation marks around it, which count as part of it."),
        (any_key(|key| key.contains(is_invisible)), "secret_key has an invisible character in it."),
        (
            any_key(|key| !key.is_ascii()),
            "a secret key is not plain ASCII, so the portal may make other bytes of it.",
        ),
        (any_key(|key| key.trim() != key), "a secret key begins or ends with white space."),
        (
            live && any_key(|key| key.len() < SHORTEST_GOOD_KEY),
            "a secret key is under 32 characters, and every learner sees a message \
             to guess it from.",
        ),
        (
            other_codes.any(|code| code.starts_with(&codes.success)),
            "another code begins with success_code, so a learner could pass it off as a success.",
        ),
        (
            account.webhook_url.is_none(),
            "without webhook_url, a learner who closes the browser after paying is not enrolled.",
        ),
        (
            !live && providers.any(|provider| provider.profile().unfit_for_live.is_none()),
            "this test account has a provider that may move real money.",
        ),
        (
            live && links.iter().any(|url| url.is_none()),
            "providers want branding.terms_url, refund_url and contact_url \
             before they approve a domain.",
        ),
    ]
    .into_iter()
    .filter_map(|(applies, warning)| applies.then_some(warning))
    .collect()
}
