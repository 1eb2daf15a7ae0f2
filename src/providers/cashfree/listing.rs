//! The account's events by date. A row is flat or nested, and any field of it may be null, the
//! text "null", or a number in place of a string.

use std::{collections::HashMap, ops::Range};

use async_trait::async_trait;
use chrono::{SecondsFormat, TimeDelta};
use chrono_tz::Asia::Kolkata;
use serde::Deserialize;
use serde_json::{json, value::RawValue};
use sha2::{Digest, Sha256};

use super::{
    api::{Api, Operation, Rejection},
    time,
};
use crate::{
    ids::ProviderName,
    money::{Currency, Money, SignedAmount},
    providers::{Call, Fault, ListedPage, Listing, Movement, Owner, json::Text},
    state::{Costs, MovementKind, Time},
    store::Settlement,
};

/// Cashfree allows 1,000, which could pass the limit on an answer's size.
const ROWS_A_PAGE: u32 = 400;
const PARTS: [&str; 5] =
    ["event_details", "order_details", "payment_details", "refund_details", "settlement_details"];

#[derive(Deserialize)]
struct PageEntity {
    data: Vec<Fields>,
    cursor: Option<String>,
}

type Fields = HashMap<String, Box<RawValue>>;

/// Flattened. The two shapes name their fields alike, but for the bank reference.
struct Row(Fields);

impl Row {
    fn new(mut fields: Fields) -> Self {
        for part in PARTS {
            let inner = fields
                .remove(part)
                .and_then(|inner| serde_json::from_str::<Fields>(inner.get()).ok());
            fields.extend(inner.unwrap_or_default());
        }
        Self(fields)
    }

    fn text(&self, name: &str) -> Option<String> {
        let text = Text::given(serde_json::from_str(self.0.get(name)?.get()).ok())?;
        (text.trim_end_matches(',') != "null").then_some(text)
    }

    fn number(&self, name: &str) -> Option<SignedAmount> {
        serde_json::from_str(self.0.get(name)?.get()).ok()
    }

    fn currency(&self) -> Option<Currency> {
        // Its books are in rupees unless it says otherwise.
        let code = self.text("event_currency").or_else(|| self.text("order_currency"));
        Currency::parse(code.as_deref().unwrap_or("INR"))
    }

    fn bank_reference(&self) -> Option<String> {
        self.text("settlement_utr").or_else(|| self.text("utr"))
    }

    /// `None` if a row that may be of money cannot be read.
    fn add_to(&self, page: &mut ListedPage, provider: &ProviderName) -> Option<()> {
        let (kind, status) = (self.text("event_type")?, self.text("event_status"));
        let kind = match (kind.as_str(), status.as_deref()) {
            (_, Some("FAILED" | "CANCELLED"))
            | ("PAYMENT", Some("PENDING" | "USER_DROPPED" | "NOT_ATTEMPTED" | "VOID")) => {
                return Some(());
            }
            ("PAYMENT", Some("SUCCESS")) => MovementKind::Charge,
            ("PAYMENT", _) => return None,
            ("REFUND", Some("SUCCESS")) => MovementKind::Refund,
            ("REFUND", _) => MovementKind::PendingRefund,
            ("REFUND_REVERSAL", _) => MovementKind::RefundReversal,
            ("DISPUTE" | "CHARGEBACK", _) => MovementKind::Dispute,
            ("DISPUTE_REVERSAL" | "CHARGEBACK_REVERSAL", _) => MovementKind::DisputeReversal,
            ("SETTLEMENT", _) => {
                page.payouts.extend(self.payout(provider));
                return Some(());
            }
            (_, Some("PENDING")) => return Some(()),
            // One that cannot be read shows as the part of its payout that is not listed.
            _ => {
                page.settled.extend(self.adjustment());
                return Some(());
            }
        };
        page.movements.push(self.movement(kind)?);
        Some(())
    }

    /// Several may share their id, time and amount. Their remarks may name a payer.
    fn adjustment(&self) -> Option<Movement> {
        let (mut made, side) = (self.movement(MovementKind::Adjustment)?, self.text("sale_type")?);
        let remarks = self.text("adjustment_remarks").or_else(|| self.text("event_remarks"));
        let remarks = hex::encode(&Sha256::digest(remarks.unwrap_or_default())[..4]);
        let size = made.costs.net.unwrap_or(made.money.amount.into());
        made.costs.net = Some(if side == "DEBIT" { -size } else { size });
        Some(Movement { key: format!("{}/{side}/{remarks}", made.key), ..made })
    }

    fn movement(&self, kind: MovementKind) -> Option<Movement> {
        let (id, at) = (self.text("event_id")?, time(&self.text("event_time").map(Text))?);
        let money =
            Money { amount: self.number("event_amount")?.unsigned()?, currency: self.currency()? };
        // A refund's row repeats the fee of its charge.
        let cost = |part: &str| {
            let of_charge = self
                .number(&format!("payment_service_{part}"))
                .filter(|_| kind == MovementKind::Charge);
            of_charge.or_else(|| self.number(&format!("event_service_{part}")))
        };
        let net = self
            .number("event_settlement_amount")
            .and_then(SignedAmount::unsigned)
            .map(SignedAmount::from);
        Some(Movement {
            key: format!(
                "{}/{id}/{}/{}",
                self.text("event_type")?,
                at.timestamp(),
                money.amount.trimmed()
            ),
            kind,
            owner: match self.text("order_id") {
                None if kind == MovementKind::Adjustment => Owner::Nobody,
                order => Owner::Order(order?.into()),
            },
            id: self.text("refund_id").unwrap_or(id),
            money,
            order_amount: self.number("order_amount").and_then(SignedAmount::unsigned),
            at,
            costs: Costs {
                fee: cost("charge"),
                tax: cost("tax"),
                net: net.map(|net| if kind.is_debit() { -net } else { net }),
                settled_in: None,
                payout: self.text("cf_settlement_id"),
                bank_reference: self.bank_reference(),
                paid_out_at: time(&self.text("settlement_date").map(Text)),
            },
        })
    }

    fn payout(&self, provider: &ProviderName) -> Option<Settlement> {
        Some(Settlement {
            provider: provider.clone(),
            id: self.text("cf_settlement_id").or_else(|| self.text("event_id"))?,
            reported_at: time(&self.text("event_time").map(Text))?,
            status: self.text("event_status"),
            bank_reference: self.bank_reference(),
            payments_from: self.text("payment_from"),
            payments_until: self.text("payment_till"),
            initiated_on: self.text("settlement_initiated_on"),
            settled_on: self.text("settlement_date"),
            currency: self.currency()?.to_string(),
            adjustment: self.number("adjustment"),
            service_charge: self.number("service_charge"),
            service_tax: self.number("service_tax"),
            payout_charge: self.number("settlement_charge"),
            payout_tax: self.number("settlement_tax"),
            settled: self
                .number("amount_settled")
                .or_else(|| self.number("event_settlement_amount")),
            ..Settlement::default()
        })
    }
}

#[async_trait]
impl Listing for Api {
    fn longest_period(&self) -> TimeDelta {
        TimeDelta::days(7)
    }

    async fn list(
        &self,
        call: &Call,
        period: &Range<Time>,
        cursor: Option<&str>,
    ) -> Result<ListedPage, Fault> {
        let [start, end] = [period.start, period.end]
            .map(|time| time.with_timezone(&Kolkata).to_rfc3339_opts(SecondsFormat::Secs, false));
        let body = json!({ "pagination": { "limit": ROWS_A_PAGE, "cursor": cursor }, "filters": { "start_date": start, "end_date": end } });
        let answer = self.query(call, Operation::ListEvents, "/recon", body.to_string()).await?;
        let PageEntity { data, cursor } = answer.map_err(Rejection::unknown)?;
        let mut page = ListedPage {
            cursor: cursor.filter(|cursor| !cursor.is_empty() && !data.is_empty()),
            ..ListedPage::default()
        };
        for fields in data {
            let read = Row::new(fields).add_to(&mut page, call.provider);
            read.ok_or_else(|| {
                Fault::Unknown(
                    "a row of the listing lacks its type, status, order, amount or time".into(),
                )
            })?;
        }
        Ok(page)
    }
}
