//! From gross sales to each payout, for last month unless other days are chosen.

use std::collections::BTreeSet;

use askama::Template;
use axum::extract::{Query, State};
use chrono::Datelike;

use super::{
    Page, STYLE, Shell,
    search::{Asked, accounts},
};
use crate::{
    app::{
        App,
        tallies::{Counted, Tally},
    },
    flows::operators::sessions::Session,
    ids::AccountName,
    store::{self, Bridge, MonthEnd, Selection},
    web::Shared,
};

#[derive(Template)]
#[template(path = "console/month_end.html")]
struct MonthEndPage<'a> {
    shell: Shell<'a>,
    accounts: BTreeSet<AccountName>,
    selection: Selection,
    counted: Counted<MonthEnd>,
}

impl Tally for MonthEnd {
    fn payments(&self) -> u64 {
        self.bridges.iter().map(|bridge| bridge.sales).sum()
    }
}

trait OrUnknown {
    fn or_unknown(&self) -> String;
}

impl<T: ToString> OrUnknown for Option<T> {
    fn or_unknown(&self) -> String {
        self.as_ref().map_or("unknown".to_owned(), T::to_string)
    }
}

fn or_last_month(app: &App, mut selection: Selection) -> Selection {
    if selection.from.is_none() && selection.to.is_none() {
        let today = app.now().with_timezone(&selection.zone).date_naive();
        selection.to = today.with_day(1).and_then(|first| first.pred_opt());
        selection.from = selection.to.and_then(|last| last.with_day(1));
    }
    selection
}

async fn count(app: &App, selection: Selection) -> store::Result<Counted<MonthEnd>> {
    let key = format!("{:?}", (&selection.account, selection.from, selection.to));
    let store = app.store.clone();
    app.tallies.get(key, async move { store.month_end(&selection).await }).await
}

pub async fn count_ahead(app: &App) -> store::Result<()> {
    let all =
        Selection { account: None, from: None, to: None, zone: app.settings.server.time_zone };
    count(app, or_last_month(app, all)).await.map(drop)
}

pub async fn show(State(app): Shared, session: Session, Query(asked): Query<Asked>) -> Page {
    let selection = or_last_month(&app, asked.selection(&app)?);
    let (counted, accounts) = tokio::try_join!(count(&app, selection.clone()), accounts(&app))?;
    super::show(&MonthEndPage {
        shell: Shell::new(&app, &session, "Month end"),
        accounts,
        selection,
        counted,
    })
}
