//! One atomic step in a payment's life, and everything that must commit with it.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::{CaseKind, NewCase, Payment, RequestRecord, Time, Window, records::settled::Settled};
use crate::{
    cornerstone::{Outcome, WebhookEvent},
    money::Money,
};

/// An account's choices that the rules depend on.
#[derive(Clone, Debug)]
pub struct Policy {
    pub window: TimeDelta,
    /// How long work may be in one instance's hands before another takes it up.
    pub lease: TimeDelta,
    pub late_payment: LatePayment,
    pub unsettled_refund: UnsettledRefund,
    /// `None` when the account has no webhook.
    pub webhooks: Option<SuccessWebhook>,
    pub is_dormant: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LatePayment {
    #[default]
    Review,
    Refund,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum UnsettledRefund {
    #[default]
    Confirm,
    Lapse,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SuccessWebhook {
    #[default]
    Always,
    UnlessReturned,
}

/// A line of a payment's history.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub at: Time,
    pub actor: String,
    /// Outlives erasure, so it holds no personal data.
    pub summary: String,
    /// A message as it travelled. Erased with the personal data.
    pub body: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct NewWebhook {
    pub event: WebhookEvent,
    pub unique_id: String,
    pub key_id: Option<String>,
    pub outcome: Outcome,
    #[serde(flatten)]
    pub window: Window,
    pub due_at: Time,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct WebhookTopic {
    pub event: WebhookEvent,
    pub unique_id: String,
}

impl WebhookTopic {
    pub(super) fn of(request: &RequestRecord) -> Self {
        Self { event: WebhookEvent::Refund, unique_id: request.unique_id.clone() }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct CaseClosure {
    pub kind: CaseKind,
    pub subject: String,
    pub closed_by: String,
    pub note: String,
}

/// A webhook to queue again, unless it has been tried since the operator saw it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Resend {
    pub id: i64,
    pub attempts: u32,
}

/// Something for an open case to show.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Evidence {
    pub kind: CaseKind,
    pub subject: String,
    pub detail: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Effects {
    pub evidence: Vec<Evidence>,
    pub resent_webhooks: Vec<Resend>,
    pub history: Vec<Entry>,
    pub cases: Vec<NewCase>,
    pub closed_cases: Vec<CaseClosure>,
    pub webhooks: Vec<NewWebhook>,
    pub cancelled_webhooks: Vec<WebhookTopic>,
}

pub struct Change<'a> {
    pub(super) payment: Payment,
    pub(super) policy: &'a Policy,
    pub(super) now: Time,
    pub(super) effects: Effects,
    pub(super) began_fully_refunded: bool,
    began_settled: Vec<Settled>,
    actor: String,
}

impl<'a> Change<'a> {
    pub fn new(payment: Payment, policy: &'a Policy, actor: &str, now: Time) -> Self {
        let (effects, began_fully_refunded) = (Effects::default(), payment.is_fully_refunded());
        let began_settled = payment.settled_cases();
        Self {
            payment,
            policy,
            now,
            effects,
            began_fully_refunded,
            began_settled,
            actor: actor.to_owned(),
        }
    }

    pub fn now(&self) -> Time {
        self.now
    }

    pub fn payment(&self) -> &Payment {
        &self.payment
    }

    /// Also closes the cases that this change has proved settled.
    pub fn finish(mut self) -> (Payment, Effects) {
        for settled in self.payment.settled_cases() {
            if !self.began_settled.contains(&settled) {
                self.close_case(settled.kind, &settled.subject, settled.proof);
            }
        }
        (self.payment, self.effects)
    }

    pub fn note(&mut self, summary: impl Into<String>) {
        self.record(summary, None);
    }

    pub fn record(&mut self, summary: impl Into<String>, body: Option<&str>) {
        // Providers echo the return address, and whoever has its token can act as the learner.
        let body = body.map(|body| body.replace(&self.payment.purchase.token, "[token]"));
        let (actor, summary) = (self.actor.clone(), summary.into());
        self.effects.history.push(Entry { at: self.now, actor, summary, body });
    }

    /// Keeps a provider's answers, if `apply` finds news in them. Routine polls leave no trace.
    pub fn citing(
        &mut self,
        provider: &str,
        answers: &[(String, Option<String>)],
        apply: impl FnOnce(&mut Self),
    ) {
        let before = self.effects.history.len();
        let asker = std::mem::replace(&mut self.actor, provider.to_owned());
        apply(self);
        let consequences = self.effects.history.split_off(before);
        if !consequences.is_empty() {
            answers.iter().for_each(|(summary, body)| self.record(summary, body.as_deref()));
            self.effects.history.extend(consequences);
        }
        self.actor = asker;
    }

    /// Over the payment's own amount.
    pub fn open_case(&mut self, kind: CaseKind, subject: &str, detail: impl Into<String>) {
        self.raise(NewCase::new(kind, subject, detail));
    }

    pub(super) fn open_case_over(
        &mut self,
        money: Money,
        kind: CaseKind,
        subject: &str,
        detail: String,
    ) {
        self.raise(NewCase::new(kind, subject, detail).over(money));
    }

    fn raise(&mut self, new: NewCase) {
        // One statement cannot write a row twice.
        self.effects.cases.retain(|case| (case.kind, &case.subject) != (new.kind, &new.subject));
        self.effects
            .closed_cases
            .retain(|case| (case.kind, &case.subject) != (new.kind, &new.subject));
        self.effects.cases.push(new);
    }

    pub(super) fn close_case(&mut self, kind: CaseKind, subject: &str, note: &str) {
        // The statement that closes cases does not see those that it opens.
        self.effects.cases.retain(|case| (case.kind, case.subject.as_str()) != (kind, subject));
        let (subject, closed_by, note) = (subject.into(), self.actor.clone(), note.into());
        self.effects.closed_cases.push(CaseClosure { kind, subject, closed_by, note });
    }

    /// Does nothing for an account without a webhook.
    pub(super) fn queue_webhook(
        &mut self,
        topic: WebhookTopic,
        key_id: Option<String>,
        window: Window,
        outcome: Outcome,
    ) {
        if self.policy.webhooks.is_some() {
            let due_at = window.webhook_time(self.now);
            let WebhookTopic { event, unique_id } = topic;
            self.effects.webhooks.push(NewWebhook {
                event,
                unique_id,
                key_id,
                outcome,
                window,
                due_at,
            });
        }
    }

    pub(super) fn cancel_webhooks(&mut self, topic: WebhookTopic) {
        self.effects
            .webhooks
            .retain(|w| (w.event, &w.unique_id) != (topic.event, &topic.unique_id));
        self.effects.cancelled_webhooks.push(topic);
    }

    pub(super) fn payment_topic(&self) -> WebhookTopic {
        let unique_id = self.payment.purchase.unique_id.clone();
        WebhookTopic { event: WebhookEvent::Payment, unique_id }
    }
}

impl Policy {
    /// For a payment whose account is not in this instance's settings. News of its money is still
    /// recorded, and its webhooks wait for an instance that has the account.
    pub const DORMANT: Self = Self {
        window: TimeDelta::minutes(10),
        lease: TimeDelta::seconds(12),
        late_payment: LatePayment::Review,
        unsettled_refund: UnsettledRefund::Lapse,
        webhooks: Some(SuccessWebhook::Always),
        is_dormant: true,
    };
}
