//! Who may come in, and from where.

use std::sync::Arc;

use askama::Template;
use axum::{
    Extension,
    body::Body,
    extract::{FromRequestParts, Request, State},
    http::{HeaderMap, StatusCode, header, request::Parts},
    middleware::Next,
    response::{IntoResponse, Response},
};
use serde::Deserialize;

use super::{ErrorPage, Page, STYLE, Shell, go_to, respond, root, show};
use crate::{
    app::App,
    flows::operators::sessions::{self, LogIn, SESSION_LENGTH, Session},
    web::{
        Problem, Shared, body,
        edge::{ClientAddress, Peer},
    },
};

const COOKIE: &str = "quoin_console";

const NO_OPERATOR: Problem = Problem::Rejected(
    StatusCode::FORBIDDEN,
    "no operator has the identity that you signed on with",
);
pub const FORBIDDEN: Problem = Problem::Rejected(
    StatusCode::FORBIDDEN,
    "your role does not allow this, or the form is out of date",
);

impl FromRequestParts<Arc<App>> for Session {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Response> {
        let found = match vouched_identity(parts, app)
            .map_err(|problem| ErrorPage(problem).into_response())?
        {
            Some(identity) => Session::vouched_for(app, identity)
                .await
                .map(|found| found.ok_or_else(|| ErrorPage(NO_OPERATOR).into_response())),
            None => Session::find(app, cookie(&parts.headers))
                .await
                .map(|found| found.ok_or_else(|| go_to(app, "/login"))),
        };
        found.map_err(|error| ErrorPage::from(error).into_response())?
    }
}

fn cookie(headers: &HeaderMap) -> &str {
    crate::web::cookies(headers, COOKIE).next().unwrap_or_default()
}

/// Judged by the connection's own peer, and never by `X-Forwarded-For`.
fn vouched_identity<'a>(parts: &'a Parts, app: &App) -> Result<Option<&'a str>, Problem> {
    let (Some(sign_on), Some(Peer(peer))) = (&app.settings.single_sign_on, parts.extensions.get())
    else {
        return Ok(None);
    };
    if !sign_on.proxies.iter().any(|range| range.contains(&peer.ip().to_canonical())) {
        return Ok(None);
    }
    match parts.headers.get_all(&sign_on.header).iter().collect::<Vec<_>>()[..] {
        [] => Ok(None),
        [only] => str::from_utf8(only.as_bytes()).map(Some).map_err(|_| NO_OPERATOR),
        // A proxy that adds its header to the browser's leaves no way to tell them apart.
        _ => Err(Problem::Rejected(StatusCode::FORBIDDEN, "the sign-on header came twice")),
    }
}

/// Besides the token in each form, and also for the log-in form, which has none.
pub async fn refuse_other_sites(State(app): Shared, request: Request, next: Next) -> Response {
    if !request.method().is_safe() && is_from_another_site(&app, request.headers()) {
        return ErrorPage::from(Problem::Rejected(
            StatusCode::FORBIDDEN,
            "the form came from another site",
        ))
        .into_response();
    }
    next.run(request).await
}

fn is_from_another_site(app: &App, headers: &HeaderMap) -> bool {
    let value = |name| headers.get(name).map(|value| value.to_str().unwrap_or_default());
    match (value("sec-fetch-site"), value("origin")) {
        (Some(site), _) => !["same-origin", "none"].contains(&site),
        (None, Some(origin)) => {
            // A proxy may have replaced the host.
            let own = app
                .settings
                .server
                .ops_url
                .as_ref()
                .map(|url| url.url().origin().ascii_serialization());
            own.as_deref() != Some(origin)
                && origin.split_once("://").map(|(_, host)| host) != value("host")
        }
        (None, None) => false,
    }
}

#[derive(Template)]
#[template(path = "console/login.html")]
struct LogInPage<'a> {
    shell: Shell<'a>,
    name: &'a str,
    refusal: Option<&'static str>,
}

pub async fn form(State(app): Shared) -> Page {
    show(&LogInPage { shell: Shell::anonymous(&app), name: "", refusal: None })
}

#[derive(Deserialize)]
struct Credentials {
    name: String,
    password: String,
}

pub async fn log_in(
    State(app): Shared,
    Extension(ClientAddress(from)): Extension<ClientAddress>,
    headers: HeaderMap,
    body: Body,
) -> Page {
    let Credentials { name, password } = body::form(&app, body).await?;
    let (status, refusal) = match sessions::log_in(&app, name.trim(), password, from).await? {
        LogIn::Granted(value) => {
            return Ok(with_cookie(&app, &headers, &value, SESSION_LENGTH.num_seconds(), ""));
        }
        LogIn::Wrong => (StatusCode::UNAUTHORIZED, "The name or password is wrong."),
        LogIn::Throttled => (StatusCode::TOO_MANY_REQUESTS, "Too many tries. Wait 15 minutes."),
    };
    tracing::warn!(cause = refusal, "a log-in was refused");
    Ok(respond(
        status,
        &LogInPage { shell: Shell::anonymous(&app), name: &name, refusal: Some(refusal) },
    ))
}

#[derive(Deserialize)]
struct LogOut {
    #[serde(default)]
    token: String,
}

pub async fn log_out(State(app): Shared, session: Session, headers: HeaderMap, body: Body) -> Page {
    if !session.sent(&body::form::<LogOut>(&app, body).await?.token) {
        return Err(FORBIDDEN.into());
    }
    session.end(&app).await?;
    Ok(with_cookie(&app, &headers, "", 0, "/login"))
}

/// The console may be reached over plain http through a tunnel, where a Secure cookie is lost.
fn with_cookie(
    app: &App,
    request: &HeaderMap,
    value: &str,
    seconds: i64,
    onward: &str,
) -> Response {
    let https =
        request.get(header::ORIGIN).is_some_and(|origin| origin.as_bytes().starts_with(b"https:"));
    let secure = if https { "; Secure" } else { "" };
    let cookie = format!(
        "{COOKIE}={value}; Path={}; Max-Age={seconds}; HttpOnly; SameSite=Strict{secure}",
        root(app)
    );
    ([(header::SET_COOKIE, cookie)], go_to(app, onward)).into_response()
}
