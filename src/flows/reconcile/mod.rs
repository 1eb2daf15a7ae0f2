//! Compares Quoin's book with each provider's and with Cornerstone's.
//!
//! The other books are read into memory by id. Quoin's own is then read a page at a time, and each
//! payment takes its lines out of them. What is left is looked up by id, and what is left after
//! that is money of which Quoin has no record.

mod book;
mod compare;
mod costs;
mod fetch;
pub mod files;
mod lines;
mod open;
pub mod report;

use std::{
    collections::{BTreeMap, HashSet},
    fs::File,
    ops::Range,
};

use anyhow::Result;
use chrono::{Days, NaiveDate};

use self::{
    book::{Book, Origin, Taken},
    report::{Difference, Kind, Report, Standing},
};
use crate::{
    app::{App, actor},
    config::Account,
    flows::{ask_provider, ledger},
    ids::{OrderRef, PaymentRef, ProviderName},
    state::{NewCase, Subject, Task, Time, Urgency},
    store::{Booked, Lookup, start_of},
};

const IDS_AT_ONCE: usize = 2000;
/// After so many, a provider that is being asked order by order is taken to be down.
const MOST_FAILED_LOOKUPS: usize = 5;
const MOST_KEPT: usize = 500;
/// In batches.
const MOST_POSTED: usize = 20;

pub struct Job<'a> {
    pub app: &'a App,
    pub account: &'a Account,
    pub from: NaiveDate,
    pub to: NaiveDate,
    pub now: Time,
    /// It records fees, books what providers confirm, and opens cases. Otherwise it only reads.
    pub writes: bool,
    pub progress: &'a (dyn Fn(String) + Sync),
}

#[derive(Default)]
pub struct Files {
    pub cornerstone: Option<File>,
    /// By provider.
    pub statements: BTreeMap<ProviderName, File>,
}

impl Job<'_> {
    fn period(&self) -> Range<Time> {
        let zone = self.app.settings.server.time_zone;
        start_of(self.from, zone)..start_of(self.to + Days::new(1), zone)
    }

    /// `providers` are those to compare. One that the period's orders add is compared too.
    pub async fn run(&self, providers: &[ProviderName], files: &Files) -> Result<Report> {
        let mut books = vec![open::cornerstone(self, files.cornerstone.as_ref()).await];
        let mut names: Vec<_> =
            providers.iter().cloned().chain(files.statements.keys().cloned()).collect();
        let used = self.app.store.providers_used(&self.account.name, &self.period()).await?;
        names.extend(used.into_iter().filter(|name| !self.account.providers.contains(name)));
        names.sort();
        names.dedup();
        for name in &names {
            books.push(open::provider(self, name, files.statements.get(name)).await);
        }
        self.walk_own_book(&mut books).await?;

        let (account, time_zone) =
            (self.account.name.to_string(), self.app.settings.server.time_zone.to_string());
        let mut report = Report {
            account,
            from: self.from,
            to: self.to,
            time_zone,
            books: Vec::new(),
            differences: Vec::new(),
        };
        for mut book in books {
            self.place_other_lines(&mut book).await?;
            let file = if book.is_cornerstone() {
                files.cornerstone.as_ref()
            } else {
                files.statements.get(book.result.name.as_str())
            };
            if let Some(file) = file.filter(|_| book.matches_nothing()) {
                let why = format!(
                    "no row matches a payment, so the file, the account, key_column or only is wrong{}.",
                    open::advice(self, file).await
                );
                (book.result.standing, book.result.notes) = (Standing::CouldNotCheck, vec![why]);
                report.books.push(book.result);
                continue;
            }
            self.keep_stated(&mut book).await?;
            let (result, differences) = book.finish(self);
            report.books.push(result);
            report.differences.extend(differences);
        }
        self.excuse_training_units(&mut report).await?;
        report.differences.sort_by(|a, b| {
            (a.kind, &a.reference, &a.about).cmp(&(b.kind, &b.reference, &b.about))
        });
        if self.writes {
            self.open_cases(&report.differences).await?;
            (self.progress)("Posting to the ledger".to_owned());
            // During an upgrade, the worker goes on with the rest.
            ledger::post::some(&self.app.store, self.app.settings.server.time_zone, MOST_POSTED)
                .await?;
        }
        Ok(report)
    }

    /// For the console, with the first of its differences. The rest are among the cases.
    pub async fn keep(&self, origin: &str, report: &Report) -> Result<()> {
        self.mark_days(report).await?;
        let differences = report.differences.iter().take(MOST_KEPT).cloned().collect();
        let kept = Report {
            differences,
            books: report.books.clone(),
            account: report.account.clone(),
            time_zone: report.time_zone.clone(),
            ..*report
        };
        Ok(self
            .app
            .store
            .keep_reconciliation(
                &self.account.name,
                origin,
                &(report.verdict(), kept),
                self.app.now(),
            )
            .await?)
    }

    /// A day is reconciled once it has ended, and each of its differences is a case.
    async fn mark_days(&self, report: &Report) -> Result<()> {
        let differs = |name: &str| report.differences.iter().any(|found| found.book == name);
        let books: Vec<_> = (report.books.iter())
            .filter(|book| book.standing == Standing::Compared)
            .map(|book| book.name.as_str())
            .filter(|name| self.writes || !differs(name))
            .collect();
        let yesterday = self.app.calendar().day(self.now) - Days::new(1);
        let days = self.from..=self.to.min(yesterday);
        Ok(self.app.store.mark_reconciled(&self.account.name, &books, days).await?)
    }

    async fn walk_own_book(&self, books: &mut [Book]) -> Result<()> {
        let (store, period, account) = (&self.app.store, self.period(), &self.account.name);
        let (mut last, mut count) = (None, 0);
        loop {
            let mut page = store.booked_page(account, &period, last.as_ref()).await?;
            for payment in &page {
                for book in &mut *books {
                    self.compare(book, payment, false).await?;
                }
                count += 1;
                if count % 100 == 0 {
                    (self.progress)(format!("Comparing: {count} payments"));
                }
            }
            last = page.pop();
            if last.is_none() {
                break;
            }
        }
        for ids in store.earlier_with_outgoings(account, &period).await?.chunks(IDS_AT_ONCE) {
            for payment in store.booked_by_ids(ids).await? {
                for book in books.iter_mut().filter(|book| book.origin != Origin::Lookups) {
                    self.compare(book, &payment, false).await?;
                }
            }
        }
        Ok(())
    }

    /// Lines of the period that name a payment from outside it, or from another account.
    async fn place_other_lines(&self, book: &mut Book) -> Result<()> {
        if !book.is_file() {
            book.lines.by_key.retain(|_, lines| lines.iter().any(|line| line.may_be_in_period()));
        }
        let keys: Vec<_> = book.lines.by_key.keys().cloned().collect();
        for keys in keys.chunks(IDS_AT_ONCE) {
            if self.writes && book.origin == Origin::Listing {
                self.recover_orders(&book.provider(), keys).await?;
            }
            for payment in self.app.store.booked_by_ids(keys).await? {
                if payment.account == self.account.name {
                    self.compare(book, &payment, true).await?;
                } else {
                    book.lines.skipped += book.take(&payment, true).concat().len();
                }
            }
        }
        Ok(())
    }

    /// A restore may have kept a payment and lost its order.
    async fn recover_orders(&self, provider: &ProviderName, orders: &[String]) -> Result<()> {
        let Some(abilities) = self.app.providers.get(provider).map(|provider| provider.abilities())
        else {
            return Ok(());
        };
        let orders: Vec<_> = orders.iter().filter_map(|order| OrderRef::parse(order)).collect();
        let references: Vec<_> =
            orders.iter().filter_map(|order| Some(order.payment()?.to_string())).collect();
        for booked in self
            .app
            .store
            .booked_by_ids(&references)
            .await?
            .iter()
            .filter(|booked| booked.account == self.account.name)
        {
            let is_lost = |order: &&OrderRef| {
                order.starts_with(booked.reference.as_str())
                    && booked.orders.iter().all(|known| known.reference != **order)
            };
            for order in orders.iter().filter(is_lost) {
                let mut payment = self.app.payment(Lookup::Reference(&booked.reference)).await?;
                self.app
                    .change(&mut payment, actor::QUOIN, |change| {
                        change.recover_order(order, provider, abilities)
                    })
                    .await?;
            }
        }
        Ok(())
    }

    /// `is_second_look` is for a payment that lines were left over for, and that may have been counted.
    async fn compare(&self, book: &mut Book, payment: &Booked, is_second_look: bool) -> Result<()> {
        let taken = match book.origin {
            Origin::Lookups => match self.look_up(book, payment).await? {
                Some(taken) => taken,
                None => return Ok(()),
            },
            _ => book.take(payment, is_second_look),
        };
        let has_lines = taken.iter().any(|lines| !lines.is_empty());
        if is_second_look && !has_lines {
            return Ok(());
        }
        let (mut found, mut booked) = (book.compare(payment, &taken), Vec::new());
        let can_be_asked = self
            .app
            .providers
            .get(&book.provider())
            .is_some_and(|provider| provider.lookups().is_some());
        if self.writes
            && has_lines
            && can_be_asked
            && !book.is_cornerstone()
            && !found.findings.is_empty()
        {
            self.ask_provider(&payment.reference, &book.provider()).await?;
            let again = self.app.store.booked_by_ids(&[payment.reference.to_string()]).await?;
            if let Some(mut again) =
                again.into_iter().find(|again| again.reference == payment.reference)
            {
                again.orders.sort_by_key(|order| {
                    payment
                        .orders
                        .iter()
                        .position(|known| known.reference == order.reference)
                        .unwrap_or(usize::MAX)
                });
                booked = std::mem::replace(&mut found, book.compare(&again, &taken)).findings;
                booked.retain(|before| {
                    !found
                        .findings
                        .iter()
                        .any(|still| (still.kind, &still.about) == (before.kind, &before.about))
                });
            }
        }
        // A wrong row's costs could never be taken back.
        let is_sound = found.findings.iter().all(|finding| finding.lacking_since.is_some());
        book.record(self, payment, &taken, found, booked);
        if self.writes && is_sound && book.origin == Origin::Statement {
            let zone = self.app.settings.server.time_zone;
            for (order, lines) in payment.orders.iter().zip(&taken) {
                book.stated.extend(costs::stated(order, lines, payment.created_at, zone));
            }
            if book.stated.len() >= IDS_AT_ONCE {
                self.keep_stated(book).await?;
            }
        }
        Ok(())
    }

    async fn keep_stated(&self, book: &mut Book) -> Result<()> {
        let rows = std::mem::take(&mut book.stated);
        if !rows.is_empty() {
            self.app.store.record_listed(&book.provider(), &rows).await?;
        }
        Ok(())
    }

    /// `None` if the provider would not say.
    async fn look_up(&self, book: &mut Book, booked: &Booked) -> Result<Option<Taken>> {
        let name = &book.provider();
        let lookups = self.app.providers.get(name).and_then(|provider| provider.lookups());
        let is_wanted = booked.orders.iter().any(|order| book.should_have(order))
            && book.result.notes.len() < MOST_FAILED_LOOKUPS;
        let Some(lookups) = lookups.filter(|_| is_wanted) else { return Ok(None) };
        let (payment, mut taken) =
            (self.app.payment(Lookup::Reference(&booked.reference)).await?, Taken::new());
        (self.progress)(format!("Asking {name} about {}", booked.reference));
        for order in &booked.orders {
            let Some(order) = payment.order(&order.reference).filter(|_| book.should_have(order))
            else {
                taken.push(Vec::new());
                continue;
            };
            match fetch::look_up(self.app, lookups, order).await {
                Ok(lines) => taken.push(lines),
                Err(error) => {
                    book.result.standing = Standing::CouldNotCheck;
                    book.result.notes.push(format!("{error:#}."));
                    return Ok(None);
                }
            }
        }
        Ok(Some(taken))
    }

    /// A listing books nothing. The provider is asked, and the usual rules take its answer.
    async fn ask_provider(&self, reference: &PaymentRef, provider: &ProviderName) -> Result<()> {
        let mut payment = self.app.payment(Lookup::Reference(reference)).await?;
        let tasks = self
            .app
            .change(&mut payment, "Reconciliation", |change| change.ask_providers_now())
            .await?;
        for task in tasks.into_iter().filter(|task| task.order.provider == *provider) {
            let task = Task { urgency: Urgency::Routine, ..task };
            let ask = async |_| {
                let finding = ask_provider::ask(self.app, &task).await;
                finding.limit().map_or(Ok(finding), Err)
            };
            if let Ok(finding) = fetch::patiently(self.app, provider, ask).await {
                self.app.try_change(&mut payment, provider, |change| finding.apply(change)).await?;
            }
        }
        Ok(())
    }

    /// Cornerstone leaves them out of every transaction report.
    async fn excuse_training_units(&self, report: &mut Report) -> Result<()> {
        let missing = report
            .differences
            .iter()
            .filter(|difference| difference.kind == Kind::MissingAtCornerstone);
        let missing: Vec<_> = missing.map(|difference| difference.reference.as_str()).collect();
        let units: HashSet<_> =
            self.app.store.unit_purchases(&missing).await?.into_iter().collect();
        report.differences.retain(|difference| {
            difference.kind != Kind::MissingAtCornerstone || !units.contains(&difference.reference)
        });
        if let Some(cornerstone) = report.books.first_mut().filter(|_| !units.is_empty()) {
            cornerstone.notes.push(format!("Purchases of training units, which have a report of their own and were not compared: {}.", units.len()));
        }
        Ok(())
    }

    async fn open_cases(&self, differences: &[Difference]) -> Result<()> {
        for differences in differences.chunks(IDS_AT_ONCE) {
            let cases =
                differences.iter().filter(|difference| !difference.booked).map(|difference| {
                    let Difference { kind, reference, book, about, detail, at_stake, .. } =
                        difference;
                    let subject =
                        Subject::difference(&self.account.name, book, kind, reference, about);
                    (
                        reference.as_str(),
                        NewCase {
                            stake: *at_stake,
                            ..NewCase::new(
                                kind.case(),
                                subject,
                                format!("Compared with {book}: {detail}"),
                            )
                        },
                    )
                });
            self.app.store.open_cases(&cases.collect::<Vec<_>>(), self.app.now()).await?;
        }
        Ok(())
    }
}
