//! Who may come in, and from where.

use std::sync::Arc;

use askama::Template;
use axum::{
    Extension,
    body::Body,
    extract::{FromRequestParts, Request, State},
    http::{HeaderMap, StatusCode, header, request::Parts},
    middleware::Next,
    response::{IntoResponse, Redirect, Response},
};
use serde::Deserialize;

use super::{ErrorPage, Page, STYLE, Shell, respond, show};
use crate::{
    app::App,
    flows::operators::sessions::{self, LogIn, SESSION_LENGTH, Session},
    web::{Problem, Shared, body, edge::ClientAddress},
};

const COOKIE: &str = "quoin_console";

pub const FORBIDDEN: Problem = Problem::Rejected(
    StatusCode::FORBIDDEN,
    "your role does not allow this, or the form is out of date",
);

impl FromRequestParts<Arc<App>> for Session {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Response> {
        let lines =
            parts.headers.get_all(header::COOKIE).iter().filter_map(|line| line.to_str().ok());
        let cookie = lines
            .flat_map(|line| line.split(';'))
            .find_map(|cookie| cookie.trim().strip_prefix(COOKIE)?.strip_prefix('='));
        match Session::find(app, cookie.unwrap_or_default()).await {
            Ok(Some(session)) => Ok(session),
            Ok(None) => Err(Redirect::to("/console/login").into_response()),
            Err(error) => Err(ErrorPage::from(error).into_response()),
        }
    }
}

/// Besides the token in each form, and also for the log-in form, which has none.
pub async fn refuse_other_sites(request: Request, next: Next) -> Response {
    if !request.method().is_safe() && is_from_another_site(request.headers()) {
        return ErrorPage::from(Problem::Rejected(
            StatusCode::FORBIDDEN,
            "the form came from another site",
        ))
        .into_response();
    }
    next.run(request).await
}

fn is_from_another_site(headers: &HeaderMap) -> bool {
    let value = |name| headers.get(name).map(|value| value.to_str().unwrap_or_default());
    match (value("sec-fetch-site"), value("origin")) {
        (Some(site), _) => !["same-origin", "none"].contains(&site),
        (None, Some(origin)) => origin.split_once("://").map(|(_, host)| host) != value("host"),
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

pub async fn form() -> Page {
    show(&LogInPage { shell: Shell::anonymous(), name: "", refusal: None })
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
            return Ok(with_cookie(&headers, &value, SESSION_LENGTH.num_seconds(), "/console"));
        }
        LogIn::Wrong => (StatusCode::UNAUTHORIZED, "The name or password is wrong."),
        LogIn::Throttled => (StatusCode::TOO_MANY_REQUESTS, "Too many tries. Wait 15 minutes."),
    };
    tracing::warn!(cause = refusal, "a log-in was refused");
    Ok(respond(
        status,
        &LogInPage { shell: Shell::anonymous(), name: &name, refusal: Some(refusal) },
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
    Ok(with_cookie(&headers, "", 0, "/console/login"))
}

/// The console may be reached over plain http through a tunnel, where a Secure cookie is lost.
fn with_cookie(request: &HeaderMap, value: &str, seconds: i64, onward: &str) -> Response {
    let https =
        request.get(header::ORIGIN).is_some_and(|origin| origin.as_bytes().starts_with(b"https:"));
    let secure = if https { "; Secure" } else { "" };
    let cookie = format!(
        "{COOKIE}={value}; Path=/console; Max-Age={seconds}; HttpOnly; SameSite=Strict{secure}"
    );
    ([(header::SET_COOKIE, cookie)], Redirect::to(onward)).into_response()
}
