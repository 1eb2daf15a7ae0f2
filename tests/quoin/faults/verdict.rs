//! Reports a failed run, with what matters most at the very end of the output.

use std::panic::{AssertUnwindSafe, resume_unwind};

use futures_util::FutureExt;

use crate::support::database::Database;

pub struct Finding {
    /// Cornerstone's id, unless it is about the run as a whole.
    pub purchase: Option<String>,
    pub what: String,
}

impl Finding {
    pub fn about(purchase: &str, what: String) -> Self {
        Self { purchase: Some(purchase.into()), what }
    }
}

/// The instances print their logs as a panic unwinds, so its message is given again afterwards.
pub async fn give_last(seed: u64, run: impl Future<Output = ()>) {
    if let Err(panic) = AssertUnwindSafe(run).catch_unwind().await {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        panic!("\n{text}\nTo run it again: QUOIN_FAULT_SEED={seed}");
    }
}

/// Lists the findings, and then gives the first with its payment's history.
pub async fn fail_on(findings: &[Finding], db: &Database) {
    let Some(first) = findings.first() else { return };
    let mut lines: Vec<_> = findings.iter().rev().map(|finding| finding.what.clone()).collect();
    if let Some(purchase) = &first.purchase {
        let history = format!(
            "WITH p AS (SELECT * FROM payments WHERE unique_id = '{purchase}')
             SELECT to_char(extract(epoch FROM at - created_at), '9990.00') || 's ' || line FROM p, LATERAL (
                SELECT at, id, actor || ': ' || summary AS line FROM history WHERE payment = reference
                UNION ALL SELECT opened_at, NULL, 'Case ' || kind || ': ' || detail
                    || coalesce(' Closed: ' || note, '') FROM cases WHERE payment = reference) entries
             ORDER BY at, id"
        );
        lines.push(format!("\nThe history of purchase {purchase}:"));
        lines.extend(db.column(&history).await);
    }
    lines.push(format!("\nThe first of {} findings is {}", findings.len(), first.what));
    // Unlike `panic!`, this prints nothing yet.
    resume_unwind(Box::new(lines.join("\n")));
}
