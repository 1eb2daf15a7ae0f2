//! The step before money moves or a person's data is erased. It says how much, or who.

use askama::Template;
use axum::extract::{Path, State};

use super::{Grouped, Page, STYLE, Shell, Tab, access::FORBIDDEN, go_to, show};
use crate::{
    flows::operators::{Action, sessions::Session},
    ids::PaymentRef,
    money::Money,
    state::Payment,
    store::Lookup,
    web::Shared,
};

#[derive(Template)]
#[template(path = "console/confirm.html")]
struct Confirm<'a> {
    shell: Shell<'a>,
    payment: &'a Payment,
    /// It is both the question and the button.
    deed: String,
    effect: String,
    warning: Option<String>,
    /// After the payment's own.
    path: &'static str,
    fields: Vec<(&'static str, String)>,
}

pub fn money(
    shell: Shell,
    payment: &Payment,
    action: &Action,
    money: Money,
    fields: Vec<(&'static str, String)>,
) -> Page {
    let money = money.grouped();
    let (deed, effect) = match action {
        Action::RefundStrayMoney { .. } => {
            (format!("Refund {money}"), "The money goes back to the payer. This cannot be undone.")
        }
        Action::PayApart(_) => (
            format!("Refund another {money}"),
            "The payer gets this as well as the earlier refund, of which Cornerstone may have no record. This cannot be undone.",
        ),
        Action::ReleaseRefund(_) => (
            format!("Send {money}"),
            "If the dispute is then lost, the payer has this money twice.",
        ),
        Action::CancelRefund(_) => {
            (format!("Cancel the refund of {money}"), "It is never sent, and counts as failed.")
        }
        Action::SettleByHand { paid: true, .. } => (
            format!("Record {money} as paid"),
            "Only do this once the provider's dashboard shows it. This cannot be undone.",
        ),
        Action::SettleByHand { paid: false, .. } => {
            (format!("Record {money} as not to be paid"), "The refund counts as failed.")
        }
        Action::RecordOutsideRefund { .. } => (
            format!("Record a refund of {money}"),
            "No money moves. That much less can be refunded.",
        ),
        Action::UndoRecordedRefund(_) => (
            format!("Undo the record of {money}"),
            "No money moves. That much more can be refunded.",
        ),
        Action::AskProvider | Action::Resend(_) => ("Go on".to_owned(), "No money moves."),
    };
    show(&Confirm {
        shell,
        payment,
        deed,
        effect: effect.to_owned(),
        warning: None,
        path: "",
        fields,
    })
}

pub async fn erasure(
    State(app): Shared,
    session: Session,
    Path(reference): Path<PaymentRef>,
) -> Page {
    if !session.can_act() {
        return Err(FORBIDDEN.into());
    }
    let payment = app.payment(Lookup::Reference(&reference)).await?;
    let Some(email) = payment.purchase.email() else {
        return Ok(go_to(&app, &format!("/payments/{reference}?result=not_applicable")));
    };
    let erasure = app.store.preview_erasure(&email.to_lowercase()).await?;
    show(&Confirm {
        shell: Shell::new(&app, &session, Tab::Payments),
        payment: &payment,
        deed: format!("Erase the personal data of {email}"),
        effect: format!(
            "Names, addresses and raw messages go for good, and money records stay. Payments with this address: {}.",
            erasure.payments
        ),
        warning: erasure.warning(),
        path: "/erase",
        fields: Vec::new(),
    })
}
