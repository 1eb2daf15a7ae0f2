//! Cornerstone, with its own books: the first final word within ten minutes decides.

use chrono::TimeDelta;

use crate::{
    cornerstone::{Outcome, RefundRequest},
    money::{Amount, Currency, Money},
    state::{Order, Purchase, Time},
    text,
};

pub const WINDOW: TimeDelta = TimeDelta::minutes(10);
pub const PURCHASE: &str = "purchase";
pub const PRICE: u32 = 100;

#[derive(Debug, Default)]
pub struct Portal {
    /// The purchase, then each refund request.
    pub transactions: Vec<Transaction>,
}

#[derive(Debug)]
pub struct Transaction {
    pub unique_id: String,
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

/// Built by hand, since `Purchase::new` draws a random token.
pub fn purchase(now: Time) -> Purchase {
    let Money { amount, currency } = rupees(PRICE);
    Purchase {
        reference: text::reference(Order::PAYMENT_MARK, PURCHASE, &[]),
        token: "token".into(),
        account: "acme".into(),
        unique_id: PURCHASE.into(),
        cart_id: None,
        fingerprint: PURCHASE.into(),
        key_id: None,
        amount,
        currency,
        tax: None,
        fee: None,
        locale: None,
        return_url: serde_json::from_str(r#""https://acme.example/""#).expect("an address"),
        logo_url: None,
        items: vec![],
        buyer: None,
        created_at: now,
        deadline: now + WINDOW,
    }
}

impl Portal {
    pub fn begin(&mut self, unique_id: &str, money: Money, wish: Option<usize>, now: Time) {
        self.transactions.push(Transaction {
            unique_id: unique_id.to_owned(),
            money,
            wish,
            deadline: now + WINDOW,
            succeeded: None,
            first_told_of_success: None,
            is_pending: false,
            was_cut_short: false,
        });
    }

    pub fn request_refund(&mut self, wish: usize, money: Money, now: Time) -> RefundRequest {
        let unique_id = format!("request{}", self.transactions.len());
        self.begin(&unique_id, money, Some(wish), now);
        let (fingerprint, transaction_id) = (unique_id.clone(), PURCHASE.into());
        RefundRequest {
            unique_id,
            money,
            transaction_id,
            fields: vec![],
            fingerprint,
            key_id: None,
        }
    }

    pub fn transaction(&mut self, unique_id: &str) -> &mut Transaction {
        let found = self.transactions.iter_mut().find(|known| known.unique_id == unique_id);
        found.expect("Quoin speaks only of what the portal began")
    }

    pub fn hear(&mut self, unique_id: &str, outcome: &Outcome, now: Time) {
        let transaction = self.transaction(unique_id);
        let is_success = matches!(outcome, Outcome::Success { .. });
        if is_success {
            transaction.first_told_of_success.get_or_insert(now);
        }
        transaction.is_pending = matches!(outcome, Outcome::Pending { .. });
        if now < transaction.deadline && !transaction.is_pending {
            transaction.succeeded.get_or_insert(is_success);
        }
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
