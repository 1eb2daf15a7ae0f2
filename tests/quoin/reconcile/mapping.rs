//! The clerk chooses a file's columns in the console.

use crate::support::{
    Seen, World,
    operator::{Form, OPERATORS, Operator},
    reconcile::{against_report, let_time_pass, upload},
};

const PAGE: &str = "/reconciliation/columns";

/// As a browser would send it untouched.
async fn form(operator: &Operator) -> (Seen, Form) {
    let page = operator.get(PAGE).await;
    let mut form = operator.form(PAGE, "Save").await.unwrap();
    for name in page.attributes("select:not([disabled])", "name") {
        let chosen = page.attributes(&format!("[name='{name}'] [selected]"), "value").concat();
        form = form.with(&name, &chosen);
    }
    (page, form)
}

#[tokio::test]
async fn the_choice_is_kept_for_the_next_file_and_the_command_and_the_settings_win() {
    let mut world = World::with(&OPERATORS).await;
    let (a, b) = (world.purchase().await.1, world.purchase().await.1);
    let_time_pass(&world).await;
    let report = format!(
        "Bericht\nID,CSOD Transaction Total,Betrag,Status,Payment Method,1st Name\n\
         {a},100,100,Bezahlt,Quoin,<b>Ada</b>\n{b},100,100,Storniert,Quoin,Bo\nINV-1,0,55,Bezahlt,Invoice,Cy\n"
    );
    let operator = Operator::log_in(&world, "acting").await;
    assert!(upload(&operator, "acme", &report).await.header("location").ends_with(PAGE));
    assert_eq!(Operator::log_in(&world, "reading").await.get(PAGE).await.status, 403);
    let (page, form) = form(&operator).await;
    assert!(page.texts("[aria-label='First rows'] td").contains(&"<b>Ada</b>".into()));
    assert_eq!(page.texts("[name$=_column] [selected]"), ["ID", "Betrag", "Status"]);
    assert_eq!(page.texts(".notice li"), ["Payment Method (payment method: Invoice, Quoin)"]);
    assert!(page.body.contains("Bezahlt <span class=\"muted\">(2 rows)"));

    let form =
        form.with("only", "4").with("status_column.0", "paid").with("status_column.1", "unpaid");
    let again = Seen::of(operator.request(&form)).await;
    assert!(
        again.body.contains("Say below what each word means")
            && again.body.contains("Invoice <span")
    );
    assert_eq!(world.db.count("column_maps").await, 0);
    let form = form.with("only.shown", "4").with("only.1", "ours");
    assert_eq!(operator.submit(&form).await, "done");
    assert_eq!(world.open_cases().await, ["missing_at_cornerstone"]);
    let result = operator.get("/reconciliation").await;
    assert_eq!(result.texts(".bridge td")[..4], ["200.00", "-100.00", "55.00", "155.00"]);

    world.quoin.restart().await;
    assert_eq!(Seen::of(operator.request(&form)).await.status, 409);
    assert!(upload(&operator, "acme", &report).await.header("location").ends_with("result=done"));
    against_report(&world, &report).await.finds(&[("missing_at_cornerstone", &b)]);
    let new_word = report.replace("Storniert", "Offen");
    assert!(upload(&operator, "acme", &new_word).await.header("location").ends_with(PAGE));
    assert!(operator.get(PAGE).await.texts("p.notice").concat().contains("\"offen\""));

    world.reconfigure("report = { key_column = 'ID', amount_column = 'Betrag', paid_statuses = ['Storniert'] }").await;
    against_report(&world, &report).await.finds(&[]);
}

#[tokio::test]
async fn one_comparison_runs_at_a_time_and_the_page_says_how_far_it_is() {
    let world =
        World::with(&format!("{}\n{}", crate::support::reconcile::COLUMNS, *OPERATORS)).await;
    let (operator, report) = (Operator::log_in(&world, "acting").await, "Transaction Code,Total\n");
    let mut holding = world.db.pool.begin().await.unwrap();
    sqlx::raw_sql("LOCK column_maps").execute(&mut *holding).await.unwrap();
    let meanwhile = async {
        world.db.wait_until_blocked().await;
        let page = operator.get("/reconciliation").await;
        assert!(
            page.body.contains("A reconciliation is running.") && page.header("refresh") == "3"
        );
        assert_eq!(upload(&operator, "acme", report).await.status, 409);
        world.purchase().await;
        holding.commit().await.unwrap();
    };
    tokio::join!(upload(&operator, "acme", report), meanwhile);
    world.db.wait_for("reconciliations").await;
}
