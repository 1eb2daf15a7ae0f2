//! Carries out a call to a provider and commits what came of it. Learners, Cornerstone, notices,
//! operators and the worker all ask through here, so a result means the same whoever asked.

use crate::{
    app::{App, Result},
    providers::{Call, Fault, Provider, Refunds, Urgency},
    state::{Order, OrderReport, Payment, Refund, RefundReport, Task},
    telemetry,
};

/// Says whether the provider gave an answer. If it did not, a later try is already planned.
pub async fn run(app: &App, payment: &mut Payment, task: &Task, urgency: Urgency) -> Result<bool> {
    let (Task::LookUp(order)
    | Task::Close(order)
    | Task::SendRefund { order, .. }
    | Task::LookUpRefund { order, .. }) = task;
    let provider = app.providers.get(&order.provider);
    let call = app.call(&order.provider, urgency);
    match task {
        Task::LookUp(_) => {
            let report =
                async { able(provider, Provider::lookups)?.look_up(&call, order).await }.await;
            commit_order(app, payment, order, call, report).await
        }
        Task::Close(_) => {
            let report =
                async { able(provider, Provider::closing)?.close(&call, order).await }.await;
            commit_order(app, payment, order, call, report).await
        }
        Task::SendRefund { refund, in_doubt, .. } => {
            let result = async {
                send_refund(able(provider, Provider::refunds)?, &call, order, refund, *in_doubt)
                    .await
            };
            let result = result.await;
            commit_refund(app, payment, order, refund, call, result).await
        }
        Task::LookUpRefund { refund, .. } => {
            let result = async {
                let found = able(provider, Provider::refunds)?.look_up_refund(&call, order, refund);
                let found = found.await.map_err(Fault::leaving_doubt)?;
                Ok(found.map_or(RefundResult::Absent, RefundResult::Reported))
            };
            let result = result.await;
            commit_refund(app, payment, order, refund, call, result).await
        }
    }
}

fn able<'a, T>(
    provider: Option<&'a dyn Provider>,
    ability: impl FnOnce(&'a dyn Provider) -> Option<T>,
) -> std::result::Result<T, Fault> {
    provider
        .and_then(ability)
        .ok_or_else(|| Fault::Unknown("the provider has left the settings".into()))
}

pub async fn commit_order(
    app: &App,
    payment: &mut Payment,
    order: &Order,
    call: Call<'_>,
    report: std::result::Result<OrderReport, Fault>,
) -> Result<bool> {
    let report = report.inspect_err(|fault| telemetry::provider_fault(order, fault));
    let answers = call.answers();
    app.change(payment, &order.provider, |change| match &report {
        Ok(report) => {
            change.citing(&answers, |change| change.observe_order(&order.reference, report))
        }
        Err(fault) => change.order_setback(&order.reference, &fault.setback()),
    })
    .await?;
    Ok(report.is_ok())
}

enum RefundResult {
    Reported(RefundReport),
    Refused,
    Absent,
}

async fn send_refund(
    refunds: &dyn Refunds,
    call: &Call<'_>,
    order: &Order,
    refund: &Refund,
    in_doubt: bool,
) -> std::result::Result<RefundResult, Fault> {
    // A lookup that fails leaves the doubt, even if the lookup itself was never sent.
    let look_up =
        async || refunds.look_up_refund(call, order, refund).await.map_err(Fault::leaving_doubt);
    if in_doubt && let Some(report) = look_up().await? {
        return Ok(RefundResult::Reported(report));
    }
    match refunds.refund(call, order, refund).await {
        Ok(report) => Ok(RefundResult::Reported(report)),
        // The reason may be that an earlier try went through.
        Err(Fault::Refused(_)) => {
            Ok(look_up().await?.map_or(RefundResult::Refused, RefundResult::Reported))
        }
        Err(fault) => Err(fault),
    }
}

async fn commit_refund(
    app: &App,
    payment: &mut Payment,
    order: &Order,
    refund: &Refund,
    call: Call<'_>,
    result: std::result::Result<RefundResult, Fault>,
) -> Result<bool> {
    let result = result.inspect_err(|fault| telemetry::provider_fault(order, fault));
    let answers = call.answers();
    app.change(payment, &order.provider, |change| {
        change.citing(&answers, |change| match &result {
            Ok(RefundResult::Reported(report)) => change.observe_refund(&refund.reference, report),
            Ok(RefundResult::Refused) => change.refund_refused(refund),
            Ok(RefundResult::Absent) => change.schedule_refund(&refund.reference),
            Err(fault) => change.refund_setback(refund, &fault.setback()),
        });
    })
    .await?;
    Ok(result.is_ok())
}
