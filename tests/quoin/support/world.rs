//! One Quoin, one database and one portal, as most tests want them.

use toml::{Table, Value};

use super::{
    Learner, Message, Seen,
    database::Database,
    eventually, http,
    portal::{KEY, Portal, refund_request},
    process::{Finished, Quoin},
};

pub struct World {
    pub quoin: Quoin,
    pub portal: Portal,
    pub db: Database,
}

fn merge(base: &mut Table, changes: Table) {
    for (key, change) in changes {
        match (base.get_mut(&key), change) {
            (Some(Value::Table(inner)), Value::Table(change)) => merge(inner, change),
            (_, Value::String(text)) if text == "(unset)" => drop(base.remove(&key)),
            (_, change) => drop(base.insert(key, change)),
        }
    }
}

/// Working settings with `changes` laid over them. Each account starts from the same working
/// values, and `"(unset)"` removes one. The window is long enough never to end within a test.
pub fn settings(database_url: &str, portal_url: &str, changes: &str) -> Table {
    let changes: Table = changes.parse().unwrap();
    let webhook_url = format!("{portal_url}/webhook");
    let account = toml::toml! {
        mode = "test"
        providers = ["sandbox"]
        secret_key = KEY
        success_code = "100"
        pending_code = "300"
        return_hosts = ["127.0.0.1", "portalname.csod.com"]
        webhook_url = webhook_url
        confirmation_window = "2m"
    };
    let mut settings = toml::toml! {
        [server]
        [database]
        url = database_url
        max_connections = 6
        [accounts]
        [providers.sandbox]
        kind = "sandbox"
        delay = "1s"
    };
    let named = changes
        .get("accounts")
        .into_iter()
        .flat_map(|accounts| accounts.as_table().unwrap().keys());
    for name in named.map(String::as_str).chain(["acme"]) {
        settings["accounts"].as_table_mut().unwrap().insert(name.into(), account.clone().into());
    }
    merge(&mut settings, changes);
    settings
}

impl World {
    pub async fn start() -> Self {
        Self::with("").await
    }

    /// With changes to the account `acme`, followed by any other tables.
    pub async fn with(changes: &str) -> Self {
        let (db, portal) = (Database::migrated().await, Portal::start().await);
        let settings =
            settings(db.url.as_str(), &portal.url, &format!("[accounts.acme]\n{changes}"));
        Self { quoin: Quoin::start(settings, "debug").await, portal, db }
    }

    /// Restarts Quoin with further changes, written as for `with`.
    pub async fn reconfigure(&mut self, changes: &str) {
        merge(&mut self.quoin.settings, format!("[accounts.acme]\n{changes}").parse().unwrap());
        self.quoin.restart().await;
    }

    /// As `reconfigure`, with no restart.
    pub async fn reload(&mut self, changes: &str) -> Finished {
        merge(&mut self.quoin.settings, format!("[accounts.acme]\n{changes}").parse().unwrap());
        self.quoin.reload().await
    }

    /// Goes back to the last `db.back_up()`, with Quoin stopped meanwhile.
    pub async fn restore(&mut self) {
        self.quoin.process.kill();
        self.db.restore().await;
        self.quoin.restart().await;
    }

    pub fn url(&self, path: &str) -> String {
        format!("{}{path}", self.quoin.url)
    }

    pub fn request(&self) -> Message {
        self.portal.payment_request()
    }

    pub async fn post_payment(&self, account: &str, form: impl Into<reqwest::Body>) -> Seen {
        Seen::posting(&self.url(&format!("/accounts/{account}/pay")), form).await
    }

    pub async fn get_payment(&self, account: &str, query: &str) -> Seen {
        Seen::at(&self.url(&format!("/accounts/{account}/pay?{query}"))).await
    }

    pub async fn arrive(&self, request: Message) -> Learner {
        self.arrive_at("acme", request).await
    }

    pub async fn arrive_at(&self, account: &str, request: Message) -> Learner {
        let seen = self.post_payment(account, request.signed()).await;
        assert_eq!(seen.status, 303, "{}", seen.texts("dd").concat());
        Learner { request, url: seen.header("location").into() }
    }

    /// A learner who has pressed Pay.
    pub async fn paying(&self, request: Message) -> Learner {
        let learner = self.arrive(request).await;
        learner.press("pay").await;
        learner
    }

    /// A learner who has pressed Pay, and the order that `order_on` finds in what they were shown.
    pub async fn hand_off(
        &self,
        request: Message,
        order_on: fn(&Seen) -> Option<String>,
    ) -> (Learner, String) {
        let learner = self.arrive(request).await;
        let order = order_on(&learner.press("pay").await).expect("an order for every learner");
        (learner, order)
    }

    /// Pays through the sandbox, and gives the transaction's id.
    pub async fn buy(&self, request: Message) -> String {
        self.paying(request).await.press("approve").await.answer().get("transaction_id").into()
    }

    /// Pays USD 100.00 through the sandbox, and gives the learner and the transaction's id.
    pub async fn purchase(&self) -> (Learner, String) {
        let learner = self.paying(self.request()).await;
        let answer = learner.press("approve").await.answer();
        assert_eq!(answer.status(), "100");
        (learner, answer.get("transaction_id").into())
    }

    pub async fn post_refund(&self, account: &str, query: &str) -> Seen {
        Seen::of(http().post(self.url(&format!("/accounts/{account}/refund?{query}")))).await
    }

    pub async fn ask_refund(&self, request: &Message) -> Message {
        refund_answer(&self.post_refund("acme", &request.signed()).await).verified(KEY)
    }

    pub async fn refund(&self, transaction_id: &str, currency: &str, amount: &str) -> Message {
        self.ask_refund(&refund_request(transaction_id, currency, amount)).await
    }

    pub async fn open_cases(&self) -> Vec<String> {
        self.db.column("SELECT kind FROM cases WHERE closed_at IS NULL ORDER BY id").await
    }

    pub async fn case(&self, kind: &str) -> String {
        let sql = format!("SELECT detail FROM cases WHERE kind = '{kind}' AND closed_at IS NULL");
        eventually(&sql, async || self.db.column(&sql).await.pop()).await
    }

    /// Waits until no webhook is queued, so that a test can say which were never sent.
    pub async fn outbox_drained(&self) {
        let queued = "webhooks WHERE state = 'queued'";
        eventually("an empty outbox", async || (self.db.count(queued).await == 0).then_some(()))
            .await;
    }

    /// With a margin, since Quoin's reading of this clock lags by up to a round trip.
    pub async fn deadline_passed(&self, learner: &Learner) {
        self.db
            .wait_for(&format!(
                "payments WHERE unique_id = '{}' AND deadline < now() - interval '0.5s'",
                learner.id()
            ))
            .await;
    }

    pub async fn metrics(&self) -> String {
        Seen::at(&format!("{}/metrics", self.quoin.ops_url)).await.body
    }
}

/// The fields of a refund answer in either format, still signed.
#[track_caller]
pub fn refund_answer(seen: &Seen) -> Message {
    assert_eq!(seen.status, 200, "{}", seen.body);
    match seen.header("content-type") {
        "application/x-www-form-urlencoded" => Message::decode(&seen.body),
        "application/json" => {
            let object: serde_json::Map<_, _> = serde_json::from_str(&seen.body).unwrap();
            Message(
                object
                    .into_iter()
                    .map(|(name, value)| (name, value.as_str().unwrap().into()))
                    .collect(),
            )
        }
        other => panic!("a refund answer of type {other}"),
    }
}
