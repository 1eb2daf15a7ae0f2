//! The one HTTP client, for providers and for Cornerstone: timeouts, a cap on replies, no redirects.
//! Addresses, headers and bodies can hold secrets, so none of them is logged.

use std::{
    error::Error as _,
    io::{self, ErrorKind},
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::{Context, ensure};
use async_trait::async_trait;
use hyper_util::client::proxy::matcher::Matcher;
use reqwest::{
    Method, NoProxy, Proxy, Request, RequestBuilder, StatusCode, header::HeaderMap, redirect,
};

const LARGEST_REPLY: usize = 1024 * 1024;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(4);
const NEVER_PROXIED: &str = "localhost,127.0.0.0/8,::1";

#[derive(Clone)]
pub struct Client {
    http: reqwest::Client,
    wire: Arc<dyn Wire>,
    has_authorities: bool,
}

/// What carries a request: the network, or the simulation's model of it.
#[async_trait]
pub trait Wire: Send + Sync {
    async fn exchange(&self, request: Request, largest: usize) -> Result<Reply, NoReply>;
}

struct Network {
    http: reqwest::Client,
    /// Says which calls go through a proxy.
    proxied: Matcher,
}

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
    #[error("no connection could be made{}: {cause}", if *.by_proxy { " through the proxy" } else { "" })]
    Unreachable { cause: &'static str, by_proxy: bool },
    #[error("no answer came before the timeout")]
    TimedOut,
    #[error("the connection broke")]
    Broken,
}

const PROXY_LOGIN: &str = "the proxy wants a user and password (HTTP 407)";

/// By its name in either case, as curl and others read it.
fn variable(name: &str) -> Option<String> {
    let mut values = [name, &name.to_lowercase()].map(std::env::var).into_iter().flatten();
    values.find(|value| !value.trim().is_empty()).map(|value| value.trim().to_owned())
}

/// For `scheme`, from its own variable or from `ALL_PROXY`.
fn proxy_address(scheme: &str) -> anyhow::Result<Option<String>> {
    let names = [format!("{scheme}_PROXY"), "ALL_PROXY".to_owned()];
    let Some((address, name)) = names.into_iter().find_map(|name| Some((variable(&name)?, name)))
    else {
        return Ok(None);
    };
    let address = if address.contains("://") { address } else { format!("http://{address}") };
    let is_usable = reqwest::Url::parse(&address).is_ok_and(|url| url.scheme().starts_with("http"));
    ensure!(
        is_usable,
        "{name}: expected a proxy's address, such as http://USER:PASSWORD@HOST:3128"
    );
    Ok(Some(address))
}

impl Client {
    pub fn new(timeout: Duration) -> anyhow::Result<Self> {
        let (for_http, for_https) = (proxy_address("HTTP")?, proxy_address("HTTPS")?);
        let direct = format!("{NEVER_PROXIED},{}", variable("NO_PROXY").unwrap_or_default());
        let builder = || {
            let builder = reqwest::Client::builder()
                .user_agent(concat!("quoin/", env!("CARGO_PKG_VERSION")))
                .redirect(redirect::Policy::none())
                .connect_timeout(CONNECT_TIMEOUT)
                .timeout(timeout)
                .no_proxy();
            let mut proxies =
                for_http.iter().map(Proxy::http).chain(for_https.iter().map(Proxy::https));
            proxies.try_fold(builder, |builder, proxy| {
                reqwest::Result::Ok(builder.proxy(proxy?.no_proxy(NoProxy::from_string(&direct))))
            })
        };
        let (http, has_authorities) = match builder()?.build() {
            Ok(http) => (http, true),
            Err(_) => (builder()?.tls_certs_only([]).build()?, false),
        };
        let proxied = Matcher::builder()
            .http(for_http.unwrap_or_default())
            .https(for_https.unwrap_or_default());
        let wire = Arc::new(Network { http: http.clone(), proxied: proxied.no(direct).build() });
        Ok(Self { http, wire, has_authorities })
    }

    #[cfg(test)]
    pub fn over(&self, wire: Arc<dyn Wire>) -> Self {
        Self { wire, ..self.clone() }
    }

    /// For a command that calls out.
    pub fn expect_authorities(&self) -> anyhow::Result<()> {
        self.has_authorities.then_some(()).context(
            "this host has no CA certificates, so every https call would fail: install ca-certificates, or set SSL_CERT_FILE",
        )
    }

    pub fn request(&self, method: Method, url: &str) -> RequestBuilder {
        self.http.request(method, url)
    }

    /// `peer` and `operation` name the call in logs and metrics.
    pub async fn send(
        &self,
        peer: &str,
        operation: &'static str,
        request: RequestBuilder,
    ) -> Result<Reply, NoReply> {
        self.send_up_to(LARGEST_REPLY, peer, operation, request).await
    }

    /// As `send`, with another cap on the reply.
    pub async fn send_up_to(
        &self,
        largest: usize,
        peer: &str,
        operation: &'static str,
        request: RequestBuilder,
    ) -> Result<Reply, NoReply> {
        let started = Instant::now();
        let malformed =
            NoReply::Unreachable { cause: "the address or a header is malformed", by_proxy: false };
        let reply = self.wire.exchange(request.build().map_err(|_| malformed)?, largest).await;
        let elapsed = started.elapsed();
        metrics::histogram!("quoin_outbound_seconds", "peer" => peer.to_owned(), "operation" => operation)
            .record(elapsed);
        let status = reply.as_ref().map_or(0, |reply| reply.status.as_u16());
        tracing::debug!(peer, operation, status, ms = elapsed.as_millis() as u64, "called out");
        reply
    }
}

#[async_trait]
impl Wire for Network {
    async fn exchange(&self, request: Request, largest: usize) -> Result<Reply, NoReply> {
        let by_proxy =
            request.url().as_str().parse().is_ok_and(|uri| self.proxied.intercept(&uri).is_some());
        match self.fetch(request, largest).await {
            Ok(reply) if reply.status == StatusCode::PROXY_AUTHENTICATION_REQUIRED => {
                Err(NoReply::Unreachable { cause: PROXY_LOGIN, by_proxy })
            }
            Ok(reply) => Ok(reply),
            Err(error) if error.is_connect() => {
                Err(NoReply::Unreachable { cause: why_no_connection(&error), by_proxy })
            }
            Err(error) if error.is_timeout() => Err(NoReply::TimedOut),
            Err(_) => Err(NoReply::Broken),
        }
    }
}

impl Network {
    async fn fetch(&self, request: Request, largest: usize) -> reqwest::Result<Reply> {
        let mut response = self.http.execute(request).await?;
        let (status, headers) = (response.status(), std::mem::take(response.headers_mut()));
        let mut body = Vec::new();
        while body.len() <= largest
            && let Some(chunk) = response.chunk().await?
        {
            body.extend_from_slice(&chunk);
        }
        Ok(Reply { status, headers, cut_short: body.len() > largest, body })
    }
}

/// In fixed words, since the library's own may quote the address.
fn why_no_connection(error: &reqwest::Error) -> &'static str {
    let causes = || std::iter::successors(error.source(), |cause| (*cause).source());
    let kinds: Vec<_> = causes()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .map(io::Error::kind)
        .collect();
    let said = causes().map(ToString::to_string).collect::<String>().to_lowercase();
    match () {
        () if error.is_dns() || said.contains("dns error") => "DNS has no address for the host",
        () if error.is_timeout() => "the timeout passed, as when a firewall drops the call",
        () if kinds.contains(&ErrorKind::ConnectionRefused) => "the connection was refused",
        () if kinds.contains(&ErrorKind::NetworkUnreachable)
            || kinds.contains(&ErrorKind::HostUnreachable) =>
        {
            "there is no route to the host"
        }
        () if said.contains("proxy authorization required") => PROXY_LOGIN,
        () if said.contains("tunnel error") => "the proxy would not open a tunnel",
        () if said.contains("certificate") && said.contains("expired") => {
            "the certificate has expired"
        }
        () if said.contains("certificate") && said.contains("for name") => {
            "the certificate is for another host"
        }
        () if said.contains("certificate") => "the certificate is not trusted",
        () => "the TLS handshake failed, or the other end hung up",
    }
}
