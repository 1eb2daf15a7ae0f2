//! What keeps the ledger whole, whoever writes to the database.

use super::{close, lately, shows};
use crate::support::{
    World, eventually,
    operator::{OPERATORS, Operator},
};

const ENTRIES: &str = "SELECT ledger::text FROM ledger ORDER BY id";

#[tokio::test]
async fn postgres_refuses_an_unbalanced_entry_an_update_and_a_deletion() {
    let world = World::start().await;
    world.purchase().await;
    close(&world, 2);
    let before = world.db.column(ENTRIES).await;
    let unbalanced = "INSERT INTO ledger (account, day, provider_name, currency, kind, reference, provider, sales)
        VALUES ('acme', current_date, 'sandbox', 'USD', 'sale', 'P1', 5, -4.99)";
    for (sql, cause) in [
        (unbalanced, "entry_balances"),
        ("UPDATE ledger SET (provider, sales) = (1, -1)", "never changed or removed"),
        ("DELETE FROM ledger", "never changed or removed"),
        ("TRUNCATE payments CASCADE", "never changed or removed"),
        ("UPDATE closings SET through = through - 1", "never changed or removed"),
        ("DELETE FROM closings", "never changed or removed"),
    ] {
        let refusal = world.db.execute(sql).await.expect_err(sql).to_string();
        assert!(refusal.contains(cause), "{sql}: {refusal}");
    }
    assert!(before.len() == 1 && world.db.column(ENTRIES).await == before);
}

#[tokio::test]
async fn erasure_and_retention_leave_it_whole() {
    let mut world = World::start().await;
    for email in ["asks@example.com", "waits@example.com"] {
        let paid = world.buy(world.request().with("b_email", email)).await;
        world.refund(&paid, "USD", "1.00").await;
    }
    world.outbox_drained().await;
    world.db.age(4000).await;
    let before = world.db.column(ENTRIES).await;
    assert!(world.quoin.run(&["erase", "--email", "asks@example.com"], b"").ok);
    world.quoin.restart().await;
    let is_erased = async || (world.db.count("personal_data").await == 0).then_some(());
    eventually("the retention's erasure", is_erased).await;
    assert!(world.quoin.run(&["export", "--format", "journal"], b"").ok);
    assert!(before.len() == 4 && !before.concat().contains('@'));
    assert_eq!(world.db.column(ENTRIES).await, before);
}

#[tokio::test]
async fn what_an_older_instance_writes_is_posted_and_until_then_no_page_shows_a_part() {
    let world = World::with(&OPERATORS).await;
    let (_, paid) = world.purchase().await;
    world.outbox_drained().await;
    let operator = Operator::log_in(&world, "acting").await;
    let mut busy = world.db.pool.begin().await.unwrap();
    // An older release knows neither the ledger nor `posted_version`.
    let older = format!(
        "INSERT INTO disputes (payment, order_reference, id, state, amount, currency, created_at, stage)
         VALUES ('{paid}', '{paid}', 'd1', 'lost', 30, 'USD', now(), 'chargeback');
         UPDATE payments SET version = version + 1"
    );
    world.quoin.process.signal(nix::sys::signal::SIGSTOP);
    world.db.execute(&older).await.unwrap();
    sqlx::raw_sql("SELECT FROM payments FOR UPDATE").execute(&mut *busy).await.unwrap();
    world.quoin.process.signal(nix::sys::signal::SIGCONT);

    for path in ["", "/month-end?from=2020-01-01", "/entries", "/journal.csv", "/export.xlsx"] {
        let page = operator.get(path).await;
        assert!(
            page.body.contains("still being posted") && !page.body.contains("100.00"),
            "{path}"
        );
        assert_eq!(page.status == 200, !path.contains('.'), "{path}");
    }
    busy.commit().await.unwrap();
    shows(&lately(&world).await, &[("Gross sales", "100.00"), ("Lost disputes", "30.00")]);
}
