//! Posts the outbox to Cornerstone, dated and signed afresh at each attempt.

use std::sync::Arc;

use reqwest::{Method, header::CONTENT_TYPE};

use super::queue::Queue;
use crate::{
    app::{App, Result, actor, alarm::Alarm},
    config::Account,
    ids::AccountName,
    state::{Activity, CaseKind, Entry, NewCase, Subject, Time, TroubleKind},
    store::{self, Claimed, Delivery, Quota, Webhook, WebhookAttempt},
    text,
};

const REPLY_CHARS_KEPT: usize = 500;

struct Attempt {
    delivered: bool,
    result: String,
    exchange: Option<String>,
}

impl Queue for Webhook {
    const NAME: &str = "webhooks";

    async fn claim(app: &App, quotas: &[Quota], now: Time) -> store::Result<Claimed<Self>> {
        app.records.claim_webhooks(quotas, now).await
    }

    fn alarm(app: &App) -> &Alarm {
        &app.webhooks_due
    }

    fn account(&self) -> &AccountName {
        &self.account
    }

    async fn work(self, app: &Arc<App>) -> Result<()> {
        let Attempt { delivered, result, exchange } =
            post(app, app.account(&self.account)?, &self).await;
        match delivered {
            true => app.signals.worked(&self.account, Activity::Webhooks),
            false => app.signals.failed(
                &self.account,
                Activity::Webhooks,
                TroubleKind::WebhooksFailing,
                &result,
            ),
        }
        let at = app.now();
        let delivery = if delivered { Delivery::Delivered } else { after_failure(&self, at) };
        let Self { event, unique_id, outcome, attempts, .. } = &self;
        let summary =
            format!("{event} webhook for {unique_id} ({outcome}), attempt {attempts}: {result}");
        let entry = Entry { at, actor: actor::QUOIN.to_owned(), summary, body: exchange };
        let case = overdue(&self, at);
        let attempt = WebhookAttempt { webhook: self.clone(), delivery, entry, case };
        app.records.record_webhook_attempt(&attempt).await?;
        if let Delivery::RetryAt(retry) = delivery {
            app.webhooks_due.expect_work(Some(retry));
        }

        let label = if delivered { "delivered" } else { "failed" };
        metrics::counter!("quoin_webhook_attempts_total", "account" => self.account.to_string(), "result" => label)
            .increment(1);
        if !delivered {
            tracing::warn!(payment = %self.payment, attempts, result, "a webhook was not delivered");
        }
        Ok(())
    }
}

async fn post(app: &App, account: &Account, webhook: &Webhook) -> Attempt {
    let Webhook { event, unique_id, outcome, key_id, .. } = webhook;
    let signed = account.dialect.webhook(*event, unique_id, outcome, key_id.as_deref(), app.now());
    let (Some(url), Some(signed)) = (&account.webhook_url, signed) else {
        return Attempt {
            delivered: false,
            result: "the account has no webhook_url".into(),
            exchange: None,
        };
    };
    let request = (app.client.request(Method::POST, url.url().as_str()))
        .timeout(account.webhook_timeout)
        .header(CONTENT_TYPE, "application/x-www-form-urlencoded")
        .header("x-custom-date", signed.date)
        .header("x-custom-signature", signed.signature)
        .body(signed.body.clone());
    match app.client.send(&account.name, "webhook", request).await {
        Ok(reply) => {
            let said = text::truncated(&text::storable_bytes(&reply.body), REPLY_CHARS_KEPT);
            Attempt {
                delivered: reply.status.is_success(),
                result: format!("HTTP {}", reply.status.as_u16()),
                exchange: Some(format!("{}\n\n{said}", signed.body)),
            }
        }
        Err(error) => {
            Attempt { delivered: false, result: error.to_string(), exchange: Some(signed.body) }
        }
    }
}

fn after_failure(webhook: &Webhook, now: Time) -> Delivery {
    let window = webhook.window();
    let queued_at = webhook.resent_at.unwrap_or(webhook.queued_at);
    // One queued late, such as a resend, gets its full day too.
    if now >= window.watch_end().max(queued_at + window.day()) {
        return Delivery::Abandoned;
    }
    let fresh = window.backoff(webhook.attempts);
    let pause =
        if now < queued_at + window.length() { fresh } else { window.next_try(now, fresh) - now };
    let retry = now + pause * spread(webhook) / 100;
    // Tries crowd toward the deadline, and one falls on it, to open the case on time.
    let left = window.deadline - now;
    Delivery::RetryAt(match left {
        _ if now >= window.deadline => retry,
        _ if left > window.length() / 200 => retry.min(now + left / 2),
        _ => window.deadline,
    })
}

/// From 80 to 120, so that webhooks which failed together are not tried together again.
fn spread(webhook: &Webhook) -> i32 {
    80 + (webhook.id.wrapping_mul(17).wrapping_add(i64::from(webhook.attempts) * 23)).rem_euclid(41)
        as i32
}

fn overdue(webhook: &Webhook, now: Time) -> Option<NewCase> {
    webhook.missed_its_deadline(now).then(|| {
        let Webhook { id, event, unique_id, .. } = webhook;
        let detail =
            format!("The {event} webhook for {unique_id} was not delivered before the deadline.");
        NewCase::new(CaseKind::WebhookUndelivered, Subject::webhook(*id), detail)
    })
}
