//! The sandbox's movements by date. It charges nothing and pays nothing out, unless `payouts` is
//! set: then it keeps 2% of each charge, and pays out each week's money on the Monday after.

use std::ops::Range;

use async_trait::async_trait;
use chrono::{NaiveTime, TimeDelta, Weekday};

use super::Sandbox;
use crate::{
    money::{Amount, Money, SignedAmount},
    providers::{Call, Fault, ListedPage, Listing, Movement, Owner, Report},
    state::{Costs, MovementKind, Time},
};

const WEEK: TimeDelta = TimeDelta::weeks(1);

fn monday_of(time: Time) -> Time {
    time.date_naive().week(Weekday::Mon).first_day().and_time(NaiveTime::MIN).and_utc()
}

fn costs(kind: MovementKind, Money { amount, currency }: Money, at: Time, now: Time) -> Costs {
    let fifty = Amount::ONE.times(50).unwrap_or_default();
    let (moved, fee) = match kind {
        MovementKind::Charge => (amount.signed(), amount.share(Amount::ONE, fifty, currency)),
        _ => (-amount.signed(), Amount::default()),
    };
    let paid_out_at = Some(monday_of(at) + WEEK).filter(|monday| *monday <= now);
    let payout = paid_out_at.map(|monday| format!("{currency}{}", monday.format("%Y%m%d")));
    Costs {
        fee: Some(fee.into()),
        tax: Some(SignedAmount::default()),
        net: Some(moved - fee.into()),
        settled_in: None,
        bank_reference: payout.as_ref().map(|payout| format!("PRETEND{payout}")),
        payout,
        paid_out_at,
    }
}

#[async_trait]
impl Listing for Sandbox {
    fn longest_period(&self) -> TimeDelta {
        TimeDelta::days(366)
    }

    async fn list(
        &self,
        call: &Call,
        period: &Range<Time>,
        cursor: Option<&str>,
    ) -> Result<ListedPage, Fault> {
        // A payout's rows are listed together, as soon as the period has its day.
        let weeks = monday_of(period.start) - WEEK..call.now().min(monday_of(period.end) + WEEK);
        let period = if self.payouts { &weeks } else { period };
        let rows = call.store.sandbox_movements(period, cursor.unwrap_or_default()).await?;
        let cursor = rows.last().map(|last| last.reference.clone());
        let free = Some(SignedAmount::default());
        let movements = rows.into_iter().map(|row| {
            let is_charge = row.order == *row.reference;
            let kind = if is_charge { MovementKind::Charge } else { MovementKind::Refund };
            let money = Money { amount: row.amount, currency: row.currency };
            Movement {
                kind,
                key: row.reference.clone(),
                id: row.reference,
                owner: Owner::Order(row.order),
                money,
                order_amount: None,
                at: row.settles_at,
                costs: match self.payouts {
                    true => costs(kind, money, row.settles_at, call.now()),
                    false => Costs { fee: free, tax: free, ..Costs::default() },
                },
            }
        });
        let movements: Vec<_> = movements.collect();
        let settled = if self.payouts { movements.clone() } else { Vec::new() };
        Ok(ListedPage {
            movements,
            settled,
            report: Report::Whole,
            cursor,
            ..ListedPage::default()
        })
    }
}
