//! The one way in which a payment is changed.

use std::time::Duration;

use super::{App, Result, actor, telemetry};
use crate::{
    cornerstone::Refusal,
    ids::ProviderName,
    providers::Drawn,
    state::{Calendar, Change, Effects, Payment, Task, Urgency},
    store::{self, Commit, Draw, Lookup, Saved},
};

/// Each lost race means that another change was committed, so this is reached only in a storm.
const MOST_RACES: usize = 200;
const WRITE_PATIENCE: Duration = Duration::from_secs(2);

impl App {
    /// Applies `decide` and commits the result, leaving `payment` as committed. If someone else
    /// got there first, it reloads and decides again, so `decide` must have no other effect.
    pub async fn change<T>(
        &self,
        payment: &mut Payment,
        actor: &str,
        decide: impl Fn(&mut Change) -> T,
    ) -> Result<T> {
        self.try_change(payment, actor, |change| Ok(decide(change))).await
    }

    /// As `change`, but after an error nothing is committed.
    pub async fn try_change<T>(
        &self,
        payment: &mut Payment,
        actor: &str,
        decide: impl Fn(&mut Change) -> Result<T>,
    ) -> Result<T> {
        Ok(self.change_before_call(payment, actor, decide, |_| None).await?.0)
    }

    /// As `try_change`, for the record of a call to come. The same statement counts that call
    /// against its rate limit.
    pub async fn change_before_call<T>(
        &self,
        payment: &mut Payment,
        actor: &str,
        decide: impl Fn(&mut Change) -> Result<T>,
        draw_for: impl Fn(&T) -> Option<Draw>,
    ) -> Result<(T, Option<Drawn>)> {
        let is_needed = |before: &Payment, after: &Payment, _: &T| before != after;
        self.commit(payment, actor, decide, is_needed, draw_for).await
    }

    /// Takes the calls that a claimed payment is due. The commit ends the claim even if nothing
    /// changes. A lone poll needs none: the claim is its lease, and its answer ends that.
    pub async fn take_due_tasks(
        &self,
        payment: &mut Payment,
        has_room: impl Fn(&ProviderName, Urgency) -> bool,
    ) -> Result<Vec<Task>> {
        let decide = |change: &mut Change| Ok(change.take_due_tasks(&has_room));
        let is_needed = |before: &Payment, after: &Payment, tasks: &Vec<Task>| match &tasks[..] {
            [only] => !after.only_leases(only, before),
            _ => true,
        };
        Ok(self.commit(payment, actor::QUOIN, decide, is_needed, |_| None).await?.0)
    }

    /// `is_needed` is asked of a change that has no effects.
    async fn commit<T>(
        &self,
        payment: &mut Payment,
        actor: &str,
        decide: impl Fn(&mut Change) -> Result<T>,
        is_needed: impl Fn(&Payment, &Payment, &T) -> bool,
        draw_for: impl Fn(&T) -> Option<Draw>,
    ) -> Result<(T, Option<Drawn>)> {
        let purchase = payment.purchase.clone();
        let policy = self.policy(&purchase.account);
        let mut lock = None;
        for _ in 0..MOST_RACES {
            let calendar @ Calendar { now, .. } = self.calendar();
            let mut change = Change::new(payment.clone(), policy, actor, calendar);
            let value = decide(&mut change)?;
            let (after, effects) = change.finish();
            if effects == Effects::default() && !is_needed(payment, &after, &value) {
                return Ok((value, None));
            }
            let draw = draw_for(&value);
            let commit = Commit {
                before: payment,
                after: &after,
                effects: &effects,
                now,
                draw: draw.as_ref(),
            };
            match self.records.save(commit).await? {
                Saved::Yes { wait } => {
                    let webhooks = effects.webhooks.iter().map(|webhook| webhook.due_at);
                    let resent = effects.resent_webhooks.first().map(|_| now);
                    self.webhooks_due.expect_work(webhooks.chain(resent).min());
                    self.payments_due.expect_work(after.due_at());
                    telemetry::count_changes(payment, &after);
                    *payment = Payment { version: after.version + 1, ..after };
                    return Ok((value, draw.map(|draw| Drawn { key: draw.key, wait })));
                }
                Saved::RequestIdTaken => return Err(Refusal::ReusedId.into()),
                Saved::Stale => {
                    if lock.is_none() {
                        let turn =
                            self.writers.take_in_turn(purchase.reference.clone(), WRITE_PATIENCE);
                        lock = Some(turn.await);
                    }
                    *payment = self.payment(Lookup::Reference(&purchase.reference)).await?;
                }
            }
        }
        Err(store::Error::Unavailable("too many changes to one payment at once".into()).into())
    }
}
