//! A refusal that has a cause is told as that, and never as an outage.

use crate::support::{
    HostedShop, Shop, World,
    chat::Chat,
    eventually,
    hosted::{Kind, books::Refunding},
    operator::Operator,
};

const LONG: &str = "confirmation_window = '10m'";
const REFUSED: &str = "That payment method cannot take this order";

#[tokio::test]
async fn a_refund_that_razorpay_refuses_for_lack_of_balance_is_held() {
    let chat = Chat::start().await;
    let shop = HostedShop::with(Kind::Razorpay, LONG, &chat.settings()).await;
    shop.hosted.inner().books.new_refunds = Refunding::Done;
    let (world, order) = (&shop.world, shop.paid().await);
    world.outbox_drained().await;
    let set_short = |is_short| shop.hosted.change(&order, |order| order.short_of_funds = is_short);

    set_short(true);
    let topped_up_in_time = world.refund(&order, "INR", "400.00").await;
    assert_eq!(topped_up_in_time.status(), "300");
    assert!(world.case("refund_on_hold").await.contains("balance"));
    eventually("a message", async || {
        chat.room().messages.concat().contains("balance").then_some(())
    })
    .await;
    let overview = Operator::log_in(world, "acting").await.get("/").await.body;
    assert!(!overview.contains("Nothing needs you") && !overview.contains("Failing"));
    set_short(false);
    world.db.shift_times("-60", Some(&order)).await;
    world.portal.webhook(topped_up_in_time.id(), "100").await;
    assert!(world.open_cases().await.is_empty());

    set_short(true);
    world.refund(&order, "INR", "300.00").await;
    world.db.shift_times("-601", Some(&order)).await;
    assert!(world.case("refund_not_sent").await.contains("balance"));
    set_short(false);
    assert_eq!(shop.refund_status(&order, "300.00").await, "100");
    assert_eq!((shop.hosted.order(&order).refunded(), world.open_cases().await), (70_000, vec![]));
}

#[tokio::test]
async fn each_seat_that_is_issued_anew_closes_one_case() {
    let shop = HostedShop::with(Kind::Razorpay, LONG, "").await;
    shop.hosted.inner().books.new_refunds = Refunding::Done;
    let (world, order) = (&shop.world, shop.paid().await);
    shop.hosted.change(&order, |order| order.short_of_funds = true);
    for _ in 0..3 {
        world.refund(&order, "INR", "100.00").await;
    }
    world.db.shift_times("-601", Some(&order)).await;
    let unsent = "cases WHERE kind = 'refund_not_sent' AND closed_at IS NULL";
    eventually("three cases", async || (world.db.count(unsent).await == 3).then_some(())).await;
    shop.hosted.change(&order, |order| order.short_of_funds = false);
    for left in [2, 1, 0] {
        assert_eq!(shop.refund_status(&order, "100.00").await, "100");
        assert_eq!(world.db.count(unsent).await, left);
    }
}

async fn is_over_the_limit(world: &mut World, provider: &str) {
    let chat = Chat::start().await;
    world.reconfigure(&chat.settings()).await;
    let dear = |world: &World| world.request().priced("INR", "600000.00");
    for _ in 0..3 {
        let page = world.arrive(dear(world)).await.press("pay").await;
        assert_eq!(page.texts(".notice h2"), [REFUSED]);
        assert!(page.texts(".notice p")[0].contains("outside its limits"));
        assert_eq!(page.actions(), ["cancel"]);
    }
    assert_eq!(world.open_cases().await, ["sale_refused"; 3]);
    let told = async || chat.room().messages.concat().contains("600000.00").then_some(());
    eventually("the lost sale", told).await;
    world.db.wait_for("signals WHERE activity = 'opening'").await;
    assert_eq!(world.db.count("signals WHERE failures > 0").await, 0);

    world.reconfigure(&format!("providers = ['{provider}', 'sandbox']")).await;
    let learner = world.arrive(dear(world)).await;
    learner.choose(provider).await;
    assert_eq!(learner.look().await.attributes("[name=provider]", "value"), ["sandbox"]);
    learner.choose("sandbox").await;
    assert_eq!(learner.press("approve").await.answer().status(), "100");
    assert_eq!(world.open_cases().await.len(), 3);
}

#[tokio::test]
async fn an_amount_over_the_limit_is_a_lost_sale_at_every_provider() {
    for kind in [Kind::Razorpay, Kind::Hyperswitch] {
        let mut shop = HostedShop::start(kind).await;
        shop.hosted.inner().books.most_units = Some(50_000_000);
        is_over_the_limit(&mut shop.world, "link").await;
    }
    let mut shop = Shop::start().await;
    shop.cashfree.inner().books.most_paise = Some(50_000_000);
    is_over_the_limit(&mut shop.world, "india").await;
}

#[tokio::test]
async fn a_refused_refund_is_looked_up_once() {
    for kind in [Kind::Razorpay, Kind::Hyperswitch] {
        let shop = HostedShop::start(kind).await;
        let order = shop.paid().await;
        shop.hosted.refund_in_dashboard(&order, 149_950);
        assert_eq!(shop.world.refund(&order, "INR", "400.00").await.status(), "101");
        let is_lookup =
            |heard: &&String| heard.contains(r#""method":"GET""#) && heard.contains("/refunds");
        assert_eq!(shop.hosted.inner().heard.iter().filter(is_lookup).count(), 1, "{kind:?}");
    }
}
