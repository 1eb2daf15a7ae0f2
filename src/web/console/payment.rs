//! One payment: the short answer first, then everything that happened.

use askama::Template;
use axum::extract::{Path, Query, State};

use super::{Ended, Grouped, OrDash, Page, STYLE, Shell, Tab, actions::Flash};
use crate::{
    app::actor,
    cornerstone::{Outcome, Pairs, WebhookEvent},
    flows::operators::{sessions::Session, success_was_missed},
    ids::PaymentRef,
    money::Amount,
    state::{
        Balance, CaseKind, DisputeState, Entry, Mode, Order, Payment, PaymentState, Purchase,
        Refund, RefundState, Time,
    },
    store::{Case, Lookup, Webhook},
    text,
    web::Shared,
};

#[derive(Template)]
#[template(path = "console/payment.html")]
struct PaymentPage<'a> {
    shell: Shell<'a>,
    flash: Option<Flash>,
    payment: &'a Payment,
    purchase: &'a Purchase,
    cases: Vec<Case>,
    webhooks: Vec<Webhook>,
    history: Vec<Entry>,
    now: Time,
}

impl PaymentPage<'_> {
    fn standing(&self) -> String {
        let order = self.payment.paid_order();
        let returned = order.map(|order| self.payment.returned(order)).unwrap_or_default();
        super::standing(
            self.payment.standing.state,
            order.map(|order| self.payment.returnable(order)),
            returned,
        )
    }

    fn money_answer(&self) -> String {
        let paid: Vec<_> = (self.payment.orders.iter())
            .filter_map(|order| {
                let (money, left) = (order.paid()?, self.payment.refundable(order));
                let rest = if left == self.payment.returnable(order) {
                    String::new()
                } else {
                    let lost =
                        self.payment.disputes_of(order).any(|d| d.state == DisputeState::Lost);
                    format!(
                        "; {} is left after refunds{}",
                        left.grouped(),
                        if lost { " and disputes" } else { "" }
                    )
                };
                let Balance { surplus, disputed, .. } = self.payment.balance(order);
                let also = |amount: Amount, what| {
                    (!amount.is_zero()).then(|| format!(" {} {what}.", amount.grouped()))
                };
                let more = [
                    also(self.payment.offer(order), "of that was taken off by an offer"),
                    also(surplus, "more was charged, and has not gone back"),
                    also(disputed, "of the price may be lost in a dispute"),
                ];
                let more: String = more.into_iter().flatten().collect();
                Some(format!("{} through {}{rest}.{more}", money.grouped(), order.provider))
            })
            .collect();
        match (self.payment.standing.state, self.payment.standing.failure) {
            _ if !paid.is_empty() => format!("Yes. {}", paid.join(" ")),
            (PaymentState::Paid, _) => "There was nothing to pay.".to_owned(),
            _ if self.payment.is_undecided() => {
                "Not known yet. Quoin is waiting for the provider.".to_owned()
            }
            (_, Some(failure)) => format!("No. {failure}."),
            (_, None) => "Not yet. The learner can still pay.".to_owned(),
        }
    }

    fn portal_answer(&self) -> String {
        let returned = match &self.payment.standing.returned {
            Some(Outcome::Success { .. }) => "The learner was sent back with a success.",
            Some(Outcome::Pending { .. }) => "The learner was sent back with “pending”.",
            Some(Outcome::Failure(_)) => "The learner was sent back with a failure.",
            None => "The learner has not been sent back with a result.",
        };
        let latest = self.webhooks.iter().rfind(|hook| hook.event == WebhookEvent::Payment);
        let webhook = latest.map_or("No webhook has been queued.".to_owned(), |hook| {
            let what = if matches!(hook.outcome, Outcome::Success { .. }) { "success" } else { "failure" };
            match hook.delivered_at {
                Some(at) if at < hook.deadline => format!("The {what} webhook was delivered in time."),
                Some(_) => format!("The {what} webhook was delivered after the deadline, and may have had no effect."),
                None => format!("The {what} webhook is {}, and has not been delivered.", hook.state),
            }
        });
        format!("{returned} {webhook}")
    }

    fn is_stray(&self, order: &Order) -> bool {
        self.payment.holds_stray_money(order, success_was_missed(&self.webhooks, self.now))
    }

    fn can_resend(&self, hook: &Webhook) -> bool {
        self.shell.can_act() && self.payment.stands_by(hook.event, &hook.unique_id, &hook.outcome)
    }

    fn has_buttons_for(&self, refund: &Refund) -> bool {
        matches!(refund.state, RefundState::Queued | RefundState::OnHold)
            || self.payment.withholds(refund)
            || self.payment.can_undo(refund)
    }

    fn can_ask(&self) -> bool {
        self.shell.can_act() && self.payment.orders.iter().any(|order| order.abilities.look_up)
    }

    fn once(&self) -> String {
        text::random(20)
    }
}

pub async fn show(
    State(app): Shared,
    session: Session,
    Path(reference): Path<PaymentRef>,
    Query(ended): Query<Ended>,
) -> Page {
    let payment = app.payment(Lookup::Reference(&reference)).await?;
    let (store, purchase) = (&app.store, &*payment.purchase);
    let (cases, webhooks, mut history, fields) = tokio::try_join!(
        store.cases_of(&reference),
        app.records.webhooks_of(&reference),
        store.history(Some(&reference)),
        store.request_fields(&reference),
    )?;
    history.insert(0, first_entry(purchase, fields));
    let (shell, flash) = (Shell::new(&app, &session, Tab::Payments), ended.result.parse().ok());
    super::show(&PaymentPage {
        shell,
        flash,
        payment: &payment,
        purchase,
        cases,
        webhooks,
        history,
        now: app.now(),
    })
}

/// The payment's own row is the record of its request.
fn first_entry(purchase: &Purchase, fields: Option<Pairs>) -> Entry {
    let lines =
        |fields: Pairs| fields.iter().map(|(name, value)| format!("{name} = {value}\n")).collect();
    Entry {
        at: purchase.created_at,
        actor: actor::CORNERSTONE.to_owned(),
        summary: format!(
            "Payment request {} for {}",
            purchase.unique_id,
            purchase.money().grouped()
        ),
        body: fields.map(lines),
    }
}
