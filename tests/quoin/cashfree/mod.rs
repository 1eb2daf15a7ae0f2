//! Cashfree and Telr, against a stand-in that keeps state.

pub mod notices;
mod orders;
mod refunds;

use serde_json::Value;

use crate::support::{
    Learner, Message, Seen, World,
    cashfree::{Cashfree, SECRET, order_on, webhook},
    eventually,
};

pub struct Shop {
    pub world: World,
    pub cashfree: Cashfree,
}

impl Shop {
    /// With further keys for the account and for the provider.
    pub async fn with(account: &str, provider: &str) -> Self {
        let cashfree = Cashfree::start().await;
        let provider = cashfree.settings("cashfree") + provider;
        let changes = format!(
            "providers = ['india']\n{account}\n{provider}\n[server]\noutbound_timeout = '3s'"
        );
        Self { world: World::with(&changes).await, cashfree }
    }

    pub async fn start() -> Self {
        Self::with("", "").await
    }

    pub fn request(&self) -> Message {
        self.world.request().priced("INR", "1499.50")
    }

    /// A learner who has been handed to Cashfree, and their order.
    pub async fn handed_off(&self) -> (Learner, String) {
        let learner = self.world.arrive(self.request()).await;
        let order = order_on(&learner.press("pay").await).unwrap();
        (learner, order)
    }

    /// A paid order, whose id is also the transaction's.
    pub async fn paid(&self) -> String {
        let (learner, order) = self.handed_off().await;
        self.cashfree.attempt(&order, "SUCCESS");
        assert_eq!(learner.come_back().await.answer().get("transaction_id"), order);
        order
    }

    /// Waits until exactly this much of the order has gone back.
    pub async fn wait_for_refunds(&self, order: &str, paise: i64) {
        let reached = async || (self.cashfree.order(order).refunded() == paise).then_some(());
        eventually(("refunds of", paise), reached).await;
    }

    pub async fn notify(&self, event: &Value) {
        let seen = Seen::of(webhook(&self.world.quoin.url, SECRET, event.to_string())).await;
        assert_eq!(seen.status, 200, "{}", seen.body);
    }
}
