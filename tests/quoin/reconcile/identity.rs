//! "Agrees" is said only if the named items lead from Quoin's total to the other book's.

use chrono::{TimeDelta, Utc};
use rust_xlsxwriter::{Chart, ChartType, Workbook};

use super::shop;
use crate::support::{
    World,
    reconcile::{COLUMNS, against_report, file, let_time_pass, reconcile},
};

const DATED: &str = "report = { key_column = 'Id', amount_column = 'Total', date_column = 'Date' }";

fn ago(days: i64) -> String {
    (Utc::now() - TimeDelta::days(days)).format("%F").to_string()
}

#[tokio::test]
async fn a_column_that_decides_is_advised_and_is_read_even_if_it_is_not_named() {
    let mut world = World::start().await;
    let (a, b) = (world.purchase().await.1, world.purchase().await.1);
    world.refund(&b, "USD", "30.00").await;
    let_time_pass(&world).await;
    let report = |status, refunded| {
        format!(
            "Transaction Code,Total,Status,Refund Amount\n{a},100.00,{status},\n{b},100.00,Completed,{refunded}\n"
        )
    };
    against_report(&world, report("Failed", "30.00"))
        .await
        .could_not_check(r#"status_column = "Status" and refund_column = "Refund Amount""#);
    world.reconfigure(COLUMNS).await;
    against_report(&world, report("Completed", "30.00")).await.finds(&[]);
    against_report(&world, report("Failed", "30.00"))
        .await
        .finds(&[("missing_at_cornerstone", &a)]);
    for wrong in ["60.00", "0.00", "-"] {
        against_report(&world, report("Completed", wrong)).await.finds(&[("refund", &b)]);
    }
    let with_units = report("Completed", "60.00").replacen('\n', "\n,(USD),,(USD)\n", 1);
    against_report(&world, with_units).await.finds(&[("refund", &b)]);
    against_report(&world, report("Registered", "30.00")).await.could_not_check("ignored_columns");
    world.reconfigure("[accounts.acme.report]\nignored_columns = ['status']").await;
    let ignored = against_report(&world, report("Registered", "30.00")).await;
    ignored.finds(&[]);
    assert!(ignored.notes().contains(r#"Not used, although they may matter: "Status""#));
}

#[tokio::test]
async fn no_header_type_mark_or_other_account_hides_a_row() {
    let world = World::with(&format!("{DATED}\n[accounts.other]")).await;
    let (a, b) = (world.purchase().await.1, world.purchase().await.1);
    for refunded in [&a, &b] {
        world.refund(refunded, "USD", "100.00").await;
    }
    let (kept, learner) =
        (world.purchase().await.1, world.arrive_at("other", world.request()).await);
    learner.press("pay").await;
    let others = learner.press("approve").await.answer().get("transaction_id").to_owned();
    let_time_pass(&world).await;
    let (today, yesterday) = (ago(0), ago(1));
    let with = async |column: &str, [of_a, of_b, of_kept]: [&str; 3], more: &str| {
        let rows = format!(
            "{a},100,{today},{of_a}\n{b},100,{today},{of_b}\n{kept},100,{today},{of_kept}\n"
        );
        against_report(&world, format!("Id,Total,Date,{column}\n{rows}{more}")).await
    };
    with("Card Payment Status", ["Paid", "Paid", "Failed"], "")
        .await
        .finds(&[("missing_at_cornerstone", &kept)]);
    with("Status", ["Refunded", "Refunded", "Paid"], "").await.finds(&[]);
    with("Status", ["Refunded", "Paid", "Paid"], "").await.finds(&[("refund", &b)]);
    with("Type", ["Order"; 3], &format!("X,9,{today},Transfer"))
        .await
        .could_not_check("\"transfer\"");
    for (column, cell) in [
        ("Refund Reason", ""),
        ("Refund Window (days)", "30"),
        ("Completion Status", "In Progress"),
    ] {
        with(column, [cell; 3], "").await.finds(&[]);
    }
    let more = async |rows: String| with("Note", [""; 3], &rows).await;
    more(format!("X,59,{today}\nX,-59,{today}\n{others},100,{today}")).await.finds(&[]);
    more(format!("X,59,{yesterday}\nX,-59,{today}")).await.finds(&[("enrolled_unpaid", "X")]);
    more(format!("{others},4321,{today}")).await.finds(&[("enrolled_unpaid", &others)]);
}

#[tokio::test]
async fn last_months_payment_or_refund_covers_no_row_of_this_month() {
    let world = World::with(DATED).await;
    let old = world.buy(world.request().priced("USD", "5000.00")).await;
    world.refund(&old, "USD", "1500.00").await;
    world.outbox_drained().await;
    world.db.shift_times("-30 * 86400", None).await;
    let new = world.purchase().await.1;
    let_time_pass(&world).await;
    let (today, then) = (ago(0), ago(30));
    let with = async |row: String| {
        against_report(&world, format!("Id,Total,Date\n{new},100,{today}\n{row}\n")).await
    };

    let longer =
        with(format!("{old},5000,{then}\n{old},-1500,{then}\nINV-1,7,{then}\n,9,{today}")).await;
    longer.finds(&[]);
    assert_eq!(longer.bridge(0, "paid"), "100.00 other_days 5007.00 no_id 9.00 = 5116.00");
    assert_eq!(longer.bridge(0, "refunded"), "0.00 other_days 1500.00 = 1500.00");
    for day in [&*today, ""] {
        with(format!("{old},-1500,{day}")).await.finds(&[("refund", &old)]);
    }
    for amount in ["4321", "5000"] {
        with(format!("{old},{amount},{today}")).await.finds(&[("enrolled_unpaid", &old)]);
    }
    with(format!("{old},4321,")).await.finds(&[("amount", &old)]);
    with(format!("{old},5000,")).await.could_not_check("left over: 5000.00");
    // The period ends tomorrow, and this report was cut in another zone.
    with(format!("FORGED,12,{} 01:30", ago(-2))).await.finds(&[("enrolled_unpaid", "FORGED")]);
}

#[tokio::test]
async fn cart_lines_without_tax_and_with_a_coupon_agree_if_the_whole_file_is_so() {
    let mut world = World::with(COLUMNS).await;
    let mut paid = vec![];
    for _ in 0..4 {
        let request = world.request().priced("USD", "118.00").with("tax", "18.00");
        paid.push(world.buy(request.with("title-1", "A").with("title-2", "B")).await);
    }
    let free = world.arrive(world.request().with("amount", "0.00")).await;
    let [a, b, c, d] = &paid[..] else { unreachable!() };
    for refunded in [b, c, d] {
        world.refund(refunded, "USD", "11.80").await;
    }
    let_time_pass(&world).await;
    let report = |last| {
        let free = free.id();
        format!(
            "Transaction Code,Total\n{a},70\n{a},50\n{a},-20\n{b},60\n{b},40\n{c},60\n{c},40\n{d},60\n{d},{last}\n{free},-\nT-9,-\n"
        )
    };
    let agreed = against_report(&world, report(40)).await;
    agreed.finds(&[]);
    assert_eq!(agreed.bridge(0, "paid"), "472.00 without_tax -72.00 = 400.00");
    assert_eq!(agreed.bridge(0, "refunded"), "35.40 without_refunds -35.40 = 0.00");
    against_report(&world, report(41)).await.finds(&[("amount", d)]);
    against_report(&world, report(58)).await.could_not_check("with or without \"without_tax\"");
    world.reconfigure("[accounts.acme.report]\nlayout = ['without_tax', 'without_refunds']").await;
    against_report(&world, report(58)).await.finds(&[("amount", d)]);
}

#[tokio::test]
async fn a_statement_of_unsigned_events_agrees_and_a_fee_that_is_given_back_costs_nothing() {
    let mut shop = shop("").await;
    let (refunded, disputed) = (shop.paid().await, shop.paid().await);
    shop.world.refund(&refunded, "INR", "1499.50").await;
    shop.notify(&shop.cashfree.dispute(&disputed, 50_000, "MERCHANT_LOST")).await;
    let_time_pass(&shop.world).await;
    let check = async |world: &World, rows: String| {
        let statement = file(rows);
        reconcile(
            world,
            &[&format!("--statement=india={}", statement.path().display()), "--open-cases"],
        )
        .await
    };
    for (names, [sale, refund, dispute]) in [
        ("Sale Type,Event Type", ["CREDIT,PAYMENT", "DEBIT,REFUND", "DEBIT,CHARGEBACK"]),
        ("Sale Type", ["CREDIT", "DEBIT", "DEBIT"]),
        ("Debit", ["0", "1499.50", "500"]),
    ] {
        let rows = format!(
            "Order Id,Amount,{names}\n{refunded},1502.00,{sale}\n{disputed},1502.00,{sale}\n\
             {refunded},1499.50,{refund}\n{disputed},500.00,{dispute}\nshop-17,9.00,{sale}\n"
        );
        let agreed = check(&shop.world, rows).await;
        agreed.finds(&[]);
        assert_eq!(agreed.bridge(1, "paid"), "2999.00 other_shop 9.00 surcharges 5.00 = 3013.00");
        assert_eq!(agreed.bridge(1, "disputed"), "500.00 = 500.00");
    }
    let columns = "key_column = 'Id'\namount_column = 'Sum'\nfee_column = 'Fee'";
    shop.world.reconfigure(&format!("[providers.india.statement]\n{columns}")).await;
    let rows = format!(
        "Id,Sum,Fee\n{refunded},1502.00,-30\n{refunded},-1499.50,30\n{disputed},1502.00,-20\n"
    );
    check(&shop.world, rows).await.finds(&[]);
    assert_eq!(shop.world.db.column("SELECT sum(provider_fees)::int FROM ledger").await, ["20"]);
}

#[tokio::test]
async fn a_chart_blocks_no_workbook_and_what_is_no_table_is_called_what_it_is() {
    let mut world = World::start().await;
    let paid = world.purchase().await.1;
    let_time_pass(&world).await;
    for (bytes, what) in [
        (&b""[..], "it is empty"),
        (b"%PDF-1.7", "it is a PDF"),
        (b"\n<!DOCTYPE html><table>", "it is a web page"),
        (b"<?xml version=\"1.0\"?>", "it is XML"),
        (b"{\"value\": []}", "it is JSON"),
        (b"\x89PNG\r\n", "it is a picture"),
        (b"ab\x01\x02\x03\x04\x05", "neither text nor a workbook"),
    ] {
        let found = against_report(&world, bytes).await;
        found.could_not_check(what);
        assert!(!found.notes().contains("must be named"));
    }
    world.reconfigure(COLUMNS).await;
    let unclosed = format!("Transaction Code,Total\n\"{}", "x,1\n".repeat(300_000));
    against_report(&world, unclosed).await.could_not_check("row 2 never ends");

    let (mut book, mut chart) = (Workbook::new(), Chart::new(ChartType::Bar));
    chart.add_series().set_values("Sales!$B$2:$B$2");
    book.add_chartsheet().insert_chart(0, 0, &chart).unwrap();
    let sheet = book.add_worksheet().set_name("Sales").unwrap();
    sheet
        .write_row(0, 0, ["Transaction Code", "Total"])
        .unwrap()
        .write_row(1, 0, [&*paid, "100"])
        .unwrap();
    against_report(&world, book.save_to_buffer().unwrap()).await.finds(&[]);
}
