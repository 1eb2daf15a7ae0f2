//! Carries out a call to a provider. Learners, Cornerstone, notices, operators and the worker all
//! ask through here, so a result means the same whoever asked.

use crate::{
    app::{self, App, telemetry},
    providers::{Call, Fault, Provider, Refunds, Urgency},
    state::{Change, Order, OrderReport, Payment, Refund, RefundReport, Task},
};

/// What came of a call, ready to be part of a change.
pub struct Finding {
    provider: String,
    answers: Vec<(String, Option<String>)>,
    news: News,
}

enum News {
    Order { reference: String, result: Result<OrderReport, Fault> },
    Refund { tried: Refund, result: Result<RefundResult, Fault> },
}

enum RefundResult {
    Reported(RefundReport),
    Refused,
    Absent,
}

/// Asks and commits. Says whether the provider answered; if not, a later try is planned.
pub async fn run(
    app: &App,
    payment: &mut Payment,
    task: &Task,
    urgency: Urgency,
) -> app::Result<bool> {
    let finding = ask(app, task, urgency).await;
    app.change(payment, &finding.provider, |change| finding.apply(change)).await?;
    Ok(finding.is_answer())
}

pub async fn ask(app: &App, task: &Task, urgency: Urgency) -> Finding {
    let (Task::LookUp(order)
    | Task::Close(order)
    | Task::SendRefund { order, .. }
    | Task::LookUpRefund { order, .. }) = task;
    let (provider, call) = (app.providers.get(&order.provider), app.call(&order.provider, urgency));
    let about_order = |result| News::Order { reference: order.reference.clone(), result };
    let news = match task {
        Task::LookUp(_) => about_order(
            async { able(provider, Provider::lookups)?.look_up(&call, order).await }.await,
        ),
        Task::Close(_) => about_order(
            async { able(provider, Provider::closing)?.close(&call, order).await }.await,
        ),
        Task::SendRefund { refund, in_doubt, .. } => {
            let sent = async {
                send_refund(able(provider, Provider::refunds)?, &call, order, refund, *in_doubt)
                    .await
            };
            News::Refund { tried: refund.clone(), result: sent.await }
        }
        Task::LookUpRefund { refund, .. } => {
            let found = async {
                find_refund(able(provider, Provider::refunds)?, &call, order, refund).await
            };
            let result =
                found.await.map(|found| found.map_or(RefundResult::Absent, RefundResult::Reported));
            News::Refund { tried: refund.clone(), result }
        }
    };
    Finding::new(order, call, news)
}

fn able<'a, T>(
    provider: Option<&'a dyn Provider>,
    ability: impl FnOnce(&'a dyn Provider) -> Option<T>,
) -> Result<T, Fault> {
    provider
        .and_then(ability)
        .ok_or_else(|| Fault::Unknown("the provider has left the settings".into()))
}

async fn send_refund(
    refunds: &dyn Refunds,
    call: &Call<'_>,
    order: &Order,
    refund: &Refund,
    in_doubt: bool,
) -> Result<RefundResult, Fault> {
    if in_doubt && let Some(report) = find_refund(refunds, call, order, refund).await? {
        return Ok(RefundResult::Reported(report));
    }
    match refunds.refund(call, order, refund).await {
        // The reason may be that an earlier try went through.
        Err(Fault::Refused(_)) => Ok(find_refund(refunds, call, order, refund)
            .await?
            .map_or(RefundResult::Refused, RefundResult::Reported)),
        other => other.map(RefundResult::Reported),
    }
}

/// A lookup that fails leaves the doubt, even if the lookup itself was never sent.
async fn find_refund(
    refunds: &dyn Refunds,
    call: &Call<'_>,
    order: &Order,
    refund: &Refund,
) -> Result<Option<RefundReport>, Fault> {
    refunds.look_up_refund(call, order, refund).await.map_err(Fault::leaving_doubt)
}

impl Finding {
    pub fn about_order(order: &Order, call: Call, result: Result<OrderReport, Fault>) -> Self {
        Self::new(order, call, News::Order { reference: order.reference.clone(), result })
    }

    fn new(order: &Order, call: Call, news: News) -> Self {
        let finding = Self { provider: order.provider.clone(), answers: call.answers(), news };
        if let Some(fault) = finding.fault() {
            telemetry::provider_fault(order, fault);
        }
        finding
    }

    fn fault(&self) -> Option<&Fault> {
        match &self.news {
            News::Order { result, .. } => result.as_ref().err(),
            News::Refund { result, .. } => result.as_ref().err(),
        }
    }

    pub fn is_answer(&self) -> bool {
        self.fault().is_none()
    }

    pub fn apply(&self, change: &mut Change) {
        change.citing(&self.provider, &self.answers, |change| match &self.news {
            News::Order { reference, result: Ok(report) } => {
                change.observe_order(reference, report)
            }
            News::Order { reference, result: Err(fault) } => {
                change.order_setback(reference, &fault.setback())
            }
            News::Refund { tried, result } => match result {
                Ok(RefundResult::Reported(report)) => {
                    change.observe_refund(&tried.reference, report)
                }
                Ok(RefundResult::Refused) => change.refund_refused(tried),
                Ok(RefundResult::Absent) => change.schedule_refund(&tried.reference),
                Err(fault) => change.refund_setback(tried, &fault.setback()),
            },
        });
    }
}
