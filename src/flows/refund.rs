//! What happens when Cornerstone asks for a refund.

use std::{sync::Arc, time::Duration};

use tokio::time::{Instant, timeout_at};
use tracing::Instrument;

use super::ask_provider::{self, Finding};
use crate::{
    app::{App, Error, Result, actor},
    config::Account,
    cornerstone::{Failure, Outcome, RefundRequest, Refusal, encode},
    providers::Urgency,
    state::{
        Admission, CaseKind, Entry, NewCase, Payment, RefundState, RequestRecord, Task, Window, now,
    },
    store::Lookup,
};

/// After this the answer is "pending", and the call to the provider goes on behind it.
const ANSWER_WITHIN: Duration = Duration::from_secs(6);

pub async fn receive(
    app: &Arc<App>,
    account: &Account,
    request: &RefundRequest,
) -> Result<Outcome> {
    let patience = Instant::now() + ANSWER_WITHIN;
    let _lock =
        app.callers.take(&format!("{}/{}", account.name, request.unique_id), patience).await;
    let found = app.store.payment(Lookup::Reference(&request.transaction_id)).await?;
    let Some(mut payment) = found.filter(|payment| payment.purchase.account == account.name) else {
        return refuse_stray(app, account, request).await;
    };

    let provider = payment.paid_order().and_then(|order| app.providers.get(&order.provider));
    let exact = provider.map_or(request.money.is_payable(), |p| p.profile().carries(request.money));
    let (admission, task) = app
        .change(&mut payment, actor::CORNERSTONE, |change| {
            let known = change.payment().refunds.len();
            let admission = change.admit_refund_request(request, exact);
            let new =
                change.payment().refunds.get(known).filter(|r| r.state == RefundState::Queued);
            let new = new.map(|refund| refund.reference.clone());
            (admission, new.and_then(|reference| change.take_refund_task(&reference)))
        })
        .await?;
    if admission == Admission::Conflict {
        return Err(Refusal::ReusedId.into());
    }
    let finding = match task {
        Some(task) => send_until(app, &payment, task, patience).await,
        None => None,
    };
    let answer = app.change(&mut payment, actor::QUOIN, |change| {
        finding.iter().for_each(|finding| finding.apply(change));
        change.answer_refund_request(&request.unique_id)
    });
    answer.await?.ok_or(Error::NotFound("refund request"))
}

/// A call that outlasts `patience` goes on by itself, and commits its own result.
async fn send_until(
    app: &Arc<App>,
    payment: &Payment,
    task: Task,
    patience: Instant,
) -> Option<Finding> {
    let owner = app.clone();
    let mut sending =
        Box::pin(async move { ask_provider::ask(&owner, &task, Urgency::Urgent).await });
    if let Ok(finding) = timeout_at(patience, &mut sending).await {
        return Some(finding);
    }
    let (owner, mut payment) = (app.clone(), payment.clone());
    let finish = async move {
        let finding = sending.await;
        if let Err(error) =
            owner.change(&mut payment, actor::QUOIN, |change| finding.apply(change)).await
        {
            tracing::warn!(%error, "a refund is left to the worker");
        }
    };
    app.tasks.spawn(finish.in_current_span());
    None
}

/// Cornerstone believes in a payment that this account does not have, which an operator must see.
async fn refuse_stray(app: &App, account: &Account, request: &RefundRequest) -> Result<Outcome> {
    let RefundRequest { unique_id, money, transaction_id, .. } = request;
    let window = Window::starting(now(), account.policy.window);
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
    let subject = format!("{}/{unique_id}", account.name);
    let case = NewCase { kind: CaseKind::UnknownRefund, subject, detail };
    if app.store.insert_stray_refund_request(&record, &entry, &case).await? != request.fingerprint {
        return Err(Refusal::ReusedId.into());
    }
    Ok(Outcome::Failure(Failure::UnknownPayment))
}
