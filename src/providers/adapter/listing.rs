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
        let order = self.order().unwrap_or_default();
        // Some providers number each order's charges and refunds from one.
        let name = format!("{order}/{}", self.id.0);
        let movement = Movement::new(kind, &name, Owner::Order(order), self.money(), self.at.0);
        let id = self.refund().map_or(self.id.0.clone(), |own| own.to_string());
        let (gross, fee) = (movement.money.amount.signed(), self.fee.map(|fee| fee.0.signed()));
        // As in a statement: a charge with no fee has an unknown one, and anything else has none.
        let cost = fee.or(kind.is_debit().then(Default::default));
        let mut costs = Costs {
            fee,
            tax: fee.map(|_| Default::default()),
            net: cost.map(|cost| if kind.is_debit() { -gross - cost } else { gross - cost }),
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
        let answer = self.ask(call, self.mode(), Message::list(period, cursor)).await?;
        let Page { movements, cursor } = answer.map_err(|why| Fault::Unknown(why.cause()))?;
        let movements = movements.into_iter().map(Row::movement).collect();
        Ok(ListedPage {
            movements,
            cursor: cursor.filter(|it| !it.is_empty()),
            ..ListedPage::default()
        })
    }
}
