use std::time::Duration;

use futures_util::future::join_all;

use super::{MISHAPS, Shop};
use crate::support::{eventually, http, mishap::Mishap, portal::refund_request};

#[tokio::test]
async fn each_status_gets_its_answer() {
    let shop = Shop::start().await;
    let order = shop.paid().await;
    for (number, (status, answer)) in [
        ("SUCCESS", "100"),
        ("PENDING", "300"),
        ("ONHOLD", "300"),
        ("CANCELLED", "101"),
        ("FAILED", "101"),
    ]
    .into_iter()
    .enumerate()
    {
        shop.cashfree.inner().books.new_refunds = status;
        assert_eq!(
            shop.world.refund(&order, "INR", &format!("1{number}.10")).await.status(),
            answer,
            "{status}"
        );
    }
    // The two failures reserve nothing.
    shop.cashfree.inner().books.new_refunds = "SUCCESS";
    assert_eq!(shop.world.refund(&order, "INR", "1466.20").await.status(), "100");
    assert_eq!(shop.cashfree.order(&order).refunded(), 149_950);
}

#[tokio::test]
async fn a_pending_refund_settles_by_webhook_or_by_polling() {
    let shop = Shop::start().await;
    let order = shop.paid().await;
    for (amount, status, notified, heard) in [
        ("1.00", "SUCCESS", true, "100"),
        ("2.00", "SUCCESS", false, "100"),
        ("3.00", "CANCELLED", false, "101"),
    ] {
        let pending = shop.world.refund(&order, "INR", amount).await;
        let event =
            shop.cashfree.settle_refund(&order, pending.get("refund_transaction_id"), status);
        if notified {
            shop.notify(&event).await;
            assert_eq!(shop.world.db.count("refunds WHERE state = 'succeeded'").await, 1);
        }
        shop.world.portal.webhook(pending.id(), heard).await;
    }
    assert!(shop.world.open_cases().await.is_empty());
}

#[tokio::test]
async fn a_refusal_is_a_failure_only_after_a_lookup_finds_nothing() {
    let shop = Shop::start().await;
    let order = shop.paid().await;
    shop.cashfree.inner().books.refuses_refunds = true;
    assert_eq!(
        shop.world.refund(&order, "INR", "1.00").await.get("error_msg"),
        "The provider refused the request"
    );
    shop.cashfree.suffer("GET refunds", Mishap::ServerError);
    assert_eq!(shop.world.refund(&order, "INR", "2.00").await.status(), "300");
}

#[tokio::test]
async fn a_lost_answer_and_a_restart_make_one_refund() {
    let mut shop = Shop::start().await;
    let order = shop.paid().await;
    shop.cashfree.inner().books.new_refunds = "SUCCESS";
    shop.cashfree.suffer("POST refunds", Mishap::AnswerHangs);
    let request = refund_request(&order, "INR", "10.00");
    let call = tokio::spawn(
        http().post(shop.world.url(&format!("/accounts/acme/refund?{}", request.signed()))).send(),
    );
    eventually("the refund", async || shop.cashfree.order(&order).refunds.pop()).await;
    shop.world.quoin.restart().await;
    assert!(call.await.unwrap().is_err());

    shop.world.portal.webhook(request.id(), "100").await;
    assert_eq!(shop.world.ask_refund(&request).await.status(), "100");
    assert_eq!(shop.cashfree.calls("POST refunds").len(), 1);
}

#[tokio::test]
async fn no_mishap_turns_an_unknown_refund_into_a_failed_one() {
    let shop = Shop::with("", "calls_per_minute.get_refund = 1000").await;
    let order = shop.paid().await;
    shop.cashfree.inner().books.new_refunds = "SUCCESS";
    for (number, mishap) in MISHAPS.into_iter().chain([Mishap::AnswerLost]).enumerate() {
        shop.cashfree.suffer("", mishap);
        let answer = shop.world.refund(&order, "INR", &format!("{}.00", number + 1)).await;
        assert_eq!(answer.status(), "300", "{mishap:?}");
        shop.cashfree.recover();
        shop.world.portal.webhook(answer.id(), "100").await;
        assert_eq!(shop.cashfree.order(&order).refunds.len(), number + 1);
    }
}

#[tokio::test]
async fn a_refund_cancelled_after_success_is_a_case_and_frees_the_amount() {
    let shop = Shop::start().await;
    let order = shop.paid().await;
    let pending = shop.world.refund(&order, "INR", "1499.50").await;
    let id = pending.get("refund_transaction_id");
    let success = shop.cashfree.settle_refund(&order, id, "SUCCESS");
    shop.notify(&success).await;
    shop.world.portal.webhook(pending.id(), "100").await;

    shop.notify(&shop.cashfree.settle_refund(&order, id, "CANCELLED")).await;
    shop.notify(&success).await;
    assert_eq!(shop.world.open_cases().await, ["refund_reversed"]);
    assert_eq!(shop.world.refund(&order, "INR", "1499.50").await.status(), "300");
}

#[tokio::test]
async fn one_confirmed_unsettled_and_then_cancelled_is_a_case() {
    let shop = Shop::with("confirmation_window = '8s'", "").await;
    let order = shop.paid().await;
    let pending = shop.world.refund(&order, "INR", "10.00").await;
    shop.world.portal.webhook(pending.id(), "100").await;
    shop.notify(&shop.cashfree.settle_refund(
        &order,
        pending.get("refund_transaction_id"),
        "CANCELLED",
    ))
    .await;
    assert_eq!(shop.world.open_cases().await, ["refund_reversed"]);
}

#[tokio::test]
async fn a_429_holds_back_every_call_of_its_kind() {
    let shop = Shop::start().await;
    let order = shop.paid().await;
    shop.cashfree.suffer("POST refunds", Mishap::RateLimited { seconds: 3 });
    shop.world.refund(&order, "INR", "1.00").await;
    shop.cashfree.recover();
    shop.world.refund(&order, "INR", "2.00").await;
    eventually("both refunds", async || {
        (shop.cashfree.order(&order).refunds.len() == 2).then_some(())
    })
    .await;
    let calls = shop.cashfree.calls("POST refunds");
    assert!(calls.len() == 3 && calls[1] - calls[0] >= Duration::from_secs(3));
}

#[tokio::test]
#[ignore = "slow"]
async fn three_hundred_refunds_in_a_minute_stay_inside_the_limits() {
    let shop = Shop::with(
        "confirmation_window = '10m'",
        "[providers.india.calls_per_minute]\ncreate_order = 0\nget_order = 0\nget_payments = 0",
    )
    .await;
    let mut orders = vec![];
    for _ in 0..10 {
        orders.extend(join_all((0..30).map(|_| shop.paid())).await);
    }
    // In batches, or on a busy machine some wait too long for a connection, and are turned away.
    for batch in orders.chunks(30) {
        let answers =
            join_all(batch.iter().map(|order| shop.world.refund(order, "INR", "1499.50")));
        assert!(answers.await.iter().all(|answer| answer.status() == "300"));
    }

    shop.world
        .db
        .wait_for("(SELECT FROM refunds WHERE state = 'accepted' HAVING count(*) = 100) done")
        .await;
    assert_eq!(shop.cashfree.calls("POST refunds").len(), 100);
    eventually("a lookup", async || shop.cashfree.calls("GET refunds").pop()).await;
    assert!(shop.cashfree.calls("GET refunds").len() <= 30);
    assert_eq!(shop.world.db.count("refunds WHERE state IN ('queued', 'sent')").await, 200);

    // Two minutes pass, as far as the limits are concerned.
    for sent in [200, 300] {
        let next_minute = "UPDATE payments SET due_at = now(), version = version + 1;
            UPDATE refunds SET check_at = now() WHERE state = 'queued'; DELETE FROM rate_limits";
        shop.world.db.execute(next_minute).await.unwrap();
        let at_rest = format!(
            "(SELECT FROM refunds HAVING count(*) FILTER (WHERE state = 'accepted') = {sent}
              AND bool_and(state = 'accepted' OR state = 'queued' AND check_at > now())) done"
        );
        shop.world.db.wait_for(&at_rest).await;
        assert_eq!(shop.cashfree.calls("POST refunds").len(), sent);
    }
    assert!(orders.iter().all(|order| shop.cashfree.order(order).refunds.len() == 1));

    // They are confirmed at the cutoff, looked up or not.
    let to_the_cutoff = "extract(epoch FROM now() - (SELECT max(check_at) FROM refund_requests))";
    let seconds = shop.world.db.column(&format!("SELECT {to_the_cutoff} + 20")).await;
    shop.world.db.shift_times(&seconds[0], None).await;
    let confirmed =
        "(SELECT FROM refund_requests WHERE state = 'confirmed' HAVING count(*) = 300) done";
    shop.world.db.wait_for(confirmed).await;
}

#[tokio::test]
async fn a_try_that_takes_several_slow_calls_still_has_the_last_word() {
    let shop = Shop::start().await;
    let order = shop.paid().await;
    shop.cashfree.suffer("", Mishap::ServerError);
    let pending = shop.world.refund(&order, "INR", "1.00").await;
    shop.cashfree.inner().books.refuses_refunds = true;
    shop.cashfree.suffer("", Mishap::Delayed(Duration::from_secs(2)));
    shop.world.portal.webhook(pending.id(), "101").await;
}

#[tokio::test]
async fn a_slow_call_is_answered_pending_and_goes_on_behind_the_answer() {
    let mut shop = Shop::with("confirmation_window = '10m'", "").await;
    shop.world.reconfigure("[server]\noutbound_timeout = '100s'").await;
    let order = shop.paid().await;
    shop.cashfree.inner().books.new_refunds = "SUCCESS";
    shop.cashfree.suffer("POST refunds", Mishap::Delayed(Duration::from_secs(9)));
    let answer = shop.world.refund(&order, "INR", "1.00").await;
    assert_eq!(answer.status(), "300");
    shop.world.portal.webhook(answer.id(), "100").await;
    assert!(shop.cashfree.calls("GET refunds").is_empty());
}
