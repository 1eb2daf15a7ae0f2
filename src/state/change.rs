//! One atomic step in a payment's life: the payment as it becomes, and what follows from that.

use super::{
    Calendar, CaseKind, Effects, Entry, NewCase, Payment, Policy, Subject, Time, WebhookTopic,
    Window,
    effects::{CaseKey, Closure, NewWebhook},
    records::settled::Settled,
};
use crate::{cornerstone::Outcome, money::Money};

pub struct Change {
    pub(super) payment: Payment,
    pub(super) policy: Policy,
    pub(super) now: Time,
    pub(super) effects: Effects,
    began_fully_refunded: bool,
    began_settled: Vec<(Settled, &'static str)>,
    actor: String,
    calendar: Calendar,
}

impl Change {
    pub fn new(mut payment: Payment, policy: Policy, actor: &str, calendar: Calendar) -> Self {
        // What is already behind must not be dated as this change's doing.
        let postings = payment.post_arrears(calendar);
        Self {
            began_fully_refunded: payment.is_fully_refunded(),
            began_settled: payment.settled_cases(),
            payment,
            policy,
            now: calendar.now,
            calendar,
            effects: Effects { postings, ..Effects::default() },
            actor: actor.to_owned(),
        }
    }

    pub fn now(&self) -> Time {
        self.now
    }

    pub fn payment(&self) -> &Payment {
        &self.payment
    }

    /// Adds what always follows, so that no rule has to remember it.
    pub fn finish(mut self) -> (Payment, Effects) {
        self.catch_up();
        self.forget_spent_forms();
        if self.payment.is_fully_refunded() && !self.began_fully_refunded {
            self.effects.cancel_webhooks(self.payment.purchase.topic());
        }
        let mut settled = self.payment.settled_cases();
        settled.retain(|settled| !self.began_settled.contains(settled));
        for (case, proof) in settled {
            match case {
                Settled::Case(kind, subject) => self.close_case(kind, subject, proof),
                Settled::Webhooks(topic) => {
                    let closure = self.closure(topic, proof);
                    self.effects.closed_webhook_cases.push(closure);
                }
            }
        }
        self.effects.postings.extend(self.payment.post_news(self.calendar));
        (self.payment, self.effects)
    }

    /// Brings what is sent, and what Cornerstone will hear, into line with the money and the clock.
    /// A rule calls it only if it decides by those itself.
    pub(super) fn catch_up(&mut self) {
        self.match_unsent_refunds();
        self.review_unsent_refunds();
        self.review_requests();
        self.review_twins();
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

    /// Keeps a provider's answers, if `apply` finds news in them, and names it for all that
    /// follows. Routine polls leave no trace.
    pub fn citing<T>(
        &mut self,
        provider: &str,
        answers: &[(String, Option<String>)],
        apply: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before = self.effects.history.len();
        let asker = std::mem::replace(&mut self.actor, provider.to_owned());
        let value = apply(self);
        self.catch_up();
        let consequences = self.effects.history.split_off(before);
        if !consequences.is_empty() {
            answers.iter().for_each(|(summary, body)| self.record(summary, body.as_deref()));
            self.effects.history.extend(consequences);
        }
        self.actor = asker;
        value
    }

    /// Over the payment's own amount.
    pub fn open_case(
        &mut self,
        kind: CaseKind,
        subject: impl Into<Subject>,
        detail: impl Into<String>,
    ) {
        self.effects.open_case(NewCase::new(kind, subject, detail));
    }

    pub(super) fn open_case_over(
        &mut self,
        money: Money,
        kind: CaseKind,
        subject: impl Into<Subject>,
        detail: String,
    ) {
        self.effects.open_case(NewCase::new(kind, subject, detail).over(money));
    }

    pub(super) fn close_case(&mut self, kind: CaseKind, subject: impl Into<Subject>, note: &str) {
        let closure = self.closure(CaseKey { kind, subject: subject.into() }, note);
        self.effects.close_case(closure);
    }

    fn closure<T>(&self, of: T, note: &str) -> Closure<T> {
        Closure { of, closed_by: self.actor.clone(), note: note.to_owned() }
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
            self.effects.webhooks.push(NewWebhook { topic, key_id, outcome, window, due_at });
        }
    }
}
