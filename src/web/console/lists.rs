//! Settlements, verification requests, and messages that belong to no payment.

use askama::Template;
use axum::extract::{Query, State};
use serde::{Deserialize, Serialize};

use super::{Grouped, OrDash, Page, STYLE, Shell, Tab, has_next_page, search::given, show};
use crate::{
    flows::operators::sessions::Session,
    state::Entry,
    store::{PAGE_SIZE, Settlement, Verification},
    web::Shared,
};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Asked {
    skip: u32,
    /// A payout's id or bank reference.
    #[serde(skip_serializing_if = "String::is_empty")]
    q: String,
}

impl Asked {
    fn next_skip<T>(&self, rows: &mut Vec<T>) -> Option<String> {
        let next = Self { skip: self.skip.saturating_add(PAGE_SIZE as u32), q: self.q.clone() };
        serde_urlencoded::to_string(next).ok().filter(|_| has_next_page(rows))
    }
}

#[derive(Template)]
#[template(path = "console/settlements.html")]
struct Settlements<'a> {
    shell: Shell<'a>,
    settlements: Vec<Settlement>,
    next: Option<String>,
}

pub async fn settlements(State(app): Shared, session: Session, Query(asked): Query<Asked>) -> Page {
    let mut settlements = app.store.settlements(given(&asked.q).as_deref(), asked.skip).await?;
    let next = asked.next_skip(&mut settlements);
    show(&Settlements { shell: Shell::new(&app, &session, Tab::Settlements), settlements, next })
}

#[derive(Template)]
#[template(path = "console/verifications.html")]
struct Verifications<'a> {
    shell: Shell<'a>,
    verifications: Vec<Verification>,
    next: Option<String>,
}

pub async fn verifications(
    State(app): Shared,
    session: Session,
    Query(asked): Query<Asked>,
) -> Page {
    let mut verifications = app.store.verifications(asked.skip).await?;
    let next = asked.next_skip(&mut verifications);
    show(&Verifications {
        shell: Shell::new(&app, &session, Tab::Verifications),
        verifications,
        next,
    })
}

#[derive(Template)]
#[template(path = "console/messages.html")]
struct Messages<'a> {
    shell: Shell<'a>,
    history: Vec<Entry>,
}

pub async fn messages(State(app): Shared, session: Session) -> Page {
    show(&Messages {
        shell: Shell::new(&app, &session, Tab::Messages),
        history: app.store.history(None).await?,
    })
}
