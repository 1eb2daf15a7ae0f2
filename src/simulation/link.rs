//! One instance's way to the storage and the portal, on which anything can fail.

use std::sync::Arc;

use async_trait::async_trait;
use chrono::TimeDelta;
use reqwest::StatusCode;
use tokio_util::sync::CancellationToken;

use super::{
    chance::{Fault, SECOND},
    commits,
    storage::{Statement, Storage},
    world::World,
};
use crate::{
    cornerstone::Pairs,
    ids::PaymentRef,
    outbound::{NoReply, Reply, Wire},
    state::{Effects, Entry, NewCase, OrderState, Payment, Purchase, RequestRecord, Time},
    store::{
        Binding, Claimed, Commit, Error, Intake, Lookup, Quota, Records, Result, Saved, Webhook,
        WebhookAttempt,
    },
};

const QUERY: TimeDelta = TimeDelta::milliseconds(5);
pub const TRIP: TimeDelta = TimeDelta::milliseconds(200);
/// Many times what any payment needs. Work that goes on after these never ends.
const MOST_STATEMENTS: usize = 100_000;

#[derive(Clone)]
pub struct Link {
    pub world: Arc<World>,
    pub death: CancellationToken,
}

impl Link {
    /// Every effect of an instance passes here, so one that hangs here for ever is dead.
    pub async fn survive(&self) {
        if !self.death.is_cancelled() && self.world.strikes(Fault::Crash) {
            self.death.cancel();
        }
        if self.death.is_cancelled() || self.world.progress.borrow().statements > MOST_STATEMENTS {
            std::future::pending().await
        }
    }

    async fn run<T: Clone>(
        &self,
        statement: impl FnOnce(&mut Storage) -> T,
        trace: impl FnOnce(T) -> Statement,
    ) -> Result<T> {
        let world = &self.world;
        world.progress.borrow_mut().statements += 1;
        world.pause(&[if world.strikes(Fault::SlowDatabase) { SECOND * 3 } else { QUERY }]).await;
        self.survive().await;
        let is_silent = world.strikes(Fault::SilentDatabase);
        let result = (!is_silent || world.dice.percent(50)).then(|| world.apply(statement, trace));
        if is_silent {
            world.sleep(SECOND * 2).await;
        }
        self.survive().await;
        result.filter(|_| !is_silent).ok_or(Error::Unavailable("no answer in time".into()))
    }

    fn witness(&self, commit: Commit, saved: Saved, storage: &Storage) {
        let Commit { after, effects, now, .. } = commit;
        let (world, mut progress) = (&self.world, self.world.progress.borrow_mut());
        progress.lost_a_race |= saved == Saved::Stale;
        if !matches!(saved, Saved::Yes { .. }) {
            return;
        }
        for Entry { actor, summary, .. } in &effects.history {
            world.log(format_args!("{actor}: {summary}"));
        }
        if after.orders.iter().any(|order| order.state == OrderState::Paid) {
            progress.booked_at.get_or_insert(now);
        }
        let verdict = commits::audit(commit, storage, &mut world.portal.borrow_mut());
        progress.broken = progress.broken.or(verdict.err());
    }
}

fn traced(Commit { before, after, effects, now, .. }: Commit, saved: Saved) -> Statement {
    Statement::Save((before.clone(), after.clone(), effects.clone(), now).into(), saved)
}

#[async_trait]
impl Records for Link {
    async fn insert_payment(&self, purchase: &Purchase, _: &Pairs) -> Result<Intake> {
        let trace = |intake| Statement::Insert(purchase.clone(), intake);
        self.run(|storage| storage.insert_payment(purchase), trace).await
    }

    async fn payment(&self, lookup: Lookup<'_>) -> Result<Option<Payment>> {
        let trace = |found| match lookup {
            Lookup::Reference(reference) => Statement::ByReference(reference.to_owned(), found),
            Lookup::Token(token) => Statement::ByToken(token.to_owned(), found),
            Lookup::Order(order) => Statement::ByOrder(order.to_owned(), found),
            Lookup::Charge { .. } => unreachable!("the model's notices name their order"),
        };
        self.run(|storage| storage.payment(lookup), trace).await
    }

    async fn save(&self, commit: Commit<'_>) -> Result<Saved> {
        self.survive().await;
        if self.world.strikes(Fault::LostRace) {
            let rival = Commit { after: commit.before, effects: &Effects::default(), ..commit };
            self.world.apply(|storage| storage.save(rival), |saved| traced(rival, saved));
        }
        let save = |storage: &mut Storage| {
            let saved = storage.save(commit);
            self.witness(commit, saved, storage);
            saved
        };
        self.run(save, |saved| traced(commit, saved)).await
    }

    async fn insert_stray_request(
        &self,
        request: &RequestRecord,
        entry: &Entry,
        case: &NewCase,
    ) -> Result<String> {
        let trace =
            |stored| Statement::InsertStray(request.clone(), entry.clone(), case.clone(), stored);
        self.run(|storage| storage.insert_stray_request(request, case), trace).await
    }

    async fn record_loose(&self, entry: &Entry, case: Option<&NewCase>) -> Result<()> {
        let record =
            |storage: &mut Storage| case.into_iter().for_each(|case| _ = storage.open_case(case));
        self.run(record, |()| Statement::RecordLoose(entry.clone(), case.cloned())).await
    }

    async fn bind_notice(&self, binding: &Binding) -> Result<bool> {
        let trace = |is_bound| Statement::Bind(binding.clone(), is_bound);
        self.run(|storage| storage.bind_notice(binding), trace).await
    }

    async fn claim_payments(&self, quotas: &[Quota], now: Time) -> Result<Claimed<Payment>> {
        let trace = |claimed| Statement::ClaimPayments(quotas.to_vec(), now, claimed);
        Ok(Claimed {
            rows: self.run(|storage| storage.claim_payments(quotas, now), trace).await?,
            next_due: None,
        })
    }

    async fn claim_webhooks(&self, quotas: &[Quota], now: Time) -> Result<Claimed<Webhook>> {
        let trace = |claimed| Statement::ClaimWebhooks(quotas.to_vec(), now, claimed);
        Ok(Claimed {
            rows: self.run(|storage| storage.claim_webhooks(quotas, now), trace).await?,
            next_due: None,
        })
    }

    async fn webhooks_of(&self, payment: &PaymentRef) -> Result<Vec<Webhook>> {
        let trace = |found| Statement::WebhooksOf(payment.to_owned(), found);
        self.run(|storage| storage.webhooks_of(payment), trace).await
    }

    async fn record_webhook_attempt(&self, attempt: &WebhookAttempt) -> Result<()> {
        let trace = |()| Statement::Attempt(attempt.clone());
        self.run(|storage| storage.record_webhook_attempt(attempt), trace).await
    }
}

/// The model providers make no HTTP calls, so every request is a webhook.
#[async_trait]
impl Wire for Link {
    async fn exchange(
        &self,
        request: reqwest::Request,
        _: usize,
    ) -> std::result::Result<Reply, NoReply> {
        let world = &self.world;
        self.survive().await;
        world.pause(&[if world.strikes(Fault::LateMessage) { SECOND * 8 } else { TRIP }]).await;
        if world.strikes(Fault::PortalDown) || world.strikes(Fault::LostMessage) {
            return Err(NoReply::Broken);
        }
        let body = request.body().and_then(reqwest::Body::as_bytes).unwrap_or_default();
        world.log(format_args!("webhook: {}", String::from_utf8_lossy(body)));
        world.portal.borrow_mut().hear_webhook(body, world.now());
        if world.strikes(Fault::LostMessage) {
            return Err(NoReply::Broken);
        }
        Ok(Reply {
            status: StatusCode::OK,
            headers: Default::default(),
            body: vec![],
            cut_short: false,
        })
    }
}
