//! Finzen, against a stand-in.

use base64::{Engine, engine::general_purpose::STANDARD};
use futures_util::future::join_all;

use crate::support::{
    Learner, Seen, World,
    finzen::shop,
    http,
    learner::post_form,
    offers::hostile_offers,
    operator::{OPERATORS, Operator},
    vectors,
};

async fn scanning(world: &World) -> Learner {
    world.paying(world.request().priced("INR", "10.50")).await
}

#[tokio::test]
async fn the_page_has_the_code_the_link_the_amount_and_the_time() {
    let (world, finzen) = shop("").await;
    let learner = scanning(&world).await;
    let page = learner.look().await;
    assert_eq!(page.attributes("svg.qr", "aria-label"), ["QR code for your payment"]);
    assert_eq!(page.attributes("a.primary", "href"), [finzen.latest().link]);
    assert_eq!(page.texts(".due"), ["₹10.50"]);
    assert!(
        page.texts("#clock")[0].starts_with("1:")
            && page.texts("noscript").concat().contains("refresh")
    );
    assert_eq!(finzen.latest().request["amount"].to_string(), "10.5");
}

#[tokio::test]
async fn the_callback_vectors_verify_over_http() {
    let (world, _) = shop("").await;
    for vector in vectors("finzen")["callbacks"].as_array().unwrap() {
        let body = vector["raw_body"].as_str().unwrap();
        for (body, status) in [
            (body.to_owned(), 200),
            (body.replace("merchant@", "m@"), 401),
            (body.replace(r#""status":"#, r#""status":"Success","status":"#), 400),
        ] {
            let seen = Seen::of(http().post(world.url("/providers/upi/webhook")).body(body)).await;
            assert_eq!(seen.status, status, "{}", vector["name"]);
        }
    }
}

#[tokio::test]
async fn a_callback_is_believed_only_if_the_status_call_agrees() {
    let (world, finzen) = shop("").await;
    let learner = scanning(&world).await;
    let mut claimed = finzen.latest();
    claimed.status = "Success";
    assert_eq!(claimed.call_back().await.status, 200);
    assert_eq!(learner.look().await.heading(), "Scan to pay");
    assert_eq!(world.open_cases().await, ["payment_unresolved"]);

    finzen.books().transactions[0].request["amount"] = 1.into();
    finzen.set("Success");
    claimed.call_back().await;
    assert_eq!(world.open_cases().await, ["wrong_amount"]);
    assert_eq!(world.db.count("webhooks").await, 0);
}

#[tokio::test]
async fn failed_and_dropped_leave_the_one_code_payable() {
    for status in ["Initialized", "Failed", "Dropped"] {
        let (world, finzen) = shop("").await;
        let learner = scanning(&world).await;
        finzen.set(status).call_back().await;
        let page = learner.press("pay").await;
        assert_eq!(
            (page.heading().as_str(), page.texts("[role=alert]").is_empty()),
            ("Scan to pay", status == "Initialized")
        );
        assert_eq!(finzen.books().transactions.len(), 1);
        finzen.set("Success").call_back().await;
        assert_eq!(learner.look().await.answer().status(), "100");
    }
}

#[tokio::test]
async fn a_setting_makes_failure_final() {
    let (world, finzen) = shop("failure_is_final = true").await;
    let learner = scanning(&world).await;
    finzen.set("Failed").call_back().await;
    assert_eq!(learner.look().await.actions(), ["pay", "cancel"]);
    learner.press("pay").await;
    assert!(finzen.latest().order_id().ends_with("X2"));
}

#[tokio::test]
async fn polling_settles_it_with_no_callback() {
    let (mut world, finzen) = shop("").await;
    world.reconfigure("confirmation_window = '20s'").await;
    let learner = scanning(&world).await;
    finzen.set("Success");
    world.portal.webhook(learner.id(), "100").await;
    assert!(world.open_cases().await.is_empty());
}

#[tokio::test]
async fn status_is_asked_at_most_seven_times_a_minute() {
    let (world, finzen) = shop(&OPERATORS).await;
    let learner = scanning(&world).await;
    let transaction = finzen.latest();
    join_all((0..20).map(|_| transaction.call_back())).await;
    learner.come_back().await;
    let operator = Operator::log_in(&world, "acting").await;
    let ask =
        operator.form(&format!("/payments/{}", transaction.order_id()), "Ask the").await.unwrap();
    join_all((0..10).map(|_| operator.submit(&ask))).await;
    assert_eq!(finzen.latest().status_calls.len(), 7);
    assert_eq!(learner.look().await.heading(), "Scan to pay");
}

#[tokio::test]
async fn an_order_whose_answer_was_lost_is_abandoned_for_a_suffixed_one() {
    let (world, finzen) = shop("").await;
    finzen.books().loses_init_answers = true;
    let learner = scanning(&world).await;
    let lost = finzen.latest();
    finzen.books().loses_init_answers = false;
    learner.press("pay").await;
    assert_eq!(finzen.latest().order_id(), format!("{}X2", lost.order_id()));
    finzen.set("Success").call_back().await;
    assert_eq!(learner.look().await.answer().get("transaction_id"), lost.order_id());

    // Even so, money on the abandoned one is noticed.
    finzen.books().transactions[0].status = "Success";
    lost.call_back().await;
    assert_eq!(world.open_cases().await, ["paid_twice"]);
}

#[tokio::test]
async fn a_forwarded_address_is_used_only_behind_a_trusted_proxy() {
    for (proxies, expected) in [
        ("[]", "127.0.0.1"),
        ("['127.0.0.1']", "198.51.100.9"),
        ("['127.0.0.0/8', '198.51.100.9']", "203.0.113.7"),
    ] {
        let (world, finzen) = shop(&format!("[server]\ntrusted_proxies = {proxies}")).await;
        let learner = world.arrive(world.request().priced("INR", "10.00")).await;
        Seen::of(
            post_form(&learner.url, "action=pay")
                .header("x-forwarded-for", "192.0.2.1, 203.0.113.7, 198.51.100.9"),
        )
        .await;
        assert_eq!(finzen.latest().request["customer_ip"], expected);
    }
}

#[tokio::test]
async fn only_a_upi_link_or_a_bitmap_is_ever_rendered() {
    let (world, finzen) = shop("payment_method = 'UPIQRCODE'").await;
    for offer in hostile_offers() {
        finzen.books().offer = Some(offer.clone());
        let page = scanning(&world).await.look().await;
        assert_eq!(page.texts("[role=alert] h2"), ["We could not start your payment"], "{offer}");
        assert!(page.texts(".qr").is_empty() && !page.body.contains("alert(1)"));
    }
    let png = STANDARD.encode(b"\x89PNG\r\n\x1a\n and so on");
    for offer in [png.clone(), format!("data:text/html;base64,{png}")] {
        finzen.books().offer = Some(offer);
        let page = scanning(&world).await.look().await;
        assert_eq!(page.attributes("img.qr", "src"), [format!("data:image/png;base64,{png}")]);
    }
}
