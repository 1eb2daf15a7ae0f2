//! When something that Quoin depends on is down, hung or in the way.

use std::process::Command;

use futures_util::future::join_all;

use crate::support::{
    Seen, Shop, World,
    cashfree::{SECRET, webhook},
    database::Database,
    eventually,
    link::{Condition, Link},
    mishap::Mishap,
    operator::{OPERATORS, Operator},
    portal::{Endpoint, Portal, refund_request},
    process::{Quoin, Running, free_port},
    world::settings,
};

#[tokio::test]
async fn with_postgres_down_nothing_is_acknowledged_and_no_restart_is_needed() {
    let mut shop = Shop::start().await;
    let link = Link::to(&shop.world.db.url).await;
    shop.world.reconfigure(&format!("[database]\nurl = '{}'", link.url)).await;
    let world = &shop.world;
    for outage in [Condition::Cut, Condition::Silent] {
        let (paid, (learner, order)) = (shop.paid().await, shop.handed_off().await);
        link.set(outage);
        let notice = shop.cashfree.attempt(&order, "SUCCESS").unwrap();
        let (refund, ready) = (refund_request(&paid, "INR", "1.00").signed(), world.url("/readyz"));
        let replies: [Seen; 6] = tokio::join!(
            Seen::of(webhook(&world.quoin.url, SECRET, notice.to_string())),
            Seen::of(webhook(&world.quoin.url, SECRET, r#"{"type":"WEBHOOK"}"#)),
            world.post_payment("acme", shop.request().signed()),
            world.post_refund("acme", &refund),
            learner.come_back(),
            Seen::at(&ready),
        )
        .into();
        assert!(
            replies.iter().all(|seen| seen.status == 503 && !seen.body.contains("signature")),
            "{outage:?}"
        );
        assert_eq!(Seen::at(&world.url("/healthz")).await.status, 200);
        assert!(world.metrics().await.contains("quoin_database_up 0"));

        link.set(Condition::Up);
        world.portal.webhook(learner.id(), "100").await;
        eventually("readiness", async || (Seen::at(&ready).await.status == 200).then_some(()))
            .await;
    }
}

#[tokio::test]
async fn a_hung_provider_and_a_hung_endpoint_hold_up_no_other_account() {
    let healthy = Portal::start().await;
    let mut shop = Shop::with("confirmation_window = '10m'", &format!("[accounts.stuck]\nconfirmation_window = '10m'\n[accounts.fine]\nwebhook_url = '{}/webhook'", healthy.url)).await;
    // Nothing below times out within the test, so whatever finishes did not wait for it.
    shop.world.reconfigure("[server]\noutbound_timeout = '150s'").await;
    let world = &shop.world;
    shop.cashfree.suffer("", Mishap::Hang);
    world.portal.set(Endpoint::Hanging);
    for _ in 0..80 {
        let learner = world.arrive(shop.request()).await;
        tokio::spawn(crate::support::learner::post_form(&learner.url, "action=pay").send());
        world.arrive_at("stuck", world.request().with("amount", "0.00")).await;
    }
    let all_hung = async || {
        (shop.cashfree.calls("POST orders").len() == 80
            && world.portal.books().webhooks.len() >= 64)
            .then_some(())
    };
    eventually("every slot to hang", all_hung).await;

    let learner = world.arrive_at("fine", world.request()).await;
    learner.press("pay").await;
    assert_eq!(learner.press("approve").await.answer().status(), "100");
    healthy.webhook(learner.id(), "100").await;
    assert_eq!(world.portal.books().webhooks.len(), 64);
}

#[tokio::test]
#[ignore = "needs PgBouncer"]
async fn everything_works_through_pgbouncer_in_transaction_mode() {
    let (db, portal, folder, port) =
        (Database::new().await, Portal::start().await, tempfile::tempdir().unwrap(), free_port());
    let (user, password) = (db.url.username(), db.url.password().unwrap_or_default());
    let config = format!(
        "[databases]\n* = host={} port={} user={user} password={password}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\n\
         unix_socket_dir =\nauth_type = any\npool_mode = transaction\ndefault_pool_size = 3\n",
        db.url.host_str().unwrap(),
        db.url.port().unwrap_or(5432),
    );
    std::fs::write(folder.path().join("ini"), config).unwrap();
    let mut pgbouncer = Command::new("pgbouncer");
    pgbouncer
        .env("PATH", format!("{}:/usr/sbin", std::env::var("PATH").unwrap()))
        .arg(folder.path().join("ini"));
    pgbouncer.args(nix::unistd::Uid::effective().is_root().then_some("--user=nobody"));
    let _pgbouncer = Running::start(&mut pgbouncer, folder.path().join("log"));
    eventually("PgBouncer", async || {
        tokio::net::TcpStream::connect(("127.0.0.1", port)).await.ok()
    })
    .await;

    let pooled = format!("postgres://{user}@127.0.0.1:{port}{}", db.url.path());
    let settings = settings(
        &pooled,
        &portal.url,
        &format!("database.transaction_pooling = true\n{}", *OPERATORS),
    );
    let (quoin, second) =
        tokio::join!(Quoin::start(settings.clone(), "info"), Quoin::start(settings, "info"));
    let world = World { quoin, portal, db };
    join_all((0..30).map(async |_| {
        let (learner, paid) = world.purchase().await;
        let refund = world.refund(&paid, "USD", "1.00").await;
        world.portal.webhook(learner.id(), "100").await;
        world.portal.webhook(refund.id(), "100").await;
    }))
    .await;
    assert_eq!(Operator::log_in(&world, "reading").await.get("").await.status, 200);
    assert!(
        second.run(&["migrate"], b"").ok && second.run(&["export"], b"").out.lines().count() == 61
    );
    let logs = world.quoin.process.log() + &second.process.log();
    assert!(!logs.contains("\"ERROR\"") && !logs.contains("left for"), "{logs}");
}
