//! `quoin reconcile` must find what the audit found, and nothing else.

use std::collections::BTreeSet;

use super::Audit;
use crate::{
    faults::{purchase::Purchase, transaction::rupees, verdict::Finding},
    support::{
        database::Database,
        process::Quoin,
        reconcile::{around_today, file},
    },
};

impl Audit<'_> {
    pub async fn reconciliation(&mut self, purchases: &[Purchase], quoin: &Quoin, db: &Database) {
        db.wait_for("(SELECT FROM payments HAVING max(deadline) < now()) decided").await;
        let enrolled = purchases
            .iter()
            .map(|purchase| &purchase.payment)
            .filter(|payment| payment.counts_as_success(&self.stage.portal));
        let report = file(enrolled.fold("Id,Total\n".to_owned(), |report, paid| {
            report + &format!("{},{}\n", paid.id, rupees(paid.paise))
        }));
        let ([from, to], mut found) = (around_today(), BTreeSet::new());
        let statement = self.stage.gateway.payconnect().map(|own| file(own.statement()));
        let given =
            statement.iter().map(|file| format!("--statement=qrph={}", file.path().display()));
        let given: Vec<_> = given.collect();
        for account in ["acme", "strict"] {
            let mut arguments = vec![
                "reconcile",
                "--open-cases",
                "--format",
                "json",
                "--account",
                account,
                "--from",
                &from,
                "--to",
                &to,
                "--cornerstone",
                report.path().to_str().unwrap(),
            ];
            arguments.extend(given.iter().map(String::as_str));
            let result: serde_json::Value = serde_json::from_str(
                &tokio::task::block_in_place(|| quoin.run(&arguments, b"")).out,
            )
            .unwrap();
            assert!(
                result["books"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .all(|book| book["standing"] == "compared"),
                "{result}"
            );
            for difference in result["differences"].as_array().unwrap() {
                let id = format!(
                    "SELECT unique_id FROM payments WHERE reference = '{}'",
                    difference["reference"].as_str().unwrap()
                );
                found.insert((
                    db.column(&id).await.concat(),
                    difference["kind"].as_str().unwrap().to_owned(),
                ));
            }
        }
        let expected = self
            .unenrolled
            .iter()
            .map(|id| (id.clone(), "missing_at_cornerstone".to_owned()))
            .collect();
        for (id, kind) in found.symmetric_difference(&expected) {
            self.findings.push(Finding::about(
                id,
                format!("the reconciliation and the audit disagree: {id} {kind}"),
            ));
        }
    }
}
