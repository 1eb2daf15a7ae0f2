//! A model of what Postgres does with each of `Records`. `storage_tests` holds the two together.

use std::sync::Arc;

use chrono::{Days, NaiveDate, SubsecRound};

use super::{nearby, portal::PURCHASE};
use crate::{
    cornerstone::{Outcome, WebhookEvent},
    ids::{AccountName, OrderRef, PaymentRef, ProviderName, UniqueId},
    state::{
        CaseKind, Claim, Effects, Entry, Listed, Nearby, NewCase, Payment, PaymentState, Posting,
        Purchase, RequestRecord, Standing, Subject, Time,
    },
    store::{
        Binding, Commit, Delivery, Intake, Lookup, Quota, Saved, Webhook, WebhookAttempt,
        WebhookState,
    },
};

#[derive(Clone, Default)]
pub struct Storage {
    /// Each with when it is due.
    payments: Vec<(Payment, Option<Time>)>,
    stray_requests: Vec<RequestRecord>,
    bindings: Vec<Binding>,
    pub webhooks: Vec<Webhook>,
    pub cases: Vec<Case>,
    pub closed_through: Option<NaiveDate>,
    pub witness: Witness,
}

#[derive(Clone)]
pub struct Case {
    pub raised: NewCase,
    pub is_open: bool,
}

/// For the audit. A restore takes it back with the rest.
#[derive(Clone, Default)]
pub struct Witness {
    /// The rules raised a case again after closing it, so that nobody sees it.
    pub has_unheard_case: bool,
    /// The requests that had an answer on record when a later one was admitted.
    pub seemed_answered: Vec<UniqueId>,
    /// The notices that were taken, each with when it came.
    pub notices: Vec<(Claim, Time)>,
    /// The entries of the closed days, as they were at the last closing.
    pub closed_entries: Vec<Posting>,
}

/// A statement that the model ran, and its result.
pub enum Statement {
    Insert(Purchase, Intake),
    ByReference(PaymentRef, Option<Payment>),
    ByToken(String, Option<Payment>),
    ByOrder(OrderRef, Option<Payment>),
    Save(Box<(Payment, Payment, Effects, Time)>, Saved),
    InsertStray(RequestRecord, Entry, NewCase, String),
    RecordLoose(Entry, Option<NewCase>),
    Bind(Binding, bool),
    ClaimPayments(Vec<Quota>, Time, Vec<Payment>),
    ClaimWebhooks(Vec<Quota>, Time, Vec<Webhook>),
    WebhooksOf(PaymentRef, Vec<Webhook>),
    Attempt(WebhookAttempt),
    List(ProviderName, Vec<Listed>),
    Close(NaiveDate, bool),
}

impl Storage {
    pub fn insert_payment(&mut self, purchase: &Purchase) -> Intake {
        let is_it = |known: &&Purchase| {
            (&known.account, &known.unique_id) == (&purchase.account, &purchase.unique_id)
        };
        if let Some(known) = self.payments().map(|payment| &*payment.purchase).find(is_it) {
            let (token, fingerprint) = (known.token.clone(), known.fingerprint.clone());
            return Intake::Known { token, fingerprint };
        }
        let state = PaymentState::Open;
        let payment = Payment {
            purchase: Arc::new(purchase.clone()),
            standing: Standing {
                state,
                failure: None,
                paid_order: None,
                returned: None,
                repeats: None,
            },
            orders: vec![],
            charges: vec![],
            refunds: vec![],
            disputes: vec![],
            requests: vec![],
            nearby: Nearby::default(),
            listed: vec![],
            posted: vec![],
            version: 0,
        };
        self.payments.push((payment, Some(purchase.window().cutoff())));
        Intake::New
    }

    pub fn payment(&self, lookup: Lookup) -> Option<Payment> {
        let found = self.payments().find(|payment| match lookup {
            Lookup::Reference(reference) => payment.purchase.reference == *reference,
            Lookup::Token(token) => payment.purchase.token == token,
            Lookup::Order(reference) => payment.order(reference).is_some(),
            Lookup::Charge { .. } => unreachable!("the model's notices name their order"),
        });
        let mut payment = found?.clone();
        for request in &mut payment.requests {
            let successes = self.webhooks.iter().filter(|hook| {
                (hook.event, &hook.unique_id) == (WebhookEvent::Refund, &request.unique_id)
                    && matches!(hook.outcome, Outcome::Success { .. })
            });
            request.success_posted = successes.clone().any(|hook| hook.attempts > 0);
            request.success_delivered_in_time =
                successes.filter_map(|hook| hook.delivered_at).any(|at| at < request.deadline);
        }
        let all: Vec<_> = self.payments().collect();
        let cases =
            self.cases.iter().map(|it| (it.raised.kind, it.raised.subject.clone(), it.is_open));
        Some(Payment { nearby: nearby::of(&payment, &all, cases), ..payment })
    }

    pub fn save(&mut self, commit: Commit) -> Saved {
        let Commit { before, after, effects, now, .. } = commit;
        let Purchase { reference, account, .. } = &*before.purchase;
        let is_it = |known: &Payment| {
            (&known.purchase.reference, known.version) == (reference, before.version)
        };
        let Some(place) = self.payments().position(is_it) else { return Saved::Stale };
        let new_requests = &after.requests[before.requests.len()..];
        if new_requests.iter().any(|new| self.request(&new.unique_id).is_some()) {
            return Saved::RequestIdTaken;
        }
        if !new_requests.is_empty() {
            let answered = after.requests.iter().filter(|request| request.answered.is_some());
            self.witness.seemed_answered.extend(answered.map(|request| request.unique_id.clone()));
        }
        let Payment { listed, mut posted, .. } = self.payments[place].0.clone();
        posted.extend(effects.postings.iter().map(|posting| self.on_an_open_day(posting)));
        let mut stored = Payment { version: before.version + 1, listed, posted, ..after.clone() };
        stored.orders.sort_by_key(|order| (order.reference.len(), order.reference.clone()));
        stored.refunds.sort_by_key(|refund| (refund.created_at, refund.reference.clone()));
        stored.requests.sort_by_key(|request| (request.created_at, request.unique_id.clone()));
        stored.charges.sort_by_key(|charge| (charge.created_at, charge.id.clone()));
        stored.disputes.sort_by_key(|dispute| (dispute.created_at, dispute.id.clone()));
        let times = (stored.orders.iter_mut().map(|order| &mut order.check_at))
            .chain(stored.refunds.iter_mut().map(|refund| &mut refund.check_at))
            .chain(stored.requests.iter_mut().map(|request| &mut request.check_at));
        times.flatten().for_each(|time| *time = from_json(*time));
        let due_at = match commit.leaves_any_claim() {
            true => self.payments[place].1,
            false => after.due_at().map(as_bound),
        };
        self.payments[place] = (stored, due_at);

        // One statement does not see its own new rows, so those come last.
        for closure in &effects.closed_cases {
            self.close_case(closure.of.kind, &closure.of.subject);
        }
        for hook in self.webhooks_of(reference) {
            let mut topics = effects.closed_webhook_cases.iter().map(|closure| &closure.of);
            if topics.any(|topic| (topic.event, &topic.unique_id) == (hook.event, &hook.unique_id))
            {
                self.close_case(CaseKind::WebhookUndelivered, &Subject::webhook(hook.id));
            }
        }
        for hook in self.webhooks.iter_mut().filter(|hook| hook.payment == *reference) {
            let mut cancelled = effects.cancelled_webhooks.iter();
            if matches!(hook.state, WebhookState::Queued | WebhookState::Abandoned)
                && cancelled.any(|c| (c.event, &c.unique_id) == (hook.event, &hook.unique_id))
            {
                (hook.state, hook.due_at) = (WebhookState::Cancelled, None);
            }
            let mut resent = effects.resent_webhooks.iter();
            if resent.any(|resend| (resend.id, resend.attempts) == (hook.id, hook.attempts)) {
                (hook.state, hook.due_at, hook.resent_at) =
                    (WebhookState::Queued, Some(now), Some(now));
            }
        }
        for case in &effects.cases {
            let known = self.open_case(case);
            known.is_open |= case.kind.recurs();
            let is_unheard = !known.is_open;
            self.witness.has_unheard_case |= is_unheard;
        }
        for new in &effects.webhooks {
            self.webhooks.push(Webhook {
                id: self.webhooks.len() as i64 + 1,
                payment: reference.clone(),
                account: account.clone(),
                event: new.topic.event,
                unique_id: new.topic.unique_id.clone(),
                key_id: new.key_id.clone(),
                outcome: new.outcome.clone(),
                created_at: new.window.created_at,
                deadline: new.window.deadline,
                queued_at: now,
                resent_at: None,
                due_at: Some(from_json(new.due_at)),
                state: WebhookState::Queued,
                attempts: 0,
                delivered_at: None,
            });
        }
        Saved::Yes { wait: None }
    }

    fn on_an_open_day(&self, posting: &Posting) -> Posting {
        let own_day = posting.own_day().min(posting.day);
        let first_open = self.closed_through.map_or(NaiveDate::MIN, |day| day + Days::new(1));
        let concerns = (own_day < first_open).then_some(own_day);
        Posting { day: posting.day.max(first_open), concerns, ..posting.clone() }
    }

    /// The model's rows only ever gain detail.
    pub fn record_listed(&mut self, provider: &ProviderName, rows: &[Listed]) {
        for (payment, _) in &mut self.payments {
            for row in rows {
                if payment.order(&row.order_reference).is_some_and(|o| o.provider == *provider) {
                    payment.listed.retain(|known| known.id != row.id);
                    payment.listed.push(row.clone());
                }
            }
            payment.listed.sort_by_key(|row| (row.order_reference.clone(), row.id.clone()));
        }
    }

    pub fn close_books(&mut self, through: NaiveDate) -> bool {
        let is_open = self.closed_through < Some(through);
        if is_open {
            self.closed_through = Some(through);
            self.witness.closed_entries = self.closed_entries();
        }
        is_open
    }

    pub fn closed_entries(&self) -> Vec<Posting> {
        let entries = self.payments().flat_map(|payment| &payment.posted);
        entries.filter(|entry| Some(entry.day) <= self.closed_through).cloned().collect()
    }

    pub fn insert_stray_request(&mut self, request: &RequestRecord, case: &NewCase) -> String {
        if let Some(known) = self.request(&request.unique_id) {
            return known.fingerprint.clone();
        }
        self.open_case(case);
        self.stray_requests.push_mut(request.clone()).fingerprint.clone()
    }

    pub fn bind_notice(&mut self, binding: &Binding) -> bool {
        match self
            .bindings
            .iter()
            .find(|known| (&known.provider, &known.id) == (&binding.provider, &binding.id))
        {
            Some(known) => known == binding,
            None => self.bindings.push_mut(binding.clone()) == binding,
        }
    }

    pub fn claim_payments(&mut self, quotas: &[Quota], now: Time) -> Vec<Payment> {
        let claim = |(payment, due_at): &mut (Payment, Option<Time>)| {
            let Purchase { reference, account, .. } = &*payment.purchase;
            lease(due_at, account, quotas, now).then(|| reference.clone())
        };
        let claimed: Vec<_> = self.payments.iter_mut().filter_map(claim).collect();
        claimed.iter().filter_map(|reference| self.payment(Lookup::Reference(reference))).collect()
    }

    pub fn claim_webhooks(&mut self, quotas: &[Quota], now: Time) -> Vec<Webhook> {
        let claim = |hook: &mut Webhook| {
            lease(&mut hook.due_at, &hook.account, quotas, now).then(|| {
                hook.attempts += 1;
                hook.clone()
            })
        };
        self.webhooks.iter_mut().filter_map(claim).collect()
    }

    pub fn webhooks_of(&self, payment: &PaymentRef) -> Vec<Webhook> {
        self.webhooks.iter().filter(|hook| hook.payment == *payment).cloned().collect()
    }

    pub fn record_webhook_attempt(&mut self, attempt: &WebhookAttempt) {
        let WebhookAttempt { webhook: Webhook { id, deadline, .. }, delivery, entry, case } =
            attempt;
        let hook = &mut self.webhooks[*id as usize - 1];
        let (state, due_at) = match delivery {
            Delivery::Delivered => (WebhookState::Delivered, None),
            Delivery::RetryAt(at) => (WebhookState::Queued, Some(as_bound(*at))),
            Delivery::Abandoned => (WebhookState::Abandoned, None),
        };
        if hook.state == WebhookState::Queued {
            (hook.state, hook.due_at) = (state, due_at);
        }
        if state == WebhookState::Delivered {
            hook.delivered_at.get_or_insert(entry.at);
            if entry.at < *deadline {
                self.close_case(CaseKind::WebhookUndelivered, &Subject::webhook(*id));
            }
        }
        if let Some(case) = case {
            self.open_case(case);
        }
    }

    /// One kind and subject make one case.
    pub fn open_case(&mut self, new: &NewCase) -> &mut Case {
        let is_it =
            |case: &Case| (case.raised.kind, &case.raised.subject) == (new.kind, &new.subject);
        match self.cases.iter().position(is_it) {
            Some(place) => &mut self.cases[place],
            None => self.cases.push_mut(Case { raised: new.clone(), is_open: true }),
        }
    }

    fn close_case(&mut self, kind: CaseKind, subject: &Subject) {
        for case in &mut self.cases {
            case.is_open &= (case.raised.kind, &case.raised.subject) != (kind, subject);
        }
    }

    pub fn payments(&self) -> impl Iterator<Item = &Payment> {
        self.payments.iter().map(|(payment, _)| payment)
    }

    /// The payment that the audit is about.
    pub fn purchase(&self) -> Option<&Payment> {
        self.payments().find(|payment| payment.purchase.unique_id == *PURCHASE)
    }

    pub fn had_case(&self, kind: CaseKind) -> bool {
        self.cases.iter().any(|case| case.raised.kind == kind)
    }

    pub fn request(&self, unique_id: &UniqueId) -> Option<&RequestRecord> {
        let mut all =
            self.payments().flat_map(|payment| &payment.requests).chain(&self.stray_requests);
        all.find(|request| request.unique_id == *unique_id)
    }

    pub fn has_open_case(&self, kinds: &[CaseKind], about: &str) -> bool {
        let mut open = self.cases.iter().filter(|case| case.is_open).map(|case| &case.raised);
        open.any(|case| kinds.contains(&case.kind) && case.subject.to_string().contains(about))
    }

    pub fn has_case_of_webhook(&self, unique_id: &UniqueId) -> bool {
        let mut its = self.webhooks.iter().filter(|hook| hook.unique_id == *unique_id);
        its.any(|hook| self.has_open_case(&[CaseKind::WebhookUndelivered], &hook.id.to_string()))
    }

    pub fn next_payment_due(&self) -> Option<Time> {
        self.payments.iter().filter_map(|(_, due_at)| *due_at).min()
    }

    pub fn next_webhook_due(&self) -> Option<Time> {
        self.webhooks.iter().filter_map(|hook| hook.due_at).min()
    }
}

/// Says whether it was due. No quota is ever used up here.
fn lease(due_at: &mut Option<Time>, account: &AccountName, quotas: &[Quota], now: Time) -> bool {
    let quota = quotas.iter().find(|quota| quota.account == *account);
    let quota = quota.filter(|_| due_at.is_some_and(|due| due <= now));
    quota.inspect(|quota| *due_at = Some(quota.until)).is_some()
}

/// Postgres keeps microseconds. It rounds a time that it parses, with a half going to the even one.
fn from_json(time: Time) -> Time {
    let is_even_and_a_half = time.timestamp_subsec_nanos() % 2000 == 500;
    if is_even_and_a_half { as_bound(time) } else { time.round_subsecs(6) }
}

/// The driver cuts one short.
fn as_bound(time: Time) -> Time {
    time.trunc_subsecs(6)
}
