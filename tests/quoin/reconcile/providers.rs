use chrono::{Days, Utc};
use serde_json::json;

use super::shop;
use crate::support::{
    Shop, World, finzen,
    mishap::Mishap,
    payconnect::{self, Notice},
    reconcile::{file, let_time_pass, reconcile},
};

/// With a refund, a second charge, a dispute of each ending, a failure and another shop's order.
async fn true_books(shop: &Shop) {
    let order = shop.paid().await;
    shop.world.refund(&order, "INR", "400.00").await;
    shop.notify(&shop.cashfree.charge_again(&shop.paid().await)).await;
    for ending in ["CREATED", "MERCHANT_WON", "MERCHANT_LOST"] {
        shop.notify(&shop.cashfree.dispute(&shop.paid().await, 50_000, ending)).await;
    }
    let (learner, failed) = shop.handed_off().await;
    shop.cashfree.attempt(&failed, "FAILED");
    learner.press("cancel").await;
    let mut foreign = shop.cashfree.order(&order);
    foreign.id = "another_shop_17".into();
    foreign.attempts[0].0 = 17;
    shop.cashfree.inner().books.orders.insert(foreign.id.clone(), foreign);
}

#[tokio::test]
async fn true_books_agree_and_each_planted_difference_is_found_on_any_page_in_either_shape() {
    let shop = shop("").await;
    true_books(&shop).await;
    let mut orders = vec![];
    for _ in 0..7 {
        orders.push(shop.paid().await);
    }
    let [missing, dearer, twice, refunded, unrefunded, disputed, lost] = orders.try_into().unwrap();
    shop.world.refund(&unrefunded, "INR", "1.00").await;
    let (learner, unbooked) = shop.handed_off().await;
    learner.press("cancel").await;
    let_time_pass(&shop.world).await;
    // The worker would otherwise find some of what is planted.
    shop.world
        .db
        .wait_for("(SELECT FROM refunds HAVING min(check_at) > now() + '1m') looked")
        .await;
    shop.cashfree.inner().listing.rows_a_page = 4;
    // Long enough to be listed in parts that overlap.
    let [from, to] = [Utc::now() - Days::new(12), Utc::now() + Days::new(1)]
        .map(|day| day.date_naive().to_string());
    let days = ["--from", &from, "--to", &to];
    let agreed = reconcile(&shop.world, &days).await;
    agreed.finds(&[]);
    assert_eq!(
        agreed.json["books"][1]["in_quoin"]["paid"],
        agreed.json["books"][1]["theirs"]["paid"]
    );

    let cashfree = &shop.cashfree;
    cashfree.change(&missing, |order| order.attempts.clear());
    cashfree.change(&dearer, |order| order.paise += 1);
    cashfree.charge_again(&twice);
    cashfree.refund_in_dashboard(&refunded, cashfree.order(&refunded).charge(), 100);
    cashfree.change(&unrefunded, |order| order.refunds[0].status = "CANCELLED");
    cashfree.dispute(&disputed, 100, "MERCHANT_LOST");
    cashfree.change(&unbooked, |order| order.status = "ACTIVE");
    cashfree.attempt(&unbooked, "SUCCESS");
    // The last in the listing.
    let mut unknown = cashfree.order(&lost);
    (unknown.id, unknown.attempts[0].0) = ("PZZZZZZZZZZZZZZZZZZZ".into(), 18);
    cashfree.inner().books.orders.remove("another_shop_17");
    cashfree.inner().books.orders.insert(unknown.id.clone(), unknown);

    let cases = shop.world.db.count("cases").await;
    for is_nested in [false, true] {
        cashfree.inner().listing.is_nested = is_nested;
        reconcile(&shop.world, &days).await.finds(&[
            ("missing_at_provider", &missing),
            ("amount", &dearer),
            ("duplicate", &twice),
            ("refund", &refunded),
            ("refund", &unrefunded),
            ("dispute", &disputed),
            ("missing_in_quoin", &unbooked),
            ("missing_in_quoin", "PZZZZZZZZZZZZZZZZZZZ"),
        ]);
    }
    assert_eq!(
        (shop.world.db.count("cases").await, shop.world.db.count("listed").await),
        (cases, 0)
    );

    // What the provider confirms is booked, and the rest is one case however often it is seen.
    reconcile(&shop.world, &["--open-cases"]).await;
    let left = reconcile(&shop.world, &["--open-cases"]).await;
    left.finds(&[
        ("missing_at_provider", &missing),
        ("amount", &dearer),
        ("missing_in_quoin", "PZZZZZZZZZZZZZZZZZZZ"),
    ]);
    let mut opened = shop.world.open_cases().await.split_off(3);
    opened.sort();
    let expected = "books_differ dispute_lost late_payment missing_at_provider missing_in_quoin paid_twice provider_refund refund_reversed";
    assert_eq!(opened.join(" "), expected);
}

#[tokio::test]
async fn a_listing_that_fails_is_never_agreement() {
    let shop = shop("").await;
    true_books(&shop).await;
    let_time_pass(&shop.world).await;
    for (mishap, cause) in [
        (Mishap::Unauthorised, "HTTP 401"),
        (Mishap::HtmlPage(200), "HTTP 200"),
        (Mishap::RateLimited { seconds: 600 }, "rate limit"),
    ] {
        shop.cashfree.suffer("POST recon", mishap);
        reconcile(&shop.world, &[]).await.could_not_check(cause);
    }
    shop.cashfree.recover();
    shop.cashfree.inner().listing.rows_a_page = 2;
    let garbles: [(fn(&mut serde_json::Value), _); 3] = [
        (|page| page["cursor"] = json!("2"), "never end"),
        (
            |page| {
                if page["cursor"].is_null() {
                    page["data"] = json!(null);
                }
            },
            "no usable answer",
        ),
        (|page| page["data"][0]["event_amount"] = json!("null,"), "a row of the listing lacks"),
    ];
    for (garble, cause) in garbles {
        shop.cashfree.inner().listing.garble = garble;
        reconcile(&shop.world, &[]).await.could_not_check(cause);
    }
}

#[tokio::test]
async fn a_day_is_the_zones_and_a_payment_across_midnight_or_in_its_window_is_no_difference() {
    let mut shop = shop("").await;
    shop.world.reconfigure("[server]\ntime_zone = 'asia/kolkata'").await;
    let mut orders = vec![];
    // Begun, and paid: midnight in Kolkata is 18:30 in UTC.
    for (begun, paid) in [("18:20", "18:25"), ("18:28", "18:32"), ("18:35", "18:36")] {
        let order = shop.paid().await;
        shop.world.outbox_drained().await;
        let seconds = shop
            .world
            .db
            .column(&format!("SELECT extract(epoch FROM '2026-03-01 {begun}Z' - now())"))
            .await;
        shop.world.db.shift_times(&seconds[0], Some(&order)).await;
        shop.cashfree
            .change(&order, |order| order.at = format!("2026-03-01T{paid}:00Z").parse().unwrap());
        orders.push(order);
    }
    let on = async |day| reconcile(&shop.world, &["--from", day, "--to", day]).await;
    on("2026-03-01").await.finds(&[]);
    on("2026-03-02").await.finds(&[]);
    orders.push(shop.paid().await);
    orders.iter().for_each(|order| shop.cashfree.change(order, |order| order.attempts.clear()));
    on("2026-03-01")
        .await
        .finds(&[("missing_at_provider", &orders[0]), ("missing_at_provider", &orders[1])]);
    on("2026-03-02").await.finds(&[("missing_at_provider", &orders[2])]);
    let today = reconcile(&shop.world, &[]).await;
    today.finds(&[]);
    assert_eq!(today.json["books"][1]["undecided"], 1);
    let export =
        shop.world.quoin.run(&["export", "--from", "2026-03-02", "--to", "2026-03-02"], b"").out;
    assert!(export.lines().count() == 2 && export.contains(&orders[2]), "{export}");
}

#[tokio::test]
async fn finzen_is_checked_order_by_order() {
    let (world, finzen) = finzen::shop("").await;
    world.paying(world.request().priced("INR", "5.00")).await;
    finzen.set("Success").call_back().await;
    let_time_pass(&world).await;
    let check = async || {
        world.db.execute("DELETE FROM rate_limits").await.unwrap();
        reconcile(&world, &[]).await
    };
    check().await.finds(&[]);
    let order = finzen.set("Failed");
    check().await.finds(&[("missing_at_provider", order.order_id())]);
    finzen.books().transactions.clear();
    check().await.could_not_check(order.order_id());
}

#[tokio::test]
async fn payconnect_is_checked_from_a_statement_and_never_without_one() {
    let (mut world, payconnect) = payconnect::shop("").await;
    let mut paid = vec![];
    for _ in 0..3 {
        let (_, order) = payconnect::scanning(&world, &payconnect).await;
        let notice = Notice::new("CHARGE", &order, "SUCCESS");
        notice.send(&world.quoin.url).await;
        paid.push((order, notice.get("retrievalReference").to_owned()));
    }
    let_time_pass(&world).await;
    reconcile(&world, &[]).await.could_not_check("give its statement");
    let check = async |world: &World, rows: String| {
        let statement = file(rows);
        reconcile(world, &["--statement", &format!("qrph={}", statement.path().display())]).await
    };
    let [(a, a_id), (b, b_id), (c, _)] = &paid[..] else { unreachable!() };
    let by_reference = format!(
        "Fee,Reference,Amount,Status\n2.00,{a},500.00,SUCCESS\n2.00,{b},5.00,SUCCESS\n0,{c},500.00,FAIL\n1,OTHER-1,9.00,SUCCESS\n"
    );
    check(&world, by_reference).await.finds(&[("amount", b), ("missing_at_provider", c)]);

    world
        .reconfigure("[providers.qrph.statement]\nkey_column = 'RRN'\namount_column = 'PHP'")
        .await;
    let by_id = format!("RRN;PHP\n{a_id};500,00\n{b_id};500,00\n{b_id};500,00\nunheard-of;7,00\n");
    check(&world, by_id).await.finds(&[
        ("duplicate", b),
        ("missing_at_provider", c),
        ("missing_in_quoin", "unheard-of"),
    ]);
}

#[tokio::test]
async fn after_a_restore_it_books_what_was_lost() {
    let mut shop = shop("").await;
    let (refunded, orderless) = (shop.paid().await, shop.world.arrive(shop.request()).await);
    shop.world.outbox_drained().await;
    shop.world.db.back_up().await;
    shop.world.refund(&refunded, "INR", "400.00").await;
    let order = crate::support::cashfree::order_on(&orderless.press("pay").await).unwrap();
    shop.cashfree.attempt(&order, "SUCCESS");
    let lost = shop.paid().await;
    shop.world.restore().await;
    let_time_pass(&shop.world).await;

    let all = [("refund", &*refunded), ("missing_in_quoin", &order), ("missing_in_quoin", &lost)];
    reconcile(&shop.world, &[]).await.finds(&all);
    reconcile(&shop.world, &["--open-cases"]).await.finds(&all);
    reconcile(&shop.world, &[]).await.finds(&all[2..]);
}
