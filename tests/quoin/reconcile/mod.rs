//! The three books, and the month's end. Every report and statement here is invented.

pub mod cornerstone;
mod daily;
mod files;
mod month_end;
mod providers;

use std::io::Write;

use chrono::{Days, Utc};
use serde_json::Value;
use tempfile::NamedTempFile;

use crate::{
    cashfree::Shop,
    support::{World, operator::OPERATORS},
};

pub const COLUMNS: &str = "report = { key_column = 'Transaction Code', amount_column = 'Total' }";

pub fn around_today() -> [String; 2] {
    let today = Utc::now().date_naive();
    [today - Days::new(1), today + Days::new(1)].map(|day| day.to_string())
}

pub fn file(bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    file
}

async fn shop(account: &str) -> Shop {
    let shop = Shop::with(
        account,
        &format!(
            "calls_per_minute = {{ list_events = 0, get_payments = 0, get_refund = 0 }}\n{}",
            *OPERATORS
        ),
    )
    .await;
    shop.cashfree.inner().books.new_refunds = "SUCCESS";
    shop
}

/// Until every window has closed.
pub async fn let_time_pass(world: &World) {
    world.outbox_drained().await;
    world.db.shift_times("-900", None).await;
}

#[derive(Debug)]
pub struct Reconciled {
    status: i32,
    /// `kind reference`, in order.
    differences: Vec<String>,
    json: Value,
}

impl Reconciled {
    fn notes(&self) -> String {
        let books = self.json["books"].as_array().unwrap().iter();
        books
            .flat_map(|book| book["notes"].as_array().unwrap())
            .map(|note| note.as_str().unwrap())
            .collect()
    }

    #[track_caller]
    pub fn finds(&self, expected: &[(&str, &str)]) {
        let mut expected: Vec<_> =
            expected.iter().map(|(kind, reference)| format!("{kind} {reference}")).collect();
        expected.sort();
        assert_eq!(
            (&self.differences, self.status),
            (&expected, i32::from(!expected.is_empty())),
            "{:#}",
            self.json
        );
    }

    #[track_caller]
    pub fn could_not_check(&self, cause: &str) {
        assert!(
            self.status == 2 && self.differences.is_empty() && self.notes().contains(cause),
            "{cause}: {:#}",
            self.json
        );
    }
}

pub async fn reconcile(world: &World, more: &[&str]) -> Reconciled {
    let [from, to] = around_today();
    let days = if more.contains(&"--from") { vec![] } else { vec!["--from", &from, "--to", &to] };
    let command = world.quoin.command(
        &[&["reconcile", "--account", "acme", "--format", "json"], &days[..], more].concat(),
    );
    let output = tokio::process::Command::from(command).output().await.unwrap();
    let json: Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    let named = |found: &Value| {
        format!("{} {}", found["kind"].as_str().unwrap(), found["reference"].as_str().unwrap())
    };
    let mut differences: Vec<_> =
        json["differences"].as_array().unwrap().iter().map(named).collect();
    differences.sort();
    Reconciled { status: output.status.code().unwrap(), differences, json }
}

async fn against_report(world: &World, report: impl AsRef<[u8]>) -> Reconciled {
    reconcile(world, &["--cornerstone", file(report).path().to_str().unwrap()]).await
}
