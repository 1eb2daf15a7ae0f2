//! The real executable on real Postgres, between stand-ins for the parties around it.

pub mod cashfree;
pub mod certificates;
pub mod chat;
#[path = "../../../src/cli/demo/postgres/mod.rs"]
pub mod cluster;
pub mod database;
pub mod demo;
pub mod finzen;
pub mod hosted;
pub mod learner;
pub mod limits;
pub mod link;
pub mod mail;
pub mod mishap;
pub mod offers;
pub mod operator;
pub mod payconnect;
pub mod portal;
pub mod process;
pub mod raw;
pub mod reconcile;
pub mod reporting;
pub mod settings;
mod shop;
pub mod world;

use std::{
    fmt::Debug,
    time::{Duration, Instant},
};

pub use learner::{Learner, Seen};
pub use portal::Message;
pub use shop::{HostedShop, Shop};
pub use world::World;

/// Generous, since it is reached only by a failing test.
const PATIENCE: Duration = Duration::from_secs(60);

/// Waits until `look` finds something.
pub async fn eventually<T>(what: impl Debug, mut look: impl AsyncFnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = look().await {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting for {what:?}");
        tokio::time::sleep(Duration::from_millis(40)).await;
    }
}

/// Follows no redirects, and keeps no cookies.
pub fn http() -> reqwest::Client {
    static CLIENT: std::sync::LazyLock<reqwest::Client> = std::sync::LazyLock::new(|| {
        let builder = reqwest::Client::builder().redirect(reqwest::redirect::Policy::none());
        // A pooled connection would outlive the runtime of the test that opened it.
        builder.no_proxy().pool_max_idle_per_host(0).timeout(PATIENCE).build().unwrap()
    });
    CLIENT.clone()
}

/// Serves a stand-in on loopback until the test's runtime ends, and gives its address.
pub async fn serve(router: axum::Router) -> String {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async { axum::serve(listener, router).await });
    url
}

/// Sends a provider's notice, which Quoin must take.
async fn deliver(notice: reqwest::RequestBuilder) {
    let seen = Seen::of(notice).await;
    assert_eq!(seen.status, 200, "{}", seen.body);
}

pub fn vectors(name: &str) -> serde_json::Value {
    let path = format!("{}/tests/vectors/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// `.ci/run` checks these lines against each party's OpenAPI file.
fn transcribe(party: &str, exchange: &serde_json::Value) {
    if let Some(folder) = std::env::var_os("QUOIN_TRANSCRIPTS") {
        let path = std::path::Path::new(&folder).join(party);
        let mut file = std::fs::File::options().create(true).append(true).open(path).unwrap();
        std::io::Write::write_all(&mut file, format!("{exchange}\n").as_bytes()).unwrap();
    }
}
