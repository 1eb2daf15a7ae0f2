//! The adapter kind, `quoin try-adapter`, and the example.

mod abilities;
mod answers;
mod example;
mod handoffs;
mod listing;
mod modes;
mod notices;
mod outages;
mod refunds;
mod secrets;

use serde_json::Value;

use crate::support::{
    HostedShop as Shop, Learner,
    hosted::{Hosted, Kind, adapter::Setup, books::Refunding},
};

const UNREACHABLE: &str = "We could not start your payment";

/// Its refunds succeed at once.
async fn stand_in(setup: Setup) -> Hosted {
    let hosted = Hosted::start(Kind::Adapter).await;
    hosted.inner().books.adapter = setup;
    hosted.inner().books.new_refunds = Refunding::Done;
    hosted
}

async fn shop_with(setup: Setup) -> Shop {
    Shop::at(stand_in(setup).await, "confirmation_window = '10m'", "").await
}

async fn shop() -> Shop {
    shop_with(Setup::default()).await
}

/// From now on, every answer to `operation` has `value` at `pointer`.
fn falsify(shop: &Shop, operation: &'static str, pointer: &'static str, value: Value) {
    let rewrite = move |answer: &mut Value| {
        answer.pointer_mut(pointer).into_iter().for_each(|place| *place = value.clone());
    };
    shop.hosted.inner().rewrite = Some((operation, Box::new(rewrite)));
}

fn calls(shop: &Shop, operation: &str) -> usize {
    shop.hosted.calls_with(&format!(r#""operation":"{operation}""#))
}

/// Quoin's reference, which is also that of the first order.
async fn reference(shop: &Shop, learner: &Learner) -> String {
    let sql = format!("SELECT reference FROM payments WHERE unique_id = '{}'", learner.id());
    shop.world.db.column(&sql).await.remove(0)
}
