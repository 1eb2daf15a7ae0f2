//! Calls Cornerstone's Reporting API. No error quotes an answer, which could hold personal data.

use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use reqwest::{
    Method, RequestBuilder, StatusCode, Url,
    header::{CONTENT_TYPE, RETRY_AFTER},
};
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use serde_json::json;

use crate::{
    books::report::CORNERSTONE,
    config::ReportingApi,
    outbound::{Client, Reply},
};

/// The schema of every view comes as one answer.
const LARGEST_REPLY: usize = 32 * 1024 * 1024;
const TIMEOUT: Duration = Duration::from_secs(120);
/// In seconds, after each 429. The limit is by the minute.
const WAITS: [u64; 7] = [1, 2, 4, 8, 16, 32, 60];

#[derive(Debug, thiserror::Error)]
#[error("the portal answered HTTP 400, as it does to a column that the view lacks")]
pub struct BadRequest;

/// For one scope.
pub struct Session<'a> {
    client: &'a Client,
    api: &'a ReportingApi,
    scope: String,
    token: Option<SecretString>,
}

impl<'a> Session<'a> {
    pub fn new(client: &'a Client, api: &'a ReportingApi, scope: String) -> Self {
        Self { client, api, scope, token: None }
    }

    /// `rest` follows the address of the views.
    pub fn address(&self, rest: &str) -> Result<Url> {
        Ok(self.api.url.join(&format!("/services/api/x/odata/api/views/{rest}")).parse()?)
    }

    pub async fn get(&mut self, url: &Url) -> Result<Vec<u8>> {
        ensure!(
            url.origin() == self.api.url.url().origin(),
            "the portal's next page is on another host, where the token must not go"
        );
        for _ in 0..2 {
            let token = match self.token.take() {
                Some(token) => token,
                None => self.sign_in().await?,
            };
            let get = || {
                self.client.request(Method::GET, url.as_str()).bearer_auth(token.expose_secret())
            };
            let reply = self.send("read_view", get).await?;
            if reply.status != StatusCode::UNAUTHORIZED {
                self.token = Some(token);
            }
            match reply.status.as_u16() {
                200 if reply.cut_short => bail!("one of the portal's answers is too large"),
                200 => return Ok(reply.body),
                400 => bail!(BadRequest),
                401 => {}
                404 => bail!("the portal answered HTTP 404: check url and view"),
                status => bail!("the portal answered HTTP {status}"),
            }
        }
        bail!(
            "the portal answered HTTP 401 to a new token: the application needs the scope {}, and its user the permission \"Reporting API - Read Only\"",
            self.scope
        )
    }

    async fn sign_in(&self) -> Result<SecretString> {
        #[derive(Deserialize)]
        struct Grant {
            access_token: String,
        }
        let ReportingApi { url, client_id, client_secret, .. } = self.api;
        let body = json!({
            "clientId": client_id,
            "clientSecret": client_secret.expose_secret(),
            "grantType": "client_credentials",
            "scope": self.scope,
        });
        let post = || {
            let post = self.client.request(Method::POST, &url.join("/services/api/oauth2/token"));
            post.header(CONTENT_TYPE, "application/json").body(body.to_string())
        };
        let Reply { status, body, .. } = self.send("get_token", post).await?;
        let grant = serde_json::from_slice::<Grant>(&body).ok().filter(|_| status.is_success());
        grant.map(|grant| grant.access_token.into()).with_context(|| {
            let (status, scope) = (status.as_u16(), &self.scope);
            format!("the portal gave no token (HTTP {status}): check url, client_id, client_secret and the scope {scope}")
        })
    }

    async fn send(
        &self,
        operation: &'static str,
        request: impl Fn() -> RequestBuilder,
    ) -> Result<Reply> {
        for seconds in WAITS {
            let request = request().timeout(TIMEOUT);
            let reply =
                self.client.send_up_to(LARGEST_REPLY, CORNERSTONE, operation, request).await?;
            if reply.status != StatusCode::TOO_MANY_REQUESTS {
                return Ok(reply);
            }
            let asked =
                reply.headers.get(RETRY_AFTER).and_then(|it| it.to_str().ok()?.parse().ok());
            tokio::time::sleep(Duration::from_secs(asked.unwrap_or(seconds).min(60))).await;
        }
        bail!("the portal keeps answering HTTP 429, since its rate limit is used up")
    }
}
