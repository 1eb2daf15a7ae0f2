//! The hosted page, through the sandbox.

use futures_util::future::join_all;

use crate::support::{HostedShop, Seen, World, hosted::Kind};

#[tokio::test]
async fn a_purchase_returns_signed_with_the_portals_query_intact() {
    let world = World::start().await;
    let learner = world.arrive(world.request()).await;
    let page = learner.look().await;
    assert_eq!(page.actions(), ["pay", "cancel"]);
    assert_eq!(page.texts(".test"), ["Test mode: no real money is taken"]);
    assert_eq!(learner.press("pay").await.actions(), ["approve", "decline", "delay", "cancel"]);

    let seen = learner.press("approve").await;
    let back = format!("{}&unique_id=", learner.request.get("return_url"));
    assert!(seen.status == 303 && seen.header("location").starts_with(&back));
    let answer = seen.answer();
    assert_eq!(answer.names(), ["unique_id", "status", "transaction_id", "paid_amount"]);
    assert_eq!((answer.id(), answer.status()), (learner.id(), "100"));
    assert_eq!(
        world.db.column("SELECT reference FROM sandbox_orders").await,
        [answer.get("transaction_id")]
    );
}

#[tokio::test]
async fn the_form_return_submits_itself_and_has_a_button() {
    let world = World::with("return_method = 'post'").await;
    for (action, status) in [("approve", "100"), ("cancel", "101"), ("delay", "300")] {
        let learner = world.paying(world.request()).await;
        let page = learner.press(action).await;
        assert_eq!(page.answer().status(), status);
        assert_eq!(
            page.attributes("form[method=post]", "action"),
            [learner.request.get("return_url")]
        );
        assert_eq!(page.texts("form button"), ["Return to the portal"]);
        assert!(page.texts("script").concat().contains("submit"));
    }
}

#[tokio::test]
async fn double_clicks_and_stale_tabs_charge_once() {
    let world = World::start().await;
    let learner = world.arrive(world.request()).await;
    join_all((0..10).map(|_| learner.press("pay"))).await;
    let answers = join_all((0..10).map(|_| learner.press("approve"))).await;
    let success = answers[0].answer();
    assert_eq!(success.status(), "100");
    assert!(answers.iter().all(|seen| seen.answer() == success));

    for stale in ["pay", "cancel", "decline"] {
        assert_eq!(learner.press(stale).await.answer(), success);
    }
    let again = world.arrive(learner.request.clone()).await.look().await;
    assert_eq!((again.heading().as_str(), again.actions().len()), ("You have already paid", 0));
    world.outbox_drained().await;
    assert_eq!(world.portal.heard(learner.id()), ["100"]);
    assert_eq!(world.db.count("sandbox_orders").await, 1);
}

#[tokio::test]
async fn a_declined_learner_may_try_again() {
    let world = World::start().await;
    let learner = world.paying(world.request()).await;
    let page = learner.press("decline").await;
    assert_eq!(page.texts("[role=alert] h2"), ["Your payment did not go through"]);
    assert_eq!(learner.press("approve").await.answer().status(), "100");
}

#[tokio::test]
async fn cancelling_closes_the_order_for_good() {
    let world = World::start().await;
    let learner = world.paying(world.request()).await;
    let answer = learner.press("cancel").await.answer();
    assert_eq!((answer.status(), answer.get("error_msg")), ("101", "The payment was cancelled"));
    assert_eq!(learner.press("approve").await.answer(), answer);
    assert_eq!(world.db.column("SELECT state FROM sandbox_orders").await, ["closed"]);
}

#[tokio::test]
async fn arriving_on_the_return_url_proves_nothing() {
    let world = World::start().await;
    let learner = world.arrive(world.request()).await;
    assert!(learner.press("approve").await.carried().is_none());
    learner.press("pay").await;
    assert!(learner.come_back().await.carried().is_none());
    assert_eq!(world.db.column("SELECT state FROM payments").await, ["open"]);
}

#[tokio::test]
async fn a_delayed_payment_is_pending_and_then_confirmed_by_webhook() {
    let world = World::start().await;
    let learner = world.paying(world.request()).await;
    let answer = learner.press("delay").await.answer();
    assert_eq!(answer.status(), "300");
    let webhook = world.portal.webhook(learner.id(), "100").await;
    assert_eq!(webhook.get("transaction_id"), answer.get("transaction_id"));
}

#[tokio::test]
async fn without_a_pending_code_the_page_waits() {
    let world = World::with("pending_code = '(unset)'\n[providers.sandbox]\ndelay = '3s'").await;
    let learner = world.paying(world.request()).await;
    let page = learner.press("delay").await;
    assert_eq!(page.heading(), "We are confirming your payment");
    assert!(page.actions().is_empty() && page.texts("noscript").concat().contains("refresh"));
    assert_eq!(learner.wait_for_answer().await.status(), "100");
}

#[tokio::test]
async fn a_zero_amount_succeeds_without_a_provider() {
    let world = World::start().await;
    let learner = world.arrive(world.request().with("amount", "0.00")).await;
    assert_eq!(world.portal.webhook(learner.id(), "100").await.get("amount"), "0.00");
    assert_eq!(learner.look().await.answer().get("paid_amount"), "0.00");
    assert_eq!(world.db.count("orders").await, 0);
}

#[tokio::test]
async fn changing_provider_closes_the_first_order() {
    let world =
        World::with("providers = ['sandbox', 'second']\n[providers.second]\nkind = 'sandbox'")
            .await;
    let learner = world.arrive(world.request()).await;
    assert_eq!(
        learner.look().await.attributes("input[type=radio]", "value"),
        ["sandbox", "second"]
    );
    learner.choose("sandbox").await;
    learner.choose("second").await;
    let reference = learner.press("approve").await.answer().get("transaction_id").to_owned();
    let orders =
        world.db.column("SELECT reference || ' ' || state FROM sandbox_orders ORDER BY 1").await;
    assert_eq!(orders, [format!("{reference} closed"), format!("{reference}X2 approved")]);
    assert_eq!(world.refund(&reference, "USD", "100.00").await.status(), "100");
}

#[tokio::test]
async fn unknown_tokens_and_actions_are_refused() {
    let world = World::start().await;
    assert_eq!(Seen::at(&world.url("/checkout/nothing")).await.status, 404);
    assert_eq!(world.arrive(world.request()).await.press("steal").await.status, 400);
}

#[tokio::test]
async fn the_order_comes_before_the_button_and_ends_as_a_receipt() {
    let world = World::with("branding.name = 'Acme'\n[server]\ntime_zone = 'Asia/Kolkata'\n[providers.sandbox]\nrefunds = 'never'").await;
    let learner = world.arrive(world.request().with("title-1", "First aid")).await;
    let page = learner.look().await;
    assert_eq!(
        page.texts(".items li, .total, [value=pay]"),
        ["First aid", "Total$100.00", "Pay $100.00"]
    );
    learner.press("pay").await;
    let reference = learner.press("approve").await.answer().get("transaction_id").to_owned();
    world.refund(&reference, "USD", "30.00").await;
    world.db.execute("UPDATE charges SET created_at = '2026-03-01 20:00Z'").await.unwrap();
    let page = learner.look().await;
    assert_eq!(page.texts(".facts dd"), ["Acme", "2026-03-02 01:30 IST", &reference]);
    let refund = page.texts(".returned div").concat();
    assert!(refund.starts_with("Refund under way") && refund.ends_with("$30.00"), "{refund}");
}

#[tokio::test]
async fn with_no_webhook_no_page_promises_to_tell_the_portal() {
    for (webhook, promises) in [("", true), ("webhook_url = '(unset)'", false)] {
        let world = World::with(&format!("{webhook}\n[providers.sandbox]\ndelay = '1h'")).await;
        let learner = world.paying(world.request()).await;
        for action in ["delay", "cancel"] {
            learner.press(action).await;
            assert_eq!(
                learner.look().await.body.contains("will tell the portal"),
                promises,
                "{action}"
            );
        }
    }
}

#[tokio::test]
async fn a_label_is_never_part_of_a_sentence_and_arabic_has_one_kind_of_digit() {
    let shop = HostedShop::with(Kind::Razorpay, "", "label = 'Card or UPI'").await;
    let page = shop.world.paying(shop.request()).await.look().await;
    assert!(
        page.body.contains("Payment method: Card or UPI<")
            && page.body.matches("Card or UPI").count() == 1
    );
    let arabic = shop.request().priced("USD", "1234.50").with("locale", "ar-SA").with("qty-1", "2");
    let text = shop.world.arrive(arabic).await.look().await.texts("main").concat();
    assert!(
        text.contains("USD\u{a0}1,234.50")
            && !text.contains(|c| c == '$' || ('٠'..='٩').contains(&c)),
        "{text}"
    );
}
