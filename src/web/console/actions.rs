//! The console's forms.

use axum::{
    body::Body,
    extract::{Path, State},
    http::StatusCode,
    response::{IntoResponse, Redirect},
};
use serde::Deserialize;

use super::{Page, access::FORBIDDEN};
use crate::{
    flows::operators::{self, Action, Done, sessions::Session},
    money::Amount,
    state::{Declined, Resend},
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
}

impl Flash {
    pub fn text(self) -> &'static str {
        match self {
            Self::Done => "Done.",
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

#[derive(Default, Deserialize)]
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
    note: String,
    payment: String,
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
            "refund" => Action::RefundStrayMoney { order: target, not_enrolled, once: once? },
            "paid_by_hand" => Action::SettleByHand { refund: target, paid: true },
            "not_paid_by_hand" => Action::SettleByHand { refund: target, paid: false },
            "cancel_refund" => Action::CancelRefund(target),
            "release_refund" => Action::ReleaseRefund(target),
            "undo_record" => Action::UndoRecordedRefund(target),
            "record_refund" => {
                let amount = Amount::parse(self.amount.trim()).unwrap_or_default();
                Action::RecordOutsideRefund { order: target, amount, once: once? }
            }
            _ => return None,
        })
    }
}

pub async fn on_payment(
    State(app): Shared,
    session: Session,
    Path(reference): Path<String>,
    body: Body,
) -> Page {
    let form: Form = body::form(&app, body).await?;
    let operator = session.acting(&form.token).ok_or(FORBIDDEN)?;
    let action = form
        .action()
        .ok_or(Problem::Rejected(StatusCode::BAD_REQUEST, "there is no such action"))?;
    let flash = Flash::from(operators::act(&app, &operator, &reference, &action).await?);
    Ok(Redirect::to(&format!("/console/payments/{reference}?result={flash}")).into_response())
}

pub async fn close_case(
    State(app): Shared,
    session: Session,
    Path(id): Path<i64>,
    body: Body,
) -> Page {
    let form: Form = body::form(&app, body).await?;
    let operator = session.acting(&form.token).ok_or(FORBIDDEN)?;
    if form.note.trim().is_empty() {
        return Err(Problem::Rejected(
            StatusCode::BAD_REQUEST,
            "a case is closed with a note of what was done",
        )
        .into());
    }
    let flash = Flash::from(operators::close_case(&app, &operator, id, form.note.trim()).await?);
    let page = if text::is_id(&form.payment) {
        format!("payments/{}", form.payment)
    } else {
        "cases".to_owned()
    };
    Ok(Redirect::to(&format!("/console/{page}?result={flash}")).into_response())
}
