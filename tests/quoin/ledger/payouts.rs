//! From a line on the bank statement to the sales in it.

use serde_json::json;

use super::{lately, payout_row, read_the_listing, shows, table};
use crate::support::{HostedShop, Seen, Shop, World, cashfree, hosted::Kind, operator::Operator};

async fn found_by(world: &World, bank_reference: &str) -> Seen {
    let operator = Operator::log_in(world, "reading").await;
    let found = operator.get(&format!("/payments?q={bank_reference}")).await;
    operator.get(found.header("location").split_once("/console").unwrap().1).await
}

#[tokio::test]
async fn a_fee_that_the_learner_bears_costs_the_merchant_nothing() {
    let shop = Shop::for_a_clerk("").await;
    let request = shop.request().priced("INR", "1000.00").with("tax", "152.54");
    let (_, paid) = shop.world.hand_off(request, cashfree::order_on).await;
    shop.cashfree.change(&paid, |order| order.surcharge = Some(2360));
    shop.notify(&shop.cashfree.attempt(&paid, "SUCCESS").unwrap()).await;
    shop.cashfree.inner().listing.rewrite = Box::new(|rows| {
        let row = &mut rows[0];
        row["event_settlement_amount"] = json!(1000);
        (row["payment_service_charge"], row["payment_service_tax"]) = (json!(20), json!(3.6));
    });
    read_the_listing(&shop.world).await;
    let page = lately(&shop.world).await;
    shows(&page, &[("Surcharges and offers", "23.60"), ("Fees", "20.00"), ("Net", "1000.00")]);
    shows(&page, &[("In payouts", "1000.00"), ("Not in a known payout", "0.00")]);

    let export = shop.world.quoin.run(&["export"], b"").out;
    assert!(export.lines().next().unwrap().ends_with(",tax,fee,fee_tax,payout,bank_reference"));
    let row = table(&export).remove(0);
    assert_eq!(
        ["reference", "tax", "fee", "fee_tax", "payout", "bank_reference"].map(|name| &*row[name]),
        [&paid, "152.54", "20.00", "3.60", "88", "UTR88"]
    );
}

#[tokio::test]
async fn razorpays_chargeback_and_adjustment_come_out_of_the_payout() {
    let shop = HostedShop::start(Kind::Razorpay).await;
    let request = || shop.request().priced("INR", "1505.39");
    let (disputed, other) = (shop.paid_for(request()).await, shop.paid_for(request()).await);
    shop.notify(&shop.hosted.dispute(&disputed, 100_000, "lost")).await;
    shop.hosted.inner().books.adjustments = vec![7500];
    read_the_listing(&shop.world).await;

    let page = lately(&shop.world).await;
    shows(&page, &[("Lost disputes", "1000.00"), ("Adjustments", "75.00"), ("Net", "1865.00")]);
    shows(&page, &[("In payouts", "1865.00"), ("Closing balance", "0.00")]);
    let payout = found_by(&shop.world, "UTR1").await;
    shows(&payout, &[("Account acme, test money", "1940.00"), ("Adjustments", "-75.00")]);
    shows(&payout, &[("Sent to the bank", "1865.00")]);
    let mut named = payout.texts("[aria-label=Rows] td a");
    named.sort_by_key(|payment| *payment == other);
    assert_eq!(named, [&*disputed, &disputed, &other]);
}

async fn with_a_charge_on_the_payout(foreign: bool) -> Shop {
    let shop = Shop::for_a_clerk("").await;
    shop.paid().await;
    shop.cashfree.inner().listing.rewrite = Box::new(move |rows| {
        let mut whole = payout_row(&rows[0], if foreign { 2950.9 } else { 1460.7 });
        (whole["settlement_charge"], whole["settlement_tax"]) = (json!(25), json!(4.5));
        if foreign {
            let row = rows.push_mut(rows[0].clone());
            (row["order_id"], row["event_id"]) = (json!("shop-17"), json!("17"));
        }
        rows.push(whole);
    });
    read_the_listing(&shop.world).await;
    shop
}

#[tokio::test]
async fn a_charge_on_a_payout_that_is_all_quoins_is_in_the_ledger() {
    let shop = with_a_charge_on_the_payout(false).await;
    let page = lately(&shop.world).await;
    shows(&page, &[("Fees", "35.00"), ("Tax on fees", "6.30"), ("In payouts", "1460.70")]);
    shows(&page, &[("Closing balance", "0.00")]);
    shows(&found_by(&shop.world, "utr88").await, &[("Sent to the bank", "1460.70")]);
}

#[tokio::test]
async fn a_charge_on_a_shared_payout_is_shown_beside_it() {
    let shop = with_a_charge_on_the_payout(true).await;
    let page = lately(&shop.world).await;
    shows(&page, &[("Fees", "10.00"), ("In payouts", "1490.20")]);
    assert_eq!(page.texts("[aria-label=Payouts] td").last().unwrap(), "29.50");
    let payout = found_by(&shop.world, "UTR88").await;
    assert_eq!(payout.texts(".bridge td"), ["1,490.20", "1,490.20", "-25.00", "-4.50", "2,950.90"]);
    shows(&payout, &[("Not Quoin's", "1490.20")]);
    assert!(payout.body.contains("are in no ledger"));
}
