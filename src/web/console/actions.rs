//! The forms on a payment's page.

use axum::{
    body::Body,
    extract::{Path, State},
    http::StatusCode,
};
use serde::Deserialize;

use super::{Page, Shell, Tab, access::FORBIDDEN, confirm, go_to};
use crate::{
    flows::operators::{self, Action, Done, sessions::Session},
    ids::PaymentRef,
    money::Amount,
    state::{Declined, Resend},
    store::Lookup,
    text,
    web::{Problem, Shared, body},
};

/// How an action went. It travels in the address, so only these fixed texts can be shown.
#[derive(Clone, Copy, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
pub enum Flash {
    Done,
    NoAnswer,
    NotApplicable,
    Unconfirmed,
    BadAmount,
    StillRunning,
}

impl Flash {
    pub fn text(self) -> &'static str {
        match self {
            Self::Done => "Done.",
            Self::StillRunning => {
                "It is still running. Reload this page in a while for its result."
            }
            Self::NoAnswer => "The provider gave no usable answer. Quoin will ask again.",
            Self::NotApplicable => {
                "Nothing changed: this has already been done, or no longer applies."
            }
            Self::Unconfirmed => "Nothing changed: first confirm that the learner is not enrolled.",
            Self::BadAmount => {
                "Nothing changed: type an amount such as 25.00, no more than is left to refund."
            }
        }
    }
}

impl From<Done> for Flash {
    fn from(done: Done) -> Self {
        match done {
            Done::Yes => Self::Done,
            Done::NoAnswer => Self::NoAnswer,
            Done::Declined(Declined::NotApplicable) => Self::NotApplicable,
            Done::Declined(Declined::Unconfirmed) => Self::Unconfirmed,
            Done::Declined(Declined::BadAmount) => Self::BadAmount,
        }
    }
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
struct Form {
    token: String,
    action: String,
    /// The order, refund or webhook that it concerns.
    target: String,
    /// Differs each time the page is shown.
    once: String,
    attempts: u32,
    amount: String,
    not_enrolled: bool,
    /// Show what would be done, to be confirmed.
    review: bool,
    /// The money that the operator was shown.
    confirmed: Option<String>,
}

impl Form {
    fn action(self) -> Option<Action> {
        let Self { target, not_enrolled, .. } = self;
        let once = Some(self.once).filter(|once| text::is_id(once));
        Some(match self.action.as_str() {
            "ask" => Action::AskProvider,
            "resend" => {
                Action::Resend(Resend { id: target.parse().ok()?, attempts: self.attempts })
            }
            "refund" => {
                Action::RefundStrayMoney { order: target.into(), not_enrolled, once: once? }
            }
            "paid_by_hand" => Action::SettleByHand { refund: target.into(), paid: true },
            "not_paid_by_hand" => Action::SettleByHand { refund: target.into(), paid: false },
            "cancel_refund" => Action::CancelRefund(target.into()),
            "release_refund" => Action::ReleaseRefund(target.into()),
            "pay_apart" => Action::PayApart(target.into()),
            "undo_record" => Action::UndoRecordedRefund(target.into()),
            "record_refund" => {
                let amount = Amount::parse(self.amount.trim()).unwrap_or_default();
                Action::RecordOutsideRefund { order: target.into(), amount, once: once? }
            }
            _ => return None,
        })
    }
}

pub async fn on_payment(
    State(app): Shared,
    session: Session,
    Path(reference): Path<PaymentRef>,
    body: Body,
) -> Page {
    let form: Form = body::form(&app, body).await?;
    let operator = session.acting(&form.token).ok_or(FORBIDDEN)?;
    let action = form
        .clone()
        .action()
        .ok_or(Problem::Rejected(StatusCode::BAD_REQUEST, "there is no such action"))?;
    let done = if form.review {
        let payment = app.payment(Lookup::Reference(&reference)).await?;
        match (operators::rehearse(&app, &payment, &action).await?, action.money(&payment)) {
            (None, Some(money)) => {
                let Form { action: name, target, once, amount, not_enrolled, .. } = form;
                let fields = vec![
                    ("action", name),
                    ("target", target),
                    ("once", once),
                    ("amount", amount),
                    ("not_enrolled", not_enrolled.to_string()),
                    ("confirmed", money.to_string()),
                ];
                return confirm::money(
                    Shell::new(&app, &session, Tab::Payments),
                    &payment,
                    &action,
                    money,
                    fields,
                );
            }
            (declined, _) => Done::Declined(declined.unwrap_or(Declined::NotApplicable)),
        }
    } else {
        operators::act(&app, &operator, &reference, &action, form.confirmed.as_deref()).await?
    };
    Ok(go_to(&app, &format!("/payments/{reference}?result={}", Flash::from(done))))
}

pub async fn erase(
    State(app): Shared,
    session: Session,
    Path(reference): Path<PaymentRef>,
    body: Body,
) -> Page {
    let operator = session.acting(&body::form::<Form>(&app, body).await?.token).ok_or(FORBIDDEN)?;
    let payment = app.payment(Lookup::Reference(&reference)).await?;
    let flash = match payment.purchase.email() {
        Some(email) if operators::erase(&app, &operator, email).await? > 0 => Flash::Done,
        _ => Flash::NotApplicable,
    };
    Ok(go_to(&app, &format!("/payments/{reference}?result={flash}")))
}
