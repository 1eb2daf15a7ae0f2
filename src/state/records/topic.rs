//! The Cornerstone transaction that a webhook reports on.

use serde::Serialize;

use crate::{cornerstone::WebhookEvent, ids::UniqueId};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct WebhookTopic {
    pub event: WebhookEvent,
    pub unique_id: UniqueId,
}
