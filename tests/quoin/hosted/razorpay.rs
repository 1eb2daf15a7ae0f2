use chrono::TimeDelta;

use super::Shop;
use crate::support::{
    Seen,
    hosted::{
        Kind::Razorpay,
        books::{Refunding, Tried},
        order_on,
        razorpay::error,
    },
    mishap::Mishap,
    reconcile::reconcile,
};

#[tokio::test]
async fn a_return_that_says_paid_proves_nothing_and_a_failure_leaves_the_link_open() {
    let shop = Shop::start(Razorpay).await;
    let (learner, order) = shop.handed_off().await;
    shop.notify(&shop.hosted.attempt(&order, Tried::FailedInApp).unwrap()).await;
    let back =
        shop.hosted.return_url(&order) + "?razorpay_payment_link_status=paid&razorpay_signature=00";
    assert_eq!(Seen::at(&back).await.header("location"), learner.url);
    assert_eq!(order_on(&learner.look().await).as_ref(), Some(&order));
    shop.hosted.attempt(&order, Tried::Taken);
    assert_eq!(Seen::at(&back).await.answer().status(), "100");
}

#[tokio::test]
async fn a_failure_that_can_still_turn_into_a_payment_is_not_reported() {
    let shop = Shop::start(Razorpay).await;
    let mut cancelled = vec![];
    for (tried, status) in
        [(Tried::FailedInApp, "300"), (Tried::Declined, "101"), (Tried::FailedInApp, "300")]
    {
        let (learner, order) = shop.handed_off().await;
        shop.hosted.attempt(&order, tried);
        assert_eq!(learner.press("cancel").await.answer().status(), status);
        cancelled.push((learner, order));
    }
    for (learner, order) in &cancelled[..2] {
        shop.hosted.change(order, |order| order.attempts[0].status = Tried::Taken);
        shop.notify(&shop.hosted.event_of(order)).await;
        shop.world.portal.webhook(learner.id(), "100").await;
    }
    assert_eq!(shop.world.open_cases().await, ["late_payment"]);
    shop.hosted.change(&cancelled[2].1, |order| order.at -= TimeDelta::minutes(16));
    shop.world.portal.webhook(cancelled[2].0.id(), "101").await;
}

#[tokio::test]
async fn a_duplicate_with_a_lagging_or_unfiltered_search_makes_no_second_link() {
    let shop = Shop::start(Razorpay).await;
    let learner = shop.world.arrive(shop.request()).await;
    shop.hosted.inner().books.searches_lag = true;
    shop.hosted.inner().weather.bring("POST", Mishap::AnswerLost);
    learner.press("pay").await;
    shop.hosted.inner().weather.clear();
    assert_eq!(order_on(&learner.press("pay").await), None);
    let (_, other) = shop.handed_off().await;
    shop.hosted.inner().books.searches_lag = false;
    shop.hosted.inner().books.ignores_search_filter = true;
    let order = order_on(&learner.press("pay").await).unwrap();
    assert!(order != other && order.len() == 20);
    assert_eq!(shop.hosted.inner().books.orders.len(), 2);
}

#[tokio::test]
async fn a_busy_refund_is_found_among_many_and_a_refused_one_fails() {
    let shop = Shop::start(Razorpay).await;
    shop.hosted.inner().books.new_refunds = Refunding::Done;
    let order = shop.paid().await;
    shop.hosted.inner().books.searches_lag = true;
    let busy = error(400, "Request failed because another payment operation is in progress");
    shop.hosted.inner().odd_answer = Some(("POST refunds", busy));
    let mut posts = 0;
    shop.hosted.inner().weather.mishaps = Some(Box::new(move |operation| {
        posts += u32::from(operation == "POST refunds");
        (operation == "POST refunds" && posts > 1).then_some(Mishap::ServerError)
    }));
    let answer = shop.world.refund(&order, "INR", "10.00").await;
    assert_eq!(answer.status(), "300");
    for _ in 0..105 {
        shop.hosted.refund_in_dashboard(&order, 100);
    }
    shop.hosted.inner().books.searches_lag = false;
    shop.world.portal.webhook(answer.id(), "100").await;

    shop.hosted.inner().weather.clear();
    assert_eq!(shop.refund_status(&order, "1400.00").await, "101");
    assert_eq!(shop.hosted.order(&order).refunded(), 11_500);
}

#[tokio::test]
async fn a_late_attempt_that_it_returns_by_itself_leaves_the_purchase_refundable() {
    let shop = Shop::start(Razorpay).await;
    let order = shop.paid().await;
    shop.hosted.inner().books.add_attempt(&order, Tried::Returned);
    shop.notify(&shop.hosted.refund_in_dashboard(&order, 149_950)).await;
    shop.world.db.wait_for("refunds").await;
    assert_eq!(shop.world.refund(&order, "INR", "1499.50").await.status(), "300");
    assert!(shop.world.open_cases().await.is_empty());
}

#[tokio::test]
async fn test_modes_thirty_links_are_warned_of_and_explained() {
    let shop = Shop::start(Razorpay).await;
    let checked = shop.world.quoin.run(&["check", "--offline"], b"");
    assert!((checked.out + &checked.err).contains("only 30 links"));
    shop.hosted.inner().books.most_links = Some(0);
    shop.world.paying(shop.request()).await;
    shop.world.db.wait_for("history WHERE summary LIKE '%only 30 links in all%'").await;
    shop.world.quoin.process.logged("only 30 links in all").await;
}

#[tokio::test]
async fn late_money_that_has_already_gone_back_is_no_success() {
    let shop = Shop::start(Razorpay).await;
    let (learner, order) = shop.handed_off().await;
    learner.press("cancel").await;
    shop.hosted.inner().books.add_attempt(&order, Tried::Taken);
    shop.hosted.refund_in_dashboard(&order, 149_950);
    assert!(learner.come_back().await.carried().is_none());
    shop.world.outbox_drained().await;
    assert!(!shop.world.portal.heard(learner.id()).contains(&"100".to_owned()));
}

#[tokio::test]
async fn too_much_on_a_second_try_is_no_failure_while_the_list_lags() {
    let shop = Shop::start(Razorpay).await;
    let order = shop.paid().await;
    {
        let books = &mut shop.hosted.inner().books;
        (books.new_refunds, books.searches_lag, books.forgets_idempotency_keys) =
            (Refunding::Done, true, true);
    }
    shop.hosted.inner().odd_answer = Some(("POST refunds", error(502, "Bad gateway")));
    let answer = shop.world.refund(&order, "INR", "1499.50").await;
    shop.world.db.wait_for("refunds WHERE tries > 2").await;
    shop.hosted.inner().books.searches_lag = false;
    shop.world.portal.webhook(answer.id(), "100").await;
}

#[tokio::test]
async fn a_change_of_provider_that_cannot_be_made_leaves_the_link_payable() {
    let mut shop = Shop::start(Razorpay).await;
    shop.world.reconfigure("providers = ['link', 'sandbox']").await;
    for (tried, stays) in [(Tried::FailedInApp, true), (Tried::Declined, false)] {
        let (learner, order) = shop.handed_off().await;
        shop.hosted.attempt(&order, tried);
        assert_eq!(order_on(&learner.choose("sandbox").await).is_some(), stays);
        assert_eq!(shop.hosted.is_payable(&order), stays);
    }
}

#[tokio::test]
async fn after_the_first_of_two_charges_went_back_the_second_is_refunded() {
    let shop = Shop::start(Razorpay).await;
    shop.hosted.inner().books.new_refunds = Refunding::Done;
    let order = shop.paid().await;
    let returned = shop.hosted.refund_in_dashboard(&order, 149_950);
    shop.hosted.inner().books.add_attempt(&order, Tried::Taken);
    shop.notify(&shop.hosted.event_of(&order)).await;
    shop.notify(&returned).await;
    assert_eq!(shop.refund_status(&order, "1499.50").await, "100");
    assert_eq!(shop.hosted.order(&order).refunded(), 299_900);
}

#[tokio::test]
async fn a_link_that_is_paid_with_an_offer_enrols_and_refunds_what_was_charged() {
    let shop = Shop::start(Razorpay).await;
    let (world, hosted) = (&shop.world, &shop.hosted);
    hosted.inner().books.surcharge = -36_733;
    hosted.inner().books.new_refunds = Refunding::Done;
    for parts in [&["15000.00"][..], &["5000.00", "10000.00"]] {
        let request = world.request().priced("INR", "15000.00");
        let (learner, order) = world.hand_off(request, order_on).await;
        hosted.attempt(&order, Tried::Taken);
        assert_eq!(learner.come_back().await.answer().get("paid_amount"), "15000.00");
        for part in parts {
            assert_eq!(world.refund(&order, "INR", part).await.get("refunded_amount"), *part);
        }
        assert_eq!(hosted.order(&order).refunded(), 1_463_267);
        assert_eq!(world.refund(&order, "INR", "1.00").await.status(), "101");
    }
    assert!(world.open_cases().await.is_empty());
    reconcile(world, &[]).await.finds(&[]);
}

#[tokio::test]
async fn an_offer_that_is_captured_as_the_link_is_cancelled_enrols() {
    let shop = Shop::start(Razorpay).await;
    shop.hosted.inner().books.surcharge = -5_000;
    let (learner, order) = shop.handed_off().await;
    shop.hosted.attempt(&order, Tried::Taken);
    shop.hosted.change(&order, |order| order.is_cancelled = true);
    assert_eq!(learner.come_back().await.answer().status(), "100");
}
