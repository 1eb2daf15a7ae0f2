//! Purchases and refunds that leave every state and every kind of case in the database.

mod differences;
mod outside_money;

use base64::{Engine, engine::general_purpose::STANDARD};
use serde_json::json;

use super::{Parties, Unfinished};
use crate::support::{
    Learner, Message, World,
    cashfree::{SETTLEMENT, books::Refund, event, notify, payment_event},
    mishap::Mishap,
    operator::Operator,
    payconnect::Notice,
    portal::{Endpoint, KEY, refund_request},
    world::refund_answer,
};

const TWO_DAYS_BACK: &str = "-172800";

pub struct Stories<'a> {
    pub world: &'a World,
    pub parties: &'a Parties,
    /// Each with its account.
    pub payment_requests: Vec<(&'static str, Message)>,
    pub refund_requests: Vec<(&'static str, Message)>,
}

/// A learner, and their payment's reference.
type Buying = (Learner, String);

impl Stories<'_> {
    async fn arrive(&mut self, account: &'static str, currency: &str, amount: &str) -> Buying {
        let email = format!("learner{}@example.com", self.payment_requests.len());
        let request = (self.world.request().priced(currency, amount))
            .with("b_fname", "Test")
            .with("b_email", &email)
            .with("qty-1", "1")
            .with("price-1", amount)
            .with("title-1", "Sécurité au travail");
        self.payment_requests.push((account, request.clone()));
        let learner = self.world.arrive_at(account, request).await;
        let own = format!("SELECT reference FROM payments WHERE unique_id = '{}'", learner.id());
        (learner, self.world.db.column(&own).await.remove(0))
    }

    async fn choose(&mut self, account: &'static str, provider: &str) -> Buying {
        let currency = if provider == "qrph" { "PHP" } else { "INR" };
        let (learner, reference) = self.arrive(account, currency, "1000.00").await;
        learner.choose(provider).await;
        (learner, reference)
    }

    async fn paid(&mut self, account: &'static str, provider: &str) -> String {
        let (learner, order) = self.choose(account, provider).await;
        let at = if provider == "gulf" { &self.parties.telr } else { &self.parties.cashfree };
        at.attempt(&order, "SUCCESS");
        assert_eq!(learner.come_back().await.answer().status(), "100");
        order
    }

    async fn refund(&mut self, account: &'static str, paid: &str, money: &str) -> Message {
        let (currency, amount) = money.split_once(' ').unwrap();
        let request = refund_request(paid, currency, amount);
        let seen = self.world.post_refund(account, &request.signed()).await;
        self.refund_requests.push((account, request));
        refund_answer(&seen).verified(KEY)
    }

    async fn notify(&self, body: impl ToString) {
        notify(&self.world.quoin.url, body).await;
    }

    fn new_refunds(&self, status: &'static str) {
        self.parties.cashfree.inner().books.new_refunds = status;
    }

    pub async fn play(&mut self) -> Unfinished {
        self.new_refunds("SUCCESS");
        self.purchases().await;
        self.refunds().await;
        self.odd_money().await;
        self.holds().await;
        self.disputes().await;
        self.hosted_pages().await;
        self.differences().await;
        self.missed_deadlines().await;
        self.world.outbox_drained().await;
        self.unfinished_work().await
    }

    async fn purchases(&mut self) {
        let (world, parties) = (self.world, self.parties);
        let (erased, _) = self.arrive("acme", "KWD", "18.605").await;
        erased.choose("sandbox").await;
        erased.press("approve").await;
        assert!(world.quoin.run(&["erase", "--email", erased.request.get("b_email")], b"").ok);

        for (currency, amount) in [("USD", "0.00"), ("JPY", "1.50"), ("XXX", "1.00")] {
            self.arrive("acme", currency, amount).await.0.look().await;
        }
        self.choose("acme", "india").await.0.press("cancel").await;
        let (changing, _) = self.choose("acme", "gulf").await;
        changing.choose("sandbox").await;
        changing.press("approve").await;

        parties.finzen.books().loses_init_answers = true;
        let (retrying, _) = self.choose("acme", "upi").await;
        parties.finzen.books().loses_init_answers = false;
        retrying.choose("upi").await;
        parties.finzen.set("Success").call_back().await;
        parties.finzen.books().offer = Some(STANDARD.encode(b"\x89PNG\r\n\x1a\n"));
        self.choose("acme", "upi").await.0.press("cancel").await;
    }

    async fn refunds(&mut self) {
        let (world, cashfree) = (self.world, &self.parties.cashfree);
        let paid = self.paid("acme", "india").await;
        for money in ["INR 10.00", "INR 10.00", "INR 980.01", "USD 1.00", "INR 0.00", "INR 0.005"] {
            self.refund("acme", &paid, money).await;
        }
        let reversed = self.refund("acme", &paid, "INR 30.00").await;
        let reversed = reversed.get("refund_transaction_id");
        self.notify(cashfree.settle_refund(&paid, reversed, "CANCELLED")).await;

        let own = Refund {
            id: "dashboard_1".into(),
            cf_id: 42,
            paise: 5000,
            status: "PENDING",
            charge: None,
        };
        cashfree.change(&paid, |order| order.refunds.push(own));
        self.notify(cashfree.settle_refund(&paid, "dashboard_1", "SUCCESS")).await;

        self.refund("acme", "unknown", "INR 1.00").await;
        let (_, unpaid) = self.arrive("acme", "INR", "5.00").await;
        self.refund("acme", &unpaid, "INR 5.00").await;

        let (_, scanned) = self.choose("acme", "qrph").await;
        Notice::new("CHARGE", &scanned, "SUCCESS").send(&world.quoin.url).await;
        self.refund("acme", &scanned, "PHP 200.00").await;
        Notice::new("REFUND", &scanned, "SUCCESS").send(&world.quoin.url).await;
        let operator = Operator::log_in(world, "acting").await;
        let record = operator.form(&format!("/payments/{scanned}"), "Record refund").await.unwrap();
        assert_eq!(operator.submit(&record.with("amount", "70")).await, "done");
    }

    async fn odd_money(&mut self) {
        let (world, cashfree) = (self.world, &self.parties.cashfree);
        let (learner, wrong) = self.choose("acme", "india").await;
        cashfree.change(&wrong, |order| order.paise = 100);
        cashfree.attempt(&wrong, "SUCCESS");
        learner.come_back().await;
        self.new_refunds("CANCELLED");
        let operator = Operator::log_in(world, "acting").await;
        let back = operator.form(&format!("/payments/{wrong}"), "Refund INR 1.00").await.unwrap();
        assert_eq!(operator.submit(&back).await, "done");
        world.case("refund_failed").await;
        self.new_refunds("SUCCESS");

        let twice = self.paid("acme", "india").await;
        cashfree.change(&twice, |order| order.attempts.push((77, "SUCCESS")));
        self.notify(cashfree.charge_again(&twice)).await;

        let (_, claimed) = self.choose("acme", "india").await;
        self.notify(payment_event(&cashfree.order(&claimed), (78, "SUCCESS"))).await;

        self.notify(event("REFUND_STATUS_WEBHOOK", json!({ "refund": "changed" }))).await;
        self.notify(SETTLEMENT).await;
        let documents = json!({ "cf_payment_id": 77, "order_id": twice, "payment_verification_status": "ACTION_REQUIRED" });
        self.notify(event("PAYMENT_VERIFICATION_UPDATE", documents)).await;
    }

    async fn missed_deadlines(&mut self) {
        let (world, cashfree) = (self.world, &self.parties.cashfree);
        let paid = self.paid("brief", "india").await;
        world.outbox_drained().await;
        self.new_refunds("PENDING");
        let lapsed = self.refund("brief", &paid, "INR 11.00").await;
        self.refund("brief", &paid, "INR 12.00").await;
        self.new_refunds("SUCCESS");

        world.portal.set(Endpoint::Down);
        self.arrive("brief", "INR", "5.00").await;
        let unheard = self.paid("brief", "india").await;
        let late = [self.choose("brief", "india").await, self.choose("strict", "india").await];
        late.iter().for_each(|(_, order)| drop(cashfree.attempt(order, "PENDING")));
        world.deadline_passed(&late[1].0).await;
        world.case("webhook_undelivered").await;
        world.db.shift_times(TWO_DAYS_BACK, Some(&unheard)).await;
        world.db.wait_for("webhooks WHERE state = 'abandoned'").await;
        world.portal.set(Endpoint::Up);

        for (_, order) in &late {
            self.notify(cashfree.attempt(order, "SUCCESS").unwrap()).await;
        }
        world.db.wait_for("refunds WHERE origin = 'late_payment' AND state = 'succeeded'").await;
        let settled = cashfree.settle_refund(&paid, lapsed.get("refund_transaction_id"), "SUCCESS");
        self.notify(settled).await;
        assert_eq!(self.refund("brief", &paid, "INR 11.00").await.status(), "100");
        world.outbox_drained().await;
        world.db.shift_times(TWO_DAYS_BACK, Some(&paid)).await;
        world.case("refund_unresolved").await;
    }

    /// The mishaps stay in force, so that all of this is still unfinished at the stop.
    async fn unfinished_work(&mut self) -> Unfinished {
        let Parties { cashfree, telr, portal, .. } = self.parties;
        let (at_cashfree, at_telr) =
            (self.paid("acme", "india").await, self.paid("acme", "gulf").await);
        self.world.outbox_drained().await;
        portal.set(Endpoint::Down);
        self.paid("acme", "india").await;
        let webhook = self.payment_requests.last().unwrap().1.id().to_owned();

        let (waiting, running) = self.choose("acme", "india").await;
        cashfree.attempt(&running, "PENDING");
        waiting.come_back().await;
        let (paying, order) = self.choose("acme", "india").await;

        self.new_refunds("PENDING");
        let accepted = self.refund("acme", &at_cashfree, "INR 21.00").await;
        telr.suffer("POST", Mishap::ServerError);
        self.choose("acme", "gulf").await;
        let sent = self.refund("acme", &at_telr, "INR 22.00").await;
        cashfree.suffer("POST refunds", Mishap::Unauthorised);
        let queued = self.refund("acme", &at_cashfree, "INR 23.00").await;
        Unfinished {
            order: (order, paying.id().into()),
            refund_requests: [accepted, sent, queued].map(|answer| answer.id().into()).into(),
            webhook,
        }
    }
}
