//! The operators' console. It is plain forms, with no script.

mod access;
mod actions;
mod books;
mod cases;
mod confirm;
mod figures;
mod health;
mod lists;
mod overview;
mod payment;
mod reconcile;
mod search;
mod setup;
mod tabs;

use std::{
    collections::BTreeSet,
    sync::{Arc, LazyLock},
};

use askama::Template;
use axum::{
    Extension, Router,
    body::Body,
    extract::State,
    http::{HeaderValue, StatusCode, header},
    middleware,
    response::{IntoResponse, Redirect, Response},
    routing::{get, post},
};
use base64::{Engine, engine::general_purpose::STANDARD};
use futures_util::{Stream, StreamExt, TryStreamExt, stream};
use sha2::{Digest, Sha256};

use self::{
    figures::{Grouped, Moment, WallClock},
    tabs::{GROUPS, Group, Tab},
};
use super::{Problem, Shared, html, request_id::request_id};
use crate::{
    app::App,
    flows::operators::sessions::Session,
    money::Amount,
    state::{PaymentState, Time, Trouble},
    store::PAGE_SIZE,
};

const STYLE: &str =
    concat!(include_str!("../../../assets/base.css"), include_str!("../../../assets/console.css"));

static POLICY: LazyLock<String> = LazyLock::new(|| {
    format!(
        "default-src 'none'; style-src 'sha256-{}'; img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
        STANDARD.encode(Sha256::digest(STYLE))
    )
});

/// Every handler but those of the log-in page takes a `Session`, and so cannot run without one.
pub fn routes(app: &Arc<App>) -> Router<Arc<App>> {
    // A proxy may or may not strip the prefix of `ops_url`, so both work.
    let prefixes = BTreeSet::from(["", app.settings.server.ops_prefix()]);
    (prefixes.into_iter().fold(Router::new(), |routes, prefix| routes.merge(routes_under(prefix))))
        .route_layer(middleware::from_fn_with_state(app.clone(), access::refuse_other_sites))
        .route_layer(middleware::map_response_with_state(app.clone(), explain_errors))
}

fn routes_under(prefix: &str) -> Router<Arc<App>> {
    let home = || get(async |State(app): Shared| go_to(&app, ""));
    let at = |path: &str| format!("{prefix}/console{path}");
    Router::new()
        .route(&format!("{prefix}/"), home())
        .route(&at("/"), home())
        .route(&at(""), get(overview::show))
        .route(&at("/login"), get(access::form).post(access::log_in))
        .route(&at("/logout"), post(access::log_out))
        .route(&at("/payments"), get(search::show))
        .route(&at("/export.csv"), get(search::export))
        .route(&at("/payments/{reference}"), get(payment::show).post(actions::on_payment))
        .route(&at("/payments/{reference}/erase"), get(confirm::erasure).post(actions::erase))
        .route(&at("/cases"), get(cases::show).post(cases::act_on_group))
        .route(&at("/cases.csv"), get(cases::export))
        .route(&at("/cases/{id}/close"), post(cases::close_one))
        .route(&at("/export.xlsx"), get(books::downloads::workbook))
        .route(&at("/journal.csv"), get(books::downloads::journal))
        .route(&at("/reconciliation"), get(reconcile::show).post(reconcile::start))
        .route(
            &at("/reconciliation/columns"),
            get(reconcile::columns::show).post(reconcile::columns::choose),
        )
        .route(&at("/month-end"), get(books::month_end::show))
        .route(&at("/entries"), get(books::entries::show))
        .route(&at("/payout"), get(books::payout::show))
        .route(&at("/close"), get(books::close::review).post(books::close::confirm))
        .route(&at("/settlements"), get(lists::settlements))
        .route(&at("/verifications"), get(lists::verifications))
        .route(&at("/messages"), get(lists::messages))
        .route(&at("/setup"), get(setup::show).post(setup::tick))
        .route(&at("/setup/test"), post(setup::send_test))
        .route(&at("/setup/report"), get(setup::report))
}

/// The console's path, as the browser sees it.
fn root(app: &App) -> String {
    format!("{}/console", app.settings.server.ops_prefix())
}

fn go_to(app: &App, path: &str) -> Response {
    Redirect::to(&format!("{}{path}", root(app))).into_response()
}

/// How the action ended that led to this page.
#[derive(Default, serde::Deserialize)]
#[serde(default)]
struct Ended {
    result: String,
}

/// What the layout shows around a page.
struct Shell<'a> {
    root: String,
    session: Option<&'a Session>,
    tab: Tab,
    search: &'a str,
    clock: WallClock,
}

impl<'a> Shell<'a> {
    fn new(app: &App, session: &'a Session, tab: Tab) -> Self {
        Self { session: Some(session), tab, ..Self::anonymous(app) }
    }

    fn anonymous(app: &App) -> Self {
        Self {
            root: root(app),
            session: None,
            tab: Tab::Overview,
            search: "",
            clock: WallClock::of(app),
        }
    }

    fn can_act(&self) -> bool {
        self.session.is_some_and(Session::can_act)
    }

    fn groups(&self) -> &'static [Group] {
        &GROUPS
    }

    fn time(&self, time: &Time) -> Moment {
        self.clock.to_the_minute(*time)
    }

    /// Where seconds decide, as they do around a deadline.
    fn exact_time(&self, time: &Time) -> Moment {
        self.clock.to_the_second(*time)
    }

    fn payout(&self, provider: &str, id: &str) -> String {
        format!("{}{}", self.root, payout_path(provider, id))
    }

    fn form_token(&self) -> &str {
        self.session.map_or("", |session| &session.form_token)
    }
}

fn respond(status: StatusCode, page: &impl Template) -> Response {
    let mut response = html(status, page);
    if let Ok(policy) = HeaderValue::from_str(&POLICY) {
        response.headers_mut().insert(header::CONTENT_SECURITY_POLICY, policy);
    }
    response
}

type Page = Result<Response, ErrorPage>;

fn show(page: &impl Template) -> Page {
    Ok(respond(StatusCode::OK, page))
}

pub struct ErrorPage(Problem);

impl<P: Into<Problem>> From<P> for ErrorPage {
    fn from(problem: P) -> Self {
        Self(problem.into())
    }
}

/// `explain_errors` makes the page, since that takes the settings.
impl IntoResponse for ErrorPage {
    fn into_response(self) -> Response {
        Extension(Arc::new(self.0)).into_response()
    }
}

async fn explain_errors(State(app): Shared, response: Response) -> Response {
    #[derive(Template)]
    #[template(path = "console/error.html")]
    struct Explained {
        shell: Shell<'static>,
        cause: String,
        outage: Option<Trouble>,
        request_id: String,
    }
    let Some(problem) = response.extensions().get::<Arc<Problem>>() else { return response };
    problem.log();
    let outage = app.signals.outage().filter(|_| problem.status().is_server_error());
    let page = Explained {
        shell: Shell::anonymous(&app),
        cause: problem.explanation(),
        outage,
        request_id: request_id(),
    };
    respond(problem.status(), &page)
}

fn download(file_name: &str, body: impl IntoResponse) -> Response {
    let kind = match file_name.rsplit('.').next() {
        Some("xlsx") => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        Some("json") => "application/json",
        _ => "text/csv; charset=utf-8",
    };
    let disposition = format!("attachment; filename=\"{file_name}\"");
    ([(header::CONTENT_TYPE, kind), (header::CONTENT_DISPOSITION, &disposition)], body)
        .into_response()
}

async fn stream_csv(
    session: &Session,
    file_name: &str,
    chunks: impl Stream<Item = anyhow::Result<Vec<u8>>> + Send + 'static,
) -> Page {
    let mut chunks = Box::pin(chunks);
    // A fault in the first page can still get an error page. A later one breaks the download off.
    let first = chunks.try_next().await.map_err(|error| Problem::Unavailable(error.to_string()))?;
    tracing::info!(operator = session.name, "exported");
    Ok(download(file_name, Body::from_stream(stream::iter(first.map(Ok)).chain(chunks))))
}

/// The id is the provider's, and may hold anything.
fn payout_path(provider: &str, id: &str) -> String {
    let query = serde_urlencoded::to_string([("provider", provider), ("id", id)]);
    format!("/payout?{}", query.unwrap_or_default())
}

/// A payment's state in words, with what has become of its money.
fn standing(state: PaymentState, paid: Option<Amount>, returned: Amount) -> String {
    match state {
        PaymentState::Paid if returned.is_zero() => state.shown(),
        PaymentState::Paid if Some(returned) >= paid => "Refunded".to_owned(),
        PaymentState::Paid => "Partly refunded".to_owned(),
        _ => state.shown(),
    }
}

/// Drops the extra row that a query for a page gives, and says whether there was one.
fn has_next_page<T>(rows: &mut Vec<T>) -> bool {
    let more = rows.len() > PAGE_SIZE;
    rows.truncate(PAGE_SIZE);
    more
}

trait Shown {
    fn shown(&self) -> String;
}

impl Shown for PaymentState {
    fn shown(&self) -> String {
        let label = match self {
            Self::Open => "Not paid yet",
            Self::Closing => "Closing",
            Self::Failed => "Not paid",
            Self::Held => "Wrong amount",
            Self::Paid => "Paid",
            Self::TooLate => "Late, refunded",
        };
        label.to_owned()
    }
}

/// A dash for what is missing.
trait OrDash {
    fn or_dash(&self) -> String;
}

impl<T: ToString> OrDash for Option<T> {
    fn or_dash(&self) -> String {
        self.as_ref().map_or("–".to_owned(), T::to_string)
    }
}
