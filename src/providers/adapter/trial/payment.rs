//! A test payment, and what can be tried only of a paid order.

use std::time::Duration;

use chrono::{TimeDelta, Utc};
use qrcode::{QrCode, render::unicode::Dense1x2};
use tokio::time::{Instant, sleep};

use super::{
    Tally, Trial,
    exchange::{Checked, Exchange, Miss},
    new_order,
};
use crate::{
    ids::OrderRef,
    providers::adapter::protocol::{
        Ability, AllDisputes, Message, OrderStatus, Page, Progress, Refund, Row, RowKind, Standing,
    },
    state::{ChargeReport, Handoff, OrderReport, QrImage},
};

const POLL: Duration = Duration::from_secs(1);
/// For a notice to come, or a provider's list to catch up.
const LAG: Duration = Duration::from_secs(30);
const MOST_PAGES: usize = 200;

impl Trial {
    pub(super) async fn try_a_payment(&self, tally: &mut Tally) {
        let order = &new_order();
        let Some(charge) =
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
            let asked = self.caller.send(Message::about("look_up_disputes", order)).await;
            tally.judge("It looks up disputes", asked.result::<AllDisputes>("a list of disputes"));
        }
        let mut refunds = Vec::new();
        if self.offers(Ability::Refund) {
            refunds = self.try_refunds(order, tally).await;
            tally.judge("A refunded order is still paid", self.is_paid("look_up", order).await);
        }
        if self.offers(Ability::List) {
            tally.judge(
                "It lists the payment and its refunds",
                self.lists(order, &charge, &refunds).await,
            );
        }
    }

    async fn take_payment(&self, order: &OrderRef) -> Checked<ChargeReport> {
        let (money, give_up) = (self.price.money(), Instant::now() + self.wait);
        let way = match self.open(order).await?.handoff {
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
        Ok(())
    }

    async fn lists(&self, order: &OrderRef, charge: &ChargeReport, refunds: &[Refund]) -> Checked {
        let give_up = Instant::now() + LAG.min(self.wait);
        let refunds: Vec<_> =
            refunds.iter().filter(|refund| refund.status != Progress::Failed).collect();
        loop {
            let (last, rows) = self.rows_of(order).await?;
            let is_listed = |kinds: &[RowKind], id: &str, money| {
                rows.iter()
                    .any(|row| kinds.contains(&row.kind) && row.id.0 == id && row.money() == money)
            };
            let is_whole = rows.len() == 1 + refunds.len()
                && is_listed(&[RowKind::Charge], &charge.id, charge.money)
                && refunds.iter().all(|it| {
                    is_listed(&[RowKind::Refund, RowKind::PendingRefund], &it.id.0, it.money())
                });
            if is_whole || Instant::now() >= give_up {
                let ids: String = refunds
                    .iter()
                    .map(|it| format!(", refund {} of {}", it.id.0, it.money()))
                    .collect();
                let expected = format!(
                    "for order {order}, each once: charge {} of {}{ids}",
                    charge.id, charge.money
                );
                return last.expect(is_whole, expected);
            }
            sleep(POLL * 2).await;
        }
    }

    /// From every page, with the exchange of the last.
    async fn rows_of(&self, order: &OrderRef) -> Checked<(Exchange, Vec<Row>)> {
        let (now, mut rows, mut cursor) = (Utc::now(), Vec::new(), None);
        let period = now - TimeDelta::days(1)..now + TimeDelta::minutes(5);
        let mut pages = 0;
        loop {
            let sent = self.caller.send(Message::list(&period, cursor.as_deref())).await;
            let page: Page = sent.result("a page of movements")?;
            rows.extend(
                page.movements.into_iter().filter(|row| row.order().as_ref() == Some(order)),
            );
            cursor = page.cursor.filter(|next| !next.is_empty());
            if cursor.is_none() {
                return Ok((sent, rows));
            }
            pages += 1;
            sent.expect(pages < MOST_PAGES, "a last page, with no `cursor`")?;
        }
    }
}
