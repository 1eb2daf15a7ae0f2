//! Who issues refunds in the portal, and the portal's calls for them.

use std::rc::Rc;

use tokio::{task::spawn_local, time::timeout};
use tokio_util::sync::CancellationToken;

use crate::{
    cornerstone::RefundRequest,
    flows::refund,
    money::Money,
    simulation::{
        chance::{Fault, HOUR, MINUTE, SECOND},
        portal::{PRICE, WINDOW, rupees},
        service::Service,
        storage::Storage,
    },
};

pub async fn administrator(quoin: Rc<Service>) {
    let world = &quoin.world;
    world.sleep(MINUTE * 5).await;
    world.pause(&[MINUTE * 15]).await;
    if !world.portal.borrow().has_enrolled() {
        return;
    }
    world.portal.borrow_mut().gives_reasons = world.dice.percent(60);
    let wishes: &[u32] = world.dice.pick(&[&[][..], &[], &[PRICE], &[30], &[30, 30], &[50, 20]]);
    for (wish, amount) in wishes.iter().enumerate() {
        quoin.spawn(pursue(quoin.clone(), wish, rupees(*amount)));
        world.pause(&[SECOND / 4, SECOND * 10, MINUTE * 20]).await;
    }
}

/// Issues a refund anew, under a new id, for as long as the portal shows it as failed.
async fn pursue(quoin: Rc<Service>, wish: usize, money: Money) {
    let world = &quoin.world;
    for _ in 0..3 {
        let request = world.portal.borrow_mut().request_refund(wish, money, world.now());
        if world.strikes(Fault::RepeatedMessage) || world.spell(Fault::Restore).is_some() {
            quoin.spawn(repeat(quoin.clone(), request.clone()));
        }
        let is_impatient = !call_refund_api(&quoin, &request).await && world.dice.percent(70);
        world.sleep(SECOND + world.dice.within(&[SECOND, SECOND * 30, MINUTE * 5])).await;
        let wait = world
            .portal
            .borrow_mut()
            .transaction(&request.unique_id)
            .wait(is_impatient, world.now());
        world.sleep(wait).await;
        if world.portal.borrow().refunded().any(|request| request.wish == Some(wish)) {
            return;
        }
    }
}

/// Only a request that Quoin has had. One that first turns up after the portal has given up on
/// it is, for all that anyone could tell, a new one.
async fn repeat(quoin: Rc<Service>, request: RefundRequest) {
    let world = &quoin.world;
    world.pause(&[SECOND, SECOND * 10, WINDOW, HOUR]).await;
    let has_it = |storage: &Storage| storage.request(&request.unique_id).is_some();
    let had_it = world.restore.borrow().as_ref().is_some_and(|(_, replaced)| has_it(replaced));
    if had_it || has_it(&world.storage.borrow()) {
        call_refund_api(&quoin, &request).await;
    }
}

/// Says whether the call ended without an error that the administrator would see at once.
async fn call_refund_api(quoin: &Rc<Service>, request: &RefundRequest) -> bool {
    let (world, id, hung_up) = (&quoin.world, &request.unique_id, CancellationToken::new());
    world.log(format_args!("the portal sends {id} for {}", request.money));
    world.portal.borrow_mut().transaction(id).caller.calls_open += 1;
    let patience = if world.strikes(Fault::HangUp) {
        world.dice.within(&[SECOND, SECOND * 4])
    } else {
        MINUTE
    };
    // As in the real server, the handler outlives its connection.
    let handler = spawn_local({
        let (quoin, request, hung_up) = (quoin.clone(), request.clone(), hung_up.clone());
        async move {
            quoin
                .serve(async |app, account| refund::receive(app, account, &request, &hung_up).await)
                .await
        }
    });
    let told = timeout(patience.to_std().unwrap(), handler).await.ok().and_then(Result::unwrap);
    hung_up.cancel();
    let portal = &mut *world.portal.borrow_mut();
    let caller = &mut portal.transaction(id).caller;
    caller.calls_open -= 1;
    caller.was_answered |= told.is_some();
    caller.hung_up_at = Some(world.now());
    let Some(outcome) = told else {
        world.log(format_args!("no answer to {id}"));
        return false;
    };
    if !world.strikes(Fault::LostMessage) {
        world.log(format_args!("answer to {id}: {outcome}"));
        portal.hear(id, &outcome, world.now());
    }
    true
}
