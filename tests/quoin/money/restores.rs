//! The database goes back to a backup, and the provider and Cornerstone do not.

use serde_json::json;

use super::{NOTHING_LEFT, shop};
use crate::support::{cashfree::order_on, mishap::Mishap, portal::refund_request};

#[tokio::test]
async fn a_repeated_refund_request_finds_its_refund() {
    let (mut shop, operator) = shop("").await;
    let orders = [shop.paid().await, shop.paid().await];
    shop.world.db.back_up().await;
    let requests = orders.each_ref().map(|order| refund_request(order, "INR", "400.00"));
    let answers =
        [shop.world.ask_refund(&requests[0]).await, shop.world.ask_refund(&requests[1]).await];
    shop.world.restore().await;

    // Quoin hears of the second from the provider first.
    assert_eq!(operator.press(&orders[1], "Ask the provider").await, "done");
    for ((order, request), answer) in orders.iter().zip(&requests).zip(answers) {
        assert_eq!(shop.world.ask_refund(request).await, answer);
        assert_eq!(shop.cashfree.order(order).refunded(), 40_000);
        assert_eq!(shop.world.refund(order, "INR", "1099.51").await.get("error_msg"), NOTHING_LEFT);
    }
    assert!(shop.world.open_cases().await.is_empty());
}

#[tokio::test]
async fn a_repeated_payment_request_finds_its_order() {
    let (mut shop, _) = shop("").await;
    shop.world.db.back_up().await;
    let ((paid, first), (unpaid, second)) = (shop.handed_off().await, shop.handed_off().await);
    shop.cashfree.attempt(&first, "SUCCESS");
    paid.come_back().await;
    shop.world.refund(&first, "INR", "400.00").await;
    shop.world.restore().await;

    assert_eq!(order_on(&shop.world.arrive(paid.request).await.press("pay").await), None);
    assert_eq!(shop.world.refund(&first, "INR", "1099.51").await.get("error_msg"), NOTHING_LEFT);

    // The old order leads back to a page that is gone, so it is closed for a new one.
    let page = shop.world.arrive(unpaid.request).await.press("pay").await;
    assert_eq!(order_on(&page), Some(format!("{second}X2")));
    assert_eq!(shop.cashfree.order(&second).status, "TERMINATED");
}

#[tokio::test]
async fn a_notice_of_a_lost_payment_is_a_case_and_of_a_lost_order_a_success() {
    let (mut shop, _) = shop("").await;
    let kept = shop.world.arrive(shop.request()).await;
    shop.world.db.back_up().await;
    let (order, (_, lost)) = (order_on(&kept.press("pay").await).unwrap(), shop.handed_off().await);
    shop.world.restore().await;

    let mut notice = shop.cashfree.attempt(&lost, "SUCCESS").unwrap();
    shop.notify(&notice).await;
    notice["data"]["order"]["order_id"] = json!("another_shop_17");
    shop.notify(&notice).await;
    assert_eq!(shop.world.open_cases().await, ["unknown_payment"]);
    assert!(shop.world.case("unknown_payment").await.contains(&lost));

    shop.notify(&shop.cashfree.attempt(&order, "SUCCESS").unwrap()).await;
    shop.world.portal.webhook(kept.id(), "100").await;
}

#[tokio::test]
async fn a_lost_refund_that_was_recorded_by_hand_counts_once() {
    let (mut shop, operator) = shop("").await;
    let order = shop.paid().await;
    shop.world.db.back_up().await;
    let request = refund_request(&order, "INR", "400.00");
    shop.world.ask_refund(&request).await;
    shop.world.restore().await;

    let record = operator.form(&format!("/payments/{order}"), "Record refund").await.unwrap();
    operator.submit(&record.with("amount", "400")).await;
    operator.press(&order, "Ask the provider").await;
    assert_eq!(shop.world.ask_refund(&request).await.status(), "100");
    assert_eq!(shop.world.refund(&order, "INR", "1099.50").await.status(), "100");
}

#[tokio::test]
async fn a_refund_that_went_out_after_the_backup_is_not_called_failed() {
    let (mut shop, _) = shop("").await;
    let order = shop.paid().await;
    shop.cashfree.suffer("", Mishap::RateLimited { seconds: 2 });
    let request = refund_request(&order, "INR", "400.00");
    shop.world.ask_refund(&request).await;
    shop.world.db.back_up().await;
    shop.cashfree.recover();
    shop.wait_for_refunds(&order, 40_000).await;
    shop.world.quoin.process.kill();
    shop.world.db.restore().await;
    shop.world.db.shift_times("-3600", None).await;
    shop.world.quoin.restart().await;

    shop.world.case("provider_refund").await;
    assert_eq!(shop.world.ask_refund(&request).await.status(), "100");
    assert_eq!(shop.world.refund(&order, "INR", "400.00").await.status(), "100");
    assert_eq!(shop.cashfree.order(&order).refunded(), 40_000);
}
