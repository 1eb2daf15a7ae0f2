//! The ledger as CSV, with a row for each line of each entry.

use std::collections::BTreeMap;

use anyhow::Result;
use chrono::NaiveDate;
use futures_util::{Stream, stream::try_unfold};
use sha2::{Digest, Sha256};

use super::cells::{BYTE_ORDER_MARK, optional, text, writer};
use crate::{
    config::LedgerCodes,
    ids::AccountName,
    state::{Matter, Mode, Till},
    store::{EntryFilter, JournalEntry, Store},
};

const COLUMNS: &str = "entry date ledger_account code currency debit credit reference kind account \
    provider mode payment_reference payout bank_reference concerns";
const ENTRIES_A_PAGE: usize = 2000;

#[derive(Clone, Copy, Default, PartialEq, serde::Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Detail {
    #[default]
    Entry,
    Day,
}

/// The ledger must be whole.
pub struct Journal {
    pub store: Store,
    pub filter: EntryFilter,
    pub detail: Detail,
    pub codes: BTreeMap<AccountName, LedgerCodes>,
}

enum Place {
    Start,
    After(NaiveDate, i64),
    End,
}

impl Journal {
    pub fn csv(self) -> impl Stream<Item = Result<Vec<u8>>> {
        try_unfold((self, Place::Start), async |(journal, place): (Self, Place)| {
            let (mut out, after) = match place {
                Place::Start => {
                    let mut out = writer(BYTE_ORDER_MARK);
                    out.write_record(COLUMNS.split(' '))?;
                    (out, None)
                }
                Place::After(day, id) => (writer(""), Some((day, id))),
                Place::End => return Ok(None),
            };
            let (entries, next) = journal.page(after).await?;
            entries.iter().try_for_each(|entry| journal.write(&mut out, entry))?;
            Ok(Some((out.into_inner()?, (journal, next))))
        })
    }

    async fn page(&self, after: Option<(NaiveDate, i64)>) -> Result<(Vec<JournalEntry>, Place)> {
        if self.detail == Detail::Day {
            let mut entries = self.store.entries_by_day(&self.filter.selection).await?;
            entries.retain(|sum| self.filter.mode.is_none_or(|mode| mode == sum.matter.till.mode));
            return Ok((entries, Place::End));
        }
        let entries = self.store.entries(&self.filter, after, ENTRIES_A_PAGE).await?;
        let next = entries.last().map_or(Place::End, |last| Place::After(last.day, last.id));
        Ok((entries, next))
    }

    fn write(&self, out: &mut csv::Writer<Vec<u8>>, entry: &JournalEntry) -> csv::Result<()> {
        let Matter { till, kind, payment, reference, payout, .. } = &entry.matter;
        let Till { account, currency, mode, provider } = till;
        let (name, concerns) = match self.detail {
            Detail::Entry => (entry.id.to_string(), entry.concerns.map(|day| day.to_string())),
            Detail::Day => {
                (name_of_sum(entry), entry.concerns.map(|day| day.format("%Y-%m").to_string()))
            }
        };
        let codes = self.codes.get(account);
        for (ledger_account, amount) in entry.lines.iter() {
            let (debit, credit) = match amount.is_negative() {
                true => (String::new(), (-amount).to_string()),
                false => (amount.to_string(), String::new()),
            };
            out.write_record([
                name.clone(),
                entry.day.to_string(),
                ledger_account.to_string(),
                codes.map_or_else(|| ledger_account.to_string(), |codes| codes.of(ledger_account)),
                currency.to_string(),
                debit,
                credit,
                text(reference),
                kind.to_string(),
                text(account),
                text(provider),
                Mode::name(*mode).to_owned(),
                optional(payment),
                optional(payout),
                optional(&entry.bank_reference),
                concerns.clone().unwrap_or_default(),
            ])?;
        }
        Ok(())
    }
}

/// The same in every export, so that an accounting system can tell a second import.
fn name_of_sum(JournalEntry { day, matter, concerns, .. }: &JournalEntry) -> String {
    let key = serde_json::to_vec(&(&matter.till, matter.kind, &matter.payout, concerns));
    let digest = Sha256::digest(key.unwrap_or_default());
    format!("D{}-{}", day.format("%Y%m%d"), hex::encode_upper(&digest[..4]))
}
