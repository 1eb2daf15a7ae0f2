//! A release's database opens whole, and its unfinished work is finished.

use std::path::Path;

use rust_decimal::Decimal;

use super::{
    Balance, Parties, Recording, read,
    record::{repeat_payment, repeat_refund},
    releases,
};
use crate::support::{
    World,
    database::Database,
    mishap::Mishap,
    operator::Operator,
    portal::{KEY, refund_request},
    process::{Quoin, run_with},
    world::refund_answer,
};

#[tokio::test]
async fn each_releases_database_exports_the_same_cells() {
    for folder in releases() {
        exports_the_same(&folder).await;
    }
}

#[tokio::test]
async fn each_releases_database_gives_the_same_answers_and_its_work_is_finished() {
    for folder in releases() {
        carries_on(&folder).await;
    }
}

/// By account, day, currency and kind.
const MOVED_IN_THE_RECORDS: &str = "SELECT concat_ws(' ', account, at::date, currency, kind, trim_scale(sum(amount))) FROM (
        SELECT account, p.created_at AS at, paid_currency AS currency, 'gross' AS kind, paid_amount + coalesce(
            (SELECT sum(surplus) FROM charges WHERE order_reference = o.reference), 0) AS amount
        FROM orders o JOIN payments p ON p.reference = payment WHERE o.state = 'paid'
        UNION ALL SELECT account, r.created_at, r.currency, 'refund', r.amount
        FROM refunds r JOIN payments p ON p.reference = payment WHERE r.state = 'succeeded'
        UNION ALL SELECT account, d.created_at, d.currency, 'dispute', d.amount
        FROM disputes d JOIN payments p ON p.reference = payment WHERE d.state = 'lost'
    ) moved GROUP BY account, at::date, currency, kind ORDER BY 1";
const MOVED_IN_THE_LEDGER: &str = "SELECT concat_ws(' ', account, day, currency, figure,
        trim_scale(abs(sum(sales + sales_tax + owed_back + refunds + disputes))))
    FROM ledger, regexp_replace(kind, '.*sale', 'gross') figure WHERE figure IN ('gross', 'refund', 'dispute')
    GROUP BY account, day, currency, figure ORDER BY 1";

#[tokio::test]
async fn each_releases_ledger_has_its_records_gross_refunds_and_lost_disputes() {
    let mut kinds = String::new();
    for folder in releases() {
        let (db, mut settings) = migrated(&folder).await;
        settings["server"].as_table_mut().unwrap().insert("time_zone".into(), "UTC".into());
        let recorded =
            db.column(&format!("SET LOCAL time zone 'UTC'; {MOVED_IN_THE_RECORDS}")).await;
        for _ in 0..2 {
            assert!(run_with(&settings, &["export", "--format", "journal"]).ok);
            assert_eq!(db.column(MOVED_IN_THE_LEDGER).await, recorded, "{folder:?}");
            db.execute("INSERT INTO unposted (payment) SELECT reference FROM payments")
                .await
                .unwrap();
        }
        kinds += &recorded.concat();
    }
    assert!(["gross", "refund", "dispute"].iter().all(|kind| kinds.contains(kind)));
}

async fn restore(folder: &Path) -> Database {
    let db = Database::new().await;
    db.execute(read(folder, "database.sql")).await.unwrap();
    db
}

async fn migrated(folder: &Path) -> (Database, toml::Table) {
    let db = restore(folder).await;
    let mut settings = Parties::start().await.settings(&db);
    settings["server"]
        .as_table_mut()
        .unwrap()
        .insert("public_url".into(), "http://127.0.0.1".into());
    let migrated = run_with(&settings, &["migrate"]);
    assert!(migrated.ok, "{}", migrated.err);
    (db, settings)
}

pub async fn exports_the_same(folder: &Path) {
    let (_db, settings) = migrated(folder).await;
    let cells = |text: &str| -> Vec<Vec<String>> {
        let mut rows = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
        rows.deserialize().map(Result::unwrap).collect()
    };
    let (then, now) =
        (cells(read(folder, "export.csv")), cells(&run_with(&settings, &["export"]).out));
    assert_eq!(now.len(), then.len());
    for (now, then) in now.iter().zip(then) {
        // New columns go at the end.
        assert_eq!(now[..then.len()], then);
    }
}

pub async fn carries_on(folder: &Path) {
    let recording: Recording = serde_json::from_str(read(folder, "parties.json")).unwrap();
    let (db, parties) = (restore(folder).await, Parties::start().await);
    // As if the release had stopped just now.
    let since = chrono::Utc::now() - recording.stopped_at;
    db.shift_times(&since.as_seconds_f64().to_string(), None).await;
    parties.finzen.books().transactions = recording.finzen;
    parties.razorpay.inner().books = recording.razorpay;
    parties.hyperswitch.inner().books = recording.hyperswitch;
    let cashfrees = [(&parties.cashfree, recording.cashfree), (&parties.telr, recording.telr)];
    let cashfrees = cashfrees.map(|(stand_in, books)| {
        stand_in.inner().books = books;
        stand_in.suffer("POST", Mishap::ServerError);
        stand_in
    });
    let quoin = Quoin::start(parties.settings(&db), "info").await;
    let world = World { quoin, portal: parties.portal.clone(), db };

    every_page_opens(&world).await;
    for then in recording.payment_requests {
        let now = repeat_payment(&world, &then.account, then.request).await;
        assert_eq!((now.token, now.answer), (then.token, then.answer));
    }
    for then in recording.refund_requests {
        assert_eq!(repeat_refund(&world, &then.account, then.request).await.answer, then.answer);
    }

    for stand_in in cashfrees {
        stand_in.recover();
        let books = &mut stand_in.inner().books;
        books.new_refunds = "SUCCESS";
        let refunds = books.orders.values_mut().flat_map(|order| &mut order.refunds);
        refunds.filter(|refund| refund.status == "PENDING").for_each(|r| r.status = "SUCCESS");
    }
    let unfinished = recording.unfinished;
    parties.cashfree.attempt(&unfinished.order.0, "SUCCESS");
    for id in unfinished.refund_requests.iter().chain([&unfinished.order.1, &unfinished.webhook]) {
        world.portal.webhook(id, "100").await;
    }
    for balance in &recording.balances {
        exactly_this_is_left(&world, balance).await;
    }
    assert!(!world.quoin.process.log().contains("refused a statement"));
}

/// Between them, these pages read every stored name.
async fn every_page_opens(world: &World) {
    let operator = Operator::log_in(world, "acting").await;
    let lists = "/payments /cases /cases?closed=true /settlements /verifications /messages \
        /reconciliation /month-end ";
    let payments = world.db.column("SELECT '/payments/' || reference FROM payments").await;
    for path in lists.split(' ').chain(payments.iter().map(String::as_str)) {
        assert_eq!(operator.get(path).await.status, 200, "{path}");
    }
}

async fn exactly_this_is_left(world: &World, balance: &Balance) {
    let Balance { account, reference, currency, left } = balance;
    let refund = async |amount: &str| {
        let request = refund_request(reference, currency, amount).signed();
        refund_answer(&world.post_refund(account, &request).await).verified(KEY)
    };
    let more = left.parse::<Decimal>().unwrap() + Decimal::new(1, 2);
    let refused = refund(&more.to_string()).await;
    assert_eq!(
        refused.get("error_msg"),
        "The amount is more than is left to refund",
        "{reference}"
    );
    assert_ne!(refund(left).await.status(), "101", "{reference}");
}
