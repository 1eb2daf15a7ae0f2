//! One payout: from a line on the bank statement to the sales in it.

use askama::Template;
use axum::extract::{Query, State};
use serde::{Deserialize, Serialize};

use super::OrUnknown;
use crate::{
    flows::operators::sessions::Session,
    ids::ProviderName,
    state::{Mode, MovementKind, Payout, PayoutPart},
    store::{PAGE_SIZE, PayoutRow},
    text,
    web::{
        Problem, Shared,
        console::{self, Grouped, OrDash, Page, STYLE, Shell, Tab, has_next_page},
    },
};

#[derive(Serialize, Deserialize)]
pub struct Asked {
    provider: String,
    id: String,
    #[serde(default)]
    skip: u32,
}

#[derive(Template)]
#[template(path = "console/books/payout.html")]
struct PayoutPage<'a> {
    shell: Shell<'a>,
    payout: Payout,
    rows: Vec<PayoutRow>,
    next: Option<String>,
}

impl PayoutPage<'_> {
    fn label(part: &PayoutPart) -> String {
        match part {
            PayoutPart::Share(account, Some(Mode::Test)) => {
                format!("Account {account}, test money")
            }
            PayoutPart::Share(account, _) => format!("Account {account}"),
            PayoutPart::Foreign => "Not Quoin's".to_owned(),
            PayoutPart::Adjustments => "Adjustments".to_owned(),
            PayoutPart::Charge => "Charge on the payout".to_owned(),
            PayoutPart::TaxOnCharge => "Tax on that charge".to_owned(),
            PayoutPart::Unlisted => "Not listed by the provider".to_owned(),
        }
    }

    /// Whether it has charges or adjustments of its own that are in no account's ledger.
    fn has_charges_beside(&self) -> bool {
        use PayoutPart::{Adjustments, Charge, TaxOnCharge};
        let mut parts = self.payout.parts().into_iter();
        self.payout.bearer().is_none()
            && parts.any(|(part, _)| matches!(part, Adjustments | Charge | TaxOnCharge))
    }

    fn kind(row: &PayoutRow) -> &'static str {
        match row.kind {
            MovementKind::Charge => "Payment",
            MovementKind::Refund | MovementKind::PendingRefund => "Refund",
            MovementKind::RefundReversal => "Refund reversed",
            MovementKind::Dispute => "Dispute",
            MovementKind::DisputeReversal => "Dispute reversed",
            MovementKind::Adjustment => "Adjustment",
        }
    }
}

pub async fn show(State(app): Shared, session: Session, Query(asked): Query<Asked>) -> Page {
    let (provider, id) =
        (ProviderName::from(text::storable(&asked.provider)), text::storable(&asked.id));
    let (payout, mut rows) = tokio::try_join!(
        app.store.payout(&provider, &id),
        app.store.payout_rows(&provider, &id, asked.skip)
    )?;
    let next = Asked { skip: asked.skip.saturating_add(PAGE_SIZE as u32), ..asked };
    console::show(&PayoutPage {
        shell: Shell::new(&app, &session, Tab::Settlements),
        payout: payout.ok_or(Problem::NotFound("payout"))?,
        next: serde_urlencoded::to_string(next).ok().filter(|_| has_next_page(&mut rows)),
        rows,
    })
}
