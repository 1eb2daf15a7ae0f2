//! What a provider is handed for one operation, and the rate limits that it keeps to.

use std::{
    num::NonZeroU32,
    sync::{Mutex, PoisonError},
};

use chrono::TimeDelta;
use reqwest::{Method, RequestBuilder, StatusCode};
use secrecy::{ExposeSecret, SecretString};
use sha2::{Digest, Sha256};

use super::Fault;
use crate::{
    ids::ProviderName,
    outbound::{Client, NoReply, Reply},
    state::{Time, Urgency},
    store::{Clock, Draw, Ration, Store},
    text,
};

/// A minute, and a margin for the time that a request takes to arrive.
const LIMIT_SPAN: TimeDelta = TimeDelta::seconds(62);
const LEAST_BURST: u32 = 8;
/// After a 429 that names no time.
pub const USUAL_WAIT: TimeDelta = TimeDelta::seconds(15);
const ANSWER_CHARS_KEPT: usize = 8000;

/// One figure for each kind of call, where a provider has no table of limits.
pub struct Pace {
    scope: String,
    per_minute: NonZeroU32,
}

impl Pace {
    pub fn new(key: &SecretString, per_minute: NonZeroU32) -> Self {
        Self { scope: Limit::scope_of(key), per_minute }
    }

    pub fn limit(&self, call: &Call) -> Option<Limit> {
        Some(self.at(call.urgency))
    }

    pub fn at(&self, urgency: Urgency) -> Limit {
        Limit { scope: self.scope.clone(), per_minute: self.per_minute, urgency }
    }
}

/// A provider's limit on one operation.
pub struct Limit {
    /// What the limit is counted for, such as an account or one transaction.
    pub scope: String,
    pub per_minute: NonZeroU32,
    /// Usually the call's own. One step of it can matter more, or less, than the rest.
    pub urgency: Urgency,
}

impl Limit {
    /// Limits belong to the provider's account, which several providers in the settings may share.
    pub fn scope_of(key: &SecretString) -> String {
        hex::encode(&Sha256::digest(key.expose_secret())[..8])
    }

    /// Every call counts against every level, so each leaves the rest to those above it.
    /// Routine ones are also spread out, so that a burst of them leaves room in that minute.
    pub fn draw(&self, operation: &str) -> Draw {
        let share = |percent: u32| (self.per_minute.get().saturating_mul(percent) / 100).max(1);
        let (most, burst) = match self.urgency {
            Urgency::Routine => (share(50), share(5).max(LEAST_BURST)),
            Urgency::Timely => (share(80), share(80)),
            Urgency::Urgent => (share(100), share(100)),
        };
        let ration = Ration { most, burst, span: LIMIT_SPAN };
        Draw { key: format!("{operation}/{}", self.scope), ration }
    }
}

/// What came of a [`Draw`] that was made ahead of its call.
pub struct Drawn {
    pub key: String,
    pub wait: Option<Time>,
}

pub struct Call<'a> {
    pub(super) provider: &'a ProviderName,
    pub(super) store: &'a Store,
    client: &'a Client,
    clock: &'a Clock,
    pub urgency: Urgency,
    drawn: Mutex<Option<Drawn>>,
    answers: Mutex<Vec<(String, Option<String>)>>,
}

impl<'a> Call<'a> {
    pub fn new(
        provider: &'a ProviderName,
        store: &'a Store,
        client: &'a Client,
        clock: &'a Clock,
        urgency: Urgency,
    ) -> Self {
        Self {
            provider,
            store,
            client,
            clock,
            urgency,
            drawn: Mutex::default(),
            answers: Mutex::default(),
        }
    }

    pub fn having(self, drawn: Option<Drawn>) -> Self {
        Self { drawn: drawn.into(), ..self }
    }

    pub fn now(&self) -> Time {
        self.clock.now()
    }

    pub fn request(&self, method: Method, url: &str) -> RequestBuilder {
        self.client.request(method, url)
    }

    /// Sends within the rate limit. A 429 holds back every instance for as long as it asks.
    pub async fn send(
        &self,
        operation: &'static str,
        limit: Option<Limit>,
        request: RequestBuilder,
    ) -> Result<Reply, Fault> {
        self.send_judging(operation, limit, request, |_| Ok(USUAL_WAIT)).await
    }

    /// `judge` gives the wait for a 429 that names none, or the fault if it is no rate limit.
    pub async fn send_judging(
        &self,
        operation: &'static str,
        limit: Option<Limit>,
        request: RequestBuilder,
        judge: fn(&Reply) -> Result<TimeDelta, Fault>,
    ) -> Result<Reply, Fault> {
        let draw = limit.map(|limit| limit.draw(operation));
        if let Some(draw) = &draw
            && let Some(until) = self.wait_for(draw).await?
        {
            return Err(Fault::Limited { until, imposed: false, in_doubt: false });
        }
        let reply =
            self.client.send(self.provider, operation, request).await.map_err(
                |error| match error {
                    NoReply::Unreachable { .. } => Fault::NotSent(error.to_string()),
                    NoReply::TimedOut | NoReply::Broken => Fault::Unknown(error.to_string()),
                },
            )?;
        let summary =
            format!("Answered {} with HTTP {}", operation.replace('_', " "), reply.status.as_u16());
        let body = text::truncated(&text::storable_bytes(&reply.body), ANSWER_CHARS_KEPT);
        self.answers.lock().unwrap_or_else(PoisonError::into_inner).push((summary, Some(body)));

        if reply.status == StatusCode::TOO_MANY_REQUESTS {
            let until = self.now() + asked_wait(&reply).unwrap_or(judge(&reply)?);
            if let Some(Draw { key, .. }) = &draw {
                self.store.pause_ration(key, until).await?;
            }
            return Err(Fault::Limited { until, imposed: true, in_doubt: false });
        }
        if reply.cut_short {
            return Err(Fault::Unknown("the answer is too large".into()));
        }
        Ok(reply)
    }

    /// A draw that was made ahead serves only the first call, while it is fresh.
    async fn wait_for(&self, draw: &Draw) -> Result<Option<Time>, Fault> {
        let drawn = self.drawn.lock().unwrap_or_else(PoisonError::into_inner).take();
        match drawn.filter(|drawn| drawn.key == draw.key) {
            Some(drawn) => Ok(drawn.wait),
            None => (self.store.draw(draw, self.now()).await)
                .map_err(|error| Fault::NotSent(error.to_string())),
        }
    }

    /// What the provider answered, as summaries and bodies for the payment's history.
    pub fn answers(self) -> Vec<(String, Option<String>)> {
        self.answers.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn asked_wait(reply: &Reply) -> Option<TimeDelta> {
    let seconds = |name| reply.headers.get(name)?.to_str().ok()?.trim().parse::<i64>().ok();
    let asked =
        ["x-ratelimit-retry", "retry-after", "x-ratelimit-reset"].into_iter().filter_map(seconds);
    // A larger figure is a time of day, or a mistake.
    Some(TimeDelta::seconds(asked.filter(|seconds| *seconds <= 3600).max()?.max(1)))
}
