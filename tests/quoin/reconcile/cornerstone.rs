use crate::support::{
    World,
    operator::{OPERATORS, Operator},
    reconcile::{COLUMNS, against_report, around_today, file, let_time_pass, reconcile, upload},
};

#[tokio::test]
async fn each_planted_difference_is_found_and_no_true_row_is_one() {
    let world = World::with(&COLUMNS.replace(" }", ", status_column = 'Status' }")).await;
    let mut paid = vec![];
    for _ in 0..9 {
        paid.push(world.purchase().await.1);
    }
    let [plain, by_item, partly, wholly, absent, failed, cheaper, twice, unrefunded] = &paid[..]
    else {
        unreachable!()
    };
    world.refund(partly, "USD", "30.00").await;
    world.refund(wholly, "USD", "100.00").await;
    let two_courses = world.buy(world.request().with("title-1", "A").with("title-2", "B")).await;
    world.buy(world.request().with("tu_purchase", "true")).await;
    world.arrive(world.request().with("amount", "0.00")).await;
    world.arrive(world.request()).await.press("cancel").await;
    let unpaid = &world.db.column("SELECT reference FROM payments WHERE state = 'failed'").await[0];
    let_time_pass(&world).await;
    world.purchase().await;

    let start = format!(
        "Transaction Code,Total,Status\n{},100,Completed\n{by_item},60,Paid\n{by_item},40,Paid\n{partly},100,Paid\n{partly},-30,Paid\n\
         {two_courses},100,Paid\n{two_courses},100,Paid\n{unpaid},100,Failed\n,55,Paid\n",
        plain.to_lowercase()
    );
    let rest: String =
        paid[4..].iter().map(|reference| format!("{reference},100,Paid\n")).collect();
    against_report(&world, start.clone() + &rest).await.finds(&[]);
    let planted = format!(
        "{failed},100,Failed\n{cheaper},99.99,Paid\n{twice},100,Paid\n{twice},100,Paid\n{unrefunded},100,Refunded\n{unpaid},100,Paid\nforged,100,Paid\n"
    );
    against_report(&world, start + &planted).await.finds(&[
        ("missing_at_cornerstone", absent),
        ("missing_at_cornerstone", failed),
        ("amount", cheaper),
        ("duplicate", twice),
        ("refund", unrefunded),
        ("enrolled_unpaid", unpaid),
        ("enrolled_unpaid", "forged"),
    ]);
}

#[tokio::test]
async fn a_forged_row_cannot_pass_for_a_total_a_header_or_another_days() {
    let more = ", status_column = 'Status', date_column = 'Day', only = { column = 'By', values = ['Q'] } }";
    let world = World::with(&COLUMNS.replace(" }", more)).await;
    let (_, paid) = world.purchase().await;
    let_time_pass(&world).await;
    let report = |day: &str| {
        let rows =
            [&paid, "sum", "", "Transaction Code"].map(|id| format!("{id},100,Paid,{day},Q\n"));
        format!("Transaction Code,Total,Status,Day,By\n{}Total,400,,,\n", rows.concat())
    };
    let forged = ["sum", "row 4", "Transaction Code"].map(|id| ("enrolled_unpaid", id));
    for day in [&around_today()[0], "2004-12-10"] {
        against_report(&world, report(day)).await.finds(&forged);
    }
    against_report(&world, report("").replace(",Q", ",Card"))
        .await
        .could_not_check("only is wrong");
}

#[tokio::test]
async fn this_months_refund_of_last_months_purchase_is_compared() {
    let columns = "{ key_column = 'Id', amount_column = 'Total', status_column = 'Status' }";
    let world =
        World::with(&format!("report = {columns}\n[providers.sandbox]\nstatement = {columns}"))
            .await;
    let (_, old) = world.purchase().await;
    world.outbox_drained().await;
    world.db.shift_times("-30 * 86400", None).await;
    let (_, new) = world.purchase().await;
    world.refund(&old, "USD", "20.00").await;
    world.refund(&new, "USD", "5.00").await;
    let (_, kept) = world.purchase().await;
    let_time_pass(&world).await;

    let rows = |more: &str| {
        format!("Id,Total,Status\n{new},100,Paid\n{new},-5,Paid\n{kept},100,Paid\n{more}")
    };
    let statement = async |rows: String| {
        let statement = file(rows);
        reconcile(&world, &["--statement", &format!("sandbox={}", statement.path().display())])
            .await
    };
    let true_book = rows(&format!("{old},20,Refunded"));
    against_report(&world, &true_book).await.finds(&[]);
    statement(true_book.clone()).await.finds(&[]);
    for wrong in [format!("{old},90,Refunded"), format!("{old},EUR -20,Paid"), String::new()] {
        against_report(&world, rows(&wrong)).await.finds(&[("refund", &old)]);
    }
    let marked = true_book.replace(&format!("{kept},100,Paid"), &format!("{kept},100,Refunded"));
    statement(marked).await.finds(&[("refund", &kept)]);
}

#[tokio::test]
async fn a_cart_that_failed_and_was_then_paid_is_one_purchase() {
    let world = World::with(COLUMNS).await;
    let cart = || world.request().with("cart_id", "12345");
    world.arrive(cart()).await.press("cancel").await;
    world.buy(cart()).await;
    let_time_pass(&world).await;
    against_report(&world, "Transaction Code,Total\n12345,100.00\n").await.finds(&[]);
}

#[tokio::test]
async fn a_wrong_or_missing_mapping_is_one_message_that_says_which_columns_to_use() {
    let mut world = World::start().await;
    let (learner, paid) = world.purchase().await;
    let_time_pass(&world).await;
    let report = format!(
        "Sales\nTransaction Code,Gateway Ref,Order,Total\nT-1,{paid},{},100.00\n",
        learner.id()
    );
    let advice = r#""Gateway Ref" holds Quoin's references, "Order" holds Cornerstone's unique ids, "Total" holds their amounts"#;
    against_report(&world, &report).await.could_not_check(advice);
    world.reconfigure(COLUMNS).await;
    against_report(&world, &report).await.could_not_check(advice);
    against_report(&world, report.replace("Total", "Sum"))
        .await
        .could_not_check(r#"no row is a header with the columns ["Total"]"#);
    reconcile(&world, &[]).await.finds(&[]);
}

#[tokio::test]
async fn the_text_has_totals_what_was_compared_and_what_to_do() {
    let world = World::with(COLUMNS).await;
    let (_, paid) = world.purchase().await;
    let [from, to] = around_today();
    let run = |more: &[&str]| {
        world.quoin.run(
            &[&["reconcile", "--account", "acme", "--from", &from, "--to", &to], more].concat(),
            b"",
        )
    };
    assert!(
        run(&[]).out.ends_with("Quoin's book agrees with: sandbox. Not compared: Cornerstone.\n")
    );
    let report =
        file(format!("Transaction Code,Total\n{paid},USD 100.00\n\u{1B}[2Jforged,USD 5.00\n"));
    let out = run(&["--cornerstone", report.path().to_str().unwrap()]).out;
    for part in [
        "Cornerstone: compared",
        "in Quoin: USD 100.00",
        "there: USD 105.00",
        "1. Enrolled without paying",
        "What to do: Find the order",
    ] {
        assert!(out.contains(part) && !out.contains('\u{1B}'), "{part}: {out}");
    }
    let mut missing = world.quoin.command(&[
        "reconcile",
        "--account",
        "acme",
        "--from",
        &from,
        "--to",
        &to,
        "--cornerstone",
        "/nowhere",
    ]);
    assert_eq!(missing.output().unwrap().status.code(), Some(2));
}

#[tokio::test]
async fn the_console_takes_an_upload_and_shows_the_last_result() {
    let world = World::with(&format!("{COLUMNS}\n{}", *OPERATORS)).await;
    let (_, paid) = world.purchase().await;
    let report = format!("Transaction Code,Total\n{paid},100.00\n<b>forged</b>,5.00\n");
    let (reader, operator) =
        (Operator::log_in(&world, "reading").await, Operator::log_in(&world, "acting").await);
    assert!(reader.get("/reconciliation").await.body.contains("Not reconciled yet: acme"));
    assert_eq!(upload(&reader, "acme", &report).await.status, 403);
    for _ in 0..2 {
        assert!(
            upload(&operator, "acme", &report).await.header("location").ends_with("result=done")
        );
    }
    assert_eq!(reader.get("/reconciliation").await.texts(".differences code"), ["<b>forged</b>"]);
    assert_eq!(world.open_cases().await, ["enrolled_unpaid"]);
    assert_eq!(reader.get("/cases?account=acme").await.texts(".case").len(), 1);
}

#[tokio::test]
async fn the_form_keeps_the_account_and_the_days_of_the_last_run() {
    let world = World::with(&format!("{COLUMNS}\n{}", *OPERATORS)).await;
    let operator = Operator::log_in(&world, "acting").await;
    let ran = upload(&operator, "acme", "Transaction Code,Total\n").await;
    let (_, query) = ran.header("location").split_once('?').unwrap();
    let form = operator.get(&format!("/reconciliation?{query}")).await;
    assert_eq!(form.attributes("[type=date]", "value"), around_today());
    assert_eq!(form.texts("[name=account] [selected]"), ["acme"]);
}
