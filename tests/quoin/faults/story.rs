//! One learner's purchase and its refunds, with every message at risk. Pauses here are part of
//! the story: they are the delays being simulated.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use futures_util::future::join_all;
use rand::{RngExt, rngs::StdRng, seq::IndexedRandom};
use reqwest::RequestBuilder;
use serde_json::Value;
use tokio::{
    task::JoinSet,
    time::{sleep, sleep_until},
};

use super::WINDOW;
use crate::support::{
    Message, Seen,
    cashfree::{Cashfree, SECRET, order_on, webhook},
    http,
    learner::post_form,
    portal::{KEY, Portal, refund_request},
    world::refund_answer,
};

pub struct Stage {
    pub urls: Vec<String>,
    pub portal: Portal,
    pub cashfree: Cashfree,
}

/// A payment or a refund request in Cornerstone's books.
#[derive(Debug)]
pub struct Transaction {
    pub id: String,
    pub paise: i64,
    pub deadline: Instant,
    /// By return or by answer.
    told: Vec<(Instant, Message)>,
}

impl Transaction {
    /// Everything that Cornerstone heard of it, webhooks included, in order.
    pub fn heard(&self, portal: &Portal) -> Vec<(Instant, Message)> {
        let webhooks = portal.attempts(&self.id).into_iter().filter(|hook| hook.accepted);
        let mut heard: Vec<_> =
            webhooks.map(|hook| (hook.at, hook.fields)).chain(self.told.clone()).collect();
        heard.sort_by_key(|(at, _)| *at);
        heard
    }

    /// Cornerstone goes by the first final word within the window.
    pub fn counts_as_success(&self, portal: &Portal) -> bool {
        let first = self.heard(portal).into_iter().find(|(_, message)| message.status() != "300");
        first.is_some_and(|(at, message)| message.status() == "100" && at < self.deadline)
    }
}

pub struct Story {
    pub payment: Transaction,
    /// For each refund that an administrator wanted, the requests that were made for it.
    pub refunds: Vec<Vec<Transaction>>,
    stage: Arc<Stage>,
    rng: StdRng,
    account: &'static str,
    notices: JoinSet<()>,
}

fn rupees(paise: i64) -> String {
    format!("{}.{:02}", paise / 100, paise % 100)
}

async fn reply(request: RequestBuilder) -> Option<Seen> {
    let reply = request.send().await.ok().filter(|reply| reply.status() != 503)?;
    assert!(reply.status().as_u16() < 400, "{} from {}", reply.status(), reply.url());
    Some(Seen {
        status: reply.status(),
        headers: reply.headers().clone(),
        body: reply.text().await.ok()?,
    })
}

impl Story {
    pub async fn play(stage: Arc<Stage>, mut rng: StdRng) -> Self {
        let paise = rng.random_range(1_000..500_000);
        let request = stage.portal.payment_request().priced("INR", &rupees(paise));
        let payment =
            Transaction { id: request.id().into(), paise, deadline: Instant::now(), told: vec![] };
        let account = if rng.random() { "acme" } else { "strict" };
        let mut story =
            Self { payment, refunds: vec![], stage, rng, account, notices: JoinSet::new() };
        if let Some(order) = story.buy(&request).await {
            story.pause(1500).await;
            if story.payment.counts_as_success(&story.stage.portal) && story.rng.random_bool(0.5) {
                // The last would exceed the payment.
                for share in [paise / 3, paise / 2, paise / 4]
                    .into_iter()
                    .take(story.rng.random_range(1..=3))
                {
                    story.refund(&order, share).await;
                }
            }
        }
        std::mem::take(&mut story.notices).join_all().await;
        story
    }

    async fn pause(&mut self, most_ms: u64) {
        sleep(Duration::from_millis(self.rng.random_range(0..most_ms))).await;
    }

    /// Sends to either instance, or to both at once, until one answers or patience ends.
    async fn send(&mut self, request: impl Fn(&str) -> RequestBuilder) -> Option<Seen> {
        for _ in 0..3 {
            let copies = if self.rng.random_bool(0.25) { 2 } else { 1 };
            let targets: Vec<_> = self.stage.urls.sample(&mut self.rng, copies).collect();
            if let Some(seen) = join_all(targets.into_iter().map(|url| reply(request(url))))
                .await
                .into_iter()
                .flatten()
                .next()
            {
                return Some(seen);
            }
        }
        None
    }

    /// Gives the order, if money was taken for it.
    async fn buy(&mut self, request: &Message) -> Option<String> {
        let account = self.account;
        let arrived = self
            .send(|url| post_form(&format!("{url}/accounts/{account}/pay"), request.signed()))
            .await;
        self.payment.deadline = Instant::now() + WINDOW;
        let page = format!("/checkout/{}", arrived?.header("location").rsplit('/').next()?);
        let mut order = None;
        for _ in 0..3 {
            self.send(|url| post_form(&format!("{url}{page}"), "action=pay")).await;
            order = self
                .send(|url| http().get(format!("{url}{page}")))
                .await
                .and_then(|seen| order_on(&seen));
            if order.is_some() {
                break;
            }
        }
        let order = order?;
        let scripts = [
            "SUCCESS return",
            "SUCCESS return return",
            "SUCCESS",
            "SUCCESS",
            "FAILED return SUCCESS return",
            "SUCCESS cancel",
            "PENDING return SUCCESS",
            "PENDING return FAILED",
            "PENDING cancel SUCCESS",
            "PENDING cancel FAILED",
            "cancel SUCCESS",
            "PENDING deadline SUCCESS return",
            "cutoff SUCCESS return",
            "return USER_DROPPED",
        ];
        for step in scripts.choose(&mut self.rng).unwrap().split(' ') {
            self.pause(700).await;
            let seen = match step {
                "return" => self.send(|url| http().get(format!("{url}{page}/return"))).await,
                "cancel" => {
                    self.send(|url| post_form(&format!("{url}{page}"), "action=cancel")).await
                }
                "cutoff" | "deadline" => {
                    let early = if step == "cutoff" { WINDOW / 6 } else { WINDOW / 30 };
                    sleep_until((self.payment.deadline - early).into()).await;
                    continue;
                }
                status => {
                    let event = self.stage.cashfree.attempt(&order, status);
                    event.into_iter().for_each(|event| self.notify(event));
                    continue;
                }
            };
            // The browser may be closed before it gets there.
            if let Some(answer) =
                seen.and_then(|seen| seen.carried()).filter(|_| self.rng.random_bool(0.8))
            {
                self.payment.told.push((Instant::now(), answer.verified(KEY)));
            }
        }
        (self.stage.cashfree.order(&order).status == "PAID").then_some(order)
    }

    /// Drops, repeats and delays a notice, which also reorders it. None is retried.
    fn notify(&mut self, event: Value) {
        for _ in 0..*[0, 1, 1, 2].choose(&mut self.rng).unwrap() {
            let most_ms = if self.rng.random_bool(0.3) { 6000 } else { 100 };
            let delay = Duration::from_millis(self.rng.random_range(0..most_ms));
            let request =
                webhook(self.stage.urls.choose(&mut self.rng).unwrap(), SECRET, event.to_string());
            self.notices.spawn(async move {
                sleep(delay).await;
                reply(request).await;
            });
        }
    }

    /// An administrator asks for a refund, and asks once more if the portal shows it as failed.
    async fn refund(&mut self, order: &str, paise: i64) {
        let (mut requests, account) = (vec![], self.account);
        for _ in 0..2 {
            let request = refund_request(order, "INR", &rupees(paise));
            let seen = self
                .send(|url| {
                    http().post(format!("{url}/accounts/{account}/refund?{}", request.signed()))
                })
                .await;
            let answer = seen
                .filter(|_| self.rng.random_bool(0.8))
                .map(|seen| refund_answer(&seen).verified(KEY));
            let told = answer.map(|answer| (Instant::now(), answer)).into_iter().collect();
            let asked = Transaction {
                id: request.id().into(),
                paise,
                deadline: Instant::now() + WINDOW,
                told,
            };
            if self.rng.random_bool(0.7) {
                self.pause(2000).await;
                self.settle_refunds(order);
            }
            let undecided = |asked: &Transaction| {
                asked.heard(&self.stage.portal).iter().all(|(_, said)| said.status() == "300")
            };
            while undecided(&asked) && Instant::now() < asked.deadline {
                sleep(Duration::from_millis(500)).await;
            }
            let lapsed =
                Instant::now() >= asked.deadline && !asked.counts_as_success(&self.stage.portal);
            requests.push(asked);
            if !lapsed {
                break;
            }
        }
        self.refunds.push(requests);
    }

    fn settle_refunds(&mut self, order: &str) {
        for refund in self
            .stage
            .cashfree
            .order(order)
            .refunds
            .iter()
            .filter(|refund| refund.status == "PENDING")
        {
            let status = if self.rng.random_bool(0.85) { "SUCCESS" } else { "CANCELLED" };
            self.notify(self.stage.cashfree.settle_refund(order, &refund.id, status));
        }
    }
}
