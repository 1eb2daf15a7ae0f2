//! Refunds. Each is judged by its answer, and then by what the provider holds.

use futures_util::future::join_all;

use super::{
    Price, Tally, Trial,
    exchange::{Checked, Exchange, Miss},
    orders::AT_ONCE,
};
use crate::{
    ids::{OrderRef, RefundRef},
    providers::adapter::protocol::{AllRefunds, Id, Message, OneRefund, Progress, Refund, Refusal},
    text,
};

/// Parts of the usual price. As floats, each times 100 is just under its whole number.
const PARTS: [u64; 3] = [435, 201, 115];

/// Any other would make Quoin send it again, or blame the keys.
const FOR_TOO_MUCH: [Refusal; 2] = [Refusal::Amount, Refusal::Other];

const STILL_UNKNOWN: &str = "A repeat of the refund was answered with an error. That is safe, but \
    an adapter that can never find out should not offer `refund`.";
const ONLY_PENDING: &str = "It calls the drilled refund `pending`, although others succeed at once. \
    That means accepted by the provider, and must never stand for \"I do not know\".";

pub fn new_refund() -> RefundRef {
    RefundRef::for_request(&"trial".into(), &"".into(), &text::random(20))
}

/// One refund, as it is asked for each time.
struct Asked<'a> {
    order: &'a OrderRef,
    /// The order's. Only the last repeat has it.
    id: Option<&'a Id>,
    reference: RefundRef,
    price: Price,
}

impl<'a> Asked<'a> {
    fn new(order: &'a OrderRef, id: Option<&'a Id>, price: Price) -> Self {
        Self { order, id, reference: new_refund(), price }
    }

    fn message(&self) -> Message {
        Message::refund(self.order, &self.reference, self.price.money())
    }

    fn is_met_by(&self, refund: &Refund) -> bool {
        refund.reference().as_ref() == Some(&self.reference) && refund.money() == self.price.money()
    }

    fn made_in(&self, sent: &Exchange) -> Checked<Refund> {
        let expected = format!("the refund {}, of exactly {}", self.reference, self.price.money());
        let OneRefund { refund } = sent.result(&expected)?;
        sent.expect(self.is_met_by(&refund) && refund.status != Progress::Failed, expected)?;
        Ok(refund)
    }
}

impl Trial {
    /// Gives those that the provider then holds.
    pub(super) async fn try_refunds(
        &self,
        order: &OrderRef,
        id: Option<&Id>,
        tally: &mut Tally,
    ) -> Vec<Refund> {
        let [twice, raced, drilled] =
            PARTS.map(|part| Asked::new(order, id, self.price.part(part)));
        let send = |asked: &Asked| self.caller.send(asked.message());
        let first = self.pays_once(&twice, async { vec![send(&twice).await] }).await;
        let first = tally.judge("Refunding twice pays once", first);
        let at_once = self.pays_once(&raced, join_all((0..AT_ONCE).map(|_| send(&raced)))).await;
        let at_once = tally.judge("Refunding at the same moment pays once", at_once);
        let doubted = self.doubts_refunds(&drilled, first).await;
        let is_safe = tally
            .judge("A timeout in refunding is not a no", doubted)
            .and(first)
            .and(at_once)
            .is_some();
        let changed = Message::refund(order, &twice.reference, twice.price.plus_one().money());
        tally.judge(
            "It refuses a changed refund",
            self.caller.send(changed).await.expect_refusal(Refusal::Conflict),
        );

        let gone: u64 = [&twice, &raced, &drilled].iter().map(|asked| asked.price.units).sum();
        let rest = Asked::new(order, id, Price { units: self.price.units - gone, ..self.price });
        tally.judge(
            "It refuses to refund too much",
            self.is_not_refunded(order, rest.price.plus_one(), &FOR_TOO_MUCH).await,
        );
        let emptied = match is_safe {
            true => self.pays_once(&rest, async { vec![send(&rest).await] }).await,
            false => Err(Miss::Untried("What is left is unknown, after the above.".into())),
        };
        tally.judge("It refunds the rest, and knows that refund again with nothing left", emptied);
        self.refunds_of(order).await.map(|(_, refunds)| refunds).unwrap_or_default()
    }

    async fn refunds_of(&self, order: &OrderRef) -> Checked<(Exchange, Vec<Refund>)> {
        let sent = self.caller.send(Message::about("look_up_refunds", order)).await;
        let AllRefunds { mut refunds } = sent.result("a list of refunds")?;
        refunds.retain(|refund| refund.status != Progress::Failed);
        Ok((sent, refunds))
    }

    /// A list that is unknown is the fault of an earlier check, and not of the one that needs it.
    async fn refunds_so_far(&self, order: &OrderRef) -> Checked<Vec<Refund>> {
        match self.caller.send(Message::about("look_up_refunds", order)).await.is_unknown() {
            true => Err(Miss::Untried("The order's refunds could not be listed.".into())),
            false => Ok(self.refunds_of(order).await?.1),
        }
    }

    /// After `first_tries`, it is sent once more. Gives the status that it then has.
    async fn pays_once(
        &self,
        asked: &Asked<'_>,
        first_tries: impl Future<Output = Vec<Exchange>>,
    ) -> Checked<Progress> {
        let before = self.refunds_so_far(asked.order).await?;
        let first_tries = first_tries.await;
        let answered = first_tries.iter().filter(|sent| !sent.is_unknown());
        let earlier = answered.map(|sent| asked.made_in(sent)).collect::<Checked<Vec<_>>>()?;
        let again = self.caller.send(asked.message().with_id(asked.id)).await;
        if again.is_unknown() {
            return Err(Miss::Untried(STILL_UNKNOWN.into()));
        }
        let made = asked.made_in(&again)?;
        if let Some(other) = earlier.iter().find(|refund| refund.id != made.id) {
            return Err(again.miss(format!("the refund {} again, and no second one", other.id.0)));
        }
        let (listed, after) = self.refunds_of(asked.order).await?;
        let is_there = after.iter().any(|refund| refund.id == made.id && asked.is_met_by(refund));
        let expected = format!("one new refund, and no second: {} of {}", made.id.0, made.money());
        listed.expect(is_there && after.len() == before.len() + 1, expected)?;
        Ok(made.status)
    }

    /// Whatever became of the drilled refund, it must then be paid once. `usual` is how an
    /// undrilled one stood.
    async fn doubts_refunds(&self, asked: &Asked<'_>, usual: Option<Progress>) -> Checked {
        let mut doubted = Ok(());
        let drill = async {
            let sent = self.caller.send(asked.message().drilled()).await;
            doubted = sent.expect_doubt(|it: OneRefund| it.refund.status != Progress::Failed);
            Vec::new()
        };
        let paid = self.pays_once(asked, drill).await.and_then(|status| match (status, usual) {
            (Progress::Pending, Some(Progress::Succeeded)) => {
                Err(Miss::Untried(ONLY_PENDING.into()))
            }
            _ => Ok(()),
        });
        let looked =
            self.caller.send(Message::about("look_up_refunds", asked.order).drilled()).await;
        let listed = looked
            .expect_doubt(|it: AllRefunds| it.refunds.iter().any(|refund| asked.is_met_by(refund)));
        // A failure counts before what could not be tried.
        let mut misses: Vec<_> =
            [paid, doubted, listed].into_iter().filter_map(Result::err).collect();
        misses.sort_by_key(|miss| matches!(miss, Miss::Untried(_)));
        misses.into_iter().next().map_or(Ok(()), Err)
    }

    pub(super) async fn is_not_refunded(
        &self,
        order: &OrderRef,
        price: Price,
        reasons: &[Refusal],
    ) -> Checked {
        let asked = Asked::new(order, None, price);
        let expected = "the refusal `amount` or `other`, or a refund that has failed";
        let before = self.refunds_so_far(order).await?;
        let sent = self.caller.send(asked.message()).await;
        let is_a_no = match sent.answer::<OneRefund>(expected)? {
            Ok(made) => made.refund.status == Progress::Failed,
            Err(reason) => reasons.contains(&reason),
        };
        sent.expect(is_a_no, expected)?;
        let (listed, after) = self.refunds_of(order).await?;
        listed.expect(after.len() == before.len(), "no new refund, since the last was refused")
    }
}
