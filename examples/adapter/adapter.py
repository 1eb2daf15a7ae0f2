"""A complete adapter for Quoin. docs/adapter.md is the protocol.

It fronts a PRETEND provider, which moves no money and forgets all when it stops. To front a real
one, change each place that is marked CHANGE. It keeps nothing itself: the provider is its database.
"""

import json
import logging
import os
import uuid
from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, datetime
from decimal import Decimal
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from standardwebhooks import Webhook, WebhookVerificationError

import pretend_provider

Json = dict[str, Any]

PORT = int(os.environ.get("PORT", "8700"))
WEBHOOK = Webhook(Path(os.environ.get("SECRET_FILE", "adapter.key")).read_text().strip())
LARGEST_CALL = 65536
IS_DRILL: ContextVar[bool] = ContextVar("is_drill", default=False)

# CHANGE: your provider's address, and this adapter's own. Take MODE from the keys that you use.
PROVIDER_URL = f"http://127.0.0.1:{PORT + 1}"
OWN_URL = f"http://127.0.0.1:{PORT}"
MODE = "test"
DECIMALS = {"USD": 2, "EUR": 2, "JPY": 0}


class Refused(Exception):
    """A certain no, with the protocol's reason. Any other exception means "I do not know"."""


def provider(path: str, body: Json | None = None) -> Json:
    """Every call to the provider goes through here. CHANGE: its log-in, and its words for no."""
    request = Request(PROVIDER_URL + path, None if body is None else json.dumps(body).encode())
    try:
        with urlopen(request, timeout=3) as reply:
            answer: Json = json.load(reply)
    except HTTPError as error:
        answer = {"error": json.load(error)["error"]}
    if IS_DRILL.get():
        raise TimeoutError("a drill")
    if "error" in answer:
        # Only its own words count. A bare 404 may come from a proxy, and raises above.
        reasons = {"no_payment": "unknown_order", "key_reused": "conflict", "too_much": "amount"}
        raise Refused(reasons[answer["error"]])
    return answer


def to_units(call: Json) -> int:
    if call["currency"] not in DECIMALS:
        raise Refused("amount")
    units = Decimal(call["amount"]).scaleb(DECIMALS[call["currency"]])
    if units != int(units):
        raise Refused("amount")
    return int(units)


def money(record: Json) -> Json:
    amount = Decimal(record["units"]).scaleb(-DECIMALS[record["currency"]])
    return {"amount": f"{amount:f}", "currency": record["currency"]}


# CHANGE: from here to OPERATIONS, each function translates one call or one of the provider's records.


def describe(_call: Json) -> Json:
    abilities = ["close", "refund", "disputes", "list", "notices"]
    return {"protocol": 1, "currencies": list(DECIMALS), "abilities": abilities}


def open_order(call: Json) -> Json:
    payment = provider(
        "/payments",
        {
            "key": call["reference"],
            "units": to_units(call),
            "currency": call["currency"],
            "title": call["description"],
            "return_to": call["return_url"],
            "events_to": f"{OWN_URL}/events",
            "note": call["notice_url"],
        },
    )
    handoff = {"type": "redirect", "url": payment["page"]} if payment["state"] == "new" else None
    return {"id": payment["id"], "handoff": handoff} | money(payment)


def status_of(payment: Json) -> Json:
    if payment["state"] == "captured":
        return {"status": "paid", "charges": [{"id": payment["id"]} | money(payment)]}
    return {"status": {"new": "unpaid", "cancelled": "closed"}.get(payment["state"], "pending")}


def look_up(call: Json) -> Json:
    return status_of(provider(f"/payments/{call['reference']}"))


def close(call: Json) -> Json:
    return status_of(provider(f"/payments/{call['reference']}/cancel", {}))


def refund_of(record: Json) -> Json:
    # A state that is not named here raises. `pending` would promise that the provider has accepted it.
    status = {"done": "succeeded", "queued": "pending", "rejected": "failed"}[record["state"]]
    return {"id": record["id"], "refund_reference": record["key"], "status": status} | money(record)


def refund(call: Json) -> Json:
    asked = {"key": call["refund_reference"], "units": to_units(call)}
    return {"refund": refund_of(provider(f"/payments/{call['reference']}/refunds", asked))}


def look_up_refunds(call: Json) -> Json:
    payment = provider(f"/payments/{call['reference']}")
    return {"refunds": [refund_of(record) for record in payment["refunds"]]}


def look_up_disputes(call: Json) -> Json:
    records = provider(f"/payments/{call['reference']}")["chargebacks"]
    return {"disputes": [{"id": it["id"], "status": it["state"]} | money(it) for it in records]}


def movement_of(entry: Json) -> Json:
    return {
        "type": entry["kind"],
        "id": entry["id"],
        "reference": entry["payment_key"],
        "refund_reference": entry["key"] if entry["kind"] == "refund" else None,
        "at": entry["time"],
    } | money(entry)


def list_movements(call: Json) -> Json:
    page = provider("/entries", {"from": call["from"], "to": call["until"], "after": call.get("cursor")})
    return {"movements": [movement_of(entry) for entry in page["entries"]], "cursor": page["next"]}


def pass_event_on(event: Json) -> None:
    """CHANGE: verify your provider's webhook here. Post only to an address from its own record."""
    payment = provider(f"/payments/{int(event['number'])}")
    notice = {"protocol": 1, "sender": "adapter", "operation": "notice", "reference": payment["key"]}
    body = json.dumps(notice | {"about": event["kind"]})
    name, now = f"msg_{uuid.uuid4().hex}", datetime.now(UTC)
    headers = {
        "content-type": "application/json",
        "webhook-id": name,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": WEBHOOK.sign(name, now, body),
    }
    urlopen(Request(payment["note"], body.encode(), headers), timeout=5).close()


OPERATIONS: dict[str, Callable[[Json], Json]] = {
    "describe": describe,
    "open": open_order,
    "look_up": look_up,
    "close": close,
    "refund": refund,
    "look_up_refunds": look_up_refunds,
    "look_up_disputes": look_up_disputes,
    "list": list_movements,
}


def answer_quoin(body: bytes, headers: dict[str, str]) -> tuple[int, Json]:
    try:
        call = WEBHOOK.verify(body, headers)
    except WebhookVerificationError:
        return 401, {}
    operation = OPERATIONS.get(call.get("operation"))
    if operation is None or (call.get("protocol"), call.get("sender")) != (1, "quoin"):
        return 400, {}
    IS_DRILL.set(MODE == "test" and call.get("drill") == "timeout")
    head = {"mode": MODE} | ({"reference": call["reference"]} if "reference" in call else {})
    try:
        return 200, head | operation(call)
    except Refused as refusal:
        return 200, head | {"refused": str(refusal)}


class Handler(BaseHTTPRequestHandler):
    timeout = 10

    def do_POST(self) -> None:
        try:
            length = int(self.headers.get("content-length", "0"))
            body = self.rfile.read(max(0, min(length, LARGEST_CALL)))
            if self.path == "/events":
                pass_event_on(json.loads(body))
                status, answer = 200, Json()
            else:
                status, answer = answer_quoin(body, dict(self.headers))
        except Exception:
            # The provider may have acted, so this is never a no. Quoin asks again.
            logging.exception("the result is unknown")
            status, answer = 502, {}
        reply = json.dumps(answer).encode()
        self.send_response(status)
        self.send_header("content-type", "application/json")
        self.send_header("content-length", str(len(reply)))
        self.end_headers()
        self.wfile.write(reply)


if __name__ == "__main__":
    # CHANGE: delete the pretend provider. Unless Quoin is on this machine, put a TLS proxy in front.
    pretend_provider.start(PORT + 1)
    # A whole class may press Pay at once.
    ThreadingHTTPServer.request_queue_size = 512
    ThreadingHTTPServer(("127.0.0.1", PORT), Handler).serve_forever()
