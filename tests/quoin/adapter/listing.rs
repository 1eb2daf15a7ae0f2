//! An adapter's listing, in reconciliation and in the ledger.

use chrono::Utc;
use serde_json::{Value, json};

use super::{Shop, falsify, shop};
use crate::support::{
    hosted::books::Tried,
    reconcile::{let_time_pass, reconcile},
};

/// Twice, since reading it again must post nothing more.
async fn balances_after_listing(shop: &Shop) -> String {
    let_time_pass(&shop.world).await;
    for _ in 0..2 {
        reconcile(&shop.world, &["--open-cases"]).await.finds(&[]);
    }
    assert!(shop.world.quoin.run(&["export", "--format", "journal"], b"").ok);
    let sums = ["provider", "bank", "provider_fees", "refunds", "disputes", "adjustments"]
        .map(|account| format!("'{account}', round(coalesce(sum({account}), 0), 2)"));
    let sql = format!("SELECT concat_ws(' ', {}) FROM ledger", sums.join(", "));
    shop.world.db.column(&sql).await.remove(0)
}

#[tokio::test]
async fn fees_refunds_and_lost_disputes_come_out_of_the_payout() {
    let shop = shop().await;
    let (refunded, disputed) = (shop.paid().await, shop.paid().await);
    shop.world.refund(&refunded, "INR", "400.00").await;
    shop.notify(&shop.hosted.dispute(&disputed, 100_000, "lost")).await;
    for number in 0..120 {
        let (books, id) = (&mut shop.hosted.inner().books, format!("shop_{number}"));
        books.add(&id, &json!(""), &json!({ "amount": 1000, "currency": "INR" }), Utc::now());
        books.add_attempt(&id, Tried::Taken);
    }
    assert_eq!(
        balances_after_listing(&shop).await,
        "provider 0.00 bank 1579.00 provider_fees 20.00 refunds 400.00 disputes 1000.00 adjustments 0.00"
    );
}

#[tokio::test]
async fn ids_need_differ_only_within_an_order() {
    let shop = shop().await;
    tokio::join!(shop.paid(), shop.paid());
    let number_each_from_one = |page: &mut Value| {
        page["movements"].as_array_mut().unwrap().iter_mut().for_each(|row| row["id"] = "1".into());
    };
    shop.hosted.inner().rewrite = Some(("GET list", Box::new(number_each_from_one)));
    assert!(balances_after_listing(&shop).await.starts_with("provider 0.00 bank 2994.00"));
}

#[tokio::test]
async fn a_listing_that_differs_or_cannot_be_read_never_agrees() {
    let shop = shop().await;
    shop.paid().await;
    let_time_pass(&shop.world).await;
    for (pointer, value, status) in [
        ("/movements/0/amount", json!("1499.49"), 1),
        ("/movements/0/currency", json!("USD"), 1),
        ("/movements/0/reference", Value::Null, 1),
        ("/movements/0/amount", json!(1499.5), 2),
        ("/movements/0/type", json!("sale"), 2),
        ("/movements/0/payout/id", json!("po\u{0}"), 2),
        ("/cursor", json!("0"), 2),
        ("/mode", json!("live"), 2),
    ] {
        falsify(&shop, "GET list", pointer, value);
        let reconciled = reconcile(&shop.world, &[]).await;
        assert_eq!(reconciled.status, status, "{pointer}: {:#}", reconciled.json);
    }
}
