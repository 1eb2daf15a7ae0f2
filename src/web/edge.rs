//! What every request passes through: an id, limits, a log line, metrics and safe headers.

use std::{
    net::{IpAddr, SocketAddr},
    sync::Arc,
    time::{Duration, Instant},
};

use axum::{
    Router,
    extract::{MatchedPath, Request, State},
    http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header},
    middleware::{self, Next},
    response::{IntoResponse, Response},
};
use ipnet::IpNet;
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use tower_http::set_header::SetResponseHeaderLayer;
use tracing::Instrument;

use super::{
    Problem,
    request_id::{REQUEST_ID, request_id},
};
use crate::{app::App, text};

const LONGEST_URL: usize = 60_000;
const REQUEST_TIMEOUT: Duration = Duration::from_secs(45);
/// 500 MB take that long at 2 Mbit/s.
const UPLOAD_TIMEOUT: Duration = Duration::from_secs(35 * 60);
const REQUEST_ID_HEADER: HeaderName = HeaderName::from_static("x-request-id");

/// The other end of the connection.
#[derive(Clone, Copy)]
pub struct Peer(pub SocketAddr);

/// Who is really asking, as far as can be trusted.
#[derive(Clone, Copy)]
pub struct ClientAddress(pub IpAddr);

/// Set once the answer can no longer reach whoever asked.
#[derive(Clone)]
pub struct HungUp(pub CancellationToken);

#[derive(Clone)]
struct Edge {
    app: Arc<App>,
    room: Arc<Semaphore>,
}

pub fn guard(routes: Router<Arc<App>>, app: &Arc<App>) -> Router {
    let server = &app.settings.server;
    let room = Arc::new(Semaphore::new(server.max_concurrent_requests.get() as usize));
    let wrong_method =
        async || Problem::Rejected(StatusCode::METHOD_NOT_ALLOWED, "the HTTP method is wrong");
    let default = |name, value: &'static str| {
        SetResponseHeaderLayer::if_not_present(name, HeaderValue::from_static(value))
    };
    let https_only =
        server.public_url.is_https().then(|| HeaderValue::from_static("max-age=31536000"));
    // As one layer, since the router boxes each layer and clones the boxes for every request.
    let layers = (
        default(header::CACHE_CONTROL, "no-store"),
        default(header::CONTENT_SECURITY_POLICY, "default-src 'none'; frame-ancestors 'none'"),
        // Providers check which site sent the learner. The origin is enough, and hides the token.
        default(header::REFERRER_POLICY, "strict-origin"),
        default(header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        default(header::X_FRAME_OPTIONS, "DENY"),
        SetResponseHeaderLayer::if_not_present(header::STRICT_TRANSPORT_SECURITY, https_only),
        middleware::from_fn_with_state(Edge { app: app.clone(), room }, observe),
    );
    routes.method_not_allowed_fallback(wrong_method).layer(layers).with_state(app.clone())
}

async fn observe(State(edge): State<Edge>, request: Request, next: Next) -> Response {
    let (started, id) = (Instant::now(), text::random(16));
    // The route's pattern, never its path or query: those hold tokens and signatures.
    let route = request
        .extensions()
        .get::<MatchedPath>()
        .map_or("unmatched", MatchedPath::as_str)
        .to_owned();
    let method = request.method().clone();
    let span = tracing::error_span!("request", request_id = id, route);
    let admitted = REQUEST_ID.scope(id.clone(), admit(edge, request, next));
    let mut response = admitted.instrument(span.clone()).await;

    let (status, elapsed) = (response.status().as_u16(), started.elapsed());
    let ms = elapsed.as_millis() as u64;
    if status == 200
        && ["/healthz", "/readyz", "/metrics", "/status"].iter().any(|poll| route.ends_with(poll))
    {
        tracing::debug!(parent: &span, %method, status, ms, "answered");
    } else {
        tracing::info!(parent: &span, %method, status, ms, "answered");
    }
    metrics::histogram!("quoin_http_seconds", "route" => route, "status" => status.to_string())
        .record(elapsed);
    if let Ok(id) = HeaderValue::try_from(id) {
        response.headers_mut().insert(REQUEST_ID_HEADER, id);
    }
    response
}

async fn admit(Edge { app, room }: Edge, mut request: Request, next: Next) -> Response {
    if request.uri().path_and_query().is_some_and(|target| target.as_str().len() > LONGEST_URL) {
        let cause = "the address is over 60,000 bytes long; send large requests as a form post";
        return Problem::Rejected(StatusCode::URI_TOO_LONG, cause).into_response();
    }
    let Ok(place) = room.try_acquire_owned() else {
        let busy =
            Problem::Rejected(StatusCode::SERVICE_UNAVAILABLE, "too many requests are under way");
        return ([(header::RETRY_AFTER, "1")], busy).into_response();
    };
    if let Some(&Peer(peer)) = request.extensions().get() {
        let address =
            client_address(peer.ip(), request.headers(), &app.settings.server.trusted_proxies);
        request.extensions_mut().insert(ClientAddress(address));
    }
    let route = request.extensions().get::<MatchedPath>().map_or("", MatchedPath::as_str);
    let timeout =
        if route.ends_with("/console/reconciliation") { UPLOAD_TIMEOUT } else { REQUEST_TIMEOUT };
    let hung_up = CancellationToken::new();
    request.extensions_mut().insert(HungUp(hung_up.clone()));
    // This future is dropped when the connection closes.
    let _listening = hung_up.drop_guard();
    // On its own task, a handler that has called a provider records the answer even if the
    // browser hangs up, as it does on a double click.
    let handler = REQUEST_ID.scope(request_id(), async move {
        let _place = place;
        next.run(request).await
    });
    match tokio::time::timeout(timeout, app.tasks.spawn(handler.in_current_span())).await {
        Ok(Ok(response)) => response,
        Ok(Err(_)) => Problem::Internal("the handler panicked".into()).into_response(),
        Err(_) => Problem::Unavailable("the handler took too long".into()).into_response(),
    }
}

/// Walks `X-Forwarded-For` from the right, for as long as each hop is a trusted proxy.
/// Whatever is further left is the client's own claim.
fn client_address(peer: IpAddr, headers: &HeaderMap, trusted: &[IpNet]) -> IpAddr {
    let lines = headers.get_all("x-forwarded-for").iter().rev();
    let mut hops =
        lines.flat_map(|line| line.to_str().unwrap_or_default().rsplit(',')).map(str::trim);
    let parse = |hop: &str| {
        hop.parse().or_else(|_| hop.parse().map(|with_port: SocketAddr| with_port.ip())).ok()
    };
    let mut address = peer.to_canonical();
    while trusted.iter().any(|proxies| proxies.contains(&address))
        && let Some(earlier) = hops.next().and_then(parse)
    {
        address = earlier.to_canonical();
    }
    address
}
