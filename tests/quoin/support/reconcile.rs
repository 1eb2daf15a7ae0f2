//! Reconciling, by the command and in the console.

use std::io::Write;

use chrono::{Days, Utc};
use serde_json::Value;
use tempfile::NamedTempFile;

use super::{Seen, World, eventually, http, operator::Operator};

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

/// Until every window has closed, and the worker has caught up with that.
pub async fn let_time_pass(world: &World) {
    world.outbox_drained().await;
    world.db.shift_times("-900", None).await;
    let due = "orders WHERE check_at <= now()";
    eventually("the polls that came due", async || (world.db.count(due).await == 0).then_some(()))
        .await;
}

#[derive(Debug)]
pub struct Reconciled {
    pub status: i32,
    /// `kind reference`, in order.
    differences: Vec<String>,
    pub json: Value,
}

impl Reconciled {
    /// Such as `200.00 differences -100.00 = 100.00`, for the book at that place.
    pub fn bridge(&self, book: usize, flow: &str) -> String {
        let mut bridges = self.json["books"][book]["bridges"].as_array().unwrap().iter();
        let bridge = bridges.find(|bridge| bridge["flow"] == flow).unwrap();
        let items = bridge["items"].as_array().unwrap().iter();
        let items: String =
            items.map(|item| format!(" {} {}", item["reason"], item["amount"])).collect();
        format!("{}{items} = {}", bridge["in_quoin"], bridge["theirs"]).replace('"', "")
    }

    pub fn notes(&self) -> String {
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

pub async fn against_report(world: &World, report: impl AsRef<[u8]>) -> Reconciled {
    reconcile(world, &["--cornerstone", file(report).path().to_str().unwrap()]).await
}

pub async fn upload(operator: &Operator, account: &str, report: &str) -> Seen {
    let ([from, to], token) =
        (around_today(), operator.get("").await.attributes("[name=token]", "value").remove(0));
    let fields = [
        ("token", &*token),
        ("account", account),
        ("from", &from),
        ("to", &to),
        ("source", ""),
        ("open_cases", "true"),
    ];
    let part = |head: &str, value: &str| {
        format!("--b\r\nContent-Disposition: form-data; name={head}\r\n\r\n{value}\r\n")
    };
    let body = fields.map(|(name, value)| part(&format!("\"{name}\""), value)).concat()
        + &part("\"file\"; filename=\"r.csv\"", report)
        + "--b--\r\n";
    let post = http()
        .post(format!("{}/reconciliation", operator.console))
        .header("cookie", &operator.cookie);
    Seen::of(post.header("content-type", "multipart/form-data; boundary=b").body(body)).await
}
