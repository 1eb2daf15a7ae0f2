//! The story of one learner's purchase. Its pauses are the delays being simulated.

use std::time::Instant;

use futures_util::future::join_all;
use rand::{RngExt, seq::IndexedRandom};
use serde_json::Value;
use tokio::time::sleep_until;
use url::Url;

use super::{
    WINDOW,
    refund::{Plan, Wish},
    stage::Actor,
    transaction::{Transaction, rupees},
};
use crate::support::{hosted::Kind, http, learner::post_form, portal::KEY};

/// Words in capitals are attempts at the provider. These pay promptly, and never cancel.
const PROMPT_SCRIPTS: [&str; 6] = [
    "SUCCESS return",
    "SUCCESS return return",
    "SUCCESS",
    "return SUCCESS",
    "FAILED return SUCCESS return",
    "PENDING return SUCCESS",
];
const OTHER_SCRIPTS: [&str; 10] = [
    "SUCCESS cancel",
    "PENDING return FAILED",
    "PENDING cancel SUCCESS",
    "PENDING cancel FAILED",
    "cancel SUCCESS",
    "PENDING deadline SUCCESS return",
    "PENDING deadline SUCCESS",
    "cutoff SUCCESS return",
    "return USER_DROPPED",
    "leave",
];
const PRESSES_OF_PAY: usize = 5;

/// Why the learner did not pay, as the learner would tell it.
#[derive(Clone, Copy, PartialEq)]
pub enum Unpaid {
    NoCheckoutPage,
    NoOrder,
    Cancelled,
    /// The provider no longer took an attempt at that moment.
    OrderClosed(Instant),
    DeclinedOrLeft,
}

pub struct Purchase {
    pub payment: Transaction,
    pub is_spared: bool,
    page: String,
    /// The one that the learner was shown.
    pub order: Option<String>,
    pub unpaid: Option<Unpaid>,
    pub wishes: Vec<Wish>,
}

impl Purchase {
    /// Takes the learner as far as the provider, if they can get there.
    pub async fn begin(learner: &mut Actor) -> Self {
        let (paise, account) = (learner.rng.random_range(1_000..500_000), learner.account);
        let mut request =
            learner.stage.portal.payment_request().with("unique_id", &learner.purchase);
        if learner.stage.gateway.is(Kind::Adapter) {
            request = request.with("b_fname", &learner.purchase);
        }
        let currency = if learner.stage.gateway.payconnect().is_some() { "PHP" } else { "INR" };
        let (form, sent_at) = (request.priced(currency, &rupees(paise)).signed(), Instant::now());
        let arrive = |url: &str| post_form(&format!("{url}/accounts/{account}/pay"), form.clone());
        let arrived = learner.send(arrive).await;
        let mut purchase = Self {
            payment: Transaction::new(&learner.purchase, paise, sent_at),
            is_spared: learner.is_spared,
            page: String::new(),
            order: None,
            unpaid: Some(Unpaid::NoCheckoutPage),
            wishes: vec![],
        };
        if let Some(arrived) = arrived {
            purchase.page = Url::parse(arrived.header("location")).unwrap().path().into();
            if let Some(scanned) = learner.stage.gateway.scanned().cloned() {
                let look = |url: &str| http().get(format!("{url}{}", purchase.page));
                let Some(page) = learner.send(look).await else { return purchase };
                scanned.recognise(&page, &learner.purchase);
            }
            purchase.order = get_order(learner, &purchase.page, "").await;
            purchase.unpaid = Some(Unpaid::NoOrder);
        }
        purchase
    }

    /// If money is taken, this ends when the portal has decided.
    pub async fn pay(&mut self, learner: &mut Actor) {
        let (Some(mut order), page) = (self.order.clone(), &self.page) else { return };
        let scripts = if learner.is_unlucky(0.55) { &OTHER_SCRIPTS[..] } else { &PROMPT_SCRIPTS };
        let script = *scripts.choose(&mut learner.rng).unwrap();
        let mut unpaid = script.contains("cancel").then_some(Unpaid::Cancelled);
        let mut needs_an_order = false;
        for step in script.split(' ') {
            learner.pause(500).await;
            if needs_an_order && step == "SUCCESS" {
                let Some(next) = get_order(learner, page, &order).await else {
                    unpaid = Some(Unpaid::NoOrder);
                    break;
                };
                order = next;
            }
            // There a failure ends the order.
            needs_an_order |= step == "FAILED" && learner.stage.gateway.is(Kind::Hyperswitch);
            let seen = match step {
                "return" => learner.send(|url| http().get(format!("{url}{page}/return"))).await,
                "cancel" => {
                    learner.send(|url| post_form(&format!("{url}{page}"), "action=cancel")).await
                }
                "cutoff" | "deadline" => {
                    let early = if step == "cutoff" { WINDOW / 6 } else { WINDOW / 30 };
                    sleep_until((self.payment.deadline - early).into()).await;
                    None
                }
                "leave" => None,
                status => {
                    match learner.stage.gateway.attempt(&order, status) {
                        Some(Value::Null) => {}
                        Some(event) => learner.notify(&event),
                        None => unpaid = unpaid.or(Some(Unpaid::OrderClosed(Instant::now()))),
                    }
                    None
                }
            };
            // The browser may be closed before it gets there.
            if let Some(answer) = seen.and_then(|seen| seen.carried())
                && !learner.is_unlucky(0.2)
            {
                self.payment.tell(answer.verified(KEY));
            }
        }
        if learner.stage.gateway.order(self.order.insert(order)).is_paid {
            self.unpaid = None;
            self.payment.decided(&learner.stage.portal).await;
        } else {
            self.unpaid = unpaid.or(Some(Unpaid::DeclinedOrLeft));
        }
    }

    /// Up to three refunds, which overlap. Together the three would exceed the payment.
    pub async fn refund(&mut self, learner: &mut Actor, plan: Plan) {
        let is_enrolled = self.payment.counts_as_success(&learner.stage.portal);
        let Some(order) = self.order.as_ref().filter(|_| is_enrolled) else { return };
        let count = match plan {
            Plan::NoRefund => 0,
            Plan::Ordinary => learner.rng.random_range(1..=3),
            _ => 1,
        };
        let wishes = [3, 2, 4][..count]
            .iter()
            .map(|share| Wish::play(learner.companion(), order, self.payment.paise / share, plan));
        self.wishes = join_all(wishes.collect::<Vec<_>>()).await;
    }
}

async fn get_order(learner: &mut Actor, page: &str, other_than: &str) -> Option<String> {
    for _ in 0..PRESSES_OF_PAY {
        learner.send(|url| post_form(&format!("{url}{page}"), "action=pay")).await;
        let seen = learner.send(|url| http().get(format!("{url}{page}"))).await;
        let shown = seen.and_then(|seen| learner.stage.gateway.order_on(&seen));
        if let Some(order) = shown.filter(|order| order != other_than) {
            return Some(order);
        }
        learner.pause(500).await;
    }
    None
}
