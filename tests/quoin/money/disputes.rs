//! A dispute is a record, and its money is not refunded as well.

use super::{NOTHING_LEFT, exported, shop};
use crate::support::mishap::Mishap;

#[tokio::test]
async fn a_lost_chargeback_is_no_longer_refundable() {
    let (shop, operator) = shop("").await;
    let order = shop.paid().await;
    let opened = shop.cashfree.dispute(&order, 100_000, "CREATED");
    shop.notify(&opened).await;
    assert_eq!(shop.world.open_cases().await, ["dispute"]);
    let case = shop.world.case("dispute").await;
    assert!(case.contains("INR 1000.00") && case.contains("2031-03-03 18:30 UTC"), "{case}");

    shop.notify(&shop.cashfree.dispute(&order, 100_000, "MERCHANT_LOST")).await;
    shop.notify(&opened).await;
    assert_eq!(shop.world.open_cases().await, ["dispute_lost"]);
    assert_eq!(shop.world.refund(&order, "INR", "499.51").await.get("error_msg"), NOTHING_LEFT);
    assert_eq!(shop.world.refund(&order, "INR", "499.50").await.status(), "100");
    let excess = shop.world.db.execute("UPDATE refunds SET amount = 499.51").await.unwrap_err();
    assert!(excess.to_string().contains("refunds would exceed the payment"));

    assert!(operator.get(&format!("/payments/{order}")).await.body.contains("Dispute: chargeback"));
    assert_eq!(
        exported(&shop, "dispute", "payment_reference state amount"),
        [format!("{order} lost 1000.00")]
    );
}

#[tokio::test]
async fn a_refund_that_needs_disputed_money_waits_for_an_operator_or_the_verdict() {
    let (shop, operator) = shop("").await;
    for (ending, status, paise) in [
        ("MERCHANT_WON", "100", 100_000),
        ("MERCHANT_ACCEPTED", "101", 40_000),
        ("", "100", 100_000),
    ] {
        let order = shop.paid().await;
        shop.notify(&shop.cashfree.dispute(&order, 100_000, "INSUFFICIENT_EVIDENCE")).await;
        assert_eq!(shop.world.refund(&order, "INR", "400.00").await.status(), "100");
        let held = shop.world.refund(&order, "INR", "600.00").await;
        assert_eq!((held.status(), shop.cashfree.order(&order).refunded()), ("300", 40_000));
        shop.world.case("refund_withheld").await;
        match ending {
            "" => assert_eq!(operator.press(&order, "Send INR 600.00").await, "done"),
            _ => shop.notify(&shop.cashfree.dispute(&order, 100_000, ending)).await,
        }
        shop.world.portal.webhook(held.id(), status).await;
        assert_eq!(shop.cashfree.order(&order).refunded(), paise);
    }
    assert!(!shop.world.open_cases().await.contains(&"refund_withheld".into()));
}

#[tokio::test]
async fn a_verdict_whose_notice_is_lost_is_found_by_asking() {
    let (shop, _) = shop("").await;
    let order = shop.paid().await;
    shop.notify(&shop.cashfree.dispute(&order, 149_950, "CREATED")).await;
    shop.cashfree.dispute(&order, 149_950, "MERCHANT_LOST");
    shop.world.db.shift_times("-86400", Some(&order)).await;
    shop.world.case("dispute_lost").await;
}

#[tokio::test]
async fn one_that_was_won_can_be_lost_again() {
    let (shop, _) = shop("").await;
    let order = shop.paid().await;
    for ending in ["MERCHANT_LOST", "MERCHANT_WON"] {
        shop.notify(&shop.cashfree.dispute(&order, 149_950, ending)).await;
    }
    assert!(shop.world.open_cases().await.is_empty());
    shop.cashfree.suffer("GET", Mishap::ServerError);
    shop.notify(&shop.cashfree.dispute(&order, 149_950, "MERCHANT_LOST")).await;
    assert_eq!(shop.world.refund(&order, "INR", "1.00").await.status(), "300");
    shop.cashfree.recover();
    shop.world.case("dispute_lost").await;
    assert_eq!(shop.cashfree.order(&order).refunded(), 0);
}
