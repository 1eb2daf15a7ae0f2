//! A listener that stands where Quoin would: for notices, the return, and a hand-off's form.

use std::{
    sync::{Arc, OnceLock},
    time::Duration,
};

use anyhow::{Context, Result};
use askama::Template;
use axum::{
    Router,
    body::Bytes,
    http::{HeaderMap, StatusCode},
    response::Html,
    routing::{any, get, post},
};
use chrono::Utc;
use tokio::{net::TcpListener, sync::watch, time::timeout};
use tokio_util::task::AbortOnDropHandle;

use super::{
    Plan,
    exchange::{Checked, Miss, printable},
};
use crate::{
    ids::OrderRef,
    providers::adapter::{protocol::Notice, signature::Keys},
};

#[derive(Template)]
#[template(path = "try_adapter.html")]
struct Form {
    url: String,
    fields: Vec<(String, String)>,
}

/// A notice's reference, or its text and what it lacked.
type Heard = Result<String, (String, &'static str)>;

pub struct Visitors {
    base: String,
    form: Arc<OnceLock<Form>>,
    heard: watch::Receiver<Vec<Heard>>,
    _serving: AbortOnDropHandle<std::io::Result<()>>,
}

impl Visitors {
    pub async fn listen(plan: &Plan, keys: Keys) -> Result<Self> {
        let listener = TcpListener::bind(plan.listen).await.context("--listen")?;
        let own = format!("http://{}", listener.local_addr()?);
        let (form, (tell, heard)) = (Arc::new(OnceLock::<Form>::new()), watch::channel(Vec::new()));
        let notice = async move |headers: HeaderMap, body: Bytes| {
            let (status, heard) =
                match (keys.verify(&headers, &body, Utc::now()), Notice::read(&body)) {
                    (Some(_), Some(notice)) => (StatusCode::OK, Ok(notice.reference)),
                    (Some(_), None) => {
                        (StatusCode::BAD_REQUEST, Err((printable(&body), "a notice's fields")))
                    }
                    (None, _) => (
                        StatusCode::UNAUTHORIZED,
                        Err((printable(&body), "a right and fresh signature")),
                    ),
                };
            tell.send_modify(|all| all.push(heard));
            status
        };
        let shown = form.clone();
        let page =
            async move || Html(shown.get().and_then(|form| form.render().ok()).unwrap_or_default());
        let router = Router::new()
            .route("/notice", post(notice))
            .route("/pay", get(page))
            .route("/return", any(async || "You are back. Look at the terminal.\n"));
        Ok(Self {
            base: plan.public_url.as_ref().map_or(own, |url| url.join("")),
            form,
            heard,
            _serving: AbortOnDropHandle::new(tokio::spawn(
                axum::serve(listener, router).into_future(),
            )),
        })
    }

    pub fn url(&self, path: &str) -> String {
        format!("{}{path}", self.base)
    }

    /// Gives the page's address.
    pub fn show_form(&self, url: String, fields: Vec<(String, String)>) -> String {
        self.form.get_or_init(|| Form { url, fields });
        self.url("/pay")
    }

    pub async fn hear_of(&self, order: &OrderRef, patience: Duration) -> Checked {
        let decides =
            |heard: &Heard| heard.as_ref().ok().is_none_or(|reference| *order == **reference);
        let mut heard = self.heard.clone();
        let _ = timeout(patience, heard.wait_for(|all| all.iter().any(decides))).await;
        match heard.borrow().iter().find(|heard| decides(heard)) {
            Some(Ok(_)) => Ok(()),
            Some(Err((came, expected))) => Err(Miss::Failed {
                sent: format!("nothing; the adapter posted to {}", self.url("/notice")),
                came: came.clone(),
                expected: (*expected).to_owned(),
            }),
            None => Err(Miss::Untried(format!(
                "None came to {}. If the adapter cannot reach that, see --public-url.",
                self.url("/notice")
            ))),
        }
    }
}
