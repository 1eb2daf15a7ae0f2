//! Keeps what a comparison found: cases, the result for the console, and which days were compared.

use anyhow::Result;
use chrono::Days;

use super::Job;
use crate::{
    app::actor,
    books::report::{CORNERSTONE, Difference, Report, Standing},
    flows::ledger,
    state::{CaseKind, NewCase, Subject},
};

const CASES_AT_ONCE: usize = 2000;
const MOST_KEPT: usize = 500;
/// In batches.
const MOST_POSTED: usize = 20;

impl Job<'_> {
    pub(super) async fn act_on(&self, differences: &[Difference]) -> Result<()> {
        let case =
            |Difference { kind, reference, book, about, detail, at_stake, .. }: &Difference| {
                let subject = Subject::difference(&self.account.name, book, kind, reference, about);
                let detail = format!("Compared with {book}: {detail}");
                NewCase { stake: *at_stake, ..NewCase::new(kind.case(), subject, detail) }
            };
        for differences in differences.chunks(CASES_AT_ONCE) {
            let open = differences.iter().filter(|difference| !difference.booked);
            let cases: Vec<_> = open.map(|it| (it.reference.as_str(), case(it))).collect();
            self.app.store.open_cases(&cases, self.app.now()).await?;
        }
        (self.progress)("Posting to the ledger".to_owned());
        // During an upgrade, the worker goes on with the rest.
        ledger::post::some(&self.app.store, self.app.settings.server.time_zone, MOST_POSTED)
            .await?;
        Ok(())
    }

    /// For the console, with the first of its differences. The rest are among the cases.
    pub async fn keep(&self, origin: &str, report: &Report) -> Result<()> {
        let (store, account, now) = (&self.app.store, &self.account.name, self.app.now());
        self.mark_days(report).await?;
        if report.books.first().is_some_and(|own| own.standing == Standing::Compared) {
            store.mark_portal_compared(account, now).await?;
            let (reminders, note) =
                (Subject::any_reminder(account, CORNERSTONE), "It has been compared.");
            store
                .close_cases_under(CaseKind::NotReconciled, &reminders, actor::QUOIN, note, now)
                .await?;
        }
        let kept = Report {
            differences: report.differences.iter().take(MOST_KEPT).cloned().collect(),
            books: report.books.clone(),
            account: report.account.clone(),
            time_zone: report.time_zone.clone(),
            ..*report
        };
        Ok(store.keep_reconciliation(account, origin, &(report.verdict(), kept), now).await?)
    }

    /// A day is reconciled once it has ended, and each of its differences is a case.
    async fn mark_days(&self, report: &Report) -> Result<()> {
        let differs = |name: &str| report.differences.iter().any(|found| found.book == name);
        let books: Vec<_> = (report.books.iter())
            .filter(|book| book.standing == Standing::Compared && book.unlisted_differences == 0)
            .map(|book| book.name.as_str())
            .filter(|name| self.writes || !differs(name))
            .collect();
        let yesterday = self.app.calendar().day(self.now) - Days::new(1);
        let days = self.from..=self.to.min(yesterday);
        if days.is_empty() {
            return Ok(());
        }
        Ok(self.app.store.mark_reconciled(&self.account.name, &books, days).await?)
    }
}
