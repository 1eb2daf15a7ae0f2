//! The two providers that are paid by scanning a code. Neither is told Cornerstone's id, closes an
//! order or refunds by call.

use std::{
    collections::{BTreeMap, HashMap},
    sync::{Arc, Mutex},
};

use reqwest::RequestBuilder;
use serde_json::{Value, json};

use super::{gateway::Order, transaction::rupees};
use crate::support::{
    Seen,
    finzen::Finzen,
    http,
    mishap::{Weather, payment_of},
    payconnect::{Notice, PayConnect},
};

#[derive(Clone)]
pub enum Issuer {
    Finzen(Finzen),
    PayConnect(PayConnect),
}

#[derive(Clone)]
pub struct Scanned {
    pub issuer: Issuer,
    /// Cornerstone's ids by Quoin's references, as learners read them on their pages.
    purchases: Arc<Mutex<HashMap<String, String>>>,
    /// In paise, by order.
    taken: Arc<Mutex<BTreeMap<String, i64>>>,
}

impl Scanned {
    pub fn new(issuer: Issuer) -> Self {
        Self { issuer, purchases: Arc::default(), taken: Arc::default() }
    }

    pub fn settings(&self) -> (&str, String) {
        match &self.issuer {
            Issuer::Finzen(own) => ("upi", own.settings()),
            Issuer::PayConnect(own) => ("qrph", own.settings()),
        }
    }

    pub fn weather<T>(&self, change: impl FnOnce(&mut Weather) -> T) -> T {
        match &self.issuer {
            Issuer::Finzen(own) => change(&mut own.books().weather),
            Issuer::PayConnect(own) => change(&mut own.books().weather),
        }
    }

    /// Notes whose reference is on the page, and moves that purchase's own weather to it.
    pub fn recognise(&self, page: &Seen, purchase: &str) {
        let reference = reference_on(page).expect("a reference");
        self.purchases.lock().unwrap().insert(reference.clone(), purchase.into());
        self.weather(|weather| {
            let own = weather.by_purchase.remove(purchase);
            weather.by_purchase.extend(own.map(|own| (reference, own)));
        });
    }

    /// Only a payment's last order is ever on show.
    pub fn order_on(&self, page: &Seen) -> Option<String> {
        let reference = reference_on(page).filter(|_| !page.texts("svg.qr").is_empty())?;
        self.opened(&reference)
            .into_iter()
            .map(|(id, _)| id)
            .max_by_key(|id| (id.len(), id.clone()))
    }

    /// Each order whose id begins so, and its paise.
    fn opened(&self, prefix: &str) -> Vec<(String, i64)> {
        let read = |request: &Value, key: &str| {
            let id = request[key].as_str().filter(|id| id.starts_with(prefix))?;
            let amount: f64 = request["amount"].to_string().trim_matches('"').parse().unwrap();
            Some((id.to_owned(), (amount * 100.0).round() as i64))
        };
        match &self.issuer {
            Issuer::Finzen(own) => own
                .books()
                .transactions
                .iter()
                .filter_map(|one| read(&one.request, "order_id"))
                .collect(),
            Issuer::PayConnect(own) => own
                .books()
                .requests
                .iter()
                .filter_map(|one| read(one, "merchantReferenceNumber"))
                .collect(),
        }
    }

    pub fn orders(&self, prefix: &str) -> Vec<Order> {
        let order = |(id, paise): (String, i64)| Order {
            purchase: self.purchases.lock().unwrap()[payment_of(&id)].clone(),
            is_paid: self.taken.lock().unwrap().contains_key(&id),
            is_closed: false,
            refunds: vec![],
            id,
            paise,
        };
        self.opened(prefix).into_iter().map(order).collect()
    }

    /// Gives the notice, which is null for an attempt that is still under way.
    pub fn attempt(&self, order: &Order, status: &str) -> Value {
        let (at_finzen, at_payconnect) = match status {
            "PENDING" => return Value::Null,
            "SUCCESS" => ("Success", "SUCCESS"),
            _ => ("Failed", "FAIL"),
        };
        if status == "SUCCESS" {
            self.taken.lock().unwrap().insert(order.id.clone(), order.paise);
        }
        match &self.issuer {
            Issuer::Finzen(own) => {
                let all = &mut own.books().transactions;
                let paid = all.iter_mut().rfind(|one| one.order_id() == order.id).unwrap();
                paid.status = at_finzen;
                json!({ "transaction": paid.signed() })
            }
            Issuer::PayConnect(_) => Notice::new("CHARGE", &order.id, at_payconnect).0,
        }
    }

    pub fn webhook(&self, quoin_url: &str, event: &Value) -> RequestBuilder {
        let name = self.settings().0;
        http().post(format!("{quoin_url}/providers/{name}/webhook")).body(event.to_string())
    }

    pub fn statement(&self) -> String {
        let taken = self.taken.lock().unwrap();
        let rows = taken.iter().map(|(order, paise)| format!("{order},{}\n", rupees(*paise)));
        format!("Reference,Amount\n{}", rows.collect::<String>())
    }
}

fn reference_on(page: &Seen) -> Option<String> {
    page.texts("dd code").into_iter().find(|text| text.starts_with('P'))
}
