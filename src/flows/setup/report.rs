//! A report on one account, for its administrator to send to a maintainer.
//!
//! Everything in it is listed here, and is a version, a count, a choice among fixed words, a time,
//! a key map, the name of an account or provider, or Quoin's own wording. No table of the settings
//! is ever written out whole, so a setting that is added later stays out until it is listed.

use serde_json::{Value, json};

use super::checklist::{self, Item, Section, Status};
use crate::{
    app::App,
    config::{Account, Channel, Role},
    ids::ProviderName,
    state::Mode,
    store::{self, Refused},
};

pub async fn of(app: &App, account: &Account) -> store::Result<Value> {
    let ((postgres, schema), sections, refusals) = tokio::try_join!(
        app.store.versions(),
        checklist::of(app, account),
        app.store.refusals_of(account)
    )?;
    Ok(json!({
        "made_at": app.now(),
        "versions": {
            "quoin": crate::VERSION,
            "schema": schema,
            "postgres": postgres,
            "platform": format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
        },
        "service": service(app),
        "account": account_shape(account),
        "providers": Value::from_iter(account.providers.iter().map(|name| provider(app, name))),
        "checklist": Value::from_iter(sections.iter().map(section)),
        "refused": Value::from_iter(refusals.iter().map(refused)),
    }))
}

fn service(app: &App) -> Value {
    let (settings, server) = (&app.settings, &app.settings.server);
    let operators = |role| settings.operators.values().filter(|it| it.role == role).count();
    json!({
        "public_url_is_https": server.public_url.is_https(),
        "public_url_has_a_path": !server.public_url.path_prefix().is_empty(),
        "has_ops_url": server.ops_url.is_some(),
        "trusted_proxies": server.trusted_proxies.len(),
        "time_zone": server.time_zone.name(),
        "transaction_pooling": settings.database.transaction_pooling,
        "accounts": settings.accounts.len(),
        "acting_operators": operators(Role::Acting),
        "read_only_operators": operators(Role::ReadOnly),
        "has_single_sign_on": settings.single_sign_on.is_some(),
        "channels": Value::from_iter(settings.channels.iter().map(Channel::name)),
        "retention_days": settings.retention.personal_data.delta().num_days(),
    })
}

fn account_shape(account: &Account) -> Value {
    let Account { typed, dialect, policy, .. } = account;
    let count = |list: &str| list.split(',').filter(|entry| !entry.trim().is_empty()).count();
    json!({
        "name": account.name,
        "mode": account.mode,
        "keys": dialect.keyring.keys().count(),
        "signed_as": dialect.signed_as.to_string(),
        "has_pending_code": dialect.codes.pending.is_some(),
        "has_webhook_url": account.webhook_url.is_some(),
        "success_webhook": policy.webhooks.map(|choice| format!("{choice:?}")),
        "return_method": format!("{:?}", account.return_method),
        "refund_response_format": format!("{:?}", account.refund_format),
        "late_payment": format!("{:?}", policy.late_payment),
        "unsettled_refund": format!("{:?}", policy.unsettled_refund),
        "confirmation_window_seconds": policy.window.num_seconds(),
        "fixed_payment_parameters": count(&typed.payment_request_parameters),
        "fixed_refund_parameters": count(&typed.refund_request_parameters),
        "refund_headers": dialect.refund_headers.len(),
        "payment_request_key_map": typed.payment_request_key_map,
        "payment_response_key_map": typed.payment_response_key_map,
        "billing_address_key_map": typed.billing_address_key_map,
        "shipping_address_key_map": typed.shipping_address_key_map,
        "refund_request_key_map": typed.refund_request_key_map,
        "refund_response_key_map": typed.refund_response_key_map,
        "has_report_columns": account.report.columns.is_some(),
        "has_reporting_api": account.report.api.is_some(),
    })
}

/// A provider refuses a kind or a key that it does not know, so both are among fixed words.
fn provider(app: &App, name: &ProviderName) -> Value {
    let table = app.settings.providers.get(name);
    json!({
        "name": name,
        "kind": table.and_then(|table| table.get("kind")?.as_str()),
        "mode": Mode::name(app.providers.get(name).and_then(|it| it.abilities().mode)),
        "settings_given": Value::from_iter(table.into_iter().flat_map(|table| table.keys().cloned())),
    })
}

fn section(section: &Section) -> Value {
    let step = |Item { wording, status }: &Item| {
        let standing = match status {
            Status::Open => json!({ "status": "open" }),
            Status::Done(proof) => json!({ "status": "done", "at": proof.at }),
            Status::Outdated(proof, changed) => {
                json!({ "status": "outdated", "at": proof.at, "changed_since": changed })
            }
        };
        (wording.name, standing)
    };
    json!({ "section": section.title(), "steps": Value::from_iter(section.items.iter().map(step)) })
}

fn refused(Refused { request_id, kind, addressee, at, reason, causes }: &Refused) -> Value {
    json!({
        "at": at,
        "request_id": request_id,
        "kind": kind,
        "to": addressee,
        "reason": reason,
        "likely_causes": causes,
    })
}
