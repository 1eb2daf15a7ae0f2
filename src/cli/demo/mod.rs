//! `quoin demo`: Quoin, a stand-in portal and a private Postgres, all on loopback.

mod books;
mod history;
mod portal;
pub mod postgres;

use std::{net::SocketAddr, path::Path};

use anyhow::{Context, Result, ensure};

use self::{
    books::Books,
    postgres::{Cluster, Durability},
};
use super::serve::{Listeners, Service};
use crate::{
    app::{App, logs},
    config::{LogFormat, Settings, hash_password},
    text,
};

pub async fn run(listen: SocketAddr) -> Result<()> {
    ensure!(listen.ip().is_loopback(), "the demo listens on loopback only, such as 127.0.0.1:8080");
    let _logs = logs::start(LogFormat::Text, "warn");
    let listeners = Listeners::bind(listen, SocketAddr::new(listen.ip(), 0))
        .context("try another address with --listen")?;
    let (public, ops) = (listeners.public.local_addr()?, listeners.ops.local_addr()?);
    let cluster = Cluster::start(Durability::Fast)?;

    let (key, password) = (text::random(40), text::random(16).to_ascii_lowercase());
    let settings = include_str!("settings.toml")
        .replace("{address}", &public.to_string())
        .replace("{ops_address}", &ops.to_string())
        .replace("{key}", &key)
        .replace("{password_hash}", &hash_password(&password)?)
        .replace("\"{database}\"", &toml::Value::from(cluster.url.as_str()).to_string());
    let settings = || Settings::parse(&settings, Path::new("."));
    let app = App::new(settings()?)?;
    app.store.migrate().await?;
    let mut books = Books::new(format!("http://{public}"), key);
    history::make_up(&app, settings()?, &mut books).await?;

    println!("Buy a course:  http://{public}/");
    println!("Console:       http://{ops}/console");
    println!("  operator:    demo");
    println!("  password:    {password}");
    println!("Metrics:       http://{ops}/metrics");
    println!("The console has two months of made-up sales, to reconcile and close.");
    println!("No money moves. Press Ctrl-C to stop.");
    Service::new(app, portal::routes(books)?)?.run(listeners).await
}
