//! The entries behind a figure, or those of one payment.

use askama::Template;
use axum::{
    extract::{Query, State},
    http::StatusCode,
};
use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::posting;
use crate::{
    app::App,
    flows::operators::sessions::Session,
    ids::{AccountName, PaymentRef, ProviderName},
    money::{Currency, SignedAmount},
    state::{Figure, Mode, PostingKind},
    store::{EntryFilter, JournalEntry, PAGE_SIZE, Selection},
    web::{
        Problem, Shared,
        console::{self, Grouped, Page, STYLE, Shell, Tab, has_next_page},
    },
};

/// Only links lead here, so no field is ever blank.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Wanted {
    pub account: Option<AccountName>,
    pub currency: Option<Currency>,
    pub mode: Option<String>,
    pub provider: Option<ProviderName>,
    pub payment: Option<PaymentRef>,
    pub from: Option<NaiveDate>,
    pub to: Option<NaiveDate>,
    pub figure: Option<Figure>,
    pub corrections: Option<bool>,
    pub after_day: Option<NaiveDate>,
    pub after: Option<i64>,
}

impl Wanted {
    pub fn query(&self) -> String {
        serde_urlencoded::to_string(self).unwrap_or_default()
    }

    fn filter(&self, app: &App) -> Result<EntryFilter, Problem> {
        let rejected = |cause| Problem::Rejected(StatusCode::BAD_REQUEST, cause);
        let Self { account, currency, provider, payment, from, to, figure, .. } = self.clone();
        for day in [from, to, self.after_day].into_iter().flatten() {
            Selection::day(&day.to_string()).map_err(rejected)?;
        }
        if self.query().contains("%00") {
            return Err(rejected("a name holds a null character"));
        }
        let mode = self.mode.as_deref().map(Mode::named).transpose().map_err(rejected)?;
        let selection = Selection { account, from, to, zone: app.settings.server.time_zone };
        let only_corrections = self.corrections == Some(true);
        let all = EntryFilter::of(selection);
        Ok(EntryFilter { currency, mode, provider, payment, figure, only_corrections, ..all })
    }
}

#[derive(Template)]
#[template(path = "console/books/entries.html")]
struct Entries<'a> {
    shell: Shell<'a>,
    wanted: &'a Wanted,
    entries: Vec<JournalEntry>,
    total: Option<SignedAmount>,
    next: Option<String>,
}

impl Entries<'_> {
    fn title(&self) -> &'static str {
        match (self.wanted.figure, self.wanted.corrections) {
            (Some(figure), _) => figure.label(),
            (None, Some(true)) => "Corrections of closed periods",
            (None, _) => "Entries",
        }
    }

    fn scope(&self) -> String {
        let Wanted { account, currency, mode, provider, payment, from, to, .. } = self.wanted;
        let parts = [
            payment.as_ref().map(|payment| format!("payment {payment}")),
            account.as_ref().map(|account| format!("account {account}")),
            (payment.is_none() && account.is_none()).then(|| "every account".to_owned()),
            currency.map(|currency| format!("in {currency}")),
            mode.as_ref().map(|mode| format!("{mode} mode")),
            provider.as_ref().map(|provider| format!("at {provider}")),
            from.map(|day| format!("from {day}")),
            to.map(|day| format!("through {day}")),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    fn kind(entry: &JournalEntry) -> &'static str {
        match entry.matter.kind {
            PostingKind::Sale => "Sale",
            PostingKind::NoSale => "Money that is no sale",
            PostingKind::Refund => "Refund",
            PostingKind::Dispute => "Lost dispute",
            PostingKind::Fee => "Fee",
            PostingKind::Converted => "Settled in another currency",
            PostingKind::Adjustment => "Adjustment",
            PostingKind::Payout => "Payout",
        }
    }
}

/// Of all its pages. Only one currency and mode has one.
async fn total(app: &App, filter: &EntryFilter) -> Result<Option<SignedAmount>, Problem> {
    let EntryFilter { figure: Some(figure), currency: Some(currency), mode: Some(mode), .. } =
        *filter
    else {
        return Ok(None);
    };
    if filter.payment.is_some() || filter.only_corrections {
        return Ok(None);
    }
    let sums = app.store.books(&filter.selection).await?.sums.into_iter().filter(|sum| {
        !sum.is_earlier
            && (sum.till.currency, sum.till.mode) == (currency, mode)
            && filter.provider.as_ref().is_none_or(|provider| *provider == sum.till.provider)
    });
    Ok(Some(sums.map(|sum| figure.of(sum.kind, &sum.lines)).sum()))
}

pub async fn show(State(app): Shared, session: Session, Query(wanted): Query<Wanted>) -> Page {
    let filter = wanted.filter(&app)?;
    if let Some(page) = posting::unless_whole(&app, &session, StatusCode::OK).await? {
        return Ok(page);
    }
    let after = wanted.after_day.zip(wanted.after);
    let mut entries = app.store.entries(&filter, after, PAGE_SIZE + 1).await?;
    let next = has_next_page(&mut entries).then(|| entries.last()).flatten().map(|last| {
        Wanted { after_day: Some(last.day), after: Some(last.id), ..wanted.clone() }.query()
    });
    let (shell, total) = (Shell::new(&app, &session, Tab::MonthEnd), total(&app, &filter).await?);
    console::show(&Entries { shell, wanted: &wanted, entries, total, next })
}
