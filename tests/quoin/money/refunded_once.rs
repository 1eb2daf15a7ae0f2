//! Whatever stalls, breaks or lapses, one wish for a refund pays once.

use std::time::Duration;

use futures_util::future::{join, join_all};
use sqlx::{Connection, Executor, PgConnection};
use tokio::io::AsyncWriteExt;

use super::{NOTHING_LEFT, shop};
use crate::support::{
    Shop, eventually, http,
    mishap::Mishap,
    portal::{KEY, refund_request},
    raw::{last_words, send_raw},
    world::refund_answer,
};

const LONG: &str = "confirmation_window = '10m'";
const STALL: &str = "pg_sleep(5)";
const CUT: &str = "pg_terminate_backend(pg_backend_pid())";

/// As Cornerstone does: a request that ends in an error is made again under a new id.
async fn insist_on_400(shop: &Shop, order: &str) {
    for _ in 0..3 {
        let request = refund_request(order, "INR", "400.00");
        let seen = shop.world.post_refund("acme", &request.signed()).await;
        if seen.status == 200 {
            assert_ne!(refund_answer(&seen).verified(KEY).status(), "101");
            shop.world.portal.webhook(request.id(), "100").await;
            let unsettled = format!("refunds WHERE payment = '{order}' AND state <> 'succeeded'");
            eventually("rest", async || (shop.world.db.count(&unsettled).await == 0).then_some(()))
                .await;
            return assert_eq!(shop.cashfree.order(order).refunded(), 40_000);
        }
    }
    panic!("every request failed");
}

/// The first write to `table` for which `condition` holds runs `fault`.
async fn plant(shop: &Shop, table: &str, condition: &str, fault: &str) -> String {
    let name = format!("fault_{:x}", rand::random::<u64>());
    let sql = format!(
        "CREATE SEQUENCE {name};
         CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$
         BEGIN IF nextval('{name}') = 1 THEN PERFORM {fault}; END IF; RETURN NEW; END $$;
         CREATE TRIGGER {name} BEFORE INSERT ON {table} FOR EACH ROW WHEN ({condition}) EXECUTE FUNCTION {name}()"
    );
    shop.world.db.execute(&sql).await.unwrap();
    format!("{name} WHERE is_called")
}

#[tokio::test]
async fn a_row_or_table_that_is_held_for_five_seconds() {
    let (shop, _) = shop("").await;
    for lock in ["SELECT FROM payments FOR UPDATE", "LOCK refund_requests"] {
        let (order, db) = (shop.paid().await, &shop.world.db);
        let hold = format!("{lock}; SELECT pg_sleep(4.8)");
        let ask = async {
            db.wait_for(
                "pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'",
            )
            .await;
            insist_on_400(&shop, &order).await;
        };
        join(db.execute(&hold), ask).await.0.unwrap();
    }
}

#[tokio::test]
async fn a_stall_or_a_cut_at_each_write() {
    let (mut shop, _) = shop("").await;
    shop.world.reconfigure("[database]\nmax_connections = 12").await;
    let mut planted = vec![];
    for step in ["Refund request %", "Answered refund request %"] {
        for fault in [STALL, CUT] {
            let order = shop.paid().await;
            let condition = format!("NEW.payment = '{order}' AND NEW.summary LIKE '{step}'");
            planted.push((order, plant(&shop, "history", &condition, fault).await));
        }
    }
    for fault in [STALL, CUT] {
        let counting = plant(&shop, "rate_limits", "NEW.key LIKE 'create_refund/%'", fault).await;
        planted.push((shop.paid().await, counting));
    }
    join_all(planted.iter().map(|(order, _)| insist_on_400(&shop, order))).await;
    for (_, fired) in planted {
        assert_eq!(shop.world.db.count(&fired).await, 1);
    }
}

#[tokio::test]
async fn a_request_left_unanswered_is_taken_over_by_its_repeat() {
    let (mut shop, _) = shop(LONG).await;
    for quoin_dies in [false, true] {
        let order = shop.paid().await;
        shop.cashfree.suffer("POST refunds", Mishap::AnswerHangs);
        let first = refund_request(&order, "INR", "400.00").signed();
        let call = tokio::spawn(
            http().post(shop.world.url(&format!("/accounts/acme/refund?{first}"))).send(),
        );
        shop.wait_for_refunds(&order, 40_000).await;
        if quoin_dies {
            shop.world.quoin.restart().await
        } else {
            call.abort()
        }
        shop.cashfree.recover();
        insist_on_400(&shop, &order).await;
    }
}

#[tokio::test]
async fn a_request_whose_caller_left_while_it_lost_a_race_is_dropped() {
    let (shop, _) = shop(LONG).await;
    let (order, world) = (shop.paid().await, &shop.world);
    world.outbox_drained().await;
    let mut rival = PgConnection::connect(world.db.url.as_str()).await.unwrap();
    rival.execute("BEGIN; UPDATE payments SET version = version + 1").await.unwrap();
    let query = refund_request(&order, "INR", "400.00").signed();
    let head = format!("POST /accounts/acme/refund?{query} HTTP/1.1\r\nHost: quoin\r\n\r\n");
    let mut call = send_raw(world, &head).await;
    let waiting =
        "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
    world.db.wait_for(waiting).await;
    call.shutdown().await.unwrap();
    assert_eq!(last_words(call).await, "");
    rival.execute("COMMIT").await.unwrap();

    let recorded = eventually("the handler's end", async || {
        let recorded = world.db.count("refund_requests").await;
        (recorded > 0 || world.quoin.process.log().contains("the caller hung up"))
            .then_some(recorded)
    });
    assert_eq!(recorded.await, 0);
}

#[tokio::test]
async fn two_courses_of_one_price_are_two_refunds() {
    let (shop, _) = shop("").await;
    let order = shop.paid().await;
    shop.cashfree.suffer("POST refunds", Mishap::Delayed(Duration::from_secs(1)));
    let refund = async || shop.world.refund(&order, "INR", "400.00").await;
    let a_moment_later = async {
        eventually("the first", async || shop.cashfree.calls("POST refunds").pop()).await;
        refund().await
    };
    let answers: [_; 3] = tokio::join!(refund(), refund(), a_moment_later).into();
    assert_eq!(answers.each_ref().map(|answer| answer.status()), ["100"; 3]);
    assert_eq!(shop.cashfree.order(&order).refunded(), 120_000);
}

#[tokio::test]
async fn one_that_lapsed_before_it_was_sent_is_never_sent() {
    let (shop, _) = shop(LONG).await;
    let (order, db) = (shop.paid().await, &shop.world.db);
    shop.world.outbox_drained().await;
    shop.cashfree.suffer("", Mishap::Unauthorised);
    assert_eq!(shop.world.refund(&order, "INR", "30.00").await.status(), "300");
    db.shift_times("-601", Some(&order)).await;
    db.wait_for("cases").await;
    shop.cashfree.refund_in_dashboard(&order, shop.cashfree.order(&order).charge(), 3000);
    shop.cashfree.recover();
    db.shift_times("-3600", Some(&order)).await;
    db.wait_for("refunds WHERE state NOT IN ('queued', 'sent')").await;
    assert_eq!(shop.cashfree.order(&order).refunded(), 3000);
    assert_eq!(shop.world.open_cases().await, ["refund_not_sent"]);

    // Its amount is free again, and a new request is a new refund.
    assert_eq!(shop.world.refund(&order, "INR", "30.00").await.status(), "100");
    assert!(shop.world.open_cases().await.is_empty());
}

#[tokio::test]
async fn one_whose_money_went_back_another_way_is_not_sent() {
    let (shop, _) = shop("").await;
    let order = shop.paid().await;
    shop.cashfree.suffer("POST refunds", Mishap::Unauthorised);
    let pending = shop.world.refund(&order, "INR", "1000.00").await;
    shop.notify(&shop.cashfree.refund_in_dashboard(
        &order,
        shop.cashfree.order(&order).charge(),
        90_000,
    ))
    .await;
    shop.world.portal.webhook(pending.id(), "101").await;
    assert!(shop.world.case("refund_not_sent").await.contains("went back another way"));
}

#[tokio::test]
async fn an_operator_cancels_one_only_while_it_is_certainly_unsent() {
    let (shop, operator) = shop(LONG).await;
    let order = shop.paid().await;
    shop.cashfree.suffer("", Mishap::RateLimited { seconds: 600 });
    let pending = shop.world.refund(&order, "INR", "1499.50").await;
    let cancel =
        operator.form(&format!("/payments/{order}"), "Cancel the unsent refund").await.unwrap();
    operator.double_click(&cancel).await;
    shop.world.portal.webhook(pending.id(), "101").await;

    shop.world.db.execute("DELETE FROM rate_limits").await.unwrap();
    shop.cashfree.suffer("", Mishap::AnswerLost);
    let in_doubt = shop.world.refund(&order, "INR", "1499.50").await;
    let cancel = cancel.with("target", in_doubt.get("refund_transaction_id"));
    assert_eq!(operator.submit(&cancel).await, "not_applicable");
    assert_eq!(shop.world.refund(&order, "INR", "1.00").await.get("error_msg"), NOTHING_LEFT);
}

#[tokio::test]
async fn a_request_that_takes_over_an_old_refund_asks_the_provider_at_once() {
    let (shop, _) = shop(&format!("{LONG}\nunsettled_refund = 'lapse'")).await;
    let (order, db) = (shop.paid().await, &shop.world.db);
    shop.cashfree.inner().books.new_refunds = "PENDING";
    let old = shop.world.refund(&order, "INR", "400.00").await;
    db.shift_times("-36000", Some(&order)).await;
    db.wait_for("refunds WHERE check_at > now() + '1h'").await;
    shop.cashfree.settle_refund(&order, old.get("refund_transaction_id"), "SUCCESS");
    let new = shop.world.refund(&order, "INR", "400.00").await;
    assert_eq!((new.status(), shop.cashfree.order(&order).refunded()), ("100", 40_000));
}

#[tokio::test]
async fn a_request_left_unanswered_is_taken_over_after_its_window_too() {
    let (shop, _) = shop(LONG).await;
    let (order, db) = (shop.paid().await, &shop.world.db);
    shop.cashfree.suffer("POST refunds", Mishap::AnswerHangs);
    let first = refund_request(&order, "INR", "400.00");
    let call = tokio::spawn(
        http().post(shop.world.url(&format!("/accounts/acme/refund?{}", first.signed()))).send(),
    );
    shop.wait_for_refunds(&order, 40_000).await;
    call.abort();
    shop.cashfree.recover();
    db.wait_for("webhooks WHERE event = 'Refund' AND state = 'delivered'").await;
    db.shift_times("-660", Some(&order)).await;
    insist_on_400(&shop, &order).await;
    assert_eq!(shop.world.open_cases().await, ["refund_matched"]);
}

#[tokio::test]
async fn one_that_was_written_off_then_typed_in_and_then_found_is_taken_over() {
    let (shop, operator) = shop(LONG).await;
    let order = shop.paid().await;
    shop.cashfree.inner().books.refuses_refunds = true;
    assert_eq!(shop.world.refund(&order, "INR", "400.00").await.status(), "101");
    shop.cashfree.inner().books.refuses_refunds = false;
    let reference = shop.world.db.column("SELECT reference FROM refunds").await.remove(0);
    shop.cashfree.refund_in_dashboard(&order, shop.cashfree.order(&order).charge(), 40_000);
    shop.cashfree.change(&order, |order| order.refunds[0].id = reference);
    let record = operator.form(&format!("/payments/{order}"), "Record refund").await.unwrap();
    assert_eq!(operator.submit(&record.with("amount", "400.00")).await, "done");
    shop.world.db.shift_times("-660", Some(&order)).await;
    assert_eq!(operator.press(&order, "Ask the provider now").await, "done");
    let again = shop.world.refund(&order, "INR", "400.00").await;
    assert_eq!((again.status(), shop.cashfree.order(&order).refunded()), ("100", 40_000));
}
