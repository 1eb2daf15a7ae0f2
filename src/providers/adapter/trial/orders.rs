//! What can be tried of orders with no payment.

use futures_util::future::join_all;

use super::{
    Price, Tally, Trial,
    exchange::{Checked, Exchange, Miss},
    new_order,
};
use crate::{
    ids::OrderRef,
    providers::adapter::protocol::{Ability, Id, Message, OpenedOrder, OrderStatus, Refusal},
    state::{Attempt, Handoff, Mode, OrderReport},
};

pub const AT_ONCE: usize = 5;
/// A provider may have no record of an order until it is paid.
const FOR_AN_UNPAID_ORDER: [Refusal; 3] = [Refusal::Amount, Refusal::Other, Refusal::UnknownOrder];

pub struct Shown {
    pub id: Option<Id>,
    pub handoff: Handoff,
}

impl Exchange {
    pub fn report(&self) -> Checked<OrderReport> {
        let status: OrderStatus = self.result("the order's status")?;
        status.report().map_err(|cause| self.miss(format!("the order's status, but {cause}")))
    }

    fn shown(&self, price: Price) -> Checked<Shown> {
        let opened: OpenedOrder = self.result("an order")?;
        self.expect(opened.money() == price.money(), format!("exactly {}", price.money()))?;
        let handoff = opened.handoff.ok_or_else(|| self.miss("a `handoff`"))?.checked(Mode::Test);
        let handoff = handoff.map_err(|cause| self.miss(format!("an order, but {cause}")))?;
        Ok(Shown { id: opened.id, handoff })
    }

    fn expect_same_order(&self, price: Price, first: &Shown) -> Checked {
        let again = self.shown(price)?;
        match &first.id {
            Some(Id(id)) => self
                .expect(again.id == first.id, format!("the order {id} again, and no second one")),
            None if again.handoff == first.handoff => Ok(()),
            None => Err(Miss::Untried(
                "The hand-offs differ, and no `id` shows that they are of one order.".into(),
            )),
        }
    }
}

impl Trial {
    pub(super) async fn open(&self, order: &OrderRef) -> Checked<Shown> {
        self.caller.send(self.opening(order, self.price)).await.shown(self.price)
    }

    pub(super) async fn try_orders(&self, tally: &mut Tally) {
        let order = new_order();
        if let Some(first) =
            tally.judge("It opens an order for the exact amount", self.open(&order).await)
        {
            let again = self.caller.send(self.opening(&order, self.price)).await;
            tally.judge(
                "Opening twice gives one order",
                again.expect_same_order(self.price, &first),
            );
            let changed = self.caller.send(self.opening(&order, self.price.plus_one())).await;
            tally.judge("It refuses a changed amount", changed.expect_refusal(Refusal::Conflict));
            let id = first.id.as_ref();
            tally.judge("A new order is unpaid", self.is_unpaid(&order, id).await);
            if self.offers(Ability::Refund) {
                tally.judge(
                    "It refunds nothing of an unpaid order",
                    self.is_not_refunded(&order, self.price, &FOR_AN_UNPAID_ORDER).await,
                );
            }
            if self.offers(Ability::Close) {
                tally.judge("It closes an order for good", self.closes(&order, id).await);
            }
        }
        tally.judge("Opening at the same moment gives one order", self.opens_at_once().await);

        let Price { units, places, .. } = self.price;
        let too_fine =
            Price { units: units.saturating_mul(10) + 5, places: places + 1, ..self.price };
        let opened = self.caller.send(self.opening(&new_order(), too_fine)).await;
        tally.judge("It refuses to round an amount", opened.expect_refusal(Refusal::Amount));

        let drilled = self.caller.send(self.opening(&new_order(), self.price).drilled()).await;
        tally
            .judge("A timeout in opening is not a no", drilled.expect_doubt(|_: OpenedOrder| true));
    }

    /// Those that lose the race may say that they do not know.
    async fn opens_at_once(&self) -> Checked {
        let (order, open) =
            (new_order(), |order| self.caller.send(self.opening(order, self.price)));
        let raced = join_all((0..AT_ONCE).map(|_| open(&order))).await;
        let settled = self.open(&order).await?;
        let mut answered = raced.iter().filter(|sent| !sent.is_unknown());
        answered.try_for_each(|sent| sent.expect_same_order(self.price, &settled))
    }

    async fn is_unpaid(&self, order: &OrderRef, id: Option<&Id>) -> Checked {
        for id in [None, id] {
            let sent = self.caller.send(Message::about("look_up", order).with_id(id)).await;
            let is_unpaid = sent.report()? == OrderReport::Unpaid(Attempt::None);
            sent.expect(is_unpaid, "the status `unpaid`, since nobody has tried to pay")?;
        }
        Ok(())
    }

    async fn closes(&self, order: &OrderRef, id: Option<&Id>) -> Checked {
        for (operation, id) in [("close", id), ("look_up", None), ("close", None)] {
            let sent = self.caller.send(Message::about(operation, order).with_id(id)).await;
            sent.expect(sent.report()? == OrderReport::Closed, "the status `closed`")?;
        }
        self.stays_shut(order).await
    }

    pub(super) async fn stays_shut(&self, order: &OrderRef) -> Checked {
        let again = self.caller.send(self.opening(order, self.price)).await;
        let expected = "the order that exists, with no `handoff`";
        again.expect(again.result::<OpenedOrder>(expected)?.handoff.is_none(), expected)
    }
}
