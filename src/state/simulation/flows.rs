//! The flows in outline: which rules each calls, in which commits. Keep it in step with `flows`.

use chrono::TimeDelta;

use super::{
    chance::Fault,
    clock::SECOND,
    database::Webhook,
    process::{Halt, Process, TRIP},
};
use crate::{
    cornerstone::{Failure, Outcome, RefundRequest},
    state::{
        Abilities, Admission, Answer, Arrival, Attempt, CaseKind, Change, Claim, NewCase,
        OrderReport, OrderState, Payment, PaymentState, Prompt, Prompter, Refund, Task, Time,
        Urgency,
    },
};

const ABILITIES: Abilities =
    Abilities { reopen: true, look_up: true, close: true, refund: true, poll_seconds: 0 };
const PAUSE_FOR_ANOTHER: TimeDelta = TimeDelta::milliseconds(250);

type Finding = Option<(Task, Answer)>;

fn apply(finding: &Finding, change: &mut Change) {
    finding.iter().for_each(|(task, answer)| change.hear(task, answer));
}

impl Process {
    async fn when_prompted(
        &self,
        payment: &mut Payment,
        prompt: impl Fn(&mut Change) -> Prompt,
    ) -> Result<Finding, Halt> {
        for _ in 0..20 {
            match self.change(payment, &prompt).await? {
                Prompt::Ask(task) => return Ok(Some((*task.clone(), self.ask(&task).await))),
                Prompt::Pass => break,
                Prompt::UnderWay => self.world.clock.sleep(PAUSE_FOR_ANOTHER).await,
            }
            *payment = self.load().await?;
        }
        Ok(None)
    }

    /// Gives the order that the learner is shown.
    pub async fn pay(&self, provider: &str) -> Result<Option<String>, Halt> {
        let payment = &mut self.load().await?;
        let mut in_the_way = payment.live_order().filter(|o| o.provider != provider).cloned();
        loop {
            if let Some(order) = in_the_way {
                let found = self.when_prompted(payment, |c| c.prompt_closing(&order.reference));
                let finding = found.await?;
                self.change(payment, |change| apply(&finding, change)).await?;
            }
            let begun = self.change(payment, |change| change.begin_order(provider, ABILITIES));
            let Some(order) = begun.await? else { break };
            let (reference, purchase) = (order.reference.clone(), payment.purchase.clone());
            let opened = self.call(Urgency::Urgent, move |provider| {
                provider.open(&reference, purchase.money(), purchase.created_at)
            });
            let opened = opened.await;
            self.change(payment, |change| match &opened {
                Ok(opened) => change.order_opened(&order.reference, opened),
                Err(setback) => change.order_not_opened(&order.reference, false, &setback.cause),
            })
            .await?;
            in_the_way = payment.live_order().filter(|order| order.handoff.is_none()).cloned();
            if in_the_way.is_none() {
                break;
            }
        }
        let is_open = payment.standing.state == PaymentState::Open;
        let shown = payment.live_order().filter(|order| is_open && order.handoff.is_some());
        Ok(shown.map(|order| order.reference.clone()))
    }

    pub async fn cancel(&self) -> Result<Option<Outcome>, Halt> {
        let payment = &mut self.load().await?;
        let finding = self.when_prompted(payment, |change| {
            let was_open = change.payment().standing.state == PaymentState::Open;
            let by = if was_open { Prompter::Cancellation } else { Prompter::Learner };
            change.close(Failure::Cancelled);
            let live = change.payment().live_order().map(|order| order.reference.clone());
            live.map_or(Prompt::Pass, |order| change.prompt_lookup(&order, by))
        });
        let finding = finding.await?;
        self.change(payment, |change| {
            apply(&finding, change);
            change.send_learner_back()
        })
        .await
    }

    pub async fn come_back(&self) -> Result<Option<Outcome>, Halt> {
        let payment = &mut self.load().await?;
        let shown = payment.orders.iter().rfind(|order| order.handoff.is_some());
        let mut finding = None;
        if let Some(order) = shown.filter(|order| order.state != OrderState::Paid).cloned() {
            let prompt = |c: &mut Change| c.prompt_lookup(&order.reference, Prompter::Learner);
            finding = self.when_prompted(payment, prompt).await?;
        }
        self.change(payment, |change| {
            if let Some((task, answer)) = &finding {
                change.hear(task, answer);
                change.learner_came_back(matches!(answer, Answer::Statement(statement)
                    if statement.order != Some(OrderReport::Unpaid(Attempt::Unseen))));
            }
            change.send_learner_back()
        })
        .await
    }

    pub async fn take_notice(&self, order: &str, claim: Option<&Claim>) -> Result<(), Halt> {
        let came = self.world.now();
        let payment = &mut match self.load().await {
            Err(Halt::UnknownPayment) if claim.is_some() => {
                return self.open_case(CaseKind::UnknownPayment, order).await;
            }
            loaded => loaded?,
        };
        if payment.order(order).is_none() {
            let Some(_) = claim else { return Ok(()) };
            self.change(payment, |change| change.recover_order(order, "first", ABILITIES)).await?;
        }
        self.change(payment, |change| {
            change.note("A notice came");
            claim.inspect(|claim| change.note_claim(order, claim));
        })
        .await?;
        self.world.database.borrow_mut().notices.extend(claim.map(|claim| (claim.clone(), came)));
        let finding = self.when_prompted(payment, |c| c.prompt_lookup(order, Prompter::Notice));
        let finding = finding.await?;
        self.change(payment, |change| apply(&finding, change)).await
    }

    async fn open_case(&self, kind: CaseKind, subject: &str) -> Result<(), Halt> {
        let case = NewCase { stake: None, kind, subject: subject.into(), detail: String::new() };
        self.write(|database| database.open_case(case)).await
    }

    /// Gives what Cornerstone is told, if it is still listening.
    pub async fn refund(
        &self,
        request: &RefundRequest,
        hangs_up_at: Time,
    ) -> Result<Option<Outcome>, Halt> {
        let at = self.world.now();
        let mut payment = match self.load().await {
            Err(Halt::UnknownPayment) => {
                self.open_case(CaseKind::UnknownRefund, &request.unique_id).await?;
                return Ok(Some(Outcome::Failure(Failure::UnknownPayment)));
            }
            loaded => loaded?,
        };
        let earlier = payment.requests.clone();
        let arrival = Arrival { request: request.clone(), at, earlier, is_exact: true };
        let mut finding = None;
        let (outcome, is_recorded) =
            match self.exchange(&mut payment, &arrival, hangs_up_at, &mut finding).await {
                Ok(None) => return Ok(None),
                Ok(Some(outcome)) => (outcome, true),
                Err(Halt::DatabaseSilent) => {
                    let reference = Refund::reference_for(&payment.purchase.account, request);
                    (Outcome::Pending { reference }, false)
                }
                Err(halt) => return Err(halt),
            };
        let told = (self.world.now() < hangs_up_at).then_some(outcome);
        if !is_recorded || told.is_none() {
            self.world.clock.spawn(self.clone().correct_the_record(arrival, told.clone(), finding));
        }
        Ok(told)
    }

    async fn exchange(
        &self,
        payment: &mut Payment,
        arrival: &Arrival,
        hangs_up_at: Time,
        finding: &mut Finding,
    ) -> Result<Option<Outcome>, Halt> {
        let (clock, id) = (&self.world.clock, &arrival.request.unique_id);
        let (task, patience) = loop {
            if clock.now() >= hangs_up_at {
                return Ok(None);
            }
            let patience = (arrival.at + SECOND * 6).max(clock.now() + SECOND);
            let admitted = self.change(payment, |change| {
                let is_new = change.payment().request(id).is_none();
                let admission = change.admit_refund_request(arrival, patience + SECOND * 2);
                let refund = change.payment().request(id).and_then(|known| known.refund.clone());
                (admission, refund.filter(|_| is_new).and_then(|r| change.take_refund_task(&r)))
            });
            if let (Admission::Recorded, task) = admitted.await? {
                break (task, patience);
            }
            clock.sleep(PAUSE_FOR_ANOTHER).await;
            *payment = self.load().await?;
        };
        if let Some(task) = task {
            let process = self.clone();
            let mut asking =
                Box::pin(async move { Some((task.clone(), process.ask(&task).await)) });
            match clock.until(patience.min(hangs_up_at), &mut asking).await {
                Some(found) => *finding = found,
                None => {
                    let (process, mut payment) = (self.clone(), payment.clone());
                    clock.spawn(async move {
                        let finding = asking.await;
                        process.change(&mut payment, |change| apply(&finding, change)).await
                    });
                }
            }
        }
        let answered = self.change(payment, |change| {
            apply(finding, change);
            change.answer_refund_request(id)
        });
        answered.await.inspect(|_| *finding = None)
    }

    async fn correct_the_record(
        self,
        arrival: Arrival,
        told: Option<Outcome>,
        finding: Finding,
    ) -> Result<(), Halt> {
        let correct = |change: &mut Change| {
            let is_recorded = told.is_none()
                || change.admit_refund_request(&arrival, change.now()) == Admission::Recorded;
            if is_recorded {
                change.correct_refund_answer(&arrival, told.as_ref());
                apply(&finding, change);
            }
            is_recorded
        };
        while self.world.now() < arrival.at + self.world.policy.window {
            match self.change(&mut self.load().await?, correct).await {
                Ok(false) | Err(Halt::DatabaseSilent) => {}
                done => return done.map(drop),
            }
            self.world.clock.sleep(PAUSE_FOR_ANOTHER).await;
        }
        Ok(())
    }

    /// Makes the calls that `take` gives, as the worker and the console do.
    pub async fn work(self, take: impl Fn(&mut Change) -> Vec<Task>) -> Result<(), Halt> {
        let mut payment = self.load().await?;
        for task in self.commit(&mut payment, true, take).await? {
            let (process, mut payment) = (self.clone(), payment.clone());
            self.world.clock.spawn(async move {
                let answer = process.ask(&task).await;
                process.change(&mut payment, |change| change.hear(&task, &answer)).await
            });
        }
        Ok(())
    }

    pub async fn post_webhook(self, place: usize, webhook: Webhook) -> Result<(), Halt> {
        let (world, message) = (&self.world, &webhook.message);
        self.survive()?;
        world.pause(&[if world.strikes(Fault::LateMessage) { SECOND * 8 } else { TRIP }]).await;
        let arrives = !world.strikes(Fault::PortalDown) && !world.strikes(Fault::LostMessage);
        if arrives {
            world.log(format_args!("webhook for {}: {}", message.unique_id, message.outcome));
            world.portal.borrow_mut().hear(&message.unique_id, &message.outcome, world.now());
        }
        let is_delivered = arrives && !world.strikes(Fault::LostMessage);
        let (now, window) = (world.now(), message.window);
        let retry = window.next_try(now, window.backoff(webhook.attempts));
        let retry = if now < window.deadline { retry.min(window.deadline) } else { retry };
        self.write(|database| {
            let due_at = &mut database.webhooks[place].due_at;
            *due_at = due_at.and(Some(retry)).filter(|_| !is_delivered && now < window.watch_end());
            if is_delivered {
                database.mark_delivered(&webhook, now);
            }
            if webhook.is_success() && webhook.queued_at < window.deadline && now >= window.deadline
            {
                let (kind, subject) = (CaseKind::WebhookUndelivered, message.unique_id.clone());
                database.open_case(NewCase { stake: None, kind, subject, detail: String::new() });
            }
        })
        .await
    }
}
