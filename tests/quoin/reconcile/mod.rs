//! The three books. Every report and statement here is invented.

mod cornerstone;
mod daily;
mod fetching;
mod files;
mod identity;
mod mapping;
mod providers;

use crate::support::Shop;

async fn shop(account: &str) -> Shop {
    Shop::for_a_clerk(account).await
}
