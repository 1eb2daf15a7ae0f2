//! Trouble is what will become cases if nobody acts. It is judged from signals.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use crate::state::Time;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trouble {
    pub kind: TroubleKind,
    /// The provider, account or channel. Empty if it is of the whole service.
    pub subject: String,
    pub since: Time,
    pub cause: String,
    pub ended_at: Option<Time>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum TroubleKind {
    DatabaseDown,
    WorkOverdue,
    WebhooksFailing,
    SignaturesRefused,
    ProviderFailing,
    KeysRefused,
    OutOfAllowance,
    NoticesRefused,
    NoticesMissing,
    ChannelFailing,
}

/// Each is judged apart, so that polls which work cannot hide orders which do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Activity {
    Opening,
    Asking,
    Refunding,
    Probing,
    Allowance,
    Notices,
    PaymentRequests,
    RefundRequests,
    Webhooks,
    Notifying,
}

impl Activity {
    pub const CALLS: [Self; 4] = [Self::Opening, Self::Asking, Self::Refunding, Self::Probing];
}

/// How one activity with one subject has gone lately.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Signal {
    pub subject: String,
    pub activity: Activity,
    pub first_ok_at: Option<Time>,
    pub ok_at: Option<Time>,
    /// Since the last success.
    pub failures: u64,
    pub failing_since: Option<Time>,
    pub failed_at: Option<Time>,
    pub symptom: Option<TroubleKind>,
    pub cause: Option<String>,
}

impl Signal {
    /// A failure that nothing has repeated for this long is forgotten.
    pub const MEMORY: TimeDelta = TimeDelta::hours(1);
    /// No call succeeds at being limited, and whoever waits tries again within a minute.
    pub const ALLOWANCE_MEMORY: TimeDelta = TimeDelta::seconds(90);

    pub fn is_failing(&self, now: Time) -> bool {
        let memory = if self.activity == Activity::Allowance {
            Self::ALLOWANCE_MEMORY
        } else {
            Self::MEMORY
        };
        self.failures > 0 && self.failed_at.is_some_and(|at| now < at + memory)
    }
}

impl TroubleKind {
    /// How many failures in a row make it more than bad luck.
    pub fn least_failures(self) -> u64 {
        if matches!(self, Self::KeysRefused | Self::NoticesRefused | Self::NoticesMissing) {
            1
        } else {
            3
        }
    }

    /// What follows from it, and what to do.
    pub fn advice(self) -> (&'static str, &'static str) {
        match self {
            Self::DatabaseDown => (
                "No payment or refund can be taken or confirmed, and learners who are paying may miss their window. How much is at stake cannot be read until it is back.",
                "Start Postgres, or point database.url at the primary. Quoin then catches up by itself.",
            ),
            Self::WorkOverdue => (
                "Deadlines, polls and webhooks are running late.",
                "Look for a slow or locked database. If it is only busy, add an instance.",
            ),
            Self::WebhooksFailing => (
                "The money at stake has been paid. Cornerstone fails each purchase whose success does not arrive within ten minutes of its start.",
                "Check that the portal is up. If it answers and refuses, check that webhook_url and the Secret Key match its Payment Account. Quoin keeps trying.",
            ),
            Self::SignaturesRefused => (
                "Learners cannot start to pay, or refunds cannot be issued.",
                "Compare the Secret Key, the key maps and the refund headers with the Payment Account. The command quoin explain says why a request is refused.",
            ),
            Self::ProviderFailing => (
                "Learners may be unable to pay through it. At stake are its unfinished payments and refunds, which cannot be confirmed.",
                "Look at the provider's status page and this host's network. Quoin keeps trying, and counts nothing unknown as failed.",
            ),
            Self::KeysRefused => (
                "Learners cannot pay through it. At stake are its unfinished payments and refunds, which cannot be confirmed.",
                "Put the provider's current keys in the settings, try them with quoin check --probe, and restart Quoin.",
            ),
            Self::OutOfAllowance => (
                "Learners and refunds are waiting for the provider's rate limit, and may miss their window.",
                "If it lasts, ask the provider for higher limits, and set calls_per_minute to match.",
            ),
            Self::NoticesRefused => (
                "Payments may be confirmed late or never, and disputes and dashboard refunds go unseen.",
                "Compare the provider's secret in the settings with its dashboard, then have it send the refused notices again.",
            ),
            Self::NoticesMissing => (
                "Payments are still confirmed, by asking. Disputes, dashboard refunds and refunds that fail later go unseen until a reconciliation.",
                "Register the Webhook URL that quoin check prints in the provider's dashboard, with its events, and see there whether deliveries fail.",
            ),
            Self::ChannelFailing => (
                "Its messages are kept, and sent once it works.",
                "Mend its address in the settings, and try it with quoin check --notify.",
            ),
        }
    }
}

impl Trouble {
    pub fn is_same(&self, other: &Self) -> bool {
        (self.kind, &self.subject) == (other.kind, &other.subject)
    }

    pub fn headline(&self) -> String {
        let subject = &self.subject;
        match self.kind {
            TroubleKind::DatabaseDown => "The database is down or read-only".to_owned(),
            TroubleKind::WorkOverdue => "Work is overdue".to_owned(),
            TroubleKind::WebhooksFailing => {
                format!("Webhooks to the portal of account {subject} are failing")
            }
            TroubleKind::SignaturesRefused => {
                format!("Requests to account {subject} fail their signature check")
            }
            TroubleKind::ProviderFailing => format!("Calls to provider {subject} are failing"),
            TroubleKind::KeysRefused => format!("Provider {subject} refuses Quoin's keys"),
            TroubleKind::OutOfAllowance => {
                format!("The rate limit of provider {subject} is used up")
            }
            TroubleKind::NoticesRefused => {
                format!("Notices from provider {subject} are being refused")
            }
            TroubleKind::NoticesMissing => format!("No notices arrive from provider {subject}"),
            TroubleKind::ChannelFailing => format!("Notifications by {subject} are failing"),
        }
    }
}
