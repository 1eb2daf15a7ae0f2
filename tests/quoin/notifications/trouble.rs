use super::second_instance;
use crate::support::{
    Seen, Shop, World,
    cashfree::webhook,
    chat::Chat,
    eventually,
    link::{Condition, Link},
    mishap::Mishap,
    operator::{OPERATORS, Operator},
    portal::Endpoint,
};

async fn watched(account: &str) -> (Shop, Chat) {
    let chat = Chat::start().await;
    (Shop::with(account, &(chat.settings() + &OPERATORS)).await, chat)
}

/// Waits for the message, and checks that the console says the same.
async fn begins(chat: &Chat, operator: &Operator, headline: &str) -> String {
    let told = chat.hears(headline).await;
    let page = operator.get("").await;
    let advice = told.lines().find_map(|line| line.strip_prefix("What to do: ")).unwrap();
    assert!(
        page.texts(".trouble")
            .iter()
            .any(|shown| shown.contains(headline) && shown.contains(advice)),
        "{}",
        page.body
    );
    assert!(!page.body.contains("Nothing needs you"));
    told
}

async fn ends(chat: &Chat, operator: &Operator, headline: &str) {
    chat.hears(&format!("Over: {headline}")).await;
    assert!(!operator.get("").await.texts(".trouble").concat().contains(headline));
    assert_eq!(chat.paragraphs(headline).len(), 1);
}

#[tokio::test]
async fn a_portal_that_refuses_webhooks_is_told_in_time_to_save_the_payment() {
    let (shop, chat) = watched("").await;
    let (world, operator) = (&shop.world, Operator::log_in(&shop.world, "reading").await);
    world.portal.set(Endpoint::Down);
    shop.paid().await;
    let headline = "Webhooks to the portal of account acme are failing";
    let told = begins(&chat, &operator, headline).await;
    assert!(told.contains("HTTP 502") && told.contains("At stake: INR 1499.50"), "{told}");
    world.portal.set(Endpoint::Up);
    ends(&chat, &operator, headline).await;
    assert!(operator.get("").await.body.contains("Nothing needs you"));
}

#[tokio::test]
async fn one_learner_is_enough_to_find_a_provider_down_and_none_to_find_it_back() {
    let (shop, chat) = watched("").await;
    let operator = Operator::log_in(&shop.world, "reading").await;
    shop.cashfree.suffer("", Mishap::ServerError);
    shop.world.paying(shop.request()).await;
    let headline = "Calls to provider india are failing";
    assert!(begins(&chat, &operator, headline).await.contains("At stake: INR 1499.50"));
    shop.cashfree.recover();
    ends(&chat, &operator, headline).await;
}

#[tokio::test]
async fn polls_that_work_do_not_hide_orders_that_fail() {
    let (shop, chat) = watched("").await;
    let operator = Operator::log_in(&shop.world, "reading").await;
    let (earlier, _) = shop.handed_off().await;
    shop.cashfree.suffer("POST orders", Mishap::ServerError);
    for _ in 0..3 {
        shop.world.paying(shop.request()).await;
        earlier.come_back().await;
    }
    begins(&chat, &operator, "Calls to provider india are failing").await;
    shop.cashfree.recover();
    shop.paid().await;
    ends(&chat, &operator, "Calls to provider india are failing").await;
}

#[tokio::test]
async fn a_wrong_key_is_told_and_so_is_its_mending() {
    let (mut shop, chat) = watched("").await;
    let operator = Operator::log_in(&shop.world, "reading").await;
    shop.world.reconfigure("[providers.india]\nclient_id = 'revoked'").await;
    shop.world.paying(shop.request()).await;
    begins(&chat, &operator, "Provider india refuses Quoin's keys").await;
    shop.world.reconfigure("[providers.india]\nclient_id = 'app'").await;
    ends(&chat, &operator, "Provider india refuses Quoin's keys").await;
}

#[tokio::test]
async fn refused_signatures_refused_notices_and_a_spent_allowance_are_told() {
    let (shop, chat) = watched("").await;
    let (world, operator) = (&shop.world, Operator::log_in(&shop.world, "reading").await);
    shop.cashfree.suffer("POST orders", Mishap::RateLimited { seconds: 600 });
    for _ in 0..3 {
        world.paying(shop.request()).await;
    }
    for _ in 0..3 {
        world.post_payment("acme", shop.request().signed_with("another key").encode()).await;
    }
    Seen::of(webhook(&world.quoin.url, "another secret", "{}")).await;
    let headlines = [
        "The rate limit of provider india is used up",
        "Requests to account acme fail their signature check",
        "Notices from provider india are being refused",
    ];
    for headline in headlines {
        begins(&chat, &operator, headline).await;
    }
    world.arrive(shop.request()).await;
    shop.notify(&serde_json::json!({ "type": "WEBHOOK" })).await;
    world
        .db
        .execute(
            "UPDATE signals SET failed_at = failed_at - interval '2m' WHERE activity = 'allowance'",
        )
        .await
        .unwrap();
    for headline in headlines {
        ends(&chat, &operator, headline).await;
    }
}

#[tokio::test]
async fn overdue_work_is_told() {
    let (mut shop, chat) = watched("").await;
    shop.handed_off().await;
    shop.world.quoin.process.kill();
    shop.world.db.execute("UPDATE payments SET due_at = now() - interval '1m'").await.unwrap();
    let mut blocker = shop.world.db.pool.begin().await.unwrap();
    sqlx::raw_sql("SELECT FROM payments FOR UPDATE").execute(&mut *blocker).await.unwrap();
    shop.world.quoin.restart().await;
    let operator = Operator::log_in(&shop.world, "reading").await;
    begins(&chat, &operator, "Work is overdue").await;
    blocker.commit().await.unwrap();
    ends(&chat, &operator, "Work is overdue").await;
}

#[tokio::test]
async fn two_instances_tell_once_that_the_database_is_down_and_once_that_it_is_back() {
    let chat = Chat::start().await;
    let mut world = World::with(&(chat.settings() + &OPERATORS)).await;
    let link = Link::to(&world.db.url).await;
    world.reconfigure(&format!("[database]\nurl = '{}'", link.url)).await;
    let (second, operator) =
        (second_instance(&world).await, Operator::log_in(&world, "reading").await);
    let headline = "The database is down or read-only";
    link.set(Condition::Cut);
    begins(&chat, &operator, headline).await;
    link.set(Condition::Up);
    ends(&chat, &operator, headline).await;
    eventually("the second", async || {
        (Seen::at(&format!("{}/readyz", second.url)).await.status == 200).then_some(())
    })
    .await;
    super::all_sent(&world).await;
    let told = chat.paragraphs("Over: ");
    assert!(told.len() == 1 && !told[0].contains("times)"), "{told:?}");
}
