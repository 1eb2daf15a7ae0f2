//! The outbox.

use std::collections::HashSet;

use crate::support::{World, portal::Endpoint};

#[tokio::test]
async fn a_webhook_outlives_the_browser_an_outage_and_a_restart() {
    let mut world = World::with("[server]\noutbound_timeout = '2s'").await;
    world.portal.set(Endpoint::Down);
    let (learner, paid) = world.purchase().await;
    world.portal.wait_for_attempts(learner.id(), 2).await;
    world.quoin.restart().await;
    world.portal.wait_for_attempts(learner.id(), 3).await;
    world.portal.set(Endpoint::Up);

    let webhook = world.portal.webhook(learner.id(), "100").await;
    assert_eq!(webhook.names(), ["unique_id", "event_type", "status", "transaction_id", "amount"]);
    assert_eq!(
        (webhook.get("event_type"), webhook.get("transaction_id")),
        ("Payment", paid.as_str())
    );
    let attempts = world.portal.attempts(learner.id());
    assert_eq!(
        attempts.iter().map(|attempt| &attempt.date).collect::<HashSet<_>>().len(),
        attempts.len()
    );
    world.db.wait_for("history WHERE summary LIKE '%attempt 1: HTTP 502'").await;
    world.db.wait_for("history WHERE summary LIKE '%HTTP 200'").await;
}

#[tokio::test]
async fn a_redirect_is_a_failed_attempt() {
    let world = World::start().await;
    world.portal.set(Endpoint::Redirecting);
    world.purchase().await;
    world.db.wait_for("history WHERE summary LIKE '%attempt 1: HTTP 307'").await;
    assert_eq!(world.db.column("SELECT state FROM webhooks").await, ["queued"]);
}

#[tokio::test]
async fn one_undelivered_at_the_deadline_opens_a_case_and_is_still_tried() {
    let world = World::with("confirmation_window = '4s'").await;
    world.portal.set(Endpoint::Down);
    let (learner, _) = world.purchase().await;
    world.case("webhook_undelivered").await;
    world.portal.set(Endpoint::Up);
    world.portal.webhook(learner.id(), "100").await;
}

#[tokio::test]
async fn a_setting_limits_success_webhooks_to_results_that_no_return_carried() {
    let world = World::with("success_webhook = 'unless_returned'").await;
    let (returned, _) = world.purchase().await;
    let pending = world.paying(world.request()).await;
    pending.press("delay").await;
    world.portal.webhook(pending.id(), "100").await;
    world.outbox_drained().await;
    assert!(world.portal.attempts(returned.id()).is_empty());
}

#[tokio::test]
async fn a_return_after_the_deadline_does_not_replace_the_webhook() {
    let world =
        World::with("success_webhook = 'unless_returned'\nconfirmation_window = '3s'").await;
    world.portal.set(Endpoint::Down);
    let learner = world.arrive(world.request().with("amount", "0.00")).await;
    world.deadline_passed(&learner).await;
    learner.look().await;
    world.portal.set(Endpoint::Up);
    world.portal.webhook(learner.id(), "100").await;
}

#[tokio::test]
async fn a_return_in_the_last_minute_does_not_replace_the_webhook() {
    let world =
        World::with("success_webhook = 'unless_returned'\nconfirmation_window = '10m'").await;
    world.portal.set(Endpoint::Down);
    let learner = world.arrive(world.request().with("amount", "0.00")).await;
    world.db.shift_times("-541", None).await;
    assert_eq!(learner.look().await.answer().status(), "100");
    assert_eq!(world.db.column("SELECT state FROM webhooks").await, ["queued"]);
    world.portal.set(Endpoint::Up);
    world.portal.webhook(learner.id(), "100").await;
}
