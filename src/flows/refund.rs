//! What happens when Cornerstone asks for a refund.

use std::{sync::Arc, time::Duration};

use chrono::TimeDelta;
use tokio::time::timeout_at;
use tokio_util::sync::CancellationToken;
use tracing::Instrument;

use super::ask_provider::{self, Finding};
use crate::{
    app::{App, Error, Result, actor},
    config::Account,
    cornerstone::{Failure, Outcome, RefundRequest, Refusal, encode},
    ids::RefundRef,
    state::{
        Admission, Arrival, CaseKind, Entry, NewCase, Payment, RequestRecord, Subject, Task, Time,
        Window,
    },
    store::{self, Lookup},
};

/// After this the answer is "pending", and the call to the provider goes on behind it. It counts
/// from the request's arrival, and leaves time to answer within six seconds.
const ANSWER_WITHIN: TimeDelta = TimeDelta::milliseconds(5500);
const TIME_TO_RECORD_AN_ANSWER: TimeDelta = TimeDelta::seconds(2);
const PAUSE_FOR_ANOTHER: Duration = Duration::from_millis(50);
const PAUSE_IN_AN_OUTAGE: Duration = Duration::from_millis(250);

/// One call from Cornerstone. `hung_up` is set once nobody is listening for the answer.
pub async fn receive(
    app: &Arc<App>,
    account: &Account,
    request: &RefundRequest,
    hung_up: &CancellationToken,
) -> Result<Outcome> {
    let at = app.now();
    let key = (account.name.clone(), request.unique_id.clone());
    let _lock = app.refund_calls.take(key, app.clock.instant(at + ANSWER_WITHIN)).await;
    let found = app.records.payment(Lookup::Reference(&request.transaction_id)).await?;
    let Some(payment) = found.filter(|payment| payment.purchase.account == account.name) else {
        return refuse_stray(app, account, request).await;
    };
    let provider = payment.paid_order().and_then(|order| app.providers.get(&order.provider));
    let is_exact =
        provider.map_or(request.money.is_payable(), |p| p.profile().carries(request.money));
    let arrival =
        Arrival { request: request.clone(), at, earlier: payment.requests.clone(), is_exact };
    let mut exchange = Exchange { app: app.clone(), payment, arrival, finding: None };

    let can_be_told = |outcome: &Outcome| {
        let has_code =
            account.dialect.codes.pending.is_some() || !matches!(outcome, Outcome::Pending { .. });
        has_code && !hung_up.is_cancelled()
    };
    let (outcome, is_recorded) = match exchange.run(hung_up, can_be_told).await {
        Ok(outcome) => (outcome, true),
        // A write that got no answer may have been committed, so an error would invite a repeat.
        Err(Error::Store(error)) if exchange.may_be_recorded(&error) => {
            tracing::warn!(%error, "a refund is answered as pending");
            (exchange.pending(), false)
        }
        Err(error) => return Err(error),
    };
    let told = can_be_told(&outcome).then(|| outcome.clone());
    if !is_recorded || told.is_none() {
        let deadline = at + account.policy.window;
        app.tasks.spawn(exchange.correct_the_record(told, deadline).in_current_span());
    }
    Ok(outcome)
}

struct Exchange {
    app: Arc<App>,
    payment: Payment,
    arrival: Arrival,
    /// What the provider said, until it is committed.
    finding: Option<Finding>,
}

impl Exchange {
    async fn run(
        &mut self,
        hung_up: &CancellationToken,
        can_be_told: impl Fn(&Outcome) -> bool,
    ) -> Result<Outcome> {
        let (task, patience) = loop {
            let (arrival, id) = (&self.arrival, &self.arrival.request.unique_id);
            // All is judged anew after a lost race, which may have meant a long wait.
            let admitted = self.app.try_change(&mut self.payment, actor::CORNERSTONE, |change| {
                if hung_up.is_cancelled() {
                    return Err(Error::HungUp);
                }
                let patience = (arrival.at + ANSWER_WITHIN).max(change.now());
                let is_new = change.payment().request(id).is_none();
                let admission =
                    change.admit_refund_request(arrival, patience + TIME_TO_RECORD_AN_ANSWER)?;
                let refund = change.payment().request(id).and_then(|known| known.refund.clone());
                let task = match refund {
                    Some(refund) if is_new => change.on_refund(&refund)?.take_refund_task(),
                    _ => None,
                };
                Ok((admission, task, patience))
            });
            match admitted.await? {
                (Admission::Recorded, task, patience) => break (task, patience),
                (Admission::Conflict, ..) => return Err(Refusal::ReusedId.into()),
                (Admission::TooSoonToTell, ..) => self.reload_after(PAUSE_FOR_ANOTHER).await?,
            }
        };
        if let Some(task) = task {
            self.finding = self.ask_until(task, patience, hung_up).await;
        }
        let answer = self.app.try_change(&mut self.payment, actor::QUOIN, |change| {
            self.finding.iter().try_for_each(|finding| finding.apply(change))?;
            Ok(change.on_request(&self.arrival.request.unique_id)?.answer(&can_be_told))
        });
        let outcome = answer.await?.ok_or(Error::NotFound("refund request"))?;
        self.finding = None;
        Ok(outcome)
    }

    async fn reload_after(&mut self, pause: Duration) -> Result<()> {
        tokio::time::sleep(pause).await;
        self.payment =
            self.app.payment(Lookup::Reference(&self.arrival.request.transaction_id)).await?;
        Ok(())
    }

    /// A call that outlasts `patience`, or the caller, goes on and commits its own result.
    async fn ask_until(
        &self,
        task: Task,
        patience: Time,
        hung_up: &CancellationToken,
    ) -> Option<Finding> {
        let app = self.app.clone();
        let mut asking = Box::pin(async move { ask_provider::ask(&app, &task).await });
        let in_time =
            hung_up.run_until_cancelled(timeout_at(self.app.clock.instant(patience), &mut asking));
        if let Some(Ok(finding)) = in_time.await {
            return Some(finding);
        }
        let (app, mut payment) = (self.app.clone(), self.payment.clone());
        let finish = async move {
            let finding = asking.await;
            let kept = app.try_change(&mut payment, actor::QUOIN, |change| finding.apply(change));
            if let Err(error) = kept.await {
                tracing::warn!(%error, "a refund is left to the worker");
            }
        };
        self.app.tasks.spawn(finish.in_current_span());
        None
    }

    fn may_be_recorded(&self, error: &store::Error) -> bool {
        matches!(error, store::Error::Unavailable(_))
            || self.payment.request(&self.arrival.request.unique_id).is_some()
    }

    fn pending(&self) -> Outcome {
        let request = &self.arrival.request;
        let known = self.payment.request(&request.unique_id).and_then(|known| known.refund.clone());
        let own = || {
            RefundRef::for_request(
                &self.payment.purchase.account,
                &request.unique_id,
                &request.fingerprint,
            )
        };
        Outcome::Pending { reference: known.unwrap_or_else(own).to_string() }
    }

    /// Makes the record say what Cornerstone was really told, as soon as the database allows.
    /// If this process dies first, the request counts as unanswered, which never pays twice.
    async fn correct_the_record(mut self, told: Option<Outcome>, deadline: Time) {
        let mut pause = Duration::ZERO;
        while self.app.now() < deadline {
            let corrected = async {
                self.reload_after(pause).await?;
                let (arrival, finding) = (&self.arrival, &self.finding);
                let correct = self.app.try_change(&mut self.payment, actor::QUOIN, |change| {
                    let admission = match told {
                        // "Pending" is a promise, so it is kept even if nothing was written.
                        Some(_) => change.admit_refund_request(arrival, change.now())?,
                        None => Admission::Recorded,
                    };
                    // One that was never admitted, and never answered, has no record to correct.
                    if admission == Admission::Recorded
                        && let Ok(mut on) = change.on_request(&arrival.request.unique_id)
                    {
                        on.correct_answer(arrival, told.as_ref());
                        finding.iter().try_for_each(|finding| finding.apply(change))?;
                    }
                    Ok(admission)
                });
                correct.await
            };
            match corrected.await {
                Ok(Admission::TooSoonToTell) | Err(Error::Store(store::Error::Unavailable(_))) => {
                    pause = PAUSE_IN_AN_OUTAGE;
                }
                Ok(_) => return,
                Err(error) => return tracing::warn!(%error, "a refund's answer is not on record"),
            }
        }
    }
}

/// Cornerstone believes in a payment that this account does not have, which an operator must see.
async fn refuse_stray(app: &App, account: &Account, request: &RefundRequest) -> Result<Outcome> {
    let RefundRequest { unique_id, money, transaction_id, .. } = request;
    let window = Window::starting(app.now(), account.policy.window);
    let record =
        RequestRecord::new(&account.name, request, window).refused(Failure::UnknownPayment);
    let detail = format!(
        "Request {unique_id} of account {} asked for {money} of transaction {transaction_id}.",
        account.name
    );
    let entry = Entry {
        at: window.created_at,
        actor: actor::CORNERSTONE.to_owned(),
        summary: detail.clone(),
        body: Some(encode(&request.fields)),
    };
    let subject = Subject::refused_request(&account.name, unique_id);
    let case = NewCase::new(CaseKind::UnknownRefund, subject, detail).over(*money);
    if app.records.insert_stray_request(&record, &entry, &case).await? != request.fingerprint {
        return Err(Refusal::ReusedId.into());
    }
    Ok(Outcome::Failure(Failure::UnknownPayment))
}
