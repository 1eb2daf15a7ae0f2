//! The demo's download of Postgres, from a mirror on loopback.

#![cfg(feature = "fetch-postgres")]

use std::{
    fs,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    process::Command,
    sync::{Arc, Mutex},
};

use aws_lc_rs::digest::{SHA256, digest};
use axum::{
    Router,
    body::Body,
    extract::{Path as Route, State},
    http::StatusCode,
    response::{IntoResponse, Redirect, Response},
    routing::get,
};
use futures_util::{StreamExt, stream};
use tempfile::TempDir;

use crate::support::{
    database::Database,
    process::{Running, command, finish, free_port},
    serve,
};

#[derive(Clone)]
enum Serving {
    Whole(Vec<u8>),
    BreakingOff(Vec<u8>),
    WithAnotherChecksum(Vec<u8>),
    Nothing,
}

struct Mirror {
    url: String,
    serving: Arc<Mutex<Serving>>,
    cache: TempDir,
}

async fn asset(State(serving): State<Arc<Mutex<Serving>>>, Route(name): Route<String>) -> Response {
    let checksum = |bytes: &[u8]| format!("{}  {name}\n", hex::encode(digest(&SHA256, bytes)));
    let serving = serving.lock().unwrap().clone();
    match (serving, name.ends_with(".sha256")) {
        (Serving::Nothing, _) => StatusCode::NOT_FOUND.into_response(),
        (Serving::WithAnotherChecksum(_), true) => checksum(b"another").into_response(),
        (Serving::Whole(bytes) | Serving::BreakingOff(bytes), true) => {
            checksum(&bytes).into_response()
        }
        (Serving::BreakingOff(bytes), false) => {
            let half = stream::iter([Ok(bytes[..bytes.len() / 2].to_vec())]);
            let end = stream::once(async {
                // Lets the first half go out.
                tokio::task::yield_now().await;
                Err(std::io::Error::other("cut"))
            });
            Body::from_stream(half.chain(end)).into_response()
        }
        (Serving::Whole(bytes) | Serving::WithAnotherChecksum(bytes), false) => {
            bytes.into_response()
        }
    }
}

impl Mirror {
    async fn start(serving: Serving) -> Self {
        let serving = Arc::new(Mutex::new(serving));
        // As GitHub does.
        let redirect = async |Route((_, name)): Route<(String, String)>| {
            Redirect::temporary(&format!("/assets/{name}"))
        };
        let router = Router::new()
            .route("/releases/{version}/{name}", get(redirect))
            .route("/assets/{name}", get(asset));
        let url = serve(router.with_state(serving.clone())).await + "/releases";
        Self { url, serving, cache: tempfile::tempdir().unwrap() }
    }

    fn set(&self, serving: Serving) {
        *self.serving.lock().unwrap() = serving;
    }

    fn demo(&self, address: &str) -> Command {
        let mut demo = command(&["demo", "--listen", address]);
        demo.env_remove("DATABASE_URL").env("NO_PROXY", "127.0.0.1");
        demo.env("QUOIN_POSTGRES_MIRROR", &self.url).env("XDG_CACHE_HOME", self.cache.path());
        demo
    }

    async fn failure(&self) -> String {
        let mut demo = self.demo("127.0.0.1:0");
        let demo = tokio::task::spawn_blocking(move || finish(&mut demo, b"")).await.unwrap();
        assert!(!demo.ok && demo.err.contains("or set DATABASE_URL"), "{}", demo.err);
        demo.err
    }

    /// Runs the demo until it serves, and gives what it printed.
    async fn success(&self) -> String {
        let (address, log) = (format!("127.0.0.1:{}", free_port()), tempfile::tempdir().unwrap());
        let mut demo = Running::start(&mut self.demo(&address), log.path().join("log"));
        demo.wait_until_serving(&format!("http://{address}/")).await;
        assert!(demo.terminate().await.success() && demo.log().contains("Console:"));
        demo.log()
    }

    fn kept(&self) -> Vec<PathBuf> {
        let files = fs::read_dir(self.cache.path().join("quoin")).into_iter().flatten();
        let mut files: Vec<_> = files.map(|file| file.unwrap().path()).collect();
        files.sort();
        files
    }
}

/// Laid out like a release. Its programs hand over to those in `real`.
fn archive(real: &Path, programs: &[&str]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let bin = folder.path().join("postgresql/bin");
    fs::create_dir_all(&bin).unwrap();
    for name in programs {
        let script = format!("#!/bin/sh\nexec '{}' \"$@\"\n", real.join(name).display());
        fs::write(bin.join(name), script).unwrap();
        fs::set_permissions(bin.join(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let mut tar = Command::new("tar");
    tar.args(["-czf", "-", "postgresql"]).current_dir(folder.path()).output().unwrap().stdout
}

#[tokio::test]
#[ignore = "slow"]
async fn two_at_once_both_start_and_what_is_kept_is_checked_before_use() {
    let bin = "SELECT setting FROM pg_config WHERE name = 'BINDIR'";
    let real = Database::new().await.column(bin).await.remove(0);
    let good = archive(real.as_ref(), &["initdb", "postgres"]);
    let mirror = Mirror::start(Serving::Whole(good.clone())).await;
    let (first, second) = tokio::join!(mirror.success(), mirror.success());
    assert!((first + &second).contains("Downloading Postgres"));
    let kept = mirror.kept();
    assert_eq!((kept.len(), fs::read(&kept[0]).unwrap()), (2, good.clone()));

    mirror.set(Serving::Nothing);
    assert!(!mirror.success().await.contains("Downloading"));

    fs::write(&kept[0], &good[..good.len() / 2]).unwrap();
    assert!(mirror.failure().await.contains("HTTP 404"));
    mirror.set(Serving::Whole(good.clone()));
    assert!(mirror.success().await.contains("Downloading"));
    assert_eq!(fs::read(&kept[0]).unwrap(), good);
}

#[tokio::test]
async fn a_failure_names_its_cause_and_leaves_nothing_for_the_next_run() {
    let good = archive("/nowhere".as_ref(), &["initdb", "postgres"]);
    let mut mirror = Mirror::start(Serving::Nothing).await;
    for (serving, cause) in [
        (Serving::Nothing, "answered HTTP 404"),
        (Serving::BreakingOff(good.clone()), "it broke off"),
        (Serving::WithAnotherChecksum(good.clone()), "does not match its checksum"),
        (Serving::Whole(good[..good.len() - 20].to_vec()), "cannot unpack Postgres"),
        (Serving::Whole(archive("/nowhere".as_ref(), &["initdb"])), "lacks initdb or postgres"),
    ] {
        mirror.set(serving);
        let said = mirror.failure().await;
        assert!(said.contains(cause) && mirror.kept().is_empty(), "{cause}: {said}");
    }
    // Bound, so that it is nobody else's, but not listening.
    let closed = tokio::net::TcpSocket::new_v4().unwrap();
    closed.bind(([127, 0, 0, 1], 0).into()).unwrap();
    mirror.url = format!("http://{}", closed.local_addr().unwrap());
    assert!(mirror.failure().await.contains("no answer came"));
}
