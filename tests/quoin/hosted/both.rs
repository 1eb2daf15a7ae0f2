//! What must hold for each of the two, and mostly for an adapter too.

use chrono::{TimeDelta, Utc};
use serde_json::json;

use super::Shop;
use crate::support::{
    Seen, eventually,
    hosted::{
        Kind, SECRET,
        books::{Refunding, Tried},
        order_on,
    },
    http,
    mishap::Mishap,
    reconcile::{let_time_pass, reconcile},
    vectors,
};

async fn amounts_arrive_as_exact_minor_units_or_are_not_offered(kind: Kind) {
    let shop = Shop::start(kind).await;
    shop.hosted.inner().books.new_refunds = Refunding::Done;
    for (currency, amount, units, part, part_units) in [
        ("JPY", "10000.00", 10_000, "2500.00", 2500),
        ("INR", "1499.50", 149_950, "19.99", 1999),
        ("KWD", "18.600", 18_600, "1.250", 1250),
    ] {
        let learner = shop.world.arrive(shop.request().priced(currency, amount)).await;
        let order = order_on(&learner.press("pay").await).unwrap();
        shop.hosted.attempt(&order, Tried::Taken);
        assert_eq!(learner.come_back().await.answer().get("paid_amount"), amount);
        assert_eq!(shop.world.refund(&order, currency, part).await.status(), "100");
        let order = shop.hosted.order(&order);
        assert_eq!((order.units, order.refunded()), (units, part_units));
    }
    let refused = match kind {
        Kind::Razorpay => "LYD 5.00,CLF 5.00,KWD 18.605,INR 0.99,JPY 10.50",
        Kind::Adapter => "EUR 5.00,INR 10.005,JPY 10.50",
        Kind::Hyperswitch => {
            "ISK 500.00,IRR 500.00,MGA 500.00,CLF 5.00,XCG 5.00,USD 10000000.00,JPY 10.50"
        }
    };
    for (currency, amount) in refused.split(',').filter_map(|money| money.split_once(' ')) {
        let learner = shop.world.arrive(shop.request().priced(currency, amount)).await;
        assert_eq!(learner.look().await.answer().status(), "101", "{currency}");
    }
    assert_eq!(shop.hosted.inner().books.orders.len(), 3);
}

async fn polling_alone_settles_a_payment_and_its_refunds(kind: Kind) {
    let shop = Shop::start(kind).await;
    // An adapter leaves a surcharge out.
    let (surcharge, charged) =
        if kind == Kind::Adapter { (0, "1499.50") } else { (250, "1502.00") };
    shop.hosted.inner().books.surcharge = surcharge;
    let (learner, order) = shop.handed_off().await;
    shop.hosted.attempt(&order, Tried::Taken);
    shop.world.portal.webhook(learner.id(), "100").await;
    for (amount, ending, status) in
        [("499.50", Refunding::Failed, "101"), ("1499.50", Refunding::Done, "100")]
    {
        let answer = shop.world.refund(&order, "INR", amount).await;
        assert_eq!(answer.status(), "300");
        shop.hosted.settle_refund(&order, answer.get("refund_transaction_id"), ending);
        shop.world.portal.webhook(answer.id(), status).await;
    }
    assert_eq!(shop.world.db.column("SELECT amount FROM charges").await, [charged]);
    assert!(shop.world.open_cases().await.is_empty());
}

async fn a_lost_answer_makes_no_second_link_or_refund(kind: Kind) {
    let shop = Shop::start(kind).await;
    shop.hosted.inner().weather.bring("", Mishap::AnswerLost);
    let learner = shop.world.arrive(shop.request()).await;
    assert_eq!(order_on(&learner.press("pay").await), None);
    // An adapter is asked to open it again, where the others are asked to find it.
    let lost = if kind == Kind::Adapter { "POST refunds" } else { "POST" };
    shop.hosted.inner().weather.bring(lost, Mishap::AnswerLost);
    let order = order_on(&learner.press("pay").await).unwrap();
    shop.hosted.attempt(&order, Tried::Taken);
    learner.come_back().await.answer();
    shop.hosted.inner().books.new_refunds = Refunding::Done;
    assert_eq!(shop.refund_status(&order, "1499.50").await, "100");
    assert_eq!(shop.hosted.order(&order).refunds.len(), 1);
    assert_eq!(shop.hosted.inner().books.orders.len(), 1);
}

/// After a restore Quoin sends it as if for the first time, and the provider says "too much".
async fn a_repeat_that_looks_like_a_refusal_is_no_failure(kind: Kind) {
    let mut shop = Shop::start(kind).await;
    shop.hosted.inner().books.new_refunds = Refunding::Done;
    shop.hosted.inner().books.forgets_idempotency_keys = true;
    let orders = [(shop.paid().await, "1499.50"), (shop.paid().await, "100.00")];
    let requests = orders
        .clone()
        .map(|(order, amount)| crate::support::portal::refund_request(&order, "INR", amount));
    shop.world.db.back_up().await;
    for _ in 0..2 {
        for request in &requests {
            assert_eq!(shop.world.ask_refund(request).await.status(), "100");
        }
        shop.world.restore().await;
    }
    assert_eq!(orders.map(|(order, _)| shop.hosted.order(&order).refunded()), [149_950, 10_000]);
}

async fn a_purchase_that_a_restore_lost_is_not_paid_again(kind: Kind) {
    let mut shop = Shop::start(kind).await;
    shop.world.db.back_up().await;
    let (learner, order) = shop.handed_off().await;
    shop.hosted.attempt(&order, Tried::Taken);
    shop.world.restore().await;
    let again = shop.world.paying(learner.request).await;
    assert_eq!(again.wait_for_answer().await.get("transaction_id"), order);
    assert_eq!(shop.hosted.inner().books.orders.len(), 1);
}

async fn a_link_is_dead_before_a_failure_is_reported(kind: Kind) {
    let shop = Shop::with(kind, "confirmation_window = '20s'", "").await;
    let ((cancelling, first), (leaving, second)) =
        (shop.handed_off().await, shop.handed_off().await);
    shop.hosted.inner().weather.bring("POST cancel", Mishap::ServerError);
    assert_eq!(cancelling.press("cancel").await.answer().status(), "300");
    shop.hosted.inner().weather.clear();
    shop.world.portal.webhook(cancelling.id(), "101").await;
    shop.world.db.shift_times("-8", Some(&second)).await;
    shop.world.portal.webhook(leaving.id(), "101").await;
    assert!(!shop.hosted.is_payable(&first) && !shop.hosted.is_payable(&second));
}

async fn a_hold_is_not_paid_and_too_little_is_a_case(kind: Kind) {
    let shop = Shop::start(kind).await;
    let (learner, order) = shop.handed_off().await;
    shop.notify(&shop.hosted.attempt(&order, Tried::Held).unwrap()).await;
    assert_eq!(learner.come_back().await.answer().status(), "300");
    shop.hosted.attempt(&order, Tried::Taken);
    shop.hosted.change(&order, |order| {
        order.attempts[0].units = 100_000;
        order.odd_status =
            Some(if kind == Kind::Razorpay { "partially_paid" } else { "partially_captured" });
    });
    shop.notify(&shop.hosted.event_of(&order)).await;
    assert!(shop.world.case("wrong_amount").await.contains("took INR 1000.00"));
    assert_eq!(shop.world.db.count("webhooks").await, 0);
}

async fn disputes_and_dashboard_refunds_are_booked_after_asking(kind: Kind) {
    let shop = Shop::start(kind).await;
    shop.hosted.inner().books.drops_notes = true;
    let order = shop.paid().await;
    shop.notify(&shop.hosted.refund_in_dashboard(&order, 9950)).await;
    shop.notify(&shop.hosted.dispute(&order, 100_000, "open")).await;
    let case = shop.world.case("dispute").await;
    assert!(case.contains("INR 1000.00") && case.contains("2030-03-17"), "{case}");
    shop.notify(&shop.hosted.dispute(&order, 100_000, "lost")).await;
    shop.world.case("dispute_lost").await;
    assert_eq!(shop.world.open_cases().await, ["provider_refund", "dispute_lost"]);
    assert_eq!(shop.world.refund(&order, "INR", "400.01").await.status(), "101");
    assert_eq!(shop.world.refund(&order, "INR", "400.00").await.status(), "300");
}

async fn the_signature_vectors_pass_under_either_secret(kind: Kind) {
    let (name, header) = match kind {
        Kind::Razorpay => ("razorpay", "X-Razorpay-Signature"),
        Kind::Hyperswitch => ("hyperswitch", "X-Webhook-Signature-512"),
        Kind::Adapter => unreachable!("its stand-in signs with the standard's own library"),
    };
    let vectors = vectors(name).as_array().unwrap().clone();
    let secrets: Vec<_> = vectors.iter().map(|vector| &vector["secret"]).collect();
    let shop = Shop::with(kind, "", &format!("other_webhook_secrets = {}", json!(secrets))).await;
    assert!(vectors.len() >= 3);
    for vector in &vectors {
        let wrong = vector["wrong"].as_array().unwrap().iter().map(|wrong| (wrong, 401));
        for (signature, status) in wrong.chain([(&vector["signature"], 200), (&json!(""), 401)]) {
            let post = http()
                .post(shop.world.url("/providers/link/webhook"))
                .header(header, signature.as_str().unwrap());
            let seen = Seen::of(post.body(vector["body"].as_str().unwrap().to_owned())).await;
            assert_eq!(seen.status, status, "{}", vector["name"]);
        }
    }
    assert!(!shop.world.open_cases().await.contains(&"odd_notice".to_owned()));
}

async fn a_notice_is_only_a_prompt_and_is_answered_before_a_slow_lookup(kind: Kind) {
    let shop = Shop::with(kind, "", "[server]\noutbound_timeout = '5m'").await;
    let (_, order) = shop.handed_off().await;
    let event = shop.hosted.attempt(&order, Tried::Taken).unwrap();
    shop.hosted.inner().weather.bring("", Mishap::Hang);
    shop.notify(&event).await;
    assert_eq!(shop.world.db.column("SELECT state FROM payments").await, ["open"]);

    let foreign = event.to_string().replace(&order, "SHOP-1");
    for (secret, status) in [(SECRET, 200), ("made-up-key-secret", 401)] {
        let seen =
            Seen::of(shop.hosted.webhook(&shop.world.quoin.url, secret, foreign.clone())).await;
        assert_eq!(seen.status, status);
    }
    assert!(shop.world.open_cases().await.is_empty());
}

async fn calls_are_paced_and_a_429_holds_them_back(kind: Kind) {
    let shop = Shop::with(kind, "", "calls_per_minute = 2").await;
    let creations = || {
        shop.hosted.inner().heard.iter().filter(|call| call.contains(r#""method":"POST""#)).count()
    };
    for _ in 0..3 {
        shop.world.paying(shop.request()).await;
    }
    assert_eq!(creations(), 2);
    shop.world.db.execute("DELETE FROM rate_limits").await.unwrap();
    shop.hosted.inner().weather.bring("POST", Mishap::RateLimited { seconds: 300 });
    for _ in 0..2 {
        shop.world.paying(shop.request()).await;
    }
    assert_eq!(creations(), 3);
}

async fn a_listing_of_many_pages_finds_each_planted_difference(kind: Kind) {
    let shop = Shop::with(kind, "", "calls_per_minute = 100000").await;
    shop.hosted.inner().books.new_refunds = Refunding::Done;
    let mut paid = vec![];
    for _ in 0..4 {
        paid.push(shop.paid().await);
    }
    let [refunded, vanished, outside, disputed] = &paid[..] else { unreachable!() };
    shop.world.refund(refunded, "INR", "400.00").await;
    let (learner, missed) = shop.handed_off().await;
    learner.press("cancel").await;
    let mut request = shop.hosted.order(refunded).request;
    request["notes"] = json!([]);
    // Another shop's, all newer, and several to each moment.
    let now = Utc::now();
    for number in 0..230 {
        let (books, id) = (&mut shop.hosted.inner().books, format!("shop_{number}"));
        books.add(&id, &json!(""), &request, now).at = now + TimeDelta::milliseconds(number / 7);
        books.add_attempt(&id, Tried::Taken);
        let charge = books.orders[&id].attempts[0].id.clone();
        books.add_refund(&id, &charge, None, 100, Refunding::Done);
    }
    let_time_pass(&shop.world).await;
    reconcile(&shop.world, &["--open-cases"]).await.finds(&[]);
    let costs =
        "SELECT concat_ws(' ', fee, tax, net, bank_reference) FROM listed GROUP BY 1 ORDER BY 1";
    let expected: &[_] = if kind == Kind::Razorpay {
        &["0.00 0.00 -400.00 UTR1", "29.99 5.40 1464.11 UTR1"]
    } else {
        &[""]
    };
    assert_eq!(shop.world.db.column(costs).await, expected);

    shop.hosted.change(vanished, |order| order.attempts.clear());
    shop.hosted.refund_in_dashboard(outside, 500);
    shop.hosted.dispute(disputed, 700, "lost");
    shop.hosted.change(&missed, |order| order.is_cancelled = false);
    shop.hosted.attempt(&missed, Tried::Taken);
    let all = [
        ("missing_at_provider", &**vanished),
        ("refund", outside),
        ("dispute", disputed),
        ("missing_in_quoin", &missed),
    ];
    reconcile(&shop.world, &["--open-cases"]).await.finds(&all);
    reconcile(&shop.world, &[]).await.finds(&all[..1]);
    shop.hosted.inner().weather.bring("GET list", Mishap::Unauthorised);
    reconcile(&shop.world, &[]).await.could_not_check("HTTP 401");
}

async fn the_probe_tries_the_keys_and_a_live_account_refuses_test_ones(kind: Kind) {
    let mut shop = Shop::start(kind).await;
    let probe = async || {
        let mut check =
            tokio::process::Command::from(shop.world.quoin.command(&["check", "--probe"]));
        check.output().await.unwrap().status.success()
    };
    assert!(probe().await);
    for mishap in [Mishap::Unauthorised, Mishap::HtmlPage(404), Mishap::HtmlPage(200)] {
        shop.hosted.inner().weather.bring("", mishap);
        assert!(!probe().await, "{mishap:?}");
    }
    assert!(shop.hosted.inner().books.orders.is_empty());

    let settings = &mut shop.world.quoin.settings;
    settings["providers"].as_table_mut().unwrap().remove("sandbox");
    settings["server"]["public_url"] = "https://pay.example.com".into();
    settings["accounts"]["acme"]["mode"] = "live".into();
    settings["accounts"]["acme"]["webhook_url"] = "https://acme.csod.com/hook".into();
    let steps: &[_] = match kind {
        Kind::Razorpay => &[
            ("key_id is a test key", "key_id", "rzp_live_1"),
            ("not https", "api_url", "https://api.razorpay.com/v1"),
        ],
        Kind::Hyperswitch => &[
            ("environment is sandbox", "environment", "production"),
            ("not https", "api_url", "https://Sandbox.hyperswitch.io"),
            ("api_url is a sandbox", "api_url", "https://pay.example.com/api"),
            ("sandbox key", "api_key", "prd_1"),
        ],
        Kind::Adapter => unreachable!("its settings do not show its mode"),
    };
    let check = |settings: &_| crate::support::process::run_with(settings, &["check", "--offline"]);
    for (cause, key, mended) in steps {
        let refused = check(settings);
        assert!(!refused.ok && refused.err.contains(cause), "{cause}: {}", refused.err);
        settings["providers"]["link"][key] = (*mended).into();
    }
    assert!(check(settings).ok, "{}", check(settings).err);
}

async fn a_link_that_is_not_a_web_address_is_never_followed(kind: Kind) {
    let shop = Shop::start(kind).await;
    let learner = shop.world.arrive(shop.request()).await;
    let id = eventually("it", async || {
        shop.world.db.column("SELECT reference FROM payments").await.pop()
    })
    .await;
    let odd = json!({
        "id": "plink_1", "reference_id": id, "payment_id": id, "amount": 149_950, "currency": "INR",
        "status": if kind == Kind::Razorpay { "created" } else { "requires_payment_method" },
        "short_url": "javascript:alert(1)", "payment_link": { "link": "javascript:alert(1)", "payment_link_id": "1" },
    });
    shop.hosted.inner().odd_answer = Some(("POST orders", (200, odd)));
    assert!(learner.press("pay").await.body.contains("We could not start your payment"));
    assert_eq!(order_on(&learner.press("pay").await), Some(id));
}

macro_rules! for_both {
    ($($behaviour:ident $(+ $adapter:ident)?)*) => {
        $(mod $behaviour {
            #[tokio::test]
            async fn razorpay() { super::$behaviour(super::Kind::Razorpay).await }
            #[tokio::test]
            async fn hyperswitch() { super::$behaviour(super::Kind::Hyperswitch).await }
            $(#[tokio::test]
            async fn $adapter() { super::$behaviour(super::Kind::Adapter).await })?
        })*
    };
}

for_both! {
    amounts_arrive_as_exact_minor_units_or_are_not_offered + adapter
    polling_alone_settles_a_payment_and_its_refunds + adapter
    a_lost_answer_makes_no_second_link_or_refund + adapter
    a_repeat_that_looks_like_a_refusal_is_no_failure + adapter
    a_purchase_that_a_restore_lost_is_not_paid_again + adapter
    a_link_is_dead_before_a_failure_is_reported + adapter
    a_hold_is_not_paid_and_too_little_is_a_case + adapter
    disputes_and_dashboard_refunds_are_booked_after_asking + adapter
    the_signature_vectors_pass_under_either_secret
    a_notice_is_only_a_prompt_and_is_answered_before_a_slow_lookup + adapter
    calls_are_paced_and_a_429_holds_them_back
    a_listing_of_many_pages_finds_each_planted_difference
    the_probe_tries_the_keys_and_a_live_account_refuses_test_ones
    a_link_that_is_not_a_web_address_is_never_followed
}
