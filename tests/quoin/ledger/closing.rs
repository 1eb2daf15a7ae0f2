//! A closed period never changes, and later news of it goes to the open one.

use super::{age, ago, close, month_end, read_the_listing, shows};
use crate::support::{
    Seen, Shop, World,
    operator::{OPERATORS, Operator},
    reconcile::{COLUMNS, file, reconcile},
};

const CLOSED: [i64; 2] = [60, 30];
const OPEN: [i64; 2] = [29, -1];

async fn closed_figures(world: &World) -> Vec<String> {
    month_end(world, CLOSED).await.texts("section td")
}

#[tokio::test]
async fn a_dispute_and_a_refund_that_end_after_closing_are_in_the_next_period() {
    let shop = Shop::for_a_clerk("").await;
    let disputed = shop.paid_for(shop.request().priced("INR", "125000.00")).await;
    shop.notify(&shop.cashfree.dispute(&disputed, 12_500_000, "CREATED")).await;
    shop.cashfree.inner().books.new_refunds = "PENDING";
    let refunded = shop.paid().await;
    shop.world.refund(&refunded, "INR", "400.00").await;
    age(&shop, 40).await;

    let said = close(&shop.world, 30);
    for line in [
        "Pending refunds: 1, over INR 400.00.",
        "Open disputes: 1, over INR 125000.00.",
        "Sales with an unknown fee: 2, in INR at india.",
        &format!("Days not reconciled with india: {} to {}.", ago(40), ago(30)),
    ] {
        assert!(said.contains(line), "{line} in {said}");
    }
    let before = closed_figures(&shop.world).await;
    shop.notify(&shop.cashfree.dispute(&disputed, 12_500_000, "MERCHANT_LOST")).await;
    let refund = shop.cashfree.order(&refunded).refunds.remove(0).id;
    shop.notify(&shop.cashfree.settle_refund(&refunded, &refund, "SUCCESS")).await;

    assert_eq!(closed_figures(&shop.world).await, before);
    shows(&month_end(&shop.world, CLOSED).await, &[("Before fees", "126499.50")]);
    let open = month_end(&shop.world, OPEN).await;
    shows(&open, &[("Gross sales", "0.00"), ("Lost disputes", "125000.00"), ("Refunds", "400.00")]);
}

#[tokio::test]
async fn a_late_fee_is_a_correction_that_names_its_period() {
    let mut shop = Shop::for_a_clerk("").await;
    shop.paid().await;
    age(&shop, 40).await;
    close(&shop.world, 30);
    let before = closed_figures(&shop.world).await;
    shop.world.reconfigure("[server]\ntime_zone = 'Pacific/Kiritimati'").await;
    read_the_listing(&shop.world).await;

    assert_eq!(closed_figures(&shop.world).await, before);
    let open = month_end(&shop.world, OPEN).await;
    shows(&open, &[("Fees", "10.00"), ("In payouts", "1490.20"), ("Closing balance", "0.00")]);
    shows(&month_end(&shop.world, [90, -1]).await, &[("Fees", "10.00"), ("Net", "1490.20")]);
    let month = ago(40).parse::<chrono::NaiveDate>().unwrap().format("%B %Y");
    assert!(open.texts("p.notice").concat().contains(&format!("concerns closed days of {month}")));
    let link = open.attributes("p.notice a", "href").remove(0);
    let operator = Operator::log_in(&shop.world, "reading").await;
    let entries = operator.get(link.split_once("/console").unwrap().1).await;
    assert!(entries.texts("td .badge").contains(&format!("concerns {}", ago(40))));
}

#[tokio::test]
async fn nothing_is_still_open_only_once_both_books_are_compared() {
    let shop = Shop::for_a_clerk(COLUMNS).await;
    let paid = shop.paid().await;
    age(&shop, 3).await;
    let through = ago(1);
    let review =
        || shop.world.quoin.run(&["close", "--account=acme", "--through", &through], b"n\n");
    read_the_listing(&shop.world).await;
    let said = review().out;
    assert!(said.contains("not reconciled with Cornerstone") && !said.contains("india"), "{said}");

    let report = file(format!("Transaction Code,Total\n{paid},1499.50\n"));
    let (from, report) = (ago(3), report.path().to_str().unwrap());
    let both = ["--open-cases", "--from", &from, "--to", &through, "--cornerstone", report];
    reconcile(&shop.world, &both).await.finds(&[]);
    let declined = review();
    assert!(declined.out.contains("Nothing is still open."), "{}", declined.out);
    assert!(!declined.ok && declined.err.contains("nothing was closed"));
    assert_eq!(shop.world.db.count("closings").await, 0);
}

#[tokio::test]
async fn the_command_closes_only_days_that_have_ended_and_are_open() {
    let world = World::start().await;
    let run = |account, days| {
        world.quoin.run(&["close", "--account", account, "--through", &ago(days), "--yes"], b"")
    };
    assert!(run("acme", -1).err.contains("only a day that has ended"));
    assert!(run("acne", 5).err.contains("there is no account acne"));
    assert!(run("acme", 5).ok);
    let (again, earlier) = (run("acme", 5), run("acme", 6));
    assert!(again.ok && again.out.contains("Nothing changed"));
    assert!(!earlier.ok && earlier.err.contains(&format!("already closed through {}", ago(5))));
    assert_eq!(world.db.count("closings WHERE closed_by LIKE '_% on the command line'").await, 1);
}

#[tokio::test]
async fn only_an_acting_operator_has_the_button_and_is_named() {
    let world = World::with(&OPERATORS).await;
    let (acting, reading) =
        tokio::join!(Operator::log_in(&world, "acting"), Operator::log_in(&world, "reading"));
    assert!(reading.get("/month-end").await.attributes("li a.button", "href").is_empty());
    let link = acting.get("/month-end").await.attributes("li a.button", "href").remove(0);
    let path = link.split_once("/console").unwrap().1;
    let form = acting.form(path, "Close through").await.unwrap();
    let token = reading.get("").await.attributes("[name=token]", "value").remove(0);
    let theirs = Seen::of(reading.request(&form.clone().with("token", &token))).await;
    assert_eq!([reading.get(path).await.status, theirs.status], [403, 403]);

    acting.double_click(&form).await;
    let standing = reading.get("/month-end").await.texts("li span").concat();
    assert!(standing.starts_with("Closed through") && standing.contains("acting"), "{standing}");
}

#[tokio::test]
async fn closing_waits_for_an_entry_that_is_being_written() {
    let world = World::start().await;
    let mut writing = world.db.pool.begin().await.unwrap();
    let entry = "INSERT INTO ledger (account, day, provider_name, currency, kind, reference, provider, sales)
        VALUES ('acme', current_date - 9, 'sandbox', 'USD', 'sale', 'P1', 5, -5)";
    sqlx::raw_sql(entry).execute(&mut *writing).await.unwrap();
    let command = world.quoin.command(&["close", "--account=acme", "--through", &ago(5), "--yes"]);
    let closing = tokio::process::Command::from(command).output();
    world.db.wait_until_blocked().await;
    writing.commit().await.unwrap();
    assert!(closing.await.unwrap().status.success());

    world.db.execute(entry).await.unwrap();
    let days = "SELECT concat_ws(' ', current_date - day, current_date - concerns) FROM ledger ORDER BY id";
    assert_eq!(world.db.column(days).await, ["9", "4 9"]);
}
