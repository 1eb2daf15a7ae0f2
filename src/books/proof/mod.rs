//! From true books, a file in any layout agrees. With any one row of money changed, dropped,
//! repeated or added, it never does. A failure names its seed, and prints the file.

mod layouts;
mod truth;

use std::io::Write;

use chrono::TimeDelta;
use chrono_tz::Tz;
use rand::{SeedableRng, rngs::StdRng};

use self::{
    layouts::{Layout, Row},
    truth::{FIRST_DAY, LAST_DAY, PROVIDER, Sale, at},
};
use super::{
    Book, Booked, Origin, Period,
    files::{self, Expected, LARGEST_FILE, Source},
    report::{BookResult, Standing},
};

const USUAL_SEEDS: u64 = 8;

/// As the flow does it: the period's payments, earlier ones with outgoings, and then the rest.
fn compare(payments: &[Booked], layout: &Layout, text: &str) -> Result<BookResult, String> {
    let days = at(FIRST_DAY).date_naive()..=at(LAST_DAY).date_naive();
    let (table, is_statement) = (String::new(), layout.is_statement);
    let expected = Expected { columns: layout.columns(), table, days: days.clone(), is_statement };
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    let read =
        Source::open(file, LARGEST_FILE).and_then(|mut it| files::read(&mut it, &expected, &drop));
    let (times, now) = (at(FIRST_DAY)..at(LAST_DAY + 1), at(LAST_DAY + 9));
    let period =
        Period { days, times: times.clone(), zone: Tz::UTC, now, window: TimeDelta::minutes(10) };
    let (provider, origin) = match is_statement {
        true => (Some(PROVIDER.into()), Origin::Statement),
        false => (None, Origin::Report),
    };
    let read = read.map_err(|error| format!("{error:#}"))?;
    let mut book = Book::of_rows(provider.as_ref(), origin, read, period, now);
    let is_walked = |payment: &&Booked| {
        times.contains(&payment.created_at)
            || payment.refunds.iter().any(|r| times.contains(&r.created_at))
    };
    let (first, second): (Vec<_>, Vec<_>) = payments.iter().partition(is_walked);
    for (payments, is_second) in [(first, false), (second, true)] {
        for payment in payments {
            let taken = book.take(payment, is_second);
            let found = book.compare(payment, &taken);
            book.record(payment, &taken, found, Vec::new());
        }
        book.judge_dates();
    }
    let (result, differences) = book.finish();
    for bridge in &result.bridges {
        let items = bridge.items.iter().map(|item| item.amount).sum();
        assert_eq!(bridge.in_quoin + items + bridge.left_over, bridge.theirs);
    }
    match (differences.first(), result.standing) {
        (Some(difference), _) => Err(format!("{}: {}", difference.reference, difference.detail)),
        (None, Standing::Compared) => Ok(result),
        (None, _) => Err(result.notes.join(" ")),
    }
}

/// Each way to spoil the file by one row.
fn spoiled(rows: &[Row], sales: &[Sale], layout: &Layout) -> Vec<(String, Vec<Row>)> {
    let mut all = Vec::new();
    for (place, row) in rows.iter().enumerate().filter(|(_, row)| row.bears_money()) {
        let mut replace = |what: &str, by: Vec<Row>| {
            let mut rows = rows.to_vec();
            rows.splice(place..=place, by);
            all.push((format!("{what}: {row:?}"), rows));
        };
        replace("dropped", vec![]);
        replace("repeated", vec![row.clone(); 2]);
        let tax = sales.iter().find(|sale| sale.number == row.sale).map_or(0, |sale| sale.tax);
        for cents in [row.cents + 1, row.cents + tax, row.cents - tax, row.cents * 2, 0] {
            if cents != row.cents && cents >= 0 {
                replace(&format!("changed to {cents}"), vec![Row { cents, ..row.clone() }]);
            }
        }
        if layout.has_status && row.event != layouts::Event::Dispute {
            replace("failed", vec![Row { has_failed: true, ..row.clone() }]);
        }
        if layout.refunds == layouts::Refunds::Column {
            replace("refunded more", vec![Row { refunded: row.refunded + 100, ..row.clone() }]);
            if row.refunded > 0 {
                replace("not refunded", vec![Row { refunded: 0, ..row.clone() }]);
            }
        }
    }
    for added in layout.forgeries(sales) {
        all.push((format!("added: {added:?}"), [rows, &[added]].concat()));
    }
    all
}

#[test]
fn a_true_file_agrees_and_one_wrong_row_never_does() {
    let count =
        std::env::var("QUOIN_PROOF_SEEDS").map_or(USUAL_SEEDS, |text| text.parse().unwrap());
    let mut tried = 0;
    for seed in 0..count {
        let rng = &mut StdRng::seed_from_u64(seed);
        let (sales, layout) = (truth::sales(rng), Layout::any(rng));
        let payments: Vec<_> = sales.iter().map(Sale::booked).collect();
        let rows = layout.rows(&sales);
        let text = layout.write(&rows);
        match compare(&payments, &layout, &text) {
            Ok(result) => assert_eq!(result.undecided, 0, "seed {seed}, {layout:?}\n{text}"),
            Err(why) => panic!("seed {seed}: a true file differs: {why}\n{layout:?}\n{text}"),
        }
        for (how, rows) in spoiled(&rows, &sales, &layout) {
            let text = layout.write(&rows);
            let agrees = compare(&payments, &layout, &text).is_ok();
            assert!(!agrees, "seed {seed}: it agrees with a row {how}\n{layout:?}\n{text}");
            tried += 1;
        }
    }
    println!("{count} true files, and {tried} spoiled ones");
}
