//! What the providers do unasked: send notices, settle refunds and end orders.

use std::rc::Rc;

use crate::{
    flows::notices::{self, Receipt},
    ids::OrderRef,
    providers::{News, Notice, Verdict},
    simulation::{
        books::{Kind, Order},
        chance::{Fault, HOUR, MINUTE, SECOND},
        service::Service,
    },
    state::{Claim, OrderReport, RefundStatus},
};

const NOTICE_TRIES: i32 = 4;

pub async fn providers(quoin: Rc<Service>) {
    let (world, mut orders, mut refunds) = (&quoin.world, 0, 0);
    loop {
        world.books_changed.notified().await;
        let books = &mut *world.books.borrow_mut();
        for (order, claim) in books.notices.drain(..) {
            world.log(format_args!("at the provider: {claim:?} of {order}"));
            quoin.spawn(notify(quoin.clone(), order, claim));
        }
        for order in &books.orders[std::mem::replace(&mut orders, books.orders.len())..] {
            if order.kind != Kind::Able && world.dice.percent(50) {
                quoin.spawn(expire(quoin.clone(), order.reference.clone()));
            }
        }
        for place in std::mem::replace(&mut refunds, books.refunds.len())..refunds {
            if books.kind_of(&books.refunds[place].order) == Kind::Able {
                quoin.spawn(settle_refund(quoin.clone(), place));
            }
        }
    }
}

async fn expire(quoin: Rc<Service>, order: OrderRef) {
    quoin.world.pause(&[MINUTE * 20, HOUR * 2]).await;
    let mut books = quoin.world.at_provider();
    books.order(&order).is_closed = true;
    books.notices.push((order, None));
}

async fn settle_refund(quoin: Rc<Service>, place: usize) {
    use RefundStatus::{Accepted, Failed, OnHold, Stored, Succeeded};
    let world = &quoin.world;
    loop {
        let status = world.books.borrow().refunds[place].report.status;
        let next = match status {
            Stored | Accepted => {
                world.dice.pick(&[Succeeded, Succeeded, Succeeded, Succeeded, OnHold, Failed])
            }
            OnHold => world.dice.pick(&[Accepted, Succeeded, Failed]),
            Succeeded if world.dice.percent(4) => Failed,
            Succeeded | Failed => return,
        };
        world.pause(&[SECOND, MINUTE, MINUTE * 20, HOUR * 36]).await;
        world.at_provider().move_refund(place, next);
    }
}

/// `None` if this provider sends no such notice.
fn news(known: &Order, claim: Option<Claim>) -> Option<News> {
    let order = known.reference.clone();
    Some(match (known.kind, claim) {
        (Kind::OnlyLooksUp, Some(Claim::Refund { .. })) => return None,
        (Kind::Able | Kind::OnlyLooksUp, claim) => {
            News::Order { order: Some(order), charge_id: None, provider_id: None, claim }
        }
        (Kind::OnlyNotifies, Some(Claim::Charge { id })) => {
            News::ChargeWithoutAmount { order, id, verdict: Verdict::Succeeded }
        }
        (Kind::OnlyNotifies, Some(Claim::Refund { id, .. })) => {
            News::RefundWithoutAmount { order, id, verdict: Verdict::Succeeded }
        }
        (Kind::OnlyNotifies, _) => {
            let is_closed = known.report() == OrderReport::Closed;
            let verdict = if is_closed { Verdict::Closed } else { Verdict::Failed };
            News::ChargeWithoutAmount { id: format!("{order}-try"), order, verdict }
        }
    })
}

/// It tries a few times, until it is thanked.
async fn notify(quoin: Rc<Service>, order: OrderRef, claim: Option<Claim>) {
    let world = &quoin.world;
    if world.strikes(Fault::LostNotice) {
        return;
    }
    world.pause(&[if world.strikes(Fault::LateMessage) { HOUR } else { SECOND * 2 }]).await;
    for tries in 1..=NOTICE_TRIES {
        let (provider, news, is_paid) = {
            let mut books = world.books.borrow_mut();
            let known = books.order(&order);
            (known.provider.clone(), news(known, claim.clone()), known.paid_at.is_some())
        };
        let (Some(news), came) = (news, world.now()) else { return };
        if is_paid && matches!(claim, Some(Claim::Charge { .. })) {
            world.progress.borrow_mut().prompted_at.get_or_insert(came);
        }
        let notice = Notice { summary: format!("Notice: {claim:?} of {order}"), news };
        let is_known = || {
            let storage = world.storage.borrow();
            let mut known = storage.payments().filter_map(|payment| payment.order(&order));
            known.any(|known| known.provider == provider)
        };
        let was_known = is_known();
        let taken = quoin.serve(async |app, _| {
            let receipt = notices::receive(app, &provider, notice, b"").await?;
            if was_known || matches!(receipt, Receipt::Prompting(_)) {
                let told = claim.clone().map(|claim| (claim, came));
                world.storage.borrow_mut().witness.notices.extend(told);
            }
            let Receipt::Prompting(prompted) = receipt else { return Ok(()) };
            prompted.ask(app).await
        });
        if taken.await.is_some() && !world.strikes(Fault::RepeatedMessage) {
            return;
        }
        world.pause(&[SECOND, MINUTE * 10 * tries]).await;
    }
}
