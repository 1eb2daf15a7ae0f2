//! No refund is paid twice, and none is called failed or done without cause.

use serde_json::{Value, json};

use super::{Shop, calls, falsify, shop};
use crate::support::{
    Message, eventually,
    hosted::{adapter::notice, books::Refunding},
    mishap::Mishap,
};

async fn pending(shop: &Shop) -> (String, Message, String) {
    shop.hosted.inner().books.new_refunds = Refunding::Pending;
    let order = shop.paid().await;
    let answer = shop.world.refund(&order, "INR", "400.00").await;
    assert_eq!(answer.status(), "300");
    let refund = answer.get("refund_transaction_id").to_owned();
    (order, answer, refund)
}

/// As an adapter does whose provider has no idempotency key.
fn pay_again(shop: &Shop, order: &str, refund: &str) {
    shop.hosted.inner().books.add_refund(order, "", Some(refund), 40_000, Refunding::Done);
}

#[tokio::test]
async fn whatever_the_first_answer_the_list_of_refunds_decides() {
    let shop = shop().await;
    for (pointer, value) in [
        ("/reference", json!("PBCKE84EQ7634V4X665W")),
        ("/refund/refund_reference", json!("RBCKE84EQ7634V4X665W")),
        ("/refund/refund_reference", Value::Null),
        ("/refund/currency", json!("USD")),
        ("/refund/amount", json!(400)),
        ("/refund/status", json!("done")),
        ("/mode", json!("live")),
    ] {
        let order = shop.paid().await;
        falsify(&shop, "POST refunds", pointer, value);
        assert_eq!(shop.world.refund(&order, "INR", "400.00").await.status(), "300", "{pointer}");
        shop.world.db.shift_times("-5", Some(&order)).await;
        shop.world
            .db
            .wait_for(&format!("refunds WHERE payment = '{order}' AND state = 'succeeded'"))
            .await;
    }
    let refuse = |answer: &mut Value| answer["refused"] = "other".into();
    shop.hosted.inner().rewrite = Some(("POST refunds", Box::new(refuse)));
    assert_eq!(shop.world.refund(&shop.paid().await, "INR", "400.00").await.status(), "100");
    assert_eq!(calls(&shop, "refund"), 8);
    assert!(shop.world.open_cases().await.is_empty());
}

#[tokio::test]
async fn a_refund_of_another_amount_is_no_success() {
    let shop = shop().await;
    let order = shop.paid().await;
    falsify(&shop, "POST refunds", "/refund/amount", json!("399.99"));
    assert_eq!(shop.world.refund(&order, "INR", "400.00").await.status(), "101");
    assert!(shop.world.case("provider_refund").await.contains("INR 399.99"));
}

#[tokio::test]
async fn only_a_refusal_that_the_list_agrees_with_is_a_no() {
    let shop = shop().await;
    let (lost, refused, short) = (shop.paid().await, shop.paid().await, shop.paid().await);
    shop.hosted.inner().books.orders.remove(&lost);
    shop.hosted.change(&refused, |order| order.attempts[0].units = 100);
    shop.hosted.change(&short, |order| order.short_of_funds = true);
    for (order, status) in [(&lost, "300"), (&refused, "101"), (&short, "300")] {
        assert_eq!(shop.world.refund(order, "INR", "400.00").await.status(), status);
    }
    assert!(shop.world.case("refund_on_hold").await.contains("balance"));
    shop.hosted.change(&short, |order| order.short_of_funds = false);
    shop.world.db.shift_times("-30", Some(&short)).await;
    shop.world.db.wait_for("refunds WHERE state = 'succeeded'").await;
}

#[tokio::test]
async fn a_reference_that_was_paid_twice_is_booked_twice() {
    let shop = shop().await;
    let order = shop.paid().await;
    let answer = shop.world.refund(&order, "INR", "400.00").await;
    pay_again(&shop, &order, answer.get("refund_transaction_id"));
    shop.notify(&notice(&order, "refund")).await;
    assert_eq!(shop.world.db.count("refunds WHERE state = 'succeeded'").await, 2);
    assert_eq!(shop.world.open_cases().await, ["provider_refund"]);
}

#[tokio::test]
async fn a_failed_try_does_not_hide_a_later_one_that_was_paid() {
    let shop = shop().await;
    let (order, answer, refund) = pending(&shop).await;
    pay_again(&shop, &order, &refund);
    let notice = shop.hosted.settle_refund(&order, &refund, Refunding::Failed);
    // Two, since the first has been committed by the time of the second.
    let before = calls(&shop, "look_up_refunds");
    let is_judged = async || {
        let has_failed = shop.world.db.count("refunds WHERE state = 'failed'").await > 0;
        (has_failed || calls(&shop, "look_up_refunds") > before + 1).then_some(has_failed)
    };
    assert!(!eventually("lookups", is_judged).await, "it is free to be paid again");

    shop.notify(&notice).await;
    shop.world.portal.webhook(answer.id(), "101").await;
    assert_eq!(shop.world.refund(&order, "INR", "400.00").await.status(), "100");
    assert_eq!(shop.hosted.order(&order).refunded(), 40_000);
}

#[tokio::test]
async fn an_answer_from_before_a_notice_does_not_let_success_be_presumed() {
    let shop = shop().await;
    let (db, (order, answer, refund)) = (&shop.world.db, pending(&shop).await);
    let stale = shop.hosted.hold_answer("GET refunds").await;
    shop.hosted.inner().weather.bring("", Mishap::ServerError);
    shop.notify(&shop.hosted.settle_refund(&order, &refund, Refunding::Failed)).await;
    drop(stale);
    db.wait_for("refunds WHERE looked_at IS NOT NULL").await;

    // The notice's time is not moved, so neither is the lookup's.
    let to_the_cutoff = "UPDATE refund_requests SET (created_at, deadline, check_at) = (now() - interval '541s', now() + '59s', now());
        UPDATE payments SET due_at = now(), version = version + 1";
    db.execute(to_the_cutoff).await.unwrap();
    db.wait_for("refund_requests WHERE check_at > now()").await;
    assert_eq!(db.count("refund_requests WHERE state = 'confirmed'").await, 0);
    shop.hosted.inner().weather.clear();
    shop.world.portal.webhook(answer.id(), "101").await;
}

#[tokio::test]
async fn a_refund_waits_for_an_unread_notice_and_gives_way_to_the_dashboards() {
    let shop = shop().await;
    let order = shop.paid().await;
    shop.hosted.inner().weather.bring("GET", Mishap::ServerError);
    shop.notify(&shop.hosted.refund_in_dashboard(&order, 40_000)).await;
    let answer = shop.world.refund(&order, "INR", "400.00").await;
    assert_eq!(answer.status(), "300");
    shop.hosted.inner().weather.clear();
    shop.world.portal.webhook(answer.id(), "100").await;
    assert_eq!(calls(&shop, "refund"), 0);
}
