//! What is logged and counted. Labels come from the settings or from enums, never from a request, and
//! nothing here is given a secret, a signature, a token or personal data.

use metrics::{counter, gauge};
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};
use strum::{VariantArray, VariantNames};

use crate::{
    config::Settings,
    providers::Fault,
    state::{CaseKind, Order, Payment, PaymentState, Purchase, Time},
    store::Backlog,
};

const SECONDS: &[f64] = &[0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0];

#[derive(Clone, Copy, strum::IntoStaticStr, strum::VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum Reload {
    Taken,
    NeedsRestart,
    Refused,
}

pub fn start_metrics() -> anyhow::Result<PrometheusHandle> {
    Ok(PrometheusBuilder::new().set_buckets(SECONDS)?.install_recorder()?)
}

/// A counter that first appears at 1 shows no increase, and so would fire no alert.
pub fn start_counters_at_zero(settings: &Settings) {
    counter!("quoin_refused_requests_total", "reason" => "bad_signature").increment(0);
    for result in Reload::VARIANTS {
        counter!("quoin_reloads_total", "result" => *result).increment(0);
    }
    for provider in settings.providers.keys() {
        counter!("quoin_refused_notices_total", "provider" => provider.to_string(), "reason" => "bad_signature").increment(0);
        for kind in Fault::VARIANTS {
            counter!("quoin_provider_errors_total", "provider" => provider.to_string(), "kind" => *kind).increment(0);
        }
    }
}

/// These are read from the database at each scrape, so every instance gives the same figures.
pub fn report_backlog(settings: &Settings, backlog: Option<Backlog>, now: Time) {
    counter!("quoin_dropped_log_lines_total").absolute(super::logs::dropped_lines());
    gauge!("quoin_database_up").set(u8::from(backlog.is_some()));
    let Some(backlog) = backlog else { return };
    for kind in CaseKind::VARIANTS {
        let name: &'static str = kind.into();
        gauge!("quoin_open_cases", "kind" => name)
            .set(backlog.open_cases.get(name).copied().unwrap_or(0));
    }
    let age =
        |since: Option<&Time>| since.map_or(0.0, |since| (now - *since).as_seconds_f64().max(0.0));
    for account in settings.accounts.keys().chain(backlog.oldest_webhook.keys()) {
        gauge!("quoin_oldest_undelivered_webhook_seconds", "account" => account.to_string())
            .set(age(backlog.oldest_webhook.get(account)));
    }
    gauge!("quoin_overdue_work_seconds").set(age(backlog.oldest_due.as_ref()));
}

pub fn reloaded(outcome: Reload, said: &str) {
    let result: &'static str = outcome.into();
    counter!("quoin_reloads_total", "result" => result).increment(1);
    match outcome {
        Reload::Taken => tracing::info!(reload = result, "{said}"),
        Reload::NeedsRestart => tracing::warn!(reload = result, "{said}"),
        Reload::Refused => tracing::error!(reload = result, "{said}"),
    }
}

pub fn payment_entered(purchase: &Purchase, state: PaymentState) {
    let state: &'static str = state.into();
    counter!("quoin_payments_total", "account" => purchase.account.to_string(), "state" => state)
        .increment(1);
    tracing::info!(account = %purchase.account, payment = %purchase.reference, state, "payment");
}

/// Reports the transitions in a committed change.
pub fn count_changes(before: &Payment, after: &Payment) {
    if before.standing.state != after.standing.state {
        payment_entered(&after.purchase, after.standing.state);
    }
    for (place, refund) in after.refunds.iter().enumerate() {
        if before.refunds.get(place).is_none_or(|earlier| earlier.state != refund.state) {
            let (account, state): (_, &'static str) =
                (&after.purchase.account, refund.state.into());
            counter!("quoin_refunds_total", "account" => account.to_string(), "state" => state)
                .increment(1);
            tracing::info!(
                %account,
                payment = %after.purchase.reference,
                refund = %refund.reference,
                state,
                "refund"
            );
        }
    }
}

pub fn provider_fault(order: &Order, fault: &Fault) {
    let kind: &'static str = fault.into();
    counter!("quoin_provider_errors_total", "provider" => order.provider.to_string(), "kind" => kind)
        .increment(1);
    if !matches!(fault, Fault::Limited { .. }) {
        tracing::warn!(provider = %order.provider, order = %order.reference, kind, %fault, "a provider call failed");
    }
}
