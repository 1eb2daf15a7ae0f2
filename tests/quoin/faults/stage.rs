//! The parties that every story shares, and how a story's messages travel to Quoin.

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use futures_util::future::join_all;
use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use reqwest::RequestBuilder;
use serde_json::Value;
use tokio::{task::JoinSet, time::sleep};

use super::{gateway::Gateway, verdict::Finding};
use crate::support::{
    Seen,
    mishap::Mishaps,
    portal::{Portal, new_id},
};

pub struct Stage {
    pub urls: Vec<String>,
    pub portal: Portal,
    pub gateway: Gateway,
    /// Replies that no fault excuses.
    pub complaints: Mutex<Vec<Finding>>,
}

/// Whoever acts in the story of one purchase.
pub struct Actor {
    pub stage: Arc<Stage>,
    pub rng: StdRng,
    /// No fault may touch this story.
    pub is_spared: bool,
    pub account: &'static str,
    /// Cornerstone's id for the purchase.
    pub purchase: String,
    under_way: JoinSet<()>,
}

impl Actor {
    pub fn new(stage: Arc<Stage>, rng: StdRng, account: &'static str) -> Self {
        let (purchase, under_way) = (new_id(), JoinSet::new());
        Self { stage, rng, is_spared: false, account, purchase, under_way }
    }

    pub fn spare(&mut self, is_spared: bool) {
        self.is_spared = is_spared;
        if is_spared {
            self.stage.portal.books().spared.insert(self.purchase.clone());
        }
        self.let_calls_meet(is_spared.then(|| Box::new(|_: &str| None) as Mishaps));
    }

    /// For this purchase's calls to the provider. `None` leaves them to chance.
    pub fn let_calls_meet(&self, mishaps: Option<Mishaps>) {
        self.stage.gateway.weather(|weather| {
            weather.by_purchase.remove(&self.purchase);
            weather.by_purchase.extend(mishaps.map(|mishaps| (self.purchase.clone(), mishaps)));
        });
    }

    /// Another who acts on the same purchase, at the same time.
    pub fn companion(&mut self) -> Self {
        Self {
            stage: self.stage.clone(),
            rng: StdRng::from_rng(&mut self.rng),
            purchase: self.purchase.clone(),
            under_way: JoinSet::new(),
            ..*self
        }
    }

    pub fn is_unlucky(&mut self, chance: f64) -> bool {
        self.rng.random_bool(chance) && !self.is_spared
    }

    pub async fn pause(&mut self, most_ms: u64) {
        sleep(Duration::from_millis(self.rng.random_range(0..most_ms))).await;
    }

    pub fn any_url(&mut self) -> String {
        self.stage.urls.choose(&mut self.rng).unwrap().clone()
    }

    /// Gives nothing if the instance is away, or says that it is.
    pub fn reply(&self, request: RequestBuilder) -> impl Future<Output = Option<Seen>> + use<> {
        let (stage, purchase) = (self.stage.clone(), self.purchase.clone());
        async move {
            let reply = request.send().await.ok().filter(|reply| reply.status() != 503)?;
            let (status, headers) = (reply.status(), reply.headers().clone());
            if status.as_u16() >= 400 {
                let what = format!("an error page: {status} from {}", reply.url().path());
                stage.complaints.lock().unwrap().push(Finding::about(&purchase, what));
                return None;
            }
            Some(Seen { status, headers, body: reply.text().await.ok()? })
        }
    }

    /// Sends to either instance, or to both at once, until one answers or patience ends.
    pub async fn send(&mut self, request: impl Fn(&str) -> RequestBuilder) -> Option<Seen> {
        for _ in 0..4 {
            let copies = if self.is_unlucky(0.25) { 2 } else { 1 };
            let urls: Vec<_> = self.stage.urls.sample(&mut self.rng, copies).collect();
            let replies = join_all(urls.into_iter().map(|url| self.reply(request(url))));
            if let Some(seen) = replies.await.into_iter().flatten().next() {
                return Some(seen);
            }
            self.pause(200).await;
        }
        None
    }

    /// Drops, repeats and delays a provider's notice, which also reorders it. Only PayConnect's
    /// is retried, and never dropped: nothing else would tell Quoin of its money.
    pub fn notify(&mut self, event: &Value) {
        let insists = self.stage.gateway.payconnect().is_some();
        let copies = if self.is_unlucky(0.5) { 2 * self.rng.random_range(0..2) } else { 1 };
        for _ in 0..copies.max(usize::from(insists)) {
            let most_ms = if self.is_unlucky(0.3) { 6000 } else { 100 };
            let (mut provider, event) = (self.companion(), event.clone());
            self.under_way.spawn(async move {
                loop {
                    provider.pause(most_ms).await;
                    let url = provider.any_url();
                    let reply = provider.reply(provider.stage.gateway.webhook(&url, &event));
                    if reply.await.is_some() || !insists {
                        break;
                    }
                }
            });
        }
    }

    /// Waits for the notices that are still on their way.
    pub async fn finish(self) {
        self.under_way.join_all().await;
    }
}
