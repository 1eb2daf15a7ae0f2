//! A request for money that has already gone back takes it over, and a case asks if that is in doubt.

use super::{NOTHING_LEFT, shop};
use crate::support::{
    Shop,
    cashfree::books::SURCHARGE,
    mishap::Mishap,
    portal::{Endpoint, refund_request},
};

const LAPSE: &str = "confirmation_window = '10m'\nunsettled_refund = 'lapse'";
const BUTTON: &str = "Pay it as a refund of its own";

async fn refund_400(shop: &Shop, order: &str, reason: &str) -> String {
    let request = refund_request(order, "INR", "400.00").with("reason", reason);
    shop.world.ask_refund(&request).await.status().into()
}

/// An order with a refund of 400 that succeeded after Cornerstone had given up.
async fn lapsed(shop: &Shop) -> String {
    let order = shop.paid().await;
    shop.cashfree.inner().books.new_refunds = "PENDING";
    assert_eq!(refund_400(shop, &order, "Course cancelled").await, "300");
    shop.cashfree.inner().books.new_refunds = "SUCCESS";
    shop.world.outbox_drained().await;
    shop.world.db.shift_times("-601", Some(&order)).await;
    shop.world.case("refund_lapsed").await;
    let id = shop.cashfree.order(&order).refunds[0].id.clone();
    shop.notify(&shop.cashfree.settle_refund(&order, &id, "SUCCESS")).await;
    order
}

#[tokio::test]
async fn the_repeat_that_a_case_asked_for_leaves_no_case() {
    let (shop, _) = shop(LAPSE).await;
    let order = lapsed(&shop).await;
    assert_eq!(refund_400(&shop, &order, " course  Cancelled").await, "100");
    assert_eq!(
        (shop.cashfree.order(&order).refunded(), shop.world.open_cases().await),
        (40_000, vec![])
    );
}

#[tokio::test]
async fn one_that_may_be_another_refund_is_a_case_with_a_button() {
    let (shop, operator) = shop(LAPSE).await;
    for (is_closed, reason, later, doubt) in [
        (true, "Course cancelled", "0", "had been closed"),
        (false, "Second course dropped", "0", "another reason"),
        (false, "Course cancelled", "-3456000", "days earlier"),
    ] {
        let order = lapsed(&shop).await;
        if is_closed {
            let close = operator.form(&format!("/payments/{order}"), "Close case").await.unwrap();
            assert_eq!(operator.submit(&close.with("note", "Seen")).await, "done");
        }
        shop.world.db.shift_times(later, Some(&order)).await;
        assert_eq!(refund_400(&shop, &order, reason).await, "100");
        assert_eq!(shop.cashfree.order(&order).refunded(), 40_000);
        assert_eq!(shop.world.open_cases().await, ["refund_matched"]);
        assert!(shop.world.case("refund_matched").await.contains(doubt));

        operator
            .double_click(&operator.form(&format!("/payments/{order}"), BUTTON).await.unwrap())
            .await;
        shop.wait_for_refunds(&order, 80_000).await;
        assert!(shop.world.open_cases().await.is_empty());
    }
}

#[tokio::test]
async fn a_first_refund_that_fails_after_the_button_is_a_case_if_it_was_reported() {
    for (unsettled, is_from_dashboard, expected) in [
        ("confirm", false, Some("refund_reversed")),
        ("confirm", true, Some("refund_reversed")),
        ("lapse", false, None),
        ("lapse", true, Some("refund_failed")),
    ] {
        let (shop, operator) =
            shop(&format!("confirmation_window = '10m'\nunsettled_refund = '{unsettled}'")).await;
        let (order, db) = (shop.paid().await, &shop.world.db);
        let first = || shop.cashfree.order(&order).refunds[0].id.clone();
        shop.world.outbox_drained().await;
        shop.world.portal.set(Endpoint::LosingAnswers);
        if is_from_dashboard {
            shop.cashfree.refund_in_dashboard(&order, shop.cashfree.order(&order).charge(), 40_000);
            shop.notify(&shop.cashfree.settle_refund(&order, &first(), "PENDING")).await;
        }
        shop.cashfree.inner().books.new_refunds = "PENDING";
        assert_eq!(refund_400(&shop, &order, "Course cancelled").await, "300");
        shop.cashfree.inner().books.new_refunds = "SUCCESS";
        db.shift_times("-545", Some(&order)).await;
        if unsettled == "confirm" {
            db.wait_for("webhooks WHERE event = 'Refund' AND attempts > 0").await;
        }
        db.shift_times("-60", Some(&order)).await;
        shop.world.case("refund_lapsed").await;
        shop.world.portal.set(Endpoint::Up);

        assert_eq!(refund_400(&shop, &order, "Second course dropped").await, "300");
        assert_eq!(operator.press(&order, BUTTON).await, "done");
        db.wait_for("refunds WHERE state = 'succeeded'").await;
        shop.notify(&shop.cashfree.settle_refund(&order, &first(), "CANCELLED")).await;
        db.wait_for("refunds WHERE state = 'failed'").await;
        let raised = "SELECT kind FROM cases JOIN refunds ON subject = reference
            WHERE state = 'failed' AND kind IN ('refund_reversed', 'refund_failed')";
        assert_eq!(db.column(raised).await, Vec::from_iter(expected), "{unsettled}");
    }
}

#[tokio::test]
async fn so_is_a_reported_record_that_is_undone_after_the_button() {
    let (shop, operator) = shop("").await;
    let order = shop.paid().await;
    let record = operator.form(&format!("/payments/{order}"), "Record refund").await.unwrap();
    assert_eq!(operator.submit(&record.with("amount", "400.00")).await, "done");
    assert_eq!(refund_400(&shop, &order, "").await, "100");
    shop.world.outbox_drained().await;
    // As if the caller had hung up, so that only the webhook told of the success.
    let unanswered = "UPDATE refund_requests
        SET answered = NULL, answered_success_in_time = false, answer_by = created_at";
    shop.world.db.execute(unanswered).await.unwrap();

    assert_eq!(refund_400(&shop, &order, "").await, "100");
    assert_eq!(operator.press(&order, BUTTON).await, "done");
    shop.wait_for_refunds(&order, 40_000).await;
    assert_eq!(operator.press(&order, "Undo the record").await, "done");
    assert_eq!(shop.world.open_cases().await, ["refund_reversed"]);
}

#[tokio::test]
async fn a_dashboard_refund_is_matched_once() {
    let (shop, _) = shop("").await;
    let order = shop.paid().await;
    let charge = shop.cashfree.order(&order).charge();
    shop.notify(&shop.cashfree.refund_in_dashboard(&order, charge, 40_000)).await;
    assert_eq!(refund_400(&shop, &order, "").await, "100");
    assert_eq!(shop.cashfree.order(&order).refunded(), 40_000);
    assert_eq!(shop.world.open_cases().await, ["refund_matched"]);
    assert_eq!(refund_400(&shop, &order, "").await, "100");
    assert_eq!(shop.cashfree.order(&order).refunded(), 80_000);
}

#[tokio::test]
async fn a_request_waits_for_a_notice_that_has_yet_to_be_confirmed() {
    let (shop, _) = shop("").await;
    let order = shop.paid().await;
    shop.cashfree.suffer("GET refunds", Mishap::ServerError);
    let charge = shop.cashfree.order(&order).charge();
    shop.notify(&shop.cashfree.refund_in_dashboard(&order, charge, 40_000)).await;
    let answer = shop.world.refund(&order, "INR", "400.00").await;
    assert_eq!(answer.status(), "300");
    shop.cashfree.recover();
    shop.world.portal.webhook(answer.id(), "100").await;
    assert_eq!(shop.cashfree.order(&order).refunded(), 40_000);
    assert_eq!(shop.world.open_cases().await, ["refund_matched"]);
}

#[tokio::test]
async fn the_return_of_a_second_charge_is_never_matched() {
    let (shop, _) = shop("").await;
    let order = shop.paid().await;
    shop.notify(&shop.cashfree.charge_again(&order)).await;
    let second = shop.cashfree.order(&order).charges()[1];
    for paise in [149_950, SURCHARGE] {
        shop.notify(&shop.cashfree.refund_in_dashboard(&order, second, paise)).await;
    }
    assert_eq!(shop.world.refund(&order, "INR", "1499.50").await.status(), "100");
    assert_eq!(shop.cashfree.order(&order).refunded(), 2 * 149_950 + SURCHARGE);
    assert_eq!(shop.world.refund(&order, "INR", "1499.50").await.get("error_msg"), NOTHING_LEFT);
}

#[tokio::test]
async fn a_dashboard_refund_is_matched_after_a_dispute_took_the_second_charge() {
    let (shop, _) = shop("").await;
    let order = shop.paid().await;
    shop.notify(&shop.cashfree.charge_again(&order)).await;
    shop.notify(&shop.cashfree.dispute(&order, 149_950 + SURCHARGE, "MERCHANT_LOST")).await;
    let charge = shop.cashfree.order(&order).charge();
    shop.notify(&shop.cashfree.refund_in_dashboard(&order, charge, 40_000)).await;
    assert_eq!(refund_400(&shop, &order, "").await, "100");
    assert_eq!(shop.cashfree.order(&order).refunded(), 40_000);
}
