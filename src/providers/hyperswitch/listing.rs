//! The profile's payments, refunds and disputes. Fees and payouts are the processors' own.

use std::ops::Range;

use async_trait::async_trait;
use chrono::SecondsFormat;
use chrono::TimeDelta;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{json, value::RawValue};

use super::{
    UNITS,
    api::{Api, time},
    disputes::DisputeEntity,
    refunds::PAGE,
    status::PaymentEntity,
};
use crate::{
    ids::OrderRef,
    providers::{Call, Fault, ListedPage, Listing, Movement, Owner, listing::resume},
    state::{DisputeState, MovementKind, Time},
};

#[derive(Serialize, Deserialize)]
enum Cursor {
    /// Its own cursors page towards newer payments, so the period's end is moved back instead.
    Payments {
        until: Option<Time>,
    },
    Refunds {
        offset: usize,
    },
    Disputes {
        offset: usize,
    },
}

impl Default for Cursor {
    fn default() -> Self {
        Self::Payments { until: None }
    }
}

#[derive(Deserialize)]
struct Page {
    data: Vec<Box<RawValue>>,
}

/// All that is read of a row that may be another shop's.
#[derive(Deserialize)]
struct Head {
    payment_id: String,
    profile_id: Option<String>,
    created: Option<String>,
}

fn unreadable() -> Fault {
    Fault::Unknown("a row of the listing lacks its id, status, amount or time".into())
}

fn parsed<T: DeserializeOwned>(row: &RawValue) -> Result<T, Fault> {
    serde_json::from_str(row.get()).map_err(|_| unreadable())
}

fn stamp(time: Time) -> String {
    time.to_rfc3339_opts(SecondsFormat::Millis, true)
}

impl Api {
    fn owns(&self, head: &Head) -> bool {
        OrderRef::parse(&head.payment_id).is_some()
            && head.profile_id.as_ref().is_none_or(|profile| *profile == self.profile_id)
    }

    async fn list_payments(
        &self,
        call: &Call<'_>,
        from: Time,
        until: Time,
    ) -> Result<ListedPage, Fault> {
        let path = format!(
            "/payments/list?limit={PAGE}&created.gte={}&created.lte={}",
            stamp(from),
            stamp(until)
        );
        let data = match self.send(call, "list", self.get(call, &path)).await? {
            Ok(Page { data }) => data,
            Err(rejection) if rejection.finds_no("Payment") => Vec::new(),
            Err(rejection) => return Err(rejection.unknown()),
        };
        let (mut movements, mut oldest) = (Vec::new(), until);
        for row in &data {
            let head: Head = parsed(row)?;
            let at = time(&head.created).ok_or_else(unreadable)?;
            oldest = oldest.min(at);
            let payment = self.owns(&head).then(|| parsed::<PaymentEntity>(row)).transpose()?;
            movements.extend(payment.filter(PaymentEntity::holds_money).map(|payment| {
                let (id, asked) = (&payment.payment_id.0, payment.money());
                let taken = payment.amount_received.or(payment.net_amount);
                let money = taken.map_or(asked, |units| UNITS.money(units, asked.currency));
                let movement = Movement::new(
                    MovementKind::Charge,
                    id,
                    Owner::Order(id.as_str().into()),
                    money,
                    at,
                );
                Movement { order_amount: Some(asked.amount.min(money.amount)), ..movement }
            }));
        }
        // Times are shown to the millisecond, and may be kept more finely.
        let next = match data.len() {
            PAGE.. => {
                Cursor::Payments { until: Some(until.min(oldest + TimeDelta::milliseconds(1))) }
            }
            _ => Cursor::Refunds { offset: 0 },
        };
        Ok(ListedPage { movements, ..ListedPage::before(Some(next)) })
    }

    async fn list_refunds(
        &self,
        call: &Call<'_>,
        period: &Range<Time>,
        offset: usize,
    ) -> Result<ListedPage, Fault> {
        let filter = json!({ "profile_id": self.profile_id, "start_time": stamp(period.start), "end_time": stamp(period.end) });
        let refunds = self.refunds_page(call, filter, offset).await?;
        let mut page = ListedPage::before(Some(match refunds.len() {
            PAGE.. => Cursor::Refunds { offset: offset + refunds.len() },
            _ => Cursor::Disputes { offset: 0 },
        }));
        for refund in refunds {
            let (report, at) = (refund.report(), time(&refund.created_at).ok_or_else(unreadable)?);
            let owner = Owner::Order(refund.payment_id.0.into());
            let kind = MovementKind::of_refund(report.status);
            page.movements.extend(
                kind.map(|kind| Movement::new(kind, &report.provider_id, owner, report.money, at)),
            );
        }
        Ok(page)
    }

    async fn list_disputes(&self, call: &Call<'_>, offset: usize) -> Result<ListedPage, Fault> {
        let path =
            format!("/disputes/list?limit={PAGE}&offset={offset}&profile_id={}", self.profile_id);
        let rows: Vec<Box<RawValue>> = self.read(call, "list", &path).await?;
        let next = (rows.len() >= PAGE).then_some(Cursor::Disputes { offset: offset + rows.len() });
        let mut page = ListedPage::before(next);
        for row in rows {
            let dispute =
                self.owns(&parsed(&row)?).then(|| parsed::<DisputeEntity>(&row)).transpose()?;
            if let Some(dispute) = dispute.filter(|dispute| dispute.state() != DisputeState::Won) {
                let (money, at) =
                    (dispute.money()?, time(&dispute.created_at).ok_or_else(unreadable)?);
                let (id, owner) =
                    (dispute.dispute_id.to_string(), Owner::Order(dispute.payment_id.0.into()));
                page.movements.push(Movement::new(MovementKind::Dispute, &id, owner, money, at));
            }
        }
        Ok(page)
    }
}

#[async_trait]
impl Listing for Api {
    fn longest_period(&self) -> TimeDelta {
        TimeDelta::days(62)
    }

    fn has_costs(&self) -> bool {
        false
    }

    async fn list(
        &self,
        call: &Call,
        period: &Range<Time>,
        cursor: Option<&str>,
    ) -> Result<ListedPage, Fault> {
        match resume(cursor) {
            Cursor::Payments { until } => {
                self.list_payments(call, period.start, until.unwrap_or(period.end)).await
            }
            Cursor::Refunds { offset } => self.list_refunds(call, period, offset).await,
            Cursor::Disputes { offset } => self.list_disputes(call, offset).await,
        }
    }
}
