//! A cancelled class: many refunds at once, and few lookups to follow them with.

use std::time::Duration;

use futures_util::future::join_all;

use super::shop;
use crate::support::{Message, Shop, eventually, mishap::Mishap};

const CLASS: usize = 12;

/// Each refund is pending, and there are lookups for only one or two of them.
async fn class() -> (Shop, Vec<(String, Message)>) {
    let shop =
        Shop::with("confirmation_window = '10m'", "calls_per_minute = { get_refund = 2 }").await;
    let mut refunds = vec![];
    for _ in 0..CLASS {
        let order = shop.paid().await;
        let answer = shop.world.refund(&order, "INR", "1499.50").await;
        assert_eq!(answer.status(), "300");
        refunds.push((order, answer));
    }
    (shop, refunds)
}

/// Goes on to ten seconds past the cutoff, and gives the orders whose refund was reported as done.
async fn reported_at_the_cutoff(shop: &Shop) -> Vec<String> {
    let db = &shop.world.db;
    let left = "SELECT extract(epoch FROM now() + '50s' - max(deadline)) FROM refund_requests";
    let limits = "UPDATE rate_limits SET paused_until = now() + '1 day'";
    db.execute(limits).await.unwrap();
    db.shift_times(&db.column(left).await[0], None).await;
    let due = "refund_requests WHERE check_at < now()";
    eventually("the cutoff", async || (db.count(due).await == 0).then_some(())).await;
    db.column("SELECT payment FROM refund_requests WHERE state = 'confirmed' ORDER BY created_at")
        .await
}

#[tokio::test]
async fn a_hold_speaks_against_every_refund_that_has_not_been_looked_at_since() {
    let (shop, refunds) = class().await;
    shop.world.db.wait_for("rate_limits WHERE key LIKE 'get_refund/%'").await;
    for (order, answer) in &refunds[..CLASS / 2] {
        shop.cashfree.settle_refund(order, answer.get("refund_transaction_id"), "ONHOLD");
    }
    shop.cashfree.inner().books.new_refunds = "ONHOLD";
    shop.world.refund(&shop.paid().await, "INR", "1499.50").await;
    assert_eq!(reported_at_the_cutoff(&shop).await, [""; 0]);

    // With lookups to spare, the sound ones are still confirmed in time.
    let cleared = async || {
        shop.world.db.execute("DELETE FROM rate_limits").await.unwrap();
        let wake = "UPDATE payments SET due_at = now(), version = version + 1 WHERE due_at IS NOT NULL;
            UPDATE refunds SET check_at = now() WHERE state = 'accepted' AND check_at > now() + '15s'";
        shop.world.db.execute(wake).await.unwrap();
        let confirmed =
            "SELECT payment FROM refund_requests WHERE state = 'confirmed' ORDER BY created_at";
        Some(shop.world.db.column(confirmed).await).filter(|all| all.len() >= CLASS / 2)
    };
    let sound: Vec<_> = refunds[CLASS / 2..].iter().map(|(order, _)| order.clone()).collect();
    assert_eq!(eventually("the sound ones", cleared).await, sound);
}

#[tokio::test]
async fn a_notice_of_failure_speaks_against_a_refund_until_it_is_looked_at() {
    let (shop, refunds) = class().await;
    shop.world.db.wait_for("rate_limits WHERE key LIKE 'get_refund/%'").await;
    let (cancelled, sound) = refunds.split_at(CLASS / 2);
    for (order, answer) in cancelled {
        let id = answer.get("refund_transaction_id");
        shop.notify(&shop.cashfree.settle_refund(order, id, "CANCELLED")).await;
    }
    let sound: Vec<_> = sound.iter().map(|(order, _)| order.clone()).collect();
    assert_eq!(reported_at_the_cutoff(&shop).await, sound);
}

#[tokio::test]
async fn ten_seats_of_one_cart_are_one_case() {
    let (shop, _) = shop("").await;
    let order = shop.paid().await;
    for _ in 0..10 {
        assert_eq!(shop.world.refund(&order, "INR", "100.00").await.status(), "100");
    }
    assert_eq!(shop.world.open_cases().await, ["repeated_refund"]);
    assert!(shop.world.case("repeated_refund").await.starts_with("10 requests"));
}

#[tokio::test]
async fn a_queue_of_equal_requests_adds_nothing_to_the_time_allowed_for_each() {
    let (mut shop, _) = shop("").await;
    shop.world.reconfigure("[server]\noutbound_timeout = '60s'").await;
    let order = shop.paid().await;
    shop.cashfree.suffer("POST refunds", Mishap::Hang);
    let ask = async |seat| {
        tokio::time::sleep(Duration::from_millis(700) * seat).await;
        assert_eq!(shop.world.refund(&order, "INR", "100.00").await.status(), "300");
    };
    join_all((0..6).map(ask)).await;
    // Each was allowed to wait for the provider until two seconds before `answer_by`.
    let extended =
        "refund_requests q WHERE answer_by - interval '2s' > greatest(created_at + interval '6s',
        (SELECT created_at FROM refunds WHERE reference = q.refund))";
    assert_eq!((shop.world.db.count("refunds").await, shop.world.db.count(extended).await), (6, 0));
}
