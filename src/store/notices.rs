//! What providers report besides the state of an order or a refund.

use serde::{Deserialize, Serialize};
use sqlx::types::Json;

use super::{
    Result, Store,
    sql::{assign, insert},
};
use crate::{
    ids::{OrderRef, PaymentRef, ProviderName},
    money::SignedAmount,
    state::{Entry, NewCase, Time},
};

/// A payout from a provider. Any amount may be missing or negative.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Settlement {
    pub provider: ProviderName,
    pub id: String,
    pub reported_at: Time,
    pub status: Option<String>,
    pub bank_reference: Option<String>,
    pub payments_from: Option<String>,
    pub payments_until: Option<String>,
    pub initiated_on: Option<String>,
    pub settled_on: Option<String>,
    pub currency: String,
    pub collected: Option<SignedAmount>,
    pub adjustment: Option<SignedAmount>,
    pub service_charge: Option<SignedAmount>,
    pub service_tax: Option<SignedAmount>,
    pub payout_charge: Option<SignedAmount>,
    pub payout_tax: Option<SignedAmount>,
    pub settled: Option<SignedAmount>,
    pub foreign_currency: Option<String>,
    pub foreign_amount: Option<SignedAmount>,
    pub exchange_rate: Option<SignedAmount>,
}

/// A provider's check of a payment, and the documents that it still wants.
#[derive(Debug, Serialize, Deserialize)]
pub struct Verification {
    pub provider: ProviderName,
    pub charge_id: String,
    pub payment: Option<PaymentRef>,
    pub reported_at: Time,
    pub status: String,
    pub deadline: Option<String>,
    pub wanted: Vec<String>,
}

/// For a provider that does not sign what kind of notice it sends: each of its transaction ids
/// belongs for ever to the first operation that it was seen with.
#[derive(Clone, PartialEq)]
pub struct Binding {
    pub provider: ProviderName,
    pub id: String,
    pub operation: Operation,
}

#[derive(Clone, PartialEq, strum::Display)]
pub enum Operation {
    #[strum(to_string = "charge/{0}")]
    Charge(OrderRef),
    #[strum(to_string = "refund/{0}")]
    Refund(OrderRef),
}

/// Inserts the payout in `$1`. What to do if it is known follows.
macro_rules! insert_settlement {
    () => {
        concat!(
            insert!(settlements: provider id reported_at status bank_reference payments_from
                payments_until initiated_on settled_on currency collected adjustment service_charge
                service_tax payout_charge payout_tax settled foreign_currency foreign_amount
                exchange_rate),
            "FROM jsonb_populate_record(NULL::settlements, $1) r
             ON CONFLICT (provider, id) DO UPDATE SET "
        )
    };
}

impl Store {
    pub(super) async fn record_loose(&self, entry: &Entry, case: Option<&NewCase>) -> Result<()> {
        let record = sqlx::query(
            "WITH entry AS (
                INSERT INTO history (at, actor, summary, body)
                SELECT at, actor, summary, body FROM jsonb_populate_record(NULL::history, $1))
             INSERT INTO cases (kind, subject, detail, opened_at)
             SELECT kind, subject, detail, $3 FROM jsonb_populate_recordset(NULL::cases, $2)
             ON CONFLICT DO NOTHING",
        );
        self.execute(record.bind(Json(entry)).bind(Json(case.as_slice())).bind(entry.at)).await
    }

    pub(super) async fn bind_notice(&self, binding: &Binding) -> Result<bool> {
        let Binding { provider, id, operation } = binding;
        let bind = sqlx::query(
            "INSERT INTO notice_bindings AS stored (provider, id, operation) VALUES ($1, $2, $3)
             ON CONFLICT (provider, id) DO UPDATE SET operation = stored.operation
             RETURNING to_json(operation = $3)",
        );
        self.one(bind.bind(provider).bind(id).bind(operation.to_string())).await
    }

    /// An older report never replaces a newer one.
    pub async fn record_settlement(&self, settlement: &Settlement) -> Result<()> {
        let record = sqlx::query(concat!(
            insert_settlement!(),
            assign!("excluded." reported_at status bank_reference payments_from payments_until
                initiated_on settled_on currency collected adjustment service_charge service_tax
                payout_charge payout_tax settled foreign_currency foreign_amount exchange_rate),
            " WHERE stored.reported_at <= excluded.reported_at OR stored.status IS NULL",
        ));
        self.execute(record.bind(Json(settlement))).await
    }

    /// For a payout that a listing shows. It never replaces a notice, which says more. One with no
    /// status is known only from its rows, and gives way to any later word.
    pub async fn add_settlement(&self, settlement: &Settlement) -> Result<()> {
        let add = sqlx::query(concat!(
            insert_settlement!(),
            "(reported_at, status, bank_reference, payments_from, payments_until, initiated_on, settled_on,
                 adjustment, service_charge, service_tax, payout_charge, payout_tax, settled, currency) = (
                 SELECT reported_at, status, bank_reference, payments_from, payments_until, initiated_on, settled_on,
                     adjustment, service_charge, service_tax, payout_charge, payout_tax, settled, currency
                 FROM jsonb_populate_record(NULL::settlements, CASE WHEN stored.status IS NULL
                     THEN to_jsonb(stored) || jsonb_strip_nulls(to_jsonb(excluded))
                     ELSE to_jsonb(excluded) || jsonb_strip_nulls(to_jsonb(stored)) END))",
        ));
        self.execute(add.bind(Json(settlement))).await
    }

    /// An older report neither replaces a newer one nor opens its case. `settles` is how the
    /// details of the cases that it ends begin.
    pub async fn record_verification(
        &self,
        verification: &Verification,
        case: Option<&NewCase>,
        settles: Option<&str>,
        now: Time,
    ) -> Result<()> {
        let record = sqlx::query(concat!(
            "WITH latest AS (",
            insert!(verifications: provider charge_id payment reported_at status deadline wanted),
            "FROM jsonb_populate_record(NULL::verifications, $1) r
                ON CONFLICT (provider, charge_id) DO UPDATE SET (payment, reported_at, status, deadline, wanted)
                    = (coalesce(excluded.payment, stored.payment), excluded.reported_at, excluded.status,
                        excluded.deadline, excluded.wanted)
                WHERE stored.reported_at <= excluded.reported_at RETURNING payment),
             settled AS (
                 UPDATE cases SET (closed_at, closed_by, note) = ($3, 'Quoin', 'The provider has the documents.')
                 WHERE closed_at IS NULL AND kind = 'verification' AND starts_with(detail, $4) AND EXISTS (SELECT FROM latest))
             INSERT INTO cases (payment, kind, subject, detail, opened_at)
             SELECT latest.payment, c.kind, c.subject, c.detail, $3
             FROM latest, jsonb_populate_recordset(NULL::cases, $2) c ON CONFLICT DO NOTHING",
        ));
        self.execute(
            record.bind(Json(verification)).bind(Json(case.as_slice())).bind(now).bind(settles),
        )
        .await
    }
}
