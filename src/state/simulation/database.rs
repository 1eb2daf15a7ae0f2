//! What the store keeps of one payment, and what a commit does with a change's effects.

use std::sync::Arc;

use crate::{
    cornerstone::{Outcome, WebhookEvent},
    state::{
        CaseKind, Claim, Effects, NewCase, Payment, PaymentState, Purchase, RequestRecord, Time,
        change::NewWebhook, records::payment::Standing,
    },
};

#[derive(Clone, Default)]
pub struct Database {
    pub payment: Option<Payment>,
    pub due_at: Option<Time>,
    pub webhooks: Vec<Webhook>,
    /// Each with whether it is open.
    pub cases: Vec<(NewCase, bool)>,
    /// One was raised again after the rules had closed it, so that nobody sees it.
    pub has_unheard_case: bool,
    /// The requests that had an answer on record when a later one was admitted.
    pub seemed_answered: Vec<String>,
    /// The notices in the history, each with when it came. The audit holds Quoin to them.
    pub notices: Vec<(Claim, Time)>,
}

#[derive(Clone)]
pub struct Webhook {
    pub message: NewWebhook,
    pub queued_at: Time,
    pub due_at: Option<Time>,
    pub attempts: u32,
}

impl Webhook {
    pub fn is_success(&self) -> bool {
        matches!(self.message.outcome, Outcome::Success { .. })
    }
}

impl Database {
    pub fn insert(&mut self, purchase: Purchase) {
        let payment = Payment {
            purchase: Arc::new(purchase),
            standing: Standing {
                state: PaymentState::Open,
                failure: None,
                paid_order: None,
                returned: None,
            },
            orders: vec![],
            charges: vec![],
            refunds: vec![],
            disputes: vec![],
            requests: vec![],
            version: 0,
        };
        (self.due_at, self.payment) = (payment.due_at(), Some(payment));
    }

    /// Says whether it did, which it does unless another change came first.
    pub fn save(&mut self, after: &Payment, effects: &Effects, now: Time) -> bool {
        let Some(stored) = self.payment.as_mut().filter(|p| p.version == after.version) else {
            return false;
        };
        let before = std::mem::replace(stored, after.clone());
        let known_requests = before.requests.len();
        stored.version += 1;
        for (request, before) in stored.requests.iter_mut().zip(before.requests) {
            request.success_delivered_in_time = before.success_delivered_in_time;
            request.success_posted = before.success_posted;
        }
        if after.requests.len() > known_requests {
            let answered = after.requests.iter().filter(|request| request.answered.is_some());
            self.seemed_answered.extend(answered.map(|request| request.unique_id.clone()));
        }
        self.due_at = after.due_at();
        // One statement does not see its own new rows, so those come last.
        for (case, is_open) in &mut self.cases {
            let mut closed = effects.closed_cases.iter();
            *is_open &= !closed.any(|c| c.kind == case.kind && c.subject == case.subject);
        }
        for Webhook { message, due_at, .. } in &mut self.webhooks {
            let mut cancelled = effects.cancelled_webhooks.iter();
            if cancelled.any(|c| c.event == message.event && c.unique_id == message.unique_id) {
                *due_at = None;
            }
        }
        effects.cases.iter().for_each(|case| self.open_case(case.clone()));
        self.webhooks.extend(effects.webhooks.iter().map(|message| Webhook {
            message: message.clone(),
            queued_at: now,
            due_at: Some(message.due_at),
            attempts: 0,
        }));
        true
    }

    /// One kind and subject make one case, which opens again only if its kind recurs.
    pub fn open_case(&mut self, new: NewCase) {
        match self
            .cases
            .iter_mut()
            .find(|(case, _)| case.kind == new.kind && case.subject == new.subject)
        {
            None => self.cases.push((new, true)),
            Some((_, true)) => {}
            Some((_, is_open)) if new.kind.recurs() => *is_open = true,
            Some((_, false)) => self.has_unheard_case = true,
        }
    }

    pub fn has_open_case(&self, kinds: &[CaseKind], about: &str) -> bool {
        let mut open = self.cases.iter().filter(|(_, is_open)| *is_open);
        open.any(|(case, _)| kinds.contains(&case.kind) && case.subject.contains(about))
    }

    /// The store reads this off the outbox, so it moves no version on.
    pub fn mark_delivered(&mut self, webhook: &Webhook, now: Time) {
        let NewWebhook { event, unique_id, window, .. } = &webhook.message;
        let counts =
            *event == WebhookEvent::Refund && webhook.is_success() && now < window.deadline;
        for request in self.payment.iter_mut().flat_map(|payment| &mut payment.requests) {
            request.success_delivered_in_time |= counts && request.unique_id == *unique_id;
        }
    }

    /// So is this.
    pub fn mark_posted(&mut self, webhook: &Webhook) {
        let counts = webhook.message.event == WebhookEvent::Refund && webhook.is_success();
        for request in self.payment.iter_mut().flat_map(|payment| &mut payment.requests) {
            request.success_posted |= counts && request.unique_id == webhook.message.unique_id;
        }
    }

    pub fn request(&self, unique_id: &str) -> Option<&RequestRecord> {
        self.payment.as_ref()?.request(unique_id)
    }

    pub fn next_due(&self) -> Option<Time> {
        self.webhooks.iter().filter_map(|webhook| webhook.due_at).chain(self.due_at).min()
    }
}

/// Whether the store would find nothing to write. It then does not check the version either.
pub fn is_unchanged(before: &Payment, after: &Payment, effects: &Effects) -> bool {
    (&before.standing, &before.orders, &before.refunds, &before.requests)
        == (&after.standing, &after.orders, &after.refunds, &after.requests)
        && (&before.charges, &before.disputes) == (&after.charges, &after.disputes)
        && effects.history.is_empty()
        && (effects.cases.is_empty() && effects.closed_cases.is_empty())
        && (effects.webhooks.is_empty() && effects.cancelled_webhooks.is_empty())
}
