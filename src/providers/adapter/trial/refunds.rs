//! Refunds. Each is judged by its answer, and then by what the provider holds.

use futures_util::future::join_all;

use super::{
    Price, Tally, Trial,
    exchange::{Checked, Exchange, Miss},
    orders::AT_ONCE,
};
use crate::{
    ids::{OrderRef, RefundRef},
    providers::adapter::protocol::{AllRefunds, Message, OneRefund, Progress, Refund, Refusal},
    text,
};

/// Parts of the usual price. As floats, each times 100 is just under its whole number.
const PARTS: [u64; 3] = [435, 201, 115];

pub fn new_refund() -> RefundRef {
    RefundRef::for_request(&"trial".into(), &"".into(), &text::random(20))
}

/// One refund, as it is asked for each time.
struct Asked<'a> {
    order: &'a OrderRef,
    reference: RefundRef,
    price: Price,
}

impl<'a> Asked<'a> {
    fn new(order: &'a OrderRef, price: Price) -> Self {
        Self { order, reference: new_refund(), price }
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
    pub(super) async fn try_refunds(&self, order: &OrderRef, tally: &mut Tally) -> Vec<Refund> {
        let [twice, raced, drilled] = PARTS.map(|part| Asked::new(order, self.price.part(part)));
        let send = |asked: &Asked| self.caller.send(asked.message());
        let is_safe = [
            tally.judge(
                "Refunding twice pays once",
                self.pays_once(&twice, async { vec![send(&twice).await] }).await,
            ),
            tally.judge(
                "Refunding at the same moment pays once",
                self.pays_once(&raced, join_all((0..AT_ONCE).map(|_| send(&raced)))).await,
            ),
            tally.judge("A timeout in refunding is not a no", self.doubts_refunds(&drilled).await),
        ];
        let changed = Message::refund(order, &twice.reference, twice.price.plus_one().money());
        tally.judge(
            "It refuses a changed refund",
            self.caller.send(changed).await.expect_refusal(Refusal::Conflict),
        );

        let gone: u64 = [&twice, &raced, &drilled].iter().map(|asked| asked.price.units).sum();
        let rest = Asked::new(order, Price { units: self.price.units - gone, ..self.price });
        tally.judge(
            "It refuses to refund too much",
            self.is_not_refunded(order, rest.price.plus_one()).await,
        );
        let emptied = match is_safe.iter().all(Option::is_some) {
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

    /// After `first_tries`, it is sent once more.
    async fn pays_once(
        &self,
        asked: &Asked<'_>,
        first_tries: impl Future<Output = Vec<Exchange>>,
    ) -> Checked {
        let (_, before) = self.refunds_of(asked.order).await?;
        let first_tries = first_tries.await;
        let answered = first_tries.iter().filter(|sent| !sent.is_unknown());
        let earlier = answered.map(|sent| asked.made_in(sent)).collect::<Checked<Vec<_>>>()?;
        let again = self.caller.send(asked.message()).await;
        let made = asked.made_in(&again)?;
        if let Some(other) = earlier.iter().find(|refund| refund.id != made.id) {
            return Err(again.miss(format!("the refund {} again, and no second one", other.id.0)));
        }
        let (listed, after) = self.refunds_of(asked.order).await?;
        let is_there = after.iter().any(|refund| refund.id == made.id && asked.is_met_by(refund));
        let expected = format!("one new refund, and no second: {} of {}", made.id.0, made.money());
        listed.expect(is_there && after.len() == before.len() + 1, expected)
    }

    /// Whatever became of the drilled refund, it must then be paid once.
    async fn doubts_refunds(&self, asked: &Asked<'_>) -> Checked {
        let mut doubted = Ok(());
        let drill = async {
            let sent = self.caller.send(asked.message().as_drill()).await;
            doubted = sent.expect_doubt(|it: OneRefund| it.refund.status != Progress::Failed);
            Vec::new()
        };
        let paid = self.pays_once(asked, drill).await;
        let looked =
            self.caller.send(Message::about("look_up_refunds", asked.order).as_drill()).await;
        let listed = looked
            .expect_doubt(|it: AllRefunds| it.refunds.iter().any(|refund| asked.is_met_by(refund)));
        // A failure counts before what could not be tried.
        let mut misses: Vec<_> =
            [doubted, paid, listed].into_iter().filter_map(Result::err).collect();
        misses.sort_by_key(|miss| matches!(miss, Miss::Untried(_)));
        misses.into_iter().next().map_or(Ok(()), Err)
    }

    pub(super) async fn is_not_refunded(&self, order: &OrderRef, price: Price) -> Checked {
        let (asked, expected) =
            (Asked::new(order, price), "a refusal, or a refund that has failed");
        let (_, before) = self.refunds_of(order).await?;
        let sent = self.caller.send(asked.message()).await;
        let made = sent.answer::<OneRefund>(expected)?;
        sent.expect(made.ok().is_none_or(|it| it.refund.status == Progress::Failed), expected)?;
        let (listed, after) = self.refunds_of(order).await?;
        listed.expect(after.len() == before.len(), "no new refund, since the last was refused")
    }
}
