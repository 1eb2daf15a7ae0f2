//! A statement for each account and currency, for last month unless other days are chosen.

use std::collections::BTreeSet;

use askama::Template;
use axum::{
    extract::{Query, State},
    http::StatusCode,
};
use chrono::{DateTime, Datelike, NaiveDate};
use strum::VariantArray;

use super::{OrUnknown, entries::Wanted, posting};
use crate::{
    app::App,
    flows::{
        ledger::month_end::{Statement, statements},
        operators::sessions::Session,
    },
    ids::{AccountName, ProviderName},
    state::{Figure, LedgerAccount, Mode},
    store::{Books, Closing, Selection},
    web::{
        Shared,
        console::{
            self, Ended, Grouped, Page, STYLE, Shell, Tab,
            actions::Flash,
            search::{Asked, accounts},
        },
    },
};

#[derive(Template)]
#[template(path = "console/books/month_end.html")]
struct MonthEnd<'a> {
    app: &'a App,
    shell: Shell<'a>,
    flash: Option<Flash>,
    accounts: BTreeSet<AccountName>,
    selection: Selection,
    books: &'a Books,
    statements: Vec<Statement<'a>>,
}

/// Where an account's books stand at the period's end.
enum Standing<'a> {
    Closed(&'a Closing),
    Open { last: Option<&'a Closing>, can_close_through: Option<NaiveDate> },
}

impl MonthEnd<'_> {
    /// Each row's label, figure and class. The class draws its sign.
    fn rows() -> impl Iterator<Item = (&'static str, Figure, &'static str)> {
        use Figure::*;
        let class = |figure| match figure {
            Opening | BeforeFees | Net | Closing => "total",
            Gross | Surcharges => "plus",
            Refunds | LostDisputes | Fees | TaxOnFees | Adjustments | InPayouts => "minus",
            SalesTax | OwedBack | RefundedTax | NotPaidOut => "part",
        };
        Figure::VARIANTS.iter().map(move |&figure| (figure.label(), figure, class(figure)))
    }

    /// The whole, and beside it each provider if there are several.
    fn columns<'a>(statement: &Statement<'a>) -> Vec<(Option<&'a ProviderName>, Statement<'a>)> {
        let parts = Some(statement.by_provider()).filter(|parts| parts.len() > 1);
        let parts = parts.into_iter().flatten().map(|(name, part)| (Some(name), part));
        [(None, statement.clone())].into_iter().chain(parts).collect()
    }

    fn wanted(&self, statement: &Statement) -> Wanted {
        Wanted {
            account: Some(statement.account.clone()),
            currency: Some(statement.currency),
            mode: Some(Mode::name(statement.mode).to_owned()),
            from: self.selection.from,
            to: self.selection.to,
            ..Wanted::default()
        }
    }

    fn entries(
        &self,
        statement: &Statement,
        provider: &Option<&ProviderName>,
        figure: &Figure,
    ) -> String {
        let own = self.wanted(statement);
        let (from, to) = match figure {
            // With no first day nothing is earlier, and no day is before the calendar's.
            Figure::Opening => {
                (None, own.from.map_or(NaiveDate::from_yo_opt(1000, 1), |day| day.pred_opt()))
            }
            Figure::Closing => (None, own.to),
            _ => (own.from, own.to),
        };
        Wanted { from, to, provider: provider.cloned(), figure: Some(*figure), ..own }.query()
    }

    fn corrections(&self, statement: &Statement) -> String {
        Wanted { corrections: Some(true), ..self.wanted(statement) }.query()
    }

    /// Why each figure that is unknown is so.
    fn gaps(&self, statement: &Statement) -> Vec<String> {
        let mut gaps = Vec::new();
        for (name, part) in statement.by_provider() {
            let listing = self.app.providers.get(name).map(|provider| provider.listing());
            let lists_none = listing.is_some_and(|found| !found.is_some_and(|it| it.has_costs()));
            let (unknown, converted) =
                (part.sales_of_unknown_fee(), part.sales_in_another_currency());
            let earlier = part.all_sales_of_unknown_fee().saturating_sub(unknown);
            let notes = [
                (
                    lists_none && (unknown > 0 || !part.has_payouts()),
                    format!(
                        "{name} lists no fees or payouts. Reconcile with a statement that has them."
                    ),
                ),
                (!lists_none && !part.has_payouts(), format!("No payout from {name} is known.")),
                (
                    converted > 0,
                    format!(
                        "{name} settled {converted} of the sales in another currency, so their fees and payouts are unknown in {}.",
                        part.currency
                    ),
                ),
                (
                    earlier > 0,
                    format!(
                        "The balance at {name} is unknown, since the fee of {earlier} earlier sales is."
                    ),
                ),
            ];
            gaps.extend(notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)));
        }
        gaps
    }

    fn standings(&self) -> Vec<(&AccountName, Standing<'_>)> {
        let Selection { account: chosen, to, .. } = &self.selection;
        let today = self.app.calendar().today();
        let standing = |account: &AccountName| {
            let own = || self.books.closings.iter().filter(|closing| closing.account == *account);
            match own().rfind(|closing| to.is_some_and(|to| to <= closing.through)) {
                Some(closing) => Standing::Closed(closing),
                None => Standing::Open {
                    last: own().next(),
                    can_close_through: to.filter(|to| *to < today && self.shell.can_act()),
                },
            }
        };
        let shown =
            self.accounts.iter().filter(|name| chosen.as_ref().is_none_or(|it| it == *name));
        shown.map(|account| (account, standing(account))).collect()
    }

    fn modes(&self) -> BTreeSet<Option<Mode>> {
        self.statements.iter().map(|statement| statement.mode).collect()
    }
}

fn or_last_month(app: &App, mut selection: Selection) -> Selection {
    if selection.from.is_none() && selection.to.is_none() {
        selection.to = app.calendar().today().with_day(1).and_then(|first| first.pred_opt());
        selection.from = selection.to.and_then(|last| last.with_day(1));
    }
    selection
}

pub async fn show(
    State(app): Shared,
    session: Session,
    Query(asked): Query<Asked>,
    Query(ended): Query<Ended>,
) -> Page {
    let selection = or_last_month(&app, asked.period(&app)?);
    if let Some(page) = posting::unless_whole(&app, &session, StatusCode::OK).await? {
        return Ok(page);
    }
    let (books, accounts) = tokio::try_join!(app.store.books(&selection), accounts(&app))?;
    console::show(&MonthEnd {
        app: &app,
        shell: Shell::new(&app, &session, Tab::MonthEnd),
        flash: ended.result.parse().ok(),
        accounts,
        selection,
        books: &books,
        statements: statements(&books),
    })
}

/// A provider's time stays in its own zone, and text of another form stays as it is.
fn to_the_minute(time: &str) -> String {
    let short = |time: DateTime<_>| time.format("%F %R").to_string();
    DateTime::parse_from_rfc3339(time).map_or_else(|_| time.to_owned(), short)
}
