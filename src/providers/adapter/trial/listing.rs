//! The list of movements, which must have the test payment's and keep to its period.

use std::ops::Range;

use chrono::{TimeDelta, Utc};
use tokio::time::{Instant, sleep};

use super::{
    Tally, Trial,
    exchange::{Checked, Exchange},
    payment::{LAG, POLL},
};
use crate::{
    ids::OrderRef,
    providers::adapter::protocol::{Message, Page, Progress, Refund, Row, RowKind},
    state::{ChargeReport, Time},
};

const MOST_PAGES: usize = 200;

/// With room for a provider whose clock is ahead.
fn last_day() -> Range<Time> {
    let now = Utc::now();
    now - TimeDelta::days(1)..now + TimeDelta::minutes(5)
}

impl Trial {
    pub(super) async fn try_listing(
        &self,
        order: &OrderRef,
        charge: &ChargeReport,
        refunds: &[Refund],
        tally: &mut Tally,
    ) {
        tally.judge(
            "It lists the payment and its refunds",
            self.lists(order, charge, refunds).await,
        );
        tally.judge(
            "It lists nothing from outside the period",
            self.keeps_to_the_period(order).await,
        );
        let drilled = self.caller.send(Message::list(&last_day(), None).drilled()).await;
        let is_harmless = |page: Page| !page.movements.is_empty() || page.cursor.is_some();
        tally.judge("A timeout in listing is not a no", drilled.expect_doubt(is_harmless));
    }

    async fn lists(&self, order: &OrderRef, charge: &ChargeReport, refunds: &[Refund]) -> Checked {
        let give_up = Instant::now() + LAG.min(self.wait);
        let refunds: Vec<_> =
            refunds.iter().filter(|refund| refund.status != Progress::Failed).collect();
        loop {
            let (last, rows) = self.rows_of(order, &last_day()).await?;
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

    async fn keeps_to_the_period(&self, order: &OrderRef) -> Checked {
        let Range { start, end } = last_day();
        let (earlier, later) = (start - TimeDelta::hours(1)..start, end..end + TimeDelta::hours(1));
        // A provider may refuse a period that has not begun.
        let is_refused = self.caller.send(Message::list(&later, None)).await.is_unknown();
        for period in [earlier].into_iter().chain((!is_refused).then_some(later)) {
            let (last, rows) = self.rows_of(order, &period).await?;
            last.expect(rows.is_empty(), format!("no movement of order {order}, on any page"))?;
        }
        Ok(())
    }

    /// From every page, with the exchange of the last.
    async fn rows_of(
        &self,
        order: &OrderRef,
        period: &Range<Time>,
    ) -> Checked<(Exchange, Vec<Row>)> {
        let (mut rows, mut cursor, mut pages) = (Vec::new(), None, 0);
        loop {
            let sent = self.caller.send(Message::list(period, cursor.as_deref())).await;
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
