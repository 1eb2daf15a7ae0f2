//! The account's movements by date.

use std::ops::Range;

use async_trait::async_trait;
use chrono::TimeDelta;

use super::{
    link::Link,
    protocol::{Message, Page, Row, RowKind},
};
use crate::{
    providers::{Call, Fault, ListedPage, Listing, Movement, Owner},
    state::{Costs, MovementKind, Time},
};

impl Row {
    fn movement(self) -> Movement {
        let kind = match self.kind {
            RowKind::Charge => MovementKind::Charge,
            RowKind::Refund => MovementKind::Refund,
            RowKind::PendingRefund => MovementKind::PendingRefund,
            RowKind::Dispute => MovementKind::Dispute,
        };
        // A row with no order is another shop's. `Owner::Nobody` would make it the account's own.
        let owner = Owner::Order(self.order().unwrap_or_default());
        let movement = Movement::new(kind, &self.id.0, owner, self.money(), self.at.0);
        let id = self.refund().map_or(self.id.0.clone(), |own| own.to_string());
        let (gross, fee) = (movement.money.amount.signed(), self.fee.map(|fee| fee.0.signed()));
        let mut costs = Costs {
            fee,
            tax: fee.map(|_| Default::default()),
            net: fee.map(|fee| if kind.is_debit() { -gross - fee } else { gross - fee }),
            ..Costs::default()
        };
        if let Some(payout) = self.payout {
            (costs.payout, costs.paid_out_at) = (Some(payout.id.0), Some(payout.at.0));
            costs.bank_reference = payout.bank_reference.map(|id| id.0);
        }
        Movement { id, costs, ..movement }
    }
}

#[async_trait]
impl Listing for Link {
    fn longest_period(&self) -> TimeDelta {
        TimeDelta::days(30)
    }

    async fn list(
        &self,
        call: &Call,
        period: &Range<Time>,
        cursor: Option<&str>,
    ) -> Result<ListedPage, Fault> {
        let mode = self.known().map(|known| known.mode);
        let answer = self.ask(call, mode, Message::list(period, cursor)).await?;
        let Page { movements, cursor } = answer.map_err(|why| Fault::Unknown(why.cause()))?;
        let movements = movements.into_iter().map(Row::movement).collect();
        Ok(ListedPage {
            movements,
            cursor: cursor.filter(|it| !it.is_empty()),
            ..ListedPage::default()
        })
    }
}
