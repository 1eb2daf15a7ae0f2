//! `quoin check`: what to enter in Cornerstone, and what deserves a second look.

use std::io::Write;

use anyhow::Result;
use secrecy::ExposeSecret;

use crate::{
    app::App,
    config::{Account, Mode},
    signing::Keyring,
};

const EMPTY: &str = "(leave empty)";
const SHORTEST_GOOD_KEY: usize = 32;

pub async fn run(app: &App, offline: bool) -> Result<()> {
    let out = &mut std::io::stdout();
    for account in app.settings.accounts.values() {
        writeln!(
            out,
            "Account {} ({} mode). Enter on its Payment Account screen:",
            account.name, account.mode
        )?;
        for (field, value) in screen(app, account) {
            writeln!(out, "  {field:<48}{}", if value.is_empty() { EMPTY } else { &value })?;
        }
        for warning in warnings(app, account) {
            writeln!(out, "  Warning: {warning}")?;
        }
        writeln!(out)?;
    }
    for (name, provider) in app.providers.all().filter(|(_, p)| p.profile().simulator.is_none()) {
        writeln!(out, "Provider {name}. Register with it:")?;
        writeln!(
            out,
            "  {:<48}{}",
            "Webhook URL",
            app.settings.server.url(&format!("/providers/{name}/webhook"))
        )?;
        for warning in &provider.profile().warnings {
            writeln!(out, "  Warning: {warning}")?;
        }
        writeln!(out)?;
    }
    match app.settings.operators.len() {
        0 => writeln!(out, "The console is off, since no operator is listed.")?,
        _ => writeln!(out, "The console is at http://{}/console", app.settings.server.ops_listen)?,
    }
    writeln!(
        out,
        "Days until personal data is erased: {}.",
        app.settings.retention.personal_data.delta().num_days()
    )?;
    writeln!(out, "The settings are valid.")?;
    if !offline {
        match app.store.inspect().await? {
            0 => writeln!(out, "The database is reachable and up to date.")?,
            n => writeln!(
                out,
                "The database is reachable. Migrations that `serve` or `migrate` will apply: {n}."
            )?,
        }
    }
    Ok(())
}

fn screen(app: &App, account: &Account) -> Vec<(&'static str, String)> {
    let (dialect, typed) = (&account.dialect, &account.typed);
    let url = |route| app.settings.server.url(&format!("/accounts/{}/{route}", account.name));
    let headers = dialect.refund_headers.iter().map(|(name, _)| format!("{name}=(secret)"));
    let key = match dialect.keyring {
        Keyring::Signed { .. } => "(the value of secret_key)",
        Keyring::Unsigned => "",
    };
    let webhook = account.webhook_url.as_ref().map_or("not set", |_| "set");
    vec![
        ("Payment Redirect URL", url("pay")),
        ("Redirection Type", "HttpPost (QueryString also works, for small carts)".into()),
        ("Payment Redirection Request Parameters", typed.payment_request_parameters.clone()),
        ("Payment Redirection Request Parameter Key Map", typed.payment_request_key_map.clone()),
        ("Payment Redirection Response Parameter Key Map", typed.payment_response_key_map.clone()),
        ("Send Billing Address", "Yes, so that operators can search by e-mail".into()),
        ("Billing Address Key Map", typed.billing_address_key_map.clone()),
        ("Send Shipping Address", "Optional".into()),
        ("Shipping Address Key Map", typed.shipping_address_key_map.clone()),
        ("Send Cart Items", "Yes, so that the page lists the courses".into()),
        ("Send Custom Fields", "Optional".into()),
        ("Refund API URL", url("refund")),
        ("Refund API Header Parameters", headers.collect::<Vec<_>>().join(",")),
        ("Refund API Request Parameters", typed.refund_request_parameters.clone()),
        ("Refund Request Parameter Key Map", typed.refund_request_key_map.clone()),
        ("Refund Response Parameter Key Map", typed.refund_response_key_map.clone()),
        ("Secret Key", key.into()),
        ("Success Code", dialect.codes.success.clone()),
        ("Pending Code", dialect.codes.pending.clone().unwrap_or_default()),
        ("Web Hook URL", format!("(copy it from the screen into webhook_url, which is {webhook})")),
    ]
}

pub fn warnings(app: &App, account: &Account) -> Vec<&'static str> {
    let live = account.mode == Mode::Live;
    let (codes, branding) = (&account.dialect.codes, &account.branding);
    let any_key = |test: fn(&str) -> bool| {
        account.dialect.keyring.keys().any(|key| test(key.secret().expose_secret()))
    };
    let mut providers = account.providers.iter().filter_map(|name| app.providers.get(name));
    let mut other_codes = codes.pending.iter().chain([&codes.failure]);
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
            app.settings.server.public_url.url().host_str() == Some("pay.example.com"),
            "server.public_url is still the example's.",
        ),
        (any_key(|key| key.trim() != key), "a secret key begins or ends with white space."),
        (
            live && any_key(|key| key.len() < SHORTEST_GOOD_KEY),
            "a secret key is under 32 characters, and every learner sees a message \
             to guess it from.",
        ),
        (
            other_codes.any(|code| code.starts_with(&codes.success)),
            "another code begins with success_code, so a learner could recut it into one.",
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
