use std::{fs, io::Cursor, process::Command};

use calamine::{Data, Reader, Xlsx};

use super::{ago, close};
use crate::support::{
    World, http,
    operator::{OPERATORS, Operator},
    process::finish,
};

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
    let mut book = Xlsx::new(Cursor::new(book)).unwrap();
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
async fn the_workbook_names_its_account_and_period_and_has_sales_by_course() {
    let world = World::with(&OPERATORS).await;
    let cart = "amount=354.00 tax=54.00 title-1=Welding qty-1=2 price-1=100.00 total-1=200.00 \
        title-2==Rigging qty-2=1 price-2=100.00 total-2=100.00";
    for _ in 0..2 {
        world.buy(world.request().with_all(cart.split_whitespace())).await;
    }
    world.outbox_drained().await;
    world.db.age(3).await;
    world.purchase().await;
    close(&world, 1);

    let (operator, [from, to]) = (Operator::log_in(&world, "reading").await, [9, 1].map(ago));
    let url = format!("{}/export.xlsx?account=acme&from={from}&to={to}", operator.console);
    let reply = http().get(url).header("cookie", &operator.cookie).send().await.unwrap();
    let name = reply.headers()["content-disposition"].to_str().unwrap();
    assert!(name.contains(&format!("quoin-acme-{from}-to-{to}.xlsx")), "{name}");
    let mut book = Xlsx::new(Cursor::new(reply.bytes().await.unwrap())).unwrap();
    let mut rows = |sheet| -> Vec<String> {
        let line = |row: &[Data]| row.iter().map(Data::to_string).collect::<Vec<_>>().join("|");
        book.worksheet_range(sheet).unwrap().rows().skip(1).map(line).collect()
    };
    let about = rows("About");
    assert!(about[0].starts_with(&format!("acme|{from}|{to}|UTC|")), "{about:?}");
    assert!(about[3].contains("on the command line"), "{about:?}");
    assert_eq!(
        rows("Sales by course"),
        [
            "acme|USD|test|=Rigging||2|200",
            "acme|USD|test|Welding||4|400",
            "acme|USD|test|(On no line of the cart, such as tax and fees)|||108"
        ]
    );
    assert!(
        rows("Totals")[0].starts_with("acme|USD|2|708|0|0|708|unknown|unknown|unknown|unknown|")
    );
}
