//! The messages of docs/adapter.md. What parses here has the right shape, and is safe to store.

use std::{collections::BTreeMap, num::NonZeroU32, ops::Range};

use chrono::SecondsFormat;
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Map, Value, json};

use crate::{
    ids::{OrderRef, RefundRef},
    money::{Amount, Currency, Money},
    providers::json,
    state::{DisputeState, Mode, Part, Time},
};

const VERSION: u8 = 1;

/// What Quoin sends.
#[derive(Clone)]
pub struct Message {
    pub operation: &'static str,
    reference: Option<OrderRef>,
    body: Value,
}

impl Message {
    pub fn new(operation: &'static str) -> Self {
        let body = json!({ "protocol": VERSION, "sender": "quoin", "operation": operation });
        Self { operation, reference: None, body }
    }

    pub fn about(operation: &'static str, order: &OrderRef) -> Self {
        Self {
            reference: Some(order.clone()),
            ..Self::new(operation).with("reference", order.as_str())
        }
    }

    pub fn refund(order: &OrderRef, refund: &RefundRef, money: Money) -> Self {
        Self::about("refund", order).with("refund_reference", refund.as_str()).of(money)
    }

    pub fn list(period: &Range<Time>, cursor: Option<&str>) -> Self {
        let message = Self::new("list").with("from", time(period.start));
        message.with("until", time(period.end)).with("cursor", cursor)
    }

    /// A null is left out.
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        match value.into() {
            Value::Null => {}
            value => self.body[name] = value,
        }
        self
    }

    pub fn of(self, Money { amount, currency }: Money) -> Self {
        let amount = amount.with_places(currency.places().unwrap_or_default());
        self.with("amount", amount).with("currency", currency.code())
    }

    pub fn text(&self) -> String {
        self.body.to_string()
    }

    /// For the body of a 200. The error holds none of the adapter's own text.
    pub fn read<T: DeserializeOwned>(&self, body: &[u8]) -> Result<Answer<T>, String> {
        let Head { mode, reference, refused } = parse(body)?;
        if self.reference.is_some() && reference != self.reference {
            return Err("the answer does not have the call's reference".into());
        }
        Ok(Answer {
            mode,
            result: refused.map_or_else(|| parse(body).map(Ok), |why| Ok(Err(why)))?,
        })
    }
}

pub fn time(time: Time) -> String {
    time.to_rfc3339_opts(SecondsFormat::Secs, true)
}

fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T, String> {
    let object =
        serde_json::from_slice::<Map<_, _>>(body).map_err(|_| "the answer is not a JSON object")?;
    serde_path_to_error::deserialize(Value::Object(object)).map_err(|error| {
        let (said, path) = (error.inner().to_string(), error.path().to_string());
        // Further down, a path can hold names that the adapter chose.
        let field = path.split(".fields").next().and_then(|path| path.split("_minute.").next());
        match said.starts_with("missing field") {
            true => format!("the answer has a {said}"),
            false => format!("the answer's `{}` has the wrong form", field.unwrap_or_default()),
        }
    })
}

pub struct Answer<T> {
    pub mode: Mode,
    pub result: Result<T, Refusal>,
}

#[derive(Deserialize)]
struct Head {
    mode: Mode,
    reference: Option<OrderRef>,
    refused: Option<Refusal>,
}

#[derive(Clone, Copy, PartialEq, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Refusal {
    Amount,
    Account,
    Balance,
    Conflict,
    UnknownOrder,
    Other,
}

/// A type that is read from a JSON string alone, and only if `$read` takes it.
macro_rules! checked_text {
    ($($name:ident($inner:ty) = $read:expr;)*) => {$(
        #[derive(Clone, PartialEq, Deserialize)]
        #[serde(try_from = "String")]
        pub struct $name(pub $inner);

        impl TryFrom<String> for $name {
            type Error = &'static str;

            fn try_from(text: String) -> Result<Self, Self::Error> {
                ($read)(text.as_str()).map(Self).ok_or("it has the wrong form")
            }
        }
    )*};
}

checked_text! {
    Decimal(Amount) = Amount::parse;
    Moment(Time) = |text| json::time(text, "");
    Id(String) = |id: &str| {
        ((1..=100).contains(&id.len()) && id.bytes().all(|b| b.is_ascii_graphic())).then(|| id.to_owned())
    };
}

#[derive(Clone, Deserialize)]
pub struct Description {
    protocol: u8,
    pub currencies: Vec<Currency>,
    abilities: Vec<Ability>,
    calls_per_minute: Option<BTreeMap<String, NonZeroU32>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Ability {
    Close,
    Refund,
    Disputes,
    List,
    Notices,
    /// Of a later release.
    #[serde(other)]
    Unknown,
}

impl Ability {
    pub const ALL: [Self; 5] =
        [Self::Close, Self::Refund, Self::Disputes, Self::List, Self::Notices];
}

impl Description {
    pub fn checked(self) -> Result<Self, String> {
        match self.protocol {
            VERSION if self.currencies.is_empty() => Err("it lists no currency".into()),
            VERSION => Ok(self),
            other => Err(format!("it speaks protocol {other}, and Quoin speaks {VERSION}")),
        }
    }

    pub fn has(&self, ability: Ability) -> bool {
        self.abilities.contains(&ability)
    }

    pub fn limit(&self, operation: &str) -> Option<NonZeroU32> {
        self.calls_per_minute.as_ref()?.get(operation).copied()
    }
}

#[derive(Deserialize)]
pub struct OpenedOrder {
    amount: Decimal,
    currency: Currency,
    pub id: Option<Id>,
    pub handoff: Option<Offered>,
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Offered {
    Redirect { url: String },
    Form { url: String, fields: Map<String, Value> },
    Qr { text: String },
}

#[derive(Deserialize)]
pub struct OrderStatus {
    pub status: Standing,
    pub charges: Option<Vec<Charge>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    Unpaid,
    Pending,
    Paid,
    Closed,
}

#[derive(Deserialize)]
pub struct Charge {
    pub id: Id,
    amount: Decimal,
    currency: Currency,
}

#[derive(Deserialize)]
pub struct OneRefund {
    pub refund: Refund,
}

#[derive(Deserialize)]
pub struct AllRefunds {
    pub refunds: Vec<Refund>,
}

#[derive(Clone, Deserialize)]
pub struct Refund {
    pub id: Id,
    refund_reference: Option<String>,
    pub status: Progress,
    amount: Decimal,
    currency: Currency,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Progress {
    Pending,
    Succeeded,
    Failed,
}

#[derive(Deserialize)]
pub struct AllDisputes {
    pub disputes: Vec<Dispute>,
}

#[derive(Deserialize)]
pub struct Dispute {
    pub id: Id,
    pub status: DisputeState,
    amount: Decimal,
    currency: Currency,
    pub respond_by: Option<Moment>,
}

#[derive(Deserialize)]
pub struct Page {
    pub movements: Vec<Row>,
    pub cursor: Option<String>,
}

#[derive(Deserialize)]
pub struct Row {
    #[serde(rename = "type")]
    pub kind: RowKind,
    pub id: Id,
    reference: Option<String>,
    refund_reference: Option<String>,
    amount: Decimal,
    currency: Currency,
    pub at: Moment,
    pub fee: Option<Decimal>,
    pub payout: Option<Payout>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RowKind {
    Charge,
    Refund,
    PendingRefund,
    Dispute,
}

#[derive(Deserialize)]
pub struct Payout {
    pub id: Id,
    pub at: Moment,
    pub bank_reference: Option<Id>,
}

macro_rules! with_money {
    ($($name:ident)*) => {$(
        impl $name {
            pub fn money(&self) -> Money {
                Money { amount: self.amount.0, currency: self.currency }
            }
        }
    )*};
}

with_money!(OpenedOrder Charge Refund Dispute Row);

impl Refund {
    /// `None` for anyone's but Quoin's.
    pub fn reference(&self) -> Option<RefundRef> {
        RefundRef::parse(self.refund_reference.as_deref()?)
    }
}

impl Row {
    pub fn order(&self) -> Option<OrderRef> {
        OrderRef::parse(self.reference.as_deref()?)
    }

    pub fn refund(&self) -> Option<RefundRef> {
        RefundRef::parse(self.refund_reference.as_deref()?)
    }
}

#[derive(Deserialize)]
pub struct Notice {
    protocol: u8,
    sender: String,
    operation: String,
    pub reference: String,
    pub about: Part,
}

impl Notice {
    /// One of Quoin's own calls has a right signature too, and is refused here.
    pub fn read(body: &[u8]) -> Option<Self> {
        let is_notice = |it: &Self| {
            (it.protocol, &*it.sender, &*it.operation) == (VERSION, "adapter", "notice")
        };
        serde_json::from_slice(body).ok().filter(is_notice)
    }
}
