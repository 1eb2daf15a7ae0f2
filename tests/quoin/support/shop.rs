//! A `World` whose account takes its payments at one stand-in.

use serde_json::Value;

use super::{
    Learner, Message, World,
    cashfree::{self, Cashfree},
    eventually,
    hosted::{self, Hosted, Kind, books::Tried},
    operator::OPERATORS,
};

/// At Cashfree.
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

    /// With operators, refunds that succeed at once, and no limit on reading.
    pub async fn for_a_clerk(account: &str) -> Self {
        let limits = "calls_per_minute = { list_events = 0, get_payments = 0, get_refund = 0 }";
        let shop = Self::with(account, &format!("{limits}\n{}", *OPERATORS)).await;
        shop.cashfree.inner().books.new_refunds = "SUCCESS";
        shop
    }

    pub fn request(&self) -> Message {
        request(&self.world)
    }

    /// A learner who has been handed to Cashfree, and their order.
    pub async fn handed_off(&self) -> (Learner, String) {
        self.world.hand_off(self.request(), cashfree::order_on).await
    }

    /// A paid order, whose id is also the transaction's.
    pub async fn paid(&self) -> String {
        self.paid_for(self.request()).await
    }

    pub async fn paid_for(&self, request: Message) -> String {
        let handed_off = self.world.hand_off(request, cashfree::order_on).await;
        pay(handed_off, |order| self.cashfree.attempt(order, "SUCCESS")).await
    }

    pub async fn notify(&self, event: &Value) {
        cashfree::notify(&self.world.quoin.url, event).await;
    }

    /// Waits until exactly this much of the order has gone back.
    pub async fn wait_for_refunds(&self, order: &str, paise: i64) {
        let reached = async || (self.cashfree.order(order).refunded() == paise).then_some(());
        eventually(("refunds of", paise), reached).await;
    }
}

/// At Razorpay, Hyperswitch or an adapter.
pub struct HostedShop {
    pub world: World,
    pub hosted: Hosted,
}

impl HostedShop {
    /// With further keys for the account and for the provider.
    pub async fn with(kind: Kind, account: &str, provider: &str) -> Self {
        Self::at(Hosted::start(kind).await, account, provider).await
    }

    /// For a stand-in that must be set up before Quoin starts.
    pub async fn at(hosted: Hosted, account: &str, provider: &str) -> Self {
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
        request(&self.world)
    }

    /// A learner who has been sent to the provider's page, and their order.
    pub async fn handed_off(&self) -> (Learner, String) {
        self.world.hand_off(self.request(), hosted::order_on).await
    }

    /// A paid order, whose id is also the transaction's.
    pub async fn paid(&self) -> String {
        self.paid_for(self.request()).await
    }

    pub async fn paid_for(&self, request: Message) -> String {
        let handed_off = self.world.hand_off(request, hosted::order_on).await;
        pay(handed_off, |order| self.hosted.attempt(order, Tried::Taken)).await
    }

    pub async fn notify(&self, event: &Value) {
        self.hosted.notify(&self.world.quoin.url, event).await;
    }

    /// Waits for the refund's final word, by answer or by webhook.
    pub async fn refund_status(&self, order: &str, amount: &str) -> String {
        let answer = self.world.refund(order, "INR", amount).await;
        let heard = async || {
            let said = self.world.portal.heard(answer.id()).pop();
            said.or(Some(answer.status().to_owned()).filter(|status| status != "300"))
        };
        eventually("the refund's end", heard).await
    }
}

fn request(world: &World) -> Message {
    world.request().priced("INR", "1499.50")
}

/// The learner pays by `attempt`, whose webhook is dropped, and comes back.
async fn pay(
    (learner, order): (Learner, String),
    attempt: impl FnOnce(&str) -> Option<Value>,
) -> String {
    attempt(&order);
    assert_eq!(learner.come_back().await.answer().get("transaction_id"), order);
    order
}
