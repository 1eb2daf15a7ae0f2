//! The story of one refund that an administrator wants, and of the requests made for it.

use std::time::{Duration, Instant};

use rand::RngExt;
use reqwest::RequestBuilder;
use tokio::time::{sleep, sleep_until};

use super::{
    WINDOW,
    stage::Actor,
    transaction::{Transaction, rupees},
};
use crate::support::{
    Message, Seen,
    hosted::books::Refunding,
    http,
    mishap::{Mishap, Mishaps, payment_of},
    portal::{KEY, refund_request},
    world::refund_answer,
};

/// What follows a purchase. Most are troubles that random faults would bring about too rarely.
#[derive(Clone, Copy, PartialEq)]
pub enum Plan {
    NoRefund,
    Ordinary,
    /// The provider takes the refund and says nothing, so Cornerstone hangs up and asks anew.
    HangUp,
    /// The provider settles it only after the first request's deadline.
    Slow,
    /// The provider turns every try away until Cornerstone has given up.
    KeysRefused,
    ShortOfFunds,
}

impl Plan {
    /// An odd number, so that every other learner also gets them all.
    pub const IN_TURN: [Self; 9] = [
        Self::Slow,
        Self::HangUp,
        Self::Ordinary,
        Self::KeysRefused,
        Self::Slow,
        Self::HangUp,
        Self::Ordinary,
        Self::ShortOfFunds,
        Self::NoRefund,
    ];
}

pub struct Wish {
    /// The wishes of one purchase differ in this, so it says which of them a refund serves.
    pub paise: i64,
    pub plan: Plan,
    pub requests: Vec<Transaction>,
    /// Cornerstone hung up on the first request, when the provider already had its refund.
    pub hung_up: bool,
}

struct Administrator<'a> {
    actor: Actor,
    order: &'a str,
    wish: Wish,
}

impl Wish {
    pub async fn play(mut actor: Actor, order: &str, paise: i64, plan: Plan) -> Self {
        actor.pause(1500).await;
        let wish = Self { paise, plan, requests: vec![], hung_up: false };
        let mut administrator = Administrator { actor, order, wish };
        match plan {
            Plan::NoRefund => {}
            Plan::Ordinary | Plan::Slow => administrator.ask_at_most_twice().await,
            Plan::HangUp => administrator.hang_up_and_ask_anew().await,
            Plan::KeysRefused => administrator.ask_in_vain().await,
            Plan::ShortOfFunds => {
                administrator.actor.stage.gateway.run_short_of_funds(order);
                administrator.ask_at_most_twice().await;
            }
        }
        // Perhaps after a success was presumed, or when nobody is waiting any more.
        administrator.let_the_provider_settle();
        administrator.actor.finish().await;
        administrator.wish
    }
}

impl Administrator<'_> {
    /// Asks once more if the portal has heard nothing final by the deadline.
    async fn ask_at_most_twice(&mut self) {
        if !self.ask().await {
            self.ask().await;
        }
    }

    async fn ask_in_vain(&mut self) {
        self.let_refunds_meet(Some(Mishap::Unauthorised));
        self.ask().await;
        // Long enough for a try that began in time, and was held up, to be turned away too.
        sleep_until((self.wish.requests[0].deadline + WINDOW).into()).await;
        self.let_refunds_meet(None);
    }

    async fn hang_up_and_ask_anew(&mut self) {
        self.let_refunds_meet(Some(Mishap::AnswerHangs));
        let (request, sent_at, url) = (self.request(), Instant::now(), self.actor.any_url());
        let reply = self.actor.reply(post(&url, self.actor.account, &request));
        let provider_has_it = async {
            while self.actor.stage.gateway.order(self.order).refunds.is_empty() {
                sleep(Duration::from_millis(20)).await;
            }
        };
        let (seen, hung_up) = tokio::select! {
            seen = reply => (seen, false),
            () = provider_has_it => (None, true),
        };
        self.wish.hung_up = hung_up;
        self.let_refunds_meet(None);
        let was_answered = seen.is_some();
        self.book(&request, sent_at, seen);
        if was_answered {
            self.see_it_through().await;
        } else {
            self.ask().await;
        }
    }

    /// Says whether the portal heard a final word in time.
    async fn ask(&mut self) -> bool {
        let (request, sent_at, account) = (self.request(), Instant::now(), self.actor.account);
        let seen = self.actor.send(|url| post(url, account, &request)).await;
        let seen = seen.filter(|_| !self.actor.is_unlucky(0.2));
        self.book(&request, sent_at, seen);
        self.see_it_through().await
    }

    fn request(&self) -> Message {
        refund_request(payment_of(self.order), "INR", &rupees(self.wish.paise))
    }

    fn book(&mut self, request: &Message, sent_at: Instant, seen: Option<Seen>) {
        let mut asked = Transaction::new(request.id(), self.wish.paise, sent_at);
        seen.inspect(|seen| asked.tell(refund_answer(seen).verified(KEY)));
        self.wish.requests.push(asked);
    }

    async fn see_it_through(&mut self) -> bool {
        let settles = match self.wish.plan {
            Plan::Ordinary => self.actor.rng.random_bool(0.7),
            Plan::Slow => self.wish.requests.len() > 1,
            _ => true,
        };
        if settles {
            self.actor.pause(2000).await;
            self.let_the_provider_settle();
        }
        let (asked, portal) = (self.wish.requests.last().unwrap(), &self.actor.stage.portal);
        asked.decided(portal).await;
        asked.final_word(portal).is_some()
    }

    fn let_the_provider_settle(&mut self) {
        let gateway = self.actor.stage.gateway.clone();
        for refund in gateway.order(self.order).refunds {
            if (refund.status, refund.paise) == (Refunding::Pending, self.wish.paise) {
                let status =
                    if self.actor.is_unlucky(0.2) { Refunding::Failed } else { Refunding::Done };
                self.actor.notify(&gateway.settle_refund(self.order, &refund.id, status));
            }
        }
    }

    /// `None` leaves them to chance again.
    fn let_refunds_meet(&self, mishap: Option<Mishap>) {
        let on_refunds = move |operation: &str| mishap.filter(|_| operation == "POST refunds");
        self.actor.let_calls_meet(mishap.map(|_| Box::new(on_refunds) as Mishaps));
    }
}

fn post(url: &str, account: &str, request: &Message) -> RequestBuilder {
    http().post(format!("{url}/accounts/{account}/refund?{}", request.signed()))
}
