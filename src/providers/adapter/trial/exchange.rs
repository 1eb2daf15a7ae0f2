//! One call and what came of it, kept so that a failure can show both.

use std::time::Duration;

use anyhow::Result;
use chrono::Utc;
use reqwest::{Method, RequestBuilder, StatusCode};
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::{
    outbound::{Client, NoReply, Reply},
    providers::{
        adapter::{
            endpoint::Endpoint,
            protocol::{Id, Message, Refusal},
            signature::Keys,
        },
        call::{USUAL_WAIT, asked_wait},
    },
    state::Mode,
    text,
};

const TIMEOUT: Duration = Duration::from_secs(8);
const MOST_WAITS: usize = 4;
const CHARS_SHOWN: usize = 1000;

pub type Checked<T = ()> = Result<T, Miss>;

pub enum Miss {
    Failed { sent: String, came: String, expected: String },
    Untried(String),
}

pub struct Caller {
    client: Client,
    endpoint: Endpoint,
}

pub struct Exchange {
    message: Message,
    /// What was odd about the call, beside its body.
    manner: &'static str,
    came: Result<Reply, NoReply>,
}

/// An adapter's text must not steer the terminal.
pub fn printable(bytes: &[u8]) -> String {
    text::truncated(&String::from_utf8_lossy(bytes), CHARS_SHOWN).replace(text::is_invisible, " ")
}

impl Caller {
    pub fn new(endpoint: Endpoint) -> Result<Self> {
        Ok(Self { client: Client::new(TIMEOUT)?, endpoint })
    }

    pub fn keys(&self) -> &Keys {
        &self.endpoint.keys
    }

    pub async fn send(&self, message: Message) -> Exchange {
        self.send_oddly(message, "", |request, body| self.keys().sign(request, body, Utc::now()))
            .await
    }

    /// `finish` adds the headers and the body. A rate limit is waited for.
    pub async fn send_oddly(
        &self,
        message: Message,
        manner: &'static str,
        finish: impl Fn(RequestBuilder, &str) -> RequestBuilder,
    ) -> Exchange {
        let mut waits = 0;
        loop {
            let request =
                finish(self.client.request(Method::POST, self.endpoint.url()), &message.text());
            match self.client.send("adapter", message.operation, request).await {
                Ok(reply)
                    if reply.status == StatusCode::TOO_MANY_REQUESTS && waits < MOST_WAITS =>
                {
                    let wait = asked_wait(&reply).unwrap_or(USUAL_WAIT);
                    tokio::time::sleep(wait.to_std().unwrap_or_default()).await;
                    waits += 1;
                }
                came => return Exchange { message, manner, came },
            }
        }
    }
}

impl Exchange {
    pub fn status(&self) -> Option<StatusCode> {
        self.came.as_ref().ok().map(|reply| reply.status)
    }

    /// An error or a silence, which commits an adapter to nothing.
    pub fn is_unknown(&self) -> bool {
        self.status().is_none_or(|status| status.is_server_error())
    }

    pub fn mode(&self) -> Option<Mode> {
        Some(self.message.read::<IgnoredAny>(&self.came.as_ref().ok()?.body).ok()?.mode)
    }

    pub fn miss(&self, expected: impl Into<String>) -> Miss {
        let came = match &self.came {
            Ok(reply) => format!("HTTP {} {}", reply.status.as_u16(), printable(&reply.body)),
            Err(unsent @ NoReply::Unreachable { .. }) => {
                return Miss::Untried(format!("The adapter is not there: {unsent}."));
            }
            Err(silence) => format!("nothing: {silence}"),
        };
        Miss::Failed {
            sent: format!("{} {}", self.message.text(), self.manner),
            came,
            expected: expected.into(),
        }
    }

    pub fn expect(&self, holds: bool, expected: impl Into<String>) -> Checked {
        if holds { Ok(()) } else { Err(self.miss(expected)) }
    }

    /// A result or a refusal, read as Quoin would read it.
    pub fn answer<T: DeserializeOwned>(&self, expected: &str) -> Checked<Result<T, Refusal>> {
        let reply = self.came.as_ref().ok().filter(|reply| reply.status == StatusCode::OK);
        let reply = reply.ok_or_else(|| self.miss(format!("HTTP 200 and {expected}")))?;
        self.expect(!reply.cut_short, "at most 1 MiB")?;
        let answer = self.message.read(&reply.body);
        let answer = answer.map_err(|cause| self.miss(format!("{expected}, but {cause}")))?;
        self.expect(answer.mode == Mode::Test, "the mode `test`, as in the description")?;
        Ok(answer.result)
    }

    pub fn result<T: DeserializeOwned>(&self, expected: &str) -> Checked<T> {
        self.answer(expected)?.map_err(|_| self.miss(expected))
    }

    pub fn expect_refusal(&self, reason: Refusal) -> Checked {
        let expected = format!("the refusal `{reason}`");
        self.expect(self.answer::<IgnoredAny>(&expected)?.err() == Some(reason), expected)
    }

    /// For a drill. `is_true` says whether a result is the one that holds.
    pub fn expect_doubt<T: DeserializeOwned>(&self, is_true: impl Fn(T) -> bool) -> Checked {
        const DOUBT: &str =
            "an HTTP 5xx: after a timeout nothing is known, so this must not be a no";
        if self.is_unknown() && !matches!(self.came, Err(NoReply::Unreachable { .. })) {
            return Ok(());
        }
        self.expect(self.answer(DOUBT).is_ok_and(|answer| answer.is_ok_and(is_true)), DOUBT)?;
        let operation = self.message.operation;
        Err(Miss::Untried(format!(
            "`{operation}` ignored the timeout drill, which the manual describes."
        )))
    }
}

impl Message {
    pub(super) fn drilled(self) -> Self {
        self.with("drill", "timeout")
    }

    /// A call must mean the same with the order's id and without.
    pub(super) fn with_id(self, id: Option<&Id>) -> Self {
        self.with("id", id.map(|id| id.0.as_str()))
    }
}
