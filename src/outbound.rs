//! The one HTTP client, for providers and for Cornerstone: timeouts, a cap on replies, no redirects.
//! Addresses, headers and bodies can hold secrets, so none of them is logged.

use std::time::{Duration, Instant};

use reqwest::{Method, RequestBuilder, StatusCode, header::HeaderMap, redirect};

const LARGEST_REPLY: usize = 1024 * 1024;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(4);

pub struct Client(reqwest::Client);

pub struct Reply {
    pub status: StatusCode,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
    /// The body went past the cap, and only its start is here.
    pub cut_short: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoReply {
    /// The only one of these that proves that the request did not arrive.
    #[error("no connection could be made")]
    Unreachable,
    #[error("no answer came in time")]
    TimedOut,
    #[error("the connection broke")]
    Broken,
}

impl Client {
    pub fn new(timeout: Duration) -> reqwest::Result<Self> {
        reqwest::Client::builder()
            .user_agent(concat!("quoin/", env!("CARGO_PKG_VERSION")))
            .redirect(redirect::Policy::none())
            .connect_timeout(CONNECT_TIMEOUT)
            .timeout(timeout)
            .build()
            .map(Self)
    }

    pub fn request(&self, method: Method, url: &str) -> RequestBuilder {
        self.0.request(method, url)
    }

    /// `peer` and `operation` name the call in logs and metrics.
    pub async fn send(
        &self,
        peer: &str,
        operation: &'static str,
        request: RequestBuilder,
    ) -> Result<Reply, NoReply> {
        let started = Instant::now();
        let reply = fetch(request).await.map_err(|error| match error {
            _ if error.is_connect() || error.is_builder() => NoReply::Unreachable,
            _ if error.is_timeout() => NoReply::TimedOut,
            _ => NoReply::Broken,
        });
        let elapsed = started.elapsed();
        metrics::histogram!("quoin_outbound_seconds", "peer" => peer.to_owned(), "operation" => operation)
            .record(elapsed);
        let status = reply.as_ref().map_or(0, |reply| reply.status.as_u16());
        tracing::debug!(peer, operation, status, ms = elapsed.as_millis() as u64, "called out");
        reply
    }
}

async fn fetch(request: RequestBuilder) -> reqwest::Result<Reply> {
    let mut response = request.send().await?;
    let (status, headers) = (response.status(), std::mem::take(response.headers_mut()));
    let mut body = Vec::new();
    while body.len() <= LARGEST_REPLY
        && let Some(chunk) = response.chunk().await?
    {
        body.extend_from_slice(&chunk);
    }
    Ok(Reply { status, headers, cut_short: body.len() > LARGEST_REPLY, body })
}
