//! The process: starting, stopping, health and headers.

use futures_util::future::join_all;

use crate::support::{
    Learner, Seen, World,
    database::Database,
    process::{Quoin, command, finish},
    world::settings,
};

#[tokio::test]
async fn instances_that_start_together_migrate_once() {
    let db = Database::new().await;
    let settings = settings(db.url.as_str(), "http://127.0.0.1:1", "");
    for quoin in join_all((0..3).map(|_| Quoin::start(settings.clone(), "info"))).await {
        assert_eq!(Seen::at(&format!("{}/readyz", quoin.url)).await.status, 200);
        assert!(quoin.run(&["migrate"], b"").ok);
        assert!(
            quoin.run(&["check"], b"").out.contains("The database is reachable and up to date.")
        );
    }
}

#[tokio::test]
async fn readiness_needs_every_migration() {
    let world = World::start().await;
    world.db.execute("DELETE FROM _sqlx_migrations WHERE version = 1").await.unwrap();
    assert!(world.quoin.run(&["export"], b"").err.contains("run `quoin migrate`"));
    for url in [&world.quoin.url, &world.quoin.ops_url] {
        assert_eq!(Seen::at(&format!("{url}/healthz")).await.status, 200);
        assert_eq!(Seen::at(&format!("{url}/readyz")).await.status, 503);
    }
}

#[tokio::test]
async fn a_wrong_method_is_explained() {
    let world = World::start().await;
    for (seen, allowed) in [
        (Seen::at(&world.url("/accounts/acme/refund")).await, "POST"),
        (Seen::at(&world.url("/providers/sandbox/webhook")).await, "POST"),
        (Seen::posting(&format!("{}/metrics", world.quoin.ops_url), "").await, "GET,HEAD"),
    ] {
        assert_eq!((seen.status.as_u16(), seen.header("allow")), (405, allowed));
        assert!(seen.body.starts_with("The HTTP method is wrong.\nRequest ID: "), "{}", seen.body);
    }
}

#[tokio::test]
async fn pages_are_never_cached_or_framed() {
    let world = World::start().await;
    let learner = world.arrive(world.request()).await;
    for seen in [
        learner.look().await,
        learner.press("cancel").await,
        Seen::at(&world.url("/nothing")).await,
    ] {
        assert_eq!(seen.header("cache-control"), "no-store");
        assert_eq!(seen.header("x-content-type-options"), "nosniff");
        assert_eq!(seen.header("referrer-policy"), "strict-origin");
        let policy = seen.header("content-security-policy");
        assert!(
            policy.contains("frame-ancestors 'none'") && !policy.contains("unsafe"),
            "{policy}"
        );
        assert_eq!(seen.header("set-cookie"), "");
    }
}

#[tokio::test]
async fn every_url_keeps_the_public_path_prefix() {
    let world = World::with("[server]\npath_prefix = '/pay/here'").await;
    let learner = world.arrive(world.request()).await;
    assert!(learner.url.contains("/pay/here/checkout/"));
    assert_eq!(learner.look().await.attributes("form", "action"), [learner.url.as_str()]);
    assert_eq!(Seen::at(&learner.url.replace("/pay/here", "")).await.status, 200);
}

#[tokio::test]
async fn a_request_under_way_is_answered_before_the_exit() {
    let mut world = World::start().await;
    let mut blocker = world.db.pool.begin().await.unwrap();
    sqlx::raw_sql("LOCK personal_data").execute(&mut *blocker).await.unwrap();
    let (url, form) = (world.url("/accounts/acme/pay"), world.request().signed());
    let request = tokio::spawn(async move { Seen::posting(&url, form).await });
    world.db.wait_until_blocked().await;

    let (health, process) = (world.url("/healthz"), &mut world.quoin.process);
    let release = async {
        let closed = async || crate::support::http().get(&health).send().await.err();
        crate::support::eventually("the listener to close", closed).await;
        blocker.commit().await.unwrap();
    };
    let (exit, ()) = tokio::join!(process.terminate(), release);
    assert!(exit.success());
    assert_eq!(request.await.unwrap().status, 303);
}

#[tokio::test]
async fn check_says_what_is_wrong_with_the_database() {
    let world = World::start().await;
    let check = |url: String| {
        let file = tempfile::NamedTempFile::new().unwrap();
        let changes = "server.public_url = 'https://pay.example.com'";
        std::fs::write(&file, settings(&url, "http://127.0.0.1:1", changes).to_string()).unwrap();
        finish(command(&["check", "--config"]).arg(file.path()), b"").err
    };
    let mut url = world.db.url.clone();
    url.query_pairs_mut().append_pair("options", "-c search_path=nowhere");
    assert!(check(url.to_string()).contains("may not create tables"));
    url.set_path("missing");
    assert!(check(url.to_string()).ends_with(": database \"missing\" does not exist\n"));
}

/// One that has a payment open, and has stopped asking for work.
async fn idle() -> (World, Learner) {
    let world = World::start().await;
    let learner = world.arrive(world.request()).await;
    let asked = "pg_stat_activity WHERE datname = current_database() AND query LIKE 'WITH due %' AND query_start > now() - interval '2s'";
    world.db.wait_for("watch WHERE kept_at > (SELECT created_at + '3s' FROM payments)").await;
    world.db.wait_for(&format!("watch WHERE NOT EXISTS (SELECT FROM {asked})")).await;
    (world, learner)
}

#[tokio::test]
async fn an_idle_instance_stops_asking_for_work_and_still_finds_what_comes_due() {
    let (world, learner) = idle().await;
    world.db.shift_times("-109", None).await;
    world.portal.webhook(learner.id(), "101").await;
}

#[tokio::test]
async fn a_watch_that_is_stuck_holds_up_no_work() {
    let (world, learner) = idle().await;
    let mut frozen_keeper = world.db.pool.begin().await.unwrap();
    sqlx::query("SELECT FROM watch FOR UPDATE").execute(&mut *frozen_keeper).await.unwrap();
    world.db.wait_until_blocked().await;
    let payment = world.db.column("SELECT reference FROM payments").await.concat();
    world.db.shift_times("-105", Some(&payment)).await;
    world.portal.webhook(learner.id(), "101").await;
    assert_eq!(world.db.count("webhooks WHERE queued_at < deadline").await, 1);
}

#[tokio::test]
async fn work_of_an_account_that_has_left_the_settings_is_not_overdue() {
    let world = World::start().await;
    world.arrive(world.request()).await;
    world
        .db
        .execute("UPDATE payments SET (account, due_at) = ('gone', now() - interval '1h')")
        .await
        .unwrap();
    let metrics = Seen::at(&format!("{}/metrics", world.quoin.ops_url)).await.body;
    assert!(metrics.contains("\nquoin_overdue_work_seconds 0\n"), "{metrics}");
}
