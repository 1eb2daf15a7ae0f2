use futures_util::future::{join, join_all};
use serde_json::json;

use super::{MISHAPS, Shop};
use crate::support::{
    World,
    cashfree::{Cashfree, order_on, payment_event},
    eventually,
    mishap::Mishap,
};

#[tokio::test]
async fn the_hand_off_page_may_load_cashfrees_script_and_no_other_page_may() {
    let cashfree = Cashfree::start().await;
    let provider = cashfree
        .settings("telr")
        .lines()
        .filter(|line| !line.starts_with("script_url"))
        .collect::<Vec<_>>()
        .join("\n");
    let world = World::with(&format!("providers = ['india']\n{provider}")).await;
    let learner = world.arrive(world.request()).await;
    assert!(!learner.look().await.header("content-security-policy").contains("cashfree"));

    let page = learner.press("pay").await;
    assert_eq!(page.attributes("script", "src"), ["https://sdk.cashfree.com/js/v3/cashfree.js"]);
    assert_eq!(page.texts("#handoff"), ["Go to the payment page"]);
    assert!(page.body.contains("Payment method: Telr"));
    assert_eq!(page.attributes("#handoff", "data-mode"), ["production"]);
    let policy = page.header("content-security-policy");
    let directive =
        |name| policy.split("; ").find(|directive| directive.starts_with(name)).unwrap_or_default();
    assert!(
        directive("script-src").contains("https://sdk.cashfree.com")
            && !directive("script-src").contains("unsafe")
    );
    assert!(directive("connect-src").contains("https://api.cashfree.com"));
    assert!(directive("frame-src").contains("https://payments.cashfree.com"));
    assert_eq!((directive("form-action"), page.header("referrer-policy")), ("", "strict-origin"));
}

#[tokio::test]
async fn return_and_webhook_in_any_order_give_one_success() {
    let shop = Shop::start().await;
    let mut learners = vec![];
    for order_of_events in ["return first", "webhook first", "at once", "stale failure"] {
        let (learner, order) = shop.handed_off().await;
        let failure = shop.cashfree.attempt(&order, "FAILED").unwrap();
        let success = shop.cashfree.attempt(&order, "SUCCESS").unwrap();
        let duplicates = async || drop(join_all((0..4).map(|_| shop.notify(&success))).await);
        match order_of_events {
            "return first" => drop((learner.come_back().await, duplicates().await)),
            "webhook first" => duplicates().await,
            "at once" => drop(join(learner.come_back(), duplicates()).await),
            _ => drop((shop.notify(&success).await, shop.notify(&failure).await)),
        }
        let answer = learner.come_back().await.answer();
        assert_eq!(
            (answer.status(), answer.get("paid_amount")),
            ("100", "1499.50"),
            "{order_of_events}"
        );
        learners.push(learner);
    }
    shop.world.outbox_drained().await;
    assert!(learners.iter().all(|learner| shop.world.portal.heard(learner.id()) == ["100"]));
    assert!(shop.world.open_cases().await.is_empty());
}

#[tokio::test]
async fn neither_a_return_nor_a_webhook_is_believed_without_the_api() {
    let shop = Shop::start().await;
    let (learner, order) = shop.handed_off().await;
    shop.notify(&payment_event(&shop.cashfree.order(&order), (1, "SUCCESS"))).await;
    let page = learner.come_back().await;
    assert!(page.carried().is_none());
    assert!(page.attributes("#handoff", "data-automatic").is_empty());
    assert_eq!(shop.world.db.count("webhooks").await, 0);
}

#[tokio::test]
async fn a_failed_or_dropped_attempt_leaves_the_same_order_payable() {
    let shop = Shop::start().await;
    let (learner, order) = shop.handed_off().await;
    for status in ["FAILED", "USER_DROPPED"] {
        shop.notify(&shop.cashfree.attempt(&order, status).unwrap()).await;
        let page = learner.come_back().await;
        assert_eq!(page.texts("[role=alert] h2"), ["Your payment did not go through"]);
        assert_eq!(order_on(&page).unwrap(), order);
    }
    shop.cashfree.attempt(&order, "SUCCESS");
    assert_eq!(learner.come_back().await.answer().status(), "100");
}

#[tokio::test]
async fn odd_contact_details_never_block_a_purchase() {
    let shop = Shop::start().await;
    let nobody = json!({ "customer_phone": "9999999999" });
    for (name, email, phone, sent) in [
        ("", "", "", nobody.clone()),
        ("A (HR)", "not an address", "ext. 12", nobody.clone()),
        ("Al", "a@b", "020 7946 0000", nobody.clone()),
        // Passed on, refused by Cashfree, and then left out.
        ("आशा", "asha@example.com", "9876543210", nobody),
        (
            "Asha Rao",
            "a+b@example.com",
            "98765-43210",
            json!({ "customer_phone": "9876543210", "customer_name": "Asha Rao", "customer_email": "a+b@example.com" }),
        ),
        ("", "", "+44 (20) 7946 0000", json!({ "customer_phone": "+442079460000" })),
    ] {
        let request =
            shop.request().with("b_fname", name).with("b_email", email).with("b_phone", phone);
        let order = order_on(&shop.world.arrive(request).await.press("pay").await).unwrap();
        let mut customer = shop.cashfree.order(&order).request["customer_details"].clone();
        assert_eq!(customer.as_object_mut().unwrap().remove("customer_id").unwrap(), order);
        assert_eq!(customer, sent);
    }
}

#[tokio::test]
async fn a_phone_is_read_by_the_country_of_its_own_address() {
    let shop = Shop::start().await;
    for (fields, sent) in [
        ("b_country=India&b_phone=098765 01234", "9876501234"),
        ("b_country=India&b_phone=91 98765 01234", "9876501234"),
        ("b_country=Philippines&b_phone=917 123 4567", "+639171234567"),
        ("b_country=India&s_country=Philippines&s_phone=917 123 4567", "+639171234567"),
        ("locale=tr-TR&b_country=Hindistan&b_phone=98765 01234", "9876501234"),
        ("b_country=Atlantis&b_phone=98765 01234", "9999999999"),
        ("b_country=IND&b_phone=098765 01234", "9876501234"),
        ("b_phone=0917 123 4567", "9999999999"),
        ("currency=USD&b_phone=917 555 0143", "9999999999"),
    ] {
        let request = shop.request().with_all(fields.split('&'));
        let order = order_on(&shop.world.arrive(request).await.press("pay").await).unwrap();
        assert_eq!(
            shop.cashfree.order(&order).request["customer_details"]["customer_phone"],
            sent,
            "{fields}"
        );
    }
}

#[tokio::test]
async fn amounts_that_cashfree_cannot_take_fail_before_any_call() {
    let shop = Shop::with("", "currencies = ['INR', 'KWD']").await;
    for (currency, amount, cause) in [
        ("KWD", "18.605", "exact amount"),
        ("INR", "0.50", "exact amount"),
        ("USD", "5.00", "this currency"),
    ] {
        let answer =
            shop.world.arrive(shop.request().priced(currency, amount)).await.look().await.answer();
        assert!(answer.status() == "101" && answer.get("error_msg").ends_with(cause));
    }
    assert!(shop.cashfree.inner().calls.is_empty());
}

#[tokio::test]
async fn polling_settles_a_payment_with_no_webhook_and_no_browser() {
    let shop = Shop::start().await;
    let (learner, order) = shop.handed_off().await;
    shop.cashfree.attempt(&order, "SUCCESS");
    shop.world.portal.webhook(learner.id(), "100").await;
    assert!(shop.world.open_cases().await.is_empty());
}

#[tokio::test]
async fn failure_is_reported_only_once_the_order_is_terminated() {
    let shop = Shop::start().await;
    let (idle, order) = shop.handed_off().await;
    assert_eq!(idle.press("cancel").await.answer().status(), "101");
    assert_eq!(shop.cashfree.order(&order).status, "TERMINATED");

    for (ending, status) in [("FAILED", "101"), ("SUCCESS", "100")] {
        let (busy, order) = shop.handed_off().await;
        shop.cashfree.attempt(&order, "PENDING");
        assert_eq!(busy.press("cancel").await.answer().status(), "300");
        assert_eq!(shop.cashfree.order(&order).status, "TERMINATION_REQUESTED");
        shop.cashfree.attempt(&order, ending);
        shop.world.portal.webhook(busy.id(), status).await;
    }

    let (quick, order) = shop.handed_off().await;
    shop.cashfree.attempt(&order, "SUCCESS");
    assert_eq!(quick.press("cancel").await.answer().status(), "100");
    assert!(shop.world.open_cases().await.is_empty());
}

#[tokio::test]
async fn the_deadline_terminates_the_order() {
    let shop = Shop::with("confirmation_window = '8s'", "").await;
    let (learner, order) = shop.handed_off().await;
    shop.world.portal.webhook(learner.id(), "101").await;
    assert_eq!(shop.cashfree.order(&order).status, "TERMINATED");
}

#[tokio::test]
async fn an_expired_order_with_a_running_attempt_is_not_closed() {
    let shop = Shop::start().await;
    let (learner, order) = shop.handed_off().await;
    shop.cashfree.attempt(&order, "PENDING");
    shop.cashfree.change(&order, |order| order.status = "EXPIRED");
    assert_eq!(learner.press("cancel").await.answer().status(), "300");
    shop.cashfree.attempt(&order, "SUCCESS");
    shop.world.portal.webhook(learner.id(), "100").await;
}

#[tokio::test]
async fn a_lost_answer_and_a_restart_make_one_order() {
    let mut shop = Shop::start().await;
    let learner = shop.world.arrive(shop.request()).await;
    shop.cashfree.suffer("POST orders", Mishap::AnswerHangs);
    let click = tokio::spawn(crate::support::learner::post_form(&learner.url, "action=pay").send());
    let made =
        eventually("the order", async || shop.cashfree.inner().books.orders.keys().next().cloned())
            .await;
    shop.world.quoin.restart().await;
    assert!(click.await.unwrap().is_err());

    shop.cashfree.recover();
    assert_eq!(order_on(&learner.press("pay").await).unwrap(), made);
    assert_eq!(shop.cashfree.calls("POST orders").len(), 1);
}

#[tokio::test]
async fn a_stored_500_does_not_block_the_next_try() {
    let shop = Shop::start().await;
    let learner = shop.world.arrive(shop.request()).await;
    shop.cashfree.suffer("POST orders", Mishap::ServerError);
    assert_eq!(
        learner.press("pay").await.texts("[role=alert] h2"),
        ["We could not start your payment"]
    );
    shop.cashfree.recover();
    assert!(order_on(&learner.press("pay").await).is_some());
    assert_eq!(shop.cashfree.inner().books.orders.len(), 1);
}

#[tokio::test]
async fn a_wrong_amount_or_currency_is_a_case_and_never_a_success() {
    let shop = Shop::start().await;
    for (paise, currency) in [(100, "INR"), (149_950, "USD")] {
        let (learner, order) = shop.handed_off().await;
        shop.cashfree
            .change(&order, |order| (order.paise, order.currency) = (paise, currency.into()));
        shop.notify(&shop.cashfree.attempt(&order, "SUCCESS").unwrap()).await;
        assert_eq!(learner.come_back().await.answer().status(), "300");
        assert_eq!(learner.look().await.heading(), "We need to check your payment");
    }
    assert_eq!(shop.world.open_cases().await, ["wrong_amount"; 2]);
    assert_eq!(shop.world.db.count("webhooks").await, 0);
}

#[tokio::test]
async fn payment_after_the_window_follows_the_policy() {
    let late = async |policy| {
        let shop =
            Shop::with(&format!("confirmation_window = '5s'\nlate_payment = '{policy}'"), "").await;
        let (learner, order) = shop.handed_off().await;
        shop.cashfree.attempt(&order, "PENDING");
        shop.world.deadline_passed(&learner).await;
        shop.notify(&shop.cashfree.attempt(&order, "SUCCESS").unwrap()).await;
        (shop, learner, order)
    };
    let ((review, reviewed, kept), (refund, refunded, returned)) =
        join(late("review"), late("refund")).await;
    review.world.portal.webhook(reviewed.id(), "100").await;
    assert_eq!(review.world.open_cases().await, ["late_payment"]);
    assert_eq!(review.cashfree.order(&kept).refunded(), 0);

    eventually("the refund", async || {
        (refund.cashfree.order(&returned).refunded() == 149_950).then_some(())
    })
    .await;
    refund.world.outbox_drained().await;
    assert!(refund.world.portal.heard(refunded.id()).is_empty());
    assert_eq!(refunded.come_back().await.answer().status(), "101");
}

#[tokio::test]
async fn money_after_a_reported_failure_is_late_even_inside_the_window() {
    let shop = Shop::start().await;
    let (learner, order) = shop.handed_off().await;
    assert_eq!(learner.press("cancel").await.answer().status(), "101");
    shop.cashfree.change(&order, |order| order.status = "ACTIVE");
    shop.notify(&shop.cashfree.attempt(&order, "SUCCESS").unwrap()).await;
    shop.world.portal.webhook(learner.id(), "100").await;
    assert!(shop.world.case("late_payment").await.contains("after a failure was reported"));
}

#[tokio::test]
async fn a_second_charge_is_a_case() {
    let shop = Shop::start().await;
    let order = shop.paid().await;
    shop.notify(&shop.cashfree.charge_again(&order)).await;
    assert_eq!(shop.world.open_cases().await, ["paid_twice"]);
}

#[tokio::test]
#[ignore = "slow"]
async fn no_mishap_turns_an_unknown_payment_into_a_failed_one() {
    let shop = Shop::start().await;
    for mishap in MISHAPS {
        let (learner, order) = shop.handed_off().await;
        shop.cashfree.suffer("", mishap);
        shop.cashfree.attempt(&order, "SUCCESS");
        let (back, cancelled) =
            (learner.come_back().await.answer(), learner.press("cancel").await.answer());
        assert_eq!((back.status(), cancelled.status()), ("300", "300"), "{mishap:?}");
        shop.cashfree.recover();
        shop.world.portal.webhook(learner.id(), "100").await;
        assert_eq!(shop.world.portal.heard(learner.id()), ["100"]);
    }
}

#[tokio::test]
async fn an_unconfirmed_success_notice_stays_a_case_until_money_is_found() {
    let shop = Shop::start().await;
    let (learner, order) = shop.handed_off().await;
    shop.cashfree.suffer("", Mishap::ServerError);
    shop.notify(&payment_event(&shop.cashfree.order(&order), (1, "SUCCESS"))).await;
    shop.cashfree.recover();
    assert_eq!(learner.press("cancel").await.answer().status(), "101");
    assert_eq!(shop.world.open_cases().await, ["payment_unresolved"]);
}

#[tokio::test]
async fn money_for_an_account_that_is_missing_is_a_case_and_is_reported_when_it_returns() {
    let mut shop = Shop::start().await;
    let (learner, order) = shop.handed_off().await;
    let accounts = shop.world.quoin.settings["accounts"].clone();
    let table = shop.world.quoin.settings["accounts"].as_table_mut().unwrap();
    let renamed = table.remove("acme").unwrap();
    table.insert("other".into(), renamed);
    shop.world.quoin.restart().await;
    shop.notify(&shop.cashfree.attempt(&order, "SUCCESS").unwrap()).await;
    assert!(shop.world.case("stranded").await.contains("Without the account acme"));

    shop.world.quoin.settings["accounts"] = accounts;
    shop.world.quoin.restart().await;
    shop.world.portal.webhook(learner.id(), "100").await;
}

#[tokio::test]
async fn when_the_watch_ends_only_an_order_that_never_closed_is_a_case() {
    let shop = Shop::start().await;
    let ((closed, _), (_, unknown)) = (shop.handed_off().await, shop.handed_off().await);
    closed.press("cancel").await;
    shop.cashfree.suffer("", Mishap::ServerError);
    let two_days_pass = "UPDATE payments SET created_at = created_at - interval '2 days',
        deadline = deadline - interval '2 days', due_at = now(), version = version + 1;
        UPDATE orders SET check_at = now()";
    shop.world.db.execute(two_days_pass).await.unwrap();
    shop.world.db.wait_for("(SELECT FROM payments HAVING count(due_at) = 0) done").await;
    assert_eq!(shop.world.db.column("SELECT subject FROM cases").await, [unknown]);
}
