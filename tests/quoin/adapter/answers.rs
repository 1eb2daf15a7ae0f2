//! An adapter's answers are checked, and limited in size and time.

use serde_json::{Value, json};

use super::{Shop, UNREACHABLE, calls, falsify, reference, shop, stand_in};
use crate::support::{
    eventually,
    hosted::{adapter::Setup, books::Tried, order_on},
    mishap::Mishap,
    operator::Operator,
};

const ANOTHER: &str = "PBCKE84EQ7634V4X665W";

#[tokio::test]
async fn an_order_that_is_not_the_one_asked_for_is_never_shown() {
    let shop = shop().await;
    for (pointer, value) in [
        ("/amount", json!("1499.51")),
        ("/amount", json!(1499.5)),
        ("/currency", json!("USD")),
        ("/reference", json!(ANOTHER)),
        ("/reference", Value::Null),
        ("/mode", Value::Null),
        ("/id", json!("ord\u{0}1")),
        ("/mode", json!("live")),
    ] {
        falsify(&shop, "POST orders", pointer, value.clone());
        let learner = shop.world.arrive(shop.request()).await;
        let seen = learner.press("pay").await;
        assert_eq!(order_on(&seen), None, "{pointer} {value}");
        assert_eq!(seen.texts("[role=alert]").len(), 1, "{pointer} {value}");
    }
    assert_eq!(shop.world.open_cases().await, ["sale_refused"; 2]);
}

#[tokio::test]
async fn only_the_orders_own_money_is_a_success() {
    let shop = shop().await;
    for (pointer, value, state) in [
        ("/charges/0/amount", json!("1499.500"), "paid"),
        ("/charges/0/amount", json!("1499.49"), "held"),
        ("/charges/0/amount", json!("1499.50001"), "held"),
        ("/charges/0/amount", json!("0"), "open"),
        ("/charges/0/currency", json!("USD"), "held"),
        ("/charges/0/amount", json!(1499.5), "open"),
        ("/charges/0/amount", json!("-1499.50"), "open"),
        ("/charges/0/amount", json!("9".repeat(40)), "open"),
        ("/charges/0/id", json!("ch 1"), "open"),
        ("/charges", json!([]), "open"),
        ("/status", json!("closed"), "open"),
        ("/status", json!("PAID"), "open"),
        ("/reference", json!(ANOTHER), "open"),
        ("/mode", json!("live"), "open"),
    ] {
        let (learner, order) = shop.handed_off().await;
        falsify(&shop, "GET orders", pointer, value.clone());
        shop.hosted.attempt(&order, Tried::Taken);
        learner.come_back().await;
        let sql = format!("SELECT state FROM payments WHERE reference = '{order}'");
        assert_eq!(shop.world.db.column(&sql).await, [state], "{pointer} {value}");
        // No later answer must reach it.
        shop.hosted.inner().books.orders.remove(&order);
    }
    assert_eq!(shop.world.open_cases().await, ["wrong_amount"; 3]);
}

#[tokio::test]
async fn an_order_is_not_called_closed_on_an_answer_about_another() {
    let shop = shop().await;
    for (pointer, value) in [("/reference", json!(ANOTHER)), ("/mode", json!("live"))] {
        let (learner, order) = shop.handed_off().await;
        falsify(&shop, "POST cancel", pointer, value);
        assert_eq!(learner.press("cancel").await.answer().status(), "300", "{pointer}");
        shop.hosted.inner().books.orders.remove(&order);
    }
}

#[tokio::test]
async fn a_dispute_is_not_booked_from_an_answer_that_breaks_a_rule() {
    let shop = shop().await;
    let order = shop.paid().await;
    let notice = shop.hosted.dispute(&order, 100_000, "lost");
    for (pointer, value) in [
        ("/reference", json!(ANOTHER)),
        ("/disputes/0/amount", json!(1000)),
        ("/disputes/0/currency", json!("rupees")),
        ("/disputes/0/respond_by", json!("2030-03-17")),
        ("/disputes", Value::Null),
        ("/mode", json!("live")),
    ] {
        falsify(&shop, "GET disputes", pointer, value);
        shop.notify(&notice).await;
        assert_eq!(shop.world.db.count("disputes").await, 0, "{pointer}");
    }
    shop.hosted.inner().rewrite = None;
    shop.world.case("dispute_lost").await;
}

#[tokio::test]
async fn an_answer_that_is_too_large_too_slow_or_no_json_is_unknown() {
    let hosted = stand_in(Setup::default()).await;
    let shop = Shop::at(hosted, "", "[server]\noutbound_timeout = '2s'").await;
    let learner = shop.world.arrive(shop.request()).await;
    for (mishap, cause) in [
        (Mishap::EndlessAnswer, "the answer is too large"),
        (Mishap::AnswerHangs, "no answer came before the timeout"),
        (Mishap::AnswerLost, "the connection broke"),
        (Mishap::HtmlPage(200), "the answer is not a JSON object"),
        (Mishap::HtmlPage(302), "HTTP 302, with no usable answer"),
    ] {
        shop.hosted.inner().weather.bring("POST orders", mishap);
        assert!(learner.press("pay").await.body.contains(UNREACHABLE), "{mishap:?}");
        let noted = format!("history WHERE summary LIKE '%could not be opened: {cause}'");
        assert_eq!(shop.world.db.count(&noted).await, 1, "{mishap:?}");
    }
    shop.hosted.inner().weather.clear();
    assert_eq!(order_on(&learner.press("pay").await), Some(reference(&shop, &learner).await));
    assert_eq!(shop.hosted.inner().books.orders.len(), 1);
}

#[tokio::test]
async fn an_adapters_words_stay_text_and_out_of_the_log() {
    let shop = shop().await;
    let (learner, order) = shop.handed_off().await;
    let rewrite = |answer: &mut Value| {
        answer["message"] = "<img src=x id=planted>\u{0}".into();
        answer["charges"][0]["id"] = "<img/src=x/id=planted>".into();
    };
    shop.hosted.attempt(&order, Tried::Taken);
    shop.hosted.inner().rewrite = Some(("GET orders", Box::new(rewrite)));
    assert_eq!(learner.come_back().await.answer().status(), "100");
    let operator = Operator::log_in(&shop.world, "reading").await;
    let page = operator.get(&format!("/payments/{order}")).await;
    assert!(page.texts("body").concat().contains("<img src=x id=planted>"));
    assert!(page.texts("img").is_empty());

    falsify(&shop, "GET orders", "/status", json!("planted"));
    let (learner, before) = (shop.handed_off().await.0, calls(&shop, "look_up"));
    learner.come_back().await;
    eventually("a lookup", async || (calls(&shop, "look_up") > before).then_some(())).await;
    shop.world.quoin.process.logged("`status` has the wrong form").await;
    assert!(!shop.world.quoin.process.log().contains("planted"));
}
