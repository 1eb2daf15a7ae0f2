//! The journal, for an accounting system.

use std::{collections::BTreeMap, process::Command};

use rust_decimal::Decimal;

use super::{lately, read_the_listing, table};
use crate::support::{
    Shop, World,
    operator::Operator,
    process::{finish, run_with},
    reconcile::file,
};

/// Something in each of the ledger's accounts but `adjustments`.
async fn trading(account: &str) -> Shop {
    let shop = Shop::for_a_clerk(account).await;
    let taxed = || shop.request().with("tax", "228.74");
    shop.world.refund(&shop.paid_for(taxed()).await, "INR", "400.00").await;
    shop.notify(&shop.cashfree.dispute(&shop.paid().await, 50_000, "MERCHANT_LOST")).await;
    read_the_listing(&shop.world).await;
    shop.notify(&shop.cashfree.charge_again(&shop.paid_for(taxed()).await)).await;
    shop
}

fn journal(world: &World, by: &str) -> String {
    let exported = world.quoin.run(&["export", "--format", "journal", "--by", by], b"");
    assert!(exported.ok, "{}", exported.err);
    exported.out
}

/// A debit is positive.
fn sums_by(column: &str, journal: &str) -> BTreeMap<String, Decimal> {
    let mut sums = BTreeMap::<_, Decimal>::new();
    for row in table(journal) {
        let [debit, credit] =
            ["debit", "credit"].map(|side| row[side].parse().unwrap_or(Decimal::ZERO));
        *sums.entry(row[column].clone()).or_default() += debit - credit;
    }
    sums
}

#[tokio::test]
async fn by_day_it_has_the_same_sums_in_fewer_entries_under_the_accounts_own_codes() {
    let shop = trading("ledger_codes = { sales = 4000, bank = '1010 Current account' }").await;
    let [entries, days] = ["entry", "day"].map(|by| journal(&shop.world, by));
    let codes = sums_by("code", &days);
    let mut by_entry = sums_by("code", &entries);
    by_entry.retain(|_, sum| !sum.is_zero());
    assert_eq!(codes, by_entry);
    assert_eq!(
        ["4000", "1010 Current account", "sales_tax"].map(|code| codes[code].to_string()),
        ["-4041.02", "2080.40", "-396.46"]
    );
    let [each_entry, each_day] = [&entries, &days].map(|journal| sums_by("entry", journal));
    assert!(each_entry.values().chain(each_day.values()).all(Decimal::is_zero));
    assert!(each_day.len() < each_entry.len());

    let operator = Operator::log_in(&shop.world, "reading").await;
    let downloaded = operator.get("/journal.csv?by=day").await.body;
    assert_eq!(table(&downloaded), table(&days));
}

#[tokio::test]
async fn a_code_that_a_spreadsheet_would_run_or_an_unknown_account_is_refused() {
    let world = World::start().await;
    for (codes, cause) in [("sales = '=1+1'", "a code begins with"), ("sale = '4000'", "sale")] {
        let mut settings = world.quoin.settings.clone();
        let acme = settings["accounts"]["acme"].as_table_mut().unwrap();
        acme.insert("ledger_codes".into(), toml::Value::Table(codes.parse().unwrap()));
        let refused = run_with(&settings, &["export", "--format", "journal"]);
        assert!(!refused.ok && refused.err.contains(cause), "{}", refused.err);
    }
}

#[tokio::test]
#[ignore = "needs hledger"]
async fn hledger_reads_it_and_has_the_pages_balances() {
    let shop = trading("").await;
    let cells = lately(&shop.world).await.texts("details td");
    let ungrouped = |row: &[String]| format!("{} {} INR", row[0], row[2].replace(',', ""));
    let mut shown: Vec<_> = cells.chunks(3).map(ungrouped).collect();
    shown.sort();
    assert_eq!(shown.len(), 10);
    for by in ["entry", "day"] {
        let journal = file(journal(&shop.world, by));
        let mut hledger = Command::new("hledger");
        hledger.env("LANG", "C.UTF-8").arg(format!("--file=csv:{}", journal.path().display()));
        hledger.arg(concat!("--rules-file=", env!("CARGO_MANIFEST_DIR"), "/config/journal.rules"));
        let read = finish(hledger.args(["balance", "--no-total", "--output-format=csv"]), b"");
        assert!(read.ok, "{}", read.err);
        let rows = table(&read.out).into_iter();
        let mut balances: Vec<_> =
            rows.map(|row| format!("{} {}", row["account"], row["balance"])).collect();
        balances.sort();
        assert_eq!(balances, shown, "by {by}");
    }
}
