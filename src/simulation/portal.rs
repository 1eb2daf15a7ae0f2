//! Cornerstone, with its own books: the first final word within ten minutes decides.

use chrono::TimeDelta;

use crate::{
    cornerstone::{Buyer, Outcome, PaymentRequest, RefundRequest},
    ids::UniqueId,
    money::{Amount, Currency, Money},
    state::{Cause, Refund, Time},
};

pub const WINDOW: TimeDelta = TimeDelta::minutes(10);
pub const PURCHASE: &str = "purchase";
/// A second try at the same purchase, from another tab.
pub const TWIN: &str = "twin";
pub const PRICE: u32 = 100;
/// It is part of the price.
pub const TAX: u32 = 7;

#[derive(Debug, Default)]
pub struct Portal {
    /// The purchase, then each refund request.
    pub transactions: Vec<Transaction>,
    /// Whether the administrator types another reason for each wish.
    pub gives_reasons: bool,
    pub twin: Option<Transaction>,
    /// Quoin's, as the purchase's success gave it.
    transaction_id: String,
}

#[derive(Debug)]
pub struct Transaction {
    pub unique_id: UniqueId,
    pub money: Money,
    /// Which of the administrator's wishes it serves. One that seems to fail is issued anew.
    pub wish: Option<usize>,
    pub deadline: Time,
    pub succeeded: Option<bool>,
    /// In time or not.
    pub first_told_of_success: Option<Time>,
    is_pending: bool,
    /// Its call broke off, and it was issued anew within its ten minutes.
    pub was_cut_short: bool,
    pub caller: Caller,
}

/// Who is on the line for a refund request.
#[derive(Debug, Default)]
pub struct Caller {
    pub calls_open: u32,
    pub was_answered: bool,
    pub hung_up_at: Option<Time>,
}

impl Caller {
    /// Since when nobody has waited for an answer, if none was ever given.
    pub fn left_at(&self) -> Option<Time> {
        self.hung_up_at.filter(|_| self.calls_open == 0 && !self.was_answered)
    }
}

impl Transaction {
    /// How long the administrator leaves it before seeing whether to issue it anew.
    pub fn wait(&mut self, is_impatient: bool, now: Time) -> TimeDelta {
        let is_undecided = self.succeeded.is_none();
        self.was_cut_short = is_undecided && is_impatient && !self.is_pending;
        if is_undecided && !self.was_cut_short { self.deadline - now } else { TimeDelta::zero() }
    }
}

pub fn rupees(count: u32) -> Money {
    let amount = Amount::ONE.times(count).expect("a small amount");
    Money { amount, currency: Currency::parse("INR").expect("a currency") }
}

pub fn payment_request(unique_id: &str) -> PaymentRequest {
    PaymentRequest {
        unique_id: unique_id.into(),
        cart_id: Some("cart".into()),
        money: rupees(PRICE),
        tax: Some(rupees(TAX).amount.into()),
        fee: None,
        locale: None,
        return_url: serde_json::from_str(r#""https://acme.example/""#).expect("an address"),
        logo_url: None,
        items: vec![],
        buyer: Buyer::default(),
        fields: vec![],
        fingerprint: unique_id.into(),
        key_id: None,
    }
}

impl Portal {
    pub fn begin(&mut self, unique_id: &str, money: Money, wish: Option<usize>, now: Time) {
        let transaction = Transaction {
            unique_id: unique_id.into(),
            money,
            wish,
            deadline: now + WINDOW,
            succeeded: None,
            first_told_of_success: None,
            is_pending: false,
            was_cut_short: false,
            caller: Caller::default(),
        };
        if unique_id == TWIN {
            self.twin = Some(transaction)
        } else {
            self.transactions.push(transaction)
        }
    }

    pub fn request_refund(&mut self, wish: usize, money: Money, now: Time) -> RefundRequest {
        let unique_id = format!("request{}", self.transactions.len());
        self.begin(&unique_id, money, Some(wish), now);
        RefundRequest {
            unique_id: unique_id.as_str().into(),
            money,
            transaction_id: self.transaction_id.as_str().into(),
            reason: format!("seat {}", if self.gives_reasons { wish } else { 0 }),
            fields: vec![],
            fingerprint: unique_id,
            key_id: None,
        }
    }

    pub fn transaction(&mut self, unique_id: &str) -> &mut Transaction {
        let found = self
            .transactions
            .iter_mut()
            .chain(&mut self.twin)
            .find(|known| known.unique_id == *unique_id);
        found.expect("Quoin speaks only of what the portal began")
    }

    pub fn hear(&mut self, unique_id: &str, outcome: &Outcome, now: Time) {
        match outcome {
            Outcome::Success { reference, .. } => {
                self.hear_status(unique_id, "success", reference, now)
            }
            Outcome::Pending { reference } => {
                self.hear_status(unique_id, "pending", reference, now)
            }
            Outcome::Failure(_) => self.hear_status(unique_id, "failure", "", now),
        }
    }

    pub fn hear_webhook(&mut self, body: &[u8], now: Time) {
        let fields: Vec<_> = url::form_urlencoded::parse(body).collect();
        let field = |name| fields.iter().find(|field| field.0 == name).map_or("", |field| &field.1);
        self.hear_status(field("unique_id"), field("status"), field("transaction_id"), now);
    }

    fn hear_status(&mut self, unique_id: &str, status: &str, reference: &str, now: Time) {
        let is_success = status == "success";
        if is_success && unique_id == PURCHASE {
            self.transaction_id = reference.to_owned();
        }
        let transaction = self.transaction(unique_id);
        if is_success {
            transaction.first_told_of_success.get_or_insert(now);
        }
        transaction.is_pending = status == "pending";
        if now < transaction.deadline && !transaction.is_pending {
            transaction.succeeded.get_or_insert(is_success);
        }
    }

    pub fn wish_of(&self, request: &UniqueId) -> Option<usize> {
        self.transactions.iter().find(|known| known.unique_id == *request)?.wish
    }

    /// Whether the money went out for anything but this request's own wish.
    pub fn is_foreign(&self, refund: &Refund, request: &UniqueId) -> bool {
        !matches!(&refund.cause, Cause::Request(id) | Cause::Apart(id) if self.wish_of(id) == self.wish_of(request))
    }

    pub fn purchase(&self) -> &Transaction {
        &self.transactions[0]
    }

    pub fn has_enrolled(&self) -> bool {
        self.purchase().succeeded == Some(true)
    }

    pub fn refunded(&self) -> impl Iterator<Item = &Transaction> {
        self.transactions[1..].iter().filter(|request| request.succeeded == Some(true))
    }
}
