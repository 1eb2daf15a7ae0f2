//! Carries out a call to a provider. Learners, Cornerstone, notices, operators and the worker all
//! ask through here, so an answer means the same whoever asked.

use std::time::Duration;

use crate::{
    app::{self, App, telemetry},
    ids::ProviderName,
    providers::{Call, Drawn, Fault, Provider, Refunds, Step},
    state::{
        Abilities, Activity, Answer, Ask, Attempt, Change, Ground, Mode, Order, OrderReport,
        Payment, Prompt, Refund, RefundReport, Scope, Statement, Task, Urgency,
    },
    store::{Draw, Lookup},
};

const PAUSE_FOR_ANOTHER: Duration = Duration::from_millis(50);
/// About five seconds' worth. The worker then has it.
const MOST_PAUSES: usize = 100;

/// What came of a call, ready to be part of a change.
pub struct Finding {
    task: Task,
    answer: Answer,
    /// As they came, for the history.
    replies: Vec<(String, Option<String>)>,
    /// Of the provider, if it answered.
    abilities: Option<Abilities>,
}

/// Asks and commits. Says whether the provider answered; if not, a later try is planned.
pub async fn run(app: &App, payment: &mut Payment, task: &Task) -> app::Result<bool> {
    let finding = ask(app, task).await;
    app.try_change(payment, &task.order.provider, |change| finding.apply(change)).await?;
    Ok(finding.is_answer())
}

/// A prompt that is on record, with what its commit drew for the lookup.
pub type Recorded = (Prompt, Option<Drawn>);

pub async fn record_prompt(
    app: &App,
    payment: &mut Payment,
    actor: &str,
    prompt: impl Fn(&mut Change) -> app::Result<Prompt>,
) -> app::Result<Recorded> {
    let draw = |prompt: &Prompt| match prompt {
        Prompt::Ask(task) => first_draw(app, task),
        Prompt::UnderWay | Prompt::Pass => None,
    };
    app.change_before_call(payment, actor, prompt, draw).await
}

fn first_draw(app: &App, Task { order, urgency, ask }: &Task) -> Option<Draw> {
    let reads_order = matches!(ask, Ask::LookUp(Scope { order: true, close: false, .. }));
    let provider =
        app.providers.get(&order.provider).filter(|_| reads_order && order.paid().is_none())?;
    provider.first_draw(Step::LookUp, order, *urgency)
}

/// Makes the lookup that a prompt has allowed. One that is already under way, on any instance, is
/// waited for first, since its answer may be all that is needed, and then it prompts `again`.
pub async fn follow_prompt(
    app: &App,
    payment: &mut Payment,
    actor: &str,
    mut recorded: Recorded,
    again: impl Fn(&mut Change) -> app::Result<Prompt>,
) -> app::Result<Option<Finding>> {
    for _ in 0..MOST_PAUSES {
        match recorded {
            (Prompt::Ask(task), drawn) => return Ok(Some(ask_having(app, &task, drawn).await)),
            (Prompt::Pass, _) => break,
            (Prompt::UnderWay, _) => tokio::time::sleep(PAUSE_FOR_ANOTHER).await,
        }
        *payment = app.payment(Lookup::Reference(&payment.purchase.clone().reference)).await?;
        recorded = record_prompt(app, payment, actor, &again).await?;
    }
    Ok(None)
}

pub async fn ask(app: &App, task: &Task) -> Finding {
    ask_having(app, task, None).await
}

async fn ask_having(app: &App, task: &Task, drawn: Option<Drawn>) -> Finding {
    let Task { order, urgency, ask } = task;
    let call = app.call(&order.provider, *urgency).having(drawn);
    let prepared = prepare(app, &order.provider).await;
    let provider = app.providers.get(&order.provider);
    let mode = provider.and_then(|provider| provider.abilities().mode);
    if (order.abilities.mode, mode) == (Some(Mode::Test), Some(Mode::Live)) {
        // Live keys cannot see it, and that is no trouble of the provider's.
        let cause = "it is a test order, and the provider now has live keys";
        return Finding::new(task, call, Err(Fault::NotSent(cause.into())));
    }
    let answer = async {
        prepared?;
        let provider = able(provider)?;
        match ask {
            Ask::LookUp(scope) => {
                look_up(provider, &call, order, *scope).await.map(Answer::Statement)
            }
            Ask::SendRefund { refund, in_doubt } => {
                send_refund(able(provider.refunds())?, &call, order, refund, *in_doubt).await
            }
            Ask::LookUpRefund(refund) => {
                let found = find_refund(able(provider.refunds())?, &call, order, refund).await?;
                Ok(found.map_or(Answer::RefundAbsent, Answer::Refund))
            }
        }
    };
    let answer = answer.await;
    let activity =
        if matches!(ask, Ask::SendRefund { .. }) { Activity::Refunding } else { Activity::Asking };
    app.signals.called(&order.provider, activity, *urgency, answer.as_ref().err());
    let abilities = provider.filter(|_| answer.is_ok()).map(|provider| provider.abilities());
    Finding { abilities, ..Finding::new(task, call, answer) }
}

/// Comes before anything is concluded from what a provider can do. It is seldom a call.
pub async fn prepare(app: &App, provider: &ProviderName) -> Result<(), Fault> {
    able(app.providers.get(provider))?.prepare(&app.call(provider, Urgency::Urgent)).await
}

/// Tries a provider's credentials. `None` if it has no harmless call.
pub async fn probe(app: &App, provider: &ProviderName) -> Option<Result<(), Fault>> {
    Some(app.providers.get(provider)?.probing()?.probe(&app.call(provider, Urgency::Routine)).await)
}

fn able<T>(ability: Option<T>) -> Result<T, Fault> {
    ability.ok_or_else(|| {
        Fault::NotSent("the provider has left the settings, or can no longer do this".into())
    })
}

async fn look_up(
    provider: &dyn Provider,
    call: &Call<'_>,
    order: &Order,
    scope: Scope,
) -> Result<Statement, Fault> {
    let report = async || match scope {
        // It could when the order was made. Money may come all the same.
        Scope { close: true, order: true, .. } if provider.closing().is_none() => {
            able(provider.lookups())?.look_up(call, order).await.map(Some)
        }
        Scope { close: true, to_replace: true, .. } => {
            able(provider.closing())?.close_if_final(call, order).await.map(Some)
        }
        Scope { close: true, .. } => able(provider.closing())?.close(call, order).await.map(Some),
        Scope { order: true, .. } => able(provider.lookups())?.look_up(call, order).await.map(Some),
        _ => Ok(None),
    };
    // A paid order is read last: its charges share a limit with learners who are waiting.
    if order.paid().is_some() {
        let outgoings = outgoings(provider, call, order, scope).await?;
        return Ok(Statement { order: report().await?, ..outgoings });
    }
    let report = report().await?;
    let may_have_money =
        matches!(report, Some(OrderReport::Paid { .. })) || !order.watch.claims.is_empty();
    let scope = if may_have_money { scope } else { Scope::default() };
    Ok(Statement { order: report, ..outgoings(provider, call, order, scope).await? })
}

async fn outgoings(
    provider: &dyn Provider,
    call: &Call<'_>,
    order: &Order,
    scope: Scope,
) -> Result<Statement, Fault> {
    let mut statement = Statement::default();
    if let Some(refunds) = provider.refunds().filter(|_| scope.refunds) {
        statement.refunds = refunds.refunds_of(call, order).await?;
    }
    if let Some(disputes) = provider.disputes().filter(|_| scope.disputes) {
        statement.disputes = match disputes.disputes_of(call, order).await {
            // Not every account has the call. A notice of one then stays unconfirmed, as a case.
            Err(Fault::Refused(_)) => Vec::new(),
            listed => listed?,
        };
    }
    Ok(statement)
}

async fn send_refund(
    refunds: &dyn Refunds,
    call: &Call<'_>,
    order: &Order,
    refund: &Refund,
    in_doubt: bool,
) -> Result<Answer, Fault> {
    if in_doubt && let Some(report) = find_refund(refunds, call, order, refund).await? {
        return Ok(Answer::Refund(report));
    }
    match refunds.refund(call, order, refund).await {
        // The reason may be that an earlier try went through.
        Err(Fault::Refused(_)) => Ok(find_refund(refunds, call, order, refund)
            .await?
            .map_or(Answer::RefundRefused, Answer::Refund)),
        Err(Fault::Declined(Ground::Amount | Ground::Account, _)) => Ok(Answer::RefundRefused),
        other => other.map(Answer::Refund),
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
    pub fn new(task: &Task, call: Call, answer: Result<Answer, Fault>) -> Self {
        let answer = answer.unwrap_or_else(|fault| {
            telemetry::provider_fault(&task.order, &fault);
            Answer::Setback(fault.setback())
        });
        Self { task: task.clone(), answer, replies: call.answers(), abilities: None }
    }

    /// The rate limit that kept it from being asked, if one did.
    pub fn limit(&self) -> Option<Fault> {
        let Answer::Setback(setback) = &self.answer else { return None };
        Some(Fault::Limited { until: setback.not_before?, imposed: false, in_doubt: false })
    }

    pub fn is_answer(&self) -> bool {
        !matches!(self.answer, Answer::Setback(_))
    }

    /// Whether it shows that no attempt to pay is under way unseen.
    pub fn is_conclusive(&self) -> bool {
        matches!(&self.answer, Answer::Statement(statement)
            if statement.order != Some(OrderReport::Unpaid(Attempt::Unseen)))
    }

    pub fn apply(&self, change: &mut Change) -> app::Result<()> {
        let Order { provider, reference, .. } = &self.task.order;
        if let Some(abilities) = self.abilities {
            change.on_order(reference)?.learn_abilities(abilities);
        }
        Ok(change
            .citing(provider, &self.replies, |change| change.hear(&self.task, &self.answer))?)
    }
}
