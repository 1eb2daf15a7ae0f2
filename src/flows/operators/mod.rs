//! What an operator can do to a payment. Each action is recorded with who and when, and sending
//! the same form twice does it once.

pub mod sessions;

use futures_util::future::join_all;

use self::sessions::Acting;
use crate::{
    app::{App, Result},
    cornerstone::WebhookEvent,
    flows::ask_provider,
    money::Amount,
    state::{Declined, Payment, Resend},
    store::{Lookup, Webhook, now},
};

pub enum Action {
    AskProvider,
    Resend(Resend),
    RefundStrayMoney { order: String, not_enrolled: bool, once: String },
    SettleByHand { refund: String, paid: bool },
    CancelRefund(String),
    ReleaseRefund(String),
    UndoRecordedRefund(String),
    RecordOutsideRefund { order: String, amount: Amount, once: String },
}

pub enum Done {
    Yes,
    /// The provider was asked, and at least one call got no answer.
    NoAnswer,
    Declined(Declined),
}

pub async fn act(
    app: &App,
    operator: &Acting<'_>,
    reference: &str,
    action: &Action,
) -> Result<Done> {
    let mut payment = app.payment(Lookup::Reference(reference)).await?;
    let (actor, webhooks) = (operator.actor(), app.store.webhooks_of(reference).await?);
    let result = app
        .change(&mut payment, &actor, |change| {
            let done = match action {
                Action::AskProvider => return Ok(change.ask_providers_now()),
                Action::Resend(resend) => {
                    let unchanged = |hook: &&Webhook| {
                        (hook.id, hook.attempts) == (resend.id, resend.attempts)
                            && !hook.is_being_resent()
                    };
                    let hook = webhooks.iter().find(unchanged).ok_or(Declined::NotApplicable)?;
                    change.resend_webhook(
                        resend.clone(),
                        hook.event,
                        &hook.unique_id,
                        &hook.outcome,
                    )
                }
                Action::RefundStrayMoney { order, not_enrolled, once } => change
                    .refund_stray_money(order, success_was_missed(&webhooks), *not_enrolled, once),
                Action::SettleByHand { refund, paid } => change.settle_by_hand(refund, *paid),
                Action::CancelRefund(refund) => change.cancel_refund(refund),
                Action::ReleaseRefund(refund) => change.release_refund(refund),
                Action::UndoRecordedRefund(refund) => change.undo_recorded_refund(refund),
                Action::RecordOutsideRefund { order, amount, once } => {
                    change.record_outside_refund(order, *amount, once)
                }
            };
            done.map(|()| Vec::new())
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

pub async fn close_case(app: &App, operator: &Acting<'_>, id: i64, note: &str) -> Result<Done> {
    let closed =
        app.store.close_case(id, &operator.actor(), &crate::text::storable(note), now()).await?;
    Ok(if closed { Done::Yes } else { Done::Declined(Declined::NotApplicable) })
}

pub fn success_was_missed(webhooks: &[Webhook]) -> bool {
    webhooks
        .iter()
        .any(|hook| hook.event == WebhookEvent::Payment && hook.missed_its_deadline(now()))
}
