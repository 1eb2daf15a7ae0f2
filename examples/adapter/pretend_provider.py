"""A PRETEND payment provider for the example adapter. It moves no money, and keeps all in memory."""

import html
import json
from contextlib import suppress
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Lock, Thread
from typing import Any
from urllib.request import urlopen

Json = dict[str, Any]

PAGE_SIZE = 3
LOCK = Lock()
# By key, and again by number.
PAYMENTS: dict[str, Json] = {}
ENTRIES: list[Json] = []


def book(kind: str, record: Json, payment: Json) -> None:
    entry = {name: record[name] for name in ("id", "key", "units", "currency")}
    time = datetime.now(UTC).isoformat()
    ENTRIES.append(entry | {"kind": kind, "payment_key": payment["key"], "time": time})
    event = {"number": payment["number"], "kind": "refund" if kind == "refund" else "payment"}
    Thread(target=tell, args=(payment["events_to"], event), daemon=True).start()


def tell(url: str, event: Json) -> None:
    with suppress(OSError):
        urlopen(url, json.dumps(event).encode(), timeout=10).close()


def create(asked: Json, host: str) -> Json:
    if payment := PAYMENTS.get(asked["key"]):
        is_same = all(payment[name] == asked[name] for name in ("units", "currency"))
        return payment if is_same else {"error": "key_reused"}
    number = len(PAYMENTS)
    payment = asked | {"number": number, "id": f"pay_{number}", "state": "new", "refunds": [], "chargebacks": []}
    payment["page"] = f"http://{host}/pages/{asked['key']}"
    PAYMENTS[asked["key"]] = PAYMENTS[str(number)] = payment
    return payment


def refund(payment: Json, asked: Json) -> Json:
    refunds: list[Json] = payment["refunds"]
    if known := next((it for it in refunds if it["key"] == asked["key"]), None):
        return known if known["units"] == asked["units"] else {"error": "key_reused"}
    left = payment["units"] - sum(it["units"] for it in refunds)
    if payment["state"] != "captured" or asked["units"] > left:
        return {"error": "too_much"}
    refunds.append(asked | {"id": f"re_{len(ENTRIES)}", "state": "done", "currency": payment["currency"]})
    book("refund", refunds[-1], payment)
    return refunds[-1]


def entries(asked: Json) -> Json:
    start, end = (datetime.fromisoformat(asked[name]) for name in ("from", "to"))
    found = [it for it in ENTRIES if start <= datetime.fromisoformat(it["time"]) < end]
    first = int(asked["after"] or 0)
    last = first + PAGE_SIZE
    return {"entries": found[first:last], "next": str(last) if last < len(found) else None}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        self.do_POST()

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers.get("content-length", "0")))
        with LOCK:
            match self.path.split("/")[1:]:
                case ["payments"]:
                    self.send_json(create(json.loads(body), self.headers["host"]))
                case ["entries"]:
                    self.send_json(entries(json.loads(body)))
                case ["payments", key] if key in PAYMENTS:
                    self.send_json(PAYMENTS[key])
                case ["payments", key, "refunds"] if key in PAYMENTS:
                    self.send_json(refund(PAYMENTS[key], json.loads(body)))
                case ["payments", key, "cancel"] if key in PAYMENTS:
                    if PAYMENTS[key]["state"] == "new":
                        PAYMENTS[key]["state"] = "cancelled"
                    self.send_json(PAYMENTS[key])
                case ["pages", key] if key in PAYMENTS:
                    self.serve_page(PAYMENTS[key])
                case _:
                    self.send_json({"error": "no_payment"})

    def serve_page(self, payment: Json) -> None:
        if self.command == "GET":
            title = html.escape(payment["title"])
            page = f"<h1>A pretend provider</h1><p>{title}<p>No money moves.<form method=post><button>Pay</button>"
            return self.send(200, "content-type", "text/html; charset=utf-8", page)
        if payment["state"] == "new":
            payment["state"] = "captured"
            book("charge", payment, payment)
        return self.send(303, "location", payment["return_to"], "")

    def send_json(self, answer: Json) -> None:
        self.send(400 if "error" in answer else 200, "content-type", "application/json", json.dumps(answer))

    def send(self, status: int, header: str, value: str, body: str) -> None:
        self.send_response_only(status)
        self.send_header(header, value)
        self.end_headers()
        self.wfile.write(body.encode())


def start(port: int) -> None:
    ThreadingHTTPServer.request_queue_size = 512
    Thread(target=ThreadingHTTPServer(("127.0.0.1", port), Handler).serve_forever, daemon=True).start()
