//! Which columns a file is read by: the settings', the clerk's choice, or a guess.

use std::fs::File;

use anyhow::{Context, Result};

use super::{Files, Job};
use crate::{
    app::App,
    books::{
        files::{
            LARGEST_FILE, LARGEST_TEXTS_IN_SERVICE, Source,
            guess::{Guess, Known, Sample},
            words::folded,
        },
        key_of,
        report::BookResult,
    },
    config::{Account, Columns, Purpose},
    ids::ProviderName,
    store,
};

/// `provider` is `None` for Cornerstone's report, here and below.
pub fn in_settings<'a>(
    app: &'a App,
    account: &'a Account,
    provider: Option<&ProviderName>,
) -> Option<&'a Columns> {
    provider.map_or(account.report.columns.as_ref(), |name| app.settings.statements.get(name))
}

/// The settings win. The clerk's choice fills their gaps, if it was made for the same layout.
pub async fn chosen(
    app: &App,
    account: &Account,
    provider: Option<&ProviderName>,
) -> store::Result<Option<Columns>> {
    let stored = app.store.column_map(&account.name, BookResult::name_of(provider)).await?;
    let Some(set) = in_settings(app, account, provider) else { return Ok(stored) };
    let main = |of: &Columns| [&of.key_column, &of.amount_column].map(|name| folded(name));
    Ok(Some(set.over(stored.filter(|stored| main(stored) == main(set)).unwrap_or_default())))
}

pub(super) async fn with_source<T: Send + 'static>(
    file: &File,
    is_upload: bool,
    work: impl FnOnce(&mut Source) -> Result<T> + Send + 'static,
) -> Result<T> {
    let file = file.try_clone()?;
    let largest_texts = if is_upload { LARGEST_TEXTS_IN_SERVICE } else { LARGEST_FILE };
    tokio::task::spawn_blocking(move || work(&mut Source::open(file, largest_texts)?))
        .await
        .context("the file is damaged")?
}

impl Job<'_> {
    pub(super) fn table(&self, provider: Option<&ProviderName>) -> String {
        match provider {
            Some(name) => format!("[providers.{name}.statement]"),
            None => format!("[accounts.{}.report]", self.account.name),
        }
    }

    /// `None` if the book has no file, or that has no header.
    pub(super) async fn guess(
        &self,
        files: &Files,
        provider: Option<&ProviderName>,
    ) -> Result<Option<Guess>> {
        let Some(file) = files.by_book.get(&provider.cloned()) else { return Ok(None) };
        let sample = with_source(file, files.are_uploads, Sample::of).await?;
        let ids: Vec<_> = sample.ids().iter().map(|id| key_of(id)).collect();
        let (payments, mut known) = (self.app.store.booked_by_ids(&ids).await?, Known::new());
        for payment in payments.into_iter().filter(|payment| payment.account == self.account.name) {
            let mut amounts = payment.without_tax();
            amounts
                .extend(payment.charges.iter().map(|charge| charge.amount).chain([payment.amount]));
            let at_provider =
                payment.orders.into_iter().flat_map(|it| [it.provider_id, it.charge_id]);
            let own = [
                (Some(payment.reference.to_string()), "Quoin's references"),
                (Some(payment.unique_id.to_string()), "Cornerstone's unique ids"),
                (payment.cart_id.as_deref().map(str::to_owned), "cart ids"),
            ];
            for (id, what) in at_provider.map(|id| (id, "the provider's ids")).chain(own) {
                known.extend(id.map(|id| (id.to_uppercase(), (what, amounts.clone()))));
            }
        }
        Ok(sample.guess(&known, provider.is_some()))
    }

    /// To follow a sentence about a mapping that is missing or wrong.
    pub(super) async fn advice(&self, files: &Files, provider: Option<&ProviderName>) -> String {
        match self.guess(files, provider).await {
            Ok(guess) => advice_from(guess.as_ref()),
            Err(error) => format!(". Also, {error:#}"),
        }
    }
}

pub(super) fn advice_from(guess: Option<&Guess>) -> String {
    let Some(Guess { columns, findings, .. }) = guess.filter(|guess| !guess.findings.is_empty())
    else {
        return ". No column of this file holds an id that Quoin knows for this account".to_owned();
    };
    let keys: Vec<_> = columns.named().map(|(key, name)| format!("{key} = {name:?}")).collect();
    match (columns.get(Purpose::Amount), keys.split_last()) {
        (Some(_), Some((last, rest))) => {
            format!(". In this file, {}. Try {} and {last}", findings.join(", "), rest.join(", "))
        }
        _ => format!(". In this file, {}", findings.join(", ")),
    }
}
