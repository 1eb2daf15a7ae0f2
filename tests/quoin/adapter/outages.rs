//! An adapter that is down, limited or busy.

use futures_util::{StreamExt, stream};

use super::{Shop, UNREACHABLE, calls, shop, shop_with, stand_in};
use crate::support::{
    eventually,
    hosted::{adapter::Setup, books::Tried, order_on},
    mishap::Mishap,
    operator::Operator,
    process::Quoin,
};

const CLASS: usize = 200;
/// With more, a busy machine keeps some waiting for Postgres until Quoin turns them away.
const AT_ONCE: usize = 25;

/// With a timeout longer than any test, whatever waited for the adapter would never end.
#[tokio::test]
async fn one_that_is_down_at_start_up_delays_no_other_and_sells_once_it_is_back() {
    for mishap in [Mishap::Hang, Mishap::HtmlPage(502)] {
        let hosted = stand_in(Setup::default()).await;
        hosted.inner().weather.bring("", mishap);
        let mut shop = Shop::at(hosted, "", "[server]\noutbound_timeout = '5m'").await;
        assert!(shop.world.reload("providers = ['link', 'sandbox']").await.ok);
        let (waiting, other) =
            (shop.world.arrive(shop.request()).await, shop.world.arrive(shop.request()).await);
        assert_eq!(
            waiting.look().await.attributes("[name=provider]", "value"),
            ["link", "sandbox"]
        );
        let buy_elsewhere = async {
            other.choose("sandbox").await;
            let answer = other.press("approve").await.answer();
            shop.world.portal.webhook(other.id(), "100").await;
            shop.world.refund(answer.get("transaction_id"), "INR", "1.00").await
        };
        let try_in_vain = async {
            assert!(waiting.choose("link").await.body.contains(UNREACHABLE));
            std::future::pending().await
        };
        let refunded =
            tokio::select! { answer = buy_elsewhere => answer, never = try_in_vain => never };
        assert_eq!(refunded.status(), "100");
        if mishap == Mishap::Hang {
            continue;
        }
        shop.hosted.inner().weather.clear();
        let order = order_on(&waiting.choose("link").await).unwrap();
        shop.hosted.attempt(&order, Tried::Taken);
        waiting.come_back().await.answer();
        assert_eq!(shop.world.refund(&order, "INR", "1.00").await.status(), "100");
    }
}

#[tokio::test]
async fn the_checklist_asks_for_a_notice_until_it_says_that_it_sends_none() {
    let hosted = stand_in(Setup { abilities: vec![], ..Setup::default() }).await;
    hosted.inner().weather.bring("", Mishap::HtmlPage(502));
    let shop = Shop::at(hosted, "", "").await;
    let reader = Operator::log_in(&shop.world, "reading").await;
    let notice_steps =
        async || reader.get("/setup").await.attributes("[data-step=notice]", "data-step").len();
    assert_eq!(notice_steps().await, 1);
    shop.hosted.inner().weather.clear();
    shop.handed_off().await;
    assert_eq!(notice_steps().await, 0);
}

#[tokio::test]
async fn a_reload_while_it_hangs_loses_no_payment_notice_or_refund() {
    let hosted = stand_in(Setup::default()).await;
    let mut shop = Shop::at(hosted, "", "[server]\noutbound_timeout = '2s'").await;
    let (paid, (learner, order)) = (shop.paid().await, shop.handed_off().await);
    shop.hosted.inner().weather.bring("", Mishap::Hang);
    assert!(shop.world.reload("").await.ok);
    let newcomer = shop.world.arrive(shop.request()).await;
    let paying = shop.hosted.attempt(&order, Tried::Taken).unwrap();
    let (refund, page, ()) = tokio::join!(
        shop.world.refund(&paid, "INR", "400.00"),
        newcomer.press("pay"),
        shop.notify(&paying)
    );
    assert!(refund.status() == "300" && page.body.contains(UNREACHABLE));

    shop.hosted.inner().weather.clear();
    shop.world.portal.webhook(learner.id(), "100").await;
    shop.world.portal.webhook(refund.id(), "100").await;
    assert!(order_on(&newcomer.press("pay").await).is_some());
    assert!(shop.world.open_cases().await.is_empty());
}

#[tokio::test]
async fn a_stated_limit_holds_across_instances() {
    let shop =
        shop_with(Setup { calls_per_minute: [("open", 2)].into(), ..Setup::default() }).await;
    let mut settings = shop.world.quoin.settings.clone();
    settings["server"].as_table_mut().unwrap().remove("public_url");
    let second = Quoin::start(settings, "warn").await;
    for url in [&shop.world.quoin.url, &second.url].repeat(2) {
        let mut learner = shop.world.arrive(shop.request()).await;
        learner.url = learner.url.replace(&shop.world.quoin.url, url);
        learner.press("pay").await;
    }
    assert_eq!(calls(&shop, "open"), 2);
}

#[tokio::test]
async fn a_429_holds_back_that_operation_for_as_long_as_it_asks_with_or_without_a_stated_limit() {
    for stated in [vec![("open", 100)], vec![]] {
        let calls_per_minute = stated.into_iter().collect();
        let shop = shop_with(Setup { calls_per_minute, ..Setup::default() }).await;
        let (order, learner) = (shop.paid().await, shop.world.arrive(shop.request()).await);
        shop.hosted.inner().weather.bring("POST orders", Mishap::RateLimited { seconds: 1 });
        learner.press("pay").await;
        shop.hosted.inner().weather.clear();
        eventually("an order", async || order_on(&learner.press("pay").await)).await;

        shop.hosted.inner().weather.bring("POST orders", Mishap::RateLimited { seconds: 300 });
        for _ in 0..3 {
            shop.world.paying(shop.request()).await;
        }
        assert_eq!(calls(&shop, "open"), 4);
        assert_eq!(shop.world.refund(&order, "INR", "1.00").await.status(), "100");
    }
}

#[tokio::test]
#[ignore = "slow"]
async fn a_class_buys_and_is_refunded() {
    let shop = shop().await;
    let seat = async || {
        let (learner, order) = shop.handed_off().await;
        let notice = shop.hosted.attempt(&order, Tried::Taken).unwrap();
        tokio::join!(shop.notify(&notice), learner.come_back());
        shop.world.portal.webhook(learner.id(), "100").await;
        order
    };
    let orders: Vec<_> =
        stream::repeat_with(seat).take(CLASS).buffer_unordered(AT_ONCE).collect().await;
    let refunds = stream::iter(&orders).map(|order| shop.refund_status(order, "1499.50"));
    let statuses: Vec<_> = refunds.buffer_unordered(AT_ONCE).collect().await;
    assert_eq!(statuses, ["100"; CLASS]);
    assert!(orders.iter().all(|order| shop.hosted.order(order).refunds.len() == 1));
    assert!(calls(&shop, "describe") < AT_ONCE);
    assert!(shop.world.open_cases().await.is_empty());
}
