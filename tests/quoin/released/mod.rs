//! What each release stored and offered, held against today's executable.
//!
//! `scripts/record-release` makes the folders in `tests/released/`. They are never edited afterwards.

mod interface;
mod record;
mod stored;
mod stories;

use std::{
    fs,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use crate::support::{
    Message,
    cashfree::{Cashfree, books::Books},
    chat::Chat,
    database::Database,
    finzen::{Finzen, Transaction},
    hosted::{self, Hosted, Kind},
    operator::OPERATORS,
    payconnect::PayConnect,
    portal::Portal,
    reconcile::COLUMNS,
    world::settings,
};

fn releases() -> Vec<PathBuf> {
    let folders = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released")).unwrap();
    let folders: Vec<_> = folders.map(|folder| folder.unwrap().path()).collect();
    for release in ["6870114", "17a03d5"] {
        assert!(folders.iter().any(|folder| folder.ends_with(release)));
    }
    folders
}

/// Leaked, since the stand-ins' books borrow their statuses from it.
fn read(folder: &Path, name: &str) -> &'static str {
    fs::read_to_string(folder.join(name)).unwrap().leak()
}

/// What the other parties knew when the release was stopped.
#[derive(Serialize, Deserialize)]
#[serde(bound(deserialize = "'de: 'static"))]
struct Recording {
    stopped_at: chrono::DateTime<chrono::Utc>,
    payment_requests: Vec<Exchange>,
    refund_requests: Vec<Exchange>,
    balances: Vec<Balance>,
    unfinished: Unfinished,
    cashfree: Books,
    telr: Books,
    finzen: Vec<Transaction>,
    #[serde(default)]
    razorpay: hosted::books::Books,
    #[serde(default)]
    hyperswitch: hosted::books::Books,
}

/// A request, and what a repeat of it led to.
#[derive(Serialize, Deserialize)]
struct Exchange {
    account: String,
    request: Message,
    /// The checkout page's token, for a payment.
    token: Option<String>,
    answer: Option<Message>,
}

/// What was left to refund of a paid purchase.
#[derive(Serialize, Deserialize)]
struct Balance {
    account: String,
    reference: String,
    currency: String,
    left: String,
}

#[derive(Serialize, Deserialize)]
struct Unfinished {
    /// An order at Cashfree that can still be paid, and its transaction's `unique_id`.
    order: (String, String),
    /// The `unique_id`s of refund requests that were answered "pending".
    refund_requests: Vec<String>,
    /// The `unique_id` of a success that the portal has not taken.
    webhook: String,
}

/// The portal, and a stand-in for each kind of provider.
struct Parties {
    portal: Portal,
    cashfree: Cashfree,
    telr: Cashfree,
    finzen: Finzen,
    payconnect: PayConnect,
    razorpay: Hosted,
    hyperswitch: Hosted,
    chat: Chat,
}

impl Parties {
    async fn start() -> Self {
        Self {
            portal: Portal::start().await,
            cashfree: Cashfree::start().await,
            telr: Cashfree::start().await,
            finzen: Finzen::start().await,
            payconnect: PayConnect::start().await,
            razorpay: Hosted::start(Kind::Razorpay).await,
            hyperswitch: Hosted::start(Kind::Hyperswitch).await,
            chat: Chat::start().await,
        }
    }

    /// `acme` has Cornerstone's ten minutes. The other two accounts pass theirs in seconds.
    fn settings(&self, db: &Database) -> toml::Table {
        let providers = "providers = ['india', 'gulf', 'upi', 'qrph', 'sandbox', 'link', 'router']";
        let brief = format!("{providers}\nconfirmation_window = '5s'\nunsettled_refund = 'lapse'");
        let changes = format!(
            "server.outbound_timeout = '2s'\n\
             [accounts.acme]\n{providers}\nconfirmation_window = '10m'\n{COLUMNS}\n\
             [accounts.brief]\n{brief}\n[accounts.strict]\n{brief}\nlate_payment = 'refund'\n\
             {}calls_per_minute = {{ get_refund = 0, get_payments = 0, get_disputes = 0 }}\n\
             {}{}{}{}{}{}{}",
            self.cashfree.settings("cashfree"),
            self.telr.settings("telr").replace("india", "gulf"),
            self.finzen.settings(),
            self.payconnect.settings(),
            self.razorpay.settings(),
            self.hyperswitch.settings().replace("link]", "router]"),
            self.chat.settings(),
            *OPERATORS,
        );
        settings(db.url.as_str(), &self.portal.url, &changes)
    }
}
