//! New settings and secrets, taken while serving.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use futures_util::future::join_all;
use nix::sys::signal::Signal;

use crate::support::{
    Seen, World, eventually,
    operator::{OPERATORS, Operator},
    portal::KEY,
    process::{command, finish, free_port},
};

async fn status_with_key(world: &World, key: &str) -> u16 {
    world.post_payment("acme", world.request().signed_with(key).encode()).await.status.as_u16()
}

#[tokio::test]
async fn twenty_reloads_under_load_fail_no_request_and_lose_no_webhook() {
    let world = World::with("branding.name = 'Acme 0'").await;
    let (is_over, bought) = (AtomicBool::new(false), AtomicUsize::new(0));
    let buy = async || {
        while !is_over.load(SeqCst) {
            let (learner, paid) = world.purchase().await;
            assert_eq!(world.refund(&paid, "USD", "1.00").await.status(), "100");
            world.portal.webhook(learner.id(), "100").await;
            bought.fetch_add(1, SeqCst);
        }
    };
    let reload = async {
        let (watching, mut settings) =
            (world.arrive(world.request()).await, world.quoin.settings.clone());
        for round in 1..=20 {
            let (name, before) = (format!("Acme {round}"), bought.load(SeqCst));
            settings["accounts"]["acme"]["branding"]["name"] = name.as_str().into();
            world.quoin.write("quoin.toml", &settings.to_string());
            world.quoin.process.signal(Signal::SIGHUP);
            eventually(&name, async || watching.look().await.body.contains(&name).then_some(()))
                .await;
            eventually("a purchase", async || (bought.load(SeqCst) > before).then_some(())).await;
        }
        is_over.store(true, SeqCst);
    };
    tokio::join!(join_all((0..8).map(|_| buy())), reload);
    world.outbox_drained().await;
    assert_eq!(world.db.count("webhooks WHERE attempts > 1").await, 0);
    assert!(world.metrics().await.contains("quoin_reloads_total{result=\"taken\"} 20\n"));
}

#[tokio::test]
async fn a_key_is_rotated_through_its_file_with_no_restart() {
    let mut world = World::start().await;
    let (new_key, begun) = ("a new key", world.paying(world.request()).await);
    world.quoin.write("acme.key", KEY);
    assert!(world.reload("secret_key = { file = 'acme.key' }").await.ok);

    world.quoin.write("acme.key", new_key);
    assert_eq!(status_with_key(&world, new_key).await, 403);
    assert!(world.reload(&format!("other_secret_keys = ['{KEY}']")).await.ok);
    assert_eq!(
        [status_with_key(&world, new_key).await, status_with_key(&world, KEY).await],
        [303; 2]
    );
    assert_eq!(begun.press("approve").await.answer().status(), "100");

    assert!(world.reload("other_secret_keys = []").await.ok);
    assert_eq!(
        [status_with_key(&world, new_key).await, status_with_key(&world, KEY).await],
        [303, 403]
    );
}

#[tokio::test]
async fn bad_settings_fail_the_reload_with_their_cause_and_leave_the_old_ones() {
    let mut world = World::start().await;
    let good = world.quoin.settings.clone();
    for (change, cause) in [
        ("sucess_code = '1'", "sucess_code"),
        ("secret_key = { file = 'missing.key' }", "missing.key"),
        ("secret_key = 'another'\nproviders = ['nobody']", "[providers.nobody]"),
    ] {
        let reloaded = world.reload(change).await;
        assert!(!reloaded.ok && reloaded.err.contains(cause), "{}", reloaded.err);
        assert!(world.quoin.process.logged(cause).await.contains("ERROR"));
        world.purchase().await;
        world.quoin.settings = good.clone();
    }
    assert!(world.metrics().await.contains("quoin_reloads_total{result=\"refused\"} 3\n"));
    assert_eq!(world.reload("").await.out, "The new settings are in use.\n");
}

#[tokio::test]
async fn what_needs_a_restart_is_named_until_it_is_undone_and_the_rest_is_taken() {
    let mut world = World::start().await;
    let changes = format!(
        "secret_key = 'another'\n[server]\nlisten = '127.0.0.1:{}'\n[database]\nurl = 'postgres://u:hunter2@127.0.0.1:1/d'",
        free_port()
    );
    let before = world.quoin.settings.clone();
    for _ in 0..2 {
        let reloaded = world.reload(&changes).await;
        assert!(!reloaded.ok, "{}", reloaded.out);
        assert!(
            reloaded.err.ends_with("need a restart: server.listen, database.url.\n"),
            "{}",
            reloaded.err
        );
    }
    assert_eq!(status_with_key(&world, "another").await, 303);
    assert!(!world.quoin.process.log().contains("hunter2"));
    world.quoin.settings = before;
    assert!(world.reload("").await.ok);
}

#[tokio::test]
async fn the_worker_and_the_console_follow_a_reload() {
    let mut world = World::start().await;
    let login = format!("{}/console/login", world.quoin.ops_url);
    assert_eq!(Seen::at(&login).await.status, 404);

    let mut added = world.quoin.settings["accounts"]["acme"].clone();
    added["webhook_url"] = format!("{}/elsewhere", world.portal.url).into();
    world.quoin.settings["accounts"].as_table_mut().unwrap().insert("added".into(), added);
    assert!(world.reload(&OPERATORS).await.ok);
    let learner = world.arrive_at("added", world.request()).await;
    learner.press("pay").await;
    learner.press("approve").await;
    world.db.wait_for("webhooks WHERE attempts > 0").await;
    let mended = format!("[accounts.added]\nwebhook_url = '{}/webhook'", world.portal.url);
    assert!(world.reload(&mended).await.ok);
    world.portal.webhook(learner.id(), "100").await;

    let operator = Operator::log_in(&world, "acting").await;
    assert_eq!(operator.get("/payments").await.status, 200);
    assert!(world.reload("[operators]\nacting = '(unset)'").await.ok);
    assert_ne!(operator.get("/payments").await.status, 200);
}

#[tokio::test]
async fn a_copy_of_the_settings_is_not_passed_off_as_reloaded() {
    let mut world = World::start().await;
    let folder = world.quoin.environment[1].1.clone();
    world.quoin.set_variable("CREDENTIALS_DIRECTORY", &folder);
    world.quoin.restart().await;
    assert!(world.reload("").await.err.contains("only a restart renews"));
}

#[tokio::test]
async fn a_copy_of_a_secret_is_not_passed_off_as_reloaded() {
    let (mut world, copies) = (World::start().await, tempfile::tempdir().unwrap());
    world.quoin.set_variable("CREDENTIALS_DIRECTORY", copies.path().to_str().unwrap());
    world.quoin.restart().await;
    std::fs::write(copies.path().join("of_another_program"), "").unwrap();
    assert!(world.reload("").await.ok);
    std::fs::write(copies.path().join("quoin_acme.key"), "an old key").unwrap();
    assert!(world.reload("").await.err.contains("only a restart renews"));
}

#[test]
fn with_no_service_a_reload_fails() {
    let folder = tempfile::tempdir().unwrap();
    let asked = finish(command(&["reload", "--runtime-directory"]).arg(folder.path()), b"");
    assert!(!asked.ok && asked.err.contains("no service answers"), "{}", asked.err);
}

#[tokio::test]
async fn systemd_hears_of_readiness_only_once_requests_are_served() {
    let (mut world, folder) = (World::start().await, tempfile::tempdir().unwrap());
    let path = folder.path().join("notify");
    let systemd = tokio::net::UnixDatagram::bind(&path).unwrap();
    let mut said = [0; 200];

    // Its port is taken.
    let failed = finish(world.quoin.command(&["serve"]).env("NOTIFY_SOCKET", &path), b"");
    assert!(!failed.ok && systemd.try_recv(&mut said).is_err());

    world.quoin.set_variable("NOTIFY_SOCKET", path.to_str().unwrap());
    world.quoin.restart().await;
    let length = systemd.recv(&mut said).await.unwrap();
    assert_eq!(&said[..length], b"READY=1\n");
    world.reload("mode = 'loud'").await;
    let length = systemd.recv(&mut said).await.unwrap();
    assert!(said[..length].starts_with(b"STATUS=The new settings are refused"));
}
