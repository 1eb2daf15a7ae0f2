//! CSV, from the command and from the console.

use std::collections::HashMap;

use crate::support::{
    World,
    operator::{OPERATORS, Operator},
};

fn rows(csv: &str) -> Vec<HashMap<String, String>> {
    let text = csv.strip_prefix('\u{FEFF}').unwrap();
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

#[tokio::test]
async fn amounts_are_exact_and_no_cell_is_a_formula() {
    let world = World::with(&format!("[accounts.other]\n{}", *OPERATORS)).await;
    let request = world
        .request()
        .priced("KWD", "18.605")
        .with("cart_id", "-1-1")
        .with("b_email", "=cmd|'/c calc'!a0,\"é\";@x\n+1");
    let learner = world.paying(request).await;
    let paid = learner.press("approve").await.answer().get("transaction_id").to_owned();
    let refund = world.refund(&paid, "KWD", "0.005").await;
    world.arrive_at("other", world.request()).await;

    let exported = world.quoin.run(&["export", "--account", "acme"], b"").out;
    assert_eq!(exported.matches("\r\n").count(), 3);
    let [payment, refunded] = rows(&exported).try_into().unwrap();
    let cells = |row: &HashMap<String, String>| {
        ["type", "state", "amount", "payment_reference", "unique_id"].map(|c| row[c].clone())
    };
    assert_eq!(
        cells(&payment),
        ["payment", "paid", "18.605", &paid, &format!("'{}", learner.id())]
    );
    assert_eq!(
        cells(&refunded),
        ["refund", "succeeded", "0.005", &paid, &format!("'{}", refund.id())]
    );
    assert_eq!(
        (payment["cart_id"].as_str(), payment["email"].as_str()),
        ("'-1-1", "'=cmd|'/c calc'!a0,\"é\" @x +1")
    );

    let download = Operator::log_in(&world, "reading").await.get("/export.csv?account=acme").await;
    assert_eq!(
        download.body.trim_start_matches('\u{FEFF}'),
        exported.trim_start_matches('\u{FEFF}')
    );
    assert!(download.header("content-disposition").starts_with("attachment"));
    assert!(
        world
            .quoin
            .run(&["export", "--from", "26-12-01"], b"")
            .err
            .contains("written as 2026-12-31")
    );
    assert!(
        world
            .quoin
            .run(&["export", "--account", "amce"], b"")
            .err
            .contains("there is no account amce")
    );
}

#[tokio::test]
async fn dates_include_both_ends_and_pages_lose_nothing() {
    let world = World::start().await;
    // Many share one instant, so that pages end among equals.
    let fill = "INSERT INTO payments (reference, token, account, unique_id, fingerprint, amount, currency, return_url, items, created_at, deadline)
        SELECT 'P' || n, n, 'acme', n, '', 1, 'USD', '', '[]', '2026-03-01 00:00Z'::timestamptz + n % 3 * interval '23:59:59.9', now()
        FROM generate_series(1, 3600) n";
    world.db.execute(fill).await.unwrap();
    for (from, to, count) in [
        ("2026-03-01", "2026-03-02", 3600),
        ("2026-03-01", "2026-03-01", 2400),
        ("2026-03-02", "2026-03-09", 1200),
        ("2026-03-03", "2026-03-03", 0),
    ] {
        let rows = rows(&world.quoin.run(&["export", "--from", from, "--to", to], b"").out);
        let distinct: std::collections::HashSet<_> =
            rows.iter().map(|row| &row["reference"]).collect();
        assert_eq!((rows.len(), distinct.len()), (count, count), "{from} {to}");
    }
}
