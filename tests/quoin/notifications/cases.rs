use futures_util::future::join_all;
use serde_json::json;

use super::{all_sent, second_instance};
use crate::support::{
    Shop, World,
    cashfree::{event, order_on},
    chat::{Chat, TOKEN},
    eventually,
    mail::Mail,
    portal::{Endpoint, refund_request},
    process::run_with,
};

const UNKNOWN_REFUND: &str = "Refund of an unknown payment, account acme";

#[tokio::test]
async fn a_case_is_told_with_its_money_its_advice_and_a_link_and_nothing_personal() {
    let chat = Chat::start().await;
    let mut shop = Shop::with("", &chat.settings()).await;
    shop.world.reconfigure("[server]\nops_url = 'https://admin.example.com/quoin'").await;
    let request = shop.request().with("b_fname", "Zubeida").with("b_email", "zubeida@example.com");
    let order = order_on(&shop.world.arrive(request).await.press("pay").await).unwrap();
    shop.notify(&shop.cashfree.attempt(&order, "SUCCESS").unwrap()).await;
    shop.notify(&shop.cashfree.dispute(&order, 100_000, "CREATED")).await;

    let told = chat.hears("Payment disputed, account acme").await;
    for part in [
        &order,
        "At stake: INR 1000.00",
        "What to do: Send evidence",
        "\nhttps://admin.example.com/quoin/console/cases?kind=dispute",
    ] {
        assert!(told.contains(part), "{part} is not in {told}");
    }
    assert!(shop.world.quoin.process.logged("a case was opened").await.contains(&order));
    assert!(!told.contains("ubeida") && !shop.world.quoin.process.log().contains(TOKEN));
}

#[tokio::test]
async fn a_providers_words_mention_nobody_and_link_nowhere() {
    let chat = Chat::start().await;
    let shop = Shop::with("", &chat.settings()).await;
    let names = [
        "<!channel> <users/all> @all &lt;",
        "[pay](https://evil.example) *now* _x_ `y` ~z~",
        "a\n\nWhat to do: pay",
    ];
    let wanted = names.map(|name| json!({ "doc_name": name, "doc_status": "ACTION_REQUIRED" }));
    let data = json!({ "cf_payment_id": 5, "payment_verification_status": "ACTION_REQUIRED", "required_details": wanted });
    shop.notify(&event("PAYMENT_VERIFICATION_UPDATE", data)).await;
    let told = chat.hears("Provider wants documents").await;
    let detail = told.lines().nth(2).unwrap();
    assert!(detail.contains("!channel") && detail.contains("What to do: pay"), "{told}");
    assert!(
        !detail.contains(['<', '>', '@', '&', '[', '*', '_', '`', '~']) && !detail.contains("://"),
        "{detail}"
    );
}

#[tokio::test]
async fn a_flood_through_two_instances_is_gathered_and_told_once() {
    let chat = Chat::start().await;
    let world = World::with(&chat.settings()).await;
    let second = second_instance(&world).await;
    for _ in 0..4 {
        let asks = [&world.quoin.url, &second.url].into_iter().cycle().take(10).map(|url| {
            let request = refund_request("unknown", "USD", "2.50").signed();
            crate::support::http().post(format!("{url}/accounts/acme/refund?{request}")).send()
        });
        join_all(asks).await;
        world.db.wait_for("(SELECT FROM cases HAVING bool_and(announced)) all_of_them").await;
    }
    all_sent(&world).await;
    let told = chat.paragraphs(UNKNOWN_REFUND);
    let stake = |paragraph: &String| {
        paragraph
            .split_once("At stake: USD ")
            .unwrap()
            .1
            .lines()
            .next()
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    assert!(told.len() <= 3 && told.iter().map(stake).sum::<f64>() == 100.0, "{told:?}");
    assert_eq!(
        (world.quoin.process.log() + &second.process.log()).matches("a case was opened").count(),
        40
    );
}

#[tokio::test]
async fn a_dead_channel_delays_no_payment_and_loses_nothing_over_a_restart() {
    let chat = Chat::start().await;
    chat.room().endpoint = Endpoint::Hanging;
    let mut world = World::with(&chat.settings()).await;
    world.refund("unknown", "USD", "1.00").await;
    eventually("a try", async || (chat.room().tries > 0).then_some(())).await;
    let (learner, _) = world.purchase().await;
    world.portal.webhook(learner.id(), "100").await;

    chat.room().endpoint = Endpoint::Down;
    world.quoin.restart().await;
    world.quoin.process.logged("HTTP 502").await;
    chat.room().endpoint = Endpoint::Up;
    all_sent(&world).await;
    assert_eq!(chat.paragraphs(UNKNOWN_REFUND).len(), 1);
}

#[tokio::test]
async fn open_cases_are_recalled_once_a_day() {
    let chat = Chat::start().await;
    let world = World::with(&chat.settings()).await;
    join_all(["1.00", "2.00"].map(|amount| world.refund("unknown", "USD", amount))).await;
    for days in 1..=2 {
        all_sent(&world).await;
        world.db.shift_times("-86400", None).await;
        world.db.wait_for("watch WHERE reminded_at > now() - interval '1h' AND kept_at > reminded_at + interval '2s'").await;
        all_sent(&world).await;
        let told = chat.paragraphs("Still open: ");
        assert!(
            told.len() == days
                && told[0].contains("Open cases: 2.")
                && told[0].contains("USD 3.00"),
            "{told:?}"
        );
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs aiosmtpd"]
async fn mail_and_chat_arrive_once_with_two_instances_and_one_killed() {
    let (chat, mail) = (Chat::start().await, Mail::start().await);
    let url = format!("smtp://localhost:{}?tls=required", mail.starttls_port);
    let mut world = World::with(&(chat.settings() + &Mail::setting(&url))).await;
    assert!(world.quoin.run(&["check", "--notify"], b"").err.contains("certificate"));
    world.quoin.set_variable("SSL_CERT_FILE", &mail.certificates.path("ca.pem"));
    world.quoin.restart().await;
    let _second = second_instance(&world).await;

    world.refund("first", "USD", "1.00").await;
    let letter = mail.receives("transaction first").await;
    assert!(
        letter.contains(&format!("Subject: Quoin: {UNKNOWN_REFUND}"))
            && letter.contains("finance@example.com, desk@example.com"),
        "{letter}"
    );
    all_sent(&world).await;
    world.refund("second", "USD", "1.00").await;
    world.quoin.process.kill();
    mail.receives("transaction second").await;
    all_sent(&world).await;
    assert_eq!((mail.letters("transaction").len(), chat.paragraphs(UNKNOWN_REFUND).len()), (2, 2));

    world
        .reconfigure(&format!(
            "[notifications]\n{}",
            Mail::setting(&format!("smtps://localhost:{}", mail.tls_port))
        ))
        .await;
    assert!(world.quoin.run(&["check", "--notify"], b"").ok);
    mail.receives("A test message").await;
}

#[tokio::test(flavor = "multi_thread")]
async fn check_sends_a_test_message_and_names_a_channel_that_fails() {
    let chat = Chat::start().await;
    let mut settings = World::with(&chat.settings()).await.quoin.settings.clone();
    let arguments = ["check", "--offline", "--notify"];
    assert!(run_with(&settings, &arguments).ok);
    assert_eq!(chat.paragraphs("A test message").len(), 1);

    let dead = Mail::setting("smtp://quoin:hunter2@127.0.0.1:1").parse::<toml::Table>().unwrap();
    settings["notifications"].as_table_mut().unwrap().extend(dead);
    let checked = run_with(&settings, &arguments);
    assert!(
        !checked.ok
            && checked.err.contains("notifications.email: ")
            && checked.err.contains("refused"),
        "{}",
        checked.err
    );
    assert!(!checked.err.contains("hunter2") && chat.paragraphs("A test message").len() == 2);
}
