//! Razorpay's rules and wording, from its documents.

use chrono::{DateTime, Datelike, TimeDelta, Utc};
use serde_json::{Value, json};

use super::{
    Asked,
    books::{Answer, Attempt, Books, Dispute, Order, Refund, Refunding, Tried},
};

/// With its tax.
pub const FEE: i64 = 3539;
pub const TAX: i64 = 540;

pub fn error(status: u16, description: &str) -> Answer {
    let error = json!({ "code": "BAD_REQUEST_ERROR", "description": description, "source": "NA", "step": null, "metadata": [] });
    (status, json!({ "error": error }))
}

fn status(order: &Order) -> &'static str {
    match () {
        () if order.is_cancelled => "cancelled",
        () if order.charge().is_some() => "paid",
        () if order.ends_at < Utc::now() => "expired",
        () => "created",
    }
}

pub fn is_payable(order: &Order) -> bool {
    status(order) == "created"
}

fn link(order: &Order, origin: &str) -> Value {
    let captured = order.attempts.iter().filter(|attempt| attempt.status == Tried::Taken);
    let captured: Vec<_> = captured
        .map(|a| json!({ "payment_id": a.id, "amount": a.units, "status": "captured" }))
        .collect();
    let mut link = order.request.clone();
    let own = json!({
        "id": format!("plink_{:014}", order.number), "status": order.odd_status.unwrap_or(status(order)),
        "short_url": format!("{origin}/page/{}", order.reference), "amount": order.units,
        "amount_paid": order.charge().map_or(0, |_| order.units), "customer": [], "cancelled_at": 0,
        "payments": (!captured.is_empty()).then_some(captured), "created_at": order.at.timestamp(),
    });
    link.as_object_mut().unwrap().extend(own.as_object().unwrap().clone());
    if !order.attempts.is_empty() {
        link["order_id"] = format!("order_{:014}", order.number).into();
    }
    link
}

fn payment(books: &Books, order: &Order, attempt: &Attempt) -> Value {
    let own =
        order.refunds.iter().filter(|r| r.attempt == attempt.id && r.status != Refunding::Failed);
    let (refunded, is_taken) = (own.map(|r| r.units).sum::<i64>(), attempt.status == Tried::Taken);
    let status = match attempt.status {
        Tried::AtTheBank | Tried::Processing => "created",
        Tried::Held => "authorized",
        Tried::Taken if refunded < attempt.units => "captured",
        Tried::Taken | Tried::Returned => "refunded",
        Tried::Declined | Tried::FailedInApp => "failed",
    };
    json!({
        "id": attempt.id, "entity": "payment", "amount": attempt.units, "currency": order.request["currency"],
        "status": status, "captured": is_taken, "amount_refunded": refunded,
        "method": if attempt.status == Tried::FailedInApp { "upi" } else { "card" },
        "error_source": (status == "failed").then_some("customer"),
        "notes": if books.drops_notes { json!([]) } else { order.request["notes"].clone() },
        "fee": is_taken.then_some(FEE), "tax": is_taken.then_some(TAX), "created_at": order.at.timestamp(),
    })
}

fn refund(order: &Order, refund: &Refund) -> Value {
    let status = match refund.status {
        Refunding::Done => "processed",
        Refunding::Failed => "failed",
        _ => "pending",
    };
    json!({
        "id": refund.id, "entity": "refund", "amount": refund.units, "currency": order.request["currency"], "notes": [],
        "payment_id": refund.attempt, "receipt": refund.reference, "status": status, "created_at": order.at.timestamp(),
    })
}

fn dispute(order: &Order, dispute: &Dispute) -> Value {
    json!({
        "id": dispute.id, "payment_id": order.charge().unwrap().id, "amount": dispute.units, "currency": order.request["currency"],
        "amount_deducted": if dispute.status == "lost" { dispute.units } else { 0 }, "phase": "chargeback",
        "status": dispute.status, "respond_by": 1_900_000_000, "created_at": order.at.timestamp(),
    })
}

fn report_row(kind: &str, id: &str, units: i64, currency: &Value, at: DateTime<Utc>) -> Value {
    let (credit, debit, fee, tax) =
        if kind == "payment" { ((units - FEE).max(0), 0, FEE, TAX) } else { (0, units, 0, 0) };
    json!({
        "type": kind, "entity_id": id, "payment_id": null, "dispute_id": null, "amount": units, "currency": currency,
        "credit": credit, "debit": debit, "fee": fee, "tax": tax, "notes": "text", "created_at": at.timestamp(),
        "settlement_id": "setl_1", "settlement_utr": "UTR1",
    })
}

fn report_rows(order: &Order) -> Vec<Value> {
    let row = |kind, id: &str, units, (field, owner): (&str, &str)| {
        let mut row = report_row(kind, id, units, &order.request["currency"], order.at);
        row[field] = owner.into();
        row
    };
    let charges =
        order.charge().map(|a| row("payment", &a.id, a.units, ("order_receipt", &order.reference)));
    let refunds = order.refunds.iter().filter(|refund| refund.status == Refunding::Done);
    let refunds = refunds.map(|r| row("refund", &r.id, r.units, ("payment_id", &r.attempt)));
    let lost = order.disputes.iter().filter(|dispute| dispute.status == "lost");
    let lost =
        lost.map(|d| row("adjustment", &format!("adj_{}", d.id), d.units, ("dispute_id", &d.id)));
    charges.into_iter().chain(refunds).chain(lost).collect()
}

fn collection(asked: &Asked, most: i64, all: impl IntoIterator<Item = Value>) -> Answer {
    let [count, skip, from, to] = [("count", 10), ("skip", 0), ("from", 0), ("to", i64::MAX)]
        .map(|(name, unset)| asked.number(name).unwrap_or(unset));
    if count > most {
        return error(400, "The count may not be greater than the limit.");
    }
    let within =
        all.into_iter().filter(|item| (from..=to).contains(&item["created_at"].as_i64().unwrap()));
    let items: Vec<_> = within.skip(skip as usize).take(count as usize).collect();
    (200, json!({ "entity": "collection", "count": items.len(), "items": items }))
}

pub fn order_of(books: &Books, asked: &Asked) -> Option<String> {
    let id = *asked.parts().get(1).unwrap_or(&"");
    let owns = |order: &&Order| {
        [format!("plink_{:014}", order.number), format!("order_{:014}", order.number)]
            .contains(&id.to_owned())
            || order.attempts.iter().any(|attempt| attempt.id == id)
            || order.refunds.iter().any(|refund| refund.id == id)
            || asked.query.get("reference_id") == Some(&order.reference)
    };
    books.orders.values().find(owns).map(|order| order.reference.clone())
}

/// As the mishaps and limits know it.
pub fn operation(asked: &Asked) -> &'static str {
    match (asked.method.as_str(), &asked.parts()[..]) {
        ("POST", ["payment_links"]) => "POST orders",
        ("POST", [.., "cancel"]) => "POST cancel",
        ("POST", _) => "POST refunds",
        (_, ["payment_links"]) => "GET search",
        (_, ["payment_links", _]) => "GET orders",
        (_, ["orders", ..]) => "GET payments",
        (_, ["refunds", _]) => "GET refund",
        (_, ["payments", _, "refunds"]) => "GET refunds",
        _ => "GET list",
    }
}

pub fn answer(books: &mut Books, asked: &Asked) -> Answer {
    let order = order_of(books, asked).map(|reference| books.orders[&reference].clone());
    let each = |rows: &dyn Fn(&Order) -> Vec<Value>| {
        books.newest_first().into_iter().flat_map(rows).collect::<Vec<_>>()
    };
    let payments = |order: &Order| {
        order.attempts.iter().rev().map(|a| payment(books, order, a)).collect::<Vec<_>>()
    };
    match (asked.method.as_str(), &asked.parts()[..], order) {
        ("POST", ["payment_links"], _) => create(books, asked),
        ("GET", ["payment_links"], order) => {
            let mut links = match () {
                () if books.searches_lag => vec![],
                () if books.ignores_search_filter => {
                    each(&|order| vec![link(order, &asked.origin)])
                }
                () => order.iter().map(|order| link(order, &asked.origin)).collect(),
            };
            links.iter_mut().for_each(|link| link["payments"] = json!([]));
            (200, json!({ "payment_links": links }))
        }
        ("GET", ["payment_links", _], Some(order)) => (200, link(&order, &asked.origin)),
        ("POST", ["payment_links", _, "cancel"], Some(order)) if is_payable(&order) => {
            books.orders.get_mut(&order.reference).unwrap().is_cancelled = true;
            (200, link(&books.orders[&order.reference], &asked.origin))
        }
        ("POST", ["payment_links", _, "cancel"], Some(_)) => {
            error(400, "cannot cancel or expire an expired link")
        }
        ("GET", ["orders", _, "payments"], Some(order)) => {
            (200, json!({ "items": payments(&order) }))
        }
        ("POST", ["payments", id, "refund"], Some(order)) => {
            create_refund(books, &order, id, asked)
        }
        ("GET", ["payments", id, "refunds"], Some(order)) => {
            let own =
                order.refunds.iter().rev().filter(|own| own.attempt == *id && !books.searches_lag);
            collection(asked, 100, own.map(|own| refund(&order, own)))
        }
        ("GET", ["refunds", id], Some(order)) => {
            (200, refund(&order, order.refunds.iter().find(|own| own.id == *id).unwrap()))
        }
        ("GET", ["payments"], _) => collection(asked, 100, each(&payments)),
        ("GET", ["refunds"], _) => {
            collection(asked, 100, each(&|o| o.refunds.iter().map(|r| refund(o, r)).collect()))
        }
        ("GET", ["disputes"], _) => {
            collection(asked, 100, each(&|o| o.disputes.iter().map(|d| dispute(o, d)).collect()))
        }
        ("GET", ["settlements", "recon", "combined"], _) => {
            let month = [asked.number("year"), asked.number("month")];
            let is_then =
                |at: DateTime<Utc>| month == [Some(at.year().into()), Some(at.month().into())];
            let mut rows = each(&|o| if is_then(o.at) { report_rows(o) } else { vec![] });
            let last = books.newest_first().first().map(|order| order.at).filter(|at| is_then(*at));
            rows.extend(books.adjustments.iter().zip(1..).filter_map(|(units, number)| {
                Some(report_row(
                    "adjustment",
                    &format!("adj_{number}"),
                    *units,
                    &json!("INR"),
                    last?,
                ))
            }));
            collection(asked, 1000, rows)
        }
        _ => error(400, "The id provided does not exist"),
    }
}

fn create(books: &mut Books, asked: &Asked) -> Answer {
    let (body, reference) = (&asked.body, asked.body["reference_id"].as_str().unwrap());
    let ends_at = DateTime::from_timestamp(body["expire_by"].as_i64().unwrap(), 0).unwrap();
    let (units, currency) =
        (body["amount"].as_i64().unwrap_or(0), body["currency"].as_str().unwrap());
    if books.most_links.is_some_and(|most| books.orders.len() >= most) {
        let error = json!({ "code": "RATE_LIMIT_EXCEEDED", "description": "test mode limit of 30 reached for payment_link" });
        return (429, json!({ "error": error }));
    }
    let fault = match () {
        () if books.orders.keys().any(|known| known.eq_ignore_ascii_case(reference)) => {
            "payment link with given reference_id already exists"
        }
        () if ends_at <= Utc::now() + TimeDelta::minutes(15) => {
            "timestamp must be atleast 15 minutes in future"
        }
        () if units < 100 && currency == "INR" || units % 10 != 0 && currency == "KWD" => {
            "The amount is invalid"
        }
        () if books.most_units.is_some_and(|most| units > most) => {
            "amount exceeds maximum amount allowed."
        }
        () if body["callback_method"] != "get" || reference.len() > 40 => "The input is invalid",
        () => {
            return (
                200,
                link(
                    books.add(reference, &body["notes"]["cornerstone_id"], body, ends_at),
                    &asked.origin,
                ),
            );
        }
    };
    error(400, fault)
}

fn create_refund(books: &mut Books, order: &Order, id: &str, asked: &Asked) -> Answer {
    let (body, key) = (&asked.body, asked.headers.get("x-refund-idempotency"));
    let attempt = order.attempts.iter().find(|attempt| attempt.id == id).unwrap();
    let (units, receipt) =
        (body["amount"].as_i64().unwrap_or(attempt.units), body["receipt"].as_str());
    let earlier =
        order.refunds.iter().find(|own| receipt.is_some() && own.reference.as_deref() == receipt);
    let is_replay = key.is_some() && !books.forgets_idempotency_keys;
    let left = attempt.units - payment(books, order, attempt)["amount_refunded"].as_i64().unwrap();
    match earlier {
        Some(earlier) if is_replay && earlier.units == units => (200, refund(order, earlier)),
        Some(_) if is_replay => error(
            409,
            "Different request with the same idempotency key has already been processed.",
        ),
        _ if body
            .as_object()
            .unwrap()
            .keys()
            .any(|key| !["amount", "receipt", "speed", "notes"].contains(&key.as_str())) =>
        {
            error(400, "A field is not required")
        }
        _ if attempt.status != Tried::Taken || units > left => {
            error(400, "The refund amount provided is greater than amount captured.")
        }
        Some(_) => error(400, "Duplicate receipt found for this refund request."),
        None if order.short_of_funds => error(400, "Your account does not have enough balance"),
        None => (
            200,
            refund(
                order,
                &books.add_refund(&order.reference, id, receipt, units, books.new_refunds),
            ),
        ),
    }
}

fn event(name: &str, entities: &[(&str, Value)]) -> Value {
    let payload: serde_json::Map<_, _> = entities
        .iter()
        .map(|(name, entity)| ((*name).to_owned(), json!({ "entity": entity })))
        .collect();
    json!({ "entity": "event", "account_id": "acc_1", "event": name, "payload": payload, "created_at": Utc::now().timestamp() })
}

pub fn attempt_event(books: &Books, order: &Order) -> Value {
    let payment = ("payment", payment(books, order, order.attempts.last().unwrap()));
    match order.last_try().unwrap() {
        Tried::Taken if status(order) == "paid" => event(
            "payment_link.paid",
            &[("payment_link", link(order, "https://rzp.example")), payment],
        ),
        Tried::Taken => event("payment.captured", &[payment]),
        Tried::Held | Tried::Returned => event("payment.authorized", &[payment]),
        Tried::AtTheBank | Tried::Processing => event("payment.pending", &[payment]),
        Tried::Declined | Tried::FailedInApp => event("payment.failed", &[payment]),
    }
}

pub fn refund_event(books: &Books, order: &Order, own: &Refund) -> Value {
    let (entity, attempt) =
        (refund(order, own), order.attempts.iter().find(|a| a.id == own.attempt).unwrap());
    let name =
        format!("refund.{}", entity["status"].as_str().unwrap().replace("pending", "created"));
    event(&name, &[("refund", entity), ("payment", payment(books, order, attempt))])
}

pub fn dispute_event(books: &Books, order: &Order, own: &Dispute) -> Value {
    let name = format!("payment.dispute.{}", own.status.replace("open", "created"));
    event(
        &name,
        &[
            ("payment", payment(books, order, order.charge().unwrap())),
            ("dispute", dispute(order, own)),
        ],
    )
}
