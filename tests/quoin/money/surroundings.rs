//! Nothing rests on the database's defaults, a host's clock, or who loads a link.

use std::process::Command;

use futures_util::future::join_all;

use crate::support::{
    Seen, Shop, World,
    cashfree::{SECRET, webhook},
    http,
    process::{Quoin, finish},
};

#[tokio::test]
async fn refunds_at_once_succeed_at_any_default_isolation() {
    let mut world = World::start().await;
    for level in ["repeatable read", "serializable"] {
        let name = &world.db.url.path()[1..];
        let alter = format!("ALTER DATABASE {name} SET default_transaction_isolation = '{level}'");
        world.db.execute(&alter).await.unwrap();
        for pooling in [false, true] {
            world.reconfigure(&format!("[database]\ntransaction_pooling = {pooling}")).await;
            let (_, paid) = world.purchase().await;
            let amounts: Vec<_> = (10..50).map(|cents| format!("1.{cents}")).collect();
            let answers =
                join_all(amounts.iter().map(|amount| world.refund(&paid, "USD", amount))).await;
            join_all(answers.iter().map(|answer| world.portal.webhook(answer.id(), "100"))).await;
            assert!(!world.quoin.process.log().contains("could not serialize"));
        }
    }
}

#[tokio::test]
#[ignore = "needs faketime"]
async fn an_instance_whose_clock_is_wrong_judges_deadlines_like_the_others() {
    let shop = Shop::with("confirmation_window = '1m'\nlate_payment = 'refund'", "").await;
    let mut skewed = Quoin::start(shop.world.quoin.settings.clone(), "info").await;
    let library =
        finish(Command::new("faketime").args(["-m", "-f", "+0", "printenv", "LD_PRELOAD"]), b"")
            .out;
    for offset in ["+70s", "-70s"] {
        let faked =
            [("LD_PRELOAD", library.trim()), ("FAKETIME", offset), ("DONT_FAKE_MONOTONIC", "1")];
        skewed.environment.extend(faked.map(|(name, value)| (name.into(), value.into())));
        skewed.restart().await;
        let shown =
            chrono::DateTime::parse_from_rfc2822(Seen::at(&skewed.url).await.header("date"))
                .unwrap();
        assert!((shown.to_utc() - chrono::Utc::now()).num_seconds().abs() > 60);

        let (learner, order) = shop.handed_off().await;
        let notice = shop.cashfree.attempt(&order, "SUCCESS").unwrap();
        Seen::of(webhook(&skewed.url, SECRET, notice.to_string())).await;
        assert_eq!(learner.come_back().await.answer().status(), "100");
        shop.world.portal.webhook(learner.id(), "100").await;
    }
    assert_eq!(shop.world.db.count("refunds").await, 0);
}

#[tokio::test]
async fn a_link_scanner_is_not_the_learners_return() {
    let shop =
        Shop::with("success_webhook = 'unless_returned'\nconfirmation_window = '10m'", "").await;
    let (learner, order) = shop.handed_off().await;
    shop.notify(&shop.cashfree.attempt(&order, "SUCCESS").unwrap()).await;
    for url in [learner.url.clone(), format!("{}/return", learner.url)] {
        for request in [http().head(&url), http().get(&url).header("sec-purpose", "prefetch")] {
            assert_eq!(Seen::of(request).await.status, 200);
        }
    }
    assert_eq!(shop.world.db.count("payments WHERE returned IS NOT NULL").await, 0);
    shop.world.portal.webhook(learner.id(), "100").await;
}
