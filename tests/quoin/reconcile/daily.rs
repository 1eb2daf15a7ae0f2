use chrono::{Days, Utc};

use super::shop;
use crate::support::{Shop, chat::Chat, mishap::Mishap, operator::Operator, process::Quoin};

/// A paid order from so many days ago.
async fn paid(shop: &Shop, days: u64) -> String {
    let order = shop.paid().await;
    shop.world.outbox_drained().await;
    shop.world.db.shift_times(&format!("-{days} * 86400"), Some(&order)).await;
    shop.cashfree.change(&order, |order| order.at = Utc::now() - Days::new(days));
    order
}

#[tokio::test]
async fn it_runs_once_catches_up_and_tells_of_a_difference_or_a_failure() {
    let (mut shop, chat) = (shop("").await, Chat::start().await);
    let (missing, refunded) = (paid(&shop, 60).await, paid(&shop, 2).await);
    shop.cashfree.change(&missing, |order| order.attempts.clear());
    shop.cashfree.refund_in_dashboard(&refunded, shop.cashfree.order(&refunded).charge(), 100);
    let long_ago = "INSERT INTO daily_reconciliations VALUES ('acme', now(), current_date - 61)";
    shop.world.db.execute(long_ago).await.unwrap();
    shop.cashfree.suffer("POST recon", Mishap::Unauthorised);
    shop.world.reconfigure(&chat.settings()).await;
    assert!(chat.hears("Could not reconcile, account acme").await.contains("HTTP 401"));
    shop.world.db.wait_for("daily_reconciliations WHERE due_at > now() + '30m'").await;

    shop.cashfree.recover();
    shop.world.db.execute("UPDATE daily_reconciliations SET due_at = now()").await.unwrap();
    let second = Quoin::start(shop.world.quoin.settings.clone(), "info");
    let ((), _second) = tokio::join!(shop.world.quoin.restart(), second);
    assert!(chat.hears("Not at the provider").await.contains(&missing));
    shop.world.db.wait_for("daily_reconciliations WHERE checked_through >= current_date - 1 AND due_at > now() + '1h'").await;
    assert_eq!(shop.world.open_cases().await, ["missing_at_provider", "provider_refund"]);
    assert_eq!(shop.world.db.count("history WHERE actor = 'Reconciliation'").await, 1);
    let page = Operator::log_in(&shop.world, "reading").await.get("/reconciliation").await;
    assert!(page.body.contains("Last daily run") && page.body.contains("it has now been booked"));
}
