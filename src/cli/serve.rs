//! `quoin serve`: runs the two listeners and the worker until a signal, then lets the work in
//! hand finish.

use std::{net::SocketAddr, sync::Arc, time::Duration};

use anyhow::{Context, Result};
use axum::Router;
use tokio::{
    net::{TcpListener, TcpSocket},
    signal::unix::{Signal, SignalKind, signal},
};
use tokio_util::sync::CancellationToken;

use super::warnings;
use crate::{
    app::{App, logs, telemetry},
    flows::worker,
    web,
};

/// Under the 30 seconds that orchestrators usually allow. Whatever is cut off is leased, and
/// another instance takes it up.
const SHUTDOWN_PATIENCE: Duration = Duration::from_secs(20);
const METRICS_UPKEEP: Duration = Duration::from_secs(2);
const BACKLOG: u32 = 4096;

pub struct Listeners {
    pub public: TcpListener,
    pub ops: TcpListener,
    signals: [Signal; 2],
}

impl Listeners {
    pub fn bind(public: SocketAddr, ops: SocketAddr) -> Result<Self> {
        let bind = |address: SocketAddr| {
            let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
            socket.set_reuseaddr(true)?;
            socket.bind(address)?;
            socket.listen(BACKLOG)
        };
        let bind = |address| bind(address).with_context(|| format!("cannot listen on {address}"));
        let signals = [signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?];
        Ok(Self { public: bind(public)?, ops: bind(ops)?, signals })
    }
}

pub async fn start(app: App) -> Result<()> {
    let server = &app.settings.server;
    let _logs = logs::start(server.log_format, "info");
    // A closed terminal and a log rotation send these, and by default they kill.
    for kind in [SignalKind::hangup(), SignalKind::user_defined1(), SignalKind::user_defined2()] {
        let mut ignored = signal(kind)?;
        tokio::spawn(async move {
            while ignored.recv().await.is_some() {
                tracing::info!(
                    signal = kind.as_raw_value(),
                    "ignored; settings are read only at start-up"
                );
            }
        });
    }
    app.client.expect_authorities()?;
    for migration in app.store.migrate().await? {
        tracing::info!(migration, "applied");
    }
    app.store.expect_rights().await?;
    for account in app.settings.accounts.values() {
        for warning in warnings::of_account(&app, account) {
            tracing::warn!(account = %account.name, "{warning}");
        }
    }
    for warning in warnings::of_service(&app).into_iter().chain(
        warnings::of_database(&app, true).await.unwrap_or_else(|error| vec![format!("{error:#}")]),
    ) {
        tracing::warn!("{warning}");
    }
    let listeners = Listeners::bind(server.listen, server.ops_listen)?;
    run(Arc::new(app), listeners, Router::new()).await
}

/// `extra` is served on the public listener beside Quoin's own routes.
pub async fn run(app: Arc<App>, listeners: Listeners, extra: Router) -> Result<()> {
    let Listeners { public, ops, signals: [mut terminate, mut interrupt] } = listeners;
    let (metrics, stop) = (telemetry::start_metrics()?, CancellationToken::new());
    tracing::info!(public = %public.local_addr()?, ops = %ops.local_addr()?, "listening");
    telemetry::start_counters_at_zero(&app.settings);
    let timeout = app.settings.server.client_timeout.get();
    for (listener, router) in
        [(public, web::public(&app).merge(extra)), (ops, web::ops(&app, metrics.clone()))]
    {
        app.tasks.spawn(web::listener::serve(listener, router, timeout, stop.clone()));
    }
    worker::start(&app, &stop);

    let mut upkeep = tokio::time::interval(METRICS_UPKEEP);
    loop {
        tokio::select! {
            _ = terminate.recv() => break,
            _ = interrupt.recv() => break,
            _ = upkeep.tick() => metrics.run_upkeep(),
        }
    }
    tracing::info!("stopping");
    stop.cancel();
    app.tasks.close();
    if tokio::time::timeout(SHUTDOWN_PATIENCE, app.tasks.wait()).await.is_err() {
        tracing::warn!(tasks = app.tasks.len(), "stopped with work unfinished");
    }
    Ok(())
}
