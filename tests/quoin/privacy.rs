//! What stays out of logs and metrics, and what is erased.

use crate::support::{
    Learner, Message, Seen, Shop, World,
    cashfree::{self, order_on},
    eventually,
    finzen::{self, Finzen},
    operator::{OPERATORS, Operator, PASSWORD},
    payconnect::{self, Notice, PayConnect},
    portal::{Endpoint, KEY, refund_request},
};

const PERSONAL: [&str; 6] =
    ["Zubeida", "zubeida@example.com", "9876501234", "Lotus Lane", "badge 7731", "moved to Pune"];

fn personal(request: Message) -> Message {
    let fields =
        ["b_fname", "b_email", "b_phone", "b_addr1", "cf_value-1"].into_iter().zip(PERSONAL);
    fields.fold(request, |request, (field, value)| request.with(field, value))
}

/// A purchase and a refund, with personal data in the request, the answers and the webhook.
async fn buy_and_refund(shop: &Shop, request: Message) -> (Learner, Message) {
    let (learner, order) = shop.world.hand_off(personal(request), order_on).await;
    shop.notify(&shop.cashfree.attempt(&order, "SUCCESS").unwrap()).await;
    let answer = learner.come_back().await.carried().unwrap();
    shop.cashfree.inner().books.new_refunds = "SUCCESS";
    shop.world.ask_refund(&refund_request(&order, "INR", "1.00").with("reason", PERSONAL[5])).await;
    shop.world.outbox_drained().await;
    (learner, answer)
}

/// Every row of every table, as text.
async fn dump(world: &World) -> String {
    let mut all = String::new();
    for table in
        world.db.column("SELECT tablename FROM pg_tables WHERE schemaname = 'public'").await
    {
        all += &world.db.column(&format!("SELECT t::text FROM {table} t")).await.concat();
    }
    all.replace('+', " ")
}

#[tokio::test]
async fn a_debug_log_and_the_metrics_hold_no_secret_token_or_personal_data() {
    let (finzen, payconnect) = (Finzen::start().await, PayConnect::start().await);
    let more = format!(
        "{}[accounts.qr]\nproviders = ['upi', 'qrph']\n{}{}",
        *OPERATORS,
        finzen.settings(),
        payconnect.settings()
    );
    let shop = Shop::with("", &more).await;
    let world = &shop.world;
    let (learner, answer) = buy_and_refund(&shop, shop.request()).await;
    world.get_payment("acme", &learner.request.signed()).await;
    world.get_payment("acme", &learner.request.signed_with("wrong").encode()).await;
    for currency in ["INR", "PHP"] {
        world
            .arrive_at("qr", personal(world.request().priced(currency, "5.00")))
            .await
            .press("pay")
            .await;
    }
    finzen.set("Success").call_back().await;
    Notice::new("CHARGE", &payconnect.latest(), "SUCCESS").send(&world.quoin.url).await;
    let operator = Operator::log_in(world, "acting").await;
    operator.get("/payments?q=zubeida@example.com").await;

    let emitted = world.quoin.process.log() + &world.metrics().await;
    assert!(emitted.contains("\"DEBUG\"") && emitted.contains(answer.get("transaction_id")));
    let tokens = world.db.column("SELECT token FROM payments").await;
    let secrets = [
        KEY,
        cashfree::SECRET,
        finzen::SECRET,
        "finzen-token",
        payconnect::SECRET,
        "cGF5OmNvbm5lY3Q",
        PASSWORD,
        "session_P",
        &operator.cookie[14..50],
        answer.get("signature"),
        &learner.request.signature(KEY, ""),
    ];
    let database_password = world.db.url.password().filter(|password| password.len() > 12);
    for secret in secrets
        .into_iter()
        .chain(PERSONAL)
        .chain(tokens.iter().map(String::as_str))
        .chain(database_password)
    {
        assert!(!emitted.contains(secret), "{secret}");
    }
}

#[tokio::test]
async fn one_learners_data_is_erased_on_request_and_the_money_records_stay() {
    let shop = Shop::start().await;
    buy_and_refund(&shop, shop.request()).await;
    shop.world.arrive(shop.request().with("b_email", "other@example.com")).await;
    let before = dump(&shop.world).await;
    assert!(PERSONAL.iter().all(|datum| before.contains(datum)));

    let erased = shop.world.quoin.run(&["erase", "--email", "Zubeida@Example.com"], b"");
    assert_eq!(erased.out, "Payments whose personal data is now erased: 1.\n");
    let after = dump(&shop.world).await;
    assert!(
        PERSONAL.iter().all(|datum| !after.contains(datum)) && after.contains("other@example.com")
    );
    assert_eq!(shop.world.quoin.run(&["export"], b"").out.lines().count(), 4);
}

#[tokio::test]
async fn old_personal_data_is_erased_by_itself_and_the_payment_still_works() {
    let mut shop = Shop::with("", &OPERATORS).await;
    let (learner, answer) = buy_and_refund(&shop, shop.request()).await;
    shop.world.arrive(shop.request().with("b_email", "recent@example.com")).await;
    let age = "UPDATE personal_data SET created_at = now() - interval '1 day' * CASE WHEN email LIKE 'recent%' THEN 89 ELSE 91 END;
               UPDATE history SET at = now() - interval '91 days'";
    shop.world.db.execute(age).await.unwrap();
    shop.world.quoin.restart().await;

    let gone = async || {
        Some(dump(&shop.world).await)
            .filter(|all| PERSONAL.iter().all(|datum| !all.contains(datum)))
    };
    assert!(eventually("the erasure", gone).await.contains("recent@example.com"));
    let paid = answer.get("transaction_id");
    assert_eq!(shop.world.refund(paid, "INR", "2.00").await.status(), "100");
    assert_eq!(shop.world.arrive(learner.request.clone()).await.url, learner.url);
    assert!(
        Operator::log_in(&shop.world, "reading")
            .await
            .get(&format!("/payments/{paid}"))
            .await
            .body
            .contains("Erased")
    );
}

#[tokio::test]
async fn metrics_have_what_the_alerts_use_and_labels_stay_bounded() {
    let world = World::start().await;
    world.portal.set(Endpoint::Down);
    let (learner, paid) = world.purchase().await;
    world.refund(&paid, "USD", "1.00").await;
    world.refund("unknown", "USD", "1.00").await;
    world.post_payment("acme", world.request().signed_with("wrong").encode()).await;
    for path in ["/intruder", "/checkout/intruder", "/accounts/intruder/pay"] {
        Seen::at(&world.url(path)).await;
    }
    Seen::posting(&world.url("/providers/intruder/webhook"), "").await;
    world.portal.wait_for_attempts(learner.id(), 2).await;

    let metrics = world.metrics().await;
    let value = |series: &str| {
        metrics
            .lines()
            .find_map(|line| line.strip_prefix(series)?.trim().parse::<f64>().ok())
            .unwrap()
    };
    assert_eq!(value(r#"quoin_payments_total{account="acme",state="paid"}"#), 1.0);
    assert_eq!(value(r#"quoin_refunds_total{account="acme",state="succeeded"}"#), 1.0);
    assert_eq!(value(r#"quoin_refused_requests_total{reason="bad_signature"}"#), 1.0);
    assert_eq!(value(r#"quoin_open_cases{kind="unknown_refund"}"#), 1.0);
    assert!(value(r#"quoin_oldest_undelivered_webhook_seconds{account="acme"}"#) > 0.0);
    assert!(!metrics.contains("intruder"));
    let words = include_str!("../../config/alerts.yml")
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    for name in words.filter(|word| word.starts_with("quoin_")) {
        assert!(metrics.lines().any(|line| line.starts_with(name)), "{name}");
    }
}
