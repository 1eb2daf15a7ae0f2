//! `quoin serve`: runs the two listeners and the worker until a signal, then lets the work in
//! hand finish.

pub mod reload;

use std::{net::SocketAddr, time::Duration};

use anyhow::{Context, Result};
use axum::Router;
use metrics_exporter_prometheus::PrometheusHandle;
use sd_notify::NotifyState;
use tokio::{
    net::{TcpListener, TcpSocket},
    signal::unix::{Signal, SignalKind, signal},
    sync::watch,
};
use tokio_util::sync::CancellationToken;

use self::reload::Reloader;
use super::{ConfigFile, warnings};
use crate::{
    app::{App, Current, logs, telemetry},
    flows::worker,
    web::{self, listener::Site},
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

/// A running instance, and what its two listeners serve.
pub struct Service {
    current: Current,
    sites: [watch::Sender<Site>; 2],
    metrics: PrometheusHandle,
    /// Served on the public listener beside Quoin's own routes.
    extra: Router,
}

pub async fn start(file: ConfigFile) -> Result<()> {
    // These kill by default, so they are taken before anything slow. A log rotation sends the last two.
    let reloader = Reloader::listen(file.clone())?;
    let _ignored = [signal(SignalKind::user_defined1())?, signal(SignalKind::user_defined2())?];
    let app = file.app()?;
    let server = &app.settings.server;
    let _logs = logs::start(server.log_format, "info");
    app.client.expect_authorities()?;
    for migration in app.store.migrate().await? {
        tracing::info!(migration, "applied");
    }
    app.store.expect_rights().await?;
    log_warnings(&app).await;
    let listeners = Listeners::bind(server.listen, server.ops_listen)?;
    let service = Service::new(app, Router::new())?;
    tokio::select! {
        served = service.run(listeners) => served,
        never = reloader.run(&service) => match never {},
    }
}

async fn log_warnings(app: &App) {
    for account in app.settings.accounts.values() {
        for warning in warnings::of_account(app, account) {
            tracing::warn!(account = %account.name, "{warning}");
        }
    }
    let of_database = warnings::of_database(app, true).await;
    let of_database = of_database.unwrap_or_else(|error| vec![format!("{error:#}")]);
    for warning in warnings::of_service(app).into_iter().chain(of_database) {
        tracing::warn!("{warning}");
    }
}

fn tell_systemd(states: &[NotifyState]) {
    if let Err(error) = sd_notify::notify(states) {
        tracing::warn!(%error, "systemd cannot be told of the service's state");
    }
}

impl Service {
    pub fn new(app: App, extra: Router) -> Result<Self> {
        let empty = || Site { router: Router::new(), client_timeout: Duration::ZERO };
        let service = Self {
            current: Current::new(app),
            sites: [empty(), empty()].map(watch::Sender::new),
            metrics: telemetry::start_metrics()?,
            extra,
        };
        service.route();
        Ok(service)
    }

    /// Requests under way finish with the settings that they began with.
    fn switch_to(&self, app: App) {
        self.current.replace(app);
        self.route();
    }

    fn route(&self) {
        let app = self.current.get();
        telemetry::start_counters_at_zero(&app.settings);
        let client_timeout = app.settings.server.client_timeout.get();
        let routers =
            [web::public(&app).merge(self.extra.clone()), web::ops(&app, self.metrics.clone())];
        for (site, router) in self.sites.iter().zip(routers) {
            site.send_replace(Site { router, client_timeout });
        }
    }

    pub async fn run(&self, listeners: Listeners) -> Result<()> {
        let Listeners { public, ops, signals: [mut terminate, mut interrupt] } = listeners;
        let (tasks, stop) = (self.current.get().tasks.clone(), CancellationToken::new());
        tracing::info!(public = %public.local_addr()?, ops = %ops.local_addr()?, "listening");
        for (listener, site) in [public, ops].into_iter().zip(&self.sites) {
            tasks.spawn(web::listener::serve(listener, site.subscribe(), stop.clone()));
        }
        worker::start(&self.current, &stop);
        tell_systemd(&[NotifyState::Ready]);

        let mut upkeep = tokio::time::interval(METRICS_UPKEEP);
        loop {
            tokio::select! {
                _ = terminate.recv() => break,
                _ = interrupt.recv() => break,
                _ = upkeep.tick() => self.metrics.run_upkeep(),
            }
        }
        tracing::info!("stopping");
        tell_systemd(&[NotifyState::Stopping]);
        stop.cancel();
        tasks.close();
        if tokio::time::timeout(SHUTDOWN_PATIENCE, tasks.wait()).await.is_err() {
            tracing::warn!(tasks = tasks.len(), "stopped with work unfinished");
        }
        Ok(())
    }
}
