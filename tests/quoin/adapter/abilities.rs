//! What Quoin does for an adapter that lacks the optional parts.

use super::{calls, shop, shop_with};
use crate::support::{
    hosted::{adapter::Setup, books::Tried},
    reconcile::{let_time_pass, reconcile},
};

#[tokio::test]
async fn three_calls_are_enough_to_sell_and_to_reconcile() {
    let shop = shop_with(Setup { abilities: vec![], ..Setup::default() }).await;
    let ((buyer, paid), (leaver, left)) = (shop.handed_off().await, shop.handed_off().await);
    shop.hosted.attempt(&paid, Tried::Taken);
    shop.world.db.shift_times("-15", Some(&paid)).await;
    shop.world.portal.webhook(buyer.id(), "100").await;

    assert_eq!(leaver.press("cancel").await.answer().status(), "300");
    shop.hosted.change(&left, |order| order.ends_at = order.at);
    shop.world.db.shift_times("-15", Some(&left)).await;
    shop.world.portal.webhook(leaver.id(), "101").await;

    let_time_pass(&shop.world).await;
    reconcile(&shop.world, &[]).await.finds(&[]);
    assert_eq!(shop.world.refund(&paid, "INR", "400.00").await.status(), "300");
    assert_eq!(shop.world.open_cases().await, ["manual_refund"]);
    let required = ["describe", "open", "look_up"].map(|operation| calls(&shop, operation));
    assert_eq!(shop.hosted.calls_with("operation"), required.iter().sum::<usize>());
}

#[tokio::test]
async fn an_order_that_can_no_longer_be_closed_is_still_looked_up() {
    let mut shop = shop().await;
    let (learner, order) = shop.handed_off().await;
    shop.hosted.inner().books.adapter.abilities.clear();
    assert!(shop.world.reload("").await.ok);
    shop.hosted.attempt(&order, Tried::Taken);
    assert_eq!(learner.press("cancel").await.answer().status(), "100");
}
