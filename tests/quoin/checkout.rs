//! The hosted page, through the sandbox.

use futures_util::future::join_all;

use crate::support::{Seen, World};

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
async fn a_provider_that_redirects_gets_the_learner_at_once_and_by_a_link() {
    // No provider here does so yet, so its hand-off is put straight into the order.
    let world = World::start().await;
    let learner = world.paying(world.request()).await;
    let hosted = "https://provider.example/pay?order=1";
    let redirect = format!(r#"UPDATE orders SET handoff = '{{"redirect":{{"url":"{hosted}"}}}}'"#);
    world.db.execute(&redirect).await.unwrap();
    assert_eq!(learner.press("pay").await.header("location"), hosted);
    assert_eq!(learner.look().await.attributes("a.primary", "href"), [hosted]);
}
