//! A notice says only where to look, and none that was taken is lost.

use tokio::sync::oneshot;

use super::{Shop, shop};
use crate::support::{
    hosted::{
        adapter::notice,
        books::{Refunding, Tried},
    },
    mishap::Mishap,
};

/// Lets a held answer go, and waits until Quoin has acted on it.
async fn commit(shop: &Shop, held: oneshot::Sender<()>) {
    let version = shop.world.db.column("SELECT version FROM payments").await.remove(0);
    drop(held);
    shop.world.db.wait_for(&format!("payments WHERE version > {version}")).await;
}

#[tokio::test]
async fn a_second_charge_and_a_reversal_are_booked_after_asking() {
    let shop = shop().await;
    let order = shop.paid().await;
    let answer = shop.world.refund(&order, "INR", "400.00").await;
    for about in ["payment", "refund", "dispute"] {
        shop.notify(&notice(&order, about)).await;
    }
    assert!(shop.world.open_cases().await.is_empty());

    shop.hosted.inner().books.add_attempt(&order, Tried::Taken);
    shop.notify(&notice(&order, "payment")).await;
    shop.world.case("paid_twice").await;
    let refund = answer.get("refund_transaction_id");
    shop.notify(&shop.hosted.settle_refund(&order, refund, Refunding::Failed)).await;
    shop.world.case("refund_reversed").await;
}

#[tokio::test]
async fn a_notice_that_comes_during_a_lookup_gets_another_even_after_a_crash() {
    let mut shop = shop().await;
    let order = shop.paid().await;
    let early = notice(&order, "refund");
    let (stale, ()) = tokio::join!(shop.hosted.hold_answer("GET refunds"), shop.notify(&early));
    shop.hosted.inner().weather.bring("GET refunds", Mishap::Hang);
    shop.notify(&shop.hosted.refund_in_dashboard(&order, 9950)).await;
    commit(&shop, stale).await;
    shop.world.quoin.restart().await;
    shop.hosted.inner().weather.clear();
    shop.world.case("provider_refund").await;
}

#[tokio::test]
async fn no_number_of_unread_notices_pushes_one_out() {
    let shop = shop().await;
    let order = shop.paid().await;
    shop.hosted.inner().weather.bring("", Mishap::ServerError);
    for _ in 0..40 {
        shop.notify(&notice(&order, "payment")).await;
    }
    shop.notify(&shop.hosted.dispute(&order, 100_000, "lost")).await;
    shop.notify(&notice(&order, "payment")).await;
    shop.hosted.inner().weather.clear();
    shop.world.db.wait_for("orders WHERE watch -> 'claims' = '[]'").await;
    assert_eq!(shop.world.open_cases().await, ["dispute_lost"]);
}

#[tokio::test]
async fn a_slow_answer_does_not_undo_the_end_of_a_dispute() {
    let shop = shop().await;
    let (order, db) = (shop.paid().await, &shop.world.db);
    let opened = shop.hosted.dispute(&order, 100_000, "open");
    let (stale, ()) = tokio::join!(shop.hosted.hold_answer("GET disputes"), shop.notify(&opened));
    shop.notify(&shop.hosted.dispute(&order, 100_000, "lost")).await;
    shop.world.case("dispute_lost").await;
    commit(&shop, stale).await;
    db.wait_for("orders WHERE watch -> 'claims' = '[]'").await;
    assert_eq!(shop.world.open_cases().await, ["dispute_lost"]);
}
