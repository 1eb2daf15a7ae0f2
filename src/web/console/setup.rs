//! For one account: the values to copy, the go-live checklist, and what was refused.

use askama::Template;
use axum::{
    body::Body,
    extract::{Query, State},
    http::StatusCode,
};
use serde::Deserialize;

use super::{Page, STYLE, Shell, Tab, access::FORBIDDEN, actions::Flash, download, go_to, respond};
use crate::{
    app::App,
    config::Account,
    flows::{
        operators::sessions::Session,
        setup::{
            checklist::{self, Section, Source, Status, Topic},
            report,
            steps::Vouched,
            values::{self, Fields, Value},
        },
    },
    ids::{AccountName, ProviderName},
    store::{MessageKind, REFUSALS_KEPT, Refused},
    web::{Problem, Shared, body},
};

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Asked {
    account: Option<AccountName>,
    result: String,
}

impl Asked {
    fn account<'a>(&self, app: &'a App) -> Result<&'a Account, Problem> {
        match &self.account {
            Some(name) => Ok(app.account(name)?),
            None => app.settings.accounts.values().next().ok_or(Problem::NotFound("account")),
        }
    }
}

#[derive(Template)]
#[template(path = "console/setup/page.html")]
struct Setup<'a> {
    shell: Shell<'a>,
    flash: Option<Flash>,
    /// Why a test message was not sent.
    unsent: Option<String>,
    account: &'a Account,
    accounts: Vec<&'a AccountName>,
    screen: Fields,
    dashboards: Vec<Dashboard<'a>>,
    sections: Vec<Section<'a>>,
    refusals: Vec<Refused>,
}

struct Dashboard<'a> {
    provider: &'a ProviderName,
    fields: Fields,
    warnings: &'a [String],
}

impl<'a> Setup<'a> {
    async fn of(app: &'a App, session: &'a Session, account: &'a Account) -> Result<Self, Problem> {
        let server = &app.settings.server;
        let (sections, refusals) =
            tokio::try_join!(checklist::of(app, account), app.store.refusals_of(account))?;
        let dashboard = |name: &'a ProviderName| {
            let profile = app.providers.get(name)?.profile();
            profile.simulator.is_none().then(|| Dashboard {
                provider: name,
                fields: values::for_provider(server, name),
                warnings: &profile.warnings,
            })
        };
        Ok(Self {
            shell: Shell::new(app, session, Tab::Setup),
            flash: None,
            unsent: None,
            account,
            accounts: app.settings.accounts.keys().collect(),
            screen: values::for_cornerstone(server, account),
            dashboards: account.providers.iter().filter_map(dashboard).collect(),
            sections,
            refusals,
        })
    }

    /// How many steps are done, and how many there are.
    fn progress(&self) -> (usize, usize) {
        let items = || self.sections.iter().flat_map(|section| &section.items);
        (items().filter(|item| item.is_done()).count(), items().count())
    }
}

pub async fn show(State(app): Shared, session: Session, Query(asked): Query<Asked>) -> Page {
    let page = Setup::of(&app, &session, asked.account(&app)?).await?;
    super::show(&Setup { flash: asked.result.parse().ok(), ..page })
}

#[derive(Deserialize)]
struct Tick {
    #[serde(default)]
    token: String,
    account: AccountName,
    step: Vouched,
    done: bool,
}

pub async fn tick(State(app): Shared, session: Session, body: Body) -> Page {
    let Tick { token, account, step, done } = body::form(&app, body).await?;
    let operator = session.acting(&token).ok_or(FORBIDDEN)?;
    checklist::tick(&app, &operator, app.account(&account)?, step, done).await?;
    Ok(go_to(&app, &format!("/setup?account={account}#{}", step.wording().name)))
}

#[derive(Deserialize)]
struct Test {
    #[serde(default)]
    token: String,
    account: AccountName,
    channel: String,
}

pub async fn send_test(State(app): Shared, session: Session, body: Body) -> Page {
    let Test { token, account, channel } = body::form(&app, body).await?;
    session.acting(&token).ok_or(FORBIDDEN)?;
    let account = app.account(&account)?;
    let channel = app.settings.channels.iter().find(|known| known.name() == channel);
    if let Err(cause) =
        checklist::send_test(&app, channel.ok_or(Problem::NotFound("channel"))?).await
    {
        let page = Setup { unsent: Some(cause), ..Setup::of(&app, &session, account).await? };
        return Ok(respond(StatusCode::BAD_GATEWAY, &page));
    }
    // Ahead of the watch, so that the page that follows has the tick.
    app.store.merge_signals(&app.signals.take()).await?;
    Ok(go_to(&app, &format!("/setup?account={}&result={}", account.name, Flash::Done)))
}

pub async fn report(State(app): Shared, _: Session, Query(asked): Query<Asked>) -> Page {
    let account = asked.account(&app)?;
    let report = report::of(&app, account).await?;
    Ok(download(&format!("quoin-setup-{}.json", account.name), format!("{report:#}\n")))
}
