//! An ordinary file gives the result of a clean one, or a message that names the ambiguity.

use std::io::{Cursor, Write};

use chrono::Utc;
use rust_xlsxwriter::{Format, Workbook};

use crate::support::{
    World,
    reconcile::{against_report, file, let_time_pass, reconcile},
};

const COLUMNS: &str =
    "report = { key_column = 'Référence', amount_column = 'Total', date_column = 'Date' }";

/// Purchases of 1499.50 and 18.60, the second of which the reports have as 18.50.
async fn two_purchases() -> (World, String, String) {
    let world = World::with(COLUMNS).await;
    let (a, b) = (
        world.buy(world.request().with("amount", "1499.50")).await,
        world.buy(world.request().with("amount", "18.60")).await,
    );
    let_time_pass(&world).await;
    (world, a, b)
}

fn zipped(name: &str, bytes: &[u8]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(vec![]));
    zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(bytes).unwrap();
    zip.finish().unwrap().into_inner()
}

#[tokio::test]
async fn however_a_report_was_saved_it_reads_the_same() {
    let (world, a, b) = two_purchases().await;
    let [iso, german, american] =
        ["%F", "%d.%m.%Y %H:%M", "%-m/%-d/%y"].map(|form| Utc::now().format(form).to_string());
    let clean = format!("Référence,Total,Date\n{a},1499.50,{iso}\n{b},18.50,{iso}\n");
    let titled = format!(
        "sep=;\r\nUmsätze;;\r\n\r\nDate; référence ;TOTAL\r\n{german};{a};1.499,50 €\r\n;;\r\nDate;Référence;Total\r\n{german};'{b};18,5\r\n;Summe:;1.518,00\r\n"
    );
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "Notes").unwrap();
    let sheet = book.add_worksheet().write_row(2, 1, ["Référence", "Total", "Date"]).unwrap();
    for (row, (reference, total)) in [(3, (&a, 1499.5)), (4, (&b, 18.4 + 0.1))] {
        sheet.write(row, 1, reference).unwrap().write(row, 2, total).unwrap();
        sheet
            .write_datetime_with_format(
                row,
                3,
                Utc::now().naive_utc(),
                &Format::new().set_num_format("dd/mm/yyyy"),
            )
            .unwrap();
    }
    let variants: [Vec<u8>; 8] = [
        clean.clone().into(),
        format!("\u{FEFF}{}", clean.replace('\n', "\r")).into(),
        format!("\u{FEFF}{}", clean.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(&titled).0.into(),
        encoding_rs::MACINTOSH.encode(&clean).0.into(),
        format!("Référence,Total,Date,Note\n{a},\"$1,499.50\",{american},\"two\nlines\"\n=\"{b}\",18.50,{american}\nold,5.00,1/31/20\nPage 1 of 1\n").into(),
        book.save_to_buffer().unwrap(),
        zipped("report.csv", clean.as_bytes()),
    ];
    for variant in variants {
        against_report(&world, variant).await.finds(&[("amount", &b)]);
    }
}

#[tokio::test]
async fn an_ambiguous_or_damaged_one_names_the_row_and_the_fix() {
    let (mut world, a, b) = two_purchases().await;
    for (rows, cause) in [
        (
            format!("{a};1.499;"),
            "set decimal_mark in [accounts.acme.report] to \".\" or \",\": row 2 could be 1.499 or 1499.00",
        ),
        (format!("{a};1499.50;\n{b};18,50;"), "rows 3 and 2 are written in different ways"),
        (format!("{a};1499.50;01/02/2020"), "set date_order"),
        (format!("{a};1499.50;soon"), "row 2: \"soon\" is not a date"),
        (format!("{a};;"), "row 2: \"\" is not an amount"),
        (format!("{a};1499;;50"), "more cells than the header"),
        ("2,02412E+19;5.00;".to_owned(), "a spreadsheet has rounded the id"),
    ] {
        against_report(&world, format!("Référence;Total;Date\n{rows}\n"))
            .await
            .could_not_check(cause);
    }
    against_report(&world, b"\xD0\xCF\x11\xE0").await.could_not_check("old .xls");
    against_report(&world, b"PK\x03\x04 and no more").await.could_not_check("damaged");

    world.reconfigure("[accounts.acme.report]\ndecimal_mark = ','\nstatus_column = 'État'\nonly = { column = 'Mode', values = ['Quoin'] }").await;
    let report = format!(
        "Référence;Total;Date;État;Mode\n{a};1.499;;Payé;quoin\n{b};18,6;;Annulé;Quoin\nINV-1;9;;Payé;Facture\n"
    );
    against_report(&world, &report)
        .await
        .could_not_check("the status \"payé\" is not one that Quoin knows");
    world.reconfigure("[accounts.acme.report]\npaid_statuses = ['Payé']").await;
    against_report(&world, &report).await.finds(&[("amount", &a), ("missing_at_cornerstone", &b)]);
}

#[tokio::test]
async fn one_past_a_limit_is_refused_compressed_or_not() {
    let world = World::with(COLUMNS).await;
    let large = file("");
    large.as_file().set_len(500_000_001).unwrap();
    reconcile(&world, &["--cornerstone", large.path().to_str().unwrap()])
        .await
        .could_not_check("limit of 500 MB");
    let long = "a\n".repeat(2_000_001);
    against_report(&world, &long).await.could_not_check("over 2000000 rows");

    // The size that its directory declares.
    let declaring = |name, size: u32| {
        let mut zip = zipped(name, &[b' '; 100_000]);
        let entry = zip.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap();
        zip[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        zip
    };
    against_report(&world, declaring("[Content_Types].xml", 3_000_000_000))
        .await
        .could_not_check("limit of 2000 MB");
    against_report(&world, declaring("report.csv", 600_000_000))
        .await
        .could_not_check("limit of 500 MB");
    assert_eq!(against_report(&world, declaring("[Content_Types].xml", 10)).await.status, 2);
}

#[tokio::test]
async fn today_alone_can_be_reconciled_and_does_not_count_as_a_whole_day() {
    let (world, a, b) = two_purchases().await;
    let today = Utc::now().date_naive().to_string();
    let report = file(format!("Référence,Total,Date\n{a},1499.50,{today}\n{b},18.60,{today}\n"));
    let path = report.path().to_str().unwrap();
    let flags = ["--from", &today, "--to", &today, "--open-cases", "--cornerstone", path];
    assert_eq!(reconcile(&world, &flags).await.status, 0);
    assert_eq!(world.db.count("reconciled").await, 0);
}
