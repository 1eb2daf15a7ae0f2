//! Plays one payment from its seed, until nothing is left to happen.

use std::{rc::Rc, sync::Arc};

use tokio::task::{LocalSet, spawn_local};

use super::{
    chance::{Fault, HOUR},
    parties,
    portal::{PRICE, PURCHASE, rupees},
    service::Service,
    storage::Storage,
    world::World,
};
use crate::{state::Payment, store::Webhook};

pub fn play(seed: u64, is_traced: bool) -> Arc<World> {
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    // A paused clock jumps to the next timer whenever all tasks wait.
    let runtime = runtime.enable_time().start_paused(true).build().unwrap();
    LocalSet::new().block_on(&runtime, async {
        let world = Arc::new(World::new(seed, is_traced));
        let quoin = Rc::new(Service::new(world.clone()));
        world.portal.borrow_mut().begin(PURCHASE, rupees(PRICE), None, world.now());
        spawn_local(quoin.clone().work::<Payment>(Storage::next_payment_due));
        spawn_local(quoin.clone().work::<Webhook>(Storage::next_webhook_due));
        spawn_local(parties::providers(quoin.clone()));
        quoin.spawn(parties::learner(quoin.clone()));
        quoin.spawn(parties::second_tab(quoin.clone()));
        quoin.spawn(parties::administrator(quoin.clone()));
        quoin.spawn(parties::operator(quoin.clone()));
        quoin.spawn(parties::payer_by_hand(quoin.clone()));
        quoin.spawn(parties::clerk(quoin.clone()));
        quoin.spawn(restore(quoin.clone()));

        world.sleep(HOUR * 24 * 365).await;
        let storage = world.storage.borrow();
        let is_idle = storage.next_payment_due().or(storage.next_webhook_due()).is_none();
        world.progress.borrow_mut().has_come_to_rest = is_idle && quoin.jobs.is_empty();
        world.clone()
    })
}

/// The backup is taken as the spell begins, and restored during it, with Quoin stopped.
async fn restore(quoin: Rc<Service>) {
    let world = &quoin.world;
    let Some(spell) = world.spell(Fault::Restore) else { return };
    world.sleep(spell.during.start - world.now()).await;
    let predates_payment = world.dice.percent(15);
    let backup = if predates_payment { Storage::default() } else { world.storage.borrow().clone() };
    world.log(format_args!("backup, without the payment: {predates_payment}"));
    world.pause(&[spell.during.end - spell.during.start]).await;
    if world.strikes(Fault::Restore) {
        quoin.stop();
        let lost = std::mem::replace(&mut *world.storage.borrow_mut(), backup.clone());
        *world.restore.borrow_mut() = Some((backup, lost));
        world.storage_changed.notify_waiters();
    }
}
