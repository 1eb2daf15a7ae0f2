//! The three books, and the month's end. Every report and statement here is invented.

mod cornerstone;
mod daily;
mod files;
mod month_end;
mod providers;

use crate::support::{Shop, operator::OPERATORS};

async fn shop(account: &str) -> Shop {
    let shop = Shop::with(
        account,
        &format!(
            "calls_per_minute = {{ list_events = 0, get_payments = 0, get_refund = 0 }}\n{}",
            *OPERATORS
        ),
    )
    .await;
    shop.cashfree.inner().books.new_refunds = "SUCCESS";
    shop
}
