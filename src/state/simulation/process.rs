//! One piece of Quoin's work, and its steps: reads, commits and calls. Any of them can fail.

use std::{fmt::Debug, rc::Rc};

use chrono::TimeDelta;

use super::{
    chance::Fault,
    clock::{MINUTE, SECOND},
    database::{self, Database},
    provider::{self, Provider},
    world::World,
};
use crate::state::{
    Answer, Ask, Attempt, Change, Order, OrderReport, OrderState, Payment, Refund, RefundReport,
    RefundStatus, Scope, Setback, Statement, Task, Urgency,
};

const QUERY: TimeDelta = TimeDelta::milliseconds(5);
pub const TRIP: TimeDelta = TimeDelta::milliseconds(200);
const CALL_TIMEOUT: TimeDelta = TimeDelta::seconds(8);

/// Why work ended early.
#[derive(Debug, PartialEq)]
pub enum Halt {
    Crashed,
    /// The write may have committed.
    DatabaseSilent,
    UnknownPayment,
}

/// Each may be on an instance of its own, so they share no locks and crash one by one.
#[derive(Clone)]
pub struct Process {
    pub world: Rc<World>,
    began_after_restore: bool,
}

fn setback(cause: &str, never_sent: bool) -> Setback {
    Setback { cause: cause.into(), never_sent, not_before: None }
}

impl Process {
    pub fn new(world: &Rc<World>) -> Self {
        Self { world: world.clone(), began_after_restore: world.restore.borrow().is_some() }
    }

    /// Quoin is stopped for a restore, so no work lives through one.
    pub fn survive(&self) -> Result<(), Halt> {
        let was_stopped = self.world.restore.borrow().is_some() != self.began_after_restore;
        if was_stopped || self.world.strikes(Fault::Crash) { Err(Halt::Crashed) } else { Ok(()) }
    }

    async fn reach_database(&self) -> Result<(), Halt> {
        let is_slow = self.world.strikes(Fault::SlowDatabase);
        self.world.pause(&[if is_slow { SECOND * 2 } else { QUERY }]).await;
        self.survive()
    }

    pub async fn load(&self) -> Result<Payment, Halt> {
        self.reach_database().await?;
        self.world.database.borrow().payment.clone().ok_or(Halt::UnknownPayment)
    }

    pub async fn write<T>(&self, statement: impl FnOnce(&mut Database) -> T) -> Result<T, Halt> {
        let world = &self.world;
        self.reach_database().await?;
        if world.strikes(Fault::UnknownCommit) {
            if world.dice.percent(50) {
                statement(&mut world.database.borrow_mut());
            }
            world.clock.sleep(SECOND * 2).await;
            return Err(Halt::DatabaseSilent);
        }
        let value = statement(&mut world.database.borrow_mut());
        self.survive().map(|()| value)
    }

    /// As `App::change`.
    pub async fn change<T>(
        &self,
        payment: &mut Payment,
        decide: impl Fn(&mut Change) -> T,
    ) -> Result<T, Halt> {
        self.commit(payment, false, decide).await
    }

    pub async fn commit<T>(
        &self,
        payment: &mut Payment,
        even_if_unchanged: bool,
        decide: impl Fn(&mut Change) -> T,
    ) -> Result<T, Halt> {
        let world = &self.world;
        loop {
            let now = world.now();
            let mut change = Change::new(payment.clone(), &world.policy, "Quoin", now);
            let value = decide(&mut change);
            let (after, effects) = change.finish();
            if !even_if_unchanged && database::is_unchanged(payment, &after, &effects) {
                return Ok(value);
            }
            let saved = self.write(|database| {
                let is_saved = database.save(&after, &effects, now);
                if is_saved {
                    effects.history.iter().for_each(|e| world.log(format_args!("{}", e.summary)));
                    if after.orders.iter().any(|order| order.state == OrderState::Paid) {
                        world.progress.borrow_mut().booked_at.get_or_insert(now);
                    }
                }
                is_saved
            });
            if saved.await? {
                *payment = Payment { version: after.version + 1, ..after };
                return Ok(value);
            }
            world.lost_a_race.set(true);
            *payment = self.load().await?;
        }
    }

    /// A short allowance has nothing for routine polls, little for deadlines, and a brief queue
    /// for those who wait.
    fn wait_for_allowance(&self, urgency: Urgency) -> Option<TimeDelta> {
        let world = &self.world;
        if world.strikes(Fault::RateLimit) {
            return Some(world.dice.within(&[MINUTE]));
        }
        let (refused, wait) = match urgency {
            Urgency::Routine => (100, MINUTE),
            Urgency::Timely => (80, MINUTE),
            Urgency::Urgent => (30, SECOND),
        };
        let is_refused = world.strikes(Fault::ShortAllowance) && world.dice.percent(refused);
        is_refused.then(|| world.dice.within(&[wait]))
    }

    /// One request to the provider.
    pub async fn call<T: 'static>(
        &self,
        urgency: Urgency,
        serve: impl FnOnce(&mut Provider) -> T + 'static,
    ) -> Result<T, Setback> {
        let world = &self.world;
        if let Some(wait) = self.wait_for_allowance(urgency) {
            return Err(Setback { not_before: Some(world.now() + wait), ..setback("limit", true) });
        }
        world.progress.borrow_mut().calls.push(urgency);
        world.pause(&[TRIP]).await;
        if world.strikes(Fault::Unauthorised) {
            return Err(setback("HTTP 401", true));
        }
        if world.strikes(Fault::LostMessage) {
            // Either it never arrives, or it is served after Quoin has stopped waiting.
            if world.dice.percent(60) {
                let later = world.clone();
                world.clock.spawn(async move {
                    later.pause(&[TRIP, SECOND * 30]).await;
                    serve(&mut later.provider.borrow_mut());
                });
            }
            world.clock.sleep(CALL_TIMEOUT).await;
            return Err(setback("timed out", false));
        }
        let answer = serve(&mut world.provider.borrow_mut());
        world.pause(&[if world.strikes(Fault::LateMessage) { CALL_TIMEOUT } else { TRIP }]).await;
        Ok(answer)
    }

    /// As `ask_provider::ask`.
    pub async fn ask(&self, task: &Task) -> Answer {
        let Task { order, urgency, ask } = task;
        let answer = match ask {
            Ask::LookUp(scope) => self.look_up(*urgency, order, *scope).await,
            Ask::SendRefund { refund, in_doubt } => self.send(*urgency, refund, *in_doubt).await,
            Ask::LookUpRefund(refund) => (self.find(*urgency, refund).await)
                .map(|found| found.map_or(Answer::RefundAbsent, Answer::Refund)),
        };
        let answer = answer.unwrap_or_else(Answer::Setback);
        let what: &dyn Debug = match ask {
            Ask::LookUp(scope) => scope,
            Ask::SendRefund { refund, .. } => &("send", &refund.reference),
            Ask::LookUpRefund(refund) => &("find", &refund.reference),
        };
        self.world.log(format_args!("{urgency:?} call, {what:?}: {answer:?}"));
        answer
    }

    async fn look_up(
        &self,
        urgency: Urgency,
        order: &Order,
        scope: Scope,
    ) -> Result<Answer, Setback> {
        let mut statement = Statement::default();
        if scope.close || scope.order {
            let is_idle = urgency != Urgency::Urgent && order.state != OrderState::Processing;
            let reference = order.reference.clone();
            let read = self.call(urgency, move |provider| {
                let order =
                    provider.orders.iter_mut().find(|order| order.reference == reference)?;
                order.is_closed |= scope.close;
                Some(match order.report() {
                    OrderReport::Unpaid(_) if is_idle && !order.is_closed => {
                        OrderReport::Unpaid(Attempt::Unseen)
                    }
                    report => report,
                })
            });
            let absent =
                Setback { cause: "no such order".into(), never_sent: false, not_before: None };
            statement.order = Some(read.await?.ok_or(absent)?);
        }
        let is_paid =
            order.paid().is_some() || matches!(statement.order, Some(OrderReport::Paid { .. }));
        let may_have_money = is_paid || !order.watch.claims.is_empty();
        if may_have_money && scope.refunds {
            let order = order.reference.clone();
            let list =
                move |p: &mut Provider| p.refunds_of(&order).map(|r| r.report.clone()).collect();
            statement.refunds = self.call(urgency, list).await?;
        }
        if may_have_money && scope.disputes {
            let all = self.call(urgency, |provider| provider.disputes.clone()).await?;
            let own = all.into_iter().filter(|(disputed, _)| *disputed == order.reference);
            statement.disputes = own.map(|(_, report)| report).collect();
        }
        Ok(Answer::Statement(statement))
    }

    async fn send(
        &self,
        urgency: Urgency,
        refund: &Refund,
        in_doubt: bool,
    ) -> Result<Answer, Setback> {
        use RefundStatus::{Accepted, OnHold, Succeeded};
        if in_doubt && let Some(report) = self.find(urgency, refund).await? {
            return Ok(Answer::Refund(report));
        }
        let new = provider::Refund {
            order: refund.order_reference.clone(),
            cause: Some(refund.cause.clone()),
            report: RefundReport {
                status: self.world.dice.pick(&[Succeeded, Succeeded, Accepted, Accepted, OnHold]),
                provider_id: String::new(),
                money: refund.money(),
                reference: Some(refund.reference.clone()),
                charge_id: None,
            },
        };
        Ok(match self.call(urgency, |provider| provider.refund(new)).await? {
            Some(report) => Answer::Refund(report),
            None => self.find(urgency, refund).await?.map_or(Answer::RefundRefused, Answer::Refund),
        })
    }

    async fn find(
        &self,
        urgency: Urgency,
        refund: &Refund,
    ) -> Result<Option<RefundReport>, Setback> {
        let reference = refund.reference.clone();
        let found = self.call(urgency, move |provider| provider.find_refund(&reference)).await;
        found.map_err(|setback| Setback { never_sent: false, ..setback })
    }
}
