//! Sends a request to Cashfree, and sorts its answer by what it proves.

use reqwest::{Method, StatusCode, header::CONTENT_TYPE};
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use sha2::{Digest, Sha256};

use super::Environment;
use crate::{
    config::WebUrl,
    providers::{Call, Fault, call::Limit, json::Listed},
    state::{Order, Urgency},
    text,
};

pub struct Api {
    pub url: WebUrl,
    pub version: String,
    pub client_id: SecretString,
    pub client_secret: SecretString,
    pub environment: Environment,
    pub limits: CallsPerMinute,
}

/// For an account whose limits Cashfree has changed. Zero means none.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CallsPerMinute {
    create_order: Option<u32>,
    get_order: Option<u32>,
    get_payments: Option<u32>,
    terminate_order: Option<u32>,
    create_refund: Option<u32>,
    get_refund: Option<u32>,
    get_disputes: Option<u32>,
    list_events: Option<u32>,
}

#[derive(Clone, Copy, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Operation {
    CreateOrder,
    GetOrder,
    /// Of an order that is paid: its learner is waiting, whoever asks.
    #[strum(serialize = "get_payments")]
    GetCharges,
    /// The same, once its money is booked.
    #[strum(serialize = "get_payments")]
    GetFurtherCharges,
    /// Of an order that is not paid. All three share a tight limit.
    #[strum(serialize = "get_payments")]
    GetAttempts,
    TerminateOrder,
    CreateRefund,
    GetRefund,
    GetDisputes,
    ListEvents,
    Probe,
}

/// Cashfree's own "no", as opposed to a proxy's error page.
#[derive(Debug)]
pub struct Rejection {
    pub status: StatusCode,
    pub code: String,
    /// Its code and message, in lower case. They stay out of logs.
    pub words: String,
}

impl Rejection {
    pub fn is_not_found(&self) -> bool {
        self.status == StatusCode::NOT_FOUND || self.code.ends_with("_not_found")
    }

    /// It may mean only that an earlier try got there first.
    pub fn may_be_duplicate(&self) -> bool {
        [StatusCode::CONFLICT, StatusCode::UNPROCESSABLE_ENTITY].contains(&self.status)
            || self.code.ends_with("_already_exists")
            || self.code == "refund_id_invalid"
    }

    pub fn refused(self) -> Fault {
        Fault::Refused(self.to_string())
    }

    pub fn unknown(self) -> Fault {
        Fault::Unknown(self.to_string())
    }
}

impl std::fmt::Display for Rejection {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "HTTP {} {}", self.status.as_u16(), self.code)
    }
}

#[derive(Deserialize)]
struct ErrorBody {
    code: Option<String>,
    #[serde(rename = "type")]
    kind: Option<String>,
    message: Option<serde_json::Value>,
}

pub type Answer<T> = Result<Result<T, Rejection>, Fault>;

impl Api {
    pub async fn get<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        operation: Operation,
        path: &str,
    ) -> Answer<T> {
        self.send(call, operation, call.request(Method::GET, &self.url.join(path))).await
    }

    /// One of an order's lists. Cashfree may answer "not found" for an empty one.
    pub async fn list<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        operation: Operation,
        order: &Order,
        part: &str,
    ) -> Result<Vec<T>, Fault> {
        match self.get(call, operation, &format!("/orders/{}/{part}", order.reference)).await? {
            Ok(Listed(entities)) => Ok(entities),
            Err(rejection) if rejection.is_not_found() => {
                self.expect(call, order).await.map(|()| Vec::new())
            }
            Err(rejection) => Err(rejection.refused()),
        }
    }

    pub async fn patch<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        operation: Operation,
        path: &str,
        body: &'static str,
    ) -> Answer<T> {
        let request = call.request(Method::PATCH, &self.url.join(path));
        self.send(call, operation, request.header(CONTENT_TYPE, "application/json").body(body))
            .await
    }

    /// With no idempotency key, which could bring back a stale page.
    pub async fn query<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        operation: Operation,
        path: &str,
        body: String,
    ) -> Answer<T> {
        let request = call.request(Method::POST, &self.url.join(path));
        self.send(call, operation, request.header(CONTENT_TYPE, "application/json").body(body))
            .await
    }

    /// Cashfree replays the first answer to an idempotency key, even a 500. So each `attempt` has
    /// a key of its own, and callers make a new attempt only after finding nothing by their id.
    pub async fn post<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        operation: Operation,
        path: &str,
        body: &impl Serialize,
        attempt: u32,
    ) -> Answer<T> {
        let body = serde_json::to_vec(body).map_err(|error| Fault::NotSent(error.to_string()))?;
        let digest =
            Sha256::new().chain_update(&body).chain_update(attempt.to_be_bytes()).finalize();
        let key = uuid::Builder::from_random_bytes(std::array::from_fn(|place| digest[place]))
            .into_uuid();
        let request = (call.request(Method::POST, &self.url.join(path)))
            .header(CONTENT_TYPE, "application/json")
            .header("x-idempotency-key", key.to_string())
            .body(body);
        self.send(call, operation, request).await
    }

    async fn send<T: DeserializeOwned>(
        &self,
        call: &Call<'_>,
        operation: Operation,
        request: reqwest::RequestBuilder,
    ) -> Answer<T> {
        let request = request
            .header("x-api-version", &self.version)
            .header("x-client-id", self.client_id.expose_secret())
            .header("x-client-secret", self.client_secret.expose_secret());
        let reply =
            call.send(operation.into(), self.limit(call.urgency, operation), request).await?;
        let status = reply.status;
        let unclear = || Fault::from(status);
        if status.is_success() {
            return serde_json::from_slice(&reply.body).map(Ok).map_err(|_| unclear());
        }
        let error: ErrorBody = serde_json::from_slice(&reply.body).map_err(|_| unclear())?;
        let code =
            error.code.or(error.kind).filter(|code| text::is_id(code)).ok_or_else(unclear)?;
        let words = format!("{code} {}", error.message.unwrap_or_default()).to_lowercase();
        let rejection = Rejection { status, code, words };
        match status.as_u16() {
            400 | 404 | 409 | 422 => Ok(Err(rejection)),
            403 if matches!(operation, Operation::GetDisputes) => Ok(Err(rejection)),
            401 => Err(Fault::KeysRefused(format!(
                "{rejection}: check client_id, client_secret and environment"
            ))),
            _ => Err(rejection.unknown()),
        }
    }

    pub fn limit(&self, urgency: Urgency, operation: Operation) -> Option<Limit> {
        let (set, production, sandbox) = match operation {
            Operation::CreateOrder => (self.limits.create_order, 200, 30),
            Operation::GetOrder => (self.limits.get_order, 400, 60),
            Operation::GetCharges | Operation::GetFurtherCharges | Operation::GetAttempts => {
                (self.limits.get_payments, 100, 30)
            }
            // None is published, so it borrows that of creating.
            Operation::TerminateOrder => (self.limits.terminate_order, 200, 30),
            Operation::CreateRefund => (self.limits.create_refund, 100, 30),
            Operation::GetRefund => (self.limits.get_refund, 30, 30),
            // None is published, so it borrows the lowest.
            Operation::GetDisputes => (self.limits.get_disputes, 30, 30),
            Operation::ListEvents => (self.limits.list_events, 30, 20),
            // It is rare, and must work with no database.
            Operation::Probe => return None,
        };
        let published =
            if self.environment == Environment::Production { production } else { sandbox };
        let urgency = match operation {
            Operation::GetCharges => Urgency::Urgent,
            Operation::GetFurtherCharges => Urgency::Timely,
            Operation::GetAttempts => Urgency::Routine,
            _ => urgency,
        };
        Some(Limit {
            scope: Limit::scope_of(&self.client_id),
            per_minute: set.unwrap_or(published).try_into().ok()?,
            urgency,
        })
    }
}
