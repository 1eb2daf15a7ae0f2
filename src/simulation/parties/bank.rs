//! The payer's bank, and whatever else befalls money at a provider.

use std::rc::Rc;

use crate::{
    ids::OrderRef,
    simulation::{
        books::{self, Kind},
        chance::{HOUR, MINUTE, SECOND},
        portal::{PRICE, rupees},
        service::Service,
    },
    state::{DisputeState, RefundReport, RefundStatus},
};

/// Decides an attempt to pay, and then what else befalls its money.
pub async fn bank(quoin: Rc<Service>, order: OrderRef) {
    let world = &quoin.world;
    let (dice, kind) = (&world.dice, world.at_provider().order(&order).kind);
    world.pause(&[if dice.percent(80) { SECOND * 2 } else { MINUTE * 20 }]).await;
    match dice.below(100) {
        0..5 if kind != Kind::OnlyNotifies => {
            world.at_provider().authorise(&order);
            world.pause(&[MINUTE * 5, HOUR, HOUR * 72]).await;
            match dice.below(3) {
                0 => return,
                1 => return world.at_provider().decline(&order),
                _ => {}
            }
        }
        // The bank changes its mind, perhaps after the order has closed.
        5..10 => {
            world.at_provider().decline(&order);
            world.pause(&[MINUTE * 10, HOUR * 6]).await;
        }
        // A notice without an amount is taken on trust.
        10..12
            if kind != Kind::OnlyNotifies
                && world.at_provider().order(&order).paid_at.is_none() =>
        {
            world.at_provider().order(&order).money = rupees(PRICE - 1);
        }
        _ => {}
    }
    let is_first = world.at_provider().order(&order).paid_at.is_none();
    world.at_provider().charge(&order, world.now());
    let is_doubled = dice.percent(8);
    if is_doubled {
        world.pause(&[SECOND, MINUTE * 20]).await;
        world.at_provider().charge(&order, world.now());
    }
    // The others have no way to tell of what follows.
    if kind != Kind::Able {
        return;
    }
    if is_first && dice.percent(12) {
        quoin.spawn(dispute(quoin.clone(), order.clone()));
    }
    if dice.percent(if is_doubled { 60 } else { 15 }) {
        world.pause(&[MINUTE, MINUTE * 30]).await;
        let report = RefundReport {
            status: dice.pick(&[RefundStatus::Accepted, RefundStatus::Succeeded]),
            provider_id: String::new(),
            money: rupees(dice.pick(&[PRICE, 40, 30])),
            reference: None,
            charge_id: None,
            lacks_funds: false,
        };
        world.at_provider().refund(books::Refund { order, cause: None, report });
    }
}

async fn dispute(quoin: Rc<Service>, order: OrderRef) {
    let world = &quoin.world;
    let amount = rupees(world.dice.pick(&[PRICE, 60])).amount;
    for stage in ["chargeback", "pre-arbitration", "arbitration"] {
        let end = world.dice.pick(&[DisputeState::Won, DisputeState::Lost]);
        for state in [DisputeState::Open, end] {
            world.pause(&[MINUTE * 5, MINUTE * 20, HOUR * 48]).await;
            world.at_provider().dispute(&order, amount, stage, state, world.now());
        }
        if world.dice.percent(60) {
            return;
        }
    }
}
