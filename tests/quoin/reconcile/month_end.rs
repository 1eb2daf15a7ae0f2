use std::{fs, process::Command};

use calamine::{Data, Reader, Xlsx};
use serde_json::json;

use super::shop;
use crate::support::{
    World,
    operator::{OPERATORS, Operator},
    process::finish,
    reconcile::{around_today, let_time_pass, reconcile},
};

#[tokio::test]
async fn the_page_goes_from_gross_sales_to_the_payout_and_marks_what_is_unknown() {
    let shop = shop("").await;
    shop.world.refund(&shop.paid().await, "INR", "400.00").await;
    shop.notify(&shop.cashfree.dispute(&shop.paid().await, 50_000, "MERCHANT_LOST")).await;
    let_time_pass(&shop.world).await;
    let ([from, to], operator) = (around_today(), Operator::log_in(&shop.world, "reading").await);
    let page = async || operator.get(&format!("/month-end?from={from}&to={to}")).await;
    assert_eq!(
        page().await.texts(".bridge td").join(" "),
        "2999.00 400.00 500.00 2099.00 unknown unknown unknown 0.00 unknown"
    );

    shop.cashfree.inner().listing.rewrite = Box::new(|rows| {
        let time = rows[0]["event_time"].clone();
        rows.push(json!({
            "event_id": "88", "event_type": "SETTLEMENT", "event_status": "PAID", "sale_type": "CREDIT", "event_time": time,
            "event_amount": 9000, "amount_settled": 8888.8, "settlement_utr": "UTR88",
        }));
    });
    for _ in 0..2 {
        reconcile(&shop.world, &["--open-cases"]).await.finds(&[]);
    }
    let page = page().await;
    // The learners paid two surcharges of 2.50 on top.
    assert_eq!(
        page.texts(".bridge td").join(" "),
        "2999.00 400.00 500.00 2099.00 20.00 3.60 2075.40 2080.40 -5.00"
    );
    assert_eq!(
        page.texts("[aria-label=Payouts] td")[..4],
        ["india 88", "UTR88", "INR 2080.40", "8888.80"]
    );
}

/// Sales of USD 1234.50 and 100.00 with 30.25 refunded, and the workbook of them.
async fn workbook() -> (World, Vec<u8>) {
    let world = World::with("[server]\ntime_zone = 'Asia/Kolkata'").await;
    let paid = world.buy(world.request().with("amount", "1234.50").with("title-1", "=1+1")).await;
    world.refund(&paid, "USD", "30.25").await;
    world.purchase().await;
    world.outbox_drained().await;
    world
        .db
        .execute("UPDATE payments SET created_at = '2026-03-01 20:00Z' WHERE amount > 1000")
        .await
        .unwrap();
    let book = world.quoin.command(&["export", "--format", "xlsx"]).output().unwrap().stdout;
    (world, book)
}

#[tokio::test]
async fn the_workbook_has_numbers_dates_and_text_as_such() {
    let (world, book) = workbook().await;
    let mut book = Xlsx::new(std::io::Cursor::new(book)).unwrap();
    let movements = book.worksheet_range("Movements").unwrap();
    let row = movements.rows().nth(1).unwrap();
    let id = world.db.column("SELECT unique_id FROM payments WHERE amount > 1000").await.remove(0);
    assert_eq!(
        [&row[5], &row[9], &row[21]],
        [&Data::String(id), &Data::Float(1234.5), &Data::String("=1+1".into())]
    );
    assert!(
        matches!(&row[1], Data::DateTime(time) if time.as_datetime().unwrap().to_string() == "2026-03-02 01:30:00")
    );
    assert!(movements.height() == 4 && book.worksheet_formula("Movements").unwrap().is_empty());
}

#[tokio::test]
#[ignore = "needs LibreOffice"]
async fn libreoffice_reads_the_same_totals_in_english_and_german() {
    let ((world, book), folder) = (workbook().await, tempfile::tempdir().unwrap());
    fs::write(folder.path().join("q.xlsx"), book).unwrap();
    assert_eq!(world.db.column("SELECT sum(paid_amount) FROM orders").await, ["1334.50"]);
    for (locale, totals) in
        [("en-US", "1,334.50;30.25;0.00;1,304.25"), ("de-DE", "1.334,50;30,25;0,00;1.304,25")]
    {
        let profile = folder.path().join(locale);
        fs::create_dir_all(profile.join("user")).unwrap();
        let setting = format!(
            r#"<oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale"><value>{locale}</value></prop></item></oor:items>"#
        );
        fs::write(profile.join("user/registrymodifications.xcu"), setting).unwrap();
        let mut calc = Command::new("soffice");
        calc.arg(format!("-env:UserInstallation=file://{}", profile.display()))
            .current_dir(&folder);
        // Every sheet, as it is shown.
        finish(
            calc.args([
                "--headless",
                "--convert-to",
                "csv:Text - txt - csv (StarCalc):59,34,76,1,,0,false,true,true,false,false,-1",
                "q.xlsx",
            ]),
            b"",
        );
        let sheet = |name| fs::read_to_string(folder.path().join(format!("q-{name}.csv"))).unwrap();
        assert!(
            sheet("Totals").contains(totals) && sheet("Movements").contains(";=1+1"),
            "{}",
            sheet("Totals")
        );
    }
}

#[tokio::test]
async fn the_list_has_the_learner_the_course_a_total_and_finds_part_of_any() {
    let mut world =
        World::with(&format!("[server]\ntime_zone = 'Asia/Kolkata'\n{}", *OPERATORS)).await;
    let request = world
        .request()
        .with("b_fname", "Émilie")
        .with("b_lname", "Okonkwo")
        .with("b_email", "em@example.com");
    let hers = world.buy(request.with("title-1", "C++ (100%) für Anfänger")).await;
    world.refund(&hers, "USD", "100.00").await;
    world.refund(&world.purchase().await.1, "USD", "1.00").await;
    world.outbox_drained().await;
    let operator = Operator::log_in(&world, "reading").await;
    let all = operator.get("/payments").await;
    assert_eq!(all.texts("td .badge"), ["Partly refunded", "Refunded"]);
    assert_eq!(all.texts("#total"), ["Payments: 2. USD 200.00 paid, 101.00 of it refunded."]);
    assert!(
        all.body.contains("Émilie Okonkwo")
            && all.body.contains("für Anfänger")
            && all.body.contains("are in Asia/Kolkata")
    );
    assert!(operator.get(&format!("/payments/{hers}")).await.heading().ends_with("Refunded"));

    let found = async |part: &str| {
        operator
            .get(&format!(
                "/payments?q={}",
                url::form_urlencoded::byte_serialize(part.as_bytes()).collect::<String>()
            ))
            .await
            .texts("td a")
    };
    // Before the background index has them, and after.
    for _ in 0..2 {
        for part in ["konk", "éMIL", "m@exam", "c++ (100%)", "ANFÄNG"] {
            assert_eq!(found(part).await, [hers.as_str()], "{part}");
        }
        assert!(found("c.+").await.is_empty() && found("%%%").await.is_empty());
        world.db.shift_times("-120", None).await;
        world.quoin.restart().await;
        world.db.wait_for("search_texts").await;
    }
    assert!(world.quoin.run(&["erase", "--email", "em@example.com"], b"").ok);
    assert_eq!((found("konk").await.len(), found("Anfäng").await.len()), (0, 1));
}
