//! Settings that change, or an outage that comes, while money is under way.

use super::{exported, shop};
use crate::support::{
    HostedShop, Seen, Shop, World,
    cashfree::{self, SECRET, webhook},
    chat::Chat,
    eventually,
    hosted::{Kind, books::Refunding},
    learner::post_form,
    link::{Condition, Link},
    mishap::Mishap,
    operator::Operator,
    portal::Endpoint,
    process::Quoin,
    reconcile::{file, let_time_pass, reconcile},
};

const LONG: &str = "confirmation_window = '10m'";
const WITHOUT_CASHFREE: &str = "providers = ['sandbox']\n[providers]\nindia = '(unset)'";

#[tokio::test]
async fn a_provider_that_is_removed_while_a_learner_pays_is_a_case_once_no_instance_has_it() {
    let (mut shop, _) = shop(LONG).await;
    let (_, order) = shop.handed_off().await;
    let whole = shop.world.quoin.settings.clone();
    let mut other = Quoin::start(whole.clone(), "info").await;
    shop.world.reconfigure(WITHOUT_CASHFREE).await;
    let (world, db) = (&shop.world, &shop.world.db);
    let stranded = format!(
        "Without the provider india, payment {order} is left with an order that may be paid"
    );
    assert!(world.quoin.run(&["check"], b"").out.contains(&stranded));
    let notice = webhook(&world.quoin.url, SECRET, r#"{"type":"WEBHOOK"}"#);
    assert_eq!(Seen::of(notice).await.status, 503);

    let restarted = db.column("SELECT now()").await.remove(0);
    db.wait_for(&format!("watch WHERE kept_at > timestamptz '{restarted}' + '5s'")).await;
    assert!(world.open_cases().await.is_empty());
    other.process.kill();
    assert!(world.case("stranded").await.contains(&stranded));
    other.restart().await;
    db.wait_for("cases WHERE closed_at IS NOT NULL").await;
}

#[tokio::test]
async fn a_renamed_account_strands_a_success_and_a_refund_until_an_operator_ends_them() {
    let (mut shop, _) = shop(LONG).await;
    shop.cashfree.inner().books.new_refunds = "PENDING";
    let (refunding, _finished) = (shop.paid().await, shop.paid().await);
    shop.world.outbox_drained().await;
    shop.world.refund(&refunding, "INR", "400.00").await;
    shop.world.portal.set(Endpoint::Hanging);
    let unreported = shop.paid().await;
    rename_the_account(&mut shop.world.quoin.settings);
    shop.world.quoin.restart().await;

    let world = &shop.world;
    let check = || world.quoin.run(&["check"], b"").out;
    for part in
        ["still open: 2", "an unsettled refund", "a success that Cornerstone has not been sent"]
    {
        assert!(check().contains(part), "{}", check());
    }
    world.case("stranded").await;
    assert_eq!(world.open_cases().await, ["stranded"; 2]);
    let operator = Operator::log_in(world, "acting").await;
    for payment in [refunding, unreported] {
        let close = operator.form(&format!("/payments/{payment}"), "Close case").await.unwrap();
        assert_eq!(operator.submit(&close.with("note", "Settled in the portal")).await, "done");
    }
    assert!(check().contains("still open: 0") && !check().contains("is left with"));
}

fn rename_the_account(settings: &mut toml::Table) {
    let accounts = settings["accounts"].as_table_mut().unwrap();
    let account = accounts.remove("acme").unwrap();
    accounts.insert("renamed".into(), account);
}

#[tokio::test]
async fn money_that_comes_after_an_operator_ended_the_case_opens_it_again() {
    let (mut shop, _) = shop(LONG).await;
    let (_, order) = shop.handed_off().await;
    rename_the_account(&mut shop.world.quoin.settings);
    shop.world.quoin.restart().await;
    shop.world.case("stranded").await;
    let operator = Operator::log_in(&shop.world, "acting").await;
    let close = operator.form(&format!("/payments/{order}"), "Close case").await.unwrap();
    operator.submit(&close.with("note", "Never paid")).await;
    shop.notify(&shop.cashfree.attempt(&order, "SUCCESS").unwrap()).await;
    assert!(shop.world.case("stranded").await.contains("a success that Cornerstone has not"));
}

#[tokio::test]
async fn a_notice_at_an_instance_without_the_account_is_no_case_while_another_has_it() {
    let (shop, _) = shop(LONG).await;
    let mut settings = shop.world.quoin.settings.clone();
    rename_the_account(&mut settings);
    let other = Quoin::start(settings, "info").await;
    let (learner, order) = shop.handed_off().await;
    cashfree::notify(&other.url, &shop.cashfree.attempt(&order, "SUCCESS").unwrap()).await;
    shop.world.portal.webhook(learner.id(), "100").await;
    assert_eq!(shop.world.db.count("cases").await, 0);
}

#[tokio::test]
async fn live_keys_are_not_expected_to_list_test_orders() {
    let (mut shop, _) = shop("").await;
    let (listed, absent) = (shop.paid().await, shop.paid().await);
    let_time_pass(&shop.world).await;
    let statement = file(format!("Order,Amount\n{listed},1502.00\n"));
    let given = format!("--statement=india={}", statement.path().display());
    let columns = "statement = { key_column = 'Order', amount_column = 'Amount' }";
    shop.world.reconfigure(&format!("[providers.india]\n{columns}")).await;
    reconcile(&shop.world, &[&given]).await.finds(&[("missing_at_provider", &absent)]);
    let live = "environment = 'production'\napi_url = 'https://127.0.0.1:1/pg'\nscript_url = 'https://127.0.0.1:1/sdk.js'";
    shop.world.reconfigure(&format!("[providers.india]\n{live}")).await;
    reconcile(&shop.world, &[&given]).await.finds(&[]);
}

/// The provider has the refund, and then seems to have lost the whole order.
async fn is_not_taken_for_absent(
    world: &World,
    order: &str,
    lose_the_order: impl FnOnce(),
) -> String {
    let answer = world.refund(order, "INR", "400.00").await;
    assert_eq!(answer.status(), "300");
    lose_the_order();
    world
        .db
        .wait_for("signals WHERE symptom = 'keys_refused' AND cause LIKE '%another account%'")
        .await;
    assert_eq!(world.db.column("SELECT state FROM refunds").await, ["sent"]);
    answer.id().into()
}

#[tokio::test]
async fn another_accounts_keys_prove_nothing_about_a_refund() {
    let (shop, _) = shop("").await;
    let (order, mut own) = (shop.paid().await, None);
    shop.cashfree.suffer("", Mishap::AnswerLost);
    let lose = || {
        own = shop.cashfree.inner().books.orders.pop_first();
        shop.cashfree.recover();
    };
    let request = is_not_taken_for_absent(&shop.world, &order, lose).await;
    shop.cashfree.inner().books.orders.extend(own);
    shop.world.portal.webhook(&request, "100").await;
    assert_eq!(shop.cashfree.order(&order).refunded(), 40_000);

    for kind in [Kind::Razorpay, Kind::Hyperswitch] {
        let shop = HostedShop::start(kind).await;
        let (order, mut own) = (shop.paid().await, None);
        shop.hosted.inner().books.new_refunds = Refunding::Done;
        shop.hosted.inner().weather.bring("", Mishap::AnswerLost);
        let lose = || {
            own = shop.hosted.inner().books.orders.pop_first();
            shop.hosted.inner().weather.clear();
        };
        let request = is_not_taken_for_absent(&shop.world, &order, lose).await;
        shop.hosted.inner().books.orders.extend(own);
        shop.world.portal.webhook(&request, "100").await;
        assert_eq!(shop.hosted.order(&order).refunded(), 40_000);
    }
}

#[tokio::test]
async fn test_money_stays_test_money_once_the_account_is_live() {
    let (mut shop, operator) = shop("").await;
    let paid = shop.paid().await;
    shop.world.refund(&paid, "INR", "1.00").await;
    let live = "mode = 'live'\nwebhook_url = 'https://127.0.0.1:1/hook'\nreturn_hosts = ['portalname.csod.com']\n[providers.india]\napi_url = 'https://127.0.0.1:1/pg'\nscript_url = 'https://127.0.0.1:1/sdk.js'";
    shop.world
        .reconfigure(&format!("{live}\n[server]\npublic_url = 'https://pay.example.org'"))
        .await;
    shop.world.arrive(shop.request().with("return_url", "https://portalname.csod.com/")).await;
    assert_eq!(exported(&shop, "payment", "state mode"), ["paid test", "open live"]);
    assert_eq!(exported(&shop, "refund", "mode"), ["test"]);
    assert_eq!(operator.get("/payments").await.texts(".mode"), ["Test"]);
    assert!(operator.get(&format!("/payments/{paid}")).await.body.contains("test money"));
}

#[tokio::test]
async fn a_request_that_an_outage_turned_away_gets_no_second_window() {
    let mut world = World::with("confirmation_window = '3s'").await;
    let other = Quoin::start(world.quoin.settings.clone(), "info").await;
    let link = Link::to(&world.db.url).await;
    world.reconfigure(&format!("[database]\nurl = '{}'", link.url)).await;
    link.set(Condition::Cut);
    let (with_cookie, without) = (world.request().signed(), world.request().signed());
    let turned_away = world.post_payment("acme", with_cookie.clone()).await;
    assert_eq!(
        (
            turned_away.status.as_u16(),
            world.post_payment("acme", without.clone()).await.status.as_u16()
        ),
        (503, 503)
    );
    let then = world.db.column("SELECT now()").await.remove(0);
    world.db.wait_for(&format!("watch WHERE now() > timestamptz '{then}' + '3s'")).await;

    let cookie = turned_away.header("set-cookie").split(';').next().unwrap().to_owned();
    let reload = post_form(&format!("{}/accounts/acme/pay", other.url), with_cookie)
        .header("cookie", cookie);
    let first = Seen::of(reload).await;
    link.set(Condition::Up);
    let reloaded = async || {
        Some(world.post_payment("acme", without.clone()).await).filter(|seen| seen.status == 303)
    };
    for seen in [first, eventually("the database", reloaded).await] {
        assert_eq!(Seen::at(seen.header("location")).await.heading(), "The time to pay ran out");
    }
}

#[tokio::test]
async fn purchases_that_succeed_while_no_notice_ever_comes_are_trouble() {
    let chat = Chat::start().await;
    let shop = Shop::with(LONG, &chat.settings()).await;
    let (db, trouble) = (&shop.world.db, "troubles WHERE kind = 'notices_missing'");
    for _ in 0..3 {
        shop.paid().await;
    }
    shop.world.outbox_drained().await;
    assert_eq!(db.count(trouble).await, 0);
    db.shift_times("-86400", None).await;
    let told = async || {
        chat.room()
            .messages
            .concat()
            .contains("No notices arrive from provider india")
            .then_some(())
    };
    eventually("a message", told).await;
    let (_, order) = shop.handed_off().await;
    shop.notify(&shop.cashfree.attempt(&order, "SUCCESS").unwrap()).await;
    db.wait_for(&format!("{trouble} AND ended_at IS NOT NULL")).await;
}
