//! What an operator can do to a payment. Each action is recorded with who and when, and sending
//! the same form twice does it once.

pub mod cases;
pub mod sessions;

use futures_util::future::join_all;

use self::sessions::Acting;
use crate::{
    app::{App, Result},
    cornerstone::WebhookEvent,
    flows::ask_provider,
    ids::{OrderRef, PaymentRef, RefundRef},
    money::{Amount, Money},
    state::{Change, Declined, Payment, Refund, Resend, Task, Time},
    store::{Lookup, Webhook},
};

pub enum Action {
    AskProvider,
    Resend(Resend),
    RefundStrayMoney {
        order: OrderRef,
        not_enrolled: bool,
        once: String,
    },
    SettleByHand {
        refund: RefundRef,
        paid: bool,
    },
    CancelRefund(RefundRef),
    ReleaseRefund(RefundRef),
    /// For the request that has taken this refund over.
    PayApart(RefundRef),
    UndoRecordedRefund(RefundRef),
    RecordOutsideRefund {
        order: OrderRef,
        amount: Amount,
        once: String,
    },
}

pub enum Done {
    Yes,
    /// The provider was asked, and at least one call got no answer.
    NoAnswer,
    Declined(Declined),
}

impl Action {
    /// The money that it moves or books, which an operator confirms first.
    pub fn money(&self, payment: &Payment) -> Option<Money> {
        let of_order =
            |order, amount| Some(Money { amount, currency: payment.order(order)?.paid_currency? });
        match self {
            Self::AskProvider | Self::Resend(_) => None,
            Self::RefundStrayMoney { order, .. } => {
                of_order(order, payment.refundable(payment.order(order)?))
            }
            Self::PayApart(refund) => payment.owed_apart(refund),
            Self::RecordOutsideRefund { order, amount, .. } => of_order(order, *amount),
            Self::SettleByHand { refund, .. }
            | Self::CancelRefund(refund)
            | Self::ReleaseRefund(refund)
            | Self::UndoRecordedRefund(refund) => payment.refund(refund).map(Refund::money),
        }
    }

    fn apply(
        &self,
        change: &mut Change,
        webhooks: &[Webhook],
    ) -> std::result::Result<Vec<Task>, Declined> {
        let done = match self {
            Self::AskProvider => return Ok(change.ask_providers_now()),
            Self::Resend(resend) => {
                let unchanged = |hook: &&Webhook| {
                    (hook.id, hook.attempts) == (resend.id, resend.attempts)
                        && !hook.is_being_resent()
                };
                let hook = webhooks.iter().find(unchanged).ok_or(Declined::NotApplicable)?;
                change.resend_webhook(resend.clone(), hook.event, &hook.unique_id, &hook.outcome)
            }
            Self::RefundStrayMoney { order, not_enrolled, once } => {
                let was_missed = success_was_missed(webhooks, change.now());
                change.on_order(order)?.refund_stray_money(was_missed, *not_enrolled, once)
            }
            Self::SettleByHand { refund, paid } => change.on_refund(refund)?.settle_by_hand(*paid),
            Self::CancelRefund(refund) => change.on_refund(refund)?.cancel(),
            Self::ReleaseRefund(refund) => change.on_refund(refund)?.release(),
            Self::PayApart(refund) => change.on_refund(refund)?.pay_apart(),
            Self::UndoRecordedRefund(refund) => change.on_refund(refund)?.undo_record(),
            Self::RecordOutsideRefund { order, amount, once } => {
                change.on_order(order)?.record_outside_refund(*amount, once)
            }
        };
        done.map(|()| Vec::new())
    }
}

/// Says why an action would be declined, and changes nothing.
pub async fn rehearse(app: &App, payment: &Payment, action: &Action) -> Result<Option<Declined>> {
    let webhooks = app.records.webhooks_of(&payment.purchase.reference).await?;
    let mut change =
        Change::new(payment.clone(), app.policy(&payment.purchase.account), "", app.calendar());
    Ok(action.apply(&mut change, &webhooks).err())
}

/// With `confirmed`, it is done only if that is still the money that it moves.
pub async fn act(
    app: &App,
    operator: &Acting<'_>,
    reference: &PaymentRef,
    action: &Action,
    confirmed: Option<&str>,
) -> Result<Done> {
    let mut payment = app.payment(Lookup::Reference(reference)).await?;
    let (actor, webhooks) = (operator.actor(), app.records.webhooks_of(reference).await?);
    let result = app
        .change(&mut payment, &actor, |change| {
            let money = action.money(change.payment()).map(|money| money.to_string());
            if confirmed.is_some() && confirmed != money.as_deref() {
                return Err(Declined::NotApplicable);
            }
            action.apply(change, &webhooks)
        })
        .await?;
    let calls = match result {
        Ok(calls) => calls,
        Err(declined) => return Ok(Done::Declined(declined)),
    };
    let ask = async |task| ask_provider::run(app, &mut Payment::clone(&payment), task).await;
    let answered: Vec<bool> =
        join_all(calls.iter().map(ask)).await.into_iter().collect::<Result<_>>()?;
    Ok(if answered.contains(&false) { Done::NoAnswer } else { Done::Yes })
}

/// Gives the number of payments.
pub async fn erase(app: &App, operator: &Acting<'_>, email: &str) -> Result<i64> {
    Ok(app.store.erase_learner(&email.to_lowercase(), &operator.actor(), app.now()).await?)
}

pub fn success_was_missed(webhooks: &[Webhook], now: Time) -> bool {
    webhooks.iter().any(|hook| hook.event == WebhookEvent::Payment && hook.missed_its_deadline(now))
}
