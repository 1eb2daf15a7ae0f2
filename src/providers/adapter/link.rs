//! Calls an adapter, and remembers how it last described itself.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use reqwest::{Method, StatusCode};
use serde::de::DeserializeOwned;
use tokio::time::Instant;

use super::{
    endpoint::Endpoint,
    protocol::{Answer, Description, Message, Refusal},
};
use crate::{
    providers::{Call, Fault, call::Pace},
    state::{Mode, Order, Time},
};

const DESCRIBE_EVERY: Duration = Duration::from_secs(60);

pub struct Link {
    pub endpoint: Endpoint,
    known: Mutex<Option<Arc<Known>>>,
    /// Held while it is being asked, with how the last asking ended.
    asking: tokio::sync::Mutex<Option<(Instant, Result<(), Fault>)>>,
    /// Until when a 429 holds back each operation that has no stated limit.
    pauses: Mutex<HashMap<&'static str, Time>>,
}

pub struct Known {
    pub mode: Mode,
    pub description: Description,
    due: Instant,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Link {
    pub fn new(endpoint: Endpoint) -> Self {
        Self {
            endpoint,
            known: Mutex::default(),
            asking: Default::default(),
            pauses: Mutex::default(),
        }
    }

    pub fn known(&self) -> Option<Arc<Known>> {
        lock(&self.known).clone()
    }

    pub fn mode(&self) -> Option<Mode> {
        self.known().map(|known| known.mode)
    }

    pub fn is_known_lately(&self) -> bool {
        self.known().is_some_and(|known| Instant::now() < known.due)
    }

    /// All who come during one asking share its result, so a class makes one call.
    pub async fn describe(&self, call: &Call<'_>) -> Result<(), Fault> {
        let came = Instant::now();
        let mut last = self.asking.lock().await;
        if let Some((_, result)) = last.as_ref().filter(|(ended, _)| *ended > came) {
            return result.clone();
        }
        let asked = async {
            let Answer { mode, result } = self.send(call, &Message::new("describe")).await?;
            let description = result.map_err(|why| format!("it refuses to describe itself: {why}"));
            let description = description.and_then(Description::checked).map_err(Fault::Unknown)?;
            let due = Instant::now() + DESCRIBE_EVERY;
            *lock(&self.known) = Some(Known { mode, description, due }.into());
            Ok(())
        };
        let result = asked.await;
        *last = Some((Instant::now(), result.clone()));
        result
    }

    /// An answer in another mode is of other keys, and so proves nothing, even as a refusal.
    pub async fn ask<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        mode: Option<Mode>,
        message: Message,
    ) -> Result<Result<T, Refusal>, Fault> {
        let answer = self.send(call, &message).await?;
        self.notice_mode(answer.mode);
        if mode.is_some_and(|mode| mode != answer.mode) {
            return Err(Fault::Unknown(format!("the adapter has changed to {} mode", answer.mode)));
        }
        Ok(answer.result)
    }

    /// With other keys the rest of its description may have changed too, so that falls due.
    fn notice_mode(&self, mode: Mode) {
        if let Some(known) = lock(&self.known).as_mut().filter(|known| known.mode != mode) {
            let description = known.description.clone();
            *known = Known { mode, description, due: Instant::now() }.into();
        }
    }

    /// For a question, to which a refusal is no answer.
    pub async fn ask_about<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        operation: &'static str,
        order: &Order,
    ) -> Result<T, Fault> {
        let message =
            Message::about(operation, &order.reference).with("id", order.provider_id.clone());
        self.ask(call, order.abilities.mode, message).await?.map_err(|why| match why {
            Refusal::UnknownOrder => Fault::no_such(order, why.cause()),
            _ => Fault::Unknown(why.cause()),
        })
    }

    async fn send<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        message: &Message,
    ) -> Result<Answer<T>, Fault> {
        let Endpoint { keys, .. } = &self.endpoint;
        let (url, operation) = (self.endpoint.url(), message.operation);
        let per_minute = self.known().and_then(|known| known.description.limit(operation));
        let limit = per_minute.and_then(|most| Pace::new(&url.into(), most).limit(call));
        if let Some(&until) = lock(&self.pauses).get(operation).filter(|at| call.now() < **at) {
            return Err(Fault::Limited { until, imposed: false, in_doubt: false });
        }
        let request = keys.sign(call.request(Method::POST, url), &message.text(), call.now());
        let reply = call.send(operation, limit, request).await.inspect_err(|fault| {
            if let (Fault::Limited { until, .. }, None) = (fault, per_minute) {
                lock(&self.pauses).insert(operation, *until);
            }
        })?;
        if reply.status != StatusCode::OK {
            return Err(reply.status.into());
        }
        message.read(&reply.body).map_err(Fault::Unknown)
    }
}

impl Refusal {
    pub fn cause(self) -> String {
        format!("the adapter refused: {self}")
    }
}
