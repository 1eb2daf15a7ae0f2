//! Records an executable: what it stores, what it answers and what it offers.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use super::{Balance, Exchange, Parties, Recording, interface, stored, stories::Stories};
use crate::support::{
    Message, World, database::Database, operator::Operator, process::Quoin, world::refund_answer,
};

/// Every name that a recording must hold, by the column that stores it.
const NAMES: [(&str, &str); 13] = [
    ("payments.state", "open closing failed held paid too_late"),
    ("orders.state", "creating abandoned payable processing closed paid"),
    ("orders.provider", "sandbox india gulf upi qrph link router"),
    ("refunds.state", "queued sent accepted on_hold manual succeeded failed"),
    ("refunds.origin", "cornerstone late_payment operator provider"),
    ("refund_requests.state", "waiting confirmed refused superseded"),
    ("webhooks.state", "queued delivered cancelled abandoned"),
    (
        "cases.kind",
        "late_payment wrong_amount paid_twice payment_unresolved webhook_undelivered \
         unknown_refund repeated_refund refund_lapsed refund_reversed refund_failed \
         refund_unresolved manual_refund provider_refund odd_notice verification \
         not_captured unknown_payment refund_not_sent refund_on_hold refund_withheld \
         dispute dispute_lost dispute_reversed enrolled_unpaid missing_at_cornerstone \
         missing_at_provider missing_in_quoin books_differ not_reconciled",
    ),
    ("charges.is_extra", "t f"),
    ("disputes.state", "open won lost"),
    ("listed.kind", "charge refund dispute dispute_reversal"),
    ("reconciliations.origin", "daily command"),
    ("signals.activity", "opening asking refunding notices webhooks notifying"),
];

/// Without `QUOIN_RECORDING` it records today's executable into a scratch folder, which keeps the
/// recorder fit for the next release.
#[tokio::test]
#[ignore = "needs pg_dump"]
async fn a_recording_holds_every_state_and_opens_again() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = std::env::var_os("QUOIN_RECORDING").map_or(scratch.path().into(), PathBuf::from);
    record(&folder).await;
    stored::exports_the_same(&folder).await;
    stored::carries_on(&folder).await;
}

async fn record(folder: &Path) {
    let (db, parties) = (Database::new().await, Parties::start().await);
    let quoin = Quoin::start(parties.settings(&db), "info").await;
    let mut world = World { quoin, portal: parties.portal.clone(), db };
    let (payment_requests, refund_requests) = (vec![], vec![]);
    let mut stories =
        Stories { world: &world, parties: &parties, payment_requests, refund_requests };
    let unfinished = stories.play().await;
    let (mut payment_requests, mut refund_requests) = (vec![], vec![]);
    for (account, request) in stories.payment_requests {
        payment_requests.push(repeat_payment(&world, account, request).await);
    }
    for (account, request) in stories.refund_requests {
        refund_requests.push(repeat_refund(&world, account, request).await);
    }
    let (balances, offered) = (balances(&world).await, interface::Interface::of(&world).await);
    // Between two of its tries.
    world.db.wait_for("refunds WHERE state = 'queued' AND check_at > now() + '1s'").await;
    world.quoin.process.kill();

    for (column, names) in NAMES {
        let table = column.split_once('.').unwrap().0;
        let stored = world.db.column(&format!("SELECT {column} FROM {table}")).await;
        for name in names.split_whitespace() {
            assert!(stored.iter().any(|known| known == name), "no {column} is {name}");
        }
    }
    let recording = Recording {
        stopped_at: chrono::Utc::now(),
        payment_requests,
        refund_requests,
        balances,
        unfinished,
        cashfree: parties.cashfree.inner().books.clone(),
        telr: parties.telr.inner().books.clone(),
        finzen: parties.finzen.books().transactions.clone(),
        razorpay: parties.razorpay.inner().books.clone(),
        hyperswitch: parties.hyperswitch.inner().books.clone(),
    };
    for (name, text) in [
        ("database.sql", dump(&world.db)),
        ("export.csv", world.quoin.run(&["export"], b"").out),
        ("parties.json", serde_json::to_string(&recording).unwrap() + "\n"),
        ("interface.json", serde_json::to_string_pretty(&offered).unwrap() + "\n"),
    ] {
        fs::write(folder.join(name), text).unwrap();
    }
}

pub async fn repeat_payment(world: &World, account: &str, request: Message) -> Exchange {
    let learner = world.arrive_at(account, request).await;
    let (token, answer) = (learner.url.rsplit('/').next(), learner.look().await.carried());
    Exchange {
        account: account.into(),
        token: token.map(Into::into),
        answer,
        request: learner.request,
    }
}

pub async fn repeat_refund(world: &World, account: &str, request: Message) -> Exchange {
    let answer = refund_answer(&world.post_refund(account, &request.signed()).await);
    Exchange { account: account.into(), request, token: None, answer: Some(answer) }
}

/// As the console tells an operator.
async fn balances(world: &World) -> Vec<Balance> {
    let operator = Operator::log_in(world, "reading").await;
    let paid = "SELECT concat_ws(' ', account, reference, currency, amount) FROM payments
        WHERE state = 'paid' AND amount > 0 ORDER BY created_at";
    let mut balances = vec![];
    for row in world.db.column(paid).await {
        let [account, reference, currency, amount] =
            row.split(' ').map(String::from).collect::<Vec<_>>().try_into().unwrap();
        let said = operator.get(&format!("/payments/{reference}")).await.texts(".answers dd");
        let left = said[0].split_once(" is left").and_then(|(start, _)| start.rsplit(' ').next());
        balances.push(Balance {
            account,
            reference,
            currency,
            left: left.map_or(amount, Into::into),
        });
    }
    balances
}

/// Plain statements, with none that only psql or one version of Postgres knows.
fn dump(db: &Database) -> String {
    let arguments = ["--inserts", "--no-owner", "--no-privileges", db.url.as_str()];
    let dumped = Command::new("pg_dump").args(arguments).output().expect("pg_dump");
    assert!(dumped.status.success(), "{}", String::from_utf8_lossy(&dumped.stderr));
    let is_noise = |line: &&str| {
        let starts = ["--", "\\restrict", "\\unrestrict", "SET ", "SELECT pg_catalog.set_config"];
        line.is_empty() || starts.iter().any(|start| line.starts_with(start))
    };
    let text = String::from_utf8(dumped.stdout).unwrap();
    // A line inside a quoted value is data, whatever it looks like.
    let mut quoted = false;
    let kept = text.lines().filter(|line| {
        let keep = quoted || !is_noise(line);
        quoted ^=
            keep && !line.trim_start().starts_with("--") && line.matches('\'').count() % 2 == 1;
        keep
    });
    kept.map(|line| format!("{line}\n")).collect()
}
