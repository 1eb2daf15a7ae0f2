use futures_util::future::join_all;

use crate::support::{
    Seen, Shop, World,
    cashfree::{SECRET, SETTLEMENT, order_on, webhook},
    eventually,
    operator::{OPERATORS, Operator},
};

#[tokio::test]
async fn any_id_leads_to_the_answer_and_the_whole_timeline() {
    let shop = Shop::with("", &OPERATORS).await;
    let request = shop
        .request()
        .with("cart_id", "cart-9")
        .with("b_email", "Asha@Example.com")
        .with("b_fname", "<script>x</script>");
    let learner = shop.world.arrive(request).await;
    let order = order_on(&learner.press("pay").await).unwrap();
    shop.notify(&shop.cashfree.attempt(&order, "SUCCESS").unwrap()).await;
    learner.come_back().await;
    shop.world.outbox_drained().await;
    let refund = shop.world.refund(&order, "INR", "99.50").await;
    shop.paid().await;

    let operator = Operator::log_in(&shop.world, "reading").await;
    let at_cashfree = shop.cashfree.order(&order);
    for typed in [
        learner.id(),
        "cart-9",
        &order,
        &format!("+{}+", order.to_lowercase()),
        &format!("cf{order}"),
        &at_cashfree.charge().to_string(),
        "asha@example.COM",
        refund.id(),
        refund.get("refund_transaction_id"),
        &at_cashfree.refunds[0].cf_id.to_string(),
    ] {
        assert_eq!(
            operator.get(&format!("/payments?q={typed}")).await.header("location"),
            format!("/console/payments/{order}"),
            "{typed}"
        );
    }
    for typed in ["%25", "'+OR+1=1--", "%00", "%FF"] {
        assert!(
            operator.get(&format!("/payments?q={typed}")).await.body.contains("No payment matches")
        );
    }

    let page = operator.get(&format!("/payments/{order}")).await;
    assert_eq!(
        page.texts(".answers dd"),
        [
            "Yes. INR 1,499.50 through india; 1,400.00 is left after refunds.",
            "The learner was sent back with a success. The success webhook was delivered in time.",
        ]
    );
    let timeline = page.texts(".timeline").concat();
    for step in [
        "Payment request",
        "b_fname = <script>",
        "Answered create order",
        "PAYMENT_SUCCESS_WEBHOOK",
        "is paid",
        "Sent back to the portal",
        "attempt 1: HTTP 200",
        "Refund request",
        "with pending",
    ] {
        assert!(timeline.contains(step), "{step}");
    }
    let token = learner.url.rsplit('/').next().unwrap();
    assert!(page.texts("script").is_empty() && !page.body.contains(token));
}

#[tokio::test]
async fn filters_and_paging_reach_every_payment_once() {
    let world = World::with(&format!("[accounts.other]\n{}", *OPERATORS)).await;
    join_all((0..55).map(|_| world.arrive(world.request()))).await;
    world.arrive_at("other", world.request()).await;
    world.purchase().await;
    let operator = Operator::log_in(&world, "reading").await;
    let first = operator.get("/payments?account=acme&state=open&from=2020-01-01&to=").await;
    let second =
        operator.get(&format!("/payments{}", first.attributes("[rel=next]", "href")[0])).await;
    let mut references = [first.texts("td a"), second.texts("td a")].concat();
    references.sort();
    assert_eq!(references, world.db.column("SELECT reference FROM payments WHERE account = 'acme' AND state = 'open' ORDER BY 1").await);
    assert!(second.texts("[rel=next]").is_empty());
    assert!(operator.get("/payments?to=2020-01-01").await.texts("td").is_empty());
    assert_eq!(operator.get("/payments?from=01/02/2026").await.status, 400);
}

#[tokio::test]
async fn the_overview_has_cases_then_totals_then_the_chart() {
    let world = World::with(&OPERATORS).await;
    let (_, paid) = world.purchase().await;
    world.refund(&paid, "USD", "0.10").await;
    world.refund("unknown", "USD", "1.00").await;
    world.paying(world.request().priced("KWD", "18.605")).await.press("approve").await;
    world.arrive(world.request()).await.press("cancel").await;
    let page = Operator::log_in(&world, "reading").await.get("").await;
    assert_eq!(page.texts("h2"), ["Needs you", "Totals, last 14 days", "Outcomes by day"]);
    assert_eq!(
        page.texts("[aria-label=Totals] td"),
        [
            "acme test",
            "KWD",
            "1",
            "18.605",
            "0.00",
            "18.605",
            "acme test",
            "USD",
            "1",
            "100.00",
            "0.10",
            "99.90"
        ]
    );
    let counted = |column| {
        page.texts(&format!("details td:nth-child({column})"))
            .iter()
            .map(|n| n.parse::<u32>().unwrap())
            .sum::<u32>()
    };
    assert_eq!([2, 3, 4].map(counted), [2, 1, 0]);
}

#[tokio::test]
async fn settlements_and_verification_requests_are_listed() {
    let shop = Shop::with("", &OPERATORS).await;
    let verification = r#"{"type":"PAYMENT_VERIFICATION_UPDATE","data":{"cf_payment_id":5,"payment_verification_status":"ACTION_REQUIRED",
        "required_details":[{"doc_name":"<b>invoice</b>","doc_status":"ACTION_REQUIRED"}]}}"#;
    for body in [SETTLEMENT, verification] {
        Seen::of(webhook(&shop.world.quoin.url, SECRET, body)).await;
    }
    let operator = Operator::log_in(&shop.world, "reading").await;
    assert_eq!(
        operator.get("/settlements").await.texts("dd")[..3],
        ["INR 90,071,992,547,409.93", "604,854.00", "-347,641.22"]
    );
    assert_eq!(operator.get("/verifications").await.texts("td.text"), ["<b>invoice</b>"]);
    assert_eq!(operator.get("/messages").await.texts("summary").len(), 2);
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

#[tokio::test]
async fn pages_are_in_five_groups_with_amounts_and_times_as_people_read_them() {
    let world = World::with(&format!("[server]\ntime_zone = 'Asia/Kolkata'\n{}", *OPERATORS)).await;
    world.buy(world.request().priced("USD", "1234567.50")).await;
    world.outbox_drained().await;
    let operator = Operator::log_in(&world, "reading").await;
    for (path, current) in [
        ("", vec!["Overview"]),
        ("/payments", vec!["Payments"]),
        ("/cases", vec!["Cases", "Cases"]),
        ("/verifications", vec!["Cases", "Verifications"]),
        ("/month-end", vec!["Books", "Month end"]),
        ("/reconciliation", vec!["Books", "Reconciliation"]),
        ("/settlements", vec!["Books", "Settlements"]),
        ("/setup", vec!["Setup", "Accounts"]),
        ("/messages", vec!["Setup", "Other messages"]),
    ] {
        let page = operator.get(path).await;
        assert_eq!(page.texts("header nav a"), ["Overview", "Payments", "Cases", "Books", "Setup"]);
        assert_eq!(page.texts("[aria-current]"), current);
    }
    // What has worked is stored at the watch's next round.
    let overview = eventually("health to be known", async || {
        let page = operator.get("").await;
        (!page.texts("#health > summary").concat().contains("not checked yet")).then_some(page)
    });
    let overview = overview.await;
    assert!(overview.texts("main > p")[0].starts_with("Nothing needs you."));
    assert_eq!(overview.texts("#health:not([open]) > summary"), ["Health: 4 working, 1 off."]);

    let earlier = "UPDATE payments SET created_at = '2024-03-05 20:34:56.789Z'";
    world.db.execute(earlier).await.unwrap();
    let found = operator.get("/payments").await;
    assert_eq!(found.texts("td.sum"), ["USD 1,234,567.50"]);
    assert_eq!(found.texts("td time"), ["6 Mar 2024, 02:04"]);
    assert_eq!(found.attributes("td time", "title"), ["2024-03-06 02:04:56 IST"]);
    assert!(operator.get("/export.csv").await.body.contains(",1234567.50,"));
}
