//! Takes payment requests in. One that comes alone is written at once, and those that come
//! meanwhile share the next statement and its commit.

use std::{
    collections::VecDeque,
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use serde::Serialize;
use sqlx::Row;
use tokio::sync::{Semaphore, oneshot};

use super::{Error, Result, Store};
use crate::{
    cornerstone::{Buyer, Item, Pairs},
    money::{Amount, Currency, SignedAmount},
    state::{Mode, Purchase, Time},
};

/// One runs while the other waits for its commit. More would only make each one smaller.
const STATEMENTS_AT_ONCE: usize = 2;
/// A larger request goes by itself, and keeps nobody waiting.
const MOST_BYTES: usize = 256 * 1024;
/// After that it goes alone, so that statements that are stuck do not stop every account.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Clone, Debug, PartialEq)]
pub enum Intake {
    New,
    /// The account already has a payment with this `unique_id`.
    Known {
        token: String,
        fingerprint: String,
    },
}

pub struct Line {
    waiting: Mutex<VecDeque<Waiting>>,
    turns: Semaphore,
}

struct Waiting {
    token: String,
    row: String,
    told: oneshot::Sender<Written>,
}

enum Written {
    New,
    Known,
    Unavailable(String),
    /// It is to be tried alone: the line is stuck, or Postgres refused one of the rows.
    NotTogether,
}

impl Default for Line {
    fn default() -> Self {
        Self { waiting: Mutex::default(), turns: Semaphore::new(STATEMENTS_AT_ONCE) }
    }
}

impl Line {
    fn waiting(&self) -> MutexGuard<'_, VecDeque<Waiting>> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Says whether it was still there.
    fn leave(&self, token: &str) -> bool {
        let mut waiting = self.waiting();
        let place = waiting.iter().position(|it| it.token == token);
        place.and_then(|place| waiting.remove(place)).is_some()
    }

    fn take(&self) -> Vec<Waiting> {
        let (mut waiting, mut bytes) = (self.waiting(), 0);
        let fits = |next: &&Waiting| {
            bytes += next.row.len();
            bytes <= MOST_BYTES
        };
        let count = waiting.iter().take_while(fits).count();
        waiting.drain(..count).collect()
    }
}

#[derive(Serialize)]
struct Given<'a> {
    reference: &'a str,
    token: &'a str,
    account: &'a str,
    unique_id: &'a str,
    cart_id: Option<&'a str>,
    fingerprint: &'a str,
    key_id: Option<&'a str>,
    amount: Amount,
    currency: Currency,
    tax: Option<SignedAmount>,
    fee: Option<SignedAmount>,
    locale: Option<&'a str>,
    return_url: &'a str,
    logo_url: Option<&'a str>,
    items: &'a [Item],
    created_at: Time,
    deadline: Time,
    due_at: Time,
    mode: Option<Mode>,
    email: Option<String>,
    shipping_email: Option<String>,
    buyer: &'a Buyer,
    fields: &'a Pairs,
    purchase_key: Option<i64>,
}

fn row(purchase: &Purchase, fields: &Pairs) -> Result<String> {
    let nobody = Buyer::default();
    let buyer = purchase.buyer.as_ref().unwrap_or(&nobody);
    let lower = |email: &Option<String>| email.as_deref().map(str::to_lowercase);
    let given = Given {
        reference: &purchase.reference,
        token: &purchase.token,
        account: &purchase.account,
        unique_id: &purchase.unique_id,
        cart_id: purchase.cart_id.as_deref(),
        fingerprint: &purchase.fingerprint,
        key_id: purchase.key_id.as_deref(),
        amount: purchase.amount,
        currency: purchase.currency,
        tax: purchase.tax,
        fee: purchase.fee,
        locale: purchase.locale.as_deref(),
        return_url: purchase.return_url.as_str(),
        logo_url: purchase.logo_url.as_deref(),
        items: &purchase.items,
        created_at: purchase.created_at,
        deadline: purchase.deadline,
        due_at: purchase.window().cutoff(),
        mode: purchase.mode,
        email: lower(&buyer.email),
        shipping_email: lower(&buyer.shipping_email)
            .filter(|_| buyer.shipping_email != buyer.email),
        buyer,
        fields,
        purchase_key: purchase.key(),
    };
    Ok(serde_json::to_string(&given).map_err(|error| sqlx::Error::Encode(error.into()))?)
}

impl Store {
    pub(super) async fn insert_payment(
        &self,
        purchase: &Purchase,
        fields: &Pairs,
    ) -> Result<Intake> {
        let alone = async |row: &str| Ok::<_, Error>(!self.insert_rows(&[row]).await?.is_empty());
        let is_new = match row(purchase, fields)? {
            large if large.len() > MOST_BYTES => alone(&large).await?,
            usual => match self.wait_in_line(purchase.token.clone(), usual).await {
                Written::New => true,
                Written::Known => false,
                Written::Unavailable(cause) => return Err(Error::Unavailable(cause)),
                Written::NotTogether => alone(&row(purchase, fields)?).await?,
            },
        };
        if is_new {
            return Ok(Intake::New);
        }
        let known = sqlx::query(
            "SELECT json_build_array(token, fingerprint) FROM payments
             WHERE unique_id = $1 AND account = $2",
        );
        let (token, fingerprint) =
            self.one(known.bind(&purchase.unique_id).bind(&purchase.account)).await?;
        Ok(Intake::Known { token, fingerprint })
    }

    /// Whoever gets a turn writes for those at the head of the line.
    async fn wait_in_line(&self, token: String, row: String) -> Written {
        let (line, (told, mut written)) = (&self.intakes, oneshot::channel());
        line.waiting().push_back(Waiting { token: token.clone(), row, told });
        let give_up = tokio::time::Instant::now() + PATIENCE;
        let lost = || Written::Unavailable("no answer in time".into());
        loop {
            tokio::select! {
                biased;
                written = &mut written => return written.unwrap_or_else(|_| lost()),
                _ = tokio::time::sleep_until(give_up) => {
                    if line.leave(&token) {
                        return Written::NotTogether;
                    }
                }
                _turn = line.turns.acquire() => match line.take() {
                    some if some.is_empty() => {}
                    some => {
                        self.write(some).await;
                        continue;
                    }
                },
            }
            // Its row has left the line: another is writing it.
            return written.await.unwrap_or_else(|_| lost());
        }
    }

    async fn write(&self, together: Vec<Waiting>) {
        let new = self.insert_rows(&together.iter().map(|it| &*it.row).collect::<Vec<_>>()).await;
        for Waiting { token, told, .. } in together {
            let _ = told.send(match &new {
                Ok(new) if new.contains(&token) => Written::New,
                Ok(_) => Written::Known,
                Err(Error::Unavailable(cause)) => Written::Unavailable(cause.clone()),
                Err(Error::Refused(_)) => Written::NotTogether,
            });
        }
    }

    /// Gives the tokens of those that were new.
    async fn insert_rows(&self, rows: &[&str]) -> Result<Vec<String>> {
        let insert = sqlx::query(include_str!("intake.sql")).bind(format!("[{}]", rows.join(",")));
        self.run(insert).await?.iter().map(|row| Ok(row.try_get(0)?)).collect()
    }
}
