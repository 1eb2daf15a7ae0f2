//! The operators' console. It is plain forms, with no script.

mod access;
mod actions;
mod lists;
mod overview;
mod payment;
mod search;

use std::sync::{Arc, LazyLock};

use askama::Template;
use axum::{
    Router,
    http::{HeaderValue, StatusCode, header},
    middleware,
    response::{IntoResponse, Redirect, Response},
    routing::{get, post},
};
use base64::{Engine, engine::general_purpose::STANDARD};
use sha2::{Digest, Sha256};

use super::{Problem, html, request_id::request_id};
use crate::{
    app::App,
    flows::operators::sessions::Session,
    state::{PaymentState, Time},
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
pub fn routes() -> Router<Arc<App>> {
    Router::new()
        .route("/", get(async || Redirect::to("/console")))
        .route("/console/", get(async || Redirect::to("/console")))
        .route("/console", get(overview::show))
        .route("/console/login", get(access::form).post(access::log_in))
        .route("/console/logout", post(access::log_out))
        .route("/console/payments", get(search::show))
        .route("/console/export.csv", get(search::export))
        .route("/console/payments/{reference}", get(payment::show).post(actions::on_payment))
        .route("/console/cases", get(lists::cases))
        .route("/console/cases/{id}/close", post(actions::close_case))
        .route("/console/settlements", get(lists::settlements))
        .route("/console/verifications", get(lists::verifications))
        .route("/console/messages", get(lists::messages))
        .route_layer(middleware::from_fn(access::refuse_other_sites))
}

/// What the layout shows around a page.
struct Shell<'a> {
    session: Option<&'a Session>,
    section: &'static str,
    search: &'a str,
}

impl<'a> Shell<'a> {
    const SECTIONS: [(&'static str, &'static str); 6] = [
        ("Overview", "/console"),
        ("Payments", "/console/payments"),
        ("Cases", "/console/cases"),
        ("Settlements", "/console/settlements"),
        ("Verifications", "/console/verifications"),
        ("Other messages", "/console/messages"),
    ];

    fn new(session: &'a Session, section: &'static str) -> Self {
        Self { session: Some(session), section, search: "" }
    }

    fn anonymous() -> Self {
        Self { session: None, section: "", search: "" }
    }

    fn can_act(&self) -> bool {
        self.session.is_some_and(Session::can_act)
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

impl IntoResponse for ErrorPage {
    fn into_response(self) -> Response {
        #[derive(Template)]
        #[template(path = "console/error.html")]
        struct Explained {
            shell: Shell<'static>,
            cause: String,
            request_id: String,
        }
        self.0.log();
        respond(
            self.0.status(),
            &Explained {
                shell: Shell::anonymous(),
                cause: self.0.explanation(),
                request_id: request_id(),
            },
        )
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

impl Shown for Time {
    fn shown(&self) -> String {
        self.format("%Y-%m-%d %H:%M:%S").to_string()
    }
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
