//! What a provider says twice, or later takes back, counts once and on its own day.

use chrono::{TimeDelta, Utc};

use super::{age, ago, month_end, read_the_listing, shows};
use crate::support::{
    Shop,
    reconcile::{file, reconcile},
};

const THEN: [i64; 2] = [60, 30];
const SINCE: [i64; 2] = [29, -1];

async fn sold_long_ago() -> (Shop, String) {
    let mut shop = Shop::for_a_clerk("").await;
    let columns = "key_column = 'Id'\namount_column = 'Sum'\nfee_column = 'Fee'\n\
        payout_column = 'UTR'\npayout_date_column = 'Paid'";
    shop.world.reconfigure(&format!("[providers.india.statement]\n{columns}")).await;
    let order = shop.paid().await;
    age(&shop, 40).await;
    (shop, order)
}

async fn state(shop: &Shop, rows: String) {
    let statement = file(format!("Id,Sum,Fee,UTR,Paid\n{rows}\n"));
    let given = format!("--statement=india={}", statement.path().display());
    reconcile(&shop.world, &[&given, "--open-cases", "--from", &ago(45), "--to", &ago(0)]).await;
}

#[tokio::test]
async fn a_statement_that_is_corrected_or_replaced_counts_once() {
    let (shop, order) = sold_long_ago().await;
    let then = async || month_end(&shop.world, THEN).await;
    for row in ["1400.00,12.00,A,", "1502.00,12.00,A,", "1502.00,12.00,B,"] {
        state(&shop, format!("{order},{row}")).await;
    }
    shows(&then().await, &[("Fees", "12.00"), ("In payouts", "1490.00")]);

    shop.cashfree.inner().listing.rewrite =
        Box::new(|rows| rows.iter_mut().for_each(|row| row["cf_settlement_id"] = "null".into()));
    read_the_listing(&shop.world).await;
    shows(&then().await, &[("Fees", "12.00"), ("In payouts", "1490.00")]);
    shop.cashfree.inner().listing.rewrite = Box::new(|_| ());
    read_the_listing(&shop.world).await;
    shows(&then().await, &[("Fees", "10.00"), ("In payouts", "1490.20")]);
}

#[tokio::test]
async fn a_payout_moves_to_its_day_once_that_is_known() {
    let (shop, order) = sold_long_ago().await;
    for day in ["", &ago(20)] {
        state(&shop, format!("{order},1502.00,12.00,A,{day}")).await;
    }
    shows(&month_end(&shop.world, THEN).await, &[("Closing balance", "1490.00")]);
    shows(&month_end(&shop.world, SINCE).await, &[("In payouts", "1490.00")]);
}

#[tokio::test]
async fn money_that_was_withheld_and_given_back_is_in_both_periods() {
    let (shop, order) = sold_long_ago().await;
    shop.notify(&shop.cashfree.dispute(&order, 100_000, "MERCHANT_WON")).await;
    let given_back_at = Utc::now() - TimeDelta::days(10);
    shop.cashfree.inner().listing.rewrite = Box::new(move |rows| {
        rows[2]["event_time"] = given_back_at.to_rfc3339().into();
        for row in &mut rows[1..] {
            (row["payment_service_charge"], row["payment_service_tax"]) = (0.into(), 0.into());
        }
    });
    read_the_listing(&shop.world).await;
    shows(&month_end(&shop.world, THEN).await, &[("Adjustments", "1000.00")]);
    shows(&month_end(&shop.world, SINCE).await, &[("Adjustments", "-1000.00")]);
}
