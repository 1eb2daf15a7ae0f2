//! A test payment, and what can be tried only of a paid order.

use std::time::Duration;

use qrcode::{QrCode, render::unicode::Dense1x2};
use tokio::time::{Instant, sleep};

use super::{
    Tally, Trial,
    exchange::{Checked, Miss},
    new_order,
    orders::Shown,
};
use crate::{
    ids::OrderRef,
    providers::adapter::protocol::{Ability, AllDisputes, Id, Message, OrderStatus, Standing},
    state::{ChargeReport, Handoff, OrderReport, QrImage},
};

pub const POLL: Duration = Duration::from_secs(1);
/// For a notice to come, or a provider's list to catch up.
pub const LAG: Duration = Duration::from_secs(30);

impl Trial {
    pub(super) async fn try_a_payment(&self, tally: &mut Tally) {
        let order = &new_order();
        let Some((id, charge)) =
            tally.judge("It reports a payment exactly", self.take_payment(order).await)
        else {
            tally.judge::<()>(
                "All that needs a paid order",
                Err(Miss::Untried("None was paid.".into())),
            );
            return;
        };
        if self.offers(Ability::Notices) {
            let heard = self.visitors.hear_of(order, LAG.min(self.wait)).await;
            tally.judge("It sends a signed notice of the payment", heard);
        }
        tally.judge("A paid order gets no new hand-off", self.stays_shut(order).await);
        if self.offers(Ability::Close) {
            tally.judge("Closing leaves a paid order paid", self.is_paid("close", order).await);
        }
        tally.judge("A timeout in looking up is not a no", self.doubts_lookups(order).await);
        if self.offers(Ability::Disputes) {
            let asking = Message::about("look_up_disputes", order).with_id(id.as_ref());
            let asked = self.caller.send(asking).await;
            tally.judge("It looks up disputes", asked.result::<AllDisputes>("a list of disputes"));
        }
        let mut refunds = Vec::new();
        if self.offers(Ability::Refund) {
            refunds = self.try_refunds(order, id.as_ref(), tally).await;
            tally.judge("A refunded order is still paid", self.is_paid("look_up", order).await);
        }
        if self.offers(Ability::List) {
            self.try_listing(order, &charge, &refunds, tally).await;
        }
    }

    /// Gives the order's id, and its charge.
    async fn take_payment(&self, order: &OrderRef) -> Checked<(Option<Id>, ChargeReport)> {
        let (money, give_up) = (self.price.money(), Instant::now() + self.wait);
        let Shown { id, handoff } = self.open(order).await?;
        let way = match handoff {
            Handoff::Redirect { url } => url,
            Handoff::Form { url, fields } => self.visitors.show_form(url, fields),
            Handoff::Qr { image: QrImage::Text(text), .. } => {
                let code = QrCode::new(&text).map(|code| code.render::<Dense1x2>().build());
                format!("{text}\n{}", code.unwrap_or_default())
            }
            _ => String::new(),
        };
        println!("\nMake a test payment of {money} here:\n{way}\n");
        let per_minute = self.description.limit("look_up").map_or(u32::MAX, Into::into);
        loop {
            let looked = self.caller.send(Message::about("look_up", order)).await;
            match (!looked.is_unknown()).then(|| looked.report()).transpose()? {
                Some(OrderReport::Paid { mut charges, .. }) => {
                    let only =
                        charges.pop().filter(|only| charges.is_empty() && only.money == money);
                    return only
                        .map(|charge| (id, charge))
                        .ok_or_else(|| looked.miss(format!("one charge of exactly {money}")));
                }
                Some(OrderReport::Closed) => {
                    return Err(looked.miss("an order that can still be paid"));
                }
                _ if Instant::now() >= give_up => {
                    return Err(Miss::Untried(
                        "No payment was reported in the time that --wait allows.".into(),
                    ));
                }
                _ => sleep(POLL.max(Duration::from_secs(120) / per_minute)).await,
            }
        }
    }

    async fn is_paid(&self, operation: &'static str, order: &OrderRef) -> Checked {
        let sent = self.caller.send(Message::about(operation, order)).await;
        let is_paid = matches!(sent.report()?, OrderReport::Paid { money, .. } if money == self.price.money());
        sent.expect(
            is_paid,
            format!("the status `paid`, with the charge of {}", self.price.money()),
        )
    }

    async fn doubts_lookups(&self, order: &OrderRef) -> Checked {
        let closing = self.offers(Ability::Close).then_some("close");
        for operation in ["look_up"].into_iter().chain(closing) {
            let drilled = self.caller.send(Message::about(operation, order).drilled()).await;
            let is_harmless =
                |it: OrderStatus| matches!(it.status, Standing::Paid | Standing::Pending);
            drilled.expect_doubt(is_harmless)?;
        }
        if self.offers(Ability::Disputes) {
            let drilled =
                self.caller.send(Message::about("look_up_disputes", order).drilled()).await;
            // It has none, so an empty list may be true. That is still no pass.
            drilled.expect_doubt(|_: AllDisputes| true)?;
        }
        Ok(())
    }
}
