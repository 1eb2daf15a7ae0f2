//! The ten minutes, shortened to seconds.

use futures_util::future::join;

use crate::support::{World, portal::refund_request};

const SHORT: &str = "confirmation_window = '5s'\n";

#[tokio::test]
async fn at_the_deadline_the_order_is_closed_and_failure_reported() {
    let world = World::with("confirmation_window = '8s'").await;
    let (idle, paying) = (world.arrive(world.request()).await, world.paying(world.request()).await);
    for learner in [idle, paying] {
        let webhook = world.portal.webhook(learner.id(), "101").await;
        assert_eq!(webhook.get("error_msg"), "The time to pay ran out");
        let page = learner.press("approve").await;
        assert_eq!(
            (page.heading().as_str(), page.answer().status()),
            ("The time to pay ran out", "101")
        );
    }
    assert_eq!(world.db.column("SELECT state FROM sandbox_orders").await, ["closed"]);
    assert!(world.open_cases().await.is_empty());
}

#[tokio::test]
async fn late_money_under_review_is_reported_and_opens_a_case() {
    let world = World::with(&format!("{SHORT}[providers.sandbox]\ndelay = '6s'")).await;
    let learner = world.paying(world.request()).await;
    assert_eq!(learner.press("delay").await.answer().status(), "300");
    world.portal.webhook(learner.id(), "100").await;
    assert_eq!(world.portal.heard(learner.id()), ["100"]);
    assert_eq!(world.open_cases().await, ["late_payment"]);
    assert!(world.quoin.run(&["export"], b"").out.contains(",too_late,"));
}

#[tokio::test]
async fn late_money_under_refund_goes_back_and_is_never_a_success() {
    let world =
        World::with(&format!("{SHORT}late_payment = 'refund'\n[providers.sandbox]\ndelay = '6s'"))
            .await;
    let learner = world.paying(world.request()).await;
    learner.press("delay").await;
    world.db.wait_for("refunds WHERE state = 'succeeded' AND amount = 100").await;
    let page = learner.look().await;
    assert_eq!(
        (page.heading().as_str(), page.answer().status()),
        ("Your payment arrived too late", "101")
    );
    world.outbox_drained().await;
    assert!(world.portal.heard(learner.id()).is_empty());
    assert!(world.open_cases().await.is_empty());
}

#[tokio::test]
async fn cancelling_while_an_attempt_runs_is_pending_not_failed() {
    let world = World::with("[providers.sandbox]\ndelay = '3s'").await;
    let learner = world.paying(world.request()).await;
    learner.press("delay").await;
    assert_eq!(learner.press("cancel").await.answer().status(), "300");
    world.portal.webhook(learner.id(), "100").await;
    assert_eq!(learner.look().await.answer().status(), "100");
    assert_eq!(
        learner.look().await.texts(".action p"),
        ["There is nothing more to pay. Return to the portal to find your course."]
    );
    assert!(world.open_cases().await.is_empty());
}

#[tokio::test]
async fn an_unsettled_refund_is_confirmed_before_the_deadline() {
    let world =
        World::with("confirmation_window = '8s'\n[providers.sandbox]\nrefunds = 'never'").await;
    let (_, paid) = world.purchase().await;
    let pending = world.refund(&paid, "USD", "10.00").await;
    assert_eq!(pending.status(), "300");
    world.portal.webhook(pending.id(), "100").await;
    let at_the_cutoff =
        "webhooks WHERE event = 'Refund' AND queued_at >= deadline - interval '0.8s'";
    assert_eq!(world.db.count(at_the_cutoff).await, 1);
    assert_eq!(world.db.column("SELECT state FROM refunds").await, ["accepted"]);
}

#[tokio::test]
async fn a_lapsed_refund_is_adopted_once_instead_of_paid_again() {
    let world = World::with(&format!(
        "{SHORT}unsettled_refund = 'lapse'\n[providers.sandbox]\nrefunds = 'later'\ndelay = '6s'"
    ))
    .await;
    let (_, paid) = world.purchase().await;
    let first = refund_request(&paid, "USD", "10.00");
    let lapsed = world.ask_refund(&first).await;
    world.case("refund_lapsed").await;
    world.db.wait_for("refunds WHERE state = 'succeeded'").await;

    let (a, b) =
        join(world.refund(&paid, "USD", "10.00"), world.refund(&paid, "USD", "10.00")).await;
    let (adopter, other) = if a.status() == "100" { (a, b) } else { (b, a) };
    assert_eq!(adopter.get("refund_transaction_id"), lapsed.get("refund_transaction_id"));
    assert_ne!(other.get("refund_transaction_id"), lapsed.get("refund_transaction_id"));
    assert_eq!(world.db.count("sandbox_refunds").await, 2);

    world.portal.webhook(adopter.id(), "100").await;
    assert!(world.portal.attempts(first.id()).is_empty());
    assert_eq!(
        world.ask_refund(&first).await.get("error_msg"),
        "A later request took over this refund"
    );
    assert_eq!(
        world.db.count("cases WHERE kind = 'refund_lapsed' AND closed_at IS NOT NULL").await,
        1
    );
}

#[tokio::test]
async fn a_refund_confirmed_in_time_is_not_adopted_later() {
    let world = World::with(&format!("{SHORT}[providers.sandbox]\nrefunds = 'later'")).await;
    let (_, paid) = world.purchase().await;
    let first = world.refund(&paid, "USD", "10.00").await;
    world.db.wait_for("refund_requests WHERE check_at IS NULL AND deadline < now()").await;
    let second = world.refund(&paid, "USD", "10.00").await;
    assert_ne!(first.get("refund_transaction_id"), second.get("refund_transaction_id"));
    assert!(world.open_cases().await.is_empty());
}
