//! The sandbox provider's books.

use std::ops::Range;

use serde::Deserialize;

use super::{Result, Store};
use crate::{
    ids::{OrderRef, RefundRef},
    money::{Amount, Currency, Money},
    state::Time,
};

#[derive(Clone, Copy, PartialEq, Eq, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum SandboxState {
    Open,
    Declined,
    /// Paid from `settles_at` on.
    Approved,
    Closed,
}

#[derive(Deserialize)]
pub struct SandboxOrder {
    pub amount: Amount,
    pub currency: Currency,
    pub state: SandboxState,
    pub settles_at: Option<Time>,
}

#[derive(Deserialize)]
pub struct SandboxRefund {
    pub reference: RefundRef,
    pub amount: Amount,
    pub currency: Currency,
    pub settles_at: Option<Time>,
}

/// An order that is paid, or a refund that is settled.
#[derive(Deserialize)]
pub struct SandboxMovement {
    pub reference: String,
    pub order: OrderRef,
    pub amount: Amount,
    pub currency: Currency,
    pub settles_at: Time,
}

impl Store {
    pub async fn sandbox_movements(
        &self,
        period: &Range<Time>,
        after: &str,
    ) -> Result<Vec<SandboxMovement>> {
        let select = sqlx::query(
            "SELECT to_json(m) FROM (
                 (SELECT reference, reference AS order, amount, currency, settles_at FROM sandbox_orders
                  WHERE state = 'approved' AND settles_at BETWEEN $1 AND $2 AND reference > $3 ORDER BY reference LIMIT 5000)
                 UNION ALL
                 (SELECT s.reference, coalesce(s.order_reference, (SELECT order_reference FROM refunds WHERE reference = s.reference), ''),
                         amount, currency, settles_at FROM sandbox_refunds s
                  WHERE settles_at BETWEEN $1 AND $2 AND reference > $3 ORDER BY reference LIMIT 5000)
                 ORDER BY reference LIMIT 5000) m",
        );
        self.patient()
            .all(select.bind(period.start).bind(period.end).bind(after).persistent(false))
            .await
    }

    pub async fn open_sandbox_order(&self, reference: &str, money: Money) -> Result<()> {
        let insert = sqlx::query(
            "INSERT INTO sandbox_orders (reference, amount, currency)
             VALUES ($1, $2::numeric, $3) ON CONFLICT DO NOTHING",
        );
        self.execute(
            insert.bind(reference).bind(money.amount.to_string()).bind(money.currency.code()),
        )
        .await
    }

    pub async fn sandbox_order(&self, reference: &str) -> Result<Option<SandboxOrder>> {
        let select = sqlx::query("SELECT to_json(o) FROM sandbox_orders o WHERE reference = $1");
        self.optional(select.bind(reference)).await
    }

    /// `None` if the order was already approved or closed.
    pub async fn move_sandbox_order(
        &self,
        reference: &str,
        state: SandboxState,
        settles_at: Option<Time>,
    ) -> Result<Option<SandboxOrder>> {
        let update = sqlx::query(
            "UPDATE sandbox_orders o SET state = $2, settles_at = $3
             WHERE reference = $1 AND state IN ('open', 'declined') RETURNING to_json(o)",
        );
        self.optional(update.bind(reference).bind(state.to_string()).bind(settles_at)).await
    }

    pub async fn add_sandbox_refund(
        &self,
        order: &str,
        reference: &str,
        money: Money,
        settles_at: Option<Time>,
    ) -> Result<SandboxRefund> {
        let insert = sqlx::query(
            "INSERT INTO sandbox_refunds AS r (reference, amount, currency, settles_at, order_reference)
             VALUES ($1, $2::numeric, $3, $4, $5)
             ON CONFLICT (reference) DO UPDATE SET amount = r.amount RETURNING to_json(r)",
        );
        let insert =
            insert.bind(reference).bind(money.amount.to_string()).bind(money.currency.code());
        self.one(insert.bind(settles_at).bind(order)).await
    }

    /// The sandbox has no dashboard, so each of its refunds is one of Quoin's.
    pub async fn sandbox_refunds_of(&self, order: &str) -> Result<Vec<SandboxRefund>> {
        let select = sqlx::query(
            "SELECT to_json(s) FROM orders o JOIN refunds r ON (r.payment, r.order_reference) = (o.payment, o.reference)
             JOIN sandbox_refunds s ON s.reference = r.reference WHERE o.reference = $1",
        );
        self.all(select.bind(order)).await
    }

    pub async fn sandbox_refund(&self, reference: &str) -> Result<Option<SandboxRefund>> {
        let select = sqlx::query("SELECT to_json(r) FROM sandbox_refunds r WHERE reference = $1");
        self.optional(select.bind(reference)).await
    }
}
