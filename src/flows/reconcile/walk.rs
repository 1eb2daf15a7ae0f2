//! Takes each of Quoin's payments to the other books, and asks a provider where its own differs.

use anyhow::Result;
use tokio_util::task::AbortOnDropHandle;

use super::{Job, costs, fetch};
use crate::{
    app::actor,
    books::{Book, Booked, Origin, Taken},
    flows::ask_provider,
    ids::{OrderRef, PaymentRef, ProviderName},
    state::{Change, Task, Urgency},
    store::{ListedRow, Lookup},
};

const IDS_AT_ONCE: usize = 2000;
/// After so many, a provider that is being asked order by order is taken to be down.
const MOST_FAILED_LOOKUPS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
enum Look {
    First,
    /// Lines were left over for the payment, and it may have been counted.
    Second,
}

impl Job<'_> {
    pub(super) async fn walk_own_book(&self, books: &mut [Book]) -> Result<()> {
        let (store, period, account) = (&self.app.store, self.period().times, &self.account.name);
        let read_after = |last: Option<&Booked>| {
            let last = last.map(|last| (last.created_at, last.reference.clone()));
            let (store, period, account) = (store.clone(), period.clone(), account.clone());
            let read = async move { store.booked_page(&account, &period, last).await };
            AbortOnDropHandle::new(tokio::spawn(read))
        };
        let (mut page, mut count) = (read_after(None).await??, 0);
        while !page.is_empty() {
            // Postgres reads the next while this one is compared.
            let next = read_after(page.last());
            for book in &mut *books {
                self.compare_all(book, &page, Look::First).await?;
            }
            count += page.len();
            (self.progress)(format!("Comparing: {count} payments"));
            page = next.await??;
        }
        for ids in store.earlier_with_outgoings(account, &period).await?.chunks(IDS_AT_ONCE) {
            let earlier = store.booked_by_ids(ids).await?;
            for book in books.iter_mut().filter(|book| book.origin() != Origin::Lookups) {
                self.compare_all(book, &earlier, Look::First).await?;
            }
        }
        Ok(())
    }

    /// Lines that name a payment from outside the period, or from another account.
    pub(super) async fn place_other_lines(&self, book: &mut Book) -> Result<()> {
        let mut place = 0;
        loop {
            let keys = book.keys_left(&mut place, IDS_AT_ONCE);
            if keys.is_empty() {
                return Ok(());
            }
            (self.progress)(format!("Looking up other ids of {}: {place} rows", book.result.name));
            if let Some(provider) =
                book.provider.as_ref().filter(|_| self.writes && book.origin() == Origin::Listing)
            {
                self.recover_orders(provider, &keys).await?;
            }
            let named = self.app.store.booked_by_ids(&keys).await?.into_iter();
            let (own, others): (Vec<_>, Vec<_>) =
                named.partition(|it| it.account == self.account.name);
            self.compare_all(book, &own, Look::Second).await?;
            others.iter().for_each(|payment| book.set_aside_for_another_account(payment));
        }
    }

    /// A restore may have kept a payment and lost its order.
    async fn recover_orders(&self, provider: &ProviderName, orders: &[String]) -> Result<()> {
        let Some(abilities) = self.app.providers.get(provider).map(|it| it.abilities()) else {
            return Ok(());
        };
        let orders: Vec<_> = orders.iter().filter_map(|order| OrderRef::parse(order)).collect();
        let references: Vec<_> =
            orders.iter().filter_map(|order| Some(order.payment()?.to_string())).collect();
        let payments = self.app.store.booked_by_ids(&references).await?;
        for booked in payments.iter().filter(|booked| booked.account == self.account.name) {
            let is_lost = |order: &&OrderRef| {
                order.starts_with(booked.reference.as_str())
                    && booked.orders.iter().all(|known| known.reference != **order)
            };
            for order in orders.iter().filter(is_lost) {
                let mut payment = self.app.payment(Lookup::Reference(&booked.reference)).await?;
                let recover =
                    |change: &mut Change| change.recover_order(order, provider, abilities);
                self.app.change(&mut payment, actor::QUOIN, recover).await?;
            }
        }
        Ok(())
    }

    async fn compare_all(&self, book: &mut Book, payments: &[Booked], look: Look) -> Result<()> {
        let mut stated = Vec::new();
        for payment in payments {
            let taken = match book.origin() {
                Origin::Lookups => self.look_up(book, payment).await?,
                _ => Some(book.take(payment, look == Look::Second)),
            };
            if let Some(taken) = taken.filter(|it| look == Look::First || has_lines(it)) {
                stated.extend(self.compare(book, payment, taken).await?);
            }
        }
        if let Some(provider) = book.provider.as_ref().filter(|_| !stated.is_empty()) {
            self.app.store.record_listed(provider, &stated).await?;
        }
        Ok(())
    }

    /// Gives what a statement says of the payment's costs, if that is to be kept.
    async fn compare(
        &self,
        book: &mut Book,
        payment: &Booked,
        taken: Taken,
    ) -> Result<Vec<ListedRow>> {
        let (mut found, mut booked) = (book.compare(payment, &taken), Vec::new());
        let can_be_asked = |name: &&ProviderName| {
            self.app.providers.get(name).is_some_and(|it| it.lookups().is_some())
        };
        if self.writes
            && found.findings.iter().any(|finding| finding.unless.is_none())
            && has_lines(&taken)
            && let Some(provider) = book.provider.as_ref().filter(can_be_asked)
            && let Some(again) = self.ask_provider(payment, provider).await?
        {
            booked = std::mem::replace(&mut found, book.compare(&again, &taken)).findings;
            booked.retain(|before| {
                found
                    .findings
                    .iter()
                    .all(|still| (still.kind, &still.about) != (before.kind, &before.about))
            });
        }
        // A wrong row's costs could never be taken back.
        let is_sound = !found.findings.iter().any(|finding| finding.is_certain());
        book.record(payment, &taken, found, booked);
        let is_kept = self.writes && is_sound && book.origin() == Origin::Statement;
        let (orders, zone) =
            (payment.orders.iter().zip(&taken), self.app.settings.server.time_zone);
        let stated = |(order, lines): (_, &Vec<_>)| costs::stated(payment, order, lines, zone);
        Ok(orders.filter(|_| is_kept).flat_map(stated).collect())
    }

    /// `None` if the provider would not say.
    async fn look_up(&self, book: &mut Book, booked: &Booked) -> Result<Option<Taken>> {
        let provider = book.provider.as_ref().and_then(|name| self.app.providers.get(name));
        let is_wanted = booked.orders.iter().any(|order| book.should_have(order))
            && book.result.notes.len() < MOST_FAILED_LOOKUPS;
        let Some(lookups) = provider.and_then(|it| it.lookups()).filter(|_| is_wanted) else {
            return Ok(None);
        };
        let (payment, mut taken) =
            (self.app.payment(Lookup::Reference(&booked.reference)).await?, Taken::new());
        (self.progress)(format!("Asking {} about {}", book.result.name, booked.reference));
        for order in &booked.orders {
            let lines = match payment.order(&order.reference).filter(|_| book.should_have(order)) {
                Some(order) => fetch::look_up(self.app, lookups, order).await,
                None => Ok(Vec::new()),
            };
            match lines {
                Ok(lines) => taken.push(lines),
                Err(error) => {
                    book.result.could_not_check(format!("{error:#}."));
                    return Ok(None);
                }
            }
        }
        Ok(Some(taken))
    }

    /// A listing books nothing. The provider is asked, and the usual rules take its answer.
    /// Gives the payment as it then is, with its orders in the same order.
    async fn ask_provider(
        &self,
        before: &Booked,
        provider: &ProviderName,
    ) -> Result<Option<Booked>> {
        let reference: &PaymentRef = &before.reference;
        let mut payment = self.app.payment(Lookup::Reference(reference)).await?;
        let tasks =
            self.app.change(&mut payment, "Reconciliation", |it| it.ask_providers_now()).await?;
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
        let again = self.app.store.booked_by_ids(&[reference.to_string()]).await?;
        let mut again = again.into_iter().find(|again| again.reference == *reference);
        let place =
            |order: &OrderRef| before.orders.iter().position(|known| known.reference == *order);
        if let Some(again) = &mut again {
            again.orders.sort_by_key(|order| place(&order.reference).unwrap_or(usize::MAX));
        }
        Ok(again)
    }
}

fn has_lines(taken: &Taken) -> bool {
    taken.iter().any(|lines| !lines.is_empty())
}
