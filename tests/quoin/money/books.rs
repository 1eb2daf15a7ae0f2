//! Quoin's books hold what the provider's hold, and nothing on a notice's word alone.

use super::{NOTHING_LEFT, exported, shop};
use crate::support::{
    cashfree::{
        books::{HOLD, SURCHARGE},
        order_on,
    },
    operator::Operator,
};

#[tokio::test]
async fn a_hold_on_a_card_is_not_paid_until_it_is_captured() {
    let (shop, _) = shop("confirmation_window = '10m'").await;
    let ((captured, first), (held, second)) = (shop.handed_off().await, shop.handed_off().await);
    for (learner, order) in [(&captured, &first), (&held, &second)] {
        shop.notify(&shop.cashfree.attempt(order, HOLD).unwrap()).await;
        assert_eq!(learner.come_back().await.answer().status(), "300");
    }
    assert!(shop.world.open_cases().await.is_empty());
    shop.cashfree.attempt(&first, "SUCCESS");
    shop.world.portal.webhook(captured.id(), "100").await;

    shop.world.db.shift_times("-541", Some(&second)).await;
    assert!(shop.world.case("not_captured").await.contains(&second));
    assert!(shop.world.portal.heard(held.id()).is_empty());
}

#[tokio::test]
async fn a_refund_on_hold_is_a_case_at_once_and_never_presumed_to_succeed() {
    let (shop, _) = shop("confirmation_window = '10m'").await;
    let (order, db) = (shop.paid().await, &shop.world.db);
    shop.cashfree.inner().books.new_refunds = "ONHOLD";
    let held = shop.world.refund(&order, "INR", "10.00").await;
    assert_eq!(
        (held.status(), shop.world.open_cases().await),
        ("300", vec!["refund_on_hold".into()])
    );
    db.shift_times("-541", Some(&order)).await;
    db.wait_for("refund_requests WHERE check_at = deadline").await;
    assert_eq!(db.count("webhooks WHERE event = 'Refund'").await, 0);

    shop.notify(&shop.cashfree.settle_refund(&order, held.get("refund_transaction_id"), "SUCCESS"))
        .await;
    shop.world.portal.webhook(held.id(), "100").await;
    assert!(shop.world.open_cases().await.is_empty());
}

#[tokio::test]
async fn a_refund_on_hold_can_be_recorded_as_paid() {
    let (shop, operator) = shop("confirmation_window = '10m'").await;
    let order = shop.paid().await;
    shop.cashfree.inner().books.new_refunds = "ONHOLD";
    let held = shop.world.refund(&order, "INR", "10.00").await;
    operator.press(&order, "The held INR 10.00 has reached the learner").await;
    shop.world.portal.webhook(held.id(), "100").await;
    assert!(shop.world.open_cases().await.is_empty());
    assert_eq!(shop.cashfree.order(&order).refunds.len(), 1);
}

#[tokio::test]
async fn a_surplus_on_another_order_does_not_hide_a_refund() {
    let (mut shop, _) = shop("").await;
    shop.world.reconfigure("providers = ['india', 'sandbox']").await;
    let learner = shop.world.arrive(shop.request()).await;
    let abandoned = order_on(&learner.choose("india").await).unwrap();
    learner.choose("sandbox").await;
    let paid = learner.press("approve").await.answer();
    shop.world.refund(paid.get("transaction_id"), "INR", "99.50").await;
    shop.cashfree.change(&abandoned, |order| order.status = "ACTIVE");
    shop.notify(&shop.cashfree.attempt(&abandoned, "SUCCESS").unwrap()).await;
    shop.notify(&shop.cashfree.charge_again(&abandoned)).await;
    shop.world.db.wait_for("charges WHERE surplus > 0").await;

    let list = Operator::log_in(&shop.world, "reading").await.get("/payments").await;
    assert_eq!(list.texts("#total"), ["Payments: 1. INR 1,499.50 paid, 99.50 of it refunded."]);
}

#[tokio::test]
async fn of_two_charges_either_may_be_the_one_that_is_returned() {
    let (shop, _) = shop("").await;
    for (returned, second_is_notified) in [(0, true), (1, true), (0, false)] {
        let order = shop.paid().await;
        let again = shop.cashfree.charge_again(&order);
        if second_is_notified {
            shop.notify(&again).await;
        }
        let charge = shop.cashfree.order(&order).charges()[returned];
        shop.notify(&shop.cashfree.refund_in_dashboard(&order, charge, 149_950 + SURCHARGE)).await;
        assert_eq!(shop.world.refund(&order, "INR", "1499.50").await.status(), "100");
        assert_eq!(shop.world.refund(&order, "INR", "0.01").await.get("error_msg"), NOTHING_LEFT);
    }
    assert!(shop.world.open_cases().await.is_empty());
    assert_eq!(exported(&shop, "charge", "paid_amount"), ["1502.00"; 3]);
    assert_eq!(exported(&shop, "payment", "paid_amount charged_amount"), ["1499.50 1502.00"; 3]);
}

#[tokio::test]
async fn a_notice_that_no_lookup_bears_out_books_nothing() {
    let (shop, _) = shop("").await;
    let order = shop.paid().await;
    let truth = shop.cashfree.order(&order);
    let notices = [
        shop.cashfree.refund_in_dashboard(&order, truth.charge(), 100),
        shop.cashfree.auto_refund(&order, truth.charge(), 100),
        shop.cashfree.charge_again(&order),
        shop.cashfree.dispute(&order, 100, "MERCHANT_LOST"),
    ];
    shop.cashfree.change(&order, |order| *order = truth);
    for notice in &notices {
        shop.notify(notice).await;
    }
    assert!(exported(&shop, "refund", "amount").is_empty());
    assert_eq!(shop.world.open_cases().await, ["odd_notice"; 4]);
    assert_eq!(
        shop.world.db.count("disputes").await + shop.world.db.count("charges WHERE is_extra").await,
        0
    );
}

#[tokio::test]
async fn a_notice_alone_does_not_settle_quoins_own_refund() {
    let (shop, _) = shop("").await;
    let order = shop.paid().await;
    shop.cashfree.inner().books.new_refunds = "PENDING";
    let pending = shop.world.refund(&order, "INR", "1499.50").await;
    let settle =
        |status| shop.cashfree.settle_refund(&order, pending.get("refund_transaction_id"), status);
    let untrue = [settle("CANCELLED"), settle("SUCCESS")];
    settle("PENDING");
    for notice in &untrue {
        shop.notify(notice).await;
        assert_eq!(shop.world.db.column("SELECT state FROM refunds").await, ["accepted"]);
    }
}

#[tokio::test]
async fn a_recorded_refund_can_be_undone_until_the_provider_confirms_it() {
    let (shop, operator) = shop("").await;
    let order = shop.paid().await;
    let page = format!("/payments/{order}");
    let record = async |amount| {
        let form = operator.form(&page, "Record refund").await.unwrap();
        assert_eq!(operator.submit(&form.with("amount", amount)).await, "done");
    };
    record("1400").await;
    operator.double_click(&operator.form(&page, "Undo the record").await.unwrap()).await;
    record("140").await;
    shop.notify(&shop.cashfree.refund_in_dashboard(
        &order,
        shop.cashfree.order(&order).charge(),
        14_000,
    ))
    .await;
    assert!(operator.form(&page, "Undo the record").await.is_none());
    assert_eq!(shop.world.refund(&order, "INR", "1359.51").await.get("error_msg"), NOTHING_LEFT);
    assert_eq!(shop.world.refund(&order, "INR", "1359.50").await.status(), "100");
}

#[tokio::test]
async fn a_paid_order_that_turns_out_to_be_a_hold_is_a_case() {
    let (shop, operator) = shop("").await;
    let order = shop.paid().await;
    shop.cashfree.change(&order, |order| order.attempts[0].1 = HOLD);
    operator.press(&order, "Ask the provider").await;
    assert_eq!(shop.world.open_cases().await, ["not_captured"]);
}

#[tokio::test]
async fn a_third_charge_is_a_case_although_two_have_gone_back() {
    let (shop, _) = shop("").await;
    let order = shop.paid().await;
    shop.notify(&shop.cashfree.charge_again(&order)).await;
    for charge in shop.cashfree.order(&order).charges() {
        shop.notify(&shop.cashfree.refund_in_dashboard(&order, charge, 150_200)).await;
    }
    assert!(!shop.world.open_cases().await.contains(&"paid_twice".into()));
    shop.notify(&shop.cashfree.charge_again(&order)).await;
    assert!(shop.world.open_cases().await.contains(&"paid_twice".into()));
}
