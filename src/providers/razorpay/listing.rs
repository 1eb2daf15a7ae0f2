//! The account's payments, refunds and disputes, and then the settlement report for their payouts.

use std::ops::Range;

use async_trait::async_trait;
use chrono::{Datelike, Months, NaiveDate, TimeDelta};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::value::RawValue;

use super::{
    HOME_CURRENCY, UNITS,
    api::{Api, Collection, PAGE, time},
    disputes::DisputeEntity,
    payments::PaymentEntity,
    refunds::RefundEntity,
};
use crate::{
    money::{Currency, Money, SignedAmount},
    providers::{
        Call, Fault, ListedPage, Listing, Movement, Owner, Report,
        json::{Id, Text},
        listing::resume,
        units::Units,
    },
    state::{Costs, DisputeState, MovementKind, Time},
};

/// Razorpay allows 1,000, which could pass the limit on an answer's size.
const REPORT_PAGE: usize = 500;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Cursor {
    part: Part,
    skip: usize,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
enum Part {
    #[default]
    Payments,
    Refunds,
    Disputes,
    /// For the month that has this day.
    Report(NaiveDate),
}

#[derive(Deserialize)]
pub struct ReportRow {
    #[serde(rename = "type")]
    kind: String,
    entity_id: Text,
    payment_id: Option<Text>,
    dispute_id: Option<Text>,
    amount: Units,
    currency: Currency,
    credit: Option<Units>,
    debit: Option<Units>,
    fee: Option<Units>,
    tax: Option<Units>,
    settlement_id: Option<Text>,
    settlement_utr: Option<Text>,
    created_at: Option<i64>,
    settled_at: Option<i64>,
}

/// Costs and payouts are in rupees, whatever was paid in.
fn in_rupees(units: Option<Units>) -> Option<SignedAmount> {
    Some(UNITS.money(units?, Currency::parse(HOME_CURRENCY)?).amount.into())
}

/// Razorpay's fee includes its tax.
fn costs(fee: Option<Units>, tax: Option<Units>, currency: Currency) -> Costs {
    let tax = in_rupees(tax);
    Costs {
        fee: in_rupees(fee).map(|fee| fee - tax.unwrap_or_default()),
        tax,
        settled_in: Currency::parse(HOME_CURRENCY).filter(|home| *home != currency),
        ..Costs::default()
    }
}

fn movement(
    kind: MovementKind,
    id: &str,
    owner: Owner,
    money: Money,
    at: Option<Time>,
) -> Result<Movement, Fault> {
    let at = at.ok_or_else(|| Fault::Unknown("a row of the listing lacks its time".into()))?;
    Ok(Movement::new(kind, id, owner, money, at))
}

fn owner(payment: &Id) -> Owner {
    Owner::Charge(payment.to_string())
}

fn of_payment(payment: PaymentEntity) -> Option<Result<Movement, Fault>> {
    let owner = payment.order().map_or_else(|| owner(&payment.id), Owner::Order);
    let costs = costs(payment.fee, payment.tax, payment.currency);
    let made = movement(
        MovementKind::Charge,
        &payment.id.to_string(),
        owner,
        payment.money(),
        payment.created_at(),
    );
    payment.is_taken().then(|| Ok(Movement { costs, ..made? }))
}

fn of_refund(refund: RefundEntity) -> Option<Result<Movement, Fault>> {
    let report = refund.report();
    let (kind, owner) = (MovementKind::of_refund(report.status)?, Owner::Charge(report.charge_id?));
    let made = movement(kind, &report.provider_id, owner, report.money, time(refund.created_at));
    Some(made.map(|made| Movement {
        id: report.reference.map_or(report.provider_id, |own| own.to_string()),
        ..made
    }))
}

fn of_dispute(dispute: DisputeEntity) -> Option<Result<Movement, Fault>> {
    let (id, at) = (dispute.id.to_string(), time(dispute.created_at));
    (dispute.state() != DisputeState::Won).then(|| {
        movement(MovementKind::Dispute, &id, owner(&dispute.payment_id), dispute.money(), at)
    })
}

/// A row that cannot be read leaves a payout unknown, and nothing else.
fn of_report_row(row: &RawValue) -> Option<Movement> {
    let row: ReportRow = serde_json::from_str(row.get()).ok()?;
    let [credit, debit] = [row.credit, row.debit].map(in_rupees);
    let net = credit.or(debit).map(|_| credit.unwrap_or_default() - debit.unwrap_or_default());
    let (payment, dispute) = (Text::given(row.payment_id), Text::given(row.dispute_id));
    let (kind, owner) = match (row.kind.as_str(), payment, &dispute) {
        ("payment", ..) => (MovementKind::Charge, Owner::Charge(row.entity_id.0.clone())),
        ("refund", payment, _) => (MovementKind::Refund, Owner::Charge(payment?)),
        (_, payment, Some(dispute)) => (
            if net?.is_negative() { MovementKind::Dispute } else { MovementKind::DisputeReversal },
            payment.map_or_else(|| Owner::Dispute(dispute.clone()), Owner::Charge),
        ),
        ("adjustment", None, _) => (MovementKind::Adjustment, Owner::Nobody),
        // Quoin makes no transfers, so one that names no payment is another shop's.
        (_, payment, _) => {
            (MovementKind::Adjustment, Owner::Charge(payment.unwrap_or(row.entity_id.0.clone())))
        }
    };
    let costs = Costs {
        net,
        payout: Text::given(row.settlement_id),
        bank_reference: Text::given(row.settlement_utr),
        paid_out_at: time(row.settled_at),
        ..costs(row.fee, row.tax, row.currency)
    };
    let (money, at) = (UNITS.money(row.amount, row.currency), time(row.created_at));
    let made = Movement::new(kind, &row.entity_id.0, owner, money, at.or(costs.paid_out_at)?);
    let is_of_dispute = matches!(kind, MovementKind::Dispute | MovementKind::DisputeReversal);
    let id = dispute.filter(|_| is_of_dispute).unwrap_or(made.id);
    Some(Movement { costs, id, ..made })
}

impl Api {
    /// `path` ends so that more parameters can follow.
    async fn page<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        path: &str,
        at: Cursor,
        then: Part,
        convert: fn(T) -> Option<Result<Movement, Fault>>,
    ) -> Result<ListedPage, Fault> {
        let path = format!("{path}count={PAGE}&skip={}", at.skip);
        let Collection { items } = self.read(call, "list", &path).await?;
        let next = match items.len() {
            PAGE.. => Cursor { skip: at.skip + items.len(), ..at },
            _ => Cursor { part: then, skip: 0 },
        };
        let movements = items.into_iter().filter_map(convert).collect::<Result<_, _>>()?;
        Ok(ListedPage { movements, ..ListedPage::before(Some(next)) })
    }

    async fn report_page(
        &self,
        call: &Call<'_>,
        day: NaiveDate,
        skip: usize,
        last: NaiveDate,
    ) -> Result<ListedPage, Fault> {
        let (year, month) = (day.year(), day.month());
        let path = format!(
            "/settlements/recon/combined?year={year}&month={month:02}&count={REPORT_PAGE}&skip={skip}"
        );
        // It adds only payouts, which stay unknown for an account that is refused it.
        let rows: Vec<Box<RawValue>> = match self.get(call, "list", &path).await? {
            Ok(Collection { items }) => items,
            Err(_) if skip == 0 => Vec::new(),
            Err(halfway) => return Err(halfway.unknown()),
        };
        let next_month = day.with_day(1).and_then(|first| first.checked_add_months(Months::new(1)));
        let next = match rows.len() {
            REPORT_PAGE.. => Some(Cursor { part: Part::Report(day), skip: skip + rows.len() }),
            _ => next_month
                .filter(|first| *first <= last)
                .map(|first| Cursor { part: Part::Report(first), skip: 0 }),
        };
        let settled: Vec<_> = rows.iter().filter_map(|row| of_report_row(row)).collect();
        let report = if settled.len() == rows.len() { Report::Whole } else { Report::WithGaps };
        Ok(ListedPage { settled, report, ..ListedPage::before(next) })
    }
}

#[async_trait]
impl Listing for Api {
    fn longest_period(&self) -> TimeDelta {
        TimeDelta::days(62)
    }

    async fn list(
        &self,
        call: &Call,
        period: &Range<Time>,
        cursor: Option<&str>,
    ) -> Result<ListedPage, Fault> {
        let at: Cursor = resume(cursor);
        let within = |path| {
            format!("{path}?from={}&to={}&", period.start.timestamp(), period.end.timestamp())
        };
        match at.part {
            Part::Payments => {
                self.page(call, &within("/payments"), at, Part::Refunds, of_payment).await
            }
            Part::Refunds => {
                self.page(call, &within("/refunds"), at, Part::Disputes, of_refund).await
            }
            Part::Disputes => {
                self.page(
                    call,
                    "/disputes?",
                    at,
                    Part::Report(period.start.date_naive()),
                    of_dispute,
                )
                .await
            }
            Part::Report(day) => {
                self.report_page(call, day, at.skip, period.end.date_naive()).await
            }
        }
    }
}
