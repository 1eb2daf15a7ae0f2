//! Accepts connections. Axum's own loop sets no limit on slow clients or on their number.

use std::{sync::Arc, time::Duration};

use axum::Router;
use hyper::{Request, body::Incoming, server::conn::http1, service::service_fn};
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    server::graceful::GracefulShutdown,
};
use tokio::{
    net::TcpListener,
    sync::{Semaphore, watch},
};
use tokio_util::sync::CancellationToken;
use tower::ServiceExt;

use super::edge::Peer;

const MOST_CONNECTIONS: usize = 8192;
const LARGEST_HEAD: usize = 128 * 1024;
/// A client that never reads its answer holds a connection no longer than this.
const LONGEST_CONNECTION: Duration = Duration::from_secs(3600);

/// What a listener serves. It is read for each request, so open connections follow a reload.
pub struct Site {
    pub router: Router,
    pub client_timeout: Duration,
}

/// Returns once `stop` is set and the requests under way are answered.
pub async fn serve(listener: TcpListener, site: watch::Receiver<Site>, stop: CancellationToken) {
    let (open, room) = (GracefulShutdown::new(), Arc::new(Semaphore::new(MOST_CONNECTIONS)));
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).max_buf_size(LARGEST_HEAD);
    while let Some(accepted) = stop.run_until_cancelled(listener.accept()).await {
        let (stream, peer) = match accepted {
            Ok(accepted) => accepted,
            Err(error) => {
                // Usually no file descriptor is free, and a pause lets some close.
                tracing::error!(%error, "cannot accept a connection");
                tokio::time::sleep(Duration::from_millis(100)).await;
                continue;
            }
        };
        let Ok(place) = room.clone().try_acquire_owned() else { continue };
        let _ = stream.set_nodelay(true);
        http.header_read_timeout(site.borrow().client_timeout);
        let site = site.clone();
        let service = service_fn(move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(Peer(peer));
            site.borrow().router.clone().oneshot(request)
        });
        let connection = open.watch(http.serve_connection(TokioIo::new(stream), service));
        tokio::spawn(async move {
            let _ = tokio::time::timeout(LONGEST_CONNECTION, connection).await;
            drop(place);
        });
    }
    drop(listener);
    open.shutdown().await;
}
