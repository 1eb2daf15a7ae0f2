//! Operators at the console.

use std::rc::Rc;

use crate::{
    config::Role,
    flows::operators::{self, Action, sessions::Session},
    simulation::{
        books,
        chance::{HOUR, MINUTE},
        portal::WINDOW,
        service::Service,
    },
    state::{CaseKind, Payment, RefundState, RefundStatus, Resend},
};

fn payment(quoin: &Service) -> Option<Payment> {
    quoin.world.storage.borrow().purchase().cloned()
}

async fn press(quoin: &Service, payment: &Payment, action: Action) {
    let session = Session::of("operator", Role::Acting);
    let (acting, reference) = (session.acting("").unwrap(), &payment.purchase.reference);
    quoin.serve(async |app, _| operators::act(app, &acting, reference, &action, None).await).await;
}

/// Looks in once, if there is a case, and presses a button. One that does not apply does nothing.
pub async fn operator(quoin: Rc<Service>) -> Option<()> {
    let world = &quoin.world;
    world.sleep(WINDOW).await;
    world.pause(&[MINUTE * 10, HOUR]).await;
    let payment = payment(&quoin).filter(|_| !world.storage.borrow().cases.is_empty())?;
    let refund = || Some(payment.refunds.last()?.reference.clone());
    let action = match world.dice.below(5) {
        0 => Action::ReleaseRefund(refund()?),
        1 => Action::CancelRefund(refund()?),
        2 => Action::RefundStrayMoney {
            order: payment.orders.last()?.reference.clone(),
            not_enrolled: !world.portal.borrow().has_enrolled(),
            once: "form".into(),
        },
        3 => {
            let hook = world.storage.borrow().webhooks.last()?.clone();
            Action::Resend(Resend { id: hook.id, attempts: hook.attempts })
        }
        _ => Action::AskProvider,
    };
    press(&quoin, &payment, action).await;
    Some(())
}

/// Looks in a few times for refunds that are still owed, and for those to pay in a dashboard, where
/// they first see that it is unpaid.
pub async fn payer_by_hand(quoin: Rc<Service>) {
    let world = &quoin.world;
    for limit in [MINUTE * 20, MINUTE * 20, MINUTE * 20, HOUR * 6] {
        world.pause(&[limit]).await;
        let Some(payment) = payment(&quoin) else { continue };
        for request in payment.requests.iter().filter(|request| request.state.is_active()) {
            let Some(taken) = request.refund.as_ref().and_then(|r| payment.refund(r)) else {
                continue;
            };
            let is_asked =
                world.storage.borrow().has_open_case(&[CaseKind::RefundMatched], &taken.reference);
            if is_asked
                && world.portal.borrow().is_foreign(taken, &request.unique_id)
                && world.dice.percent(40)
            {
                press(&quoin, &payment, Action::PayApart(taken.reference.clone())).await;
            }
        }
        for refund in payment.refunds.iter().filter(|refund| refund.state == RefundState::Manual) {
            let paid = {
                let mut books = world.at_provider();
                let new = books::Refund::of(refund, RefundStatus::Succeeded);
                let is_it = |known: &books::Refund| known.report.reference == new.report.reference;
                let is_paid = books.refunds_of(&refund.order_reference).any(is_it);
                is_paid || world.dice.percent(85) && books.refund(new).is_some()
            };
            press(
                &quoin,
                &payment,
                Action::SettleByHand { refund: refund.reference.clone(), paid },
            )
            .await;
        }
    }
}
