//! Razorpay and Hyperswitch, against stand-ins that keep state.

mod both;
mod hyperswitch;
mod razorpay;

use serde_json::Value;

use crate::support::{
    Learner, Message, Seen, World, eventually,
    hosted::{Hosted, Kind, SECRET, books::Tried, order_on},
    operator::OPERATORS,
};

pub struct Shop {
    pub world: World,
    pub hosted: Hosted,
}

impl Shop {
    /// With further keys for the account and for the provider.
    pub async fn with(kind: Kind, account: &str, provider: &str) -> Self {
        let hosted = Hosted::start(kind).await;
        let changes = format!(
            "providers = ['link']\n{account}\n{}{provider}\n{}",
            hosted.settings(),
            *OPERATORS
        );
        Self { world: World::with(&changes).await, hosted }
    }

    pub async fn start(kind: Kind) -> Self {
        Self::with(kind, "", "").await
    }

    pub fn request(&self) -> Message {
        self.world.request().priced("INR", "1499.50")
    }

    /// A learner who has been sent to the provider's page, and their order.
    async fn handed_off(&self) -> (Learner, String) {
        let learner = self.world.arrive(self.request()).await;
        let order = order_on(&learner.press("pay").await).unwrap();
        (learner, order)
    }

    /// A paid order, whose id is also the transaction's.
    async fn paid(&self) -> String {
        let (learner, order) = self.handed_off().await;
        self.hosted.attempt(&order, Tried::Taken);
        assert_eq!(learner.come_back().await.answer().get("transaction_id"), order);
        order
    }

    async fn notify(&self, event: &Value) {
        let seen =
            Seen::of(self.hosted.webhook(&self.world.quoin.url, SECRET, event.to_string())).await;
        assert_eq!(seen.status, 200, "{}", seen.body);
    }

    /// Waits for the refund's final word, by answer or by webhook.
    async fn refund_status(&self, order: &str, amount: &str) -> String {
        let answer = self.world.refund(order, "INR", amount).await;
        let heard = async || {
            let said = self.world.portal.heard(answer.id()).pop();
            said.or(Some(answer.status().to_owned()).filter(|status| status != "300"))
        };
        eventually("the refund's end", heard).await
    }
}
