//! Hyperswitch's rules and wording, from its source and its OpenAPI file.

use chrono::{DateTime, SecondsFormat, TimeDelta, Utc};
use serde_json::{Value, json};

use super::{
    Asked,
    books::{Answer, Books, Dispute, Order, Refund, Refunding, Tried},
};

pub const PROFILE: &str = "pro_quoin";

pub fn error(status: u16, code: &str, message: &str) -> Answer {
    (status, json!({ "error": { "type": "invalid_request", "message": message, "code": code } }))
}

fn stamp(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::Millis, true)
}

/// The link's end changes nothing here.
fn status(order: &Order) -> &'static str {
    order.odd_status.unwrap_or(match order.last_try() {
        _ if order.is_cancelled => "cancelled",
        None => "requires_payment_method",
        Some(Tried::AtTheBank) => "requires_customer_action",
        Some(Tried::Processing) => "processing",
        Some(Tried::Held) => "requires_capture",
        Some(Tried::Taken) => "succeeded",
        Some(_) => "failed",
    })
}

pub fn is_payable(books: &Books, order: &Order) -> bool {
    let may_retry = status(order) == "failed" && books.allows_manual_retries;
    (may_retry || status(order) == "requires_payment_method") && Utc::now() < order.ends_at
}

fn payment(books: &Books, order: &Order, origin: &str) -> Value {
    let disputes: Vec<_> = order.disputes.iter().map(|own| dispute_in_brief(order, own)).collect();
    json!({
        "payment_id": order.reference, "merchant_id": "m1", "profile_id": order.request["profile_id"], "status": status(order),
        "amount": order.units, "net_amount": order.units + books.surcharge, "amount_capturable": 0,
        "amount_received": order.charge().map(|charge| charge.units), "currency": order.request["currency"],
        "payment_method": order.last_try().map(|_| "card"), "attempt_count": order.attempts.len().max(1),
        "client_secret": format!("{}_secret_1", order.reference), "return_url": order.request["return_url"],
        "manual_retry_allowed": (books.allows_manual_retries && status(order) == "failed").then_some(true),
        "created": stamp(order.at), "expires_on": stamp(order.ends_at), "disputes": (!disputes.is_empty()).then_some(disputes),
        "payment_link": { "link": format!("{origin}/page/{}?locale={}", order.reference, order.language), "payment_link_id": format!("plink_{}", order.number) },
    })
}

fn refund(order: &Order, refund: &Refund) -> Value {
    let (status, code) = match refund.status {
        Refunding::Pending => ("pending", None),
        Refunding::Done => ("succeeded", None),
        Refunding::InReview => ("review", None),
        Refunding::Failed => ("failed", Some("charge_expired")),
        Refunding::TimedOut => ("failed", Some("TIMEOUT")),
    };
    json!({
        "refund_id": refund.reference.as_ref().unwrap_or(&refund.id), "payment_id": order.reference, "amount": refund.units,
        "currency": order.request["currency"], "status": status, "error_code": code, "connector": "stripe", "created_at": stamp(order.at),
    })
}

fn dispute_in_brief(order: &Order, dispute: &Dispute) -> Value {
    json!({
        "dispute_id": dispute.id, "dispute_stage": "dispute", "dispute_status": format!("dispute_{}", dispute.status.replace("open", "opened")),
        "connector_status": dispute.status, "connector_dispute_id": "dp_1", "challenge_required_by": "2030-03-17T17:46:40.000Z", "created_at": stamp(order.at),
    })
}

fn dispute(order: &Order, own: &Dispute) -> Value {
    let mut entity = dispute_in_brief(order, own);
    let more = json!({
        "payment_id": order.reference, "attempt_id": format!("{}_1", order.reference), "amount": own.units.to_string(),
        "currency": order.request["currency"], "connector": "stripe", "profile_id": order.request["profile_id"],
    });
    entity.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    entity
}

pub fn order_of(books: &Books, asked: &Asked) -> Option<String> {
    let id = asked.body["payment_id"].as_str().or(asked.parts().get(1).copied())?;
    let owns = |order: &&Order| {
        order.refunds.iter().any(|refund| refund.reference.as_deref() == Some(id))
            || order.disputes.iter().any(|dispute| dispute.id == id)
    };
    books
        .orders
        .get(id)
        .or_else(|| books.orders.values().find(owns))
        .map(|order| order.reference.clone())
}

/// As the mishaps and limits know it.
pub fn operation(asked: &Asked) -> &'static str {
    match (asked.method.as_str(), &asked.parts()[..]) {
        (_, ["refunds", "list"]) => "GET refunds",
        (_, [_, "list"]) => "GET list",
        ("POST", ["payments"]) => "POST orders",
        ("POST", ["refunds"]) => "POST refunds",
        ("POST", _) => "POST cancel",
        (_, ["refunds", _]) => "GET refund",
        (_, ["disputes", _]) => "GET dispute",
        _ => "GET orders",
    }
}

pub fn answer(books: &mut Books, asked: &Asked) -> Answer {
    let order = order_of(books, asked).map(|reference| books.orders[&reference].clone());
    match (asked.method.as_str(), &asked.parts()[..], order) {
        ("POST", ["payments"], None) => create(books, asked),
        ("POST", ["payments"], Some(_)) => {
            error(400, "HE_01", "The payment with the specified payment_id already exists")
        }
        ("GET", ["payments", "list"], _) => list_payments(books, asked),
        ("GET", ["payments", _], Some(order)) => (200, payment(books, &order, &asked.origin)),
        ("POST", ["payments", _, "cancel"], Some(order))
            if status(&order).starts_with("requires_") =>
        {
            books.orders.get_mut(&order.reference).unwrap().is_cancelled = true;
            (200, payment(books, &books.orders[&order.reference], &asked.origin))
        }
        ("POST", ["payments", _, "cancel"], Some(_)) => {
            error(400, "IR_16", "You cannot cancel this payment")
        }
        ("POST", ["refunds"], Some(order)) => create_refund(books, &order, &asked.body),
        ("POST", ["refunds", "list"], _) => list_refunds(books, &asked.body),
        ("GET", ["refunds", _], _) if books.searches_lag => {
            error(404, "HE_02", "Business profile with the given id does not exist")
        }
        ("GET", ["refunds", id], Some(order)) => (
            200,
            refund(
                &order,
                order.refunds.iter().find(|own| own.reference.as_deref() == Some(id)).unwrap(),
            ),
        ),
        ("GET", ["refunds", _], None) => {
            error(404, "HE_02", "Refund does not exist in our records.")
        }
        ("GET", ["disputes", "list"], _) => list_disputes(books, asked),
        ("GET", ["disputes", _], Some(order)) => (200, dispute(&order, &order.disputes[0])),
        (_, ["payments" | "refunds" | "disputes", ..], _) => {
            error(404, "HE_02", "Payment does not exist in our records")
        }
        _ => error(404, "IR_02", "Unrecognized request URL"),
    }
}

fn create(books: &mut Books, asked: &Asked) -> Answer {
    let (body, seconds) = (&asked.body, asked.body["session_expiry"].as_i64().unwrap_or(900));
    if body["profile_id"] != PROFILE {
        return error(404, "HE_02", "Business profile with the given id does not exist");
    }
    if books.most_units.is_some_and(|most| body["amount"].as_i64() > Some(most)) {
        return error(400, "IR_06", "amount should not be more than the limit");
    }
    let is_valid = body["payment_link"] == true
        && (60..=7_890_000).contains(&seconds)
        && body["amount"].as_i64().is_some_and(|units| units <= 999_999_999)
        && body["return_url"].as_str().is_some_and(|url| url.len() <= 255);
    if !is_valid {
        return error(400, "IR_06", "Invalid value provided");
    }
    let (id, ends_at) =
        (body["payment_id"].as_str().unwrap(), Utc::now() + TimeDelta::seconds(seconds));
    books.add(id, &body["metadata"]["cornerstone_id"], body, ends_at).language =
        asked.headers["accept-language"].clone();
    (200, payment(books, &books.orders[id], &asked.origin))
}

/// The duplicate is the last thing that it checks for.
fn create_refund(books: &mut Books, order: &Order, body: &Value) -> Answer {
    let Some(charge) =
        order.charge().filter(|_| ["succeeded", "partially_captured"].contains(&status(order)))
    else {
        return error(400, "IR_14", "This Payment could not be refund");
    };
    let (units, id) = (body["amount"].as_i64().unwrap_or(charge.units), body["refund_id"].as_str());
    let status = if order.short_of_funds { Refunding::InReview } else { books.new_refunds };
    match () {
        () if units > charge.units - order.refunded() => {
            error(400, "IR_13", "The refund amount exceeds the amount captured")
        }
        () if order.refunds.len() > 10 => error(400, "IR_12", "Reached maximum refund attempts"),
        () if order.refunds.iter().any(|own| own.reference.as_deref() == id) => {
            error(400, "HE_01", "Duplicate refund request")
        }
        () => {
            (200, refund(order, &books.add_refund(&order.reference, &charge.id, id, units, status)))
        }
    }
}

/// Every bound is inclusive, and there is no filter by profile.
fn list_payments(books: &Books, asked: &Asked) -> Answer {
    let limit = asked.number("limit").unwrap_or(10);
    if limit > 100
        || asked
            .query
            .keys()
            .any(|name| !["limit", "created.gte", "created.lte"].contains(&name.as_str()))
    {
        return error(400, "IR_06", "Query deserialize error");
    }
    let [from, to] = ["created.gte", "created.lte"]
        .map(|name| asked.query[name].parse::<DateTime<Utc>>().unwrap());
    let within = books.newest_first().into_iter().filter(|order| (from..=to).contains(&order.at));
    let data: Vec<_> =
        within.take(limit as usize).map(|order| payment(books, order, &asked.origin)).collect();
    (200, json!({ "size": data.len(), "data": data }))
}

fn list_disputes(books: &Books, asked: &Asked) -> Answer {
    let [offset, limit] = [("offset", 0), ("limit", 10)]
        .map(|(name, unset)| asked.number(name).unwrap_or(unset) as usize);
    let is_wanted = |order: &&Order| {
        asked.query.get("profile_id").is_none_or(|id| order.request["profile_id"] == **id)
    };
    let orders = books.newest_first().into_iter().filter(is_wanted);
    let all = orders.flat_map(|order| order.disputes.iter().map(|own| dispute(order, own)));
    (200, all.skip(offset).take(limit.min(100)).collect())
}

fn list_refunds(books: &Books, body: &Value) -> Answer {
    let time = |name: &str| body[name].as_str().map(|text| text.parse::<DateTime<Utc>>().unwrap());
    let is_wanted = |order: &&Order| {
        body["payment_id"].as_str().is_none_or(|id| id == order.reference)
            && body.get("profile_id").is_none_or(|id| *id == order.request["profile_id"])
            && time("start_time").is_none_or(|start| start <= order.at)
            && time("end_time").is_none_or(|end| order.at <= end)
    };
    let orders = books.newest_first().into_iter().filter(is_wanted);
    let all: Vec<_> =
        orders.flat_map(|order| order.refunds.iter().map(|own| refund(order, own))).collect();
    let [offset, limit] = [("offset", 0), ("limit", 10)]
        .map(|(name, unset)| body[name].as_u64().unwrap_or(unset) as usize);
    let data: Vec<_> = all.iter().skip(offset).take(limit.min(100)).collect();
    (200, json!({ "count": data.len(), "total_count": all.len(), "data": data }))
}

fn event(name: &str, kind: &str, object: Value) -> Value {
    let body = json!({ "merchant_id": "m1", "event_id": "evt_1", "event_type": name, "content": { "type": kind, "object": object }, "timestamp": stamp(Utc::now()) });
    crate::support::transcribe(
        "hyperswitch",
        &json!({ "method": "POST", "path": "webhook", "body": body }),
    );
    body
}

pub fn attempt_event(books: &Books, order: &Order) -> Value {
    let name = match status(order) {
        "requires_customer_action" => "action_required".to_owned(),
        "requires_capture" => "payment_authorized".to_owned(),
        "partially_captured" => "payment_captured".to_owned(),
        other => format!("payment_{other}"),
    };
    event(&name, "payment_details", payment(books, order, "https://hyperswitch.example"))
}

pub fn refund_event(_: &Books, order: &Order, own: &Refund) -> Value {
    let name = if own.status == Refunding::Done { "refund_succeeded" } else { "refund_failed" };
    event(name, "refund_details", refund(order, own))
}

pub fn dispute_event(_: &Books, order: &Order, own: &Dispute) -> Value {
    let entity = dispute(order, own);
    event(entity["dispute_status"].as_str().unwrap(), "dispute_details", entity.clone())
}
