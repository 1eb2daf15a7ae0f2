//! Test money never pays for a live purchase, however the adapter's mode changes.

use super::{Shop, UNREACHABLE, calls, falsify, reference, shop, shop_with};
use crate::support::{
    Learner,
    hosted::{
        adapter::{Setup, notice},
        books::Tried,
        order_on,
    },
    mishap::Mishap,
    reconcile::reconcile,
};

const PUBLIC_URL: &str = "https://pay.example.com";

/// The portal's stand-in has no TLS, so results are read from the database.
async fn live_account(mode: &'static str) -> Shop {
    let mut shop = shop_with(Setup { mode, ..Setup::default() }).await;
    let portal = shop.world.portal.url.replace("http:", "https:");
    let live = format!(
        "mode = 'live'\nwebhook_url = '{portal}/webhook'\nreturn_hosts = ['portalname.csod.com']\n\
         [server]\npublic_url = '{PUBLIC_URL}'"
    );
    shop.world.reconfigure(&live).await;
    shop
}

async fn arrive(shop: &Shop) -> Learner {
    let request = shop.request().with("return_url", "https://portalname.csod.com/return?qs=a");
    let learner = shop.world.arrive(request).await;
    Learner { url: learner.url.replace(PUBLIC_URL, &shop.world.quoin.url), ..learner }
}

async fn pay(learner: &Learner) -> Option<String> {
    order_on(&learner.press("pay").await)
}

fn switch_to(shop: &Shop, mode: &'static str) {
    shop.hosted.inner().books.adapter.mode = mode;
}

#[tokio::test]
async fn a_live_account_sells_nothing_until_its_adapter_is_live() {
    let shop = live_account("test").await;
    let probe = async || {
        let mut check =
            tokio::process::Command::from(shop.world.quoin.command(&["check", "--probe"]));
        let output = check.output().await.unwrap();
        (output.status.success(), String::from_utf8(output.stderr).unwrap())
    };
    let (passes, said) = probe().await;
    assert!(!passes && said.contains("whose adapter is in test mode"), "{said}");
    assert_eq!((pay(&arrive(&shop).await).await, calls(&shop, "open")), (None, 0));
    assert!(shop.world.case("sale_refused").await.contains("test mode"));

    switch_to(&shop, "live");
    assert!(probe().await.0);
    let learner = arrive(&shop).await;
    assert!(pay(&learner).await.or(pay(&learner).await).is_some(), "refused on an old description");
    shop.hosted.inner().weather.bring("", Mishap::Unauthorised);
    assert!(probe().await.1.contains("HTTP 401"));
}

#[tokio::test]
async fn an_answer_in_another_mode_is_not_believed_and_the_next_order_has_that_mode() {
    let shop = shop().await;
    let (learner, order) = shop.handed_off().await;
    switch_to(&shop, "live");
    shop.hosted.attempt(&order, Tried::Taken);
    assert_eq!(learner.come_back().await.answer().status(), "300");
    assert!(pay(&shop.world.arrive(shop.request()).await).await.is_some());
    let modes = "SELECT abilities ->> 'mode' FROM orders ORDER BY created_at";
    assert_eq!(shop.world.db.column(modes).await, ["test", "live"]);
}

/// Each way leaves Quoin with no word from the adapter that it opened the order.
#[tokio::test]
async fn an_order_that_a_restore_lost_is_paid_only_by_live_money() {
    for (presses_pay, is_down) in [(false, false), (true, false), (true, true)] {
        let mut shop = live_account("live").await;
        let learner = arrive(&shop).await;
        shop.world.db.back_up().await;
        let order = pay(&learner).await.unwrap();
        shop.hosted.attempt(&order, Tried::Taken);
        switch_to(&shop, "test");
        if is_down {
            shop.hosted.inner().weather.bring("", Mishap::ServerError);
        }
        shop.world.restore().await;
        if presses_pay {
            assert_eq!(pay(&learner).await, None);
        }
        shop.hosted.inner().weather.clear();
        let before = calls(&shop, "look_up");
        shop.notify(&notice(&order, "payment")).await;
        assert!(calls(&shop, "look_up") > before);
        assert_eq!(shop.world.db.count("charges").await, 0, "{presses_pay} {is_down}");

        switch_to(&shop, "live");
        shop.notify(&notice(&order, "payment")).await;
        shop.world.db.wait_for("payments WHERE state = 'paid'").await;
        let abilities =
            "SELECT concat_ws(' ', abilities ->> 'mode', abilities -> 'refund') FROM orders";
        assert_eq!(shop.world.db.column(abilities).await, ["live true"], "{presses_pay} {is_down}");
    }
}

#[tokio::test]
async fn a_live_account_is_not_reconciled_with_test_money_or_sent_to_plain_http() {
    let shop = live_account("live").await;
    let learner = arrive(&shop).await;
    falsify(&shop, "POST orders", "/handoff/url", shop.hosted.url.clone().into());
    assert_eq!(pay(&learner).await, None);
    assert!(learner.look().await.body.contains(UNREACHABLE));
    shop.hosted.inner().rewrite = None;
    let order = reference(&shop, &learner).await;
    assert_eq!(pay(&learner).await.as_ref(), Some(&order));
    shop.notify(&shop.hosted.attempt(&order, Tried::Taken).unwrap()).await;
    learner.wait_for_answer().await;

    switch_to(&shop, "test");
    shop.hosted.inner().books.orders.clear();
    shop.world.db.shift_times("-900", None).await;
    reconcile(&shop.world, &[]).await.could_not_check("test mode");
}
