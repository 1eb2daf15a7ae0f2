//! A page shows the whole ledger, or says that it is still being posted.

use askama::Template;
use axum::{http::StatusCode, response::Response};

use crate::{
    app::App,
    flows::{ledger::post, operators::sessions::Session},
    store,
    web::console::{STYLE, Shell, Tab, respond},
};

/// Posts a little of what is waiting, and gives roughly how much then is.
pub async fn still_waiting(app: &App) -> store::Result<Option<u64>> {
    match post::some(&app.store, app.settings.server.time_zone, post::A_LITTLE).await? {
        true => Ok(None),
        false => app.store.count_unposted().await.map(Some),
    }
}

#[derive(Template)]
#[template(path = "console/books/posting.html")]
struct Posting<'a> {
    shell: Shell<'a>,
    waiting: u64,
}

/// The page to show instead, unless the ledger is whole. A download takes an error's `status`, so
/// that no program saves the page as its file.
pub async fn unless_whole(
    app: &App,
    session: &Session,
    status: StatusCode,
) -> store::Result<Option<Response>> {
    let page = |waiting| Posting { shell: Shell::new(app, session, Tab::MonthEnd), waiting };
    Ok(still_waiting(app).await?.map(|waiting| respond(status, &page(waiting))))
}
