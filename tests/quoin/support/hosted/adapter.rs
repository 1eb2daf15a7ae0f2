//! An adapter and its provider, from docs/adapter.md and the OpenAPI file beside it. It signs and
//! verifies with Standard Webhooks' own library.

use std::collections::BTreeMap;

use axum::http::HeaderMap;
use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, Utc};
use serde_json::{Value, json};
use standardwebhooks::Webhook;

use super::{
    Asked, SECRET,
    books::{Answer, Books, Dispute, Order, Refund, Refunding, Tried},
};
use crate::support::portal::new_id;

/// For each charge, in minor units.
pub const FEE: i64 = 250;
pub const DISPUTE_FEE: i64 = 1500;
const PAGE: usize = 50;

/// What its owner has chosen.
#[derive(Clone)]
pub struct Setup {
    pub mode: &'static str,
    pub abilities: Vec<&'static str>,
    pub calls_per_minute: BTreeMap<&'static str, usize>,
    /// The bytes of its one secret.
    pub key: &'static str,
    /// With these, the hand-off is a form.
    pub form: Option<Value>,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            mode: "test",
            abilities: vec!["close", "refund", "disputes", "list", "notices"],
            calls_per_minute: BTreeMap::new(),
            key: SECRET,
            form: None,
        }
    }
}

pub fn secret(key: &str) -> String {
    format!("whsec_{}", STANDARD.encode(key))
}

pub fn is_signed(key: &str, headers: &HeaderMap, body: &str) -> bool {
    Webhook::new(&secret(key)).unwrap().verify(body.as_bytes(), headers).is_ok()
}

pub fn sign(key: &str, body: &str, at: DateTime<Utc>) -> [(&'static str, String); 3] {
    let (id, at) = (format!("msg_{}", new_id()), at.timestamp());
    let signature = Webhook::new(&secret(key)).unwrap().sign(&id, at, body.as_bytes()).unwrap();
    [("webhook-id", id), ("webhook-timestamp", at.to_string()), ("webhook-signature", signature)]
}

fn places(currency: &Value) -> usize {
    match currency.as_str() {
        Some("JPY") => 0,
        Some("KWD") => 3,
        _ => 2,
    }
}

/// Quoin promises exactly the currency's decimals.
fn units(call: &Value) -> i64 {
    let amount = call["amount"].as_str().unwrap();
    let decimals = amount.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    assert_eq!(decimals, places(&call["currency"]), "{call}");
    amount.replace('.', "").parse().unwrap()
}

fn decimal(order: &Order, units: i64) -> String {
    let places = places(&order.request["currency"]);
    let digits = format!("{units:0>width$}", width = places + 1);
    let (whole, decimals) = digits.split_at(digits.len() - places);
    format!("{whole}.{decimals}").trim_end_matches('.').into()
}

fn money(order: &Order, id: &str, units: i64) -> Value {
    json!({ "id": id, "amount": decimal(order, units), "currency": order.request["currency"] })
}

fn joined(mut object: Value, more: Value) -> Value {
    object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    object
}

fn status(order: &Order) -> &'static str {
    match order.last_try() {
        _ if order.charge().is_some() => "paid",
        Some(Tried::AtTheBank | Tried::Processing | Tried::Held) => "pending",
        _ if order.is_cancelled || Utc::now() >= order.ends_at => "closed",
        _ => "unpaid",
    }
}

pub fn is_payable(order: &Order) -> bool {
    status(order) == "unpaid"
}

fn charges(order: &Order) -> impl Iterator<Item = Value> {
    let taken = order.attempts.iter().filter(|attempt| attempt.status == Tried::Taken);
    taken.map(|attempt| money(order, &attempt.id, attempt.units))
}

fn standing(order: &Order) -> Value {
    json!({ "status": status(order), "charges": Value::from_iter(charges(order)) })
}

fn refund(order: &Order, own: &Refund) -> Value {
    let status = match own.status {
        Refunding::Done => "succeeded",
        Refunding::Failed => "failed",
        Refunding::Pending | Refunding::InReview | Refunding::TimedOut => "pending",
    };
    let more = json!({ "status": status, "refund_reference": own.reference });
    joined(money(order, &own.id, own.units), more)
}

fn dispute(order: &Order, own: &Dispute) -> Value {
    let more = json!({ "status": own.status, "respond_by": "2030-03-17T23:16:40+05:30" });
    joined(money(order, &own.id, own.units), more)
}

pub fn order_of(books: &Books, asked: &Asked) -> Option<String> {
    let reference = asked.body["reference"].as_str()?;
    books.orders.contains_key(reference).then(|| reference.into())
}

/// As the mishaps and limits know it.
pub fn operation(asked: &Asked) -> &'static str {
    match asked.body["operation"].as_str().unwrap() {
        "describe" => "GET description",
        "open" => "POST orders",
        "look_up" => "GET orders",
        "close" => "POST cancel",
        "refund" => "POST refunds",
        "look_up_refunds" => "GET refunds",
        "look_up_disputes" => "GET disputes",
        "list" => "GET list",
        other => panic!("no operation is named {other}"),
    }
}

pub fn answer(books: &mut Books, asked: &Asked) -> Answer {
    let (call, setup) = (&asked.body, books.adapter.clone());
    let operation = call["operation"].as_str().unwrap();
    let is_offered = ["describe", "open", "look_up"].contains(&operation)
        || setup.abilities.iter().any(|ability| operation.contains(ability));
    if !is_offered || call["protocol"] != 1 || call["sender"] != "quoin" {
        return (400, json!({}));
    }
    let order = order_of(books, asked).map(|reference| books.orders[&reference].clone());
    let result = match (operation, order) {
        ("describe", _) => Ok(json!({
            "protocol": 1, "currencies": ["INR", "USD", "JPY", "KWD"], "abilities": setup.abilities,
            "calls_per_minute": setup.calls_per_minute,
        })),
        ("list", _) => Ok(list(books, call)),
        ("open", _) => open(books, asked),
        (_, None) => Err("unknown_order"),
        ("close", Some(order)) => {
            let known = books.orders.get_mut(&order.reference).unwrap();
            known.is_cancelled |= is_payable(&order);
            Ok(standing(known))
        }
        ("refund", Some(order)) => give_back(books, &order, call),
        ("look_up_refunds", Some(order)) => {
            let newest_first = order.refunds.iter().rev().map(|own| refund(&order, own));
            Ok(json!({ "refunds": Value::from_iter(newest_first) }))
        }
        ("look_up_disputes", Some(order)) => {
            let all = order.disputes.iter().map(|own| dispute(&order, own));
            Ok(json!({ "disputes": Value::from_iter(all) }))
        }
        (_, Some(order)) => Ok(standing(&order)),
    };
    let mut answer = result.unwrap_or_else(|why| json!({ "refused": why }));
    answer["mode"] = setup.mode.into();
    call.get("reference").inspect(|reference| answer["reference"] = (*reference).clone());
    (200, answer)
}

/// It is not told Cornerstone's id, so a test that needs that makes it the learner's name.
fn open(books: &mut Books, asked: &Asked) -> Result<Value, &'static str> {
    let (call, units) = (&asked.body, units(&asked.body));
    if books.most_units.is_some_and(|most| units > most) {
        return Err("amount");
    }
    let request = joined(call.clone(), json!({ "amount": units }));
    let (reference, ends_at) = (call["reference"].as_str().unwrap(), time(&call["expires_at"]));
    let order = books.add(reference, &call["customer"]["name"], &request, ends_at).clone();
    if (order.units, &order.request["currency"]) != (units, &call["currency"]) {
        return Err("conflict");
    }
    let scheme = if books.adapter.mode == "live" { "https:" } else { "http:" };
    let page = asked.origin.replace("http:", scheme) + "/page/" + reference;
    let handoff = match &books.adapter.form {
        _ if ["paid", "closed"].contains(&status(&order)) => Value::Null,
        Some(fields) => json!({ "type": "form", "url": page + "/entry", "fields": fields }),
        None => json!({ "type": "redirect", "url": page }),
    };
    Ok(joined(
        money(&order, &format!("ord_{}", order.number), units),
        json!({ "handoff": handoff }),
    ))
}

fn give_back(books: &mut Books, order: &Order, call: &Value) -> Result<Value, &'static str> {
    let (reference, units) = (call["refund_reference"].as_str(), units(call));
    let taken = order.attempts.iter().filter(|attempt| attempt.status == Tried::Taken);
    let left = taken.map(|attempt| attempt.units).sum::<i64>() - order.refunded();
    let made = match order.refunds.iter().find(|own| own.reference.as_deref() == reference) {
        Some(known) if known.units == units => known.clone(),
        Some(_) => return Err("conflict"),
        None if units > left => return Err("amount"),
        None if order.short_of_funds => return Err("balance"),
        None => {
            let (charge, status) = (&order.charge().unwrap().id, books.new_refunds);
            books.add_refund(&order.reference, charge, reference, units, status)
        }
    };
    Ok(json!({ "refund": refund(order, &made) }))
}

fn time(text: &Value) -> DateTime<Utc> {
    text.as_str().unwrap().parse().unwrap()
}

/// All is paid out at once. A refund costs nothing, so its row names no fee.
fn movements(order: &Order) -> Vec<Value> {
    let payout = json!({ "id": "po_1", "at": order.at, "bank_reference": "UTR1" });
    let costing = |kind, fee| json!({ "type": kind, "fee": decimal(order, fee), "payout": payout });
    let mut rows: Vec<_> = charges(order).map(|row| joined(row, costing("charge", FEE))).collect();
    for own in order.refunds.iter().filter(|own| own.status != Refunding::Failed) {
        let mut row = match own.status {
            Refunding::Done => json!({ "type": "refund", "payout": payout }),
            _ => json!({ "type": "pending_refund" }),
        };
        row["refund_reference"] = json!(own.reference);
        rows.push(joined(money(order, &own.id, own.units), row));
    }
    for own in order.disputes.iter().filter(|own| own.status == "lost") {
        rows.push(joined(money(order, &own.id, own.units), costing("dispute", DISPUTE_FEE)));
    }
    let reference = order.request.get("reference");
    let dated = |row| joined(row, json!({ "reference": reference, "at": order.at }));
    rows.into_iter().map(dated).collect()
}

fn list(books: &Books, call: &Value) -> Value {
    let period = time(&call["from"])..time(&call["until"]);
    assert!((period.end - period.start).num_days() <= 31, "{call}");
    let within = books.newest_first().into_iter().filter(|order| period.contains(&order.at));
    let rows: Vec<_> = within.flat_map(movements).collect();
    let start = call["cursor"].as_str().map_or(0, |cursor| cursor.parse().unwrap());
    let cursor = (start + PAGE < rows.len()).then(|| (start + PAGE).to_string());
    json!({ "movements": Value::from_iter(rows.into_iter().skip(start).take(PAGE)), "cursor": cursor })
}

pub fn notice(order: &str, about: &str) -> Value {
    json!({ "protocol": 1, "sender": "adapter", "operation": "notice", "reference": order, "about": about })
}

pub fn attempt_event(_: &Books, order: &Order) -> Value {
    notice(&order.reference, "payment")
}

pub fn refund_event(_: &Books, order: &Order, _: &Refund) -> Value {
    notice(&order.reference, "refund")
}

pub fn dispute_event(_: &Books, order: &Order, _: &Dispute) -> Value {
    notice(&order.reference, "dispute")
}
