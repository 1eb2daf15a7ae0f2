//! Closing an account's books: what is still open, and then the button.

use askama::Template;
use axum::{
    body::Body,
    extract::{Query, State},
    http::StatusCode,
    response::Response,
};
use serde::Deserialize;

use super::posting;
use crate::{
    app::App,
    flows::{
        ledger::close::{self, Error, Review},
        operators::sessions::Session,
    },
    ids::AccountName,
    store::Selection,
    web::{
        Problem, Shared, body,
        console::{
            self, Page, STYLE, Shell, Tab, access::FORBIDDEN, actions::Flash, go_to,
            search::accounts,
        },
    },
};

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Asked {
    token: String,
    account: String,
    through: String,
}

#[derive(Template)]
#[template(path = "console/books/close.html")]
struct Confirm<'a> {
    shell: Shell<'a>,
    review: Review,
}

impl Asked {
    /// `None` if those days are closed already.
    async fn review(&self, app: &App) -> Result<Option<Review>, Problem> {
        let rejected = |cause| Problem::Rejected(StatusCode::BAD_REQUEST, cause);
        let through = Selection::day(&self.through).map_err(rejected)?;
        let account = AccountName::from(self.account.clone());
        if !accounts(app).await?.contains(&account) {
            return Err(Problem::NotFound("account"));
        }
        match close::review(&app.store, app.calendar(), &account, through).await {
            Ok(review) => Ok(Some(review)),
            Err(Error::Closed(_)) => Ok(None),
            Err(Error::NotOver) => Err(rejected(close::NOT_OVER)),
            Err(Error::Store(error)) => Err(error.into()),
        }
    }

    /// To the month of its last day.
    fn back(&self, app: &App, flash: Flash) -> Response {
        let first = self.through.rsplit_once('-').map(|(month, _)| format!("{month}-01"));
        let query = serde_urlencoded::to_string([
            ("account", &self.account),
            ("from", &first.unwrap_or_default()),
            ("to", &self.through),
            ("result", &flash.to_string()),
        ]);
        go_to(app, &format!("/month-end?{}", query.unwrap_or_default()))
    }
}

pub async fn review(State(app): Shared, session: Session, Query(asked): Query<Asked>) -> Page {
    if !session.can_act() {
        return Err(FORBIDDEN.into());
    }
    if let Some(page) = posting::unless_whole(&app, &session, StatusCode::OK).await? {
        return Ok(page);
    }
    match asked.review(&app).await? {
        Some(review) => {
            console::show(&Confirm { shell: Shell::new(&app, &session, Tab::MonthEnd), review })
        }
        None => Ok(asked.back(&app, Flash::NotApplicable)),
    }
}

pub async fn confirm(State(app): Shared, session: Session, body: Body) -> Page {
    let asked: Asked = body::form(&app, body).await?;
    let operator = session.acting(&asked.token).ok_or(FORBIDDEN)?;
    if let Some(page) = posting::unless_whole(&app, &session, StatusCode::CONFLICT).await? {
        return Ok(page);
    }
    let closed = match asked.review(&app).await? {
        Some(review) => review.close(&app.store, operator.actor()).await?,
        None => false,
    };
    Ok(asked.back(&app, if closed { Flash::Done } else { Flash::NotApplicable }))
}
