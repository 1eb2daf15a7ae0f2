//! Plays one payment from its seed, until nothing is left to happen.

use std::rc::Rc;

use super::{
    chance::Fault,
    clock::{HOUR, MINUTE, SECOND},
    people,
    portal::{PRICE, PURCHASE, rupees},
    process::Process,
    world::World,
};
use crate::state::{Claim, Urgency};

/// Many times what any payment needs. Work that is still due after these never ends.
const MOST_STEPS: usize = 50_000;
const NOTICE_TRIES: i32 = 4;

pub fn play(seed: u64, is_traced: bool) -> Rc<World> {
    let world = Rc::new(World::new(seed, is_traced));
    let clock = &world.clock;
    world.log(format_args!("{:?}", world.policy));
    world.portal.borrow_mut().begin(PURCHASE, rupees(PRICE), None, world.now());
    clock.spawn(people::learner(world.clone()));
    clock.spawn(people::administrator(world.clone()));
    clock.spawn(people::operator(world.clone()));
    clock.spawn(restore(world.clone()));
    let mut settling = 0;
    for _ in 0..MOST_STEPS {
        let due = world.database.borrow().next_due();
        let Some(next) = clock.next_alarm().into_iter().chain(due).min() else { break };
        clock.advance(next);
        claim_due_work(&world);
        let mut provider = world.provider.borrow_mut();
        for (order, claim) in provider.notices.drain(..) {
            world.log(format_args!("at the provider: {claim:?} of {order}"));
            clock.spawn(notify(world.clone(), order, claim));
        }
        for place in std::mem::replace(&mut settling, provider.refunds.len())..settling {
            clock.spawn(people::settle_refund(world.clone(), place));
        }
    }
    world
}

/// As the worker does, by moving the due time a lease ahead.
fn claim_due_work(world: &Rc<World>) {
    let (now, mut database) = (world.now(), world.database.borrow_mut());
    if database.due_at.is_some_and(|due| due <= now) {
        database.due_at = Some(now + world.policy.lease);
        let is_full = world.strikes(Fault::ShortAllowance) && world.dice.percent(50);
        let has_room = move |_: &str, urgency| !is_full || urgency > Urgency::Routine;
        world.clock.spawn(Process::new(world).work(move |change| change.take_due_tasks(has_room)));
    }
    let mut posted = Vec::new();
    for (place, webhook) in database.webhooks.iter_mut().enumerate() {
        if webhook.due_at.is_some_and(|due| due <= now) {
            webhook.due_at = Some(now + world.policy.lease);
            webhook.attempts += 1;
            world.clock.spawn(Process::new(world).post_webhook(place, webhook.clone()));
            posted.push(webhook.clone());
        }
    }
    posted.iter().for_each(|webhook| database.mark_posted(webhook));
}

/// The provider tries a few times, until it is thanked.
async fn notify(world: Rc<World>, order: String, claim: Option<Claim>) {
    if world.strikes(Fault::LostNotice) {
        return;
    }
    world.pause(&[if world.strikes(Fault::LateMessage) { HOUR } else { SECOND * 2 }]).await;
    for tries in 1..=NOTICE_TRIES {
        let is_paid = world.provider.borrow_mut().order(&order).paid_at.is_some();
        if is_paid && matches!(claim, Some(Claim::Charge { .. })) {
            world.progress.borrow_mut().prompted_at.get_or_insert(world.now());
        }
        world.log(format_args!("notice: {claim:?} of {order}"));
        let taken = Process::new(&world).take_notice(&order, claim.as_ref()).await;
        if taken.is_ok() && !world.strikes(Fault::RepeatedMessage) {
            return;
        }
        world.pause(&[SECOND, MINUTE * 10 * tries]).await;
    }
}

/// The backup is taken as the spell begins, and restored during it.
async fn restore(world: Rc<World>) {
    let Some(spell) = world.spell(Fault::Restore) else {
        return;
    };
    world.clock.sleep(spell.during.start - world.now()).await;
    let predates_payment = world.dice.percent(15);
    let backup =
        if predates_payment { Default::default() } else { world.database.borrow().clone() };
    world.log(format_args!("backup, without the payment: {predates_payment}"));
    world.pause(&[spell.during.end - spell.during.start]).await;
    if world.strikes(Fault::Restore) {
        let lost = world.database.replace(backup.clone());
        world.restore.replace(Some((backup, lost)));
    }
}
