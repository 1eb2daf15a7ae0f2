//! The refund API, through the sandbox.

use futures_util::future::join_all;

use crate::support::{
    Seen, World, http,
    portal::{Endpoint, KEY, refund_request},
    world::refund_answer,
};

#[tokio::test]
async fn partial_refunds_add_up_to_the_payment_and_no_further() {
    let world = World::start().await;
    let (learner, paid) = world.purchase().await;
    let first = world.refund(&paid, "USD", "30.00").await;
    assert_eq!(
        first.names(),
        ["unique_id", "status", "refund_transaction_id", "refunded_amount", "error_msg"]
    );
    assert_eq!((first.status(), first.get("refunded_amount")), ("100", "30.00"));
    let webhook = world.portal.webhook(first.id(), "100").await;
    assert_eq!(webhook.get("event_type"), "Refund");
    assert_eq!(
        (webhook.get("transaction_id"), webhook.get("amount")),
        (first.get("refund_transaction_id"), "30.00")
    );

    for (currency, amount, cause) in [
        ("USD", "70.01", "The amount is more than is left to refund"),
        ("EUR", "1.00", "The currency is not that of the payment"),
        ("USD", "0.005", "The provider cannot take this exact amount"),
        ("USD", "0.00", "The amount is zero"),
    ] {
        let answer = world.refund(&paid, currency, amount).await;
        assert_eq!((answer.status(), answer.get("error_msg")), ("101", cause));
    }
    assert_eq!(world.refund(&paid, "USD", "70.00").await.status(), "100");
    assert_eq!(world.db.column("SELECT sum(amount) FROM sandbox_refunds").await, ["100.00"]);

    // Replaying the purchase must not enrol the learner again.
    let replay = world.arrive(learner.request.clone()).await;
    assert!(
        replay.look().await.carried().is_none() && replay.press("leave").await.carried().is_none()
    );
    assert!(world.open_cases().await.is_empty());
}

#[tokio::test]
async fn fifty_different_refunds_at_once_never_exceed_the_payment() {
    let world = World::start().await;
    let (_, paid) = world.purchase().await;
    let answers = join_all((0..50).map(|_| world.refund(&paid, "USD", "7.00"))).await;
    assert_eq!(answers.iter().filter(|answer| answer.status() == "101").count(), 50 - 14);
    world
        .db
        .wait_for("(SELECT FROM refunds WHERE state = 'succeeded' HAVING count(*) = 14) done")
        .await;
    assert_eq!(world.db.column("SELECT sum(amount) FROM sandbox_refunds").await, ["98.00"]);
}

#[tokio::test]
async fn postgres_itself_refuses_an_excess_refund() {
    let world = World::start().await;
    let (_, paid) = world.purchase().await;
    world.refund(&paid, "USD", "60.00").await;
    let insert = |origin: &str| {
        format!(
            "INSERT INTO refunds VALUES ('R2', '{paid}', '{paid}', '{origin}', 'c', 40.01, 'USD', 'queued', NULL, 0, now())"
        )
    };
    for excess in [insert("cornerstone"), "UPDATE refunds SET amount = 100.01".into()] {
        let error = world.db.execute(&excess).await.unwrap_err();
        assert!(error.to_string().contains("refunds would exceed the payment"), "{error}");
    }
    world.db.execute(&insert("provider")).await.unwrap();
}

#[tokio::test]
async fn a_repeated_refund_pays_once_and_gets_the_same_answer() {
    let world = World::start().await;
    let ((_, paid), (_, other)) = (world.purchase().await, world.purchase().await);
    let request = refund_request(&paid, "USD", "10.00");
    let answers = join_all((0..20).map(|_| world.ask_refund(&request))).await;
    assert!(answers.iter().all(|answer| *answer == answers[0] && answer.status() == "100"));

    for (field, value) in
        [("refund_amount", "11.00"), ("transaction_id", &other), ("transaction_id", "unknown")]
    {
        let reused = world.post_refund("acme", &request.clone().with(field, value).signed()).await;
        assert!(reused.status == 409 && !reused.body.contains("signature"), "{field}");
    }
    assert_eq!(world.db.count("sandbox_refunds").await, 1);
    assert_eq!(world.db.count("refunds").await, 1);
    assert!(world.open_cases().await.is_empty());
}

#[tokio::test]
async fn the_same_amount_twice_within_the_window_opens_a_case() {
    let world = World::start().await;
    let (_, paid) = world.purchase().await;
    for _ in 0..2 {
        assert_eq!(world.refund(&paid, "USD", "10.00").await.status(), "100");
    }
    assert_eq!(world.open_cases().await, ["repeated_refund"]);
}

#[tokio::test]
async fn only_this_accounts_completed_payments_are_refunded() {
    let world = World::with("[accounts.other]").await;
    let (_, paid) = world.purchase().await;
    let foreign = world.post_refund("other", &refund_request(&paid, "USD", "10.00").signed()).await;
    assert_eq!(refund_answer(&foreign).verified(KEY).get("error_msg"), "No such payment");
    assert_eq!(world.open_cases().await, ["unknown_refund"]);

    world.paying(world.request()).await;
    let unpaid = world.db.column("SELECT reference FROM payments WHERE state = 'open'").await;
    assert_eq!(
        world.refund(&unpaid[0], "USD", "10.00").await.get("error_msg"),
        "The payment was not completed"
    );
    assert_eq!(world.open_cases().await, ["unknown_refund"; 2]);
    assert_eq!(world.db.count("refunds").await, 0);
}

#[tokio::test]
async fn headers_parameters_maps_and_the_form_answer_apply() {
    let world = World::with(
        "refund_header_parameters = 'username=usr1,password=cHdk=='
         refund_request_parameters = 'refund_source=csod'
         refund_request_key_map = 'unique_id=uid'
         refund_response_key_map = 'unique_id=uid,signature=hashkey'
         refund_response_format = 'form'",
    )
    .await;
    let (_, paid) = world.purchase().await;
    let request = refund_request(&paid, "USD", "10.00")
        .renaming("unique_id", "uid")
        .with("reason", "a=b & é\n");
    let send = async |password, source| {
        let query = request.clone().with("refund_source", source).signed();
        let url = world.url(&format!("/accounts/acme/refund?api=1&{query}"));
        Seen::of(http().post(url).header("Username", "usr1").header("password", password)).await
    };
    assert_eq!(send("wrong", "csod").await.status, 403);
    assert_eq!(send("cHdk==", "other").await.status, 400);
    let seen = send("cHdk==", "csod").await;
    assert!(seen.body.starts_with("uid=") && seen.body.contains("&hashkey="));
    assert_eq!(refund_answer(&seen).verified(KEY).status(), "100");
}

#[tokio::test]
async fn a_refund_that_settles_later_is_pending_and_then_confirmed() {
    let world = World::with("[providers.sandbox]\nrefunds = 'later'").await;
    let (_, paid) = world.purchase().await;
    let request = refund_request(&paid, "USD", "10.00");
    let pending = world.ask_refund(&request).await;
    assert_eq!(pending.status(), "300");
    let webhook = world.portal.webhook(request.id(), "100").await;
    assert_eq!(webhook.get("transaction_id"), pending.get("refund_transaction_id"));
    assert_eq!(world.ask_refund(&request).await.status(), "100");
}

#[tokio::test]
async fn a_full_refund_cancels_the_queued_success() {
    let world = World::start().await;
    world.portal.set(Endpoint::Down);
    let (learner, paid) = world.purchase().await;
    let refund = world.refund(&paid, "USD", "100.00").await;
    world.portal.set(Endpoint::Up);
    world.outbox_drained().await;
    assert_eq!(world.portal.heard(refund.id()), ["100"]);
    assert!(world.portal.heard(learner.id()).is_empty());
}
