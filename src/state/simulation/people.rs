//! What the learner, the administrator, the operator and the banks do, as the dice decide.

use std::rc::Rc;

use super::{
    chance::Fault,
    clock::{HOUR, MINUTE, SECOND},
    database::Database,
    portal::{self, PRICE, PURCHASE, WINDOW, rupees},
    process::{Halt, Process},
    provider,
    world::World,
};
use crate::{
    cornerstone::{Outcome, RefundRequest},
    money::Money,
    state::{Attempt, CaseKind, DisputeState, RefundReport, RefundStatus},
};

pub async fn learner(world: Rc<World>) {
    let dice = &world.dice;
    let mut provider = "first";
    for _ in 0..4 {
        // After a restore that lost the payment, the browser posts the same request again.
        if world.database.borrow().payment.is_none() {
            world.database.borrow_mut().insert(portal::purchase(world.now()));
        }
        world.pause(&[SECOND * 20, MINUTE * 2]).await;
        let Ok(Some(order)) = Process::new(&world).pay(provider).await else { continue };
        if dice.percent(12) {
            let is_untried = world.progress.borrow().calls.len() == 1
                && world.provider.borrow_mut().order(&order).attempt == Attempt::None;
            world.progress.borrow_mut().learner_walked_away = is_untried;
            return;
        }
        for _ in 0..dice.pick(&[0, 0, 0, 0, 0, 0, 1, 7]) {
            come_back(&world).await;
        }
        world.pause(&[SECOND * 20, MINUTE, MINUTE * 2, WINDOW]).await;
        match dice.below(100) {
            0..6 => {
                world.progress.borrow_mut().learner_cancelled = true;
                return carry_back(&world, Process::new(&world).cancel().await);
            }
            6..12 => provider = "second",
            _ if world.provider.borrow_mut().order(&order).is_closed => return,
            12..22 => {
                world.provider.borrow_mut().decline(&order);
                come_back(&world).await;
            }
            _ => {
                world.provider.borrow_mut().order(&order).attempt = Attempt::Running;
                world.clock.spawn(bank(world.clone(), order));
                world.pause(&[SECOND * 5]).await;
                if dice.percent(75) {
                    come_back(&world).await;
                }
                // One who is not sure that it went through tries again.
                if world.portal.borrow().purchase().succeeded.is_some() || dice.percent(85) {
                    return;
                }
                provider = dice.pick(&["first", "second"]);
            }
        }
    }
}

async fn come_back(world: &Rc<World>) {
    let is_paid = world.provider.borrow().orders.last().is_some_and(|o| o.paid_at.is_some());
    if is_paid {
        world.progress.borrow_mut().prompted_at.get_or_insert(world.now());
    }
    world.log(format_args!("the learner comes back"));
    carry_back(world, Process::new(world).come_back().await);
}

fn carry_back(world: &World, outcome: Result<Option<Outcome>, Halt>) {
    if let Ok(Some(outcome)) = outcome
        && !world.strikes(Fault::LostMessage)
    {
        world.portal.borrow_mut().hear(PURCHASE, &outcome, world.now());
    }
}

/// Decides an attempt to pay, and then what else befalls its money.
async fn bank(world: Rc<World>, order: String) {
    let (dice, provider) = (&world.dice, &world.provider);
    world.pause(&[if dice.percent(80) { SECOND * 2 } else { MINUTE * 20 }]).await;
    match dice.below(100) {
        0..5 => {
            provider.borrow_mut().authorise(&order);
            world.pause(&[MINUTE * 5, HOUR, HOUR * 72]).await;
            match dice.below(3) {
                0 => return,
                1 => return provider.borrow_mut().decline(&order),
                _ => {}
            }
        }
        // The bank changes its mind, perhaps after the order has closed.
        5..10 => {
            provider.borrow_mut().decline(&order);
            world.pause(&[MINUTE * 10, HOUR * 6]).await;
        }
        10..12 if provider.borrow_mut().order(&order).paid_at.is_none() => {
            provider.borrow_mut().order(&order).money = rupees(PRICE - 1);
        }
        _ => {}
    }
    let is_first = provider.borrow_mut().order(&order).paid_at.is_none();
    provider.borrow_mut().charge(&order, world.now());
    let is_doubled = dice.percent(8);
    if is_doubled {
        world.pause(&[SECOND, MINUTE * 20]).await;
        provider.borrow_mut().charge(&order, world.now());
    }
    if is_first && dice.percent(12) {
        world.clock.spawn(dispute(world.clone(), order.clone()));
    }
    if dice.percent(if is_doubled { 60 } else { 10 }) {
        world.pause(&[MINUTE, MINUTE * 30]).await;
        let report = RefundReport {
            status: dice.pick(&[RefundStatus::Accepted, RefundStatus::Succeeded]),
            provider_id: String::new(),
            money: rupees(dice.pick(&[PRICE, 40])),
            reference: None,
            charge_id: None,
        };
        provider.borrow_mut().refund(provider::Refund { order, cause: None, report });
    }
}

async fn dispute(world: Rc<World>, order: String) {
    let amount = rupees(world.dice.pick(&[PRICE, 60])).amount;
    for stage in ["chargeback", "pre-arbitration", "arbitration"] {
        let end = world.dice.pick(&[DisputeState::Won, DisputeState::Lost]);
        for state in [DisputeState::Open, end] {
            world.pause(&[MINUTE * 5, MINUTE * 20, HOUR * 48]).await;
            world.provider.borrow_mut().dispute(&order, amount, stage, state, world.now());
        }
        if world.dice.percent(60) {
            return;
        }
    }
}

/// Takes one of the provider's refunds to its end.
pub async fn settle_refund(world: Rc<World>, place: usize) {
    use RefundStatus::{Accepted, Failed, OnHold, Succeeded};
    loop {
        let status = world.provider.borrow().refunds[place].report.status;
        let next = match status {
            Accepted => {
                world.dice.pick(&[Succeeded, Succeeded, Succeeded, Succeeded, OnHold, Failed])
            }
            OnHold => world.dice.pick(&[Accepted, Succeeded, Failed]),
            Succeeded if world.dice.percent(4) => Failed,
            Succeeded | Failed => return,
        };
        world.pause(&[SECOND, MINUTE, MINUTE * 20, HOUR * 36]).await;
        world.provider.borrow_mut().move_refund(place, next);
    }
}

pub async fn administrator(world: Rc<World>) {
    world.clock.sleep(MINUTE * 5).await;
    world.pause(&[MINUTE * 15]).await;
    if !world.portal.borrow().has_enrolled() {
        return;
    }
    let wishes: &[u32] = world.dice.pick(&[&[][..], &[], &[PRICE], &[30], &[30, 30], &[50, 20]]);
    for (wish, amount) in wishes.iter().enumerate() {
        world.clock.spawn(pursue(world.clone(), wish, rupees(*amount)));
        world.pause(&[SECOND / 4, SECOND * 10, MINUTE * 20]).await;
    }
}

/// Issues a refund anew, under a new id, for as long as the portal shows it as failed.
async fn pursue(world: Rc<World>, wish: usize, money: Money) {
    for _ in 0..3 {
        let request = world.portal.borrow_mut().request_refund(wish, money, world.now());
        if world.strikes(Fault::RepeatedMessage) || world.spell(Fault::Restore).is_some() {
            world.clock.spawn(repeat(world.clone(), request.clone()));
        }
        let is_impatient = !call_refund_api(&world, &request).await && world.dice.percent(70);
        world.clock.sleep(SECOND + world.dice.within(&[SECOND, SECOND * 30, MINUTE * 5])).await;
        let wait = world
            .portal
            .borrow_mut()
            .transaction(&request.unique_id)
            .wait(is_impatient, world.now());
        world.clock.sleep(wait).await;
        if world.portal.borrow().refunded().any(|request| request.wish == Some(wish)) {
            return;
        }
    }
}

/// Only a request that Quoin has had. One that first turns up after the portal has given up on
/// it is, for all that anyone could tell, a new one.
async fn repeat(world: Rc<World>, request: RefundRequest) {
    world.pause(&[SECOND, SECOND * 10, WINDOW, HOUR]).await;
    let has_it = |database: &Database| database.request(&request.unique_id).is_some();
    let had_it = world.restore.borrow().as_ref().is_some_and(|(_, replaced)| has_it(replaced));
    if had_it || has_it(&world.database.borrow()) {
        call_refund_api(&world, &request).await;
    }
}

/// Says whether the call ended without an error that the administrator would see at once.
async fn call_refund_api(world: &Rc<World>, request: &RefundRequest) -> bool {
    let id = &request.unique_id;
    world.log(format_args!("the portal sends {id} for {}", request.money));
    let patience = if world.strikes(Fault::HangUp) { world.dice.within(&[SECOND]) } else { MINUTE };
    let told = Process::new(world).refund(request, world.now() + patience).await;
    let Ok(Some(outcome)) = told else { return false };
    if !world.strikes(Fault::LostMessage) {
        world.log(format_args!("answer to {id}: {outcome}"));
        world.portal.borrow_mut().hear(id, &outcome, world.now());
    }
    true
}

/// Looks in once, if there is a case, and presses one of the console's buttons.
pub async fn operator(world: Rc<World>) -> Result<(), Halt> {
    world.clock.sleep(WINDOW).await;
    world.pause(&[MINUTE * 10, HOUR]).await;
    if world.database.borrow().cases.is_empty() {
        return Ok(());
    }
    let button = world.dice.below(4);
    let not_enrolled = !world.portal.borrow().has_enrolled();
    let was_missed =
        world.database.borrow().has_open_case(&[CaseKind::WebhookUndelivered], PURCHASE);
    let press = Process::new(&world).work(|change| {
        let payment = change.payment().clone();
        let refund = payment.refunds.last().map_or("", |refund| &refund.reference);
        let order = payment.orders.last().map_or("", |order| &order.reference);
        // A button that does not apply changes nothing.
        let _declined = match button {
            0 => change.release_refund(refund),
            1 => change.cancel_refund(refund),
            2 => change.refund_stray_money(order, was_missed, not_enrolled, "form"),
            _ => return change.ask_providers_now(),
        };
        vec![]
    });
    press.await
}
