//! The learner and their browser.

use std::{net::Ipv4Addr, rc::Rc};

use super::bank::bank;
use crate::{
    cornerstone::Outcome,
    flows::checkout::{self, Action, Checkout},
    ids::OrderRef,
    simulation::{
        books::Kind,
        chance::{Fault, MINUTE, SECOND},
        portal::{PRICE, PURCHASE, TWIN, WINDOW, payment_request, rupees},
        service::{PROVIDERS, Service},
    },
    state::{Attempt, PaymentState, Time},
    store::Lookup,
};

struct Browser {
    quoin: Rc<Service>,
    unique_id: &'static str,
    token: String,
    /// The cookie that an outage leaves.
    seen_at: Option<Time>,
}

/// Now and then the learner buys the same cart again, and pays whatever the page says.
pub async fn second_tab(quoin: Rc<Service>) -> Option<()> {
    let world = &quoin.world;
    world.dice.percent(8).then_some(())?;
    world.pause(&[SECOND * 20, MINUTE * 3, MINUTE * 30]).await;
    world.portal.borrow_mut().begin(TWIN, rupees(PRICE), None, world.now());
    let mut browser = Browser::new(&quoin, TWIN);
    browser.arrive().await;
    let order = browser.pay(PROVIDERS[0]).await?;
    // Often at the very moment at which the other is paid.
    let other_is_paid = async {
        while world.books.borrow().orders.iter().all(|order| order.paid_at.is_none()) {
            world.sleep(SECOND).await;
        }
    };
    let _ = tokio::time::timeout(world.dice.within(&[MINUTE * 5]).to_std().unwrap(), other_is_paid)
        .await;
    world.at_provider().charge(&order, world.now());
    browser.press(Action::ComeBack).await;
    Some(())
}

pub async fn learner(quoin: Rc<Service>) {
    let (world, dice) = (&quoin.world, &quoin.world.dice);
    let (mut browser, mut provider) = (Browser::new(&quoin, PURCHASE), PROVIDERS[0]);
    for _ in 0..4 {
        // After an error, or a restore that lost the payment, it posts the same request again.
        if world.storage.borrow().payment(Lookup::Token(&browser.token)).is_none() {
            browser.arrive().await;
        }
        world.pause(&[SECOND * 20, MINUTE * 2]).await;
        let Some(order) = browser.pay(provider).await else {
            provider =
                if world.spell(Fault::OverLimit).is_some() { PROVIDERS[1] } else { provider };
            continue;
        };
        if dice.percent(12) {
            let is_untried = world.progress.borrow().calls.len() == 1
                && world.at_provider().order(&order).attempt == Attempt::None;
            world.progress.borrow_mut().learner_walked_away = is_untried;
            return;
        }
        for _ in 0..dice.pick(&[0, 0, 0, 0, 0, 0, 1, 7]) {
            browser.come_back().await;
        }
        world.pause(&[SECOND * 20, MINUTE, MINUTE * 2, WINDOW]).await;
        match dice.below(100) {
            0..6 => {
                world.progress.borrow_mut().learner_cancelled = true;
                return browser.press(Action::Cancel).await;
            }
            6..12 => provider = PROVIDERS[1],
            _ if world.at_provider().order(&order).is_closed => return,
            12..22 => {
                world.at_provider().decline(&order);
                browser.come_back().await;
            }
            _ => {
                world.at_provider().order(&order).attempt = Attempt::Running;
                quoin.spawn(bank(quoin.clone(), order));
                world.pause(&[SECOND * 5]).await;
                if dice.percent(75) {
                    browser.come_back().await;
                }
                // One who is not sure that it went through tries again.
                if world.portal.borrow().purchase().succeeded.is_some() || dice.percent(85) {
                    return;
                }
                provider = dice.pick(&PROVIDERS);
            }
        }
    }
}

impl Browser {
    fn new(quoin: &Rc<Service>, unique_id: &'static str) -> Self {
        Self { quoin: quoin.clone(), unique_id, token: String::new(), seen_at: None }
    }

    async fn arrive(&mut self) {
        let (request, world) = (payment_request(self.unique_id), &self.quoin.world);
        let came = world.now();
        let received = self.quoin.serve(async |app, account| {
            Ok(checkout::receive(app, account, &request, self.seen_at).await)
        });
        let Some(answer) = received.await else { return };
        if self.unique_id == PURCHASE {
            world.progress.borrow_mut().first_answered.get_or_insert(came);
        }
        self.seen_at = self.seen_at.or(answer.is_err().then_some(came));
        self.token = answer.unwrap_or_default();
    }

    /// Gives the order that the learner is shown.
    async fn pay(&self, provider: &str) -> Option<OrderRef> {
        let look =
            self.quoin.serve(async |app, _| Checkout::load(app, &self.token).await?.visit().await);
        self.carry_back(look.await?);
        let pay = Action::Pay {
            provider: Some(provider.into()),
            from: Ipv4Addr::LOCALHOST.into(),
            shown: None,
        };
        let pay = self
            .quoin
            .serve(async |app, _| Ok(Checkout::act(app, &self.token, &pay).await?.0.payment));
        let payment = pay.await.filter(|payment| payment.standing.state == PaymentState::Open)?;
        let shown = payment.live_order().filter(|order| order.handoff.is_some())?;
        Some(shown.reference.clone())
    }

    async fn come_back(&self) {
        let world = &self.quoin.world;
        let last = world.books.borrow().orders.last().map(|order| (order.kind, order.paid_at));
        if last.is_some_and(|(kind, paid_at)| kind != Kind::OnlyNotifies && paid_at.is_some()) {
            world.progress.borrow_mut().prompted_at.get_or_insert(world.now());
        }
        world.log(format_args!("the learner comes back"));
        self.press(Action::ComeBack).await;
    }

    async fn press(&self, action: Action) {
        let pressed =
            self.quoin.serve(async |app, _| Ok(Checkout::act(app, &self.token, &action).await?.1));
        self.carry_back(pressed.await.flatten());
    }

    fn carry_back(&self, outcome: Option<Outcome>) {
        let world = &self.quoin.world;
        if let Some(outcome) = outcome.filter(|_| !world.strikes(Fault::LostMessage)) {
            world.portal.borrow_mut().hear(self.unique_id, &outcome, world.now());
        }
    }
}
