//! What must commit together with a change to a payment's records.

use serde::{Deserialize, Serialize};

use super::{CaseKind, NewCase, Posting, Subject, Time, WebhookTopic, Window};
use crate::cornerstone::Outcome;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Effects {
    pub history: Vec<Entry>,
    pub postings: Vec<Posting>,
    pub cases: Vec<NewCase>,
    pub evidence: Vec<Evidence>,
    pub closed_cases: Vec<Closure<CaseKey>>,
    /// The cases of these webhooks, whose ids only the store knows.
    pub closed_webhook_cases: Vec<Closure<WebhookTopic>>,
    pub webhooks: Vec<NewWebhook>,
    pub resent_webhooks: Vec<Resend>,
    pub cancelled_webhooks: Vec<WebhookTopic>,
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
pub struct CaseKey {
    pub kind: CaseKind,
    pub subject: Subject,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Closure<T> {
    #[serde(flatten)]
    pub of: T,
    pub closed_by: String,
    pub note: String,
}

/// Something for an open case to show.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Evidence {
    pub kind: CaseKind,
    pub subject: Subject,
    pub detail: String,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct NewWebhook {
    #[serde(flatten)]
    pub topic: WebhookTopic,
    pub key_id: Option<String>,
    pub outcome: Outcome,
    #[serde(flatten)]
    pub window: Window,
    pub due_at: Time,
}

/// A webhook to queue again, unless it has been tried since the operator saw it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Resend {
    pub id: i64,
    pub attempts: u32,
}

/// One statement neither writes a row twice nor sees its own new rows, so of two effects on one
/// case or webhook only the later is kept.
impl Effects {
    pub(super) fn open_case(&mut self, new: NewCase) {
        let key = CaseKey { kind: new.kind, subject: new.subject.clone() };
        self.forget_case(&key);
        self.closed_cases.retain(|closure| closure.of != key);
        self.cases.push(new);
    }

    pub(super) fn close_case(&mut self, closure: Closure<CaseKey>) {
        self.forget_case(&closure.of);
        self.closed_cases.push(closure);
    }

    fn forget_case(&mut self, key: &CaseKey) {
        self.cases.retain(|case| (case.kind, &case.subject) != (key.kind, &key.subject));
    }

    pub(super) fn cancel_webhooks(&mut self, topic: WebhookTopic) {
        self.webhooks.retain(|webhook| webhook.topic != topic);
        self.cancelled_webhooks.push(topic);
    }
}
