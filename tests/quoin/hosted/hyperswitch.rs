use chrono::{TimeDelta, Utc};

use super::Shop;
use crate::support::{
    Seen,
    hosted::{
        Kind::Hyperswitch,
        books::{Refunding, Tried},
        hyperswitch::error,
        order_on,
    },
    http,
    mishap::Mishap,
    operator::Operator,
    reconcile::{let_time_pass, reconcile},
};

#[tokio::test]
async fn the_return_address_leads_on_only_in_the_learners_browser() {
    let shop = Shop::with(Hyperswitch, "success_webhook = 'unless_returned'", "").await;
    let learner = shop.world.arrive(shop.request().with("title-1", "Secret course")).await;
    let sent = learner.press("pay").await;
    let (order, cookie) = (order_on(&sent).unwrap(), sent.header("set-cookie"));
    let (token, back) = (learner.url.rsplit('/').next().unwrap(), shop.hosted.return_url(&order));
    assert!(cookie.contains(&format!("Path=/return/{order};")) && cookie.contains("HttpOnly"));
    assert!(shop.hosted.inner().heard.iter().all(|call| !call.contains(token)));

    let said = "status=succeeded&payment_intent_client_secret=hush";
    let follow = async |cookie: &str| {
        let posted = Seen::posting(&back, said).await;
        assert_eq!(posted.header("location"), back);
        Seen::of(http().get(format!("{back}?{said}")).header("cookie", cookie)).await
    };
    let own = cookie.split(';').next().unwrap();
    assert!(Seen::at(follow(own).await.header("location")).await.carried().is_none());
    shop.notify(&shop.hosted.attempt(&order, Tried::Taken).unwrap()).await;
    for stranger in ["", "quoin_checkout=", &format!("quoin_checkout={order}")] {
        let seen = follow(stranger).await;
        let shown = format!("{seen:?}");
        assert_eq!(seen.heading(), "Go on in your learning portal");
        assert!(
            [token, "Secret course", "1,499", "signature"].iter().all(|part| !shown.contains(part))
        );
    }
    shop.world.portal.webhook(learner.id(), "100").await;
    assert_eq!(Seen::at(follow(own).await.header("location")).await.answer().status(), "100");
    assert!(!shop.world.quoin.process.log().contains("hush"));
}

#[tokio::test]
async fn a_failure_ends_the_order_unless_an_open_form_may_try_again() {
    let shop = Shop::start(Hyperswitch).await;
    let (learner, order) = shop.handed_off().await;
    shop.hosted.attempt(&order, Tried::Declined);
    assert!(learner.come_back().await.body.contains("did not go through"));
    let second = order_on(&learner.press("pay").await).unwrap();
    assert_eq!(second, format!("{order}X2"));

    shop.hosted.inner().books.allows_manual_retries = true;
    let (other, never_paid) = shop.handed_off().await;
    for (learner, order) in [(&learner, &second), (&other, &never_paid)] {
        shop.hosted.attempt(order, Tried::Declined);
        assert_eq!(learner.press("cancel").await.answer().status(), "300");
    }
    shop.hosted.attempt(&second, Tried::Taken).unwrap();
    shop.hosted.change(&never_paid, |order| order.ends_at = Utc::now() - TimeDelta::minutes(2));
    shop.world.portal.webhook(learner.id(), "100").await;
    shop.world.portal.webhook(other.id(), "101").await;
}

#[tokio::test]
async fn a_link_that_has_ended_is_closed_whatever_its_status() {
    let shop = Shop::start(Hyperswitch).await;
    let (learner, order) = shop.handed_off().await;
    shop.hosted.change(&order, |order| order.ends_at = Utc::now() - TimeDelta::minutes(2));
    learner.come_back().await;
    assert_eq!(shop.world.db.column("SELECT state FROM orders").await, ["closed"]);
}

#[tokio::test]
async fn a_payer_at_the_bank_is_not_cancelled_and_a_hold_is() {
    let shop = Shop::start(Hyperswitch).await;
    for (tried, status) in [(Tried::AtTheBank, "300"), (Tried::Held, "101")] {
        let (learner, order) = shop.handed_off().await;
        shop.hosted.attempt(&order, tried);
        assert_eq!(learner.press("cancel").await.answer().status(), status);
        assert_eq!(shop.hosted.order(&order).is_cancelled, status == "101");
        shop.hosted.change(&order, |order| order.ends_at = Utc::now() - TimeDelta::minutes(16));
        shop.world
            .db
            .wait_for(&format!("orders WHERE reference = '{order}' AND state = 'closed'"))
            .await;
    }
}

#[tokio::test]
async fn a_conflict_or_a_void_after_capture_is_a_case() {
    let shop = Shop::start(Hyperswitch).await;
    let (paid, (learner, order)) = (shop.paid().await, shop.handed_off().await);
    shop.hosted.change(&order, |order| order.odd_status = Some("conflicted"));
    assert_eq!(learner.come_back().await.answer().status(), "300");
    shop.hosted.change(&paid, |order| order.odd_status = Some("cancelled_post_capture"));
    shop.notify(&shop.hosted.event_of(&paid)).await;
    shop.world.case("not_captured").await;
    assert_eq!(shop.world.open_cases().await, ["payment_unresolved", "not_captured"]);
    shop.hosted.inner().books.add_attempt(&order, Tried::Taken);
    let_time_pass(&shop.world).await;
    reconcile(&shop.world, &[])
        .await
        .finds(&[("missing_at_provider", &paid), ("missing_in_quoin", &order)]);
}

#[tokio::test]
async fn an_error_that_leaves_a_refund_stored_is_no_failure() {
    let shop = Shop::start(Hyperswitch).await;
    shop.hosted.inner().books.new_refunds = Refunding::Done;
    let order = shop.paid().await;
    for (status, code) in [(401, "CE_00"), (429, "CE_00"), (422, "HE_00"), (400, "IR_13")] {
        shop.hosted.inner().odd_answer = Some(("POST refunds", error(status, code, "No")));
        assert_eq!(
            shop.refund_status(&order, &format!("{}.00", status / 10)).await,
            "100",
            "{code}"
        );
    }
    assert_eq!(shop.hosted.order(&order).refunds.len(), 4);
}

#[tokio::test]
async fn a_refund_that_may_not_have_reached_the_processor_waits_for_an_operator() {
    let shop = Shop::start(Hyperswitch).await;
    let operator = Operator::log_in(&shop.world, "acting").await;
    for status in [Refunding::Pending, Refunding::TimedOut] {
        let order = shop.paid().await;
        shop.hosted.inner().books.new_refunds = status;
        shop.hosted.inner().odd_answer =
            (status == Refunding::Pending).then(|| ("POST refunds", error(400, "IR_04", "No")));
        let answer = shop.world.refund(&order, "INR", "1499.50").await;
        assert_eq!(answer.status(), "300");
        shop.world.case("refund_on_hold").await;
        operator.press(&order, "The held INR 1,499.50").await;
        shop.world.portal.webhook(answer.id(), "100").await;
        assert!(shop.world.open_cases().await.is_empty());
    }
}

#[tokio::test]
async fn another_missing_thing_is_not_a_missing_refund() {
    let shop = Shop::start(Hyperswitch).await;
    shop.hosted.inner().books.new_refunds = Refunding::Done;
    let order = shop.paid().await;
    shop.hosted.inner().books.searches_lag = true;
    shop.hosted.inner().weather.bring("POST refunds", Mishap::AnswerLost);
    let answer = shop.world.refund(&order, "INR", "1499.50").await;
    shop.hosted.inner().weather.clear();
    shop.world.quoin.process.logged("HE_02: check profile_id").await;
    assert_eq!(shop.world.db.column("SELECT state FROM refunds").await, ["sent"]);
    shop.hosted.inner().books.searches_lag = false;
    shop.world.portal.webhook(answer.id(), "100").await;
}

#[tokio::test]
async fn its_page_gets_a_language_that_it_knows() {
    let shop = Shop::start(Hyperswitch).await;
    for (locale, tag) in [
        ("de-DE", "de"),
        ("en-GB", "en-GB"),
        ("zh-TW", "zh-Hant"),
        ("zh-CN", "zh"),
        ("fil-PH", "en"),
    ] {
        let learner = shop.world.arrive(shop.request().with("locale", locale)).await;
        assert!(learner.press("pay").await.header("location").ends_with(&format!("?locale={tag}")));
    }
}

#[tokio::test]
async fn disputes_are_read_to_their_last_page() {
    let shop = Shop::start(Hyperswitch).await;
    let order = shop.paid().await;
    shop.hosted.dispute(&order, 149_950, "lost");
    for number in 0..150 {
        let mut other = shop.hosted.order(&order);
        (other.reference, other.number) = (format!("another_shop_{number}"), 1000 + number);
        other.at += chrono::TimeDelta::milliseconds(number as i64 + 1);
        shop.hosted.inner().books.orders.insert(other.reference.clone(), other);
    }
    let_time_pass(&shop.world).await;
    reconcile(&shop.world, &[]).await.finds(&[("dispute", &order)]);
}

#[tokio::test]
async fn three_d_secure_is_asked_for_only_when_it_is_set() {
    let mut shop = Shop::start(Hyperswitch).await;
    assert!(shop.world.quoin.run(&["check"], b"").out.contains("three_d_secure is not set"));
    for (setting, sent) in [
        ("", None),
        ("three_d_secure = true", Some("three_ds")),
        ("three_d_secure = false", Some("no_three_ds")),
    ] {
        shop.world.reconfigure(&format!("[providers.link]\n{setting}")).await;
        let (_, order) = shop.handed_off().await;
        assert_eq!(shop.hosted.order(&order).request["authentication_type"].as_str(), sent);
    }
}

#[tokio::test]
async fn a_pending_refund_is_held_unless_its_sending_was_answered_cleanly() {
    let shop = Shop::start(Hyperswitch).await;
    let db = &shop.world.db;
    for (status, code) in [(500, "HE_00"), (502, ""), (400, "IR_04")] {
        let order = shop.paid().await;
        shop.hosted.inner().odd_answer = Some(("POST refunds", error(status, code, "No")));
        let answer = shop.world.refund(&order, "INR", "1499.50").await;
        db.wait_for(&format!("refunds WHERE payment = '{order}' AND state <> 'sent'")).await;
        // This has the order's refunds listed.
        Operator::log_in(&shop.world, "acting").await.press(&order, "Ask the provider").await;
        let state = format!("SELECT state FROM refunds WHERE payment = '{order}'");
        assert_eq!(db.column(&state).await, ["on_hold"], "{status}");
        let id = answer.get("refund_transaction_id");
        shop.notify(&shop.hosted.settle_refund(&order, id, Refunding::Done)).await;
        shop.world.portal.webhook(answer.id(), "100").await;
    }
    assert!(shop.world.open_cases().await.is_empty());
}
